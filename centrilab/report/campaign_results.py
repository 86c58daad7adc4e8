"""A whole campaign's results as tables and charts, for its page, its workbook and its write-up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from centrilab.campaign.config import Config
from centrilab.errors import SetupError, suggest
from centrilab.problems.log import Log, Problem
from centrilab.problems.of_chapter import LabelUnused
from centrilab.report.chapter.contents import Contents, choose_contents
from centrilab.report.chapter.measurements import WholeTrial
from centrilab.report.chapter.template import Template
from centrilab.report.charts.campaign_charts import CampaignCharts, campaign_charts, zone_styles
from centrilab.report.charts.run_figures import AskedFigures, asked_figures
from centrilab.report.documents.writeup import tracer_tables, writeup_tables
from centrilab.report.tables import result_tables
from centrilab.report.tables.quantities import QUANTITIES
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
    whole_trial: WholeTrial
    template: Template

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

    def contents(self, with_figures: bool) -> Contents:
        """What the chapter shows. Its figures are worked out only if they are to be drawn, or are named."""
        settings = self.config.report.chapter
        charts = self.charts() if with_figures or settings.names_items else None
        tables = [*self.across_trials, *self.for_writeup]
        return choose_contents(
            settings, self.trials, self.whole_trial, self.comparison.rankings, charts, tables
        )

    def _unused_labels(self) -> Log:
        config = self.config
        log = Log()
        ids = {
            *config.machines,
            *config.materials,
            *config.feed_zones,
            *(trial.name for trial in self.trials),
        }
        ids |= {run.feed_zone for run in self.every_run}
        ids |= {rank.design for ranking in self.comparison.rankings for rank in ranking.ranks}
        folded = {name.casefold() for name in ids}
        columns = {*QUANTITIES, *self.runs.columns}
        for name in config.report.labels:
            if name.casefold() not in folded and name not in columns:
                suggestion = suggest(name, [*sorted(filter(None, ids)), *sorted(columns)])
                log.add(LabelUnused(name, suggestion), file="config.yaml")
        return log

    def _unknown_entries(self) -> Log:
        """Those of `report.chapter`. A fault of our own here is met, and reported, in writing the chapter."""
        try:
            return self.contents(with_figures=False).log
        except (OSError, SetupError):
            raise
        except Exception:
            return Log()

    @cached_property
    def _of_report(self) -> list[Problem]:
        """The problems of what the config's `report:` block asks for."""
        report = self.config.report
        logs = [self._asked.log, self.template.log]
        if report.labels:
            logs.append(self._unused_labels())
        if report.chapter.runs or report.chapter.names_items:
            logs.append(self._unknown_entries())
        return [problem for log in logs for problem in log.problems]

    @property
    def problems(self) -> list[Problem]:
        """Every error and warning, those of the whole campaign first."""
        return [
            *self.own_problems,
            *(problem for problem in self.calibrations.problems if not problem.trial),
            *self.comparison.problems,
            *(problem for trial in self.trials for problem in trial.log.problems),
            *self._of_report,
        ]

    def charts(self) -> CampaignCharts:
        """The figures of the runs that are neither excluded nor refused."""
        runs = [run for run in self.every_run if run.counts_in_comparisons]
        charts = campaign_charts(
            runs, self._compared_rows, self.calibrations, self.comparison, self.config.analysis
        )
        charts.asked = self._asked.charts
        return charts
