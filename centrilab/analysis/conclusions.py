"""What an interval says of a difference, and how many matched sets would show one."""

import math
from bisect import bisect_left
from enum import StrEnum

from scipy.special import nctdtr, stdtrit

RESOLVE = 0.05  # the least relative difference that matters, unless the config gives another
_POWER = 0.8
_CLEAR = 4 / 3  # half-widths from zero. With many runs, that is where the 99 % interval ends


class Conclusion(StrEnum):
    """What the data say of two designs, in the words of the tables."""

    DIFFER = "differ"
    BARELY_SHOWN = "barely shown"
    ALIKE = "alike"
    CANNOT_TELL = "cannot tell"

    @property
    def is_difference(self) -> bool:
        """Whether the interval leaves out zero."""
        return self in (Conclusion.DIFFER, Conclusion.BARELY_SHOWN)

    @property
    def is_open(self) -> bool:
        """Whether it takes more runs to settle."""
        return self in (Conclusion.CANNOT_TELL, Conclusion.BARELY_SHOWN)


def conclude(mean: float, half_width: float, margin: float) -> Conclusion:
    """What a 95 % interval says, where a difference within ± `margin` does not matter."""
    if abs(mean) > half_width:
        return Conclusion.DIFFER if abs(mean) > _CLEAR * half_width else Conclusion.BARELY_SHOWN
    return Conclusion.ALIKE if abs(mean) + half_width <= margin else Conclusion.CANNOT_TELL


def sets_needed(scatter: float, difference: float) -> int | None:
    """The fewest sets at which a two-sided paired t test at 5 % finds `difference` four times in five.

    `scatter` is the standard deviation of one set's difference. None unless both are above zero.
    """
    if not (0 < scatter < math.inf and difference > 0):
        return None
    effect = max(difference / scatter, 1e-8)

    def is_enough(sets: int) -> bool:
        # The noncentral t is NaN far out in its tails, where the chance is as good as zero.
        dof, shift, critical = sets - 1, effect * math.sqrt(sets), stdtrit(sets - 1, 0.975)
        below, far_below = (float(nctdtr(dof, shift, end)) for end in (critical, -critical))
        return not below - (far_below if far_below > 0 else 0.0) > 1 - _POWER

    fewest = max(2, math.floor((2.8 / effect) ** 2))  # what a known scatter would need
    return fewest + bisect_left(range(fewest, fewest + fewest // 100 + 8), True, key=is_enough)
