"""The campaign's figures of the feed zones."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from centrilab.campaign.folders import safe_name
from centrilab.campaign.labels import marked, marked_column
from centrilab.report.charts.chart import BARS, Chart, Look, Panel, Series, ZoneStyles, zone_look
from centrilab.report.charts.headings import heading_of, label_of
from centrilab.report.charts.run_points import any_simulated, by_zone, run_names
from centrilab.report.digits import with_error
from centrilab.report.tables.column import RunQuantity
from centrilab.report.tables.condition_quantities import RIB_VELOCITY
from centrilab.report.tables.result_quantities import RELATIVE_YIELD, SHEARED_MEDIAN
from centrilab.stages.pair_labels import design_of
from centrilab.stages.results.campaign_results import MaterialLaw, Rank, Ranking
from centrilab.stages.results.run_results import RunSummary

_MOST_GROUPS = 8
_SHEARED = heading_of(SHEARED_MEDIAN, "Sheared median by volume")


@dataclass(frozen=True)
class _Group:
    """The runs of one design at one speed."""

    speed_rpm: int
    design: str
    runs: list[RunSummary]


def _groups(runs: Sequence[RunSummary], compared: str) -> list[_Group]:
    members: dict[tuple[int, str], list[RunSummary]] = {}
    for run in runs:
        design = design_of(run, compared)
        if design:
            nominal_speed = int(float(f"{run.speed_rpm:.3g}"))
            members.setdefault((nominal_speed, design), []).append(run)
    return [_Group(speed, design, alike) for (speed, design), alike in members.items()]


def _side_by_side(groups: Sequence[_Group], measure: RunQuantity, styles: ZoneStyles) -> list[Series]:
    """Each run as a point at its group's place, and a line at the group's mean."""
    points = []
    means = []
    for place, group in enumerate(groups):
        size = len(group.runs)
        x = place + (np.arange(size) - (size - 1) / 2) * min(0.07, 0.6 / size)
        values = np.array([measure.of(run).value for run in group.runs])
        errors = np.array([measure.of(run).se for run in group.runs])
        zones = [run.feed_zone for run in group.runs]
        for zone in dict.fromkeys(zones):
            in_zone = np.array([other == zone for other in zones])
            look = zone_look(styles, zone)
            names = run_names(run for run in group.runs if run.feed_zone == zone)
            points.append(
                Series(
                    marked(zone) or "runs",
                    "points",
                    x[in_zone],
                    values[in_zone],
                    look,
                    errors[in_zone],
                    runs=names,
                )
            )
        mean = fmean(values)
        means.append(Series("mean", "line", [place - 0.36, place + 0.36], [mean, mean]))
    return [*points, *means]


def _stem(run: RunSummary) -> str:
    return f"{safe_name(run.machine)}_{safe_name(run.material)}"


def _subject(run: RunSummary) -> str:
    return f"{marked(run.material)} on {marked(run.machine)}"


def _by_design_chart(
    runs: Sequence[RunSummary], measure: RunQuantity, y_label: str, compared: str, styles: ZoneStyles
) -> Chart | None:
    groups = _groups([run for run in runs if measure.of(run).known], compared)
    if not groups:
        return None
    largest = sorted(groups, key=lambda group: -len(group.runs))[:_MOST_GROUPS]
    shown = sorted(largest, key=lambda group: (-group.speed_rpm, group.design))
    speeds_differ = len({group.speed_rpm for group in shown}) > 1
    names = [marked(group.design) + (f" {group.speed_rpm} rpm" if speeds_differ else "") for group in shown]
    caption = f"{label_of(measure)} by design, for {_subject(runs[0])}. Each point is a run."
    if len(groups) > _MOST_GROUPS:
        caption += f" Only the {_MOST_GROUPS} groups with most runs are shown."
    if any(measure.of(run).has_error for run in runs):
        caption += BARS
    level = 1.0 if measure is RELATIVE_YIELD else None
    panels = [Panel(y_label, _side_by_side(shown, measure, styles), level=level)]
    name = f"{measure.name.removesuffix('_um')}_{_stem(runs[0])}"
    return Chart(
        name, caption, marked_column("design", "Design"), panels, any_simulated(runs), categories=names
    )


def _velocity_chart(
    runs: Sequence[RunSummary], laws: Sequence[MaterialLaw], styles: ZoneStyles
) -> Chart | None:
    series = by_zone(runs, RIB_VELOCITY, SHEARED_MEDIAN, styles)
    if not series:
        return None
    first = runs[0]
    caption = (
        f"{label_of(SHEARED_MEDIAN, 'Sheared median')} against {label_of(RIB_VELOCITY, 'rib velocity')}, "
        f"for {_subject(first)}, on log scales.{BARS}"
    )
    by_subject = {(fitted.machine, fitted.material): fitted.law for fitted in laws}
    law = by_subject.get((first.machine, first.material))
    if law:
        velocity = np.geomspace(*law.velocity_range, 20)
        label = f"power law, exponent {with_error(law.exponent, law.exponent_se, 2)}"
        series.append(Series(label, "line", velocity, law(velocity), Look()))
        caption += " The exponent is fitted within trials, and drawn through the mean of all runs."
    panels = [Panel(_SHEARED, series, scale="log")]
    name = f"rib_velocity_{_stem(first)}"
    return Chart(name, caption, heading_of(RIB_VELOCITY, "Rib velocity"), panels, any_simulated(runs), "log")


def design_charts(
    runs: Sequence[RunSummary], laws: Sequence[MaterialLaw], compared: str, styles: ZoneStyles
) -> Iterator[Chart | None]:
    """The figures for the runs of one machine and material. The column `compared` names their designs."""
    relative = label_of(RELATIVE_YIELD, "Yield over the reference design's")
    yield _by_design_chart(runs, RELATIVE_YIELD, relative, compared, styles)
    if runs[0].breaks:
        yield _by_design_chart(runs, SHEARED_MEDIAN, _SHEARED, compared, styles)
        yield _velocity_chart(runs, laws, styles)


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
            Series(
                marked(rank.design),
                "points",
                [value],
                [place],
                look,
                in_legend=False,
                x_range=([low], [high]),
            )
        )
    relation = "over" if has_ratios else "less"
    order = ". Nothing breaks, so this is a control" if ranking.is_control else ", in order of rank"
    caption = (
        f"For {ranking.marked_title}: each design's {ranking.measure} {relation} that of "
        f"{marked(reference)}{order}. "
        "Bars are 95 % intervals. One that crosses the upright line leaves a difference open, as far as it "
        "reaches."
    )
    if lacks_interval:
        caption += " A point without a bar rests on too few runs to judge."
    return Chart(
        f"ranking_{number}_simulated" if ranking.simulated else f"ranking_{number}",
        caption,
        f"{ranking.measure.capitalize()}, {relation} the reference's",
        [Panel("", series, height=max(0.45, 0.16 * len(series)))],
        ranking.simulated,
        y_categories=[marked(rank.design) for rank in ranking.ranks],
        x_level=1.0 if has_ratios else 0.0,
    )
