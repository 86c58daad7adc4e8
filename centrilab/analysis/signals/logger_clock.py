"""A logger's times, which may count from an origin of their own, or start again."""

from collections.abc import Sequence

import numpy as np

from centrilab.analysis.arrays import Array

LOGGED_TIMES = 8  # readings at fewer times are samples taken by hand
_RUN = 3  # times on each side of a step back, so that one mistyped time is none
_LONGEST_WAIT_S = 7200
_LONGEST_RUN_S = 1e7


def _is_same_period(time: Array, od: Array, later_time: Array, later_od: Array, step: float) -> bool:
    """Whether later rows are more readings of the earlier ones' period, or of the one just before it."""
    if later_time[-1] < time.min():
        return bool(time.min() - later_time[-1] <= 3 * step)
    order = np.argsort(time)
    overlap = later_time <= time.max()
    expected, found = np.interp(later_time[overlap], time[order], od[order]), later_od[overlap]
    allowed = 0.25 * np.maximum(np.abs(expected), np.abs(found)) + 0.1 * abs(np.median(od))
    if np.mean(np.abs(found - expected) > allowed) > 0.05:
        return False
    starts_alike = later_time[0] <= time.min() + 1.5 * step
    beyond = (later_time[-1] - time.max()) / step
    if starts_alike:
        return bool(abs(beyond) <= 1.5)
    is_copy = np.array_equal(expected, found) and np.ptp(found) > 0  # as where two exports overlap
    return bool(beyond <= 1.5 or is_copy)


def restart_shifts(times: Sequence[float], ods: Sequence[float]) -> Array:
    """What to add to each time, in the order of the rows, so that a clock that goes back counts on.

    The reading after a step back is put one usual interval after the last. Rows in no order, and further
    passes over the same times that all give the same curve, are left as they are.
    """
    time, od = np.array(times, dtype=float), np.array(ods, dtype=float)
    shifts = np.zeros(len(time))
    steps = np.diff(time)
    backs = np.flatnonzero(steps < 0) + 1
    if len(time) < LOGGED_TIMES or not 0 < len(backs) <= np.sum(steps > 0) / 5:
        return shifts
    step = float(np.median(steps[steps > 0]))
    restarts = False
    for start, back, stop in zip([0, *backs[:-1]], backs, [*backs[1:], len(time)], strict=True):
        earlier, later = np.unique(time[start:back]), np.unique(time[back:stop])
        if np.sum(earlier >= later[0]) < _RUN or np.sum(later <= time[back - 1]) < _RUN:
            continue
        shifts[back:] += time[back - 1] + step - time[back]
        restarts |= not _is_same_period(
            time[start:back], od[start:back], time[back:stop], od[back:stop], step
        )
    return shifts if restarts else np.zeros(len(time))


def has_own_origin(times: Sequence[float], previous_end_s: float) -> bool:
    """Whether a run's times cannot be those since its feed was turned on.

    They are dates; or a log starts after hours, ends before zero, or carries on from the previous run's.
    """
    first, last = min(times), max(times)
    if first > _LONGEST_RUN_S:
        return True
    starts_late = first > max(_LONGEST_WAIT_S, 3 * (last - first))
    return len(set(times)) >= LOGGED_TIMES and (starts_late or last <= 0 or first >= previous_end_s)
