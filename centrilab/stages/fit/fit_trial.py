"""Each run's yield, grade efficiency and RRSB curve, from wherever its data begin."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from centrilab.analysis.curves.efficiency import grade_efficiency
from centrilab.campaign.config import Analysis
from centrilab.campaign.materials import Material
from centrilab.problems.log import Log
from centrilab.problems.of_fits import NoData, SharesWithoutYield, TabulatedCurveUnused
from centrilab.stages.fit.assays import assays_of
from centrilab.stages.fit.curve_checks import contradictions, efficiency_warnings, sheared_sample_warnings
from centrilab.stages.fit.level_checks import check_levels
from centrilab.stages.fit.linear_range import with_shared_limits
from centrilab.stages.fit.reading_checks import with_own_readings
from centrilab.stages.fit.run_curve import with_curve
from centrilab.stages.fit.sediment import with_sediment
from centrilab.stages.fit.turbidity_readings import turbidity_of
from centrilab.stages.fit.yields import disagreements, overridden, sizes_of, yield_of, yield_warnings
from centrilab.stages.results.run_results import RunRecord, Source
from centrilab.stages.results.trial_results import TrialRecord


def _with_efficiency(run: RunRecord, min_feed_counts: float, log: Log) -> RunRecord:
    """The run with the grade efficiency T of its size files, if they give one."""
    name = run.name
    if run.binned is None or run.balance:
        return run
    if not (run.binned.absolute or run.mass_yield.known):
        log.add(SharesWithoutYield(), name)
        return run
    if run.efficiency:
        log.add(TabulatedCurveUnused(), name)
    if not run.binned.absolute:
        source = "turbidity" if run.capture.source is Source.TURBIDITY else "runs.csv"
        log.note(f"Run {name}: the size files give only shares, so T takes its yield from {source}.")
    return replace(run, efficiency=grade_efficiency(run.binned, min_feed_counts, run.mass_yield.value))


def _fit_run(
    run: RunRecord, material: Material, analysis: Analysis, log: Log, fit_curves: bool = True
) -> RunRecord:
    """The run with its yield, grade efficiency and curve. Without `fit_curves`, none is fitted."""
    name = run.name
    run = replace(
        run,
        sizes=sizes_of(run, material.gsd),
        turbidity=turbidity_of(run, material, analysis.dilution_cv, log),
        assays=assays_of(run, log),
    )
    run = replace(run, capture=yield_of(run))
    if run.sediment:
        run = with_sediment(run, analysis.intervals, log)
        run = replace(run, sizes=sizes_of(run, material.gsd))  # the feed may follow from the other two
    log.add_all(yield_warnings(run), name)

    run = _with_efficiency(run, analysis.min_feed_counts, log)
    log.add_all(efficiency_warnings(run), name)

    if fit_curves or not run.efficiency:
        run = with_curve(run, analysis.estimator, log)
    log.add_all([*contradictions(run), *sheared_sample_warnings(run), *disagreements(run)], name)
    results = (run.mass_yield, run.curve.n, run.assays.lysis, run.sizes.sheared_median_um)
    if not (
        run.efficiency or run.binned or run.turbidity.has_result or any(result.known for result in results)
    ):
        log.add(NoData(), name)
    return run


def fit_runs(
    runs: Sequence[RunRecord],
    materials: Mapping[str, Material],
    analysis: Analysis,
    log: Log,
    fit_curves: bool = True,
) -> list[RunRecord]:
    """A trial's runs, each fitted unless it was refused, and then checked together."""
    fitted = [
        run if run.refused else _fit_run(run, materials[run.material], analysis, log, fit_curves)
        for run in with_shared_limits([with_own_readings(run, log) for run in runs])
    ]
    check_levels(fitted, log)
    return fitted


def fit_trial(
    trial: TrialRecord, materials: Mapping[str, Material], analysis: Analysis, fit_curves: bool = True
) -> TrialRecord:
    """The trial with its runs fitted."""
    log = trial.log.copy()
    runs = fit_runs(trial.runs, materials, analysis, log, fit_curves)
    unused = [entry for run in runs if not run.refused for entry in overridden(run)]
    return replace(trial, runs=runs, log=log, inputs=[*trial.inputs, *unused])
