"""Other views of the sheared feed, to set beside the median that the yield gives."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, xlogy

from centrilab.analysis.arrays import Array
from centrilab.analysis.curves.fitting import least_squares
from centrilab.analysis.curves.rrsb import Curve, rrsb_gradient
from centrilab.analysis.curves.separation import Settling, predicted_yield
from centrilab.analysis.sizes.binning import Binned
from centrilab.analysis.sizes.count_errors import CountErrors
from centrilab.analysis.sizes.distribution import Distribution, centres, lognormal, particle_volumes
from centrilab.analysis.sizes.grids import membership, merge
from centrilab.errors import UndeterminedError

TRUSTED = 0.1  # the least 1 − T that the direct method divides by


@dataclass(frozen=True)
class LogNormal:
    """A log-normal feed: its median by volume in µm and its gsd, with their standard errors."""

    median: float
    median_se: float
    gsd: float
    gsd_se: float


def _feed(parameters: Array) -> Distribution:
    """The parameters are ln median and ln ln gsd, so that every value is a distribution."""
    return lognormal(math.exp(parameters[0]), math.exp(math.exp(np.clip(parameters[1], -6, 1))))


def _log_normal(parameters: Array, covariance: Array) -> LogNormal:
    errors = np.sqrt(np.abs(np.diag(covariance)))
    if not (errors[:2] <= 0.5).all() or not -6 < parameters[1] < 1:
        raise UndeterminedError("the data do not fix both median and gsd")
    median, width = np.exp(parameters[:2])
    return LogNormal(median, median * errors[0], math.exp(width), math.exp(width) * width * errors[1])


def _jacobian(function: Callable[[Array], Array], at: Array) -> Array:
    steps = 1e-5 * np.eye(len(at))
    derivatives: Array = np.array([function(at + step) - function(at - step) for step in steps]).T / 2e-5
    return derivatives


def _with_scale(curve: Curve, scale_se: float) -> Array:
    """The covariance of k and n, with the densities' share. An unknown one counts as zero."""
    covariance: Array = np.nan_to_num(curve.covariance) + np.diag([(curve.k * scale_se) ** 2, 0.0])
    return covariance


def from_yields(
    yields: Array,
    errors: Callable[[Distribution], tuple[Array, Array]],
    runs: Sequence[tuple[Settling, Curve]],
    near: tuple[float, float],
) -> LogNormal:
    """The one log-normal feed that best gives the yields of runs at several q.

    For a feed, `errors` gives each run's own variance in yield, and the covariance that all share. Where one
    is zero, and so unknown, the runs weigh equally and their scatter stands in. `near` is a median and gsd
    to start from.
    """
    variances = errors(lognormal(*near))[0]
    has_errors = bool((variances > 0).all())
    dof = len(yields) - 2
    if not (has_errors or dof):
        raise UndeterminedError("two runs without errors give no error for it")
    weights = 1 / np.sqrt(variances) if has_errors else np.ones(len(yields))

    def residual(parameters: Array) -> Array:
        weighted_miss: Array = weights * ([predicted_yield(_feed(parameters), *run) for run in runs] - yields)
        return weighted_miss

    solution = least_squares(residual, [math.log(near[0]), math.log(math.log(near[1]))])
    # How the optimum follows the yields.
    follows = solution.covariance @ _jacobian(residual, solution.values).T * weights
    scale = solution.chi2 / dof if dof else 0.0
    if has_errors:
        scale = max(scale, 1.0)  # never less than the known errors
    shared = errors(_feed(solution.values))[1]
    return _log_normal(solution.values, solution.covariance * scale + follows @ shared @ follows.T)


