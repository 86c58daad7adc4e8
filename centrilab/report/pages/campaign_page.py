"""The campaign's page."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from centrilab.campaign.config import Config
from centrilab.problems.log import Problem
from centrilab.report.charts.calibration_charts import (
    calibration_chart,
    overlay_charts,
    reference_charts,
    yield_charts,
)
from centrilab.report.charts.clarification_chart import clarification_charts
from centrilab.report.charts.design_charts import design_charts
from centrilab.report.digits import DASH, extent
from centrilab.report.pages.rendering import Drawn, Gallery, View, grouped, render
from centrilab.report.tables.table import Table
from centrilab.stages.compare.compare_campaign import Comparison
from centrilab.stages.records import Calibrations, RunSummary, TrialSummary

_ONLY_IN_FILES = (
    "simulated",
    "compared",
    "inverted_runs",
    "yield_ratio",
    "yield_ratio_low",
    "yield_ratio_high",
)


@dataclass(frozen=True)
class TrialLine:
    """A row of the table of trials."""

    trial: TrialSummary
    linked: bool

    @property
    def state(self) -> str:
        if self.trial.log.errors:
            return "partial" if any(not run.refused for run in self.trial.runs) else "failed"
        return "warnings" if self.trial.log.problems else "ok"

    def named(self, column: str) -> str:
        return (
            ", ".join(dict.fromkeys(filter(None, (getattr(run.run, column) for run in self.trial.runs))))
            or DASH
        )

    @property
    def yields(self) -> str:
        return extent([run["yield"] for run in self.trial.runs if "yield" in run.values]) or DASH


def _view(table: Table) -> View:
    """Narrow enough for a page. Simulated data says so in the first column, which cannot scroll away."""
    rows = []
    for row in table.rows:
        machine = row.get("machine", "several")  # absent where machines are what is compared
        rows.append({**row, "machine": f"{machine}{' (simulated)' * bool(row['simulated'])}"})
    return View(replace(table.without(*_ONLY_IN_FILES), rows=rows))


def _figures(
    trials: Sequence[TrialSummary],
    calibrations: Calibrations,
    comparison: Comparison,
    config: Config,
    gallery: Gallery,
) -> dict[str, list[Drawn]]:
    """By section. Each machine has its own, so that simulated runs on theirs never mix with real ones."""
    styles = {zone: index for index, zone in enumerate(calibrations.zones)}
    machines: dict[str, list[RunSummary]] = {found.machine: [] for found in calibrations.fitted}
    for trial in trials:
        for run in trial.runs:
            if run.counts_in_comparisons:
                machines.setdefault(run.run.machine, []).append(run)
    figures: dict[str, list[Drawn]] = {"designs": [], "calibration": [], "yields": [], "curves": []}
    for machine, runs in machines.items():
        own = [found for found in calibrations.fitted if found.machine == machine]
        figures["calibration"] += gallery.add(calibration_chart(found, runs, styles) for found in own)
        figures["yields"] += gallery.add(yield_charts(machine, runs, styles))
        if reference := config.analysis.reference_curve:
            figures["curves"] += gallery.add(reference_charts(machine, own, runs, reference))
        figures["curves"] += gallery.add(overlay_charts(machine, runs, styles))
        for _, material in sorted({(not run.breaks, run.run.material) for run in runs}):
            alike = [run for run in runs if run.run.material == material]
            figures["designs"] += gallery.add(
                design_charts(alike, comparison.laws, config.analysis.compare, styles)
            )
    figures["clarification"] = gallery.add(
        clarification_charts([run for runs in machines.values() for run in runs])
    )
    return figures


def campaign_page(
    trials: Sequence[TrialSummary],
    unreported: set[str],
    problems: Sequence[Problem],
    calibrations: Calibrations,
    comparison: Comparison,
    tables: Mapping[str, Table],
    config: Config,
) -> dict[str, bytes]:
    """index.html and its figures. `unreported` holds the ids of trials that have no page to link to."""
    gallery, lines = (
        Gallery(config.report),
        [TrialLine(trial, trial.id not in unreported) for trial in trials],
    )
    page = render(
        "index.html",
        lines=lines,
        states=Counter(line.state for line in lines),
        runs=sum(len(trial.runs) for trial in trials),
        simulated=sum(trial.simulated for trial in trials),
        urgent=grouped(problem for problem in problems if problem.severity == "error" or not problem.trial),
        warnings=grouped(problem for problem in problems if problem.severity != "error" and problem.trial),
        rankings=comparison.rankings,
        figures=_figures(trials, calibrations, comparison, config, gallery),
        views={name: _view(table) for name, table in tables.items()},
    )
    return {"index.html": page, **gallery.files}
