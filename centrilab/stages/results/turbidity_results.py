"""What a run's turbidity readings give."""

import math
from dataclasses import dataclass, field

from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.analysis.signals.breakthrough import SteadyPart
from centrilab.analysis.signals.dilution_series import Linearity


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
