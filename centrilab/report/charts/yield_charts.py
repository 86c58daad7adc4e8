"""The figures of yields, clarification and lysis: of one trial's runs, and of all runs on a machine."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from centrilab.campaign.folders import safe_name
from centrilab.campaign.labels import marked, marked_column, unmarked
from centrilab.problems.warning import counted
from centrilab.report.charts.chart import BARS, BLACK, GREY, Chart, Look, Panel, Series, ZoneStyles, zone_look
from centrilab.report.charts.headings import FLOW_AXIS, RUN_AXIS, YIELD_AXIS, heading_of, label_of
from centrilab.report.charts.run_points import (
    OVERLAID,
    any_simulated,
    by_zone,
    excluded_look,
    if_excluded,
    run_name,
    run_names,
)
from centrilab.report.digits import plain
from centrilab.report.tables.column import RunQuantity
from centrilab.report.tables.condition_quantities import FLOW, FLOW_PER_GAP, THROUGHPUT
from centrilab.report.tables.result_quantities import PREDICTED_YIELD, RC, TURBIDITY_YIELD, YIELD
from centrilab.stages.results.run_results import RunRecord, RunSummary, Source

_ORDER = [YIELD, TURBIDITY_YIELD, PREDICTED_YIELD]  # in the legend
_SOURCES = {
    Source.COUNTER: "by the counter",
    Source.SOLIDS: "from the solids contents",
    Source.THREE_STREAMS: "from the sizes of three streams",
    Source.RECORDED: "recorded in runs.csv",
}
_MARKERS = "oPX*<>d"  # black, since across trials a colour means a feed zone


@dataclass(frozen=True)
class _Kind:
    """One kind of point: runs that share it form a series."""

    quantity: RunQuantity
    label: str
    look: Look


def _kinds_of(run: RunSummary, styles: ZoneStyles) -> Iterator[_Kind]:
    """The yields that the run has. One from turbidity is drawn only once."""
    look = zone_look(styles, run.feed_zone)
    zone = f"{marked(run.feed_zone)}, " if run.feed_zone else ""
    if run.mass_yield.known and run.capture.source is not Source.TURBIDITY:
        yield _Kind(YIELD, f"{zone}{run.capture.source}", look)
    if run.turbidity.mass_yield.known:
        yield _Kind(TURBIDITY_YIELD, f"{zone}turbidity", replace(look, fill="none"))
    if run.expected.mass_yield.known:
        yield _Kind(
            PREDICTED_YIELD,
            "predicted, no breakup" if run.breaks else "predicted",
            Look(GREY if run.exclude else BLACK, "_"),
        )


def _yield_points(runs: Sequence[RunSummary], places: Sequence[float], styles: ZoneStyles) -> list[Series]:
    """Each run's yields, at its place on the x axis."""
    groups: dict[_Kind, list[tuple[float, RunSummary]]] = {}
    for place, run in zip(places, runs, strict=True):
        for kind in _kinds_of(run, styles):
            if kind.quantity is not PREDICTED_YIELD:
                kind = replace(kind, look=excluded_look(run, kind.look))
            groups.setdefault(replace(kind, label=kind.label + if_excluded(run)), []).append((place, run))
    series = []
    for kind in sorted(groups, key=lambda kind: (_ORDER.index(kind.quantity), unmarked(kind.label))):
        x = [place for place, _ in groups[kind]]
        yields = [kind.quantity.of(run) for _, run in groups[kind]]
        errors = [estimate.se for estimate in yields] if kind.quantity is YIELD else None
        values = [estimate.value for estimate in yields]
        names = run_names(run for _, run in groups[kind])
        series.append(Series(kind.label, "points", x, values, kind.look, errors, runs=names))
    return series


def _yield_panel(runs: Sequence[RunSummary], places: Sequence[float], styles: ZoneStyles) -> Panel:
    return Panel(YIELD_AXIS, _yield_points(runs, places, styles))


def _with_bars(caption: str, runs: Sequence[RunSummary]) -> str:
    return caption + BARS if any(run.mass_yield.has_error for run in runs) else caption


