"""The campaign's figure of a shear law."""

from collections.abc import Sequence

import numpy as np

from centrilab.analysis.breakup.shear_law import is_unbroken
from centrilab.campaign.folders import safe_name
from centrilab.report.charts.chart import BARS, GREY, Chart, Look, Panel, Series
from centrilab.report.charts.run_points import run_names
from centrilab.report.digits import with_error
from centrilab.report.tables.quantities import quantity
from centrilab.report.tables.result_quantities import FEED_MEDIAN
from centrilab.report.tables.shear_quantities import MEASURED_MEDIAN
from centrilab.stages.results.campaign_results import ShearLaw
from centrilab.stages.results.measured_shear import driver_of, measured_over_feed
from centrilab.stages.results.run_results import RunSummary


def shear_law_chart(fitted: ShearLaw, runs: Sequence[RunSummary]) -> Chart:
    """The measured medians of the law's machine and material against its driver, with the law if any."""
    runs = [
        run
        for run in runs
        if (run.run.machine, run.run.material) == (fitted.machine, fitted.material)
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
    caption = f"The measured median against {driver.label.lower()}, for {fitted.subject}, on log scales."
    if any(MEASURED_MEDIAN.of(run).has_error for run in runs):
        caption += BARS
    name = f"shear_law_{safe_name(fitted.machine)}_{safe_name(fitted.material)}_{fitted.driver}"
    panels = [Panel("Median by volume (µm)", series, scale="log")]
    return Chart(name, caption, driver.heading, panels, fitted.simulated, "log")
