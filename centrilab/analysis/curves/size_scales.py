"""Three streams whose size scales differ, as when the instrument drifts or the sediment shrinks.

The balance takes a shift of one per cent for a change in the split, so it pays to look for one.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag

from centrilab.analysis.arrays import Array
from centrilab.analysis.curves.three_streams import Balance, reconcile
from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.analysis.sizes.grids import merge

_P_VALUE = 0.01
_LEAST_DOF = 8  # of the balance without shifts: with fewer, two shifts could hide any bad sample
_LARGEST_SHIFT = 0.25  # in ln d. A sample that is further off is another sample
_LEAST_SHIFT = 0.002  # in ln d, as the rounding of printed sizes gives
_LARGEST_STEP = 0.06  # over which the shares are near linear in the shift
_UPDATES = 10


@dataclass(frozen=True)
class ScaledBalance:
    """A balance, and the shares by stream and channel that it is of."""

    balance: Balance
    shares: Array
    unshifted_split: float
    ln_shifts: Array | None = (
        None  # by which the sediment's and supernatant's sizes were too large, if they were
    )


@dataclass(frozen=True)
class _Rescaled:
    shares: Array
    free: Array  # how further shifts would move the intervals' shares


def _shrunk(edges: Array, shares: Array, ln_shift: float) -> Array:
    """A stream's shares in the same channels, with its sizes made smaller by this much."""
    from scipy.interpolate import CubicSpline

    ln = np.log(edges)
    moved = np.maximum(np.diff(CubicSpline(ln, np.append(0.0, np.cumsum(shares)))(ln + ln_shift)), 0.0)
    same_total: Array = moved * shares.sum() / moved.sum()
    return same_total


def _rescaled(edges: Array, shares: Array, bounds: Sequence[int], ln_shifts: Array) -> _Rescaled:
    moved, slopes = [shares[0]], []
    for stream, shift in zip(shares[1:], ln_shifts, strict=True):
        moved.append(_shrunk(edges, stream, shift))
        change = _shrunk(edges, stream, shift - 0.02) - _shrunk(edges, stream, shift + 0.02)
        slopes.append(merge(change, bounds)[:, None] / 0.04)
    return _Rescaled(np.array(moved), block_diag(np.zeros((len(bounds) - 1, 0)), *slopes))


def _allowing_for(plain: Balance, shifted: Balance) -> Balance:
    """The plain balance, with errors that allow for the shifted one by its Akaike weight.

    The very shift that moves the split most is the hardest to see, so one that is not shown may still be
    there.
    """
    weight = 1 / (1 + math.exp(2) * shifted.shifts_p_value)
    of_split = shifted.split.value - plain.split.value
    of_efficiency = np.nan_to_num(shifted.efficiency - plain.efficiency)
    return replace(
        plain,
        split=Estimate(plain.split.value, math.sqrt(plain.split.se_or_zero**2 + weight * of_split**2)),
        efficiency_covariance=plain.efficiency_covariance + weight * np.outer(of_efficiency, of_efficiency),
    )


def reconcile_scales(
    edges: Array,
    shares: Array,
    bounds: Sequence[int],
    particle_share: Array | None,
    known: Estimate = UNKNOWN,
) -> ScaledBalance:
    """The balance of the streams' shares by channel: on the feed's size scale, if that is clearly better.

    The other arguments are those of `reconcile`.
    """

    def balanced(streams: _Rescaled | None) -> Balance:
        measured = merge(streams.shares if streams else shares, bounds)
        return reconcile(measured, np.diff(bounds), particle_share, known, streams.free if streams else None)

    plain = balanced(None)
    if plain.dof < _LEAST_DOF:
        return ScaledBalance(plain, shares, plain.split.value)
    shifted = balanced(_rescaled(edges, shares, bounds, np.zeros(2)))
    if np.abs(shifted.shifts).max() < _LEAST_SHIFT:
        return ScaledBalance(plain, shares, plain.split.value)
    if shifted.shifts_p_value >= _P_VALUE:
        return ScaledBalance(_allowing_for(plain, shifted), shares, plain.split.value)
    ln_shifts = np.zeros(2)
    for _ in range(_UPDATES):
        ln_shifts = ln_shifts + shifted.shifts * min(1.0, _LARGEST_STEP / np.abs(shifted.shifts).max())
        if np.abs(ln_shifts).max() > _LARGEST_SHIFT:
            break
        streams = _rescaled(edges, shares, bounds, ln_shifts)
        shifted = balanced(streams)
        if np.abs(shifted.shifts).max() < _LEAST_SHIFT:
            return ScaledBalance(shifted, streams.shares, plain.split.value, ln_shifts)
    return ScaledBalance(plain, shares, plain.split.value)
