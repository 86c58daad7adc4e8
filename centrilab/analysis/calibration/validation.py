"""Whether a calibration can be trusted: leave-one-out errors, outliers, and the feed zone's effect."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from centrilab.analysis.arrays import Array
from centrilab.analysis.calibration.lines import Point, design, fit_terms, observed, usable_terms
from centrilab.analysis.calibration.regression import Regression, regress, stacked
from centrilab.analysis.curves.rrsb import Curve

_MOST_OUTLIERS = 10
_GROUP = ""  # the term that tells two groups apart, under a name that no column can have


def _deleted(matrix: Array, y: Array, fitted: Regression) -> tuple[Array, Array]:
    """Each run's residual from the line of the others, and the matrix that weighs it.

    The weights stay as fitted, which is exact for runs without errors. A run that alone fixes a
    coefficient has NaN.
    """
    rows = stacked(matrix)
    weights = fitted.weights
    information = np.einsum("iap,iab,ibq->pq", rows, weights, rows)
    one_less_leverage = np.eye(2) - rows @ np.linalg.inv(information) @ rows.transpose(0, 2, 1) @ weights
    fixes_a_coefficient = np.linalg.det(one_less_leverage) < 1e-6
    one_less_leverage[fixes_a_coefficient] = np.eye(2)
    miss = np.linalg.solve(one_less_leverage, (y - matrix @ fitted.coefficients.T)[..., None])[..., 0]
    return np.where(fixes_a_coefficient[:, None], np.nan, miss), weights @ one_less_leverage


def left_out_curves(points: Sequence[Point], terms: Sequence[str]) -> list[Curve | None]:
    """Each run's curve as the other runs predict it; None where they cannot."""
    matrix = design(points, terms)
    y, errors = observed(points)
    miss, _ = _deleted(matrix, y, regress(matrix, y, errors))
    return [Curve(k, n) if k > 0 and n > 0 else None for k, n in y - miss]


def _p_value(difference: Array, covariance: Array, dof: int) -> float:
    """Hotelling's test of whether a difference in k and n is zero."""
    if dof < 2 or not np.isfinite(covariance).all():
        return math.nan
    squared = difference @ np.linalg.solve(covariance + 1e-8 * np.eye(2), difference)
    return float(fdtrc(2, dof - 1, squared * (dof - 1) / (2 * dof)))


def outliers(points: Sequence[Point], terms: Sequence[str]) -> dict[int, Curve]:
    """The runs that lie off the line, by index, each with what the others predict for it.

    The worst run is tested against a refit without it, then the next, so that two cannot hide each
    other. The chance of any false alarm in a calibration is about 5 %.
    """
    matrix = design(points, terms)
    y, errors = observed(points)
    known = np.isfinite(errors).all(axis=(1, 2))
    errors_or_mean = np.where(
        known[:, None, None], errors, errors[known].mean(axis=0) if known.any() else 0.0
    )
    keep = np.arange(len(y))
    suspects: dict[int, Curve] = {}
    confirmed: dict[int, Curve] = {}
    fitted = regress(matrix, y, errors)
    for _ in range(min(_MOST_OUTLIERS, max(1, len(y) // 8))):
        dof = len(keep) - 1 - matrix.shape[1]
        if dof < 2:
            break
        miss, weights = _deleted(matrix[keep], y[keep], fitted)
        if not known.any():
            weights = weights @ np.linalg.inv(fitted.scatter + 1e-8 * np.eye(2))
        distances = np.einsum("ia,iab,ib->i", miss, weights, miss)
        worst = keep[np.argmax(np.nan_to_num(distances, nan=-1.0))]
        keep = keep[keep != worst]
        if np.linalg.matrix_rank(matrix[keep]) < matrix.shape[1]:
            break
        fitted = regress(matrix[keep], y[keep], errors[keep])
        rows = stacked(matrix[[worst]])[0]
        expected = fitted.coefficients @ matrix[worst]
        covariance = rows @ fitted.covariance @ rows.T + fitted.scatter + errors_or_mean[worst]
        p_value = _p_value(y[worst] - expected, covariance, dof)
        if p_value < 0.05:
            suspects[int(worst)] = Curve(*expected)
        if p_value < 0.05 / len(y):
            confirmed = dict(suspects)
    return confirmed


def p_value_of_last_term(points: Sequence[Point], terms: list[str]) -> float:
    """The p-value of the last term's effect on k and n; NaN with too few runs.

    Where the term differs between trials, a shift of k between their days can pass for its effect.
    """
    line = fit_terms(points, terms)
    indices = [len(terms), 2 * len(terms) + 1]
    pulls = np.linalg.pinv(design(points, terms))[-1] * np.mean([point.curve.k for point in points])
    trials = np.unique([point.trial for point in points], return_inverse=True)[1]
    of_days = line.days.scatter**2 * np.sum(np.bincount(trials, pulls) ** 2)
    covariance = line.covariance[np.ix_(indices, indices)] + np.diag([of_days, 0.0])
    return _p_value(line.coefficients[:, -1], covariance, len(points) - len(terms) - 1)


@dataclass(frozen=True)
class Shift:
    """How one group's k and n differ from another's at the same q, with the standard errors."""

    shift: Array
    errors: Array
    p_value: float  # of so large a difference if there is none
    dof: int


def group_shift(base: Sequence[Point], other: Sequence[Point], regressors: Sequence[str]) -> Shift | None:
    """The other group's k and n less the base's; None if the runs cannot tell that from other terms."""
    points = [Point(point.curve, {**point.terms, _GROUP: 0.0}) for point in base]
    points += [Point(point.curve, {**point.terms, _GROUP: 1.0}) for point in other]
    terms = usable_terms(points, [*regressors, _GROUP])
    if _GROUP not in terms:
        return None
    fitted = regress(design(points, terms), *observed(points))
    group_indices = [len(terms), 2 * len(terms) + 1]
    shift = fitted.coefficients[:, -1]
    covariance = fitted.covariance[np.ix_(group_indices, group_indices)]
    dof = len(points) - len(terms) - 1
    return Shift(shift, np.sqrt(np.diag(covariance)), _p_value(shift, covariance, dof), dof)
