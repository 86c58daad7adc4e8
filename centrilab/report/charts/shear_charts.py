"""A trial's figures of measured breakup."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from centrilab.report.charts.chart import BARS, GREY, Chart, Look, Panel, Series
from centrilab.report.charts.run_points import StyledRun, any_simulated, run_names
from centrilab.report.charts.size_charts import DENSITY, SIZE, coarse, density_line, of_run
from centrilab.report.digits import plain
from centrilab.report.tables.result_quantities import FEED_MEDIAN, SHEARED_MEDIAN
from centrilab.report.tables.shear_quantities import DISSIPATION, MEASURED_MEDIAN, PRESSURE_DROP
from centrilab.stages.results.run_results import RunRecord

_MOST_SAMPLES = 7  # in one figure: as many as there are colours


def _label(run: RunRecord) -> str:
    """The run's name, and what its sample went through."""
    stated = [driver for driver in (DISSIPATION, PRESSURE_DROP) if driver.of(run).known]
    parts = [f"{plain(driver.of(run).value)} {driver.unit}" for driver in stated]
    return ", ".join(filter(None, [run.run.name[:20], run.run.feed_zone, *parts]))


def _sizes_chart(name: str, runs: Sequence[StyledRun]) -> Chart:
    """Each feed in grey, and each sheared sample."""
    streams = [("feed", run, run.feed.volume, Look(GREY)) for run, _ in runs if run.feed]
    streams += [
        (_label(run), run, run.sheared_sample.volume, look) for run, look in runs if run.sheared_sample
    ]
    density = []
    cumulative = []
    for label, run, sizes, look in streams:
        classes = coarse(sizes)
        density.append(of_run(density_line(label, classes, look), run, sizes))
        cumulative.append(replace(density[-1], x=classes.edges_um, y=classes.undersize))
    panels = [
        Panel(DENSITY, density, (0, None), 0.7),
        Panel("Volume fraction below d", cumulative, (0, 1.03), 0.55),
    ]
    when = "before and after" if any(run.feed for run, _ in runs) else "after"
    caption = f"Measured sizes {when} shear, by volume: density (top) and cumulative (bottom)."
    return Chart(name, caption, SIZE, panels, any_simulated(run for run, _ in runs), "log")


def _medians_chart(runs: Sequence[RunRecord]) -> Chart | None:
    """The measured median beside the inferred one, for the runs that have both."""
    runs = [run for run in runs if run.sheared.median_um.known]
    if not runs:
        return None
    kinds = [
        ("feed", FEED_MEDIAN, Look(GREY, marker="_"), 0.0),
        ("measured", MEASURED_MEDIAN, Look(), -0.08),
        ("inferred from the yield", SHEARED_MEDIAN, replace(Look(), fill="none"), 0.08),
    ]
    series = []
    for label, quantity, look, shift in kinds:
        medians = [quantity.of(run) for run in runs]
        places = [place + shift for place in range(len(runs))]
        values = [median.value for median in medians]
        errors = [median.se for median in medians]
        series.append(Series(label, "points", places, values, look, errors, runs=run_names(runs)))
    caption = f"The sheared sample's median beside the one that the yield implies.{BARS}"
    panels = [Panel("Median by volume (µm)", series, (0, None))]
    names = [run.run.name for run in runs]
    return Chart("sheared_medians", caption, "Run", panels, any_simulated(runs), categories=names)


def shear_charts(runs: Sequence[StyledRun]) -> Iterator[Chart | None]:
    """The sizes before and after shear, and measured against inferred medians where there are both."""
    sampled = [StyledRun(run, look) for run, look in runs if run.sheared_sample]
    for number, start in enumerate(range(0, len(sampled), _MOST_SAMPLES), 1):
        name = "sheared_sizes" if number == 1 else f"sheared_sizes_{number}"
        yield _sizes_chart(name, sampled[start : start + _MOST_SAMPLES])
    yield _medians_chart([run for run, _ in sampled])
