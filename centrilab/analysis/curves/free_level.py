"""The fit of 1 − T = A u(d) with a free level A, which shows whether sizes and concentration agree.

A centrifuge lets the finest particles through, so A should be 1. The curve's shape fixes what the level
ought to be without any dilution, and so a slip in one shows as another A.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.curves.alternatives import CURVES
from centrilab.analysis.curves.fitting import least_squares, rrsb_start
from centrilab.analysis.curves.weighted import CountedIntervals

FORMS = ("RRSB", "log-normal")
STANDARD_ERRORS = 3.0  # by which a level must be off
_LEAST_INTERVALS = 6
_UPDATES = 2


@dataclass(frozen=True)
class FreeLevel:
    """One form of curve, fitted with a free level."""

    ln_level: float
    se: float  # of ln A, with the errors of the dilutions, and wider where the form fits badly
    chi2: float
    passing: Array  # A u(d) in each channel

    @property
    def z(self) -> float:
        """How many standard errors the level is from 1."""
        return self.ln_level / self.se


def fit_free_level(counts: CountedIntervals, x: Array, form: str) -> FreeLevel | None:
    """The fit to channels of the reduced sizes x; None where the intervals do not fix a level."""
    passed = 1 - counts.observed
    level = passed[:3].mean() if len(passed) >= _LEAST_INTERVALS else 0.0
    if not level > 0:
        return None
    family = CURVES[form]
    ln_k, ln_n = rrsb_start(counts.mix @ x, 1 - passed / level)
    values = np.array([-ln_k, math.log(family.steepness) + ln_n, math.log(level)])

    def efficiency(x: Array, parameters: Array) -> Array:
        x50, steepness, level = np.exp(parameters)
        captured: Array = 1 - level * (1 - family.shape(x / x50, steepness))
        return captured

    with np.errstate(all="ignore"):
        for _ in range(_UPDATES):
            points = counts.points(x, counts.covariance(1 - efficiency(x, values)))
            solution = least_squares(points.residual_of(efficiency), list(values))
            values = solution.values
            if not (np.abs(values) < 12).all():
                return None
    passing = 1 - efficiency(x, values)
    residual = counts.residual(passing)
    chi2 = float(residual @ np.linalg.solve(counts.covariance(passing), residual))
    variance = solution.covariance[2, 2] * max(1.0, chi2 / (len(passed) - 3))
    return FreeLevel(float(values[2]), math.sqrt(variance), chi2, passing) if 0 < variance < 1 else None


def _score(fits: Sequence[FreeLevel]) -> float:
    """χ², with a price on needing a mishap: a form that does without one may fit a little worse."""
    together = sum(fit.z for fit in fits) ** 2 / max(len(fits), 1)
    return sum(fit.chi2 for fit in fits) + min(together, STANDARD_ERRORS**2)


def in_best_form(runs: Sequence[tuple[CountedIntervals, Array]]) -> list[FreeLevel | None]:
    """The fits to these runs' counts and reduced sizes, in the one form that suits them best together.

    With RRSB alone, every sound curve of another form would seem to have a wrong level.
    """
    by_form = [[fit_free_level(counts, x, form) for counts, x in runs] for form in FORMS]
    in_all = [index for index in range(len(runs)) if all(fits[index] for fits in by_form)]
    best = min(by_form, key=lambda fits: _score([fit for index in in_all if (fit := fits[index])]))
    return [fit if index in in_all else None for index, fit in enumerate(best)]
