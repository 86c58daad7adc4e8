"""config.yaml."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationError, model_validator

from centrilab.campaign.machines import Machine
from centrilab.campaign.materials import Material
from centrilab.errors import InputError, Names, SetupError, suggest
from centrilab.files.ledger import read_bytes
from centrilab.files.settings import Listed, Number, Settings, Whole, Word, explain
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


class Report(Settings):
    """The `report:` block: the formats, style and width of the figures, and any further ones."""

    formats: Annotated[list[Annotated[Literal["svg", "pdf", "png"], Word]], Listed] = Field(
        default_factory=list
    )
    style: Annotated[Literal["colour", "print"], Word] = "colour"
    width_mm: Annotated[Number, Field(ge=70, le=300)] = 120
    figures: list[Figure] = Field(default_factory=list)


class Config(Settings):
    """All of config.yaml."""

    trials: str = "data"
    results: str = "results"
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
    if not os.path.isdir(campaign.trials):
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
