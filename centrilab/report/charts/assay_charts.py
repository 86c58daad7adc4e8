"""A trial's figure of lysis. The yield from solids contents is in the figure of yields."""

from collections.abc import Iterator, Sequence

from centrilab.report.charts.chart import Chart, Panel, Series
from centrilab.report.charts.run_points import OVERLAID, StyledRun, any_simulated


def _lysis_chart(runs: Sequence[StyledRun]) -> Chart:
    """Lysis against flow, by feed zone; or run by run, if the flow does not tell them apart."""
    flows = [run.flow_L_h for run, _ in runs]
    flows_differ = max(flows) > 1.05 * min(flows)
    is_by_flow = all(flow > 0 for flow in flows) and (flows_differ or len(runs) > 2 * OVERLAID)
    zones: dict[str, list[int]] = {}
    for index, (run, _) in enumerate(runs):
        zones.setdefault(run.run.feed_zone, []).append(index)
    series = [
        Series(
            zone or "runs",
            "points",
            [flows[index] if is_by_flow else index for index in members],
            [runs[index].run.assays.lysis.value for index in members],
            runs[members[0]].look.variant(0),
        )
        for zone, members in zones.items()
    ]
    return Chart(
        "lysis",
        "The share of the feed's whole cells that were lysed, from the marker that they released.",
        "Flow Q (L/h)" if is_by_flow else "Run",
        [Panel("Lysis (fraction)", series, level=0)],
        any_simulated(run for run, _ in runs),
        categories=[] if is_by_flow else [run.run.name for run, _ in runs],
    )


def assay_charts(runs: Sequence[StyledRun]) -> Iterator[Chart | None]:
    """The figure of lysis, if any run has one."""
    lysed = [styled for styled in runs if styled.run.assays.lysis.known]
    if lysed:
        yield _lysis_chart(lysed)
