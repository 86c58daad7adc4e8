"""A run's own RRSB curve: fitted to its grade efficiency, or else as recorded."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.curves.alternatives import CURVES, Candidate, rank_curves
from centrilab.analysis.curves.efficiency import Efficiency
from centrilab.analysis.curves.fitting import Fit, Points, fit_thesis
from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.curves.separation import Settling
from centrilab.analysis.curves.weighted import fit_correlated, fit_weighted
from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.analysis.sizes.binning import Binned
from centrilab.errors import UndeterminedError
from centrilab.problems.log import Log
from centrilab.problems.of_fits import FitUndetermined
from centrilab.stages.fit.curve_checks import fit_warnings
from centrilab.stages.results.run_results import CurveResult, RunRecord, Source

_STEPS = 5  # within a channel, for the mean of a curve: a sieve's classes are wide


def _shared_error(run: RunRecord, efficiency: Array) -> Array:
    """The error that all points share, for each T: from the counts' levels, or from the yield."""
    split = run.mass_yield
    shared: Array
    if run.binned and run.binned.counts:
        streams = (run.binned.counts.feed, run.binned.counts.supernatant)
        shared = (1 - efficiency) * math.hypot(*(stream.all_errors.level for stream in streams))
    elif not run.binned or run.binned.absolute or not (split.has_error and split.value < 1):
        shared = np.zeros_like(efficiency)
    elif run.sediment and not run.supernatant:  # T = E c / f
        shared = efficiency * split.se / split.value
    elif run.balance or run.feed_is_inferred:  # T = E c / (E c + (1 − E) e)
        shared = efficiency * (1 - efficiency) * split.se / (split.value * (1 - split.value))
    else:  # T = 1 − (1 − E) e / f
        shared = (1 - efficiency) * split.se / (1 - split.value)
    return shared


def _averaged_points(binned: Binned, efficiency: Efficiency, settling: Settling) -> Points:
    """The measured points. Each is a mean over its interval, so the curve is averaged alike."""
    from scipy.interpolate import PchipInterpolator

    ln_edges = np.log(binned.edges)
    channels = len(binned.feed)
    fine = np.interp(np.linspace(0, channels, channels * _STEPS + 1), np.arange(channels + 1), ln_edges)
    undersize = PchipInterpolator(ln_edges, np.append(0.0, np.cumsum(np.maximum(binned.feed, 0.0))))
    feed = np.diff(undersize(fine))
    sizes = np.exp((fine[:-1] + fine[1:]) / 2)
    interval = np.repeat(np.arange(len(efficiency.value)), np.diff(binned.bounds) * _STEPS)
    mix = (interval == np.flatnonzero(efficiency.measured)[:, None]) * feed
    mix = mix / mix.sum(axis=1, keepdims=True)
    return Points(settling.reduced(sizes), efficiency.value[efficiency.measured], mix)


def _fit(run: RunRecord, efficiency: Efficiency, estimator: str) -> tuple[Fit, Points]:
    measured = efficiency.measured
    if run.binned and run.binned.counts and estimator == "weighted":
        return fit_weighted(run.binned, efficiency, run.settling)
    if run.binned and run.balance and estimator == "weighted":
        covariance = run.balance.efficiency_covariance[np.ix_(measured, measured)]
        points = _averaged_points(run.binned, efficiency, run.settling)
        return fit_correlated(points, covariance, run.balance.dof)
    points = Points(run.settling.reduced(efficiency.size_um[measured]), efficiency.value[measured])
    return fit_thesis(points.x, points.observed, partial(_shared_error, run)), points


def _of_other_separator(curve: CurveResult, candidates: Sequence[Candidate]) -> CurveResult:
    """Without k, which needs a d_c, and with the bypass of the best curve that has one."""
    curve = replace(curve, k=UNKNOWN, why_none="this separator has no d_c")
    for candidate in candidates:
        if CURVES[candidate.name].has_bypass:
            cut_size, _, bypass = map(Estimate, candidate.values, candidate.errors)
            return replace(curve, bypass=bypass, corrected_d50_um=cut_size)
    return curve


def _described(curve: Curve, settling: Settling, source: Source) -> CurveResult:
    """k and n, with the cut size and the sharpness d25/d75 that follow from them."""
    sharpness = settling.size(curve.x_at(0.25)) / settling.size(curve.x_at(0.75))
    return CurveResult(
        k=Estimate(curve.k, curve.k_se),
        n=Estimate(curve.n, curve.n_se),
        source=source,
        d50_um=Estimate(settling.size(curve.x50), settling.size_error(curve.x50, curve.x50_se)),
        sharpness=Estimate(sharpness, -sharpness * math.log(sharpness) * curve.n_se / curve.n),
    )


def _correlation(fit: Fit, efficiency: Efficiency) -> float:
    """r = √(1 − Σ residual² / Σ (T − mean T)²)."""
    values = efficiency.value[efficiency.measured]
    unexplained = fit.fit_error**2 * (len(values) - 2) / (values.var() * len(values))
    return math.sqrt(max(0.0, 1 - unexplained))


def _with_fitted_curve(run: RunRecord, efficiency: Efficiency, estimator: str, log: Log) -> RunRecord:
    fit, points = _fit(run, efficiency, estimator)
    candidates = rank_curves(points, fit.curve)
    curve = replace(
        _described(fit.curve, run.settling, Source(fit.estimator)),
        fit_error=fit.fit_error,
        fit_r=_correlation(fit, efficiency),
        best_curve=candidates[0].name if candidates else "",
    )
    if run.conditions.is_other_separator:
        curve = _of_other_separator(curve, candidates)
    run = replace(run, fit=fit, candidates=candidates, curve=curve)
    log.add_all(fit_warnings(run, fit, points, efficiency), run.name)
    return run


def with_curve(run: RunRecord, estimator: str, log: Log) -> RunRecord:
    """The run with its own curve, or with the reason why it has none."""
    why_none = "no size files, curve or recorded k and n"
    if run.efficiency and run.breaks:
        why_none = "the particles break, so the measured curve is only apparent"
    elif run.efficiency:
        try:
            return _with_fitted_curve(run, run.efficiency, estimator, log)
        except UndeterminedError as error:
            why_none = str(error)
            log.add(FitUndetermined(why_none), run.name)
    recorded = run.inputs.recorded
    if math.isnan(recorded.k):
        return replace(run, curve=CurveResult(why_none=why_none))
    return replace(run, curve=_described(Curve(recorded.k, recorded.n), run.settling, Source.RECORDED))
