"""The scatter of real counts beyond Poisson's, and how it is learnt from repeat counts.

A count has three relative errors: of its level, which moves all sizes together; of its size scale; and of
each interval on its own. They stand for drift, which does not average out, so repeats do not reduce them.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, fields

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.estimate import t95
from centrilab.analysis.sizes.distribution import log_edges
from centrilab.analysis.sizes.grids import change_with_size_scale, interval_bounds, membership

INTERVALS = 26  # that the error of an interval refers to, however many a run is merged into
_LEAST_COUNTS = 20  # in an interval, for its logarithm to be near normal
_PRIOR_DOF = 5  # what the assumed values are worth, in differences between repeats
# The variances of ln error: of a trial's about the assumed value, and of a run's about its trial's.
_BETWEEN_TRIALS = 4.0
_BETWEEN_RUNS = 1.0


@dataclass(frozen=True, slots=True)
class CountErrors:
    """The relative standard errors of one count, beyond Poisson's."""

    level: float = 0.0
    size_scale: float = 0.0
    interval: float = 0.0

    def shifts(self, edges: Array, counts: Array) -> Array:
        """How far one standard error of each independent cause (a column) moves each channel (a row)."""
        of_intervals = membership(interval_bounds(edges, INTERVALS)).T * counts[:, None]
        of_scale = change_with_size_scale(edges, counts)
        return np.column_stack(
            [self.level * counts, self.size_scale * of_scale, self.interval * of_intervals]
        )


POISSON = CountErrors()
ASSUMED = CountErrors(level=0.06, size_scale=0.005, interval=0.09)  # of live cells, on three makes of counter
NAMES = [part.name for part in fields(CountErrors)]


@dataclass(frozen=True)
class Difference:
    """One repeat against the one before it, in the intervals that hold enough counts."""

    ln_ratio: Array
    poisson_variance: Array
    slope: Array  # the change in ln counts for a change in ln size scale


def differences(edges: Array, repeats: Array, exposures: Sequence[float]) -> list[Difference]:
    """The differences between consecutive repeats (rows) of one beaker."""
    merging = membership(interval_bounds(log_edges(edges), INTERVALS))
    pooled = repeats.sum(axis=0)
    slope = merging @ change_with_size_scale(edges, pooled) / np.maximum(merging @ pooled, 1.0)
    counts = repeats @ merging.T + 0.5
    found = []
    for later in range(1, len(repeats)):
        first, second = counts[later - 1], counts[later]
        enough = first + second >= 2 * _LEAST_COUNTS
        if enough.any():
            ln_ratio = np.log(second / first * exposures[later - 1] / exposures[later])
            found.append(Difference(ln_ratio[enough], (1 / first + 1 / second)[enough], slope[enough]))
    return found


def _likeliest(
    seen: Sequence[Difference], expected: CountErrors, variance: float, given: Mapping[str, float]
) -> CountErrors:
    """The errors that best explain the differences, and lie near `expected` by this `variance`.

    A difference y has the covariance C = diag(Poisson + 2 φ²) + 2 a² 11ᵀ + 2 s² g gᵀ, for the errors a of
    the level, s of the size scale and φ of an interval. This minimises Σ (yᵀ C⁻¹ y + ln det C).
    Those that are `given` are held.
    """
    from scipy.optimize import minimize

    values = np.array([given.get(name, getattr(expected, name)) for name in NAMES])
    free = [index for index, name in enumerate(NAMES) if name not in given]
    if not (seen and free):
        return CountErrors(*values.tolist())
    y = np.concatenate([difference.ln_ratio for difference in seen])
    poisson = np.concatenate([difference.poisson_variance for difference in seen])
    g = np.concatenate([difference.slope for difference in seen])
    starts = np.cumsum([0, *(len(difference.slope) for difference in seen[:-1])])
    products = np.array([np.ones(len(y)), g, g * g, y, g * y, y * y])
    prior = np.log(values[free])

    def deviance(ln_errors: Array) -> float:
        values[free] = np.exp(ln_errors)
        level, scale, interval = 2 * values**2
        diagonal = poisson + interval
        ones, gs, gg, ys, gy, yy = np.add.reduceat(products / diagonal, starts, axis=1)
        # C is a diagonal plus two terms of rank one, so Woodbury's identity gives its inverse.
        determinant = (1 + level * ones) * (1 + scale * gg) - level * scale * gs**2
        explained = (
            level * (1 + scale * gg) * ys**2
            + scale * (1 + level * ones) * gy**2
            - 2 * level * scale * gs * ys * gy
        )
        misfit = np.sum(yy - explained / determinant + np.log(determinant)) + np.log(diagonal).sum()
        return float(misfit + np.sum((ln_errors - prior) ** 2) / variance)

    limits = [(math.log(1e-6), math.log(3.0))] * len(free)
    best = minimize(deviance, prior, method="L-BFGS-B", bounds=limits, options={"eps": 1e-6, "ftol": 1e-11})
    values[free] = np.exp(best.x)
    return CountErrors(*values.tolist())


@dataclass(frozen=True)
class TrialErrors:
    """What all the repeats of one trial show of its counts' errors."""

    typical: CountErrors
    differences: int  # between consecutive repeats, which it was learnt from
    given: Mapping[str, float]  # the errors that the user knows, by name

    @classmethod
    def learn(cls, seen: Sequence[Difference], given: Mapping[str, float]) -> "TrialErrors":
        """From the trial's differences; with none, the assumed errors stay."""
        return cls(_likeliest(seen, ASSUMED, _BETWEEN_TRIALS, given), len(seen), given)

    def of_run(self, seen: Sequence[Difference]) -> CountErrors:
        """The errors to use for a run with these differences of its own: no less than the trial's.

        They are widened by Student's t, so that 1.96 of them hold 95 % although they are only estimates.
        """
        own = _likeliest(seen, self.typical, _BETWEEN_RUNS, self.given)
        widening = t95(_PRIOR_DOF + self.differences) / 1.96
        larger = np.maximum(astuple(own), astuple(self.typical)) * widening
        return CountErrors(**dict(zip(NAMES, larger.tolist(), strict=True)) | dict(self.given))
