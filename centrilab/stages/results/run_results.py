"""The results of one run. Each stage adds its own, and `why_none` says why one is missing."""

import math
from dataclasses import dataclass, field, fields
from enum import StrEnum

from centrilab.analysis.arrays import Array
from centrilab.analysis.breakup.other_estimates import Direct
from centrilab.analysis.curves.alternatives import Candidate
from centrilab.analysis.curves.efficiency import Efficiency, gained_fines
from centrilab.analysis.curves.fitting import Fit
from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.curves.separation import Settling
from centrilab.analysis.curves.three_streams import Balance
from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.analysis.signals.turbidity import Reading
from centrilab.analysis.sizes.binning import Binned
from centrilab.analysis.sizes.distribution import Distribution
from centrilab.analysis.sizes.stream_sizes import Sizing
from centrilab.campaign.run import Operation, Run
from centrilab.stages.results.measurement_results import (
    AssayResult,
    ScatterResult,
    ShownCount,
    SplitResult,
    TurbidityResult,
)


class Source(StrEnum):
    """Where a value came from, in the words of the tables."""

    NONE = ""
    MEASURED = "measured"
    COUNTER = "counter"
    TURBIDITY = "turbidity"
    SOLIDS = "solids"
    THREE_STREAMS = "three streams"
    RECORDED = "recorded"
    ASSUMED = "assumed"
    WEIGHTED = "weighted"
    THESIS = "thesis"
    CALIBRATION = "calibration"
    ONE_Q = "mean of one q"
    GIVEN = "given"
    WATER = "water"
    PARTLY_WATER = "partly water"


@dataclass(frozen=True, slots=True)
class Conditions:
    """What follows from how a run was operated, before anything is measured."""

    settling: Settling = field(default_factory=lambda: Settling(math.nan, 1.0))
    is_other_separator: bool = False  # a screen, cyclone, filter or valve: it has no Σ, q or d_c
    spins_in_tubes: bool = False  # so that even its ideal curve is not T = (d/d_c)²
    sigma_m2: float = math.nan
    q_L_h_m2: float = math.nan
    dc_um: float = math.nan
    complete_capture_um: float = math.nan
    density_kg_m3: float = math.nan
    liquid_density_kg_m3: float = math.nan
    viscosity_mPa_s: float = math.nan
    liquid_source: Source = Source.NONE
    solids_fraction: float = math.nan
    hindered_factor: float = math.nan
    equivalent_flow_m_s: float = math.nan
    flow_per_gap_L_h: float = math.nan
    gap_number: float = math.nan
    stack_pressure_kPa: float = math.nan
    rib_velocity_m_s: float = math.nan
    power_kW_m3: float = math.nan
    velocity_gradient_1_s: float = math.nan
    kolmogorov_um: float = math.nan


@dataclass(frozen=True, slots=True)
class SizesResult:
    """The streams' sizes, by volume."""

    feed_median_um: Estimate = UNKNOWN
    median_source: Source = Source.NONE
    feed_gsd: Estimate = UNKNOWN
    gsd_source: Source = Source.NONE
    supernatant_median_um: Estimate = UNKNOWN
    sediment_median_um: Estimate = UNKNOWN
    sheared_median_um: Estimate = UNKNOWN  # of a sample that was taken after the shear
    why_none: str = ""


@dataclass(frozen=True, slots=True)
class YieldResult:
    """The run's mass yield, from the best source that it has."""

    mass_yield: Estimate = UNKNOWN
    source: Source = Source.NONE
    why_none: str = ""


@dataclass(frozen=True, slots=True)
class CurveResult:
    """The run's own RRSB curve, fitted or recorded."""

    k: Estimate = UNKNOWN
    n: Estimate = UNKNOWN
    source: Source = Source.NONE
    d50_um: Estimate = UNKNOWN
    sharpness: Estimate = UNKNOWN
    fit_error: float = math.nan
    fit_r: float = math.nan
    best_curve: str = ""
    bypass: Estimate = UNKNOWN  # of another separator
    corrected_d50_um: Estimate = UNKNOWN
    why_none: str = ""

    @property
    def is_fitted(self) -> bool:
        """Whether it was fitted here, and not recorded."""
        return self.source in (Source.WEIGHTED, Source.THESIS)


@dataclass(frozen=True, slots=True)
class ExpectedResult:
    """What the calibration expects of the run, with no breakup."""

    k: Estimate = UNKNOWN
    n: Estimate = UNKNOWN
    source: Source = Source.NONE
    mass_yield: Estimate = UNKNOWN
    rc: Estimate = UNKNOWN  # measured over expected yield
    supernatant_median_um: float = math.nan
    why_none: str = ""


@dataclass(frozen=True, slots=True)
class ErrorInMean:
    """How a run's error counts in a mean over runs."""

    independent: float  # the part that falls with their number
    shared: float = 0.0  # the part that stays
    of_day: float = 0.0  # the least scatter between trials, which falls only with the number of those


@dataclass(frozen=True, slots=True)
class ShearedResult:
    """The median of the feed as it reached the discs, from the yield."""

    median_um: Estimate = UNKNOWN
    low_um: float = math.nan
    high_um: float = math.nan
    interval_omits: str = ""  # what has no known error
    over_feed: Estimate = UNKNOWN  # the median over the feed's
    in_mean: ErrorInMean | None = None
    gsd: Estimate = UNKNOWN  # the width that was taken for it
    why_none: str = ""