def _run_by_run_chart(runs: Sequence[RunSummary], caption: str, styles: ZoneStyles) -> Chart:
    panels = [_yield_panel(runs, range(len(runs)), styles)]
    names = [run_name(run) for run in runs]
    return Chart("yield", _with_bars(caption, runs), RUN_AXIS, panels, any_simulated(runs), categories=names)


def trial_yield_chart(runs: Sequence[RunSummary], styles: ZoneStyles) -> Chart | None:
    """Yield against flow; against q if the runs differ in Σ; or run by run if all have one duty or none."""
    measured = [run for run in runs if run.mass_yield.known]
    if not measured:
        return None
    if any(run.conditions.is_other_separator for run in measured):
        return _run_by_run_chart(measured, "Mass yield of each run.", styles)
    runs = [run for run in runs if not run.conditions.is_other_separator]
    if len({round(run.conditions.sigma_m2, 3) for run in runs}) == 1:
        duty = FLOW
        x_label = FLOW_AXIS
        caption = "Mass yield against flow."
    else:
        duty = THROUGHPUT
        x_label = heading_of(THROUGHPUT, "Specific throughput q")
        caption = "Mass yield against flow per unit Σ, since the runs differ in Σ."
    places = [duty.of(run).value for run in runs]
    if max(places) <= 1.05 * min(places) and len(runs) <= 2 * OVERLAID:
        shared_duty = f"{plain(places[0], duty.decimals)} {duty.unit}"
        caption = f"Mass yield of each run, all at {shared_duty} or within 5 % of it."
        return _run_by_run_chart(runs, caption, styles)
    panels = [_yield_panel(runs, places, styles)]
    return Chart("yield", _with_bars(caption, runs), x_label, panels, any_simulated(runs))


def _parity_chart(
    name: str,
    caption: str,
    y_label: str,
    points: Sequence[Series],
    simulated: bool,
    measured: str = "Measured mass yield",
) -> Chart:
    """Another yield against the measured one, with the line on which they are equal."""
    values = [value for series in points for value in (*series.x, *series.y)]
    ends = [min(values) - 0.02, max(values) + 0.02]
    equal = Series("equal", "line", ends, ends, Look(GREY, line=":"))
    panels = [Panel(y_label, [*points, equal], height=1.2)]
    return Chart(name, caption, heading_of(YIELD, measured, "fraction"), panels, simulated)


def machine_yield_charts(machine: str, runs: Sequence[RunSummary], styles: ZoneStyles) -> Iterator[Chart]:
    """The predicted yield, R_c and the turbidity yield, each where some run has it."""
    stem, where = safe_name(machine), marked(machine)
    simulated = any_simulated(runs)
    note = ""
    if any(run.breaks for run in runs):
        note = " For a material that breaks, the prediction is with no breakup."

    predicted = by_zone(runs, YIELD, PREDICTED_YIELD, styles, bars=False)
    if predicted:
        caption = f"Predicted against measured yield on {where}.{note}"
        yield _parity_chart(
            f"predicted_{stem}",
            caption,
            heading_of(PREDICTED_YIELD, "Predicted mass yield", "fraction"),
            predicted,
            simulated,
        )

    ratios = by_zone(runs, FLOW_PER_GAP, RC, styles, bars=False)
    if ratios:
        caption = f"Measured over predicted yield, R_c, against the flow through each disc gap on {where}."
        panels = [Panel(label_of(RC, "Yield ratio R_c"), ratios, level=1)]
        yield Chart(
            f"rc_{stem}", caption + note, heading_of(FLOW_PER_GAP, "Flow per disc gap"), panels, simulated
        )

    both = [run for run in runs if run.mass_yield.known and run.turbidity.mass_yield.known]
    both = [run for run in both if not run.yield_from_turbidity]
    by_turbidity = by_zone(both, YIELD, TURBIDITY_YIELD, styles)
    if by_turbidity:
        sources = " or ".join(_SOURCES[source] for source in sorted({run.capture.source for run in both}))
        caption = f"The yield by turbidity against that {sources}, on {where}."
        y_label = heading_of(TURBIDITY_YIELD, "Turbidity yield", "fraction")
        yield _parity_chart(
            f"turbidity_{stem}", caption, y_label, by_turbidity, any_simulated(both), f"Yield {sources}"
        )


