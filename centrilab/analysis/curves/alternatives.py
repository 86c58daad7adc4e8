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


# Each curve's shape, its steepness for an RRSB n of 1, and whether it has a bypass.
CURVES: dict[str, tuple[Shape, float, bool]] = {
    "RRSB": (_rrsb, 1.0, False),
    "log-normal": (log_normal, 0.85, False),
    "power law": (power_law, 0.6, False),
    "Molerus–Hoffmann": (molerus_hoffmann, 0.25, False),
    "RRSB with bypass": (_rrsb, 1.0, True),
    "log-normal with bypass": (log_normal, 0.85, True),
}


@dataclass(frozen=True)
class Candidate:
    """A fitted curve. With a bypass R it is R + (1 − R) T, and x50 is that of T."""

    name: str
    values: Array  # x50, steepness and perhaps the bypass
    errors: Array
    score: float  # Akaike's criterion: lower is better

    def __call__(self, x: Array) -> Array:
        return _model(CURVES[self.name][0])(x, np.array([*np.log(self.values[:2]), *self.values[2:]]))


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
    shape, steepness, has_bypass = CURVES[name]
    m, p = len(points.observed), 2 + has_bypass
    if m < p + 3:
        return None
    start = [math.log(near.x50), math.log(steepness * near.n), *[0.0] * has_bypass]
    solution = least_squares(points.residual_of(_model(shape)), start)
    variances, score = np.diag(solution.covariance), solution.chi2
    if points.whiten is None:  # the variance is estimated too
        squares = max(solution.chi2, 1e-8 * m)
        variances, score = variances * squares / (m - p), m * math.log(squares)
    values = np.array([*np.exp(solution.values[:2]), *solution.values[2:]])
    errors = np.sqrt(np.abs(variances)) * [*values[:2], *[1.0] * has_bypass]
    if (
        has_bypass
        and values[2] < 0
        and (plain := _candidate(name.removesuffix(" with bypass"), points, near))
    ):
        # A bypass cannot be negative, so the best is the plain curve, at the price of the third parameter.
        score = plain.score + _penalty(points, 3) - _penalty(points, 2)
        return Candidate(name, np.append(plain.values, 0.0), np.append(plain.errors, np.nan), score)
    return Candidate(name, values, errors, score + _penalty(points, p))


def rank_curves(points: Points, near: Curve) -> list[Candidate]:
    """Each curve that the points can fix, best first. `near` is the RRSB fit, to start from."""
    fitted = (_candidate(name, points, near) for name in CURVES)
    return sorted((one for one in fitted if one), key=lambda one: one.score)
