"""The forest plot of a ranking."""

import math

from centrilab.report.charts.chart import Chart, Panel, Series, ZoneStyles, zone_look
from centrilab.stages.results.campaign_results import Rank, Ranking


def _interval(ranking: Ranking, rank: Rank) -> tuple[float, float]:
    """The 95 % interval of a design against the reference. A contrast may hold the two either way round."""
    for contrast in ranking.contrasts:
        gap = contrast.lysis_difference
        if (contrast.design, contrast.against) == (rank.design, rank.against):
            return (gap.low, gap.high) if gap else (contrast.ratio.low, contrast.ratio.high)
        if (contrast.against, contrast.design) == (rank.design, rank.against):
            if gap:
                return -gap.high, -gap.low
            return 1 / contrast.ratio.high, 1 / max(contrast.ratio.low, 1e-50)
    return math.nan, math.nan


def forest_chart(ranking: Ranking, number: int, styles: ZoneStyles) -> Chart:
    """Each design against the reference, with its 95 % interval. `number` is the ranking's place."""
    has_ratios = all(math.isfinite(rank.ratio) for rank in ranking.ranks)
    reference = ranking.ranks[0].against
    series = []
    lacks_interval = False
    for place, rank in enumerate(ranking.ranks):
        low, high = _interval(ranking, rank)
        lacks_interval |= math.isnan(low) and rank.design != reference
        value = rank.ratio if has_ratios else rank.lysis_difference
        look = zone_look(styles, rank.design)
        series.append(
            Series(rank.design, "points", [value], [place], look, in_legend=False, x_range=([low], [high]))
        )
    relation = "over" if has_ratios else "less"
    caption = (
        f"{ranking.title}: each design's {ranking.measure} {relation} that of {reference}, best first. "
        "Bars are 95 % intervals; one that crosses the upright line shows no difference."
    )
    if lacks_interval:
        caption += " A point without a bar rests on too few runs to judge."
    return Chart(
        f"ranking_{number}_simulated" if ranking.simulated else f"ranking_{number}",
        caption,
        f"{ranking.measure.capitalize()}, {relation} the reference's",
        [Panel("", series, height=max(0.45, 0.16 * len(series)))],
        ranking.simulated,
        y_categories=[rank.design for rank in ranking.ranks],
        x_level=1.0 if has_ratios else 0.0,
    )
