"""The campaign's page."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from centrilab.campaign.config import Config, ReferenceCurve
from centrilab.problems.log import Problem
from centrilab.report.charts.calibration_charts import (
    calibration_chart,
    overlay_charts,
    reference_charts,
)
from centrilab.report.charts.clarification_chart import clarification_charts
from centrilab.report.charts.design_charts import design_charts
from centrilab.report.charts.separator_charts import separator_charts
from centrilab.report.charts.shear_law_chart import shear_law_chart
from centrilab.report.charts.yield_charts import machine_yield_charts
from centrilab.report.digits import DASH, extent
from centrilab.report.pages.rendering import Drawn, Gallery, View, grouped, render
from centrilab.report.tables.table import Table
from centrilab.stages.results.campaign_results import Calibrations, Comparison
from centrilab.stages.results.run_results import RunSummary
from centrilab.stages.results.trial_results import TrialSummary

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
        """ok, warnings, partial or failed."""
        if self.trial.log.errors:
            return "partial" if any(not run.refused for run in self.trial.runs) else "failed"
        return "warnings" if self.trial.log.problems else "ok"

    @property
    def machines(self) -> str:
        """The machines of its runs."""
        return _distinct(run.run.machine for run in self.trial.runs)

    @property
    def materials(self) -> str:
        """The materials of its runs."""
        return _distinct(run.run.material for run in self.trial.runs)

    @property
    def yields(self) -> str:
        """The range of its runs' yields."""
        return extent([run.mass_yield.value for run in self.trial.runs if run.mass_yield.known]) or DASH


def _distinct(names: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(filter(None, names))) or DASH


def _view(table: Table) -> View:
    """Narrow enough for a page. Simulated data says so in the first column, which cannot scroll away."""
    rows = []
    for row in table.rows:
        machine = row["machine"] or "several"  # empty where machines are what is compared
        rows.append({**row, "machine": f"{machine} (simulated)" if row["simulated"] else machine})
    return View(replace(table.without(*_ONLY_IN_FILES), rows=rows))


@dataclass
class Figures:
    """The page's figures, by section."""

    designs: list[Drawn] = field(default_factory=list)
    shear: list[Drawn] = field(default_factory=list)
    calibration: list[Drawn] = field(default_factory=list)
    yields: list[Drawn] = field(default_factory=list)
    curves: list[Drawn] = field(default_factory=list)
    clarification: list[Drawn] = field(default_factory=list)


def _figures(
    runs: Sequence[RunSummary],
    calibrations: Calibrations,
    comparison: Comparison,
    compared: str,
    reference: ReferenceCurve | None,
    gallery: Gallery,
) -> Figures:
    """Machine by machine, so that simulated runs on theirs never mix with real ones."""
    styles = {zone: index for index, zone in enumerate(calibrations.zones)}
    by_machine: dict[str, list[RunSummary]] = {fitted.machine: [] for fitted in calibrations.fitted}
    for run in runs:
        by_machine.setdefault(run.run.machine, []).append(run)
    figures = Figures()
    for machine, its_runs in by_machine.items():
        its_calibrations = [fitted for fitted in calibrations.fitted if fitted.machine == machine]
        for fitted in its_calibrations:
            figures.calibration += gallery.add([calibration_chart(fitted, its_runs, styles)])
        figures.yields += gallery.add(machine_yield_charts(machine, its_runs, styles))
        if reference:
            figures.curves += gallery.add(reference_charts(machine, its_calibrations, its_runs, reference))
        figures.curves += gallery.add(overlay_charts(machine, its_runs, styles))
        breaking_first = sorted({(not run.breaks, run.run.material) for run in its_runs})
        for _, material in breaking_first:
            of_material = [run for run in its_runs if run.run.material == material]
            figures.designs += gallery.add(design_charts(of_material, comparison.laws, compared, styles))
    figures.curves += gallery.add(separator_charts(runs, compared))
    figures.shear = gallery.add(shear_law_chart(law, runs) for law in comparison.shear_laws)
    figures.clarification = gallery.add(clarification_charts(runs))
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
    lines = [TrialLine(trial, linked=trial.id not in unreported) for trial in trials]
    runs = [run for trial in trials for run in trial.runs if run.counts_in_comparisons]
    gallery = Gallery(config.report)
    analysis = config.analysis
    figures = _figures(runs, calibrations, comparison, analysis.compare, analysis.reference_curve, gallery)
    page = render(
        "index.html",
        lines=lines,
        states=Counter(line.state for line in lines),
        runs=sum(len(trial.runs) for trial in trials),
        simulated=sum(trial.simulated for trial in trials),
        urgent=grouped(problem for problem in problems if problem.severity == "error" or not problem.trial),
        warnings=grouped(problem for problem in problems if problem.severity != "error" and problem.trial),
        rankings=comparison.rankings,
        figures=figures,
        views={name: _view(table) for name, table in tables.items()},
    )
    return {"index.html": page, **gallery.files}
