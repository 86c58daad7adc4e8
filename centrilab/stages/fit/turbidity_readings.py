"""A run's turbidity readings to its optical densities, yield and breakthrough."""

import math
from collections.abc import Sequence
from dataclasses import replace

from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.analysis.signals.breakthrough import SteadyPart
from centrilab.analysis.signals.dilution_series import Linearity, is_one_series
from centrilab.analysis.signals.time_curve import LEAST_TIMES, TimeCurve
from centrilab.analysis.signals.turbidity import Reading, grouped, turbidity_yield, undiluted
from centrilab.campaign.materials import Material
from centrilab.physics.sizing import clarification
from centrilab.problems.log import Log
from centrilab.problems.of_counts import TurbidityNonlinear
from centrilab.problems.of_turbidity import ReadingsWithoutTime
from centrilab.stages.fit.linear_range import blank_of, linear_readings, range_doubts, series_of
from centrilab.stages.fit.recorded import measured_or_recorded
from centrilab.stages.fit.turbidity_over_time import check_timed_repeats, steady_state
from centrilab.stages.results.run_results import RunRecord
from centrilab.stages.results.turbidity_results import TurbidityResult

_STREAMS = ("feed", "supernatant", "clarified")


def _usable(readings: Sequence[Reading], line: Linearity | None) -> list[Reading]:
    """A stream's readings in the linear range. A curve keeps a point at each of its times."""
    if is_one_series(readings):
        return linear_readings([replace(reading, time_s=None) for reading in readings], line)
    samples = grouped(readings, lambda reading: reading.time_s)
    if len(samples.keys() - {None}) < LEAST_TIMES:
        return linear_readings(readings, line)
    return [reading for sample in samples.values() for reading in linear_readings(sample, line)]


def _while_steady(readings: Sequence[Reading], steady: SteadyPart | None) -> list[Reading]:
    if steady is None:
        return []
    return [r for r in readings if r.time_s is not None and steady.start_s <= r.time_s <= steady.end_s]


def _with_pipetting(od: Estimate, readings: Sequence[Reading], dilution_cv: float) -> Estimate:
    """A curve's level, with the error of its dilutions, which no number of readings averages out."""
    dilutions = {reading.dilution for reading in readings} - {1.0}
    pipetting = od.value * dilution_cv / math.sqrt(len(dilutions)) if dilutions else 0.0
    return Estimate(od.value, math.hypot(od.se, pipetting))


def _sediment_held_L(run: RunRecord, captured: float, steady: SteadyPart | None) -> float:
    """The sediment space whose time to fill is the breakthrough: Q t E c_feed / c_sediment."""
    assays = run.run.assays
    feed_solids = assays.feed_solids if assays.feed_solids > 0 else run.run.operation.solids_fraction
    if steady is None or not (captured > 0 and 0 < feed_solids < assays.sediment_solids):
        return math.nan
    fed_L = run.flow_L_h * steady.breakthrough_s.value / 3600
    return fed_L * captured * feed_solids / assays.sediment_solids


def turbidity_of(run: RunRecord, material: Material, dilution_cv: float, log: Log) -> TurbidityResult:
    """Each stream's optical density, and the yield 1 − OD_supernatant / OD_feed while that is steady."""
    name = run.run.name
    blank = blank_of(run)
    readings = {stream: run.readings.get(stream, []) for stream in _STREAMS}

    series = series_of(run)
    feed_line = series.get("feed", run.turbidity.feed_linearity)
    if feed_line and not feed_line.known:
        feed_line = None
    lines = {stream: series.get(stream, feed_line) for stream in _STREAMS}
    used = {stream: _usable(readings[stream], lines[stream]) for stream in _STREAMS}
    ods = {stream: Estimate(*undiluted(used[stream], blank, dilution_cv)) for stream in _STREAMS}
    feed, _ = measured_or_recorded(ods["feed"], Estimate(run.run.recorded.od_feed))

    curve = TimeCurve.of(used["supernatant"], blank)
    over_time = len(curve) >= LEAST_TIMES
    steady = None
    if over_time:
        untimed = sum(reading.time_s is None for reading in readings["supernatant"])
        if untimed and "supernatant" not in series:
            log.add(ReadingsWithoutTime(untimed), name)
        state = steady_state(curve, TimeCurve.of(used["feed"], blank), feed, name, log)
        steady = state.part
        if state.feed_od is not feed:
            feed = _with_pipetting(state.feed_od, used["feed"], dilution_cv)
        readings["supernatant"] = _while_steady(readings["supernatant"], steady)
        used["supernatant"] = _while_steady(used["supernatant"], steady)
        ods["supernatant"] = _with_pipetting(
            steady.od if steady else UNKNOWN, used["supernatant"], dilution_cv
        )
    else:
        check_timed_repeats(curve, feed.value, name, log)
    supernatant, _ = measured_or_recorded(ods["supernatant"], Estimate(run.run.recorded.od_supernatant))

    untested = [] if run.readings else [od.value for od in (feed, supernatant) if od.known]
    for stream, line in lines.items():
        if line:
            log.add_all(range_doubts(stream, readings[stream], used[stream], line), name)
        else:
            untested += [reading.od for reading in readings[stream]]
    if material.od_linear_limit and max(untested, default=0.0) > material.od_linear_limit:
        log.add(TurbidityNonlinear(max(untested), material.od_linear_limit), name)
    for stream, line in series.items():
        if line.is_lower_bound:
            log.note(
                f"Run {name}: the {stream}'s dilution series never bends, so {line.limit:g} is only a "
                "lower bound of the linear limit."
            )

    flow_ratio = run.run.operation.flow_ratio
    captured = Estimate(
        *turbidity_yield((feed.value, feed.se), (supernatant.value, supernatant.se), flow_ratio)
    )
    why_none = "no turbidity of both feed and supernatant"
    if over_time and steady is None:
        why_none = "the turbidity has no steady part"
    return TurbidityResult(
        feed,
        supernatant,
        captured,
        clarification(feed.value, supernatant.value, ods["clarified"].value),
        why_none="" if captured.known else why_none,
        series=series,
        feed_linearity=feed_line,
        over_time=over_time,
        steady=steady,
        sediment_held_L=_sediment_held_L(run, captured.value, steady),
    )
