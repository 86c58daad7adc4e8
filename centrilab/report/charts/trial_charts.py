"""The figures of one trial."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.curves.rrsb import stokes
from centrilab.analysis.sizes.distribution import Distribution, centres, log_edges, lognormal
from centrilab.analysis.sizes.grids import interval_bounds, merge
from centrilab.campaign.folders import safe_name
from centrilab.report.charts.chart import BARS, GREY, Chart, Look, Panel, Series, zone_look
from centrilab.report.digits import plain
from centrilab.report.tables.quantities import quantity
from centrilab.stages.fit.yields import feed_distribution
from centrilab.stages.records import RunRecord, TrialRecord

OVERLAID = 6  # more runs than this share no figure of points: each has its own, in its result sheet
SIZE = "Particle size d (µm)"
REDUCED = "Reduced size d/d_c"
EFFICIENCY = "Grade efficiency T"
DENSITY = "Volume fraction per decade of size"
Styled = Sequence[tuple[RunRecord, Look]]


def run_label(run: RunRecord, among: Styled) -> str:
    """The run's name, and whichever of flow and feed zone tell it from the others."""
    zones = len({other.run.feed_zone for other, _ in among}) > 1
    flows = not zones or len({other["flow_L_h"] for other, _ in among}) > 1
    parts = [f"{run['flow_L_h']:.4g} L/h" * flows, run.run.feed_zone * zones]
    return f"{run.run.name[:20]}: {', '.join(filter(None, parts))}".removesuffix(": ")


def coarse(sizes: Distribution, intervals: int = 26) -> Distribution:
    """The filled part of a distribution, in few enough classes to plot."""
    filled = np.flatnonzero(sizes.amounts)
    first, last = (filled[0], filled[-1] + 1) if len(filled) else (0, 1)
    edges = log_edges(sizes.edges_um)[first : last + 1]
    bounds = interval_bounds(edges, intervals)
    return Distribution(edges[bounds], merge(sizes.amounts[first:last], bounds), sizes.basis)


def _any_simulated(runs: Styled) -> bool:
    return any(run.run.simulated for run, _ in runs)


def _sizes(name: str, runs: Styled) -> Chart | None:
    density, cumulative = [], []
    for stream in ("feed", "supernatant"):
        for run, look in runs:
            if (sizing := getattr(run, stream)) is None or not sizing.volume.amounts.sum() > 0:
                continue
            sizes = coarse(sizing.volume)
            label = f"{stream}, {run_label(run, runs)}"
            pen = replace(look, colour=GREY, line="-") if stream == "feed" else look
            series = Series(
                label,
                "line" if stream == "feed" else "both",
                sizes.centres_um,
                sizes.per_decade,
                pen,
                in_legend=stream != "feed",
            )
            density.append(series)
            cumulative.append(replace(series, x=sizes.edges_um, y=sizes.undersize))
    if not density:
        return None
    if any(run.feed for run, _ in runs):
        density.insert(0, Series("feed", "line", [], [], Look(GREY)))
    if (
        len(runs) == 1
        and runs[0][0].feed
        and not runs[0][0].breaks
        and (predicted := runs[0][0].predicted_supernatant)
        and predicted.amounts.sum() > 0
    ):
        sizes = coarse(predicted)
        density.append(
            Series("supernatant, predicted", "line", sizes.centres_um, sizes.per_decade, Look(line=":"))
        )
    panels = [
        Panel(DENSITY, density, (0, None), 0.7),
        Panel("Volume fraction below d", cumulative, (0, 1.03), 0.55),
    ]
    caption = "Size distributions of feed and supernatant, by volume: density (top) and cumulative (bottom)."
    return Chart(name, caption, SIZE, panels, _any_simulated(runs), "log")


def _points(run: RunRecord, look: Look, label: str) -> tuple[Array, Series]:
    assert run.efficiency is not None
    curve, keep = run.efficiency, run.efficiency.measured
    x = run.settling.reduced(curve.size_um[keep])
    return x, Series(label, "points", x, curve.value[keep], look, curve.se[keep])


def stokes_series(top: float) -> Series:
    x = np.append(np.linspace(0, 1, 25), max(top, 1.01))
    return Series("Stokes (ideal)", "line", x, stokes(x), Look(GREY, line=":"))


