"""The campaign's page."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from centrilab.problems.log import Problem
from centrilab.report.charts.campaign_charts import CampaignCharts
from centrilab.report.digits import DASH, extent
from centrilab.report.pages.campaign_parts import answer, campaign_part, take_lead
from centrilab.report.pages.gallery import Gallery
from centrilab.report.pages.problem_groups import grouped, tally
from centrilab.report.pages.rendering import render
from centrilab.report.tables.table import Table
from centrilab.stages.results.campaign_results import Calibrations, Comparison
from centrilab.stages.results.trial_results import TrialSummary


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


def campaign_page(
    trials: Sequence[TrialSummary],
    unreported: set[str],
    problems: Sequence[Problem],
    charts: CampaignCharts,
    calibrations: Calibrations,
    comparison: Comparison,
    tables: Mapping[str, Table],
    gallery: Gallery,
) -> dict[str, bytes]:
    """index.html and its figures. `unreported` holds the ids of trials that have no page to link to."""
    real_first = sorted(trials, key=lambda trial: trial.simulated)
    lines = [TrialLine(trial, linked=trial.id not in unreported) for trial in real_first]
    runs = [run for trial in trials for run in trial.runs]
    parts = [
        campaign_part(simulated, charts, comparison.rankings, tables, gallery) for simulated in (False, True)
    ]
    leading_part, lead = take_lead(parts) or (None, None)
    page = render(
        "index.html",
        lines=lines,
        states=Counter(line.state for line in lines),
        runs=len(runs),
        simulated=sum(trial.simulated for trial in trials),
        answer=answer(leading_part, [run for run in runs if run.counts_in_comparisons]),
        lead=lead,
        tally=tally(problems),
        problems=grouped(problems, with_trial=True),
        parts=[part for part in parts if part.sections],
        calibrations=calibrations.fitted,
        lacks_calibration=not tables["calibration"].rows and any(run.has_duty and run.breaks for run in runs),
        notices=gallery.notices,
    )
    return {"index.html": page, **gallery.files}
