"""A particle size distribution and its statistics."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from centrilab.analysis.arrays import Array

Basis = Literal["number", "area", "volume"]
_POWER = {"number": 0, "area": 2, "volume": 3}
_SHAPE = {"number": 1.0, "area": math.pi, "volume": math.pi / 6}


def log_edges(edges: Array) -> Array:
    """Edges that a log scale can hold: a first edge of zero is put at half the second."""
    return edges if edges[0] > 0 else np.concatenate([[edges[1] / 2], edges[1:]])


def centres(edges: Array) -> Array:
    """The geometric centre of each class."""
    safe = log_edges(edges)
    geometric_means: Array = np.sqrt(safe[:-1] * safe[1:])
    return geometric_means


def particle_volumes(edges: Array) -> Array:
    """The volume (µm³) of one particle of each class."""
    volumes: Array = math.pi / 6 * centres(edges) ** 3
    return volumes


@dataclass(frozen=True)
class Distribution:
    """Amounts of particles in size classes.

    Parameters
    ----------
    edges_um : array, in µm
        The classes' edges, rising. There is one more than there are amounts.
    amounts : array
        The amount in each class, on any scale. `amounts[i]` lies between `edges_um[i]` and `edges_um[i +
        1]`.
    basis : {"number", "area", "volume"}
        What the amounts measure.
    """

    edges_um: Array
    amounts: Array
    basis: Basis

    def __post_init__(self) -> None:
        object.__setattr__(self, "edges_um", np.asarray(self.edges_um, dtype=float))
        object.__setattr__(self, "amounts", np.asarray(self.amounts, dtype=float))
        if self.basis not in _POWER:
            raise ValueError(f"the basis must be number, area or volume, not {self.basis!r}")
        if len(self.edges_um) != len(self.amounts) + 1 or not len(self.amounts):
            raise ValueError("there must be one edge more than there are amounts")
        if not (np.isfinite(self.edges_um).all() and np.isfinite(self.amounts).all()):
            raise ValueError("sizes and amounts must be finite numbers")
        if self.edges_um[0] < 0 or (np.diff(self.edges_um) <= 0).any():
            raise ValueError("the class edges must be positive and rise from one to the next")

    @property
    def centres_um(self) -> Array:
        """The geometric centre of each class, in µm."""
        return centres(self.edges_um)

    @property
    def shares(self) -> Array:
        """The amounts as fractions of their total; NaN where there is nothing."""
        total = self.amounts.sum()
        return self.amounts / total if total > 0 else np.full(len(self.amounts), np.nan)

    @property
    def per_decade(self) -> Array:
        """The density: each class's share over its width in log₁₀ size."""
        density: Array = self.shares / np.diff(np.log10(log_edges(self.edges_um)))
        return density

    @property
    def undersize(self) -> Array:
        """The share below each edge."""
        return np.concatenate([[0.0], np.cumsum(self.shares)])

    def to(self, basis: Basis) -> "Distribution":
        """The same particles on another basis, each class taken as spheres at its centre.

        Parameters
        ----------
        basis : {"number", "area", "volume"}
            The basis that is wanted.

        Returns
        -------
        Distribution
            The amounts on that basis, in the same classes.
        """
        factor = self.centres_um ** (_POWER[basis] - _POWER[self.basis]) * _SHAPE[basis] / _SHAPE[self.basis]
        return Distribution(self.edges_um, self.amounts * factor, basis)

    def percentile(self, percent: float) -> float:
        """The size below which a percentage lies, on this basis.

        Parameters
        ----------
        percent : float
            Between 0 and 100, so 50 gives the median.

        Returns
        -------
        float, in µm
            The size, interpolated in log size; NaN if the distribution is empty.
        """
        if not 0 < percent < 100:
            raise ValueError(f"a percentile lies between 0 and 100, not at {percent:g}")
        below = self.undersize
        share = percent / 100
        if not below[-1] >= share:
            return math.nan
        above = int(np.argmax(below >= share * (1 - 1e-12)))
        part = (share - below[above - 1]) / (below[above] - below[above - 1])
        low, high = log_edges(self.edges_um)[above - 1 : above + 1]
        return float(low * (high / low) ** part)

    def mean(self, p: int, q: int) -> float:
        """The mean diameter D[p, q]: (1, 0) is by number, (3, 2) is Sauter's and (4, 3) is by volume.

        Parameters
        ----------
        p : int
            The power of the size in the numerator.
        q : int
            The power of the size in the denominator.

        Returns
        -------
        float, in µm
            The mean diameter.
        """
        number = self.to("number").shares
        size = self.centres_um
        return float((number @ size**p / (number @ size**q)) ** (1 / (p - q)))

    @property
    def gsd(self) -> float:
        """The geometric standard deviation on this basis: exp of the standard deviation of ln d."""
        ln = np.log(self.centres_um)
        variance = self.shares @ (ln - self.shares @ ln) ** 2
        return math.exp(math.sqrt(variance)) if variance >= 0 else math.nan


_NORMAL_EDGES = np.linspace(-6, 6, 241)
_NORMAL_SHARES = np.exp(-0.5 * ((_NORMAL_EDGES[:-1] + _NORMAL_EDGES[1:]) / 2) ** 2)


def lognormal(median_um: float, gsd: float) -> Distribution:
    """Make a log-normal distribution by volume.

    Parameters
    ----------
    median_um : float, in µm
        The median by volume.
    gsd : float
        The geometric standard deviation, which is above 1.

    Returns
    -------
    Distribution
        The shares in 240 classes, over six standard deviations each way.
    """
    if not (median_um > 0 and gsd > 1):
        raise ValueError("a log-normal distribution needs a median above 0 and a gsd above 1")
    return Distribution(median_um * gsd**_NORMAL_EDGES, _NORMAL_SHARES / _NORMAL_SHARES.sum(), "volume")
