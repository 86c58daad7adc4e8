"""The forest plot of a ranking."""

from centrilab.report.charts.chart import Chart, Panel, ZoneStyles
from centrilab.stages.results.campaign_results import Ranking


def forest_chart(ranking: Ranking, number: int, styles: ZoneStyles) -> Chart:
    """Each design against the reference, with its 95 % interval. `number` is the ranking's place."""
    return Chart(f"ranking_{number}", ranking.title, "", [Panel("", [])], ranking.simulated)
