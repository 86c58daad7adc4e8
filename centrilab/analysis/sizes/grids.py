"""Moving amounts between size grids without losing any."""

from collections.abc import Sequence

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.sizes.distribution import Distribution, log_edges

ROUNDING = 0.003  # exports print sizes to three digits, so edges this close in ln d are one edge


def common_grid(grids: Sequence[Array]) -> Array:
    """The coarsest of the grids, cut to the whole channels that every grid covers."""
    grids = [log_edges(grid) for grid in grids]
    low, high = max(grid[0] for grid in grids), min(grid[-1] for grid in grids)
    inside = [grid[(grid >= low * (1 - ROUNDING)) & (grid <= high * (1 + ROUNDING))] for grid in grids]
    coarsest: Array = min(inside, key=len)
    if len(coarsest) < 2:
        raise ValueError("the files have no size channel in common")
    return coarsest


def regrid(edges: Array, amounts: Array, target: Array) -> Array:
    """The amounts on the target's classes, each source class spread evenly in log size."""
    ln_edges, ln_target = np.log(log_edges(edges)), np.log(log_edges(target))
    if len(ln_edges) == len(ln_target) and np.abs(ln_edges - ln_target).max() < min(
        ROUNDING, np.diff(ln_target).min() / 2
    ):
        return amounts
    for end in (0, -1):
        if abs(ln_edges[end] - ln_target[end]) < min(ROUNDING, np.diff(ln_target).min() / 2):
            ln_target[end] = ln_edges[end]
    moved: Array = np.diff(np.interp(ln_target, ln_edges, np.concatenate([[0.0], np.cumsum(amounts)])))
    return moved


def widened(sizes: Distribution, smallest_um: float, largest_um: float) -> Distribution:
    """A distribution on log-spaced classes, with empty ones added until it covers these sizes."""
    edges = sizes.edges_um
    step = np.log(edges[1] / edges[0])
    below = int(np.ceil(np.log(edges[0] / max(smallest_um, edges[0] / 1000)) / step - 1e-6))
    above = int(np.ceil(np.log(largest_um / edges[-1]) / step - 1e-6))
    wider = edges[0] * np.exp(step * np.arange(-below, len(edges) + above))
    return Distribution(wider, np.pad(sizes.amounts, (below, above)), sizes.basis)


def interval_bounds(edges: Array, intervals: int) -> list[int]:
    """Indices of the channel edges that come nearest to `intervals` equal steps in log size."""
    if len(edges) - 1 <= intervals:
        return list(range(len(edges)))
    ln = np.log(log_edges(edges))
    position = np.interp(np.linspace(ln[0], ln[-1], intervals + 1), ln, np.arange(len(ln)))
    return sorted({int(index) for index in np.rint(position)})


def merge(amounts: Array, bounds: Sequence[int]) -> Array:
    """The sum of the channels in each interval, along the last axis."""
    return np.add.reduceat(amounts, list(bounds[:-1]), axis=-1)


def membership(bounds: Sequence[int]) -> Array:
    """The matrix that sums channels (columns) into the intervals (rows) between these bounds."""
    return np.repeat(np.eye(len(bounds) - 1), np.diff(bounds), axis=1)


def rescaled(edges: Array, amounts: Array, ln_factor: float) -> Array:
    """The amounts in the same classes, were every size larger by this factor.

    Beyond the ends the density is taken to stay as it is in the last class.
    """
    ln = np.log(log_edges(edges))
    below = np.concatenate([[0.0], np.cumsum(amounts)])
    first, last = amounts[0] / (ln[1] - ln[0]), amounts[-1] / (ln[-1] - ln[-2])
    wider_ln = np.concatenate([[ln[0] - 1], ln, [ln[-1] + 1]])
    wider_below = np.concatenate([[-first], below, [below[-1] + last]])
    moved: Array = np.diff(np.interp(ln - ln_factor, wider_ln, wider_below))
    return moved


def change_with_size_scale(edges: Array, amounts: Array) -> Array:
    """The change in each class's amount for a change in ln size, taken over ± 2 % to smooth it."""
    change: Array = (rescaled(edges, amounts, 0.02) - rescaled(edges, amounts, -0.02)) / 0.04
    return change


def within(sizes: Distribution, smallest_um: float, largest_um: float) -> Distribution:
    """The whole classes that lie between two sizes. A limit that is NaN is none.

    Raises ValueError if no class does.
    """
    edges = sizes.edges_um
    inside = np.flatnonzero(~((edges < smallest_um * (1 - ROUNDING)) | (edges > largest_um * (1 + ROUNDING))))
    if len(inside) < 2:
        raise ValueError("no size channel lies between the limits")
    return Distribution(edges[inside], sizes.amounts[inside[:-1]], sizes.basis)
