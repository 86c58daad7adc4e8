"""config.yaml."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationError, model_validator

from centrilab.analysis.conclusions import RESOLVE
from centrilab.campaign.file_names import parse_pattern
from centrilab.campaign.labels import Labels
from centrilab.campaign.machines import Machine
from centrilab.campaign.materials import Material
from centrilab.campaign.sheets.columns import CURVE, LOGBOOK, SAMPLES, STREAMS, TURBIDITY, SheetKind
from centrilab.campaign.sheets.heading_names import match_heading
from centrilab.errors import InputError, Names, SetupError, suggest
from centrilab.files.ledger import read_bytes
from centrilab.files.settings import Listed, Number, Settings, Whole, Word, explain
from centrilab.files.text import plain_words
from centrilab.files.yaml_text import read_yaml
from centrilab.instruments.layout import Layout
from centrilab.problems.error_codes import ErrorCode


class ReferenceCurve(Settings):
    """A curve from elsewhere, such as `{k: 0.865, n: 2.08, label: yeast}`."""

    k: Annotated[Number, Field(ge=0.01, le=100)]
    """The curve's position, in T = 1 − exp(−(k d/d_c)^n)."""
    n: Annotated[Number, Field(ge=0.1, le=50)]
    """The curve's steepness."""
    label: Annotated[str, Field(min_length=1, max_length=60, coerce_numbers_to_str=True)] = "reference"
    """Its name in the legend."""


class KnownCountErrors(Settings):
    """The relative errors of one count beyond Poisson's. One that is not given is learnt from the repeats."""

    level: Annotated[Number, Field(ge=0, le=1)] | None = None
    """The error that all sizes of one count share, as when the counted volume varies."""
    size_scale: Annotated[Number, Field(ge=0, le=0.2)] | None = None
    """The error of one count's sizes, as when the instrument's calibration drifts."""
    interval: Annotated[Number, Field(ge=0, le=1)] | None = None
    """The error that each of 26 size intervals has on its own."""

    @property
    def given(self) -> dict[str, float]:
        """Those that are given, by name."""
        return self.model_dump(exclude_none=True)


class Analysis(Settings):
    """How counts are merged, fitted, calibrated and compared."""

    intervals: Annotated[Whole, Field(ge=1, le=1000)] = 26
    """The instrument's channels are merged into this many size intervals."""
    min_feed_counts: Annotated[Number, Field(gt=0)] = 10
    """An interval with fewer particles than this in the feed counts as not measured."""
    dilution_cv: Annotated[Number, Field(ge=0, le=0.5)] = 0.01
    """The relative standard error of each dilution."""
    count_errors: KnownCountErrors = KnownCountErrors()
    """The errors of one count, if you know them, such as `{level: 0.02, size_scale: 0, interval: 0.03}`.
    Three zeros leave Poisson's error alone."""
    estimator: Annotated[Literal["weighted", "thesis"], Word] = "weighted"
    """How the curve is fitted. `weighted` weights each interval by its error. `thesis` is the thesis's
    unweighted fit, which a curve without counts always gets."""
    regressors: Annotated[list[str], Listed, Field(max_length=6)] = Field(default_factory=list)
    """The calibration's terms besides ln q. Each is `ln Q`, a column of numbers, or `ln` and such a column.
    `auto`, which `centrilab init` writes, takes those of ln Q, ln discs and ln speed that the runs clearly
    support."""
    reference_feed_zone: str = "full-hermetic"
    """The design that the others are compared with."""
    compare: str = "feed_zone"
    """The column of runs.csv whose entries are ranked, such as `machine` or one of your own. A run with an
    empty cell there stands for its feed zone."""
    resolve: Annotated[Number, Field(ge=0.001, lt=1)] = RESOLVE
    """The least difference between designs that matters, as a fraction. It sets what counts as alike, and how
    many matched sets are needed. Where lysis is compared by differences, it is a fraction of the higher
    design's mean lysis."""
    reference_curve: ReferenceCurve | None = None
    """A curve that the campaign's page draws beside each machine's own. It changes no result."""


def _entries(given: Any) -> Any:
    """One entry or a list of them, each as text."""
    return [str(entry) for entry in (given if isinstance(given, list) else [given])]


