"""Other grade-efficiency curves, fitted to the same points as RRSB and ranked."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from centrilab.analysis.arrays import Array
from centrilab.analysis.curves.fitting import Points, least_squares
from centrilab.analysis.curves.rrsb import Curve, rrsb

Shape = Callable[[Array, float], Array]  # T from u = d/d50 and a steepness


def _rrsb(u: Array, n: float) -> Array:
    return rrsb(u, math.log(2) ** (1 / n), n)


def log_normal(u: Array, steepness: float) -> Array:
    """T = Φ(s ln u); the curve's gsd is exp(1/s)."""
    efficiency: Array = ndtr(steepness * np.log(u))
    return efficiency


def power_law(u: Array, exponent: float) -> Array:
    """T = min(1, u^m / 2); Stokes' law has m = 2."""
    efficiency: Array = np.minimum(1.0, 0.5 * u**exponent)
    return efficiency


def molerus_hoffmann(u: Array, a: float) -> Array:
    """T = 1 / (1 + u⁻² exp(a (1 − u²)))."""
    efficiency: Array = 1 / (1 + np.exp(np.minimum(a * (1 - u**2), 50)) / u**2)
    return efficiency


@dataclass(frozen=True)
class Family:
    """A kind of curve that can be fitted. To add one, write its shape and list it in `CURVES`."""

    shape: Shape
    steepness: float  # that is like an RRSB n of 1, to start the fit from
    has_bypass: bool = False


CURVES = {
    "RRSB": Family(_rrsb, 1.0),
    "log-normal": Family(log_normal, 0.85),
    "power law": Family(power_law, 0.6),
    "Molerus–Hoffmann": Family(molerus_hoffmann, 0.25),
    "RRSB with bypass": Family(_rrsb, 1.0, has_bypass=True),
    "log-normal with bypass": Family(log_normal, 0.85, has_bypass=True),
}


@dataclass(frozen=True)
class Candidate:
    """A fitted curve. With a bypass R it is R + (1 − R) T, and x50 is that of T."""

    name: str
    values: Array  # x50, steepness and perhaps the bypass
    errors: Array
    score: float  # Akaike's criterion: lower is better

    def __call__(self, x: Array) -> Array:
        parameters = np.array([*np.log(self.values[:2]), *self.values[2:]])
        return _model(CURVES[self.name].shape)(x, parameters)


def _model(shape: Shape) -> Callable[[Array, Array], Array]:
    def model(x: Array, parameters: Array) -> Array:
        bypass = parameters[2] if len(parameters) > 2 else 0.0
        return bypass + (1 - bypass) * shape(x / math.exp(parameters[0]), math.exp(parameters[1]))

    return model


def _penalty(points: Points, parameters: int) -> float:
    """AIC's where the variances are known, and otherwise AICc's."""
    m = len(points.observed)
    return 2.0 * parameters if points.whiten is not None else 2 * (parameters + 1) * m / (m - parameters - 2)


def _candidate(name: str, points: Points, near: Curve) -> Candidate | None:
    family = CURVES[name]
    start = [math.log(near.x50), math.log(family.steepness * near.n)]
    if family.has_bypass:
        start.append(0.0)
    point_count = len(points.observed)
    parameter_count = len(start)
    if point_count < parameter_count + 3:
        return None
    solution = least_squares(points.residual_of(_model(family.shape)), start)
    variances = np.diag(solution.covariance)
    score = solution.chi2
    if points.whiten is None:  # the variance is estimated too
        squares = max(solution.chi2, 1e-8 * point_count)
        variances = variances * squares / (point_count - parameter_count)
        score = point_count * math.log(squares)
    values = np.array([*np.exp(solution.values[:2]), *solution.values[2:]])
    errors = np.sqrt(np.abs(variances))
    errors[:2] *= values[:2]  # these two were fitted as logarithms
    plain = None
    if family.has_bypass and values[2] < 0:
        plain = _candidate(name.removesuffix(" with bypass"), points, near)
    if plain:
        # A bypass cannot be negative, so the best is the plain curve, at the price of the third parameter.
        score = plain.score + _penalty(points, 3) - _penalty(points, 2)
        return Candidate(name, np.append(plain.values, 0.0), np.append(plain.errors, np.nan), score)
    return Candidate(name, values, errors, score + _penalty(points, parameter_count))


def rank_curves(points: Points, near: Curve) -> list[Candidate]:
    """Each curve that the points can fix, best first. `near` is the RRSB fit, to start from."""
    fitted = (_candidate(name, points, near) for name in CURVES)
    return sorted((candidate for candidate in fitted if candidate), key=lambda candidate: candidate.score)
