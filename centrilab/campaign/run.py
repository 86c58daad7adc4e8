"""A run, as its trial's sheets give it. A number that is not given is NaN."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields

from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.campaign.account import Place


@dataclass(frozen=True, slots=True)
class Operation:
    """How a run was operated, and the properties of its batch. The fields are columns of runs.csv."""

    flow_L_h: float = math.nan
    supernatant_flow_L_h: float = math.nan
    speed_rpm: float = math.nan
    rcf: float = math.nan
    discs: float = math.nan
    temperature_C: float = math.nan
    spin_time_s: float = math.nan
    spin_volume_mL: float = math.nan
    sampled_after_s: float = math.nan
    sampled_after_L: float = math.nan
    solids_fraction: float = math.nan
    density_kg_m3: float = math.nan
    liquid_density_kg_m3: float = math.nan
    viscosity_mPa_s: float = math.nan
    dissipation_W_kg: float = math.nan
    pressure_drop_bar: float = math.nan
    size_min_um: float = math.nan
    size_max_um: float = math.nan

    @classmethod
    def from_columns(cls, numbers: Mapping[str, float]) -> "Operation":
        """From those of a row's numbers that say how it was operated."""
        return cls(**{part.name: float(numbers[part.name]) for part in fields(cls) if part.name in numbers})

    @property
    def flow_ratio(self) -> float:
        """The supernatant's flow over the feed's: 1 unless the solids stream takes liquid with it."""
        return self.supernatant_flow_L_h / self.flow_L_h if self.supernatant_flow_L_h > 0 else 1.0


@dataclass(frozen=True, slots=True)
class Recorded:
    """Results that were typed into runs.csv. Raw data win over them."""

    mass_yield: Estimate = UNKNOWN
    feed_median_um: float = math.nan
    feed_gsd: float = math.nan
    k: float = math.nan
    n: float = math.nan
    od_feed: float = math.nan
    od_supernatant: float = math.nan
    places: dict[str, Place] = field(default_factory=dict)  # where each stands, by its column


@dataclass(frozen=True, slots=True)
class Assays:
    """Solids contents and a released marker in each stream. The fields are columns of runs.csv.

    A run's solids are all fractions, or all in kg/L.
    """

    feed_solids: float = math.nan
    supernatant_solids: float = math.nan
    sediment_solids: float = math.nan
    marker_feed: float = math.nan
    marker_supernatant: float = math.nan
    marker_total: float = math.nan

    @classmethod
    def from_columns(cls, numbers: Mapping[str, float]) -> "Assays":
        """From those of a row's numbers that are assays."""
        return cls(**{part.name: float(numbers[part.name]) for part in fields(cls) if part.name in numbers})


@dataclass(frozen=True, slots=True)
class Dilution:
    """A stream's dilution in runs.csv, for what states none itself."""

    factor: float
    heading: str
    place: str


@dataclass(frozen=True, slots=True)
class Run:
    """One row of runs.csv, checked, with trial.yaml filling its gaps."""

    name: str
    machine: str
    material: str
    operation: Operation = Operation()
    recorded: Recorded = field(default_factory=Recorded)
    given_curve: tuple[float, float] | None = None  # k and n, in place of the calibration
    assays: Assays = Assays()
    feed_zone: str = ""
    disc_position: str = ""
    pair: str = ""
    exclude: str = ""
    simulated: bool = False
    dilutions: dict[str, Dilution] = field(default_factory=dict)  # by stream
    extra: dict[str, str] = field(default_factory=dict)  # the user's own columns, as typed
    extra_numbers: dict[str, float] = field(default_factory=dict)  # those of them that are numbers