def _efficiency(name: str, runs: Styled) -> Chart | None:
    points, lines, residuals = [], [], []
    for run, look in runs:
        x, series = _points(run, look, run_label(run, runs) if len(runs) > 1 else "measured")
        points.append(series)
        if run.fit:
            grid = np.linspace(x.min(), x.max(), 60)
            label = "RRSB fit, 95 % band" if len(runs) == 1 else f"fit, {run_label(run, runs)}"
            lines.append(
                Series(
                    label,
                    "line",
                    grid,
                    run.fit.curve(grid),
                    look,
                    run.fit.curve.half_band(grid),
                    len(runs) == 1,
                )
            )
            residuals.append(replace(series, y=np.asarray(series.y) - run.fit.curve(x)))
    if not points:
        return None
    every = [*points, *lines, stokes_series(max(max(one.x) for one in points))]
    panels = [
        Panel(EFFICIENCY, every),
        *([Panel("Residual", residuals, height=0.36, level=0)] if residuals else []),
    ]
    caption = "Grade efficiency against reduced size"
    caption += ", with the RRSB fit, its 95 % band and its residuals." if lines else "."
    caption += BARS * any(np.isfinite(np.asarray(one.error)).any() for one in points)
    return Chart(name, caption, REDUCED, panels, _any_simulated(runs))


def _apparent(name: str, runs: Styled) -> Chart | None:
    series, lowest = [], 0.0
    for run, look in runs:
        x, points = _points(run, look, run_label(run, runs) if len(runs) > 1 else "apparent")
        series.append(points)
        lowest = min(lowest, min(points.y))
        if run.used_curve:
            grid = np.linspace(x.min(), x.max(), 80)
            series.append(
                Series(
                    "calibrated curve",
                    "line",
                    grid,
                    run.used_curve(grid),
                    Look(),
                    run.used_curve.half_band(grid),
                )
            )
    if not series:
        return None
    series.sort(key=lambda one: one.kind, reverse=True)
    caption = (
        "Apparent grade efficiency, from the feed as measured, against the calibrated curve. "
        "Values below zero are fragments made in the machine."
    )
    panels = [Panel("Apparent T", series, (-1.05 if lowest < -1 else None, 1.08), level=0)]
    if lowest < -1:
        caption += " The lower panel shows the full range."
        panels.append(
            Panel("Full range", [one for one in series if one.kind == "points"], height=0.36, level=0)
        )
    return Chart(name, caption, REDUCED, panels, _any_simulated(runs), "log")


def _sheared(name: str, runs: Styled) -> Chart | None:
    feeds, sheared = [], []
    for run, look in runs:
        if feed := feed_distribution(run):
            sizes = coarse(feed) if run.feed else coarse(middle(feed), 60)
            label = "feed, as measured" if run.feed else "feed, log-normal"
            feeds.append(Series(label, "line", sizes.centres_um, sizes.per_decade, Look(GREY)))
        sizes = coarse(middle(lognormal(run["sheared_median_um"], run["feed_gsd"])), 60)
        label = f"sheared, {run_label(run, runs) if len(runs) <= OVERLAID else run.run.feed_zone}"
        pen = look if len(runs) <= OVERLAID else look.variant(0)
        sheared.append(Series(label, "line", sizes.centres_um, sizes.per_decade, pen))
        if run.direct and len(runs) <= OVERLAID:
            widths, x = np.diff(np.log10(run.direct.edges)), centres(run.direct.edges)
            y, se = run.direct.shares / widths, run.direct.se / widths
            sheared.append(
                Series(f"direct, {run_label(run, runs)}", "points", x, y, look, se, in_legend=False)
            )
    if not sheared:
        return None
    caption = "The feed before the machine, and the log-normal sheared feed that gives each run's yield."
    if any(one.kind == "points" for one in sheared):
        caption += (
            " Points are the direct estimate from the supernatant, ± one standard error, where 1 − T ≥ 0.1."
        )
    return Chart(
        name, caption, SIZE, [Panel(DENSITY, [*feeds, *sheared], (0, None))], _any_simulated(runs), "log"
    )


def middle(sizes: Distribution) -> Distribution:
    """A model distribution without its far tails."""
    return replace(sizes, amounts=np.where(sizes.amounts > 1e-3 * sizes.amounts.max(), sizes.amounts, 0.0))


def _curves(trial: TrialRecord, runs: Styled) -> Chart | None:
    grid = np.linspace(0.01, 3, 60)
    series = [
        Series(
            run.run.feed_zone or "runs",
            "line",
            grid,
            run.own_curve(grid),
            zone_look(trial.zone_styles, run.run.feed_zone),
        )
        for run, _ in runs
        if run.own_curve
    ]
    if not series:
        return None
    caption = "Each run's RRSB curve, drawn from its k and n."
    return Chart(
        "curves",
        caption,
        REDUCED,
        [Panel(EFFICIENCY, [*series, stokes_series(3)], (0, 1.03))],
        _any_simulated(runs),
    )


