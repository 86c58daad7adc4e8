"""The shift of k from one day to the next, which one day's runs cannot show. A trial is a day."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, variance

from centrilab.analysis.estimate import t95

ASSUMED_SCATTER = 0.02  # of ln k between days
_ASSUMED_DOF = 4  # the degrees of freedom that the assumption counts for


@dataclass(frozen=True)
class Uncertainty:
    """A standard error, and half the width of the 95 % interval."""

    se: float
    half_width: float


@dataclass(frozen=True)
class Days:
    """The trials behind a curve, and the standard deviation of ln k between trials."""

    trials: int = 1
    scatter: float = ASSUMED_SCATTER
    is_recorded: bool = True  # not for a stored calibration that does not give its trials

    @classmethod
    def from_residuals(cls, trials: Sequence[str], residuals: Sequence[float]) -> "Days":
        """From each run's trial and residual in ln k. The trials' means are pooled with the assumption."""
        by_trial: dict[str, list[float]] = {}
        for trial, residual in zip(trials, residuals, strict=True):
            by_trial.setdefault(trial, []).append(residual)
        dof = len(by_trial) - 1
        if not dof:
            return cls()
        squares = dof * variance(map(fmean, by_trial.values())) + _ASSUMED_DOF * ASSUMED_SCATTER**2
        return cls(len(by_trial), math.sqrt(squares / (dof + _ASSUMED_DOF)))

    @property
    def mean_se(self) -> float:
        """The standard error of the trials' mean ln k."""
        return self.scatter / math.sqrt(self.trials)

    @property
    def new_day(self) -> Uncertainty:
        """How well ln k is known on another day."""
        se = math.hypot(self.scatter, self.mean_se)
        return Uncertainty(se, t95(self.trials - 1 + _ASSUMED_DOF) * se)

    def widen(self, error: Uncertainty, per_ln_k: float, other_se: float = 0.0) -> Uncertainty:
        """A result's error, with the curve's share of it no less than that of another day.

        The result moves by `per_ln_k` with ln k, and `other_se` is the part of its error that is not the
        curve's. Runs that scatter by more than days do already hold the shift, so it is not added to theirs.
        """
        day = self.new_day
        return Uncertainty(
            max(error.se, math.hypot(per_ln_k * day.se, other_se)),
            max(error.half_width, math.hypot(per_ln_k * day.half_width, t95(math.inf) * other_se)),
        )

    def note(self, subject: str, run_scatter: float | None = None) -> str:
        """What `subject`, such as a calibration, knows of other days, for the user.

        `run_scatter` is given where the scatter of ln k between its runs stands for that between days.
        """
        scatter = f"{self.scatter * 100:.1f} % from day to day"
        basis = f"rests on {self.trials} trials (days)"
        learnt = f"From their means and an assumed {ASSUMED_SCATTER * 100:.0f} %, k scatters by {scatter}"
        advice = ""
        if self.trials == 1:
            basis = "rests on 1 trial (day)"
            learnt = f"Its k is assumed to scatter by {scatter}"
            advice = " Trials on further days would measure that scatter."
        if not self.is_recorded:
            basis = "does not say how many trials it rests on, so one day is assumed"
            advice = " To have its trials counted, run the campaign that made it again."
        effect = f"so a 95 % range allows for at least ±{self.new_day.half_width * 100:.0f} % in k"
        if run_scatter:
            effect = f"but its runs already scatter by {run_scatter * 100:.1f} %, which sets a run's range"
        return f"{subject} {basis}. {learnt}, {effect}.{advice}"


UNRECORDED_DAYS = Days(is_recorded=False)
