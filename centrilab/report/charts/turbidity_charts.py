"""A trial's figures of turbidity over time, of dilution series and of its tracer test."""

from collections.abc import Iterator, Sequence

from centrilab.analysis.signals.dilution_series import Linearity, series_among
from centrilab.analysis.signals.noise import smoothed
from centrilab.analysis.signals.time_curve import TimeCurve
from centrilab.analysis.signals.turbidity import Reading
from centrilab.campaign.folders import safe_name
from centrilab.report.charts.chart import GREY, Chart, Look, Panel, Series, numbered_look
from centrilab.report.charts.run_points import (
    StyledRun,
    if_excluded,
    run_name,
    run_names,
)
from centrilab.stages.fit.linear_range import blank_of
from centrilab.stages.results.run_results import RunRecord
from centrilab.stages.results.trial_results import TracerTest

_MOST_POINTS = 2000


def _quantity(readings: Sequence[Reading]) -> str:
    return "Turbidity (NTU)" if any(reading.scale == "NTU" for reading in readings) else "OD"


def time_chart(run: RunRecord) -> Chart:
    """The supernatant's turbidity against time, with its steady part and breakthrough."""
    readings = run.readings["supernatant"]
    curve = TimeCurve.of(readings, blank_of(run)).in_blocks(_MOST_POINTS)
    label = f"supernatant{if_excluded(run)}"
    series = [Series(label, "points", curve.time, curve.od, numbered_look(0), runs=run_names([run]))]
    feed = TimeCurve.of(run.readings.get("feed", []), blank_of(run))
    if len(feed) > 1:
        feed = feed.in_blocks(_MOST_POINTS)
        series.append(Series("feed", "points", feed.time, feed.od, Look(GREY, "s", fill="none")))
    top = max(float(max(points.y)) for points in series)
    steady = run.turbidity.steady
    if steady:
        start, end = steady.start_s, steady.end_s
        series.append(Series("steady part", "region", [start, end, end, start], [0, 0, top, top], Look(GREY)))
    if run.turbidity.breakthrough_s.known:
        onset = [run.turbidity.breakthrough_s.value] * 2
        series.append(Series("breakthrough", "line", onset, [0, top], numbered_look(1)))
    outcome = "The steady part gives the yield." if steady else "It has no steady part."
    return Chart(
        f"turbidity_time_{safe_name(run.name)}",
        f"Run {run_name(run)}: turbidity over time, after blank and dilution. {outcome}",
        "Time since the feed was turned on (s)",
        [Panel(_quantity(readings), series, level=0)],
        run.simulated,
    )


def dilution_chart(run: RunRecord, stream: str, line: Linearity) -> Chart:
    """A dilution series against relative concentration, with its straight line."""
    readings = series_among(run.readings[stream])
    blank = blank_of(run)
    within = [reading for reading in readings if reading.od <= line.limit]
    past = [reading for reading in readings if not reading.od <= line.limit]
    series = [
        Series(
            label + if_excluded(run),
            "points",
            [1 / r.dilution for r in part],
            [r.od - blank for r in part],
            look,
            runs=run_names([run]),
        )
        for label, part, look in (
            ("linear", within, numbered_look(0)),
            ("not linear", past, numbered_look(1).variant(1)),
        )
        if part
    ]
    outcome = "It is linear nowhere."
    if line.known:
        top = 1.1 * (max(reading.od for reading in readings) - blank)
        series.append(Series("straight line", "line", [0, top / line.undiluted_od], [0, top]))
        outcome = f"It is linear up to a reading of {line.limit:g}."
    if line.is_lower_bound:
        outcome = f"It never bends, so it is linear up to a reading of at least {line.limit:g}."
    return Chart(
        f"dilution_series_{stream}_{safe_name(run.name)}",
        f"Run {run_name(run)}: dilution series of the {stream}, less the blank. {outcome}",
        "Relative concentration, 1 / dilution",
        [Panel(_quantity(readings), series, limits=(0, None))],
        run.simulated,
    )


def turbidity_charts(runs: Sequence[StyledRun]) -> Iterator[Chart | None]:
    """A figure for each curve over time, and for each dilution series. One that runs share is shown once."""
    shown = []
    for run, _ in runs:
        if run.turbidity.over_time:
            yield time_chart(run)
        for stream, line in run.turbidity.series.items():
            if run.readings[stream] not in shown:
                shown.append(run.readings[stream])
                yield dilution_chart(run, stream, line)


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