def _yields(trial: TrialRecord, runs: Styled) -> Chart | None:
    if not any("yield" in run.values for run, _ in runs):
        return None
    axis = "flow_L_h" if len({round(run["sigma_m2"], 3) for run, _ in runs}) == 1 else "q_L_h_m2"
    duties = [run[axis] for run, _ in runs]
    one_duty = max(duties) <= 1.05 * min(duties) and len(runs) <= 2 * OVERLAID
    names = [run.run.name for run, _ in runs] if one_duty else []
    groups: dict[tuple[int, str, Look, str], list[RunRecord]] = {}
    for run, _ in runs:
        look, zone = zone_look(trial.zone_styles, run.run.feed_zone), run.run.feed_zone
        source = run.words.get("yield_source")
        for order, (name, label, pen) in enumerate(
            [
                ("yield", ", ".join(filter(None, (zone, source))), look),
                ("yield_od", ", ".join(filter(None, (zone, "turbidity"))), replace(look, fill="none")),
                ("yield_predicted", "predicted" + ", no breakup" * run.breaks, Look(marker="_")),
            ]
        ):
            if name in run.values and not (name == "yield" and source == "turbidity"):
                groups.setdefault((order, label, pen, name), []).append(run)
    series = [
        Series(
            label,
            "points",
            [names.index(r.run.name) if names else r[axis] for r in members],
            [r[name] for r in members],
            pen,
            [r.se(name) for r in members] if name == "yield" else None,
        )
        for (_, label, pen, name), members in sorted(groups.items(), key=lambda item: item[0][:2])
    ]
    caption = (
        "Mass yield against flow."
        if axis == "flow_L_h"
        else "Mass yield against flow per unit Σ, since the runs differ in Σ."
    )
    if one_duty:
        caption = (
            f"Mass yield of each run, all at {plain(duties[0], quantity(axis).decimals)} "
            f"{quantity(axis).unit} or within 5 % of it."
        )
    caption += BARS * any("yield_se" in run.values for run, _ in runs)
    label = "Flow Q (L/h)" if axis == "flow_L_h" else f"Specific throughput {quantity(axis).heading}"
    panels = [Panel("Mass yield (fraction)", series)]
    return Chart(
        "yield", caption, "Run" if one_duty else label, panels, _any_simulated(runs), categories=names
    )


def _styled(trial: TrialRecord) -> Styled:
    runs = [run for run in trial.runs if not run.refused]
    zones = [run.run.feed_zone.casefold() for run in runs]
    return [
        (
            run,
            zone_look(trial.zone_styles, zone).variant(zones[:index].count(zone))
            if zones.count(zone) > 1
            else zone_look(trial.zone_styles, zone),
        )
        for index, (run, zone) in enumerate(zip(runs, zones, strict=True))
    ]


def _with_curve(runs: Styled, breaks: bool) -> Styled:
    return [
        (run, look)
        for run, look in runs
        if run.efficiency and run.efficiency.measured.any() and run.breaks == breaks
    ]


def _sized(runs: Styled) -> Styled:
    return [(run, look) for run, look in runs if run.feed or run.supernatant]


def overview_charts(trial: TrialRecord) -> Iterator[Chart | None]:
    """The figures that show the runs together. One with nothing to show is None."""
    runs = _styled(trial)
    whole, broken = _with_curve(runs, breaks=False), _with_curve(runs, breaks=True)
    yield _sizes("sizes", _sized(runs)) if len(_sized(runs)) <= OVERLAID else None
    yield _efficiency("grade_efficiency", whole) if 0 < len(whole) <= OVERLAID else _curves(trial, runs)
    yield _yields(trial, runs)
    yield _sheared(
        "sheared_feed", [one for one in runs if one[0].breaks and "sheared_median_um" in one[0].values]
    )
    yield _apparent("apparent_efficiency", broken) if len(broken) <= OVERLAID else None


def sheet_charts(trial: TrialRecord) -> Iterator[tuple[str, Chart | None]]:
    """Each run's own figures, by its name, unless the overview already shows that run alone."""
    runs = _styled(trial)
    sized, whole, broken = len(_sized(runs)), len(_with_curve(runs, False)), len(_with_curve(runs, True))
    for run, _ in runs:
        alone, stem = (
            [(run, zone_look(trial.zone_styles, run.run.feed_zone).variant(0))],
            f"run_{safe_name(run.run.name)}",
        )
        if whole > 1:
            yield run.run.name, _efficiency(f"{stem}_grade_efficiency", _with_curve(alone, breaks=False))
        if broken > OVERLAID:
            yield run.run.name, _apparent(f"{stem}_apparent_efficiency", _with_curve(alone, breaks=True))
        if sized > OVERLAID:
            yield run.run.name, _sizes(f"{stem}_sizes", alone)
