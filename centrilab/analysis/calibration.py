"""k and n against ln q, from particles that do not break."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.curves import Curve
from centrilab.analysis.regression import Residuals, regress, stacked
from centrilab.errors import UndeterminedError

LN_Q = "ln q"
SAME_Q = 0.05  # throughputs within 5 % of each other count as one


@dataclass(frozen=True)
class Point:
    """One run's curve, and the value of each term that it may be regressed on; q is in L/(h m²)."""

    curve: Curve
    terms: Mapping[str, float]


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

    @property
    def freedom(self) -> int:
        return max(self.runs - len(self.terms) - 1, 1)

    @property
    def q_range(self) -> tuple[float, float]:
        return math.exp(self.ranges[LN_Q][0]), math.exp(self.ranges[LN_Q][1])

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
        if missing := [term for term in self.terms if term not in values]:
            raise UndeterminedError(f"the calibration needs {', '.join(missing)}, which is not given")
        return stacked(np.array([[1.0, *(values[term] for term in self.terms)]]))[0]

    def curve(self, values: Mapping[str, float], new_run: bool = True) -> Curve:
        """The curve at these values. For a new run its covariance includes the scatter between runs."""
        rows = self.rows(values)
        k, n = rows @ self.coefficients.ravel()
        if k <= 0.01 or n <= 0.1:
            raise UndeterminedError(f"so far from its range the calibration gives k = {k:.2f}, n = {n:.2f}")
        covariance = rows @ self.covariance @ rows.T + (self.scatter if new_run else 0.0)
        return Curve(float(k), float(n), covariance, self.freedom)


def design(points: Sequence[Point], terms: Sequence[str]) -> Array:
    return np.array([[1.0, *(point.terms[term] for term in terms)] for point in points])


def observed(points: Sequence[Point]) -> tuple[Array, Array]:
    """Each run's k and n, and their covariances."""
    return np.array([[p.curve.k, p.curve.n] for p in points]), np.array([p.curve.covariance for p in points])


def usable_terms(points: Sequence[Point], wanted: Sequence[str]) -> list[str]:
    """ln q if there are two throughputs, and each wanted term that the runs can tell from the others."""
    ln_q = [point.terms[LN_Q] for point in points]
    terms = [LN_Q] if max(ln_q) - min(ln_q) > math.log(1 + SAME_Q) else []
    for term in wanted:
        if len(points) < len(terms) + 4 or any(term not in point.terms for point in points):
            continue
        others, own = design(points, terms), np.array([point.terms[term] for point in points])
        left = own - others @ np.linalg.lstsq(others, own, rcond=None)[0]
        if left.std() > max(0.05 * own.std(), 1e-9):
            terms.append(term)
    return terms


def calibrate(points: Sequence[Point], regressors: Sequence[str] = ()) -> Calibration:
    """Regress the runs' k and n on ln q and on those of the regressors that the runs can fix."""
    terms = usable_terms(points, regressors)
    fitted = regress(design(points, terms), *observed(points))
    values = {term: [point.terms[term] for point in points] for term in (LN_Q, *terms)}
    ranges = {term: (min(seen), max(seen)) for term, seen in values.items()}
    return Calibration(
        terms, fitted.coefficients, fitted.covariance, fitted.scatter, len(points), ranges, fitted.residuals
    )
