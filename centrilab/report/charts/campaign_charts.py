"""Which figures a campaign has."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from centrilab.campaign.config import Analysis
from centrilab.campaign.folders import safe_name
from centrilab.campaign.labels import marked
from centrilab.report.charts.calibration_charts import (
    calibration_chart,
    overlay_charts,
    reference_charts,
    separator_charts,
)
from centrilab.report.charts.chart import Chart, ZoneStyles
from centrilab.report.charts.design_charts import design_charts, forest_chart
from centrilab.report.charts.harvest_chart import harvest_chart
from centrilab.report.charts.run_figures import usual_charts
from centrilab.report.charts.shear_charts import shear_law_chart
from centrilab.report.charts.yield_charts import clarification_charts, machine_yield_charts
from centrilab.report.tables.table import Row
from centrilab.stages.results.campaign_results import Calibrations, Comparison
from centrilab.stages.results.run_results import RunSummary


@dataclass
class CampaignCharts:
    """The campaign's figures, by the section of its page."""

    rankings: list[Chart] = field(default_factory=list)  # a forest plot for each, in their order
    harvest: list[Chart] = field(default_factory=list)
    designs: list[Chart] = field(default_factory=list)
    shear: list[Chart] = field(default_factory=list)
    calibration: list[Chart] = field(default_factory=list)
    yields: list[Chart] = field(default_factory=list)
    curves: list[Chart] = field(default_factory=list)
    clarification: list[Chart] = field(default_factory=list)
    across_trials: list[Chart] = field(default_factory=list)
    asked: list[Chart] = field(default_factory=list)  # by `report.figures`


def _drawable(charts: Iterable[Chart | None]) -> list[Chart]:
    return [chart for chart in charts if chart]


def zone_styles(calibrations: Calibrations) -> ZoneStyles:
    """Each feed zone's place in the campaign."""
    return {zone: index for index, zone in enumerate(calibrations.zones)}


def campaign_charts(
    runs: Sequence[RunSummary],
    rows: Sequence[Row],
    calibrations: Calibrations,
    comparison: Comparison,
    analysis: Analysis,
) -> CampaignCharts:
    """Of the runs that count, and their rows of runs.csv.

    Machine by machine, so that simulated runs on theirs never mix with real ones.
    """
    compared = analysis.compare
    reference = analysis.reference_curve
    styles = zone_styles(calibrations)
    by_machine: dict[str, list[RunSummary]] = {fitted.machine: [] for fitted in calibrations.fitted}
    for run in runs:
        by_machine.setdefault(run.machine, []).append(run)
    figures = CampaignCharts()
    figures.rankings = [
        forest_chart(ranking, number, styles) for number, ranking in enumerate(comparison.rankings, 1)
    ]
    for machine, its_runs in by_machine.items():
        its_calibrations = [fitted for fitted in calibrations.fitted if fitted.machine == machine]
        for fitted in its_calibrations:
            figures.calibration += _drawable([calibration_chart(fitted, its_runs, styles)])
        figures.yields += _drawable(machine_yield_charts(machine, its_runs, styles))
        if reference:
            figures.curves += _drawable(reference_charts(machine, its_calibrations, its_runs, reference))
        figures.curves += _drawable(overlay_charts(machine, its_runs, styles))
        breaking_first = sorted({(not run.breaks, run.material) for run in its_runs})
        for _, material in breaking_first:
            of_material = [run for run in its_runs if run.material == material]
            harvest = harvest_chart(of_material)
            if harvest:
                name, caption = (
                    f"harvest_{safe_name(machine)}_{safe_name(material)}",
                    f"{harvest.caption} The runs are of {marked(material)} on {marked(machine)}.",
                )
                figures.harvest.append(replace(harvest, name=name, caption=caption))
            figures.designs += _drawable(design_charts(of_material, comparison.laws, compared, styles))
    figures.curves += _drawable(separator_charts(runs, compared))
    figures.shear = _drawable(shear_law_chart(law, runs) for law in comparison.shear_laws)
    figures.clarification = _drawable(clarification_charts(runs))
    figures.across_trials = _drawable(usual_charts(rows, styles))
    return figures
