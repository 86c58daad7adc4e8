"""A run's turbidity readings to its optical densities, yield and breakthrough."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.analysis.signals.breakthrough import REPEATS_AGREE, SteadyPart, steady_part, whole_if_close
from centrilab.analysis.signals.dilution_series import Linearity, is_one_series
from centrilab.analysis.signals.time_curve import LEAST_TIMES, TimeCurve
from centrilab.analysis.signals.turbidity import Reading, grouped, turbidity_yield, undiluted
from centrilab.campaign.materials import Material
from centrilab.physics.sizing import clarification
from centrilab.problems.log import Log
from centrilab.problems.of_counts import TurbidityNonlinear
from centrilab.problems.of_turbidity import (
    LogStartsLate,
    NeverSteady,
    ReadingsWithoutTime,
    RiseUnconfirmed,
    TooFewTimes,
    TwoLevels,
)
from centrilab.problems.warning import counted
from centrilab.stages.fit.linear_range import blank_of, linear_readings, range_warnings, series_of
from centrilab.stages.fit.reading_checks import wild_repeats
from centrilab.stages.fit.yields import measured_or_recorded
from centrilab.stages.results.measurement_results import TurbidityResult
from centrilab.stages.results.run_results import RunRecord

_ENOUGH_TIMES = 8  # with fewer, a steady part can be missed
_STREAMS = ("feed", "supernatant", "clarified")


@dataclass(frozen=True)
class SteadyState:
    """A run's steady part, if it has one, and the feed's optical density during it."""

    part: SteadyPart | None
    feed_od: Estimate


def check_timed_repeats(supernatant: TimeCurve, feed_od: float, run: str, log: Log) -> None:
    """Say that readings at two or three times were averaged, with a warning if they differ."""
    if len(supernatant) < 2:
        return
    if np.ptp(supernatant.od) > REPEATS_AGREE * feed_od:
        log.add(TooFewTimes(len(supernatant), averaged=True), run)
    else:
        log.note(f"Run {run}: the supernatant's readings at {len(supernatant)} times were taken as repeats.")


def _against_changing_feed(supernatant: TimeCurve, feed: TimeCurve) -> SteadyState:
    """The steady part of the supernatant's share of the feed at each time, as optical densities again."""
    share = TimeCurve(supernatant.time, supernatant.od / np.interp(supernatant.time, feed.time, feed.od))
    part = steady_part(share.without_spikes(), 1.0)
    if part is None:
        return SteadyState(None, UNKNOWN)
    times = share.between(part.start_s, part.end_s).time
    feed_od = float(np.interp(times, feed.time, feed.od).mean())
    feed_se = feed.noise() / math.sqrt(max(len(feed.between(part.start_s, part.end_s)), 1))
    od = Estimate(part.od.value * feed_od, part.od.se * feed_od)
    return SteadyState(replace(part, od=od), Estimate(feed_od, feed_se))


def _log_outcome(
    part: SteadyPart | None, supernatant: TimeCurve, spikes: Sequence[float], run: str, log: Log
) -> None:
    if part is None:
        is_short = len(supernatant) < _ENOUGH_TIMES
        log.add(TooFewTimes(len(supernatant), False) if is_short else NeverSteady(supernatant.time[-1]), run)
        return
    note = f"Run {run}: the turbidity yield is that of the steady part, {part.start_s:g} to {part.end_s:g} s"
    within = sum(part.start_s <= time <= part.end_s for time in spikes)
    log.note(f"{note}, without {counted(within, 'spike')}." if within else f"{note}.")
    if math.isfinite(part.other_level):
        log.add(TwoLevels(part.start_s, part.end_s, part.other_level), run)
    if part.breakthrough_s.known and supernatant.time[0] > 2 * np.ptp(supernatant.time):
        log.add(LogStartsLate(supernatant.time[0], supernatant.time[-1]), run)
    if part.ends_high:
        log.add(RiseUnconfirmed(), run)


