"""The feed zones across trials: their means, their order, and the laws of breakup."""

import contextlib
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from statistics import fmean, variance

import numpy as np

from centrilab.analysis.breakup.pairing import nominal_speeds
from centrilab.analysis.breakup.power_laws import fit_breakup_law, fit_power_law, is_unbroken, starts_flat
from centrilab.analysis.conclusions import RESOLVE
from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.errors import UndeterminedError, suggest
from centrilab.problems.log import Log
from centrilab.problems.of_comparisons import (
    ComparedColumnMissing,
    MedianRisesWithShear,
    NoMatchedRuns,
    NoReference,
    ShearThresholdSuspected,
    UnlikeSeparators,
)
from centrilab.problems.warning import DataWarning, counted
from centrilab.stages.compare.matched_sets import MEASURED
from centrilab.stages.compare.rank import rank_designs
from centrilab.stages.copied_trials import copied_trials
from centrilab.stages.pair_labels import can_be_compared, can_be_ranked, design_of
from centrilab.stages.results.campaign_results import Comparison, MaterialLaw, ShearLaw, ZoneMean
from centrilab.stages.results.run_results import ErrorInMean, RunSummary
from centrilab.stages.results.run_values import DRIVERS, driver_of, measured_over_feed, named_value
from centrilab.stages.results.trial_results import TrialSummary


def _shear_law(sampled: Sequence[RunSummary], driver: str, log: Log) -> ShearLaw:
    """The law of one machine and material, over those of its sampled runs in which particles broke.

    A run with no feed median cannot be judged, so it stays in and the verdict says so.
    """
    stated = [run for run in sampled if driver_of(run, driver) > 0]
    broken = [run for run in stated if not is_unbroken(measured_over_feed(run))]
    without_feed = [run for run in broken if not run.sizes.feed_median_um.known]
    x = np.array([driver_of(run, driver) for run in broken])
    medians = np.array([run.sizes.sheared_median_um.value for run in broken])
    errors = np.array([run.sizes.sheared_median_um.se for run in broken])
    result = ShearLaw(
        stated[0].machine,
        stated[0].material,
        driver,
        runs=len(broken),
        unbroken_runs=len(stated) - len(broken),
        simulated=any(run.simulated for run in stated),
    )
    try:
        law = fit_power_law(x, medians, errors)
    except UndeterminedError as error:
        return replace(result, verdict=f"no law: {error}")

    remarks = ["fitted"]
    if without_feed:
        remarks.append(f"{counted(len(without_feed), 'run')} with no feed median may lie below the threshold")
    if len(stated) < len(sampled):
        remarks.append(f"{counted(len(sampled) - len(stated), 'run')} with no {driver} left out")
    if without_feed and starts_flat(x, medians):
        names = [f"run {run.name} of trial {run.trial}" for run in without_feed]
        log.add(ShearThresholdSuspected(result.subject, driver, names))
    if law.exponent.value < -max(law.exponent.se_or_zero, 1e-9):
        log.add(MedianRisesWithShear(result.subject, driver))
    return replace(result, law=law, lowest=float(x.min()), highest=float(x.max()), verdict="; ".join(remarks))


def shear_laws(runs: Sequence[RunSummary], log: Log) -> list[ShearLaw]:
    """A law, or why there is none, wherever a run that counts has a sheared sample and states a driver."""
    groups: dict[tuple[str, str], list[RunSummary]] = {}
    for run in runs:
        if run.counts_in_comparisons and run.sizes.sheared_median_um.known:
            groups.setdefault((run.machine, run.material), []).append(run)
    return [
        _shear_law(sampled, driver, log)
        for _, sampled in sorted(groups.items())
        for driver in DRIVERS
        if any(driver_of(run, driver) > 0 for run in sampled)
    ]


def _mean(results: Iterable[tuple[str, Estimate, ErrorInMean | None]]) -> Estimate:
    """The arithmetic mean of those that are known, and with three or more its standard error.

    Each result comes after its trial's name. The error is from their scatter, but no less than their own
    errors and their days' imply, plus the error that they share.
    """
    known = [
        (trial, result.value, error or ErrorInMean(result.se_or_zero))
        for trial, result, error in results
        if result.known
    ]
    values = [value for _, value, _ in known]
    if len(values) < 3:
        return Estimate(fmean(values)) if values else UNKNOWN
    of_days: dict[str, float] = defaultdict(float)
    for trial, _, error in known:
        of_days[trial] += error.of_day
    implied = math.hypot(*(error.independent for *_, error in known), *of_days.values()) / len(values)
    shared = fmean(error.shared for *_, error in known)
    return Estimate(fmean(values), math.sqrt(max(variance(values) / len(values), implied**2) + shared**2))


