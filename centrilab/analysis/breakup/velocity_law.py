"""The sheared median as a power of the rib velocity."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.errors import UndeterminedError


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
    freedom = len(all_runs) - len(logs) - 1
    slope = float(within[:, 0] @ within[:, 1] / spread)
    squares = float(np.sum((within[:, 1] - slope * within[:, 0]) ** 2))
    velocity, median = np.exp(all_runs.mean(axis=0))
    intercepts = all_runs[:, 1] - slope * all_runs[:, 0]
    return BreakupLaw(
        exponent=slope,
        exponent_se=math.sqrt(squares / freedom / spread) if freedom and squares > 1e-18 else math.nan,
        velocity=float(velocity),
        median_um=float(median),
        scatter=float(intercepts.std(ddof=2)) if len(all_runs) > 2 else math.nan,
        velocity_range=(math.exp(all_runs[:, 0].min()), math.exp(all_runs[:, 0].max())),
        runs=len(all_runs),
        trials=len(logs),
    )