class Figure(Settings):
    """A figure of your own, such as `{y: yield, x: flow_L_h, by: feed_zone}`."""

    y: Annotated[str, Field(min_length=1)]
    """A column of tables/runs.csv, which may be one of your own. `curve` draws each run's RRSB curve against
    d/d_c instead. With over 14 runs, it draws the curve of each group's mean k and n."""
    x: str = ""
    """The column along the horizontal axis. It is needed unless `y` is `curve`. If it holds words, the 24
    with most runs are shown."""
    by: str = ""
    """The column that tells the series apart. The 7 with most runs are shown."""
    only: dict[str, Annotated[list[str], BeforeValidator(_entries)]] = Field(default_factory=dict)
    """For each of these columns, the entry or list of entries that a run must have, as in `{material: soya,
    speed_rpm: [7800, 9350]}`. A number matches within 2 %."""

    @model_validator(mode="after")
    def _has_its_axes(self) -> Self:
        if self.is_of_curves and self.x:
            raise ValueError("curves are drawn against d/d_c, so leave out `x`.")
        if not self.is_of_curves and not self.x:
            raise ValueError("give `x`, a column of tables/runs.csv, or else `y: curve`.")
        return self

    @property
    def is_of_curves(self) -> bool:
        """Whether it overlays grade-efficiency curves."""
        return self.y.casefold() == "curve"

    @property
    def columns(self) -> list[str]:
        """Every column that it names."""
        axes = [] if self.is_of_curves else [self.x, self.y]
        return [*filter(None, [*axes, self.by]), *self.only]


_Entries = Annotated[list[str], Listed]


class Chapter(Settings):
    """What the Word chapter shows, and in what order."""

    title: Annotated[str, Field(min_length=1)] = "Centrifuge trials"
    """The chapter's title."""
    runs: _Entries = Field(default_factory=list)
    """Trials, or single runs as `trial/run`. Their sizes and grade efficiency are drawn, and the tables of
    runs hold only these. Calibrations and comparisons still rest on all runs."""
    results: _Entries | None = None
    """The figures and tables of the results in order, by the names of their files. `*` stands for any text.
    `measurements` means the figures of the chosen runs, and `sizes` or `grade_efficiency` one kind of them. A
    figure of a trial's page goes after its trial, as in `WS15/yield`. Without this key, centrilab chooses."""
    appendix: _Entries | None = None
    """The figures and tables of the appendix, named as under `results`."""

    @property
    def names_items(self) -> bool:
        """Whether it asks for any figure or table by name."""
        return bool(self.results or self.appendix)


class Report(Settings):
    """How figures look, any further ones, the names to print, and the Word chapter."""

    formats: Annotated[list[Annotated[Literal["svg", "pdf", "png"], Word]], Listed] = Field(
        default_factory=list
    )
    """The kinds of file that each figure is saved as. An SVG file is always written, and a PNG file has 300
    dpi."""
    style: Annotated[Literal["colour", "print"], Word] = "colour"
    """The look of the figures. `print` is black and white."""
    width_mm: Annotated[Number, Field(ge=70, le=300)] = 120
    """The width of each figure. Its text stays at 9 pt."""
    figures: list[Figure] = Field(default_factory=list)
    """Further figures for the campaign's page, which are saved as `figures/figure_1.svg` and so on. Simulated
    runs get a figure apart, `figure_1_simulated.svg`, and excluded runs stay out. An unknown column, or a
    figure that no run fits, gives a warning."""
    labels: dict[str, Annotated[str, Field(min_length=1, max_length=100)]] = Field(default_factory=dict)
    """The name to print for a machine, material, design, trial or column, as in `{pvac: PVAc latex}`. It is
    used on pages, in figures, in Word and in LaTeX. CSV files, the workbook and problems keep the original
    names."""
    template: str = ""
    """A `.docx` or `.dotx` file, whose styles, page, header and footer the chapter takes. It should have the
    styles Normal, Title, Heading 1, Heading 2 and Caption, and may have Table Text and Bibliography."""
    chapter: Chapter = Chapter()
    """What the Word chapter shows."""

    @property
    def names(self) -> Labels:
        """The labels, ready to be printed."""
        return Labels(self.labels)


