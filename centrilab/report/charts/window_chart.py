"""The figure of `centrilab window`: lines of equal yield over flow and speed."""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from centrilab.errors import InputError
from centrilab.prediction.flows import assured_flow, flow_for_yield
from centrilab.prediction.from_yields import AnyPredictor, YieldsPredictor, predictor_for
from centrilab.prediction.predictor import Predictor
from centrilab.prediction.window import OperatingPoint
from centrilab.report.charts.chart import GREY, Chart, Look, Panel, Series, numbered_look

_LEVELS = {0.5: "-.", 0.7: "long", 0.9: "dashdotdot", 0.99: ":"}  # yields, with their lines


def _over_speeds(predictor: AnyPredictor, speeds: Sequence[float]) -> list[AnyPredictor]:
    """The plan at each of the speeds that the campaign can answer for."""
    predictors: list[AnyPredictor] = []
    for speed in speeds:
        with contextlib.suppress(InputError):
            if isinstance(predictor, Predictor) and predictor.arriving.law:
                predictors.append(predictor.by_law_at(speed))
            else:
                predictors.append(predictor_for(predictor.knowledge, predictor.plan.at_speed(speed)))
    return predictors


def _measured_speeds(predictor: AnyPredictor) -> tuple[float, float]:
    if isinstance(predictor, YieldsPredictor):
        speeds = [run.speed_rpm for run in predictor.runs]
        return min(speeds), max(speeds)
    if not predictor.calibrated or math.isnan(predictor.calibrated.calibration.q_range[0]):
        return math.nan, math.nan
    return predictor.calibrated.ranges.get("speed", (math.nan, math.nan))


def _measured_region(predictor: AnyPredictor, at_same_scale: bool) -> list[Series]:
    """The calibrated q at the calibrated speeds.

    `at_same_scale` if nothing else of the plan lies outside the runs.
    """
    slowest, fastest = _measured_speeds(predictor)
    if math.isnan(slowest):
        return []
    speeds = np.linspace(slowest * 0.99, fastest * 1.01, 8)
    low, high = (flow * (speeds / predictor.plan.speed_rpm) ** 2 for flow in predictor.calibrated_flows)
    label = "measured region" if at_same_scale else "measured q and speed, at another scale"
    return [Series(label, "region", np.append(low, high[::-1]), np.append(speeds, speeds[::-1]), Look(GREY))]


def _panel(points: Sequence[OperatingPoint], speeds: Sequence[float], target: float, height: float) -> Panel:
    first = points[0].predictor
    assert first is not None
    predictors = _over_speeds(first, speeds)
    reached = [predictor.plan.speed_rpm for predictor in predictors]
    at_same_scale = not any({"machine", "discs"} & set(point.outside) for point in points)
    series = _measured_region(first, at_same_scale)
    for level, line in _LEVELS.items():
        if 0.03 < abs(level - target) < 0.45:
            flows = [flow_for_yield(predictor, level) or math.nan for predictor in predictors]
            series.append(Series(f"yield {level:g}", "line", flows, reached, Look(GREY, line=line)))
    for label, search, look in (
        (f"yield {target:g}", flow_for_yield, numbered_look(0)),
        (f"yield {target:g}, assured", assured_flow, numbered_look(1)),
    ):
        flows = [search(predictor, target) or math.nan for predictor in predictors]
        series.append(Series(label, "line", flows, reached, look))
    asked = [point.speed_rpm for point in points]
    for flows, look in (
        ([point.flow_L_h or math.nan for point in points], numbered_look(0)),
        ([point.assured_flow_L_h or math.nan for point in points], replace(numbered_look(1), marker="o")),
    ):
        series.append(Series("table: by runs at that speed, if any", "points", flows, asked, look))
    zone = points[0].feed_zone
    return Panel(f"rpm, {zone}" if zone else "Speed (rpm)", series, height=height)


def window_chart(points: Sequence[OperatingPoint], target: float) -> Chart:
    """A panel for each feed zone. Between the speeds of the table, breakup follows the rib-velocity law."""
    zones: dict[str, list[OperatingPoint]] = {}
    for point in points:
        if point.predictor:
            zones.setdefault(point.feed_zone, []).append(point)
    asked = [point.speed_rpm for point in points]
    speeds = sorted({*np.linspace(min(asked) * 0.85, max(asked) * 1.1, 7), *asked})
    panels = [_panel(of_zone, speeds, target, 1.0 if len(zones) == 1 else 0.6) for of_zone in zones.values()]
    simulated = any(point.predictor and point.predictor.simulated for point in points)
    return Chart("window", "", "Flow Q (L/h)", panels, simulated, "log")
