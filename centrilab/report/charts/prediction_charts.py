"""The figures of `centrilab predict`."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from centrilab.errors import InputError
from centrilab.prediction.from_yields import AnyPredictor, YieldsPredictor
from centrilab.prediction.predictor import Prediction, Predictor
from centrilab.report.charts.chart import GREY, Chart, Look, Panel, Series, numbered_look
from centrilab.report.charts.size_charts import DENSITY, SIZE, density_line, without_tails


def _sweep(predictor: AnyPredictor, flows: Sequence[float]) -> list[Prediction]:
    """The prediction at each of the flows that the machine can have."""
    predictions = []
    for flow in flows:
        with contextlib.suppress(InputError):
            predictions.append(predictor.at(float(flow)))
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
    predictor: AnyPredictor,
    chosen: Prediction,
    to_remove: AnyPredictor | None,
    other_speeds: Sequence[Predictor],
) -> Chart:
    """Yield against flow, with its range; and the removal of a second material, or else other speeds."""
    ends = (chosen.flow_L_h, predictor.middle_flow)
    flows = list(np.geomspace(min(ends) / 2.5, max(ends) * 2.5, 90))
    predictions = _sweep(predictor, flows)
    plan = predictor.plan
    series = _line(f"{plan.material} captured, {plan.speed_rpm:.0f} rpm", predictions, numbered_look(0))
    reached = [prediction.flow_L_h for prediction in predictions]
    lows = [prediction.yield_low for prediction in predictions]
    highs = [prediction.yield_high for prediction in predictions]
    for end in (lows, highs):
        if np.isfinite(end).any():
            series.append(Series("95 % range of a new run", "line", reached, end, Look(GREY, line="--")))
    if to_remove:
        label = f"{to_remove.plan.material} removed"
        series += _line(label, _sweep(to_remove, flows), numbered_look(1).variant(0), removal=True)
    else:
        for index, other in enumerate(other_speeds, 1):
            label = f"{other.plan.speed_rpm:.0f} rpm, by the law"
            series += _line(label, _sweep(other, flows), numbered_look(index).variant(0))
    if isinstance(predictor, YieldsPredictor):
        measured = [run.mass_yield.value for run in predictor.runs]
        look = replace(numbered_look(0), fill="none")
        series.append(Series("runs, at equal q", "points", predictor.equivalent_flows, measured, look))
    series.append(Series("extrapolated", "line", [], [], Look(line=":")))
    series.append(Series(f"{chosen.flow_L_h:.4g} L/h", "points", [chosen.flow_L_h], [chosen.mass_yield]))
    panels = [Panel("Mass fraction" if to_remove else "Mass yield (fraction)", series, (0, 1.02))]
    return Chart("prediction", "", "Flow Q (L/h)", panels, predictor.simulated, "log")


def sizes_chart(predictor: Predictor, chosen: Prediction) -> Chart:
    """The sizes of what reaches the discs, of the supernatant and of the solids."""
    assert chosen.supernatant is not None and chosen.solids is not None
    streams = [
        ("sheared feed" if predictor.arriving.breakup else "feed", predictor.arriving.sizes, Look(GREY)),
        ("supernatant", chosen.supernatant, numbered_look(0)),
        ("solids", chosen.solids, numbered_look(1)),
    ]
    series = [density_line(label, without_tails(sizes), look) for label, sizes, look in streams]
    return Chart("sizes", "", SIZE, [Panel(DENSITY, series, (0, None))], predictor.simulated, "log")
