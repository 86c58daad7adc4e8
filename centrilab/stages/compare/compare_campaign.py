"""The feed zones across trials: their means, their order, and the laws of breakup."""

import contextlib
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean, variance

from centrilab.analysis.breakup.pairing import nominal_speeds
from centrilab.analysis.breakup.velocity_law import fit_breakup_law
from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.errors import UndeterminedError, suggest
from centrilab.problems.doubt import Doubt
from centrilab.problems.log import Log
from centrilab.problems.of_comparisons import (
    ComparedColumnMissing,
    NoMatchedRuns,
    NoReference,
    UnlikeSeparators,
)
from centrilab.stages.compare.measures import MEASURED
from centrilab.stages.compare.rank import rank_designs
from centrilab.stages.compare.shear_laws import shear_laws
from centrilab.stages.pair_labels import can_be_compared, can_be_ranked, design_of
from centrilab.stages.results.campaign_results import Comparison, MaterialLaw, ZoneMean
from centrilab.stages.results.named_columns import named_value
from centrilab.stages.results.run_results import ErrorInMean, RunSummary
from centrilab.stages.results.trial_results import TrialSummary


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
        first.run.machine,
        first.run.material,
        first.run.feed_zone,
        speed_rpm,
        runs=len(runs),
        inverted_runs=sum(run.sheared.median_um.known for run in runs),
        pairs=sum(run.relative.ratio.known for run in runs),
        sheared_median_um=_mean((run.trial, run.sheared.median_um, run.sheared.in_mean) for run in runs),
        feed_median_um=_mean((run.trial, run.sizes.feed_median_um, None) for run in runs),
        relative_yield=_mean((run.trial, run.relative.ratio, run.relative.in_mean) for run in runs),
        rib_velocity_m_s=first.conditions.rib_velocity_m_s,
        simulated=any(run.run.simulated for run in runs),
    )


def _zone_means(runs: Sequence[RunSummary]) -> list[ZoneMean]:
    """For each machine, material, speed and feed zone; the highest speed first."""
    speeds = nominal_speeds(run.speed_rpm for run in runs)
    groups: dict[tuple[str, str, float, str], list[RunSummary]] = {}
    for run in filter(can_be_compared, runs):
        key = (run.run.machine, run.run.material, -speeds[run.speed_rpm], run.run.feed_zone.casefold())
        groups.setdefault(key, []).append(run)
    return [_zone_mean(group, speeds[group[0].speed_rpm]) for _, group in sorted(groups.items())]


def _laws(runs: Sequence[RunSummary]) -> list[MaterialLaw]:
    groups: dict[tuple[str, str], dict[str, list[RunSummary]]] = {}
    for run in runs:
        has_both = run.sheared.median_um.known and math.isfinite(run.conditions.rib_velocity_m_s)
        if run.breaks and run.counts_in_comparisons and has_both:
            by_trial = groups.setdefault((run.run.machine, run.run.material), {})
            by_trial.setdefault(run.trial, []).append(run)
    laws = []
    for (machine, material), by_trial in sorted(groups.items()):
        points = [
            [(run.conditions.rib_velocity_m_s, run.sheared.median_um.value) for run in of_trial]
            for of_trial in by_trial.values()
        ]
        simulated = any(run.run.simulated for of_trial in by_trial.values() for run in of_trial)
        with contextlib.suppress(UndeterminedError):
            laws.append(MaterialLaw(machine, material, fit_breakup_law(points), simulated))
    return laws


def _doubts(
    runs: Sequence[RunSummary], column: str, reference: str, has_column: bool, has_ranking: bool
) -> Iterator[Doubt]:
    compared = [
        run
        for run in filter(can_be_ranked, runs)
        if run.mass_yield.known or any(measure.is_known(run) for measure in MEASURED)
    ]
    with_sigma = {design_of(run, column) for run in compared if run.has_duty} - {""}
    without_sigma = {design_of(run, column) for run in compared if not run.has_duty} - {""}
    zones = {run.run.feed_zone.casefold() for run in filter(can_be_compared, runs)} - {""}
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


def compare_campaign(trials: Sequence[TrialSummary], column: str, reference: str) -> Comparison:
    """Compare the entries in `column` with the `reference` design, and fit the laws of breakup."""
    runs = [run for trial in trials for run in trial.runs]
    has_column = any(named_value(run, column) is not None for run in runs)
    log = Log()
    rankings = rank_designs(trials, column, reference, log) if has_column else []
    log.add_all(_doubts(runs, column, reference, has_column, bool(rankings)))
    measured_laws = shear_laws(runs, log)
    return Comparison(_zone_means(runs), rankings, _laws(runs), log.problems, measured_laws)
