"""Noise in a logged signal."""

import math

import numpy as np

from centrilab.analysis.arrays import Array


def noise(signal: Array) -> float:
    """The standard deviation of a point, from second differences, which a smooth curve hardly has."""
    bends = np.abs(np.diff(signal, 2))
    late = bends[-len(bends) // 4 :]
    # A coarse logger mostly repeats its last value, which hides its noise from the median.
    return float(np.median(bends) / 0.6745 or np.sqrt(np.mean(late**2))) / math.sqrt(6)


def resolution(signal: Array) -> float:
    """The least difference between two readings: the logger's last digit. 0 for a constant signal."""
    gaps = np.diff(np.unique(signal))
    return float(gaps.min()) if len(gaps) else 0.0


def smoothed(signal: Array, width: int) -> Array:
    """The running mean over `width` points, also at the ends, so that its noise is the same throughout."""
    total = np.concatenate([[0.0], np.cumsum(signal)])
    width = min(width, len(signal))
    low = np.clip(np.arange(len(signal)) - width // 2, 0, len(signal) - width)
    means: Array = (total[low + width] - total[low]) / width
    return means


def above_noise(signal: Array) -> tuple[Array, float]:
    """A pulse over a baseline of zero, smoothed on its own scale, and the level below which it is noise."""
    rough = smoothed(signal, 3)
    width = int((rough > rough.max() / 2).sum()) // 3
    if width % 2 == 0:
        width += 1  # so that the running mean is centred
    smooth = smoothed(signal, width)
    return smooth, max(4.5 * noise(signal) / math.sqrt(width), 5e-4 * smooth.max())


def pulse_end(smooth: Array, floor: float) -> int:
    """The pulse's last point.

    Noise passes the floor now and then, so this is soon after the last point that is well above it.
    """
    clear = int(np.flatnonzero(smooth > 1.5 * floor)[-1])
    return int(np.flatnonzero(smooth[: clear + clear // 2 + 1] > floor)[-1])