def steady_state(
    supernatant: TimeCurve, feed: TimeCurve, mean_feed_od: Estimate, run: str, log: Log
) -> SteadyState:
    """The steady part of a supernatant's curve. A feed that changes with time is followed."""
    smooth = supernatant.without_spikes()
    feed_od = mean_feed_od
    feed_changes = False
    if len(feed) >= LEAST_TIMES:
        feed = feed.without_spikes()
        feed = feed[feed.od > 0]
    if len(feed) >= LEAST_TIMES:
        feed_od = Estimate(feed.od.mean(), feed.od.std(ddof=1) / math.sqrt(len(feed)))
        feed_changes = feed.od.std(ddof=1) > max(1.5 * feed.noise(), 0.005 * feed_od.value)
    if feed_changes:
        log.note(
            f"Run {run}: the feed's turbidity changes, so each supernatant is set against the feed of its "
            f"time. Outside {feed.time[0]:g} to {feed.time[-1]:g} s, that is the nearest reading."
        )
        state = _against_changing_feed(supernatant, feed)
    else:
        state = SteadyState(steady_part(smooth, feed_od.value), feed_od)
    if state.part is None and len(supernatant) < _ENOUGH_TIMES:
        state = SteadyState(whole_if_close(supernatant, feed_od.value), feed_od)
        smooth = supernatant
    _log_outcome(state.part, supernatant, np.setdiff1d(supernatant.time, smooth.time).tolist(), run, log)
    return state if state.part else SteadyState(None, mean_feed_od)


def _usable(readings: Sequence[Reading], line: Linearity | None) -> list[Reading]:
    """A stream's readings in the linear range. A curve keeps a point at each of its times."""
    if is_one_series(readings):
        return linear_readings([replace(reading, time_s=None) for reading in readings], line)
    samples = grouped(readings, lambda reading: reading.time_s)
    if len(samples.keys() - {None}) < LEAST_TIMES:
        return linear_readings(readings, line)
    return [reading for sample in samples.values() for reading in linear_readings(sample, line)]


def _repeats(stream: str, readings: Sequence[Reading]) -> Sequence[Reading]:
    """A stream's readings, unless they follow it over time, which has checks of its own."""
    times = {reading.time_s for reading in readings} - {None}
    return readings if len(times) < (2 if stream == "supernatant" else LEAST_TIMES) else []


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
    assays = run.inputs.assays
    feed_solids = assays.feed_solids if assays.feed_solids > 0 else run.operation.solids_fraction
    if steady is None or not (captured > 0 and 0 < feed_solids < assays.sediment_solids):
        return math.nan
    fed_L = run.flow_L_h * steady.breakthrough_s.value / 3600
    return fed_L * captured * feed_solids / assays.sediment_solids


def turbidity_of(run: RunRecord, material: Material, dilution_cv: float, log: Log) -> TurbidityResult:
    """Each stream's optical density, and the yield 1 − OD_supernatant / OD_feed while that is steady.

    A dilution series's limit takes the place of the material's `od_linear_limit`, which only flags readings
    and leaves none out. A curve with no steady part gives no yield.
    """
    name = run.name
    blank = blank_of(run)
    readings = {stream: run.readings.get(stream, []) for stream in _STREAMS}

    series = series_of(run)
    feed_line = series.get("feed", run.turbidity.feed_linearity)
    if feed_line and not feed_line.known:
        feed_line = None
    lines = {stream: series.get(stream, feed_line) for stream in _STREAMS}
    used = {stream: _usable(readings[stream], lines[stream]) for stream in _STREAMS}
    ods = {stream: Estimate(*undiluted(used[stream], blank, dilution_cv)) for stream in _STREAMS}
    feed, _ = measured_or_recorded(ods["feed"], Estimate(run.inputs.recorded.od_feed))

    for stream, averaged in (used | {"blank": run.readings.get("blank", [])}).items():
        log.add_all(wild_repeats(stream, _repeats(stream, averaged), run), name)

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
    supernatant, _ = measured_or_recorded(ods["supernatant"], Estimate(run.inputs.recorded.od_supernatant))

    factors = {stream: dilution.factor for stream, dilution in run.inputs.dilutions.items()}
    as_read = [
        od.value / factors.get(stream, 1.0)
        for stream, od in (("feed", feed), ("supernatant", supernatant))
        if od.known
    ]
    untested = [] if run.readings else as_read
    for stream, line in lines.items():
        if line:
            log.add_all(range_warnings(stream, readings[stream], used[stream], line), name)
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

    flow_ratio = run.operation.flow_ratio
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
        scale=next((reading.scale for stream in _STREAMS for reading in used[stream] if reading.scale), ""),
    )
