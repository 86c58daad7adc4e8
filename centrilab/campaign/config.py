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
    """A curve from elsewhere, which is only drawn."""

    k: Annotated[Number, Field(ge=0.01, le=100)]
    n: Annotated[Number, Field(ge=0.1, le=50)]
    label: Annotated[str, Field(min_length=1, max_length=60, coerce_numbers_to_str=True)] = "reference"


class KnownCountErrors(Settings):
    """The relative errors of one count beyond Poisson's. One that is not given is learnt from the repeats."""

    level: Annotated[Number, Field(ge=0, le=1)] | None = None
    size_scale: Annotated[Number, Field(ge=0, le=0.2)] | None = None
    interval: Annotated[Number, Field(ge=0, le=1)] | None = None

    @property
    def given(self) -> dict[str, float]:
        """Those that are given, by name."""
        return self.model_dump(exclude_none=True)


class Analysis(Settings):
    """The `analysis:` block: how counts are merged, fitted, calibrated and compared."""

    intervals: Annotated[Whole, Field(ge=1, le=1000)] = 26
    min_feed_counts: Annotated[Number, Field(gt=0)] = 10
    dilution_cv: Annotated[Number, Field(ge=0, le=0.5)] = 0.01
    count_errors: KnownCountErrors = KnownCountErrors()
    estimator: Annotated[Literal["weighted", "thesis"], Word] = "weighted"
    regressors: Annotated[list[str], Listed, Field(max_length=6)] = Field(default_factory=list)
    reference_feed_zone: str = "full-hermetic"
    compare: str = "feed_zone"
    resolve: Annotated[Number, Field(ge=0.001, lt=1)] = RESOLVE
    reference_curve: ReferenceCurve | None = None


def _entries(given: Any) -> Any:
    """One entry or a list of them, each as text."""
    return [str(entry) for entry in (given if isinstance(given, list) else [given])]


class Figure(Settings):
    """An entry of `report.figures`: y against x, or with `y: curve` the runs' curves overlaid."""

    y: Annotated[str, Field(min_length=1)]
    x: str = ""
    by: str = ""
    only: dict[str, Annotated[list[str], BeforeValidator(_entries)]] = Field(default_factory=dict)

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
    """The `report.chapter` block: what the Word chapter shows, and in what order."""

    title: Annotated[str, Field(min_length=1)] = "Centrifuge trials"
    runs: _Entries = Field(default_factory=list)  # each as `trial` or `trial/run`
    results: _Entries | None = None  # figures and tables, by their files' names
    appendix: _Entries | None = None

    @property
    def names_items(self) -> bool:
        """Whether it asks for any figure or table by name."""
        return bool(self.results or self.appendix)


class Report(Settings):
    """The `report:` block: how figures look, any further ones, the names to print, and the chapter."""

    formats: Annotated[list[Annotated[Literal["svg", "pdf", "png"], Word]], Listed] = Field(
        default_factory=list
    )
    style: Annotated[Literal["colour", "print"], Word] = "colour"
    width_mm: Annotated[Number, Field(ge=70, le=300)] = 120
    figures: list[Figure] = Field(default_factory=list)
    labels: dict[str, Annotated[str, Field(min_length=1, max_length=100)]] = Field(default_factory=dict)
    template: str = ""
    chapter: Chapter = Chapter()

    @property
    def names(self) -> Labels:
        """The labels, ready to be printed."""
        return Labels(self.labels)


_Words = dict[str, Annotated[str, Field(min_length=1)]]


class Aliases(Settings):
    """The `aliases:` block: the lab's own words, each with ours for it."""

    headings: _Words = Field(default_factory=dict)
    stream: _Words = Field(default_factory=dict)
    feed_zone: _Words = Field(default_factory=dict)
    machine: _Words = Field(default_factory=dict)
    material: _Words = Field(default_factory=dict)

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
    """All of config.yaml."""

    trials: str = "data"
    results: str = "results"
    logbook: str = ""
    file_names: Annotated[list[str], BeforeValidator(_patterns)] = Field(default_factory=list)
    aliases: Aliases = Aliases()
    machines: dict[str, Machine] = Field(default_factory=dict)
    materials: dict[str, Material] = Field(default_factory=dict)
    analysis: Analysis = Analysis()
    report: Report = Report()
    formats: dict[str, Layout] = Field(default_factory=dict)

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
