"""The figures of `centrilab predict`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from centrilab.report.chart import GREY, Chart, Look, Panel, Series, numbered_look
from centrilab.report.trial_charts import DENSITY, SIZE, coarse, middle
from centrilab.stages.predict import Expected, Forecast


def _line(label: str, found: Sequence[Expected], look: Look, removal: bool = False) -> list[Series]:
    """Dotted where the calibration is extrapolated."""
    flows, yields = [one.flow_L_h for one in found], np.array([one.mass_yield for one in found])
    yields, outside = 1 - yields if removal else yields, np.array([one.extrapolated for one in found])
    series = [Series(label, "line", flows, np.where(outside, np.nan, yields), look)] * (not outside.all())
    if outside.any():
        near = np.convolve(outside, [1, 1, 1], "same") > 0
        dotted = Series(
            f"{label}, extrapolated", "line", flows, np.where(near, yields, np.nan), replace(look, line=":")
        )
        series.append(replace(dotted, in_legend=bool(outside.all())))
    return series


def yield_chart(
    forecast: Forecast, chosen: Expected, other: Forecast | None, speeds: Sequence[Forecast]
) -> Chart:
    ends = (chosen.flow_L_h, forecast.some_flow)
    flows = list(np.geomspace(min(ends) / 2.5, max(ends) * 2.5, 90))
    found, name = forecast.sweep(flows), forecast.plan.material
    series = _line(f"{name} captured, {forecast.plan.numbers['speed_rpm']:.0f} rpm", found, numbered_look(0))
    x = [one.flow_L_h for one in found]
    for end in ([one.yield_low for one in found], [one.yield_high for one in found]):
        series += [Series("95 % range of a new run", "line", x, end, Look(GREY, line="--"))] * bool(
            np.isfinite(end).any()
        )
    if other:
        series += _line(
            f"{other.plan.material} removed", other.sweep(flows), numbered_look(1).variant(0), removal=True
        )
    for index, one in enumerate(speeds if other is None else (), 1):
        series += _line(
            f"{one.plan.numbers['speed_rpm']:.0f} rpm, by the law",
            one.sweep(flows),
            numbered_look(index).variant(0),
        )
    series.append(Series("extrapolated", "line", [], [], Look(line=":")))
    series.append(Series(f"{chosen.flow_L_h:.4g} L/h", "points", [chosen.flow_L_h], [chosen.mass_yield]))
    panels = [Panel("Mass fraction" if other else "Mass yield (fraction)", series, (0, 1.02))]
    return Chart("prediction", "", "Flow Q (L/h)", panels, forecast.simulated, "log")


def sizes_chart(forecast: Forecast, chosen: Expected) -> Chart:
    streams = {
        "sheared feed" if forecast.breakup else "feed": forecast.feed,
        "supernatant": chosen.supernatant,
        "solids": chosen.solids,
    }
    looks = (Look(GREY), numbered_look(0), numbered_look(1))
    series = [
        Series(label, "line", (sizes := coarse(middle(whole), 60)).centres_um, sizes.per_decade, look)
        for (label, whole), look in zip(streams.items(), looks, strict=True)
    ]
    return Chart("sizes", "", SIZE, [Panel(DENSITY, series, (0, None))], forecast.simulated, "log")
