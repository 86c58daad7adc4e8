"""How a page names a run, and where its sheet is."""

from centrilab.report.charts.chart import RunName
from centrilab.stages.results.run_results import RunSummary


def shown_run(run: RunSummary) -> str:
    """A run's name, which says so if it is excluded."""
    return f"{run.name} (excluded)" if run.exclude else run.name


def sheet_id(run: RunSummary) -> str:
    """The id of a run's sheet on its trial's page."""
    return f"run-{RunName(run.trial, run.name).key}"
