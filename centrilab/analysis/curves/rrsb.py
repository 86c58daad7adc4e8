"""Grade-efficiency curves, as functions of the reduced size x = d/d_c."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import overload

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.estimate import LARGE_DOF, t95


def rrsb(x: Array, k: float, n: float) -> Array:
    """T = 1 − exp(−(k x)^n)."""
    efficiency: Array = -np.expm1(-np.exp(np.minimum(n * np.log(np.maximum(k * x, 1e-300)), 50)))
    return efficiency


def rrsb_gradient(x: Array, k: float, n: float) -> Array:
    """∂T/∂k and ∂T/∂n, as two rows."""
    ln = np.log(k * x)
    power = np.exp(np.minimum(n * ln, 50))
    slope = power * np.exp(-power)
    return np.array([slope * n / k, slope * ln])


def stokes(x: Array) -> Array:
    """The ideal machine: T = min(1, x²)."""
    efficiency: Array = np.minimum(1.0, x**2)
    return efficiency


@dataclass(frozen=True)
class Curve:
    """The RRSB curve of grade efficiency, T = 1 − exp(−(k d/d_c)^n).

    Call it with the reduced size d/d_c to get T.

    Parameters
    ----------
    k : float
        The curve's position. A larger k captures finer particles.
    n : float
        The curve's steepness.

    Attributes
    ----------
    k : float
        As given or fitted.
    n : float
        As given or fitted.
    covariance : array
        The 2 × 2 covariance of k and n; NaN where it is not known.
    """

    k: float
    n: float
    covariance: Array = field(default_factory=lambda: np.full((2, 2), np.nan))
    freedom: float = LARGE_DOF  # `dof`, under the name by which callers may give it

    @overload
    def __call__(self, x: Array | Sequence[float]) -> Array: ...
    @overload
    def __call__(self, x: float) -> float: ...
    def __call__(self, x: Array | Sequence[float] | float) -> Array | float:
        """The grade efficiency at a reduced size.

        Parameters
        ----------
        x : float, list, array or Series
            The size over the critical size, d/d_c.

        Returns
        -------
        float or array
            T, the share of that size that is captured.
        """
        if isinstance(x, float | int):
            return float(rrsb(np.asarray(x), self.k, self.n))
        return rrsb(np.asarray(x) if isinstance(x, Sequence) else x, self.k, self.n)

    @property
    def dof(self) -> float:
        """The degrees of freedom behind the covariance."""
        return self.freedom

    @property
    def has_errors(self) -> bool:
        """Whether the covariance of k and n is known."""
        return bool(np.isfinite(self.covariance).all())

    def se_along(self, gradient: Array) -> float:
        """The standard error of a quantity that has this gradient in k and n."""
        return math.sqrt(abs(gradient @ self.covariance @ gradient))

    @property
    def k_se(self) -> float:
        """The standard error of k."""
        return math.sqrt(self.covariance[0, 0])

    @property
    def n_se(self) -> float:
        """The standard error of n."""
        return math.sqrt(self.covariance[1, 1])

    @property
    def x50(self) -> float:
        """The reduced cut size: (ln 2)^(1/n) / k."""
        return float(math.log(2) ** (1 / self.n) / self.k)

    @property
    def x50_se(self) -> float:
        """The standard error of the reduced cut size."""
        return self.x50 * self.se_along(np.array([-1 / self.k, -math.log(math.log(2)) / self.n**2]))

    def x_at(self, efficiency: float) -> float:
        """The reduced size of which the share T is captured: (−ln(1 − T))^(1/n) / k."""
        return float((-math.log(1 - efficiency)) ** (1 / self.n) / self.k)

    def half_band(self, x: Array) -> Array:
        """Half the width of the 95 % band of T."""
        gradient = rrsb_gradient(x, self.k, self.n)
        half_width: Array = t95(self.dof) * np.sqrt(
            np.abs((gradient * (self.covariance @ gradient)).sum(axis=0))
        )
        return half_width
