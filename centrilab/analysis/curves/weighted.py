"""The weighted estimator: generalised least squares on the counts."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from centrilab.analysis.arrays import Array
from centrilab.analysis.curves.efficiency import Efficiency
from centrilab.analysis.curves.fitting import Fit, Points, determined, least_squares, rrsb_start
from centrilab.analysis.curves.rrsb import rrsb
from centrilab.analysis.curves.separation import Settling
from centrilab.analysis.estimate import MANY_DEGREES
from centrilab.analysis.roots import regula_falsi
from centrilab.analysis.sizes.binning import Binned
from centrilab.analysis.sizes.distribution import centres
from centrilab.analysis.sizes.grids import merge

_UPDATES = 3


@dataclass(frozen=True)
class _Intervals:
    """The measured intervals' counts, less the blank."""

    feed: Array
    supernatant: Array
    feed_blank: Array  # the blank's part of the feed's counts
    supernatant_blank: Array
    blank_variance: Array  # of its rate
    ratio: float  # r: the supernatant's counts over the feed's, if nothing were captured
    exposures: tuple[float, float]
    dispersions: tuple[float, float]
    shared_variance: float  # relative, of the ratio

    def expected_feed(self, passed: Array) -> Array:
        """F̂: the feed's counts as both streams together show them."""
        counts: Array = np.maximum((self.feed + self.supernatant) / (1 + self.ratio * passed), 1.0)
        return counts

    def covariance(self, passed: Array, misfit: float) -> Array:
        """Of the observed 1 − S/(r F), where the model lets the share `passed` through."""
        r = self.ratio
        u = passed
        expected = self.expected_feed(passed)
        counting = (
            (r * u * expected + self.supernatant_blank + 0.25) * self.dispersions[1] / r**2
            + u**2 * (expected + self.feed_blank) * self.dispersions[0]
            + (self.exposures[1] / r - u * self.exposures[0]) ** 2 * self.blank_variance
        ) / expected**2
        covariance: Array = np.diag(counting + misfit**2) + self.shared_variance * np.outer(u, u)
        return covariance

    def chi2(self, passed: Array, misfit: float, residual: Array) -> float:
        return float(residual @ np.linalg.solve(self.covariance(passed, misfit), residual))

    def misfit(self, passed: Array, residual: Array) -> tuple[float, float]:
        """τ, and the chance of so large a χ² without it. τ is 0 unless χ² passes its 95 % point."""
        # A ratio of few counts has long tails. Over F̂ in place of F, its χ² has the usual distribution.
        residual = residual * self.feed / self.expected_feed(passed)
        freedom = len(residual) - 2
        chance = float(chdtrc(freedom, self.chi2(passed, 0.0, residual)))
        if chance >= 0.05:
            return 0.0, chance
        most = 1.01 * math.sqrt(residual @ residual / freedom)
        return regula_falsi(lambda tau: self.chi2(passed, tau, residual) - freedom, 0.0, most, 1e-7), chance


def _intervals(binned: Binned, keep: Array) -> tuple[_Intervals, Array]:
    """The counts, and the matrix that averages a curve over each interval's channels by feed count."""
    assert binned.counts is not None
    feed = binned.counts.feed
    supernatant = binned.counts.supernatant
    blank = binned.counts.blank

    def merged(values: Array) -> Array:
        sums: Array = merge(values, binned.bounds)[keep]
        return sums

    # For the variances, the blank is smoothed and given half a count: where it happens to have none,
    # a few of its particles in the supernatant would otherwise pass as a misfit.
    rate = merged(blank.rate)
    variance = merged(blank.variance)
    if rate.sum() > 0:
        per_count = variance.sum() / rate.sum()
        rate = np.maximum(rate, np.convolve(np.pad(rate, 1, "edge"), [1 / 3] * 3, "valid") + 0.5 * per_count)
        variance = rate * per_count
    interval_of_channel = np.repeat(np.arange(len(keep)), np.diff(binned.bounds))
    mix = (interval_of_channel == np.flatnonzero(keep)[:, None]) * np.maximum(feed.net(blank), 0.0)
    intervals = _Intervals(
        feed=merged(feed.net(blank)),
        supernatant=merged(supernatant.net(blank)),
        feed_blank=rate * feed.exposure,
        supernatant_blank=rate * supernatant.exposure,
        blank_variance=variance,
        ratio=supernatant.neat / feed.neat,
        exposures=(feed.exposure, supernatant.exposure),
        dispersions=(feed.dispersion, supernatant.dispersion),
        shared_variance=feed.cv**2 + supernatant.cv**2,
    )
    return intervals, mix / mix.sum(axis=1, keepdims=True)


def fit_weighted(binned: Binned, efficiency: Efficiency, settling: Settling) -> tuple[Fit, Points]:
    """The RRSB fit under the covariance of counting, blank and dilution, and its weighted points."""
    keep = efficiency.measured
    middles = settling.reduced(efficiency.size_um[keep])
    by_volume = efficiency.value[keep]
    values = np.array(rrsb_start(middles, by_volume))
    counts, mix = _intervals(binned, keep)
    x = settling.reduced(centres(binned.edges))
    observed = 1 - counts.supernatant / (counts.ratio * counts.feed)
    misfit = 0.0
    chance = 1.0
    for update in range(_UPDATES + 1):
        model = mix @ rrsb(x, *np.exp(values))
        if update > 1:  # not before the weights have settled
            misfit, chance = counts.misfit(1 - model, observed - model)
        whiten = np.linalg.inv(np.linalg.cholesky(counts.covariance(1 - model, misfit)))
        points = Points(x, observed, mix, whiten)
        solution = least_squares(points.residual_of(lambda x, ln: rrsb(x, *np.exp(ln))), list(values))
        values = solution.values
    curve = determined(solution, 1.0, len(observed) - 2 if misfit else MANY_DEGREES)
    fit_error = math.sqrt(np.sum((curve(middles) - by_volume) ** 2) / (len(observed) - 2))
    return Fit(curve, fit_error, "weighted", misfit, chance), points
