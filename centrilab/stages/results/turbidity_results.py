"""What a run's turbidity readings give."""

import math
from dataclasses import dataclass

from centrilab.analysis.estimate import UNKNOWN, Estimate


@dataclass(frozen=True, slots=True)
class TurbidityResult:
    """Optical densities after blank and dilution, and what they give."""

    feed_od: Estimate = UNKNOWN
    supernatant_od: Estimate = UNKNOWN
    mass_yield: Estimate = UNKNOWN
    clarification: float = math.nan
    why_none: str = ""

    @property
    def has_result(self) -> bool:
        """Whether the readings gave anything."""
        return self.mass_yield.known
