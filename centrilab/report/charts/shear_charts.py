"""The figures of measured breakup: a trial's, and the campaign's law."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from centrilab.analysis.breakup.power_laws import is_unbroken
from centrilab.campaign.folders import safe_name
from centrilab.campaign.labels import marked
from centrilab.report.charts.chart import BARS, GREY, Chart, Look, Panel, Series
from centrilab.report.charts.headings import RUN_AXIS, heading_of, label_of
from centrilab.report.charts.run_points import (
    StyledRun,
    any_simulated,
    if_excluded,
    run_name,
    run_names,
)
from centrilab.report.charts.size_charts import DENSITY, SIZE, coarse, density_line, of_run
from centrilab.report.digits import plain, with_error
from centrilab.report.tables.measurement_quantities import DISSIPATION, MEASURED_MEDIAN, PRESSURE_DROP
from centrilab.report.tables.quantities import quantity
from centrilab.report.tables.result_quantities import FEED_MEDIAN, SHEARED_MEDIAN
from centrilab.stages.results.campaign_results import ShearLaw
from centrilab.stages.results.run_results import RunRecord, RunSummary
from centrilab.stages.results.run_values import driver_of, measured_over_feed

_MOST_SAMPLES = 7  # in one figure: as many as there are colours


def _label(run: RunRecord) -> str:
    """The run's name, and what its sample went through."""
    stated = [driver for driver in (DISSIPATION, PRESSURE_DROP) if driver.of(run).known]
    parts = [f"{plain(driver.of(run).value)} {driver.unit}" for driver in stated]
    return ", ".join(filter(None, [run_name(run, 20), marked(run.feed_zone), *parts]))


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
    groups: dict[str, dict[int, RunRecord]] = {}
    for place, run in enumerate(runs):
        groups.setdefault(if_excluded(run), {})[place] = run
    for (label, column, look, shift), (excluded, group) in product(kinds, groups.items()):
        medians = [column.of(run) for run in group.values()]
        places = [place + shift for place in group]
        values = [median.value for median in medians]
        errors = [median.se for median in medians]
        style = replace(look, colour=GREY) if excluded else look
        series.append(
            Series(label + excluded, "points", places, values, style, errors, runs=run_names(group.values()))
        )
    caption = f"The sheared sample's median beside the one that the yield implies.{BARS}"
    panels = [Panel("Median by volume (µm)", series, (0, None))]
    names = [run_name(run) for run in runs]
    return Chart("sheared_medians", caption, RUN_AXIS, panels, any_simulated(runs), categories=names)


def shear_charts(runs: Sequence[StyledRun]) -> Iterator[Chart | None]:
    """The sizes before and after shear, and measured against inferred medians where there are both."""
    sampled = [StyledRun(run, look) for run, look in runs if run.sheared_sample]
    for number, start in enumerate(range(0, len(sampled), _MOST_SAMPLES), 1):
        name = "sheared_sizes" if number == 1 else f"sheared_sizes_{number}"
        yield _sizes_chart(name, sampled[start : start + _MOST_SAMPLES])
    yield _medians_chart([run for run, _ in sampled])


def shear_law_chart(fitted: ShearLaw, runs: Sequence[RunSummary]) -> Chart:
    """The measured medians of the law's machine and material against its driver, with the law if any."""
    runs = [
        run
        for run in runs
        if (run.machine, run.material) == (fitted.machine, fitted.material)
        and MEASURED_MEDIAN.of(run).known
        and driver_of(run, fitted.driver) > 0
    ]
    unbroken = [run for run in runs if is_unbroken(measured_over_feed(run))]
    broken = [run for run in runs if not is_unbroken(measured_over_feed(run))]
    kinds = [
        ("feed", [run for run in runs if FEED_MEDIAN.of(run).known], FEED_MEDIAN, Look(GREY, marker="_")),
        ("sheared", broken, MEASURED_MEDIAN, Look()),
        ("not clearly broken: left out", unbroken, MEASURED_MEDIAN, Look(fill="none")),
    ]
    series = []
    for label, members, median, look in kinds:
        if members:
            x = [driver_of(run, fitted.driver) for run in members]
            values = [median.of(run).value for run in members]
            errors = [median.of(run).se for run in members]
            series.append(Series(label, "points", x, values, look, errors, runs=run_names(members)))
    if fitted.law:
        ends = np.array([fitted.lowest, fitted.highest])
        label = f"power law, m {with_error(fitted.law.exponent.value, fitted.law.exponent.se, 2)}"
        series.append(Series(label, "line", ends, fitted.law(ends)))
    driver = quantity(fitted.driver)
    against = label_of(driver, driver.label.lower())
    caption = f"The measured median against {against}, for {fitted.marked_subject}, on log scales."
    if any(MEASURED_MEDIAN.of(run).has_error for run in runs):
        caption += BARS
    name = f"shear_law_{safe_name(fitted.machine)}_{safe_name(fitted.material)}_{fitted.driver}"
    panels = [Panel("Median by volume (µm)", series, scale="log")]
    return Chart(name, caption, heading_of(driver), panels, fitted.simulated, "log")
