"""Turbidity against time: its noise, its spikes, and its flat stretches."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import median_filter

from centrilab.analysis.arrays import Array
from centrilab.analysis.signals.noise import resolution
from centrilab.analysis.signals.turbidity import Reading, grouped

LEAST_TIMES = 4  # readings at fewer times are repeats
DRIFT = 0.03  # of its level: a stretch that changes by less is flat, however precise the probe


@dataclass(frozen=True)
class TimeCurve:
    """Optical densities after blank and dilution, one for each time, in order."""

    time: Array
    od: Array

    @classmethod
    def of(cls, readings: Sequence[Reading], blank: float) -> "TimeCurve":
        """The mean at each time since the feed was turned on. Other readings are left out."""
        by_time = grouped(readings, lambda reading: reading.time_s)
        times = sorted(time for time in by_time if time is not None and time >= 0)
        means = [sum(r.undiluted(blank) for r in by_time[time]) / len(by_time[time]) for time in times]
        return cls(np.array(times, dtype=float), np.array(means, dtype=float))

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, part: slice | NDArray[np.bool_]) -> "TimeCurve":
        return TimeCurve(self.time[part], self.od[part])

    def between(self, start: float, end: float) -> "TimeCurve":
        """The part from one time to another, with both."""
        return self[(self.time >= start) & (self.time <= end)]

    def in_blocks(self, most: int) -> "TimeCurve":
        """The means of neighbouring points, so that there are at most so many."""
        starts = np.linspace(0, len(self), min(most, len(self)), endpoint=False).astype(int)
        sizes = np.diff(starts, append=len(self))
        return TimeCurve(np.add.reduceat(self.time, starts) / sizes, np.add.reduceat(self.od, starts) / sizes)

    def noise(self) -> float:
        """A point's standard deviation, from its distance to the line through its neighbours."""
        if len(self) < 3:
            return 0.0
        share = (self.time[1:-1] - self.time[:-2]) / (self.time[2:] - self.time[:-2])
        line = (1 - share) * self.od[:-2] + share * self.od[2:]
        distance = np.abs(self.od[1:-1] - line) / np.sqrt(1 + share**2 + (1 - share) ** 2)
        usual = distance[distance <= 7 * np.quantile(distance, 0.35)]  # the rest are spikes and corners
        # A coarse logger flickers in its last digit, which the median does not see.
        last_digit = min(resolution(self.od), 0.05 * float(np.median(np.abs(self.od))))
        return max(float(np.sqrt(np.mean(usual**2))), last_digit / math.sqrt(12), 1e-12)

    def without_spikes(self) -> "TimeCurve":
        """Without the lone points that stand far from their neighbours, as when a bubble passes."""
        usual = median_filter(self.od, size=5 if len(self) >= 40 else 3, mode="nearest")
        return self[np.abs(self.od - usual) <= np.maximum(5 * self.noise(), DRIFT * np.abs(usual))]


def least_points(curve: TimeCurve) -> int:
    """How many of a curve's points a steady part needs, so that noise cannot mimic one."""
    return min(max(3, len(curve) // 6), 10)


def _flat_windows(curve: TimeCurve, negligible: float) -> NDArray[np.bool_]:
    """For each first and last point, whether the stretch between them is flat."""
    time = (curve.time - curve.time[0]) / np.ptp(curve.time)

    def sums(values: Array) -> Array:
        total = np.concatenate([[0.0], np.cumsum(values)])
        return np.asarray(total[None, 1:] - total[:-1, None])

    count = sums(np.ones(len(curve)))
    duration = time[None, :] - time[:, None]
    noise = curve.noise()
    with np.errstate(all="ignore"):
        level = sums(curve.od) / count
        spread = sums(time**2) - sums(time) ** 2 / count
        drift = np.abs(sums(time * curve.od) - sums(time) * level) / spread * duration
        drift_se = noise * duration / np.sqrt(spread)
        scatter = np.sqrt(np.maximum(sums(curve.od**2) - count * level**2, 0) / (count - 1))
    allowed = np.maximum(DRIFT * np.abs(level), negligible)
    is_level = drift <= np.clip(2.5 * drift_se, allowed, 5 * allowed)
    is_quiet = scatter <= np.clip(1.6 * noise, allowed / 2, np.maximum(5 * allowed, 20 * negligible))
    # Any smooth curve looks flat for a moment, so a stretch must last, beside the time that led up to it.
    lasts = (count >= least_points(curve)) & (duration >= 0.3 * time[None, :])
    flat: NDArray[np.bool_] = is_level & is_quiet & lasts
    return flat


def flat_stretches(curve: TimeCurve, negligible: float) -> list[TimeCurve]:
    """The longest flat stretches that do not overlap, in order. A change below `negligible` is none."""
    flat = _flat_windows(curve, negligible)
    stretches = []
    while flat.any():
        firsts, lasts = np.nonzero(flat)
        longest = np.argmax(lasts - firsts)
        first, last = firsts[longest], lasts[longest]
        stretches.append(curve[first : last + 1])
        flat[: last + 1, first:] = False
    return sorted(stretches, key=lambda stretch: stretch.time[0])
