"""The figure of a tracer test."""

from centrilab.analysis.signals.noise import smoothed
from centrilab.report.charts.chart import GREY, Chart, Look, Panel, Series, numbered_look
from centrilab.stages.records import TracerTest


def tracer_chart(test: TracerTest) -> Chart:
    times = test.times
    shown = times.time <= 2 * times.t99
    step = int(shown.sum()) // 600 + 1
    time, exit_age = times.time[shown][::step], smoothed(times.exit_age[shown], step)[::step]
    marks = (("mean residence time", times.mean, "--"), ("99 % has left", times.t99, ":"))
    series = [
        Series("measured", "line", time, exit_age, numbered_look(0)),
        *(
            Series(label, "line", [at, at], [0, exit_age.max()], Look(GREY, line=line))
            for label, at, line in marks
        ),
    ]
    caption = "The distribution of residence times: the signal less its baseline, over its area."
    return Chart(
        "tracer",
        caption,
        "Time since injection (s)",
        [Panel("Exit age E (1/s)", series, level=0)],
        test.simulated,
    )
