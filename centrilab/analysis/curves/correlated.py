"""The RRSB fit to points whose errors are known and tied together, as those of a balance are."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import fdtrc

from centrilab.analysis.arrays import Array
from centrilab.analysis.curves.fitting import Fit, Points, Solution, determined, least_squares, rrsb_start
from centrilab.analysis.curves.rrsb import rrsb, rrsb_gradient
from centrilab.analysis.roots import regula_falsi

_LEAST_ERROR = 0.005  # no point weighs more than one with this error, lest the far tails rule the fit


def fit_correlated(points: Points, covariance: Array, freedom: float) -> tuple[Fit, Points]:
    """Generalised least squares, and its weighted points. `freedom` is that of the covariance's scale.

    Scatter that the covariance cannot explain is added to it, as in the weighted estimator.
    """
    assert points.mix is not None
    mix = points.mix
    size = len(points.observed)
    values = np.array(rrsb_start(mix @ points.x, points.observed))

    def with_scatter(scatter: float) -> Array:
        widened: Array = covariance + scatter**2 * np.eye(size)
        return widened

    def fitted(misfit: float) -> tuple[Solution, Points, Array]:
        whiten = np.linalg.inv(np.linalg.cholesky(with_scatter(math.hypot(_LEAST_ERROR, misfit))))
        weighted = replace(points, whiten=whiten)
        solution = least_squares(weighted.residual_of(lambda x, ln: rrsb(x, *np.exp(ln))), list(values))
        return solution, weighted, points.observed - mix @ rrsb(points.x, *np.exp(solution.values))

    def misfit_of(residual: Array) -> float:
        def excess(misfit: float) -> float:
            weighted = np.linalg.solve(with_scatter(math.hypot(_LEAST_ERROR, misfit)), residual)
            return float(residual @ weighted) - (size - 2)

        most = 1.01 * math.sqrt(residual @ residual / (size - 2))
        return regula_falsi(excess, 0.0, most, 1e-7) if excess(0.0) > 0 else 0.0

    solution, weighted, residual = fitted(0.0)
    chance = float(fdtrc(size - 2, freedom, solution.chi2 / (size - 2)))
    misfit = 0.0
    for _ in range(3 if chance < 0.05 else 0):
        misfit = misfit_of(residual)
        solution, weighted, residual = fitted(misfit)

    # The weights have a floor that the true errors lack, so the errors are carried through the fit itself.
    assert weighted.whiten is not None
    k, n = np.exp(solution.values)
    curve = determined(solution, 1.0, freedom)
    moves = np.linalg.pinv(weighted.whiten @ mix @ rrsb_gradient(points.x, k, n).T) @ weighted.whiten
    curve = replace(curve, covariance=moves @ with_scatter(misfit) @ moves.T)
    return Fit(curve, math.sqrt(residual @ residual / (size - 2)), "weighted", misfit, chance), weighted