def from_supernatant(
    binned: Binned, settling: Settling, curve: Curve, scale_se: float, near: tuple[float, float]
) -> tuple[LogNormal, float, float]:
    """The log-normal feed that best gives the shape of the supernatant's counts, by Poisson likelihood.

    The total is free, so the measured yield plays no part. Also returns the yield that this feed
    implies, and its standard error.
    """
    assert binned.counts is not None
    stream = binned.counts.supernatant
    blank = binned.counts.blank
    counted = merge(stream.counts, binned.bounds)
    background = merge(blank.rate * stream.exposure, binned.bounds)
    net = counted.sum() - background.sum()
    if net < 100 or (counted >= 5).sum() < 5:
        raise UndeterminedError("the supernatant has too few counts")
    x = settling.reduced(centres(binned.edges))
    particle_volume = particle_volumes(binned.edges)
    blank_share = merge(blank.variance, binned.bounds) * stream.exposure**2
    of_intervals = CountErrors(interval=stream.errors.interval).shifts(binned.edges, stream.net(blank))
    beyond_poisson = (merge(of_intervals.T, binned.bounds) ** 2).sum(axis=0)
    spread = np.sqrt(1 + (beyond_poisson + blank_share) / np.maximum(counted, np.maximum(background, 1.0)))

    def residual(parameters: Array, used: Curve = curve) -> Array:
        volume = np.diff(ndtr((np.log(binned.edges) - parameters[0]) / math.exp(parameters[1])))
        shape = merge(volume * (1 - used(x)) / particle_volume, binned.bounds)
        # The half count keeps a stray large particle, where none is expected, from ruling the fit.
        expected = shape / shape.sum() * net * math.exp(parameters[2]) + background + 0.5
        seen = counted + 0.5
        deviance = 2 * (xlogy(seen, seen / expected) - seen + expected)
        deviance_residuals: Array = np.sign(expected - seen) * np.sqrt(np.abs(deviance)) / spread
        return deviance_residuals

    solution = least_squares(residual, [math.log(near[0]), math.log(math.log(near[1])), 0.0])
    best = solution.values
    k_and_n = np.array([curve.k, curve.n])
    counting = solution.covariance * max(1.0, solution.chi2 / max((counted > 0).sum() - 3, 1))
    if not np.isfinite(counting).all():
        raise UndeterminedError("the data do not fix both median and gsd")
    by_feed = _jacobian(residual, best)
    by_k_and_n = _jacobian(lambda k_n: residual(best, Curve(*k_n)), k_and_n)
    pull = by_feed.T @ by_k_and_n
    follows = -solution.covariance @ pull  # how the optimum follows k and n
    curve_covariance = _with_scale(curve, scale_se)
    # Sizes that are all too large move the median with them, and act as a k that is too high.
    of_scale = stream.errors.size_scale * (np.array([1.0, 0.0, 0.0]) + follows[:, 0] * curve.k)
    counting = counting + np.outer(of_scale, of_scale)
    feed = _log_normal(best, counting + follows @ curve_covariance @ follows.T)

    def implied(parameters: Array) -> Array:
        return np.array([predicted_yield(_feed(parameters), settling, Curve(*parameters[3:]))])

    gradient = _jacobian(implied, np.append(best, k_and_n))[0]
    by_curve = gradient[:3] @ follows + gradient[3:]
    variance = gradient[:3] @ counting @ gradient[:3] + by_curve @ curve_covariance @ by_curve
    return feed, float(implied(np.append(best, k_and_n))[0]), math.sqrt(abs(variance))


@dataclass(frozen=True)
class Direct:
    """The fine end of the sheared feed, as shares of the whole feed's volume."""

    edges: Array
    shares: Array
    se: Array


def directly(
    binned: Binned, passed: tuple[float, float], settling: Settling, curve: Curve, scale_se: float
) -> Direct:
    """ΔF = (1 − E) ΔF_supernatant / (1 − T), in the intervals where 1 − T is at least `TRUSTED`.

    `passed` is the supernatant's volume over the feed's, 1 − E, with its standard error.
    """
    passing = 1 - curve(settling.reduced(binned.edges[binned.bounds]))
    trusted_edges = int((passing >= TRUSTED).sum())
    bounds = binned.bounds[: max(trusted_edges, 1)]
    if len(bounds) < 2 or not binned.supernatant.sum() > 0:
        raise UndeterminedError("the machine captures too much of every measured size")
    x = settling.reduced(centres(binned.edges[: bounds[-1] + 1]))
    factor = passed[0] / binned.supernatant.sum() / (1 - curve(x))
    channel_shares = binned.supernatant[: len(x)] * factor
    shares = merge(channel_shares, bounds)
    gradient = merge(rrsb_gradient(x, curve.k, curve.n) * channel_shares / (1 - curve(x)), bounds)
    variance = (gradient * (_with_scale(curve, scale_se) @ gradient)).sum(axis=0)
    variance = variance + np.nan_to_num(shares * passed[1] / passed[0]) ** 2
    counts = binned.counts
    if counts:
        weights = np.zeros((len(shares), len(binned.feed)))
        weights[:, : len(x)] = membership(bounds) * particle_volumes(binned.edges)[: len(x)] * factor
        # The level's error is in that of the yield already.
        stream = replace(
            counts.supernatant, dilution_cv=0.0, errors=replace(counts.supernatant.errors, level=0)
        )
        variance = variance + stream.variance(binned.edges, counts.blank, weights)
        variance = variance + weights**2 @ counts.blank.variance * stream.blank_weight**2
    return Direct(binned.edges[bounds], shares, np.where(variance > 0, np.sqrt(variance), np.nan))
