"""The figure of a tracer test."""

from centrilab.analysis.signals.noise import smoothed
from centrilab.report.charts.chart import GREY, Chart, Look, Panel, Series, numbered_look
from centrilab.stages.results.trial_results import TracerTest


def tracer_chart(test: TracerTest) -> Chart:
    """The exit age against time, with the mean residence time and t99 marked."""
    times = test.times
    shown = times.time <= 2 * times.t99
    step = int(shown.sum()) // 600 + 1
    time = times.time[shown][::step]
    exit_age = smoothed(times.exit_age[shown], step)[::step]
    upright = [0, exit_age.max()]
    series = [
        Series("measured", "line", time, exit_age, numbered_look(0)),
        Series("mean residence time", "line", [times.mean, times.mean], upright, Look(GREY, line="--")),
        Series("99 % has left", "line", [times.t99, times.t99], upright, Look(GREY, line=":")),
    ]
    caption = "The distribution of residence times: the signal less its baseline, over its area."
    panels = [Panel("Exit age E (1/s)", series, level=0)]
    return Chart("tracer", caption, "Time since injection (s)", panels, test.simulated)
