"""The figures of the measurements themselves: which runs they show, and what they are called."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from centrilab.campaign.labels import marked
from centrilab.report.charts.chart import Chart
from centrilab.report.charts.run_points import OVERLAID, runs_in_words
from centrilab.report.charts.trial_charts import overview_charts, sheet_charts
from centrilab.stages.results.run_results import RunRecord, RunSummary
from centrilab.stages.results.trial_results import TrialRecord, TrialSummary

WholeTrial = Callable[[TrialSummary], TrialRecord]  # reads a trial with its arrays

MEASURED = (
    *("sizes", "sheared_sizes", "instruments"),
    *("grade_efficiency", "grade_efficiency_by_size", "apparent_efficiency", "apparent_efficiency_by_size"),
)
_MOST_RUNS = 4  # of a trial, where the user chooses none


@dataclass(frozen=True)
class Shown:
    """Some runs of one trial, which share their figures."""

    trial: TrialSummary
    names: Sequence[str]
    figures: Sequence[str] = MEASURED


def was_sized(run: RunSummary) -> bool:
    """Whether it has measured sizes or a measured curve to draw."""
    sizes = run.sizes
    return run.curve.is_fitted or sizes.supernatant_median_um.known or sizes.sheared_median_um.known


def _spread(runs: Sequence[RunSummary]) -> list[str]:
    """A few of the runs, from the lowest flow to the highest."""
    by_flow = sorted(runs, key=lambda run: run.flow_L_h if math.isfinite(run.flow_L_h) else 0)
    places = {round(step * (len(runs) - 1) / (_MOST_RUNS - 1)) for step in range(_MOST_RUNS)}
    return [by_flow[place].name for place in sorted(places)]


def _on_two_instruments(trials: Sequence[TrialSummary]) -> Iterator[Shown]:
    """Each run of which a sample was measured on more than one instrument."""
    for trial in trials:
        instruments: dict[tuple[str, str], set[str]] = {}
        for count in trial.counts:
            if count.instrument and count.stream != "blank":
                instruments.setdefault((count.run, count.stream), set()).add(count.instrument.casefold())
        twice = {run for (run, _), names in instruments.items() if len(names) > 1}
        for run in trial.runs:
            if not run.refused and twice & {run.name, ""}:
                yield Shown(trial, [run.name], ["instruments"])


def usual_runs(trials: Sequence[TrialSummary]) -> list[Shown]:
    """Runs of the trial with most sized runs: one for particles that break, and one for those that do not.

    Real and simulated data have one each. Excluded runs are shown only where there are no others.
    The first run on two instruments follows.
    """
    groups: dict[tuple[bool, bool], dict[tuple[str, bool], list[RunSummary]]] = {}
    for trial in trials:
        for run in filter(was_sized, trial.runs):
            of_kind = groups.setdefault((run.simulated, run.breaks), {})
            of_kind.setdefault((trial.id, run.counts_in_comparisons), []).append(run)
    by_id = {trial.id: trial for trial in trials}
    shown = []
    for kind in sorted(groups):
        (identity, _), runs = max(groups[kind].items(), key=lambda group: (group[0][1], len(group[1])))
        shown.append(
            Shown(by_id[identity], _spread(runs), [name for name in MEASURED if name != "instruments"])
        )
    return [*shown, *islice(_on_two_instruments(trials), 1)]


def in_figures(chosen: Sequence[tuple[TrialSummary, RunSummary]]) -> list[Shown]:
    """The user's runs in their order, trial by trial, with as many to a figure as can be told apart."""
    groups: dict[tuple[str, bool], tuple[TrialSummary, list[str]]] = {}
    for trial, run in chosen:
        if was_sized(run):
            groups.setdefault((trial.id, run.simulated), (trial, []))[1].append(run.name)
    return [
        Shown(trial, names[start : start + OVERLAID])
        for trial, names in groups.values()
        for start in range(0, len(names), OVERLAID)
    ]


def _placed(chart: Chart, runs: Sequence[RunRecord]) -> Chart:
    """The chart with a caption that names its trial, and so stands without that trial's page."""
    if not runs or marked(runs[0].trial) in chart.caption:
        return chart
    return replace(chart, caption=f"{chart.caption} It shows {runs_in_words(runs)}.")


def measured_charts(shown: Shown, whole: WholeTrial) -> tuple[list[RunRecord], list[Chart]]:
    """These runs, and their figures of sizes and grade efficiency."""
    trial = whole(shown.trial)
    by_name = {run.name: run for run in trial.runs}
    runs = [by_name[name] for name in shown.names]
    charts = {chart.name: chart for chart in overview_charts(replace(trial, runs=runs)) if chart}
    return runs, [_placed(charts[name], runs) for name in shown.figures if name in charts]


def trial_charts(trial: TrialRecord) -> Iterator[Chart]:
    """Every figure of a trial's page."""
    runs = [run for run in trial.runs if not run.refused]
    for chart in filter(None, overview_charts(trial)):
        yield _placed(chart, runs)
    for name, alone in sheet_charts(trial):
        if alone:
            yield _placed(alone, [run for run in runs if run.name == name])
