"""A value with its standard error, and how errors combine."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from scipy.special import stdtrit

LARGE_DOF = 1e6  # as good as a known variance


@dataclass(frozen=True, slots=True)
class Estimate:
    """A value and its standard error. Either is NaN where it is not known; an error of zero is not known."""

    value: float = math.nan
    se: float = math.nan

    def __post_init__(self) -> None:
        value = float(self.value) if math.isfinite(self.value) else math.nan
        is_real_error = 1e-9 * abs(value) < self.se < math.inf and self.se > 1e-12
        object.__setattr__(self, "value", value)
        object.__setattr__(self, "se", float(self.se) if is_real_error else math.nan)

    @property
    def known(self) -> bool:
        """Whether there is a value."""
        return math.isfinite(self.value)

    @property
    def has_error(self) -> bool:
        """Whether there is a standard error."""
        return math.isfinite(self.se)

    @property
    def se_or_zero(self) -> float:
        """The standard error, where one that is not known counts as zero."""
        return self.se if self.has_error else 0.0


UNKNOWN = Estimate()


def t95(dof: float) -> float:
    """How many standard errors make a 95 % interval (Student's t)."""
    return float(stdtrit(min(dof, LARGE_DOF), 0.975))


def welch_satterthwaite(parts: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """The standard error and degrees of freedom of a sum of independent parts, each given by its own."""
    total = math.hypot(*(se for se, _ in parts))
    share = sum((se / total) ** 4 / dof for se, dof in parts) if total > 0 else 0.0
    return total, 1 / max(share, 1 / LARGE_DOF)
