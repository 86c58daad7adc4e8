"""A trial's figures of grade efficiency, and what every such figure shares."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.curves.rrsb import Curve, stokes
from centrilab.campaign.labels import marked_column
from centrilab.report.charts.chart import BARS, GREY, Chart, Look, Panel, RunName, Series, ZoneStyles
from centrilab.report.charts.run_points import (
    OVERLAID,
    FlowBand,
    StyledRun,
    any_simulated,
    flow_bands,
    run_label,
    run_names,
    values_note,
)
from centrilab.report.charts.size_charts import SIZE, coarse
from centrilab.report.tables.condition_quantities import FLOW
from centrilab.report.tables.result_quantities import K, N
from centrilab.stages.results.run_results import RunRecord

_REDUCED = "Reduced size d/d_c"
EFFICIENCY = marked_column("grade_efficiency", "Grade efficiency T")
_WIDEST = 3  # d/d_c, for curves without points


def reduced_sizes(points: int) -> Array:
    """The d/d_c at which a curve without points is drawn."""
    return np.linspace(0.01, _WIDEST, points)


def _stokes_line(widest: float) -> Series:
    x = np.append(np.linspace(0, 1, 25), max(widest, 1.01))
    return Series("Stokes (ideal)", "line", x, stokes(x), Look(GREY, line=":"))


def curves_chart(name: str, caption: str, curves: Sequence[Series], simulated: bool) -> Chart:
    """Curves over `reduced_sizes`, beside the ideal one."""
    panel = Panel(EFFICIENCY, [*curves, _stokes_line(_WIDEST)], (0, 1.03))
    return Chart(name, caption, _REDUCED, [panel], simulated)


def _points(run: RunRecord, look: Look, label: str) -> Series:
    assert run.efficiency is not None
    measured = run.efficiency.measured
    x = run.settling.reduced(run.efficiency.size_um[measured])
    y = run.efficiency.value[measured]
    return Series(label, "points", x, y, look, run.efficiency.se[measured], runs=run_names([run]))


def _curve_with_band(label: str, curve: Curve, over: Series, steps: int, look: Look) -> Series:
    x = np.geomspace(min(over.x), max(over.x), steps)
    return Series(label, "line", x, curve(x), look, curve.half_band(x))


def _better_curve(run: RunRecord, over: Series) -> list[Series]:
    """The best of the run's curves, unless that is RRSB."""
    if run.curve.best_curve in ("", "RRSB"):
        return []
    x = np.geomspace(min(over.x), max(over.x), 80)
    return [Series(f"best: {run.curve.best_curve}", "line", x, run.candidates[0](x), Look(line="--"))]


def efficiency_chart(name: str, runs: Sequence[StyledRun]) -> Chart | None:
    """The measured grade efficiency, with the fit and its residuals. All the runs have a d_c, or none has."""
    if not runs:
        return None
    is_alone = len(runs) == 1
    points = []
    fits = []
    residuals = []
    for run, look in runs:
        measured = _points(run, look, "measured" if is_alone else run_label(run, runs))
        points.append(measured)
        if run.fit:
            label = "RRSB fit, 95 % band" if is_alone else f"fit, {run_label(run, runs)}"
            line = _curve_with_band(label, run.fit.curve, measured, 60, look)
            fits.append(replace(line, in_legend=is_alone, runs=measured.runs, note=values_note(run, K, N)))
            fitted = run.fit.curve(np.asarray(measured.x))
            residuals.append(replace(measured, y=np.asarray(measured.y) - fitted))
    by_size = runs[0].run.conditions.is_other_separator
    if by_size:
        others = _better_curve(runs[0].run, points[0]) if is_alone else []
    elif any(run.conditions.spins_in_tubes for run, _ in runs):
        others = []
    else:
        others = [_stokes_line(max(max(series.x) for series in points))]
    panels = [Panel(EFFICIENCY, [*points, *fits, *others])]
    caption = f"Grade efficiency against {'size' if by_size else 'reduced size'}"
    if fits:
        panels.append(Panel("Residual", residuals, height=0.36, level=0))
        caption += ", with the RRSB fit, its 95 % band and its residuals"
    caption += "."
    if any(np.isfinite(np.asarray(series.error)).any() for series in points):
        caption += BARS
    simulated = any_simulated(run for run, _ in runs)
    if by_size:
        return Chart(name, caption, SIZE, panels, simulated, "log")
    return Chart(name, caption, _REDUCED, panels, simulated)


