"""The figure of a harvest: turbidity, lysis and the time between discharges, against flow for each speed."""

import math
from collections.abc import Callable, Sequence

from centrilab.campaign.labels import marked, marked_column
from centrilab.physics.sizing import fill_time
from centrilab.prediction.speed_lines import LEAST_SPAN
from centrilab.prediction.speeds import nearest, tested_speeds
from centrilab.report.charts.chart import Chart, Panel, Series, numbered_look
from centrilab.report.charts.headings import FLOW_AXIS
from centrilab.report.charts.run_points import any_simulated, run_names
from centrilab.stages.conditions import L_H
from centrilab.stages.results.run_results import RunSummary

_MOST_SETTINGS = 9  # of speed and feed zone, that one figure can tell apart


def by_setting(runs: Sequence[RunSummary]) -> dict[str, list[RunSummary]]:
    """The runs of each speed and feed zone, in the order of their flows, by a name such as "6000 rpm"."""
    speeds = tested_speeds(run.speed_rpm for run in runs)
    zones_differ = len({run.feed_zone for run in runs}) > 1
    settings: dict[str, list[RunSummary]] = {}
    for run in sorted(runs, key=lambda run: (nearest(speeds, run.speed_rpm), run.feed_zone, run.flow_L_h)):
        zone = f" with {marked(run.feed_zone)}" if zones_differ and run.feed_zone else ""
        settings.setdefault(f"{speeds[nearest(speeds, run.speed_rpm)]:.0f} rpm{zone}", []).append(run)
    return settings


def harvest_runs(runs: Sequence[RunSummary]) -> list[RunSummary]:
    """The runs that count, if they are a harvest; or else none.

    A harvest is one unsized material on one machine, with the supernatant's turbidity at several flows, and
    with lysis or several speeds.
    """
    used = [run for run in runs if run.counts_in_comparisons and run.flow_L_h > 0 and run.speed_rpm > 0]
    read = [run for run in used if run.turbidity.supernatant_od.known]
    flows = [run.flow_L_h for run in read]
    if not flows or max(flows) < LEAST_SPAN * min(flows):
        return []
    kinds = {(run.machine, run.material, run.simulated) for run in used}
    scales = {run.turbidity.scale for run in read}
    if len(kinds) > 1 or len(scales) > 1 or any(run.sizes.feed_median_um.known for run in used):
        return []
    has_more = any(run.assays.lysis.known for run in used) or tested_speeds(run.speed_rpm for run in read)[1:]
    return used if has_more and len(by_setting(used)) <= _MOST_SETTINGS else []


def turbidity_scale(runs: Sequence[RunSummary]) -> str:
    """NTU or OD; empty if the readings do not say."""
    return max(run.turbidity.scale for run in runs)


def minutes_per_litre(run: RunSummary) -> float:
    """The time in which a litre of sediment space fills, if the solids are by volume; NaN if unknown."""
    assays = run.inputs.assays
    captured = run.assays.mass_yield.value
    if not (0 < assays.feed_solids < assays.sediment_solids <= 1 and 0 < captured <= 1):
        return math.nan
    return (
        float(fill_time(1e-3, run.flow_L_h * L_H, assays.feed_solids, assays.sediment_solids, captured)) / 60
    )


def measured_minutes(run: RunSummary) -> float:
    """The discharge interval from the run's breakthrough; NaN if none was seen."""
    return run.turbidity.discharge_interval_s / 60 if run.turbidity.breakthrough_s.known else math.nan


def _series(runs: Sequence[RunSummary], value: Callable[[RunSummary], float]) -> list[Series]:
    series = []
    for index, (label, members) in enumerate(by_setting(runs).items()):
        known = [run for run in members if math.isfinite(value(run))]
        if known:
            flows, values = [run.flow_L_h for run in known], [value(run) for run in known]
            series.append(Series(label, "both", flows, values, numbered_look(index), runs=run_names(known)))
    return series


def harvest_chart(runs: Sequence[RunSummary]) -> Chart | None:
    """None, unless the runs are a harvest."""
    runs = harvest_runs(runs)
    if not runs:
        return None
    scale = turbidity_scale(runs)
    turbidity = _series(runs, lambda run: run.turbidity.supernatant_od.value)
    panels = [Panel(f"Turbidity ({scale})" if scale else "Turbidity", turbidity, (0, None), height=0.6)]
    caption = "The supernatant's turbidity against flow, for each speed"
    if lysis := _series(runs, lambda run: run.assays.lysis.value * 100):
        panels.append(Panel(f"{marked_column('lysis', 'Lysis')} (%)", lysis, height=0.35, level=0))
        caption += ". Below it is the lysis"
    if measured := _series(runs, measured_minutes):
        panels.append(Panel("Interval (min)", measured, (0, None), height=0.35))
        caption += ". The lowest panel has the longest interval between discharges, from the breakthrough"
    elif filling := _series(runs, minutes_per_litre):
        panels.append(Panel("Fill (min/L)", filling, (0, None), height=0.35))
        caption += (
            ". The lowest panel has the time in which a litre of sediment space fills, if the solids are by "
            "volume"
        )
    return Chart("harvest", f"{caption}. Lines only join the runs.", FLOW_AXIS, panels, any_simulated(runs))
