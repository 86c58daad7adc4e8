"""Mass yield and grade efficiency."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.sizes.binning import Binned
from centrilab.analysis.sizes.distribution import particle_volumes
from centrilab.analysis.sizes.grids import membership, merge

MIN_FEED_SHARE = 0.001  # without counts, an interval is measured if it holds this much of the feed


@dataclass(frozen=True)
class Efficiency:
    """Grade efficiency per interval, never clipped. NaN is an interval that was not measured."""

    size_um: Array
    lower_um: Array
    upper_um: Array
    value: Array
    se: Array
    feed_counts: Array

    @classmethod
    def tabulated(cls, size_um: Sequence[float], value: Sequence[float]) -> "Efficiency":
        """A curve that was worked out elsewhere."""
        order = np.argsort(size_um)
        unknown = np.full(len(size_um), np.nan)
        return cls(np.asarray(size_um)[order], unknown, unknown, np.asarray(value)[order], unknown, unknown)

    @property
    def measured(self) -> Array:
        """For each interval, whether it has a value of T."""
        is_measured: Array = np.isfinite(self.value)
        return is_measured

    @property
    def below_zero(self) -> Array:
        """For each interval, whether T is over three standard errors below zero."""
        is_below: Array = self.value < -np.nan_to_num(3 * self.se, nan=1e-9)
        return is_below


def passed(binned: Binned, bounds: Sequence[int]) -> tuple[Array, Array]:
    """The supernatant's volume over the feed's between each pair of bounds, and its standard error."""
    merging = np.pad(membership(bounds), ((0, 0), (bounds[0], len(binned.feed) - bounds[-1])))
    feed = merging @ binned.feed
    feed = np.where(feed > 0, feed, np.nan)
    ratio = merging @ binned.supernatant / feed
    if binned.counts is None:
        return ratio, np.full(len(ratio), np.nan)
    before = binned.counts.feed
    after = binned.counts.supernatant
    blank = binned.counts.blank
    volumes = merging * particle_volumes(binned.edges)
    # An empty supernatant is not known exactly: a quarter of a count keeps its error above zero.
    mean_particle = volumes @ before.counts / np.maximum(merging @ before.counts, 1e-9)
    variance = (
        after.variance(binned.edges, blank, volumes)
        + 0.25 * (mean_particle / after.neat) ** 2
        + before.variance(binned.edges, blank, volumes) * ratio**2
        + volumes**2 @ blank.variance * (after.blank_weight - ratio * before.blank_weight) ** 2
    )
    return ratio, np.sqrt(variance) / feed


def mass_yield(binned: Binned) -> tuple[float, float]:
    """E = 1 − c_supernatant / c_feed over all channels, and its standard error."""
    if not binned.absolute:
        return math.nan, math.nan
    ratio, se = passed(binned, [0, len(binned.feed)])
    return 1 - float(ratio[0]), float(se[0])


def grade_efficiency(binned: Binned, min_feed_counts: float, known_yield: float = math.nan) -> Efficiency:
    """T = 1 − (1 − E) ΔF_supernatant / ΔF_feed. Shares need `known_yield`; concentrations imply it.

    T is never clipped, since a value below zero is how breakup shows. An interval's size is the mean of its
    edges.
    """
    ratio, se = passed(binned, binned.bounds)
    if binned.counts is None:
        counts = np.full(len(ratio), np.nan)
        enough = merge(binned.feed, binned.bounds) >= MIN_FEED_SHARE * binned.feed.sum()
    else:
        counts = merge(binned.counts.feed.net(binned.counts.blank), binned.bounds)
        enough = counts >= min_feed_counts - 1e-9
    if not binned.absolute:
        ratio = ratio * (1 - known_yield)
    edges = binned.edges[binned.bounds]
    value = np.where(enough, 1 - ratio, np.nan)
    se = np.where(enough, se, np.nan)
    return Efficiency((edges[:-1] + edges[1:]) / 2, edges[:-1], edges[1:], value, se, counts)


def gained_fines(binned: Binned, efficiency: Efficiency) -> Array:
    """For each interval, whether it shows that more left than came in.

    One interval must do so by three standard errors. Breakup shows sooner in the finest third of the
    intervals together: there 95 % is enough, if the coarsest third has as clearly lost particles.
    """
    measured = np.flatnonzero(efficiency.measured)
    if binned.counts is None or len(measured) < 3:
        return efficiency.below_zero
    third = len(measured) // 3
    fine, coarse = measured[:third], measured[-third:]

    def z(intervals: Array) -> float:
        """The error of a ratio grows with it, so it is tested as its logarithm."""
        ratio, se = passed(binned, [binned.bounds[intervals[0]], binned.bounds[intervals[-1] + 1]])
        return math.log(ratio[0]) * ratio[0] / se[0] if ratio[0] > 1 else float(ratio[0] - 1) / float(se[0])

    gained = efficiency.below_zero
    if z(fine) > 1.96 and z(coarse) < -1.96:
        gained[fine] |= efficiency.value[fine] < 0
    return gained