def apparent_efficiency_chart(name: str, runs: Sequence[StyledRun]) -> Chart | None:
    """The grade efficiency of runs that break, against the calibrated curve."""
    if not runs:
        return None
    points = []
    curves = []
    for run, look in runs:
        apparent = _points(run, look, run_label(run, runs) if len(runs) > 1 else "apparent")
        points.append(apparent)
        if run.used_curve:
            curves.append(_curve_with_band("calibrated curve", run.used_curve, apparent, 80, Look()))
    caption = (
        "Apparent grade efficiency, from the feed as measured, against the calibrated curve. "
        "Values below zero are fragments made in the machine."
    )
    is_cut_off = any(min(series.y) < -1 for series in points)
    panels = [Panel("Apparent T", [*points, *curves], (-1.05 if is_cut_off else None, 1.08), level=0)]
    if is_cut_off:
        caption += " The lower panel shows the full range."
        panels.append(Panel("Full range", points, height=0.36, level=0))
    x_label = SIZE if runs[0].run.conditions.is_other_separator else _REDUCED
    return Chart(name, caption, x_label, panels, any_simulated(run for run, _ in runs), "log")


def run_curves_chart(runs: Sequence[StyledRun], styles: ZoneStyles) -> Chart | None:
    """Each run's curve, for a trial with no measured points or too many."""
    runs = [
        styled for styled in runs if styled.run.own_curve and not styled.run.conditions.is_other_separator
    ]
    if not runs:
        return None
    if len(runs) > OVERLAID:
        bands = flow_bands([run for run, _ in runs], styles)
    else:
        bands = [FlowBand(run_label(run, runs), [run], look) for run, look in runs]
    x = reduced_sizes(60)
    curves = [
        Series(
            band.label,
            "line",
            x,
            run.own_curve(x),
            band.look,
            runs=run_names([run]),
            note=values_note(run, FLOW, K, N),
        )
        for band in bands
        for run in band.runs
        if run.own_curve
    ]
    caption = "Each run's RRSB curve, drawn from its k and n."
    return curves_chart("curves", caption, curves, any_simulated(run for run, _ in runs))


def feed_curves_chart(runs: Sequence[StyledRun]) -> Chart | None:
    """Each measured feed that breaks, under its run's calibrated curve, against size."""
    runs = [StyledRun(run, look) for run, look in runs if run.breaks and run.feed and run.used_curve]
    if not 0 < len(runs) <= OVERLAID:
        return None
    curves = []
    feeds = []
    for run, look in runs:
        assert run.feed is not None and run.used_curve is not None
        names = [RunName(run.trial, run.name)]
        feed = coarse(run.feed.volume)
        sizes = np.geomspace(feed.edges_um[0] / 2, feed.edges_um[-1], 80)
        efficiency = run.used_curve(run.settling.reduced(sizes))
        curves.append(Series(f"T, {run_label(run, runs)}", "line", sizes, efficiency, look, runs=names))
        feeds.append(
            Series("feed, volume below d", "line", feed.edges_um, feed.undersize, Look(GREY), runs=names)
        )
    caption = "The feed as measured, and each run's calibrated curve: what would be captured with no breakup."
    panels = [Panel("Grade efficiency T; volume fraction", [*curves, *feeds], (0, 1.03))]
    return Chart("feed_and_curves", caption, SIZE, panels, any_simulated(run for run, _ in runs), "log")
