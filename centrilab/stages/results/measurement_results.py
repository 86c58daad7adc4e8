"""What each kind of measurement gives: single counts, assays, a sediment sample and turbidity."""

import math
from dataclasses import dataclass, field

from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.analysis.signals.breakthrough import SteadyPart
from centrilab.analysis.signals.dilution_series import Linearity
from centrilab.analysis.sizes.count_errors import CountErrors
from centrilab.analysis.sizes.distribution import Distribution


def instrument_name(instrument: str) -> str:
    """An instrument in a sentence, where samples.csv may have left it without a name."""
    return instrument or "an unnamed instrument"


@dataclass(frozen=True, slots=True)
class CountResult:
    """One size file, or one sample in it, as samples.csv lists it. Its fields are columns of counts.csv."""

    run: str  # empty if all the runs share it
    stream: str
    file: str
    sample: str = ""
    dilution: float = math.nan
    counts: float = math.nan
    counts_per_s: float = math.nan
    median_um: float = math.nan
    off_by: float = math.nan
    odd: bool = False  # it stands apart from its repeats
    why_not: str = ""  # it is used unless there is a reason here
    simulated: bool = False
    aperture_um: float = math.nan
    instrument: str = ""

    @property
    def used(self) -> bool:
        """Whether it is part of any result."""
        return not self.why_not


@dataclass(frozen=True)
class ShownCount:
    """A count with its sizes, for a run's sheet."""

    result: CountResult
    sizes: Distribution | None  # in intervals, on the footing of its stream's first file; None if unread
    is_counted: bool = False  # the amounts are particles, and not shares of the volume


@dataclass(frozen=True, slots=True)
class ScatterResult:
    """The errors beyond Poisson's that a run's counts were given, and where they came from."""

    errors: CountErrors
    given: tuple[str, ...]  # the names of those that config.yaml gives
    differences: int  # between the trial's consecutive repeats, which the others were learnt from
    yield_se_with_one_more: float = math.nan  # repeat of each sample; at best, if the errors were assumed

    @property
    def source(self) -> str:
        """given, learnt or assumed."""
        if len(self.given) == len(self.errors.__dataclass_fields__):
            return "given"
        return "learnt" if self.differences else "assumed"


@dataclass(frozen=True, slots=True)
class AssayResult:
    """The yield from solids contents, and the share of the cells that were lysed."""

    mass_yield: Estimate = UNKNOWN
    lysis: Estimate = UNKNOWN
    lacks_sediment: bool = False  # the yield is from feed and supernatant alone, and so approximate


@dataclass(frozen=True, slots=True)
class SplitResult:
    """The split from three streams' sizes alone, and how well they balance."""

    from_sizes: Estimate = UNKNOWN
    unweighted: Estimate = UNKNOWN
    weights: str = ""
    misplaced: float = math.nan  # the share of the feed
    joined: str = ""  # the source of a measured yield that joined the balance


@dataclass(frozen=True, slots=True)
class TurbidityResult:
    """Optical densities after blank and dilution, and what they give."""

    feed_od: Estimate = UNKNOWN
    supernatant_od: Estimate = UNKNOWN
    mass_yield: Estimate = UNKNOWN
    clarification: float = math.nan
    why_none: str = ""
    series: dict[str, Linearity] = field(default_factory=dict)  # the run's dilution series, by stream
    feed_linearity: Linearity | None = None  # from its own feed's series, or else another run's
    over_time: bool = False  # the supernatant was read at enough times for a curve
    steady: SteadyPart | None = None
    sediment_held_L: float = math.nan  # at breakthrough
    scale: str = ""  # NTU or OD, if the readings say

    @property
    def has_result(self) -> bool:
        """Whether the readings gave anything, if only a figure."""
        return self.mass_yield.known or self.over_time or bool(self.series)

    @property
    def linearity(self) -> Linearity:
        """The limit that stands for the run: its feed's, or else that of another of its streams."""
        return self.feed_linearity or next((line for line in self.series.values() if line.known), Linearity())

    @property
    def breakthrough_s(self) -> Estimate:
        """When the supernatant's turbidity began to rise."""
        return self.steady.breakthrough_s if self.steady else UNKNOWN

    @property
    def discharge_interval_s(self) -> float:
        """The longest time between discharges that stays clear of breakthrough, by two standard errors."""
        return max(self.breakthrough_s.value - 2 * self.breakthrough_s.se, 0.0)
