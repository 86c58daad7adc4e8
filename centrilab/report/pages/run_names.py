"""Where a run's sheet is."""

from centrilab.report.charts.chart import RunName
from centrilab.stages.results.run_results import RunSummary


def sheet_id(run: RunSummary) -> str:
    """The id of a run's sheet on its trial's page."""
    return f"run-{RunName(run.trial, run.name).key}"
