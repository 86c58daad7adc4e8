"""Which figures a trial has: those of all its runs together, and those of each run alone."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from centrilab.campaign.folders import safe_name
from centrilab.report.charts.chart import Chart
from centrilab.report.charts.counts_chart import counts_chart
from centrilab.report.charts.efficiency_charts import (
    apparent_efficiency_chart,
    efficiency_chart,
    feed_curves_chart,
    run_curves_chart,
)
from centrilab.report.charts.harvest_chart import harvest_chart
from centrilab.report.charts.instruments_chart import MOST_SAMPLES, compared_samples, instruments_chart
from centrilab.report.charts.run_points import OVERLAID, StyledRun, distinct_looks
from centrilab.report.charts.shear_charts import shear_charts
from centrilab.report.charts.size_charts import balance_chart, sheared_feed_chart, streams_chart
from centrilab.report.charts.turbidity_charts import turbidity_charts
from centrilab.report.charts.yield_charts import assay_charts, trial_yield_chart
from centrilab.stages.results.trial_results import TrialRecord


def _styled(trial: TrialRecord) -> list[StyledRun]:
    """The runs that were not refused, each in a look of its own."""
    runs = [run for run in trial.runs if not run.refused]
    looks = distinct_looks([run.feed_zone for run in runs], trial.zone_styles)
    return [StyledRun(run, look) for run, look in zip(runs, looks, strict=True)]


def _with_efficiency(runs: Sequence[StyledRun], breaks: bool) -> list[StyledRun]:
    return [
        StyledRun(run, look)
        for run, look in runs
        if run.efficiency and run.efficiency.measured.any() and run.breaks == breaks
    ]


def _sized(runs: Sequence[StyledRun]) -> list[StyledRun]:
    return [
        StyledRun(run, look)
        for run, look in runs
        if run.supernatant or (run.feed and not run.sheared_sample) or run.sediment
    ]


def overview_charts(trial: TrialRecord) -> Iterator[Chart | None]:
    """The figures that show the runs together. One with nothing to show is None."""
    styled = _styled(trial)
    runs = [run for run, _ in styled]
    yield harvest_chart(runs)
    sized = _sized(styled)
    if len(sized) <= OVERLAID:
        yield streams_chart("sizes", sized)
    with_sigma = [StyledRun(run, look) for run, look in styled if not run.conditions.is_other_separator]
    others = [StyledRun(run, look) for run, look in styled if run.conditions.is_other_separator]
    unbroken = _with_efficiency(with_sigma, breaks=False)
    if 0 < len(unbroken) <= OVERLAID:
        yield efficiency_chart("grade_efficiency", unbroken)
    else:
        yield run_curves_chart(styled, trial.zone_styles)
    if len(others) <= OVERLAID:
        yield efficiency_chart("grade_efficiency_by_size", _with_efficiency(others, breaks=False))
    yield trial_yield_chart(runs, trial.zone_styles)
    inverted = [StyledRun(run, look) for run, look in styled if run.breaks and run.sheared.median_um.known]
    yield sheared_feed_chart("sheared_feed", inverted, trial.zone_styles)
    for name, group in (("apparent_efficiency", with_sigma), ("apparent_efficiency_by_size", others)):
        broken = _with_efficiency(group, breaks=True)
        if len(broken) <= OVERLAID:
            yield apparent_efficiency_chart(name, broken)
    yield feed_curves_chart(with_sigma)
    compared = compared_samples(runs)
    if len(compared) <= MOST_SAMPLES:
        yield instruments_chart("instruments", compared)
    yield balance_chart(styled)
    yield from shear_charts(styled)
    yield from assay_charts(runs, trial.zone_styles)
    yield from turbidity_charts(styled)


def sheet_charts(trial: TrialRecord) -> Iterator[tuple[str, Chart | None]]:
    """The figures of single runs, each after its run's name, where the overview does not serve."""
    styled = _styled(trial)
    sized = _sized(styled)
    unbroken = _with_efficiency(styled, breaks=False)
    broken = _with_efficiency(styled, breaks=True)
    compared = compared_samples([run for run, _ in styled])
    for run, look in styled:
        name = run.name
        stem = f"run_{safe_name(name)}"
        alone = [StyledRun(run, replace(look, line="-", fill="full"))]
        yield name, counts_chart(f"{stem}_counts", run)
        if len(unbroken) > 1:
            yield name, efficiency_chart(f"{stem}_grade_efficiency", _with_efficiency(alone, breaks=False))
        if len(broken) > OVERLAID:
            apparent = _with_efficiency(alone, breaks=True)
            yield name, apparent_efficiency_chart(f"{stem}_apparent_efficiency", apparent)
        if len(sized) > OVERLAID:
            yield name, streams_chart(f"{stem}_sizes", alone)
        if len(compared) > MOST_SAMPLES:
            yield name, instruments_chart(f"{stem}_instruments", compared_samples([run]))
