"""The shape of a logged pulse: where it is, whether its top is cut, and which readings are no part of it."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from centrilab.analysis.arrays import Array
from centrilab.analysis.signals.noise import noise, resolution, smoothed


@dataclass(frozen=True)
class Pulse:
    """The part of a signal that is above half its height. Times are in seconds."""

    centre: float
    width: float
    comes_back: bool  # false for a drift or a step


@dataclass(frozen=True)
class FlatTop:
    """A stretch in which the signal stays at its extreme."""

    level: float
    start: float
    end: float


@dataclass(frozen=True)
class Apart:
    """For each reading, whether its run of equal values lies far off the curve through its neighbours."""

    inside: NDArray[np.bool_]
    at_an_end: NDArray[np.bool_]  # the same for the first run and the last, which have one neighbour
    alone: NDArray[np.bool_]  # its run is one reading long


def _direction(signal: Array) -> int:
    """1 for a pulse that goes up, and −1 for one that goes down."""
    offsets = smoothed(signal, 3) - np.median(signal[[0, 1, -2, -1]])
    return 1 if offsets.max() >= -offsets.min() else -1


def find_pulse(time: Array, signal: Array) -> Pulse | None:
    """The signal's highest pulse, up or down. None if it does not leave its noise."""
    if len(signal) < 8:
        return None
    upward = _direction(signal) * signal
    height = upward - min(np.median(upward[:3]), np.median(upward[-3:]))
    smooth = smoothed(height, 3)
    if height.max() <= 8 * noise(signal) or smooth.max() <= 0:
        return None
    around = max(int(np.argmax(smooth)) - 1, 0)
    peak = around + int(np.argmax(height[around : around + 3]))
    low = np.flatnonzero(height < height[peak] / 2)
    first = int(low[low < peak].max(initial=-1)) + 1
    stop = int(low[low > peak].min(initial=len(time)))
    is_low_at_both_ends = max(height[0], smooth[-1]) < 0.8 * height[peak]
    return Pulse(
        centre=float(np.average(time[first:stop], weights=height[first:stop])),
        width=float(time[min(stop, len(time) - 1)] - time[first]),
        comes_back=bool(is_low_at_both_ends and len(np.unique(signal)) > 1),
    )


def _run_starts(signal: Array) -> NDArray[np.intp]:
    return np.flatnonzero(np.append(True, np.diff(signal) != 0))


def flat_top(time: Array, signal: Array) -> FlatTop | None:
    """Where the pulse is cut off by the end of a probe's range.

    A natural peak also stays within a narrow band for a while. But it is a parabola, so half that while later
    it is only four bands down, whereas the flanks of a cut peak fall at once.
    """
    direction = _direction(signal)
    depth = (direction * signal).max() - direction * signal
    step = resolution(signal)
    flanks = signal[(depth > 0) & (depth < 0.8 * depth.max())]
    held = len(flanks) / len(_run_starts(flanks))  # some loggers write each value several times
    for band, fewest in ((0.0, 3), (5 * noise(signal), 10)):
        top = np.flatnonzero(depth <= band)
        first, last = top[0], top[-1]
        if len(top) < max(fewest, 2.5 * held, 0.8 * (last - first + 1)):
            continue
        reach = len(top) // 2
        falls = [depth[index] for index in (first - reach, last + reach) if 0 <= index < len(depth)]
        if min(falls or [depth.max()]) > max(6 * step, 6 * band, 3 * noise(signal)):
            return FlatTop(float(np.median(signal[top])), float(time[first]), float(time[last]))
    return None


def stands_apart(signal: Array) -> Apart:
    """The readings that jump off the curve by far more than its noise and its steps nearby."""
    if len(signal) < 8 or np.ptp(signal) == 0:
        nothing = np.zeros(len(signal), dtype=bool)
        return Apart(nothing, nothing, nothing)
    starts = _run_starts(signal)
    lengths = np.diff(np.append(starts, len(signal)))
    # Entry i is the middle one of the three steps that lead up to reading i − 1.
    steps = np.pad(np.abs(np.diff(signal)), 4)
    usual = np.median(sliding_window_view(steps, 3), axis=1)
    nearby = np.maximum(usual[starts], usual[starts + lengths + 4])
    span = np.ptp(np.median(sliding_window_view(signal, 3), axis=1))
    least = np.maximum(5 * nearby, max(8 * noise(signal), 0.05 * span, min(3 * resolution(signal), span)))
    levels = signal[starts]
    rise = np.append(0.0, np.diff(levels))
    fall = np.append(-np.diff(levels), 0.0)
    jump = np.minimum(np.abs(rise), np.abs(fall))
    inside = (rise * fall > 0) & (jump > least) & (np.abs(rise - fall) < jump / 2 + lengths * nearby)
    at_an_end = (jump == 0) & (np.abs(rise + fall) > least)
    return Apart(*(np.repeat(flags, lengths) for flags in (inside, at_an_end, lengths == 1)))
