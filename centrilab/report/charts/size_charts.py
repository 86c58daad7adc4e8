"""The figures of size distributions, and what every such figure shares."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from centrilab.analysis.sizes.distribution import Distribution, centres, log_edges, lognormal
from centrilab.analysis.sizes.grids import interval_bounds, merge
from centrilab.instruments.sample import Sample
from centrilab.report.charts.chart import GREY, Chart, Look, Panel, Series, ZoneStyles, numbered_look
from centrilab.report.charts.run_points import (
    OVERLAID,
    StyledRun,
    any_simulated,
    flow_bands,
    run_label,
    run_names,
    runs_in_words,
    values_note,
)
from centrilab.report.tables.condition_quantities import FLOW
from centrilab.report.tables.result_quantities import SHEARED_MEDIAN, YIELD
from centrilab.stages.fit.yields import feed_distribution
from centrilab.stages.results.run_results import RunRecord

SIZE = "Particle size d (µm)"
_PREDICTED = "supernatant, predicted"
DENSITY = "Volume fraction per decade of size"


def coarse(sizes: Distribution, intervals: int = 26) -> Distribution:
    """The filled part of a distribution, in few enough classes to plot."""
    filled = np.flatnonzero(sizes.amounts)
    first, last = (filled[0], filled[-1] + 1) if len(filled) else (0, 1)
    edges = log_edges(sizes.edges_um)[first : last + 1]
    bounds = interval_bounds(edges, intervals)
    return Distribution(edges[bounds], merge(sizes.amounts[first:last], bounds), sizes.basis)


def without_tails(model: Distribution) -> Distribution:
    """A model distribution without its far tails, in enough classes to look smooth."""
    amounts = np.where(model.amounts > 1e-3 * model.amounts.max(), model.amounts, 0.0)
    return coarse(replace(model, amounts=amounts), 60)


def density_line(label: str, sizes: Distribution, look: Look) -> Series:
    """The fraction per decade of size, as a line."""
    return Series(label, "line", sizes.centres_um, sizes.per_decade, look)


def of_run(line: Series, run: RunRecord, sizes: Distribution) -> Series:
    """The line of these sizes, tied to its run and with their median for hovering."""
    return replace(line, runs=run_names([run]), note=f"Median by volume (µm): {sizes.percentile(50):.3g}")


def _streams(runs: Sequence[StyledRun]) -> list[tuple[Series, Distribution]]:
    """The density of each feed and then of each supernatant and sediment, with the sizes behind it."""
    streams = []
    for run, look in runs:
        if run.feed and run.feed.volume.amounts.sum() > 0:
            sizes = coarse(run.feed.volume)
            line = density_line(f"feed, {run_label(run, runs)}", sizes, replace(look, colour=GREY, line="-"))
            streams.append((replace(line, in_legend=False), sizes))
    for run, look in runs:
        if run.supernatant and run.supernatant.volume.amounts.sum() > 0:
            sizes = coarse(run.supernatant.volume)
            line = density_line(f"supernatant, {run_label(run, runs)}", sizes, look)
            streams.append((of_run(replace(line, kind="both"), run, run.supernatant.volume), sizes))
        if run.sediment:
            sizes = coarse(run.sediment.volume)
            line = density_line(f"sediment, {run_label(run, runs)}", sizes, replace(look, line="--"))
            streams.append((of_run(line, run, run.sediment.volume), sizes))
    return streams


def streams_chart(name: str, runs: Sequence[StyledRun]) -> Chart | None:
    """The sizes of feed and supernatant. A lone run that does not break has its prediction too."""
    streams = _streams(runs)
    if not streams:
        return None
    density = [series for series, _ in streams]
    cumulative = [replace(series, x=sizes.edges_um, y=sizes.undersize) for series, sizes in streams]
    if any(run.feed for run, _ in runs):
        density.insert(0, Series("feed", "line", [], [], Look(GREY)))  # one entry in the legend for all
    first = runs[0].run
    predicted = first.predicted_supernatant
    if len(runs) == 1 and first.feed and not first.breaks and predicted and predicted.amounts.sum() > 0:
        density.append(density_line(_PREDICTED, coarse(predicted), Look(line=":")))
    panels = [
        Panel(DENSITY, density, (0, None), 0.7),
        Panel("Volume fraction below d", cumulative, (0, 1.03), 0.55),
    ]
    *others, last = [
        stream
        for stream in ("feed", "supernatant", "sediment")
        if any(getattr(run, stream) for run, _ in runs)
    ]
    which = f"{', '.join(others)} and {last}" if others else last
    caption = (
        f"Size distributions of the {which} in {runs_in_words([run for run, _ in runs])}, by volume: "
        "density (top) and cumulative (bottom). Each is scaled to its own total."
    )
    if any(run.feed_is_inferred for run, _ in runs):
        caption += " A feed that was not sized is worked out from the other two streams and the yield."
    if len(density) > len(cumulative) and density[-1].label == _PREDICTED:
        caption += " The dotted line is the supernatant that the calibrated curve predicts from the feed."
    return Chart(name, caption, SIZE, panels, any_simulated(run for run, _ in runs), "log")


def _sheared_line(label: str, run: RunRecord, look: Look) -> Series:
    sizes = without_tails(lognormal(run.sheared.median_um.value, run.sheared.gsd.value))
    line = density_line(f"sheared, {label}", sizes, look)
    return replace(line, runs=run_names([run]), note=values_note(run, FLOW, YIELD, SHEARED_MEDIAN))


def sheared_feed_chart(name: str, runs: Sequence[StyledRun], styles: ZoneStyles) -> Chart | None:
    """The feed beside the sheared feed, for runs that have a sheared median."""
    if not runs:
        return None
    feeds = []
    sheared = []
    if len(runs) > OVERLAID:
        for band in flow_bands([run for run, _ in runs], styles):
            sheared += [_sheared_line(band.label, run, band.look) for run in band.runs]
    for run, look in runs:
        feed = feed_distribution(run)
        if feed and run.feed:
            feeds.append(density_line("feed, as measured", coarse(feed), Look(GREY)))
        elif feed:
            feeds.append(density_line("feed, log-normal", without_tails(feed), Look(GREY)))
        if len(runs) > OVERLAID:
            continue
        sheared.append(_sheared_line(run_label(run, runs), run, look))
        if run.direct:
            decades = np.diff(np.log10(run.direct.edges))
            points = Series(
                f"direct, {run_label(run, runs)}",
                "points",
                centres(run.direct.edges),
                run.direct.shares / decades,
                look,
                run.direct.se / decades,
                in_legend=False,
                runs=run_names([run]),
            )
            sheared.append(points)
    caption = "The feed before the machine, and the log-normal sheared feed that gives each run's yield."
    if any(series.kind == "points" for series in sheared):
        caption += (
            " Points are the direct estimate from the supernatant, ± one standard error, where 1 − T ≥ 0.1."
        )
    panels = [Panel(DENSITY, [*feeds, *sheared], (0, None))]
    return Chart(name, caption, SIZE, panels, any_simulated(run for run, _ in runs), "log")


def balance_chart(runs: Sequence[StyledRun]) -> Chart | None:
    """The residuals of each run that has three streams."""
    series = [
        Series(
            run_label(run, runs),
            "both",
            run.efficiency.size_um,
            run.balance.residual,
            look,
            runs=run_names([run]),
        )
        for run, look in runs
        if run.balance and run.efficiency
    ]
    if not series:
        return None
    caption = (
        "The balance's residuals: the feed's share of each class, less what sediment and "
        "supernatant add up to. "
        "A smooth wave points to a sample that does not fit."
    )
    panel = Panel("Residual share", series, level=0)
    return Chart("balance", caption, "Size (µm)", [panel], any_simulated(run for run, _ in runs), "log")


def sample_chart(samples: Sequence[Sample]) -> Chart:
    """Each sample's density and cumulative curve, on the first one's basis."""
    basis = samples[0].sizes.basis
    density = []
    cumulative = []
    for index, sample in enumerate(samples):
        sizes = coarse(sample.sizes.to(basis), 100)
        look = numbered_look(index)
        label = f"#{index + 1} {sample.name}"
        density.append(density_line(label, sizes, look))
        cumulative.append(Series(label, "line", sizes.edges_um, sizes.undersize, look))
    panels = [
        Panel(f"{basis.capitalize()} fraction per decade of size", density, (0, None), 0.7),
        Panel(f"{basis.capitalize()} fraction below d", cumulative, (0, 1.03), 0.5),
    ]
    return Chart("sample", "", SIZE, panels, any(sample.simulated for sample in samples), "log")
