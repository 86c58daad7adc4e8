"""A run's own RRSB curve: fitted to its grade efficiency, or else as recorded."""

import math
from dataclasses import replace

from centrilab.analysis.curves.alternatives import rank_curves
from centrilab.analysis.curves.efficiency import Efficiency
from centrilab.analysis.curves.fitting import Fit, Points, fit_thesis
from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.curves.separation import Settling
from centrilab.analysis.curves.weighted import fit_weighted
from centrilab.analysis.estimate import Estimate
from centrilab.errors import UndeterminedError
from centrilab.problems.log import Log
from centrilab.problems.of_fits import FitUndetermined
from centrilab.stages.fit.curve_checks import fit_doubts
from centrilab.stages.results.run_results import CurveResult, RunRecord, Source


def _shared_error(run: RunRecord) -> float:
    """The relative error of 1 − T that all points share: from the dilutions, or from the yield."""
    if run.binned and run.binned.counts:
        return math.hypot(run.binned.counts.feed.cv, run.binned.counts.supernatant.cv)
    if run.binned and not run.binned.absolute and run.mass_yield.value < 1:
        return run.mass_yield.se_or_zero / (1 - run.mass_yield.value)
    return 0.0


def _fit(run: RunRecord, efficiency: Efficiency, estimator: str) -> tuple[Fit, Points]:
    if run.binned and run.binned.counts and estimator == "weighted":
        return fit_weighted(run.binned, efficiency, run.settling)
    reduced_sizes = run.settling.reduced(efficiency.size_um[efficiency.measured])
    values = efficiency.value[efficiency.measured]
    return fit_thesis(reduced_sizes, values, _shared_error(run)), Points(reduced_sizes, values)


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
    run = replace(run, fit=fit, candidates=candidates, curve=curve)
    log.add_all(fit_doubts(run, fit, points, efficiency), run.run.name)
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
            log.add(FitUndetermined(why_none), run.run.name)
    recorded = run.run.recorded
    if math.isnan(recorded.k):
        return replace(run, curve=CurveResult(why_none=why_none))
    return replace(run, curve=_described(Curve(recorded.k, recorded.n), run.settling, Source.RECORDED))
