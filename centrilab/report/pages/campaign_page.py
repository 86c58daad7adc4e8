"""The campaign's page."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace

from centrilab.campaign.config import Report
from centrilab.problems.log import Problem
from centrilab.report.charts.campaign_charts import CampaignCharts
from centrilab.report.digits import DASH, extent
from centrilab.report.pages.gallery import Gallery
from centrilab.report.pages.rendering import View, grouped, render
from centrilab.report.tables.table import Table
from centrilab.stages.results.campaign_results import Comparison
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


def campaign_page(
    trials: Sequence[TrialSummary],
    unreported: set[str],
    problems: Sequence[Problem],
    charts: CampaignCharts,
    comparison: Comparison,
    tables: Mapping[str, Table],
    settings: Report,
) -> dict[str, bytes]:
    """index.html and its figures. `unreported` holds the ids of trials that have no page to link to."""
    lines = [TrialLine(trial, linked=trial.id not in unreported) for trial in trials]
    gallery = Gallery(settings)
    figures = {section.name: gallery.add(getattr(charts, section.name)) for section in fields(charts)}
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