def _by_machine(runs: Sequence[RunSummary]) -> list[Series]:
    groups: dict[tuple[str, bool], list[RunSummary]] = {}
    for run in runs:
        groups.setdefault((run.machine, run.simulated), []).append(run)
    series = []
    for index, ((machine, simulated), members) in enumerate(sorted(groups.items())):
        flows_nm_s = [run.conditions.equivalent_flow_m_s * 1e9 for run in members]
        percentages = [run.turbidity.clarification * 100 for run in members]
        look = Look(marker=_MARKERS[index % len(_MARKERS)], fill="full" if index % 2 else "none")
        label = marked(machine) + (" (simulated)" if simulated else "")
        series.append(Series(label, "points", flows_nm_s, percentages, look, runs=run_names(members)))
    return series


def clarification_charts(runs: Sequence[RunSummary]) -> Iterator[Chart]:
    """One for each material that has a clarified reference.

    Runs are set against Q/(e Σ), so that bench spins and pilot runs share one figure.
    """
    by_material: dict[str, list[RunSummary]] = {}
    for run in runs:
        if math.isfinite(run.turbidity.clarification) and math.isfinite(run.conditions.equivalent_flow_m_s):
            by_material.setdefault(run.material, []).append(run)
    for material, members in sorted(by_material.items()):
        on_scale = [run for run in members if 0.0005 < run.turbidity.clarification < 0.9995]
        if not on_scale:
            continue
        caption = (
            f"Clarification of {marked(material)}, on a probability scale, "
            "against flow over Σ and the efficiency factor e. "
            "Machines that perform alike fall on one line."
        )
        off_scale = len(members) - len(on_scale)
        if off_scale:
            caption += f" Off the scale, at or beyond 0 or 100 %: {counted(off_scale, 'run')}."
        name = f"clarification_{safe_name(material)}"
        panels = [
            Panel(
                f"{marked_column('clarification', 'Clarification')} (%)",
                _by_machine(on_scale),
                scale="probability",
            )
        ]
        yield Chart(name, caption, "Q/(e Σ) (nm/s)", panels, any_simulated(on_scale), "log")


def _lysis_chart(runs: Sequence[RunRecord], styles: ZoneStyles) -> Chart:
    """Lysis against flow, by feed zone; or run by run, if the flow does not tell them apart."""
    flows = [run.flow_L_h for run in runs]
    flows_differ = max(flows) > 1.05 * min(flows)
    is_by_flow = all(flow > 0 for flow in flows) and (flows_differ or len(runs) > 2 * OVERLAID)
    zones: dict[tuple[str, str], list[int]] = {}
    for index, run in enumerate(runs):
        zones.setdefault((run.feed_zone, if_excluded(run)), []).append(index)
    series = [
        Series(
            (marked(zone) or "runs") + excluded,
            "points",
            [flows[index] if is_by_flow else index for index in members],
            [runs[index].assays.lysis.value for index in members],
            excluded_look(runs[members[0]], zone_look(styles, zone)),
            runs=run_names(runs[index] for index in members),
        )
        for (zone, excluded), members in zones.items()
    ]
    return Chart(
        "lysis",
        "The share of the feed's whole cells that were lysed, from the marker that they released.",
        FLOW_AXIS if is_by_flow else RUN_AXIS,
        [Panel(f"{marked_column('lysis', 'Lysis')} (fraction)", series, level=0)],
        any_simulated(runs),
        categories=[] if is_by_flow else [run_name(run) for run in runs],
    )


def assay_charts(runs: Sequence[RunRecord], styles: ZoneStyles) -> Iterator[Chart | None]:
    """The figure of lysis, if any run has one."""
    lysed = [run for run in runs if run.assays.lysis.known]
    if lysed:
        yield _lysis_chart(lysed, styles)