_Words = dict[str, Annotated[str, Field(min_length=1)]]


class Aliases(Settings):
    """Your lab's own words, each followed by centrilab's word for it."""

    headings: _Words = Field(default_factory=dict)
    """Your headings for the columns of any sheet, as in `{Inlet: feed_zone}`. A unit in your heading still
    counts."""
    stream: _Words = Field(default_factory=dict)
    """Your words for the streams, in cells and in file names, as in `{F: feed, S: supernatant}`."""
    feed_zone: _Words = Field(default_factory=dict)
    """Your words for feed zones, in cells and in trial.yaml, as in `{FH: full-hermetic}`."""
    machine: _Words = Field(default_factory=dict)
    """Your words for the machines of this config, in cells and in trial.yaml."""
    material: _Words = Field(default_factory=dict)
    """Your words for the materials of this config, in cells and in trial.yaml."""

    @model_validator(mode="after")
    def _are_of_our_words(self) -> Self:
        kinds = (LOGBOOK, SAMPLES, TURBIDITY, CURVE)
        for word, ours in self.headings.items():
            if not any(match_heading(ours, kind) for kind in kinds):
                names = [name for kind in kinds for name in kind.columns]
                raise ValueError(
                    f"headings.{word}: '{ours}' is no column of any sheet. {suggest(ours, names)}"
                )
        for word, ours in self.stream.items():
            if plain_words(ours) not in STREAMS:
                raise ValueError(
                    f"stream.{word}: '{ours}' is no stream. {suggest(ours, sorted(set(STREAMS.values())))}"
                )
        return self

    @cached_property
    def folded(self) -> dict[str, dict[str, str]]:
        """Each kind of alias, by the lab's word in the form in which it is looked up."""
        return {
            kind: {
                (plain_words if kind == "headings" else str.casefold)(word): ours
                for word, ours in words.items()
            }
            for kind, words in self.model_dump().items()
            if words
        }

    def in_sheet(self, kind: SheetKind) -> SheetKind:
        """A kind of sheet that knows these words."""
        return replace(kind, aliases=self.folded) if self.folded else kind

    @property
    def stream_words(self) -> dict[str, str]:
        """The stream of a size file that each word stands for, ours and the lab's."""
        words = STREAMS | {word.casefold(): STREAMS[plain_words(ours)] for word, ours in self.stream.items()}
        return {word: stream for word, stream in words.items() if stream in SAMPLES.streams}


def _patterns(given: Any) -> Any:
    """One pattern or a list of them, each of which must be understood."""
    patterns = given if isinstance(given, list) else [given]
    for pattern in patterns:
        if not isinstance(pattern, str):
            raise ValueError("put each pattern in quotes, as in '{trial} {stream}{run}{repeat}.txt'.")
        parse_pattern(pattern)
    return patterns


class Config(Settings):
    """The campaign's settings. Paths start from the folder that holds this file."""

    trials: str = "data"
    """The folder that holds the trials' folders."""
    results: str = "results"
    """The folder that the results are written to. It may neither hold the inputs nor lie among them."""
    logbook: str = ""
    """The path of one sheet that lists the runs of many trials. It stands in for each trial's runs.csv."""
    file_names: Annotated[list[str], BeforeValidator(_patterns)] = Field(default_factory=list)
    """Patterns that say from a size file's name which sample it is, such as `'{trial}
    {stream}{run}{repeat}.txt'`. They stand in for samples.csv. Put each in quotes."""
    aliases: Aliases = Aliases()
    """Your lab's own words for headings, streams and names."""
    machines: dict[str, Machine] = Field(default_factory=dict)
    """The machines, each under the name that the runs use."""
    materials: dict[str, Material] = Field(default_factory=dict)
    """The materials, each under the name that the runs use."""
    analysis: Analysis = Analysis()
    """The options of the analysis."""
    report: Report = Report()
    """The options of the figures and the Word chapter."""
    formats: dict[str, Layout] = Field(default_factory=dict)
    """Descriptions of size files that centrilab does not recognise, each under a name of your choice."""

    @model_validator(mode="after")
    def _stand_ins_exist(self) -> Self:
        for name, machine in self.machines.items():
            stand_in = machine.calibration_from
            key = f"machines.{name}.calibration_from"
            if stand_in is None:
                continue
            if stand_in not in self.machines:
                raise ValueError(f"{key}: '{stand_in}' is no machine. {suggest(stand_in, self.machines)}")
            if self.machines[stand_in].calibration_from:
                raise ValueError(f"{key}: name a machine that has no calibration_from itself.")
            if machine.calibration:
                raise ValueError(f"{key}: give this or `calibration`, not both.")
        return self

    @model_validator(mode="after")
    def _aliases_exist(self) -> Self:
        for what, names in (("machine", self.machines), ("material", self.materials)):
            for word, ours in getattr(self.aliases, what).items():
                if Names(names).find(ours) is None:
                    raise ValueError(f"aliases.{what}.{word}: '{ours}' is no {what}. {suggest(ours, names)}")
        return self

    @property
    def feed_zones(self) -> list[str]:
        """Every design that the config names, the reference first."""
        zones = [zone for machine in self.machines.values() for zone in machine.feed_zones]
        return list(dict.fromkeys([spelled(self.analysis.reference_feed_zone, zones), *zones]))


