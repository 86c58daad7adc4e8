"""The figures of `centrilab predict` and `window`."""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from centrilab.campaign.labels import marked
from centrilab.errors import InputError
from centrilab.prediction.flows import OperatingPoint, assured_flow, flow_for_yield
from centrilab.prediction.from_sizes import CurveModel
from centrilab.prediction.from_yields import ProbitModel, yield_model
from centrilab.prediction.model import Prediction, YieldModel
from centrilab.report.charts.chart import GREY, Chart, Look, Panel, Series, numbered_look
from centrilab.report.charts.headings import FLOW_AXIS, YIELD_AXIS, heading_of
from centrilab.report.charts.size_charts import DENSITY, SIZE, density_line, without_tails
from centrilab.report.tables.condition_quantities import SPEED

_LEVELS = {0.5: "-.", 0.7: "long", 0.9: "dashdotdot", 0.99: ":"}  # yields, with their lines


def _sweep(model: YieldModel, flows: Sequence[float]) -> list[Prediction]:
    """The prediction at each of the flows that the machine can have."""
    predictions = []
    for flow in flows:
        with contextlib.suppress(InputError):
            predictions.append(model.at(float(flow)))
    return predictions


def _line(label: str, predictions: Sequence[Prediction], look: Look, removal: bool = False) -> list[Series]:
    """A line that is dotted where it is extrapolated."""
    flows = [prediction.flow_L_h for prediction in predictions]
    yields = np.array([prediction.mass_yield for prediction in predictions])
    if removal:
        yields = 1 - yields
    outside = np.array([prediction.extrapolated for prediction in predictions])
    series = []
    if not outside.all():
        series.append(Series(label, "line", flows, np.where(outside, np.nan, yields), look))
    if outside.any():
        dotted = np.where(np.convolve(outside, [1, 1, 1], "same") > 0, yields, np.nan)
        pen = replace(look, line=":")
        series.append(
            Series(f"{label}, extrapolated", "line", flows, dotted, pen, in_legend=bool(outside.all()))
        )
    return series


def yield_chart(
    model: YieldModel,
    chosen: Prediction,
    to_remove: YieldModel | None,
    other_speeds: Sequence[CurveModel],
) -> Chart:
    """Yield against flow, with its range; and the removal of a second material, or else other speeds."""
    ends = (chosen.flow_L_h, model.middle_flow)
    flows = list(np.geomspace(min(ends) / 2.5, max(ends) * 2.5, 90))
    predictions = _sweep(model, flows)
    plan = model.plan
    series = _line(
        f"{marked(plan.material)} captured, {plan.speed_rpm:.0f} rpm", predictions, numbered_look(0)
    )
    reached = [prediction.flow_L_h for prediction in predictions]
    lows = [prediction.yield_low for prediction in predictions]
    highs = [prediction.yield_high for prediction in predictions]
    for end in (lows, highs):
        if np.isfinite(end).any():
            series.append(Series("95 % range of a new run", "line", reached, end, Look(GREY, line="--")))
    if to_remove:
        label = f"{marked(to_remove.plan.material)} removed"
        series += _line(label, _sweep(to_remove, flows), numbered_look(1).variant(0), removal=True)
    else:
        for index, other in enumerate(other_speeds, 1):
            label = f"{other.plan.speed_rpm:.0f} rpm, by the law"
            series += _line(label, _sweep(other, flows), numbered_look(index).variant(0))
    if isinstance(model, ProbitModel):
        measured = [run.mass_yield.value for run in model.own_runs]
        look = replace(numbered_look(0), fill="none")
        series.append(Series("runs, at equal q", "points", model.equivalent_flows, measured, look))
    series.append(Series("extrapolated", "line", [], [], Look(line=":")))
    series.append(Series(f"{chosen.flow_L_h:.4g} L/h", "points", [chosen.flow_L_h], [chosen.mass_yield]))
    panels = [Panel("Mass fraction" if to_remove else YIELD_AXIS, series, (0, 1.02))]
    return Chart("prediction", "", FLOW_AXIS, panels, model.simulated, "log")


def sizes_chart(model: CurveModel, chosen: Prediction) -> Chart:
    """The sizes of what reaches the discs, of the supernatant and of the solids."""
    assert chosen.supernatant is not None and chosen.solids is not None
    streams = [
        ("sheared feed" if model.arriving.breakup else "feed", model.arriving.sizes, Look(GREY)),
        ("supernatant", chosen.supernatant, numbered_look(0)),
        ("solids", chosen.solids, numbered_look(1)),
    ]
    series = [density_line(label, without_tails(sizes), look) for label, sizes, look in streams]
    return Chart("sizes", "", SIZE, [Panel(DENSITY, series, (0, None))], model.simulated, "log")