@dataclass(frozen=True, slots=True)
class LogNormalResult:
    """Another estimate of the sheared feed, which gives its width too."""

    median_um: Estimate = UNKNOWN
    gsd: Estimate = UNKNOWN
    why_none: str = ""


@dataclass(frozen=True, slots=True)
class RelativeResult:
    """The yield over that of the reference design."""

    ratio: Estimate = UNKNOWN
    reference_runs: str = ""
    in_mean: ErrorInMean | None = None
    why_none: str = ""


@dataclass(frozen=True)
class RunSummary:
    """A run and its results, without its arrays."""

    inputs: Run  # as the sheets give it
    conditions: Conditions
    breaks: bool  # its material is shear sensitive
    trial: str = ""
    refused: bool = False  # one of its inputs was refused, so it has no results
    scatter: ScatterResult | None = None  # of its counts, if it has any
    sizes: SizesResult = SizesResult()
    turbidity: TurbidityResult = field(default_factory=TurbidityResult)
    assays: AssayResult = field(default_factory=AssayResult)
    split: SplitResult = field(default_factory=SplitResult)
    capture: YieldResult = YieldResult()
    curve: CurveResult = CurveResult()
    expected: ExpectedResult = ExpectedResult()
    sheared: ShearedResult = ShearedResult()
    sheared_jointly: LogNormalResult = LogNormalResult()  # from the yields of several runs
    sheared_by_shape: LogNormalResult = LogNormalResult()  # from the supernatant's counts
    relative: RelativeResult = RelativeResult()

    @property
    def name(self) -> str:
        """Its name in runs.csv."""
        return self.inputs.name

    @property
    def machine(self) -> str:
        """The machine, by its name in the config."""
        return self.inputs.machine

    @property
    def material(self) -> str:
        """The material, by its name in the config."""
        return self.inputs.material

    @property
    def feed_zone(self) -> str:
        """The design of the feed zone; empty if none is named."""
        return self.inputs.feed_zone

    @property
    def disc_position(self) -> str:
        """Where the active discs sit; empty if that is not said."""
        return self.inputs.disc_position

    @property
    def pair(self) -> str:
        """The label that overrides the automatic pairing."""
        return self.inputs.pair

    @property
    def exclude(self) -> str:
        """Why it stays out of calibrations and comparisons; empty if it does not."""
        return self.inputs.exclude

    @property
    def simulated(self) -> bool:
        """Whether its data are simulated."""
        return self.inputs.simulated

    @property
    def operation(self) -> Operation:
        """How it was operated."""
        return self.inputs.operation

    @property
    def mass_yield(self) -> Estimate:
        """The fraction of the feed's solids that was captured."""
        return self.capture.mass_yield

    @property
    def settling(self) -> Settling:
        """What turns a size into d/d_c in this run."""
        return self.conditions.settling

    @property
    def flow_L_h(self) -> float:
        """The feed's flow."""
        return self.operation.flow_L_h

    @property
    def speed_rpm(self) -> float:
        """The bowl's speed."""
        return self.operation.speed_rpm

    @property
    def has_duty(self) -> bool:
        """Whether it has a q and a d_c. Another separator has none, nor has a run with only k and n."""
        return math.isfinite(self.conditions.q_L_h_m2)

    @property
    def yield_from_turbidity(self) -> bool:
        """Whether it has no other yield than that from turbidity."""
        return self.capture.source is Source.TURBIDITY

    @property
    def counts_in_comparisons(self) -> bool:
        """Whether it is neither excluded nor refused."""
        return not (self.exclude or self.refused)

    def summary(self) -> "RunSummary":
        """The same run, without any arrays."""
        return RunSummary(**{part.name: getattr(self, part.name) for part in fields(RunSummary)})


@dataclass(frozen=True)
class RunRecord(RunSummary):
    """A run with the arrays behind its results."""

    readings: dict[str, list[Reading]] = field(default_factory=dict)  # of turbidity, by stream
    counts: list[ShownCount] = field(default_factory=list)  # all that it lists, used or not
    instrument: str = ""  # that its sizes were measured on, if samples.csv names it
    # By stream, the volume distribution on each instrument, for the streams that were measured on several.
    by_instrument: dict[str, dict[str, Distribution]] = field(default_factory=dict)
    feed: Sizing | None = None
    supernatant: Sizing | None = None
    feed_is_inferred: bool = False  # from the other two streams and the yield
    sediment: Sizing | None = None
    sheared_sample: Sizing | None = None
    binned: Binned | None = None
    balance: Balance | None = None
    efficiency: Efficiency | None = None
    fit: Fit | None = None
    candidates: list[Candidate] = field(default_factory=list)  # RRSB and the other curves, best first
    used_curve: Curve | None = None  # for prediction and inversion
    predicted_supernatant: Distribution | None = None
    direct: Direct | None = None  # the sheared feed's fine end

    @property
    def gained_fines(self) -> Array:
        """For each interval of its grade efficiency, whether T is clearly below zero."""
        assert self.efficiency is not None
        return gained_fines(self.binned, self.efficiency) if self.binned else self.efficiency.below_zero

    @property
    def own_curve(self) -> Curve | None:
        """The curve that was fitted to it, or else recorded."""
        if self.fit:
            return self.fit.curve
        return Curve(self.curve.k.value, self.curve.n.value) if self.curve.n.known else None
