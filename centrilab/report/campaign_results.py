"""A whole campaign's results as tables and charts, for its page, its workbook and its write-up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from centrilab.campaign.config import Config
from centrilab.problems.log import Problem
from centrilab.report.charts.campaign_charts import CampaignCharts, campaign_charts, zone_styles
from centrilab.report.charts.run_figures import AskedFigures, asked_figures
from centrilab.report.documents.writeup import tracer_tables, writeup_tables
from centrilab.report.tables import result_tables
from centrilab.report.tables.table import Row, Table
from centrilab.stages.results.campaign_results import Calibrations, Comparison
from centrilab.stages.results.run_results import RunSummary
from centrilab.stages.results.trial_results import TrialSummary


@dataclass(frozen=True)
class CampaignResults:
    """Each part is made when it is first asked for."""

    config: Config
    trials: Sequence[TrialSummary]
    calibrations: Calibrations
    comparison: Comparison
    own_problems: Sequence[Problem]  # of the config, and of files that are in no trial

    @cached_property
    def every_run(self) -> list[RunSummary]:
        """The runs of all trials."""
        return [run for trial in self.trials for run in trial.runs]

    @cached_property
    def runs(self) -> Table:
        """tables/runs.csv."""
        return result_tables.runs_table(self.trials)

    @property
    def counts(self) -> Table:
        """tables/counts.csv."""
        return result_tables.counts_table(
            (trial.name, count) for trial in self.trials for count in trial.counts
        )

    @cached_property
    def across_trials(self) -> list[Table]:
        """The tables of the calibrations and of the comparison."""
        return [
            *result_tables.calibration_tables(self.calibrations),
            *result_tables.comparison_tables(self.comparison),
        ]

    @cached_property
    def for_writeup(self) -> list[Table]:
        """The tables that are laid out as the thesis's."""
        return writeup_tables(self.every_run, self.runs.rows) + tracer_tables(self.trials)

    @cached_property
    def _compared_rows(self) -> list[Row]:
        rows = zip(self.every_run, self.runs.rows, strict=True)
        return [row for run, row in rows if run.counts_in_comparisons]

    @cached_property
    def _asked(self) -> AskedFigures:
        runs = replace(self.runs, rows=self._compared_rows)
        styles = zone_styles(self.calibrations)
        return asked_figures(self.config.report.figures, runs, styles, self.config.analysis.compare)

    @property
    def problems(self) -> list[Problem]:
        """Every error and warning, those of the whole campaign first."""
        return [
            *self.own_problems,
            *(problem for problem in self.calibrations.problems if not problem.trial),
            *self.comparison.problems,
            *(problem for trial in self.trials for problem in trial.log.problems),
            *self._asked.log.problems,
        ]

    def charts(self) -> CampaignCharts:
        """The figures of the runs that are neither excluded nor refused."""
        runs = [run for run in self.every_run if run.counts_in_comparisons]
        charts = campaign_charts(
            runs, self._compared_rows, self.calibrations, self.comparison, self.config.analysis
        )
        charts.asked = self._asked.charts
        return charts