def spelled(name: str, known: Iterable[str]) -> str:
    """The known name that differs from `name` in letter case at most; otherwise `name`."""
    return Names(known).find(name) or name


def defined(name: str, known: Iterable[str], what: str) -> str:
    """A machine's or material's name as the config spells it."""
    names = list(known)
    spelling = spelled(name, names)
    if spelling not in names:
        code = ErrorCode.UNKNOWN_MACHINE if what == "machine" else ErrorCode.UNKNOWN_MATERIAL
        raise InputError(f"the {what} '{name}' is not in config.yaml. {suggest(name, names)}", code)
    return spelling


@dataclass(frozen=True)
class Campaign:
    """A config, and the folder that its paths start from."""

    root: Path
    config: Config

    @property
    def trials(self) -> Path:
        """The folder that holds the trial folders."""
        return Path(os.path.normpath(self.root / self.config.trials))

    @property
    def results(self) -> Path:
        """The folder that the results are written to."""
        return Path(os.path.normpath(self.root / self.config.results))


def read_config(path: Path) -> Config:
    """A config file, or a SetupError that lists all that is wrong with it."""
    try:
        return Config.model_validate(read_yaml(read_bytes(path)))
    except InputError as error:
        hint = " `centrilab init` starts a campaign." if error.code == ErrorCode.MISSING_FILE else ""
        raise SetupError(f"{path}: {error}{hint}") from None
    except ValidationError as error:
        raise SetupError("\n".join(f"{path}: {line}" for line in explain(error))) from None


def formats_for(file: Path, config: Path | None) -> dict[str, Layout]:
    """The formats of the given config, or else of the campaign that the file lies in."""
    if config is not None:
        return read_config(config / "config.yaml" if config.is_dir() else config).formats
    for folder in [*file.absolute().parents[:6], Path.cwd()]:
        if os.path.isfile(folder / "config.yaml"):
            try:
                return read_config(folder / "config.yaml").formats
            except SetupError:
                if b"formats" in (folder / "config.yaml").read_bytes():
                    raise
    return {}


def open_campaign(place: Path) -> Campaign:
    """The campaign in a folder, which may also be given by its config.yaml."""
    path = place if place.name == "config.yaml" else place / "config.yaml"
    campaign = Campaign(path.parent.resolve(), read_config(path))
    if not (os.path.isdir(campaign.trials) or campaign.config.logbook):
        raise SetupError(f"{path}: the trials folder {campaign.trials} does not exist.")
    trials = Path(os.path.realpath(campaign.trials))
    results = Path(os.path.realpath(campaign.results))
    among_the_trials = results.is_relative_to(trials) and not (trials == campaign.root == results.parent)
    if trials.is_relative_to(results) or campaign.root.is_relative_to(results) or among_the_trials:
        raise SetupError(
            f"{path}: the results folder ({results}) must neither hold the inputs nor lie among them, "
            "since results are overwritten and must be safe to delete."
        )
    return campaign
