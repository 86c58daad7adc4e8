"""The weighted estimator: generalised least squares on the counts."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import chdtrc

from centrilab.analysis.arrays import Array
from centrilab.analysis.curves.efficiency import Efficiency
from centrilab.analysis.curves.fitting import Fit, Points, determined, least_squares, rrsb_start
from centrilab.analysis.curves.rrsb import rrsb
from centrilab.analysis.curves.separation import Settling
from centrilab.analysis.estimate import MANY_DEGREES
from centrilab.analysis.roots import regula_falsi
from centrilab.analysis.sizes.binning import Binned, Counts
from centrilab.analysis.sizes.distribution import centres
from centrilab.analysis.sizes.grids import membership

_UPDATES = 3


@dataclass(frozen=True)
class CountedIntervals:
    """The measured intervals' counts, less the blank, and the covariance of the T that they give."""

    counts: Counts
    edges: Array
    merging: Array  # sums the channels into these intervals
    feed_by_channel: Array
    feed: Array
    supernatant: Array
    blank_rate: Array
    blank_variance: Array  # of its rate
    feed_covariance: Array  # relative, beyond Poisson's

    @classmethod
    def of(cls, binned: Binned, keep: Array) -> "CountedIntervals":
        """Of those of a counted run's intervals that `keep` marks."""
        assert binned.counts is not None
        feed, blank = binned.counts.feed, binned.counts.blank
        merging = membership(binned.bounds)[keep]
        # For the variances, the blank is smoothed and given half a count: where it happens to have none,
        # a few of its particles in the supernatant would otherwise pass as a misfit.
        rate = merging @ blank.rate
        variance = merging @ blank.variance
        if rate.sum() > 0:
            per_count = variance.sum() / rate.sum()
            smoothed = np.convolve(np.pad(rate, 1, "edge"), [1 / 3] * 3, "valid")
            rate = np.maximum(rate, smoothed + 0.5 * per_count)
            variance = rate * per_count
        by_channel = np.maximum(feed.net(blank), 0.0)
        shifts = merging @ feed.all_errors.shifts(binned.edges, by_channel) / (merging @ by_channel)[:, None]
        return cls(
            binned.counts,
            binned.edges,
            merging,
            by_channel,
            feed=merging @ feed.net(blank),
            supernatant=merging @ binned.counts.supernatant.net(blank),
            blank_rate=rate,
            blank_variance=variance,
            feed_covariance=shifts @ shifts.T,
        )

    @property
    def ratio(self) -> float:
        """r: the supernatant's counts over the feed's, if nothing were captured."""
        return self.counts.supernatant.neat / self.counts.feed.neat

    @property
    def observed(self) -> Array:
        """T by number: 1 − S/(r F)."""
        efficiency: Array = 1 - self.supernatant / (self.ratio * self.feed)
        return efficiency

    @cached_property
    def mix(self) -> Array:
        """The matrix that averages a curve over each interval's channels by feed count."""
        shares: Array = self.merging * self.feed_by_channel / (self.merging @ self.feed_by_channel)[:, None]
        return shares

    def expected_feed(self, passing: Array) -> Array:
        """F̂: the feed's counts as both streams together show them."""
        counts: Array = np.maximum(
            (self.feed + self.supernatant) / (1 + self.ratio * (self.mix @ passing)), 1
        )
        return counts

    def covariance(self, passing: Array) -> Array:
        """Of the observed T, where the model lets the share `passing` of each channel through."""
        feed, supernatant = self.counts.feed, self.counts.supernatant
        r = self.ratio
        u = self.mix @ passing
        expected = self.expected_feed(passing)
        counting = (
            (r * u * expected + self.blank_rate * supernatant.exposure + 0.25) / r**2
            + u**2 * (expected + self.blank_rate * feed.exposure)
            + (supernatant.exposure / r - u * feed.exposure) ** 2 * self.blank_variance
        ) / expected**2
        shifts = self.merging @ supernatant.all_errors.shifts(self.edges, self.feed_by_channel * passing)
        shifts = shifts / (self.merging @ self.feed_by_channel)[:, None]
        covariance: Array = np.diag(counting) + self.feed_covariance * np.outer(u, u) + shifts @ shifts.T
        return covariance

    def residual(self, passing: Array) -> Array:
        """The observed T less the model's, for a χ².

        A ratio of few counts has long tails. Over F̂ in place of F, its χ² has the usual distribution.
        """
        miss: Array = (self.observed - (1 - self.mix @ passing)) * self.feed / self.expected_feed(passing)
        return miss

    def points(self, x: Array, covariance: Array) -> Points:
        """What a curve of the channels' reduced sizes x is fitted to, under this covariance."""
        return Points(x, self.observed, self.mix, np.linalg.inv(np.linalg.cholesky(covariance)))


def _misfit(covariance: Array, residual: Array) -> tuple[float, float]:
    """τ, and the chance of so large a χ² without it. τ is 0 unless χ² passes its 95 % point."""

    def chi2(misfit: float) -> float:
        return float(residual @ np.linalg.solve(covariance + misfit**2 * np.eye(len(residual)), residual))

    freedom = len(residual) - 2
    chance = float(chdtrc(freedom, chi2(0.0)))
    if chance >= 0.05:
        return 0.0, chance
    most = 1.01 * math.sqrt(residual @ residual / freedom)
    return regula_falsi(lambda tau: chi2(tau) - freedom, 0.0, most, 1e-7), chance


def fit_weighted(binned: Binned, efficiency: Efficiency, settling: Settling) -> tuple[Fit, Points]:
    """The RRSB fit under the covariance of the counts, blank and dilutions, and its weighted points."""
    keep = efficiency.measured
    middles = settling.reduced(efficiency.size_um[keep])
    by_volume = efficiency.value[keep]
    values = np.array(rrsb_start(middles, by_volume))
    counts = CountedIntervals.of(binned, keep)
    x = settling.reduced(centres(binned.edges))
    misfit = 0.0
    chance = 1.0
    for update in range(_UPDATES + 1):
        passing = 1 - rrsb(x, *np.exp(values))
        covariance = counts.covariance(passing)
        if update > 1:  # not before the weights have settled
            misfit, chance = _misfit(covariance, counts.residual(passing))
        points = counts.points(x, covariance + misfit**2 * np.eye(len(middles)))
        solution = least_squares(points.residual_of(lambda x, ln: rrsb(x, *np.exp(ln))), list(values))
        values = solution.values
    curve = determined(solution, 1.0, len(middles) - 2 if misfit else MANY_DEGREES)
    fit_error = math.sqrt(np.sum((curve(middles) - by_volume) ** 2) / (len(middles) - 2))
    return Fit(curve, fit_error, "weighted", misfit, chance), points
