"""A trial's figure of lysis. The yield from solids contents is in the figure of yields."""

from collections.abc import Iterator, Sequence

from centrilab.report.charts.chart import Chart, Panel, Series, ZoneStyles, zone_look
from centrilab.report.charts.run_points import OVERLAID, any_simulated, run_names
from centrilab.stages.results.run_results import RunRecord


def _lysis_chart(runs: Sequence[RunRecord], styles: ZoneStyles) -> Chart:
    """Lysis against flow, by feed zone; or run by run, if the flow does not tell them apart."""
    flows = [run.flow_L_h for run in runs]
    flows_differ = max(flows) > 1.05 * min(flows)
    is_by_flow = all(flow > 0 for flow in flows) and (flows_differ or len(runs) > 2 * OVERLAID)
    zones: dict[str, list[int]] = {}
    for index, run in enumerate(runs):
        zones.setdefault(run.run.feed_zone, []).append(index)
    series = [
        Series(
            zone or "runs",
            "points",
            [flows[index] if is_by_flow else index for index in members],
            [runs[index].assays.lysis.value for index in members],
            zone_look(styles, zone),
            runs=run_names(runs[index] for index in members),
        )
        for zone, members in zones.items()
    ]
    return Chart(
        "lysis",
        "The share of the feed's whole cells that were lysed, from the marker that they released.",
        "Flow Q (L/h)" if is_by_flow else "Run",
        [Panel("Lysis (fraction)", series, level=0)],
        any_simulated(runs),
        categories=[] if is_by_flow else [run.run.name for run in runs],
    )


def assay_charts(runs: Sequence[RunRecord], styles: ZoneStyles) -> Iterator[Chart | None]:
    """The figure of lysis, if any run has one."""
    lysed = [run for run in runs if run.assays.lysis.known]
    if lysed:
        yield _lysis_chart(lysed, styles)