def _over_speeds(model: YieldModel, speeds: Sequence[float]) -> list[YieldModel]:
    """The plan at each of the speeds that the campaign can answer for."""
    at_speeds: list[YieldModel] = []
    for speed in speeds:
        with contextlib.suppress(InputError):
            if isinstance(model, CurveModel) and model.arriving.law:
                at_speeds.append(model.by_law_at(speed))
            else:
                at_speeds.append(yield_model(model.models, model.plan.at_speed(speed)))
    return at_speeds


def _measured_speeds(model: YieldModel) -> tuple[float, float]:
    if isinstance(model, ProbitModel):
        speeds = [run.speed_rpm for run in model.runs]
        return min(speeds), max(speeds)
    calibrated = model.calibrated if isinstance(model, CurveModel) else None
    if not calibrated or math.isnan(calibrated.calibration.q_range[0]):
        return math.nan, math.nan
    return calibrated.ranges.get("speed", (math.nan, math.nan))


def _measured_region(model: YieldModel, at_same_scale: bool) -> list[Series]:
    """The calibrated q at the calibrated speeds.

    `at_same_scale` if nothing else of the plan lies outside the runs.
    """
    slowest, fastest = _measured_speeds(model)
    if math.isnan(slowest):
        return []
    speeds = np.linspace(slowest * 0.99, fastest * 1.01, 8)
    low, high = (flow * (speeds / model.plan.speed_rpm) ** 2 for flow in model.calibrated_flows)
    label = "measured region" if at_same_scale else "measured q and speed, at another scale"
    return [Series(label, "region", np.append(low, high[::-1]), np.append(speeds, speeds[::-1]), Look(GREY))]


def _panel(points: Sequence[OperatingPoint], speeds: Sequence[float], target: float, height: float) -> Panel:
    first = points[0].model
    assert first is not None
    at_speeds = _over_speeds(first, speeds)
    reached = [model.plan.speed_rpm for model in at_speeds]
    at_same_scale = not any({"machine", "discs"} & set(point.outside) for point in points)
    series = _measured_region(first, at_same_scale)
    for level, line in _LEVELS.items():
        if 0.03 < abs(level - target) < 0.45:
            flows = [flow_for_yield(model, level) or math.nan for model in at_speeds]
            series.append(Series(f"yield {level:g}", "line", flows, reached, Look(GREY, line=line)))
    for label, search, look in (
        (f"yield {target:g}", flow_for_yield, numbered_look(0)),
        (f"yield {target:g}, assured", assured_flow, numbered_look(1)),
    ):
        flows = [search(model, target) or math.nan for model in at_speeds]
        series.append(Series(label, "line", flows, reached, look))
    asked = [point.speed_rpm for point in points]
    for flows, look in (
        ([point.flow_L_h or math.nan for point in points], numbered_look(0)),
        ([point.assured_flow_L_h or math.nan for point in points], replace(numbered_look(1), marker="o")),
    ):
        series.append(Series("table: by runs at that speed, if any", "points", flows, asked, look))
    zone = points[0].feed_zone
    return Panel(f"rpm, {marked(zone)}" if zone else heading_of(SPEED, "Speed"), series, height=height)


def window_chart(points: Sequence[OperatingPoint], target: float) -> Chart:
    """A panel for each feed zone. Between the speeds of the table, breakup follows the rib-velocity law."""
    zones: dict[str, list[OperatingPoint]] = {}
    for point in points:
        if point.model:
            zones.setdefault(point.feed_zone, []).append(point)
    asked = [point.speed_rpm for point in points]
    speeds = sorted({*np.linspace(min(asked) * 0.85, max(asked) * 1.1, 7), *asked})
    panels = [_panel(of_zone, speeds, target, 1.0 if len(zones) == 1 else 0.6) for of_zone in zones.values()]
    simulated = any(point.model and point.model.simulated for point in points)
    return Chart("window", "", FLOW_AXIS, panels, simulated, "log")


def limits_chart(points: Sequence[OperatingPoint]) -> Chart:
    """The flows that meet all the limits, against speed. A speed that is ruled out is marked at no flow."""
    series = []
    for index, zone in enumerate(dict.fromkeys(point.feed_zone for point in points)):
        own, look = [point for point in points if point.feed_zone == zone], numbered_look(index)
        for label, flows, style in (
            ("meets the limits", [point.flow_L_h for point in own], look),
            ("assured", [point.assured_flow_L_h for point in own], replace(look, fill="none")),
            (
                "ruled out",
                [0.0 if point.limited_by and not point.flow_L_h else None for point in own],
                replace(look, marker="X"),
            ),
        ):
            if any(flow is not None for flow in flows):
                heights = [math.nan if flow is None else flow for flow in flows]
                name = f"{marked(zone)}: {label}" if zone else label
                series.append(Series(name, "points", [point.speed_rpm for point in own], heights, style))
    simulated = any(point.simulated for point in points)
    return Chart("window", "", heading_of(SPEED, "Speed"), [Panel(FLOW_AXIS, series, level=0)], simulated)
