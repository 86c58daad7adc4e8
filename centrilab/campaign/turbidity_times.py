"""The times of turbidity.csv, as times since each run's feed was turned on."""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from centrilab.analysis.signals.logger_clock import LOGGED_TIMES, has_own_origin, restart_shifts
from centrilab.analysis.signals.time_curve import LEAST_TIMES
from centrilab.analysis.signals.turbidity import Reading
from centrilab.problems.log import Log
from centrilab.problems.of_turbidity import ClockRestarts, TimesFromOwnOrigin


@dataclass(frozen=True)
class TurbidityRow:
    """A reading, as turbidity.csv lists it."""

    stream: str
    reading: Reading
    has_dilution: bool
    by_clock: bool = False  # its heading says that its time is the time of day


_Times = dict[int, float]  # by the index of the row


def _restarts(rows: Sequence[TurbidityRow], times: _Times, run: str, log: Log) -> _Times:
    """What to add to each of a stream's times, with a warning if its clock goes back."""
    order = list(times)
    ods = [rows[index].reading.undiluted(0.0) for index in order]
    shifts = restart_shifts(list(times.values()), ods).tolist()
    backs = [step for step in range(1, len(order)) if shifts[step] != shifts[step - 1]]
    if backs:
        before, after = order[backs[0] - 1], order[backs[0]]
        log.add(ClockRestarts(rows[after].reading.place, times[before], times[after], len(backs)), run)
    return dict(zip(order, shifts, strict=True))


def _like_neighbours(times: _Times, logged: _Times, shifts: _Times) -> _Times:
    """For each row, the shift of the logged row just above or below it, whichever is nearer in time."""
    order = list(logged)

    def nearest(index: int) -> int:
        at = bisect_left(order, index)
        return min(order[max(at - 1, 0) : at + 1], key=lambda other: abs(logged[other] - times[index]))

    return {index: shifts[nearest(index)] for index in times}


def _counted_on(rows: Sequence[TurbidityRow], run: str, log: Log) -> dict[str, _Times]:
    """Each stream's times, without restarts. One whose rows lie among the supernatant's shares its clock."""
    streams: dict[str, _Times] = {"supernatant": {}}
    for index, row in enumerate(rows):
        if row.reading.time_s is not None:
            streams.setdefault(row.stream, {})[index] = row.reading.time_s
    logged = streams["supernatant"]
    span = range(min(logged, default=0), max(logged, default=0))
    shifts: _Times = {}
    for stream, times in streams.items():
        if stream != "supernatant" and any(index in span for index in times):
            shifts |= _like_neighbours(times, logged, shifts)
        else:
            shifts |= _restarts(rows, times, run, log)
    return {
        stream: {index: time + shifts[index] for index, time in times.items()}
        for stream, times in streams.items()
    }


def with_elapsed_times(runs: Mapping[str, Sequence[TurbidityRow]], log: Log) -> dict[str, list[TurbidityRow]]:
    """Each run's rows. Where a logger has an origin of its own, they count from the first supernatant."""
    elapsed = {}
    previous_end_s = math.inf
    for run, rows in runs.items():
        streams = _counted_on(rows, run, log)
        logged = streams["supernatant"]
        times = list(logged.values())
        origin = 0.0
        if times and (rows[min(logged)].by_clock or has_own_origin(times, previous_end_s)):
            origin = min(times)
            if origin and len(set(times)) >= LEAST_TIMES:
                first = rows[min(logged, key=logged.__getitem__)]
                log.add(TimesFromOwnOrigin(first.reading.place, origin), run)
        previous_end_s = max(times) if len(set(times)) >= LOGGED_TIMES else math.inf
        elapsed[run] = list(rows)
        for of_stream in filter(None, streams.values()):
            on_same_clock = any(abs(time - origin) < abs(time) for time in of_stream.values())
            for index, time in of_stream.items():
                time_s = time - origin if on_same_clock else time
                if time_s != rows[index].reading.time_s:
                    reading = replace(rows[index].reading, time_s=time_s)
                    elapsed[run][index] = replace(rows[index], reading=reading)
    return elapsed
