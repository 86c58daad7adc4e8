"""Least squares by Levenberg and Marquardt's method, and the thesis's estimator of the RRSB curve."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.curves.rrsb import Curve, rrsb, rrsb_gradient
from centrilab.errors import UndeterminedError

# Whether k and n are fixed is judged at no less scatter than this. Otherwise a flat line at T = 0
# or T = 1, which very many curves fit perfectly, would pass as known without error.
_LEAST_SCATTER = 0.005


@dataclass(frozen=True)
class Solution:
    """A least-squares optimum. The covariance is for residuals of unit variance, and NaN if singular."""

    values: Array
    covariance: Array
    chi2: float


@dataclass(frozen=True)
class Fit:
    """An RRSB curve fitted to points."""

    curve: Curve
    fit_error: float  # √(Σ residual² / (m − 2)), unweighted
    estimator: str
    misfit: float = 0.0  # τ: the scatter about the curve that counting does not explain
    p_value: float = math.nan  # of the points' scatter about the curve, from their known errors alone


@dataclass(frozen=True)
class Points:
    """What a curve is fitted to. With counts, it is averaged over channels and weighted."""

    x: Array
    observed: Array
    mix: Array | None = None  # (points, x): each point's average over x
    whiten: Array | None = None  # turns the residuals into independent ones of unit variance

    def residual_of(self, model: Callable[[Array, Array], Array]) -> Callable[[Array], Array]:
        """The residuals as a function of the parameters of `model(x, parameters)`."""

        def residual(parameters: Array) -> Array:
            values = model(self.x, parameters)
            miss = (values if self.mix is None else self.mix @ values) - self.observed
            weighted_miss: Array = miss if self.whiten is None else self.whiten @ miss
            return weighted_miss

        return residual


def least_squares(residual: Callable[[Array], Array], start: Sequence[float]) -> Solution:
    """The parameters with the least sum of squared residuals, searched for from `start`."""
    from scipy.optimize import leastsq

    # The optimiser's steps are relative to the value, so it works about 1, never about 0.
    offset = np.asarray(start, dtype=float) - 1

    def values(guess: Array) -> Array:
        clipped: Array = np.clip(offset + guess, -30, 30)
        return clipped

    def finite_residual(guess: Array) -> Array:
        miss = residual(values(guess))
        return miss if np.isfinite(miss).all() else np.nan_to_num(miss, nan=1e6, posinf=1e6, neginf=-1e6)

    with np.errstate(all="ignore"):
        best, covariance, details, _, status = leastsq(
            finite_residual,
            np.ones(len(start)),
            full_output=True,
            ftol=1.5e-8,
            xtol=1.5e-8,
            epsfcn=1e-10,
            maxfev=400,
        )
    if covariance is None or status not in (1, 2, 3, 4):  # those are MINPACK's ways of converging
        covariance = np.full((len(start), len(start)), np.nan)
    return Solution(values(best), covariance, float(np.sum(np.square(details["fvec"]))))


def linearised_start(x: Array, efficiency: Array) -> tuple[float, float] | None:
    """k and n from the line of ln(−ln(1 − T)) on ln x, through the points with 0.05 < T < 0.98."""
    usable = (efficiency > 0.05) & (efficiency < 0.98)
    if len(set(x[usable])) < 2:
        return None
    n, intercept = np.polyfit(np.log(x[usable]), np.log(-np.log(1 - efficiency[usable])), 1)
    return (math.exp(intercept / n), float(n)) if n > 0.05 and abs(intercept / n) < 20 else None


def rrsb_start(x: Array, efficiency: Array) -> list[float]:
    """ln k and ln n to start from: the linearised values, unless a plain guess fits better."""
    if len(x) < 3:
        raise UndeterminedError(f"only {len(x)} size intervals were measured, and a fit needs three")
    starts = [(1 / float(x[np.argmin(np.abs(efficiency - 0.63))]), 2.0)]
    line = linearised_start(x, efficiency)
    if line:
        starts.insert(0, line)
    best = min(starts, key=lambda start: float(np.sum((rrsb(x, *start) - efficiency) ** 2)))
    return [math.log(value) for value in best]


def determined(solution: Solution, scale: float, dof: float, least_scale: float = 0.0) -> Curve:
    """The curve of a solution in ln k and ln n, unless a standard error is above half its value."""
    relative = np.diag(solution.covariance) * max(scale, least_scale) ** 2
    if not ((relative > 0) & (relative <= 0.25)).all():
        raise UndeterminedError("the measured sizes do not show enough of the curve's rise")
    values = np.exp(solution.values)
    covariance = solution.covariance * scale**2 * np.outer(values, values)
    return Curve(float(values[0]), float(values[1]), covariance, dof)


def fit_thesis(x: Array, efficiency: Array, shared_error: Callable[[Array], Array] = np.zeros_like) -> Fit:
    """Unweighted least squares over all points, from the linearised start.

    `shared_error` gives, for each T, the standard error that it shares with all points, as from a dilution.
    The residuals cannot show it, so it is added to the covariance.
    """
    solution = least_squares(lambda ln: rrsb(x, *np.exp(ln)) - efficiency, rrsb_start(x, efficiency))
    fit_error = math.sqrt(solution.chi2 / (len(x) - 2))
    curve = determined(solution, fit_error, len(x) - 2, _LEAST_SCATTER)
    shift = np.linalg.lstsq(rrsb_gradient(x, curve.k, curve.n).T, shared_error(curve(x)), rcond=None)[0]
    return Fit(replace(curve, covariance=curve.covariance + np.outer(shift, shift)), fit_error, "thesis")
