"""A trial's figures of grade efficiency, and what every such figure shares."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.curves.rrsb import Curve, stokes
from centrilab.campaign.labels import marked_column
from centrilab.problems.warning import counted
from centrilab.report.charts.chart import BARS, GREY, Chart, Look, Panel, RunName, Series, ZoneStyles
from centrilab.report.charts.run_points import (
    OVERLAID,
    FlowBand,
    StyledRun,
    any_simulated,
    flow_bands,
    if_excluded,
    run_label,
    run_names,
    runs_in_words,
    values_note,
)
from centrilab.report.charts.size_charts import SIZE, coarse, density_line
from centrilab.report.digits import plain
from centrilab.report.tables.condition_quantities import FLOW
from centrilab.report.tables.result_quantities import K, N
from centrilab.stages.results.run_results import RunRecord

_REDUCED = "Reduced size d/d_c"
EFFICIENCY = marked_column("grade_efficiency", "Grade efficiency T")
_FEED = "Feed volume fraction per decade of size"
_CRITICAL = " d_c is the critical size, which settles at the flow over Σ."
_LOWEST = -1.0  # of the axis of apparent efficiency: fragments can take it to minus thousands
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
        measured = _points(run, look, f"measured{if_excluded(run)}" if is_alone else run_label(run, runs))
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
    against = "size" if by_size else "reduced size"
    caption = f"Measured grade efficiency against {against} in {runs_in_words([run for run, _ in runs])}"
    if fits:
        panels.append(Panel("Residual", residuals, height=0.36, level=0))
        whose = "the" if is_alone else "each run's"
        caption += f", with {whose} RRSB fit (line), its 95 % band (shaded) and its residuals (bottom)"
    caption += "." if by_size else f".{_CRITICAL}"
    if any(np.isfinite(np.asarray(series.error)).any() for series in points):
        caption += BARS
    caption += _unmeasured(runs)
    simulated = any_simulated(run for run, _ in runs)
    if by_size:
        return Chart(name, caption, SIZE, panels, simulated, "log")
    return Chart(name, caption, _REDUCED, panels, simulated)


def _unmeasured(runs: Sequence[StyledRun]) -> str:
    """A sentence on the size intervals that have no point; empty if all have one."""
    count = sum(int((~run.efficiency.measured).sum()) for run, _ in runs if run.efficiency)
    if not count:
        return ""
    return f" The feed held too few particles for a value in {counted(count, 'size interval')}."


def _apparent_points(run: RunRecord, look: Look, label: str) -> Series:
    """A point off the scale has no bar, nor has one at which the supernatant held nothing."""
    points = _points(run, look, label)
    y = np.asarray(points.y)
    return replace(points, barred=((y >= _LOWEST) & (y < 1)).tolist(), joined=True)


def _curves_without_breakup(runs: Sequence[StyledRun], points: Sequence[Series]) -> list[Series]:
    """Each of the runs' calibrated curves once, from its foot to the last point."""
    curves = {(curve.k, curve.n): curve for run, _ in runs if (curve := run.used_curve)}
    if not curves:
        return []
    sizes = np.concatenate([series.x for series in points])
    x = np.geomspace(min(sizes.min(), *(curve.x_at(0.1) for curve in curves.values())), sizes.max(), 80)
    label = "particles that do not break"
    return [Series(label, "line", x, curve(x), Look(line="--")) for curve in curves.values()]


def _feed_line(run: RunRecord, reduced: bool) -> Series:
    assert run.feed is not None
    sizes = coarse(run.feed.volume)
    if reduced:
        sizes = replace(sizes, edges_um=run.settling.reduced(sizes.edges_um))
    return replace(density_line(f"feed{if_excluded(run)}", sizes, Look(GREY)), runs=run_names([run]))


def _apparent_notes(points: Sequence[Series]) -> Iterator[str]:
    """What the caption says of values below zero, and of bars."""
    values = np.concatenate([series.y for series in points])
    errors = np.concatenate([np.asarray(series.error) for series in points])
    if (values < 0).any():
        yield " Below zero, more particles of a size left than came in, as when larger ones break."
    if off_scale := int((values < _LOWEST).sum()):
        yield (
            f" Off the scale, below −{-_LOWEST:g}: {off_scale} of {counted(len(values), 'point')}, "
            f"down to −{plain(float(f'{-values.min():.2g}'))}."
        )
    if np.isfinite(errors).any():
        yield BARS
        if (values >= 1).any():
            yield " A point at 1, where the supernatant held no particles, has no bar."


def apparent_efficiency_chart(name: str, runs: Sequence[StyledRun]) -> Chart | None:
    """The grade efficiency of runs that break, beside the calibrated curve and over their feed's sizes."""
    if not runs:
        return None
    points = [
        _apparent_points(run, look, run_label(run, runs) if len(runs) > 1 else f"apparent{if_excluded(run)}")
        for run, look in runs
    ]
    curves = _curves_without_breakup(runs, points)
    feeds = [_feed_line(run, reduced=True) for run, _ in runs if run.feed]
    caption = (
        f"Apparent grade efficiency in {runs_in_words([run for run, _ in runs])}, "
        "worked out from the feed as it was before the machine"
    )
    if curves:
        caption += ", beside the calibrated curve of particles that do not break"
    caption += ". The lower panel shows that feed's size distribution." if feeds else "."
    by_size = runs[0].run.conditions.is_other_separator
    caption += ("" if by_size else _CRITICAL) + "".join(_apparent_notes(points)) + _unmeasured(runs)
    values = np.concatenate([series.y for series in points])
    limits = (max(min(values.min(), 0) - 0.1, _LOWEST), max(values.max(), 1) + 0.08)
    panels = [Panel("Apparent grade efficiency T", [*points, *curves], limits, level=0)]
    if feeds:
        panels.append(Panel(_FEED, feeds, (0, None), 0.6))
    simulated = any_simulated(run for run, _ in runs)
    return Chart(name, caption, SIZE if by_size else _REDUCED, panels, simulated, "log")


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
        feeds.append(_feed_line(run, reduced=False))
    caption = (
        f"The calibrated curves (top) and the feed's size distribution (bottom) in "
        f"{runs_in_words([run for run, _ in runs])}: what would be captured if nothing broke."
    )
    panels = [Panel(EFFICIENCY, curves, (0, 1.03), 0.8), Panel(_FEED, feeds, (0, None), 0.6)]
    return Chart("feed_and_curves", caption, SIZE, panels, any_simulated(run for run, _ in runs), "log")
