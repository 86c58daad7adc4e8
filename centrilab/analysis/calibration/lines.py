"""k and n against ln q, from particles that do not break."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.calibration.days import UNRECORDED_DAYS, Days
from centrilab.analysis.calibration.regression import Residuals, regress, stacked
from centrilab.analysis.curves.rrsb import Curve
from centrilab.errors import UndeterminedError

LN_Q = "ln q"
LN_FLOW = "ln Q"
FOLLOWED = 1.25  # the lines are followed to this factor beyond the calibrated q, and k and n held from there
# Where any line is stopped, before the curve loses its meaning.
_LEAST_K = 0.05
_LEAST_N = 0.3
SAME_Q = 0.05  # throughputs within 5 % of each other count as one


@dataclass(frozen=True)
class Point:
    """One run's curve, and the value of each term that it may be regressed on; q is in L/(h m²)."""

    curve: Curve
    terms: Mapping[str, float]
    trial: str = ""


@dataclass(frozen=True)
class Calibration:
    """k and n as an intercept plus a coefficient for each term. With one q, there is no term."""

    terms: list[str]
    coefficients: Array  # (2, 1 + terms): k's row and n's, intercept first
    covariance: Array  # of the coefficients, row after row
    scatter: Array  # (2, 2): of k and n between runs
    runs: int
    ranges: dict[str, tuple[float, float]]  # of ln q and of each term
    residuals: Residuals | None = None  # only where its runs have errors of their own
    days: Days = UNRECORDED_DAYS

    @property
    def dof(self) -> int:
        """The degrees of freedom: the runs less the coefficients of one line, and at least 1."""
        return max(self.runs - len(self.terms) - 1, 1)

    @property
    def q_range(self) -> tuple[float, float]:
        """The lowest and highest calibrated q; NaN if no run had one."""
        low, high = self.ranges.get(LN_Q, (math.nan, math.nan))
        return math.exp(low), math.exp(high)

    @property
    def run_scatter(self) -> float:
        """The standard deviation of ln k between runs, in the middle of the calibrated ranges."""
        middle = {term: (low + high) / 2 for term, (low, high) in self.ranges.items()}
        return math.sqrt(self.scatter[0, 0]) / self.curve(middle).k

    @property
    def unseen_days(self) -> Days | None:
        """The days for which the range of one run must allow, beyond the scatter of the runs.

        One trial may be a table of many days. It is taken for that if its runs scatter by more than another
        day would add, and their scatter then stands for the days'.
        """
        spans_days = self.days.trials == 1 and self.run_scatter > self.days.new_day.se
        return None if spans_days else self.days

    def outside(self, values: Mapping[str, float]) -> list[str]:
        """The terms whose values lie outside the calibrated range. 1 % in q is rounding."""
        slack = 0.01 if LN_Q in self.terms else SAME_Q
        return [
            term
            for term, (low, high) in self.ranges.items()
            if not low - slack <= values.get(term, low) <= high + slack
        ]

    def rows(self, values: Mapping[str, float]) -> Array:
        """The (2, coefficients) matrix that gives k and n at these values."""
        missing = [term for term in self.terms if term not in values]
        if missing:
            raise UndeterminedError(f"the calibration needs {', '.join(missing)}, which is not given")
        matrix: Array = stacked(np.array([[1.0, *(values[term] for term in self.terms)]]))[0]
        return matrix

    def _held(self, values: Mapping[str, float]) -> dict[str, float]:
        """The values at the nearest flow to which the lines are followed."""
        if LN_Q not in self.ranges or LN_Q not in values:
            return dict(values)
        low, high = self.ranges[LN_Q]
        shift = min(max(values[LN_Q], low - math.log(FOLLOWED)), high + math.log(FOLLOWED)) - values[LN_Q]
        return {term: value + shift if term in (LN_Q, LN_FLOW) else value for term, value in values.items()}

    def curve(
        self, values: Mapping[str, float], new_run: bool = True, held: Mapping[str, float] | None = None
    ) -> Curve:
        """The curve at these values. For a new run its covariance includes the scatter between runs.

        Far from the calibrated q, k and n are those at `held`, by default the nearest flow that is followed.
        Their errors go on growing.
        """
        rows = self.rows(values)
        k, n = self.rows(self._held(held or values)) @ self.coefficients.ravel()
        k, n = max(k, _LEAST_K), max(n, _LEAST_N)
        covariance = rows @ self.covariance @ rows.T + (self.scatter if new_run else 0.0)
        return Curve(float(k), float(n), covariance, self.dof)


def design(points: Sequence[Point], terms: Sequence[str]) -> Array:
    """The design matrix: for each run, a 1 for the intercept and then the value of each term."""
    return np.array([[1.0, *(point.terms[term] for term in terms)] for point in points])


def observed(points: Sequence[Point]) -> tuple[Array, Array]:
    """Each run's k and n, and their covariances."""
    return np.array([[point.curve.k, point.curve.n] for point in points]), np.array(
        [point.curve.covariance for point in points]
    )


def usable_terms(points: Sequence[Point], wanted: Sequence[str]) -> list[str]:
    """ln q if there are two throughputs, and each wanted term that the runs can tell from the others."""
    ln_q = [point.terms[LN_Q] for point in points if LN_Q in point.terms]
    terms = [LN_Q] if ln_q and max(ln_q) - min(ln_q) > math.log(1 + SAME_Q) else []
    for term in wanted:
        if len(points) < len(terms) + 4 or any(term not in point.terms for point in points):
            continue
        others = design(points, terms)
        values = np.array([point.terms[term] for point in points])
        unexplained = values - others @ np.linalg.lstsq(others, values, rcond=None)[0]
        if unexplained.std() > max(0.05 * values.std(), 1e-9):
            terms.append(term)
    return terms


def calibrate(points: Sequence[Point], regressors: Sequence[str] = ()) -> Calibration:
    """The regression of k and n on ln q, and on those of the regressors that the runs can fix."""
    return fit_terms(points, usable_terms(points, regressors))


def fit_terms(points: Sequence[Point], terms: list[str]) -> Calibration:
    """The regression of the runs' k and n on exactly these terms."""
    matrix = design(points, terms)
    y, errors = observed(points)
    fitted = regress(matrix, y, errors)
    on_line = np.maximum(matrix @ fitted.coefficients[0], _LEAST_K)
    days = Days.from_residuals([point.trial for point in points], np.log(y[:, 0] / on_line).tolist())
    values = {
        term: [point.terms[term] for point in points] for term in (LN_Q, *terms) if term in points[0].terms
    }
    ranges = {term: (min(seen), max(seen)) for term, seen in values.items()}
    return Calibration(
        terms,
        fitted.coefficients,
        fitted.covariance,
        fitted.scatter,
        len(points),
        ranges,
        fitted.residuals,
        days,
    )
