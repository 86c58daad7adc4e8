"""Where a breaking feed lies on the machine's curves."""

from collections.abc import Sequence

import numpy as np

from centrilab.report.charts.chart import GREY, Chart, Look, Panel, RunName, Series
from centrilab.report.charts.run_points import OVERLAID, StyledRun, any_simulated, run_label
from centrilab.report.charts.size_charts import SIZE, coarse


def feed_curves_chart(runs: Sequence[StyledRun]) -> Chart | None:
    """Each measured feed that breaks, under its run's calibrated curve, against size."""
    runs = [StyledRun(run, look) for run, look in runs if run.breaks and run.feed and run.used_curve]
    if not 0 < len(runs) <= OVERLAID:
        return None
    curves = []
    feeds = []
    for run, look in runs:
        assert run.feed is not None and run.used_curve is not None
        names = [RunName(run.trial, run.run.name)]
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
