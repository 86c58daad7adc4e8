"""Whether a calibration can be trusted: leave-one-out errors, outliers, and the feed zone's effect."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from centrilab.analysis.arrays import Array
from centrilab.analysis.calibration.lines import Point, design, observed, usable_terms
from centrilab.analysis.calibration.regression import Regression, regress, stacked
from centrilab.analysis.curves.rrsb import Curve

_MOST_OUTLIERS = 10


def _deleted(matrix: Array, y: Array, fitted: Regression) -> tuple[Array, Array]:
    """Each run's residual from the line of the others, and the matrix that weighs it.

    The weights stay as fitted, which is exact for runs without errors. A run that alone fixes a
    coefficient has NaN.
    """
    rows, weights = stacked(matrix), fitted.weights
    information = np.einsum("iap,iab,ibq->pq", rows, weights, rows)
    left = np.eye(2) - rows @ np.linalg.inv(information) @ rows.transpose(0, 2, 1) @ weights
    alone = np.linalg.det(left) < 1e-6
    left[alone] = np.eye(2)
    miss = np.linalg.solve(left, (y - matrix @ fitted.coefficients.T)[..., None])[..., 0]
    return np.where(alone[:, None], np.nan, miss), weights @ left


def left_out_curves(points: Sequence[Point], terms: Sequence[str]) -> list[Curve | None]:
    """Each run's curve as the other runs predict it; None where they cannot."""
    matrix, (y, errors) = design(points, terms), observed(points)
    miss, _ = _deleted(matrix, y, regress(matrix, y, errors))
    return [Curve(k, n) if k > 0 and n > 0 else None for k, n in y - miss]


def _chance(difference: Array, covariance: Array, freedom: int) -> float:
    """Hotelling's test of whether a difference in k and n is zero."""
    if freedom < 2 or not np.isfinite(covariance).all():
        return math.nan
    squared = difference @ np.linalg.solve(covariance + 1e-8 * np.eye(2), difference)
    return float(fdtrc(2, freedom - 1, squared * (freedom - 1) / (2 * freedom)))


def outliers(points: Sequence[Point], terms: Sequence[str]) -> dict[int, Curve]:
    """The runs that lie off the line, by index, each with what the others predict for it.

    The worst run is tested against a refit without it, then the next, so that two cannot hide each
    other. The chance of any false alarm in a calibration is about 5 %.
    """
    matrix, (y, errors) = design(points, terms), observed(points)
    known = np.isfinite(errors).all(axis=(1, 2))
    errors_or_mean = np.where(
        known[:, None, None], errors, errors[known].mean(axis=0) if known.any() else 0.0
    )
    keep, tested, found = np.arange(len(y)), {}, {}
    fitted = regress(matrix, y, errors)
    for _ in range(min(_MOST_OUTLIERS, max(1, len(y) // 8))):
        if (freedom := len(keep) - 1 - matrix.shape[1]) < 2:
            break
        miss, weights = _deleted(matrix[keep], y[keep], fitted)
        if not known.any():
            weights = weights @ np.linalg.inv(fitted.scatter + 1e-8 * np.eye(2))
        worst = keep[np.argmax(np.nan_to_num(np.einsum("ia,iab,ib->i", miss, weights, miss), nan=-1.0))]
        keep = keep[keep != worst]
        if np.linalg.matrix_rank(matrix[keep]) < matrix.shape[1]:
            break
        fitted, rows = regress(matrix[keep], y[keep], errors[keep]), stacked(matrix[[worst]])[0]
        expected = fitted.coefficients @ matrix[worst]
        covariance = rows @ fitted.covariance @ rows.T + fitted.scatter + errors_or_mean[worst]
        chance = _chance(y[worst] - expected, covariance, freedom)
        if chance < 0.05:
            tested[int(worst)] = Curve(*expected)
        if chance < 0.05 / len(y):
            found = dict(tested)
    return found


@dataclass(frozen=True)
class Shift:
    """How one group's k and n differ from another's at the same q."""

    shift: Array
    errors: Array
    chance: float  # of so large a difference if there is none


def group_shift(base: Sequence[Point], other: Sequence[Point], regressors: Sequence[str]) -> Shift | None:
    """None where the runs cannot tell the groups from the other terms."""
    points = [Point(p.curve, {**p.terms, "": float(i >= len(base))}) for i, p in enumerate([*base, *other])]
    if (terms := usable_terms(points, [*regressors, ""]))[-1:] != [""]:
        return None
    fitted = regress(design(points, terms), *observed(points))
    own = [len(terms), 2 * len(terms) + 1]
    shift, covariance = fitted.coefficients[:, -1], fitted.covariance[np.ix_(own, own)]
    return Shift(
        shift, np.sqrt(np.diag(covariance)), _chance(shift, covariance, len(points) - len(terms) - 1)
    )