def _zone_mean(runs: Sequence[RunSummary], speed_rpm: float) -> ZoneMean:
    first = runs[0]
    return ZoneMean(
        first.machine,
        first.material,
        first.feed_zone,
        speed_rpm,
        runs=len(runs),
        inverted_runs=sum(run.sheared.median_um.known for run in runs),
        pairs=sum(run.relative.ratio.known for run in runs),
        sheared_median_um=_mean((run.trial, run.sheared.median_um, run.sheared.in_mean) for run in runs),
        feed_median_um=_mean((run.trial, run.sizes.feed_median_um, None) for run in runs),
        relative_yield=_mean((run.trial, run.relative.ratio, run.relative.in_mean) for run in runs),
        rib_velocity_m_s=first.conditions.rib_velocity_m_s,
        simulated=any(run.simulated for run in runs),
        turbidity_runs=sum(run.yield_from_turbidity for run in runs),
    )


def _zone_means(runs: Sequence[RunSummary]) -> list[ZoneMean]:
    """For each machine, material, speed and feed zone; the highest speed first."""
    speeds = nominal_speeds(run.speed_rpm for run in runs)
    groups: dict[tuple[str, str, float, str], list[RunSummary]] = {}
    for run in filter(can_be_compared, runs):
        key = (run.machine, run.material, -speeds[run.speed_rpm], run.feed_zone.casefold())
        groups.setdefault(key, []).append(run)
    return [_zone_mean(group, speeds[group[0].speed_rpm]) for _, group in sorted(groups.items())]


def _laws(runs: Sequence[RunSummary]) -> list[MaterialLaw]:
    groups: dict[tuple[str, str], dict[str, list[RunSummary]]] = {}
    for run in runs:
        has_both = run.sheared.median_um.known and math.isfinite(run.conditions.rib_velocity_m_s)
        if run.breaks and run.counts_in_comparisons and has_both:
            by_trial = groups.setdefault((run.machine, run.material), {})
            by_trial.setdefault(run.trial, []).append(run)
    laws = []
    for (machine, material), by_trial in sorted(groups.items()):
        points = [
            [(run.conditions.rib_velocity_m_s, run.sheared.median_um.value) for run in of_trial]
            for of_trial in by_trial.values()
        ]
        simulated = any(run.simulated for of_trial in by_trial.values() for run in of_trial)
        turbid = sum(run.yield_from_turbidity for of_trial in by_trial.values() for run in of_trial)
        with contextlib.suppress(UndeterminedError):
            laws.append(MaterialLaw(machine, material, fit_breakup_law(points), simulated, turbid))
    return laws


def _warnings(
    runs: Sequence[RunSummary], column: str, reference: str, has_column: bool, has_ranking: bool
) -> Iterator[DataWarning]:
    compared = [
        run
        for run in filter(can_be_ranked, runs)
        if run.mass_yield.known or any(measure.is_known(run) for measure in MEASURED)
    ]
    with_sigma = {design_of(run, column) for run in compared if run.has_duty} - {""}
    without_sigma = {design_of(run, column) for run in compared if not run.has_duty} - {""}
    zones = {run.feed_zone.casefold() for run in filter(can_be_compared, runs)} - {""}
    if compared and not has_column:
        yield ComparedColumnMissing(column)
    elif len(with_sigma) > 1 and not has_ranking:
        yield NoMatchedRuns(column)
    elif len(without_sigma) > 1 and not has_ranking:
        yield NoMatchedRuns(column, "flow, speed, pressure drop and dissipation")
    elif len(with_sigma | without_sigma) > 1 and not has_ranking:
        yield UnlikeSeparators(column)
    if len(zones) > 1 and reference.casefold() not in zones:
        yield NoReference(reference, suggest(reference, sorted(zones)))


def compare_campaign(
    trials: Sequence[TrialSummary], column: str, reference: str, resolve: float = RESOLVE
) -> Comparison:
    """Compare the entries in `column` with the `reference` design, and fit the laws of breakup."""
    runs = [run for trial in trials for run in trial.runs]
    has_column = any(named_value(run, column) is not None for run in runs)
    log = Log(problems=list(copied_trials(runs)))
    rankings = rank_designs(trials, column, reference, resolve, log) if has_column else []
    log.add_all(_warnings(runs, column, reference, has_column, bool(rankings)))
    measured_laws = shear_laws(runs, log)
    return Comparison(_zone_means(runs), rankings, _laws(runs), log.problems, measured_laws)
