"""The median after shear as a power of what drives it: a stated dissipation, or the rib velocity."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.estimate import Estimate
from centrilab.errors import UndeterminedError

SAME_DRIVER = 0.05  # two values of x that differ by no more are one setting
_LEAST_RUNS = 3
_BROKEN = 0.9  # times the feed's median


@dataclass(frozen=True)
class PowerLaw:
    """median = `coefficient` x^−`exponent`.

    The coefficient is the median at x = 1, which may lie far outside the tested range.
    """

    coefficient: Estimate
    exponent: Estimate

    def __call__(self, x: Array) -> Array:
        median: Array = self.coefficient.value * x**-self.exponent.value
        return median


def is_unbroken(over_feed: Estimate) -> bool:
    """Whether a median over its feed's is above 0.9, or within two standard errors of 1."""
    return over_feed.value > min(_BROKEN, 1 - 2 * over_feed.se_or_zero)


def fit_power_law(x: Array, medians: Array, errors: Array) -> PowerLaw:
    """The law by least squares in the logarithms. The medians' `errors` may be NaN.

    Its errors are from the scatter, but no less than the medians' own imply.
    Raises UndeterminedError for fewer than three runs, or one x.
    """
    if len(x) < _LEAST_RUNS:
        raise UndeterminedError("it needs three runs in which particles broke")
    if x.max() <= (1 + SAME_DRIVER) * x.min():
        raise UndeterminedError("the runs in which particles broke all have one setting")
    line, unscaled = np.polyfit(np.log(x), np.log(medians), 1, cov="unscaled")
    miss = np.log(medians) - np.polyval(line, np.log(x))
    variance = max(miss @ miss / (len(x) - 2), np.mean(np.nan_to_num(errors / medians) ** 2))
    slope_se, intercept_se = np.sqrt(variance * np.diag(unscaled))
    coefficient = math.exp(min(line[1], 700))
    return PowerLaw(Estimate(coefficient, coefficient * intercept_se), Estimate(-line[0], slope_se))


def starts_flat(x: Array, medians: Array) -> bool:
    """Whether the median falls from the lowest setting to the next at under half its later slope.

    That is how a threshold shows where the feed was not sized. A shortfall within 5 % does not count.
    """
    is_lowest = x <= (1 + SAME_DRIVER) * x.min()
    if is_lowest.all():
        return False
    is_next = ~is_lowest & (x <= (1 + SAME_DRIVER) * x[~is_lowest].min())
    if (is_lowest | is_next).all():
        return False
    ln_x = np.log(x)
    ln_median = np.log(medians)
    later_slope = np.polyfit(ln_x[~is_lowest], ln_median[~is_lowest], 1)[0]
    expected_fall = later_slope * (ln_x[is_lowest].mean() - ln_x[is_next].mean())
    fall = ln_median[is_lowest].mean() - ln_median[is_next].mean()
    return bool(expected_fall > 0 and expected_fall - fall > max(expected_fall / 2, 0.05))


@dataclass(frozen=True)
class BreakupLaw:
    """median = `median_um` (v / `velocity`)^`exponent`, for a typical batch."""

    exponent: float
    exponent_se: float
    velocity: float  # m/s: the geometric mean of the runs'
    median_um: float
    scatter: float  # of ln median about the law, between batches as well as within them
    velocity_range: tuple[float, float]
    runs: int
    trials: int

    def __call__(self, velocity: Array) -> Array:
        median: Array = self.median_um * (velocity / self.velocity) ** self.exponent
        return median

    def relative_error(self, velocity: float) -> float:
        """The standard error of ln median for a new run on a new batch."""
        reach = self.exponent_se * math.log(velocity / self.velocity)
        return math.hypot(self.scatter * math.sqrt(1 + 1 / self.trials), reach)


def fit_breakup_law(trials: Sequence[Sequence[tuple[float, float]]]) -> BreakupLaw:
    """The law from each trial's velocities and medians: one log-log slope, and an intercept per trial."""
    logs = [np.log(np.array(trial)) for trial in trials]
    all_runs = np.vstack(logs)
    within = np.vstack([trial - trial.mean(axis=0) for trial in logs])
    if np.ptp(within[:, 0]) < 0.05:
        raise UndeterminedError("no trial has two rib velocities")
    spread = within[:, 0] @ within[:, 0]
    dof = len(all_runs) - len(logs) - 1
    slope = float(within[:, 0] @ within[:, 1] / spread)
    squares = float(np.sum((within[:, 1] - slope * within[:, 0]) ** 2))
    velocity, median = np.exp(all_runs.mean(axis=0))
    intercepts = all_runs[:, 1] - slope * all_runs[:, 0]
    return BreakupLaw(
        exponent=slope,
        exponent_se=math.sqrt(squares / dof / spread) if dof and squares > 1e-18 else math.nan,
        velocity=float(velocity),
        median_um=float(median),
        scatter=float(intercepts.std(ddof=2)) if len(all_runs) > 2 else math.nan,
        velocity_range=(math.exp(all_runs[:, 0].min()), math.exp(all_runs[:, 0].max())),
        runs=len(all_runs),
        trials=len(logs),
    )
