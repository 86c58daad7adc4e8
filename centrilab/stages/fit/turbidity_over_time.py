"""The optical densities of feed and supernatant while a run was steady."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.analysis.signals.breakthrough import REPEATS_AGREE, SteadyPart, steady_part, whole_if_close
from centrilab.analysis.signals.time_curve import LEAST_TIMES, TimeCurve
from centrilab.problems.doubt import counted
from centrilab.problems.log import Log
from centrilab.problems.of_turbidity import NeverSteady, RiseUnconfirmed, TooFewTimes, TwoLevels

_ENOUGH_TIMES = 8  # with fewer, a steady part can be missed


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
