"""The weighted estimator: generalised least squares on counts, or on the points of a balance."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import chdtrc, fdtrc

from centrilab.analysis.arrays import Array
from centrilab.analysis.curves.efficiency import Efficiency
from centrilab.analysis.curves.fitting import Fit, Points, Solution, determined, least_squares, rrsb_start
from centrilab.analysis.curves.rrsb import rrsb, rrsb_gradient
from centrilab.analysis.curves.separation import Settling
from centrilab.analysis.estimate import LARGE_DOF
from centrilab.analysis.roots import regula_falsi
from centrilab.analysis.sizes.binning import Binned, Counts
from centrilab.analysis.sizes.distribution import centres
from centrilab.analysis.sizes.grids import membership

_UPDATES = 3
_LEAST_ERROR = 0.005  # no point weighs more than one with this error, lest the far tails rule the fit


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
    """τ, and the p-value of χ² without it. τ is 0 unless χ² passes its 95 % point."""

    def chi2(misfit: float) -> float:
        return float(residual @ np.linalg.solve(covariance + misfit**2 * np.eye(len(residual)), residual))

    dof = len(residual) - 2
    p_value = float(chdtrc(dof, chi2(0.0)))
    if p_value >= 0.05:
        return 0.0, p_value
    most = 1.01 * math.sqrt(residual @ residual / dof)
    return regula_falsi(lambda tau: chi2(tau) - dof, 0.0, most, 1e-7), p_value


def fit_weighted(binned: Binned, efficiency: Efficiency, settling: Settling) -> tuple[Fit, Points]:
    """The RRSB fit under the covariance of the counts, blank and dilutions, and its weighted points."""
    keep = efficiency.measured
    middles = settling.reduced(efficiency.size_um[keep])
    by_volume = efficiency.value[keep]
    values = np.array(rrsb_start(middles, by_volume))
    counts = CountedIntervals.of(binned, keep)
    x = settling.reduced(centres(binned.edges))
    misfit = 0.0
    p_value = 1.0
    for update in range(_UPDATES + 1):
        passing = 1 - rrsb(x, *np.exp(values))
        covariance = counts.covariance(passing)
        if update > 1:  # not before the weights have settled
            misfit, p_value = _misfit(covariance, counts.residual(passing))
        points = counts.points(x, covariance + misfit**2 * np.eye(len(middles)))
        solution = least_squares(points.residual_of(lambda x, ln: rrsb(x, *np.exp(ln))), list(values))
        values = solution.values
    curve = determined(solution, 1.0, len(middles) - 2 if misfit else LARGE_DOF)
    fit_error = math.sqrt(np.sum((curve(middles) - by_volume) ** 2) / (len(middles) - 2))
    return Fit(curve, fit_error, "weighted", misfit, p_value), points


def fit_correlated(points: Points, covariance: Array, dof: float) -> tuple[Fit, Points]:
    """Generalised least squares, and its weighted points. `dof` is that of the covariance's scale.

    Scatter that the covariance cannot explain is added to it, as in the weighted estimator.
    """
    assert points.mix is not None
    mix = points.mix
    size = len(points.observed)
    values = np.array(rrsb_start(mix @ points.x, points.observed))

    def with_scatter(scatter: float) -> Array:
        widened: Array = covariance + scatter**2 * np.eye(size)
        return widened

    def fitted(misfit: float) -> tuple[Solution, Points, Array]:
        whiten = np.linalg.inv(np.linalg.cholesky(with_scatter(math.hypot(_LEAST_ERROR, misfit))))
        weighted = replace(points, whiten=whiten)
        solution = least_squares(weighted.residual_of(lambda x, ln: rrsb(x, *np.exp(ln))), list(values))
        return solution, weighted, points.observed - mix @ rrsb(points.x, *np.exp(solution.values))

    def misfit_of(residual: Array) -> float:
        def excess(misfit: float) -> float:
            weighted = np.linalg.solve(with_scatter(math.hypot(_LEAST_ERROR, misfit)), residual)
            return float(residual @ weighted) - (size - 2)

        most = 1.01 * math.sqrt(residual @ residual / (size - 2))
        return regula_falsi(excess, 0.0, most, 1e-7) if excess(0.0) > 0 else 0.0

    solution, weighted, residual = fitted(0.0)
    p_value = float(fdtrc(size - 2, dof, solution.chi2 / (size - 2)))
    misfit = 0.0
    for _ in range(3 if p_value < 0.05 else 0):
        misfit = misfit_of(residual)
        solution, weighted, residual = fitted(misfit)

    # The weights have a floor that the true errors lack, so the errors are carried through the fit itself.
    assert weighted.whiten is not None
    k, n = np.exp(solution.values)
    curve = determined(solution, 1.0, dof)
    moves = np.linalg.pinv(weighted.whiten @ mix @ rrsb_gradient(points.x, k, n).T) @ weighted.whiten
    curve = replace(curve, covariance=moves @ with_scatter(misfit) @ moves.T)
    return Fit(curve, math.sqrt(residual @ residual / (size - 2)), "weighted", misfit, p_value), weighted
