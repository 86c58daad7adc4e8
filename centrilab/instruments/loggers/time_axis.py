"""Which column of a logger's table is the time, and what it says in seconds."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.errors import InputError
from centrilab.files.numbers import Numbers, as_text, is_number
from centrilab.files.table_finder import named_column
from centrilab.files.text import fold
from centrilab.instruments.loggers.clocks import (
    DAY,
    HALF_DAY,
    HOUR,
    Stamp,
    days_passed,
    read_stamp,
    unwrapped,
)
from centrilab.instruments.loggers.logged_table import FEWEST_READINGS, TIME_WORDS, LoggedTable
from centrilab.instruments.scales import scale_of
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.of_tracers import (
    ClockAmbiguous,
    ClockRestarts,
    TimesShared,
    TimeTakenAsDays,
    TimeTakenAsSeconds,
)
from centrilab.problems.warning import listed

ROW_NUMBER = (
    r"#|(no|nr|n°|num)\.?|n|id|index|(sample|row|record|scan|reading|point|line)( ?(#|no\.?|number))?"
)
_UNITS = {
    r"ms|msec|millisec\w*": 1e-3,
    r"s|secs?|seconds?|sek|sekunden|secondes": 1.0,
    r"mins?|minutes?|minuten": 60.0,
    r"h|hrs?|hours?|std|stunden|heures": HOUR,
    r"d|days?": DAY,
}
_CLOCK_FORMAT = r"[a-z]+(:[a-z]+)+"  # in a heading, such as mm:ss


@dataclass(frozen=True)
class TimeAxis:
    """The time of each row that has one."""

    columns: list[int]  # the time's, then those of its date and its AM or PM
    rows: list[int]
    seconds: Array
    by_clock: bool = False  # counted from the first reading, since the file gives the time of day
    warnings: list[str] = field(default_factory=list)


def _given_unit(unit: str) -> float | None:
    for names, seconds in _UNITS.items():
        if re.fullmatch(names, fold(unit)):
            return seconds
    if unit:
        raise InputError(f"the time's unit must be ms, s, min, h or day, not '{unit}'.", ErrorCode.BAD_UNIT)
    return None


def _heading_unit(heading: str) -> float | None:
    words = re.sub(_CLOCK_FORMAT, "", fold(heading)).replace("_", " ")
    return next((seconds for names, seconds in _UNITS.items() if re.search(rf"\b({names})\b", words)), None)


def _enough(table: LoggedTable, column: int, rows: list[int]) -> None:
    if len(rows) < FEWEST_READINGS:
        example = as_text(table.grid.cell(table.body.start, column))[:40]
        raise InputError(
            f"has fewer than eight times that can be read under '{table.name(column)}', which starts with "
            f"'{example}'. Write them as numbers, or as 12:58:00.",
            ErrorCode.BAD_TRACE,
        )


def _stamps(table: LoggedTable, column: int) -> list[Stamp]:
    """The stamps in a sample of the column, if that is what it mostly holds."""
    cells = table.sample(column)
    stamps = [stamp for stamp in map(read_stamp, cells) if stamp]
    return stamps if 2 * len(stamps) > len(cells) else []


def _is_minutes_and_seconds(stamps: list[Stamp], heading: str, unit: float | None) -> bool | None:
    """Whether 12:58 is minutes and seconds. None if nothing tells."""
    if not all(stamp.may_be_minutes for stamp in stamps):
        return False
    if unit:
        return unit < HOUR
    if re.search(r"\b(h|hh|hr|hours?)\b", heading) and not re.search(r":s", heading):
        return False
    if re.search(r"\b(m+|min):s|\bmin", heading):
        return True
    if any(stamp.has_fraction or stamp.seconds >= DAY for stamp in stamps):
        return True
    return None


def _spread(seconds: Array) -> Array:
    """The times of evenly spaced readings, from a clock that ticks more slowly than they come."""
    ticks = np.flatnonzero(np.diff(seconds) > 0) + 1
    index = np.arange(len(seconds))
    step = (seconds[ticks[-1]] - seconds[ticks[0]]) / (ticks[-1] - ticks[0])
    beyond = index - np.clip(index, ticks[0], ticks[-1])
    return np.asarray(np.interp(index, ticks, seconds[ticks]) + beyond * step)


def _clock_axis(table: LoggedTable, column: int, unit: float | None) -> TimeAxis:
    others = [index for index in range(len(table.headings)) if index != column]
    halves = [
        i for i in others if re.fullmatch(HALF_DAY, fold(as_text(table.grid.cell(table.body.start, i))))
    ][:1]
    dated = [i for i in others if any(stamp.date for stamp in _stamps(table, i))][:1]
    if any(stamp.date for stamp in _stamps(table, column)):
        dated = []
    by_row = {}
    for row in table.body:
        stamp = read_stamp(" ".join(as_text(table.grid.cell(row, index)) for index in [column, *halves]))
        day = read_stamp(table.grid.cell(row, dated[0])) if dated else None
        if stamp:
            by_row[row] = replace(stamp, date=day.date, may_be_minutes=False) if day else stamp
    _enough(table, column, list(by_row))
    stamps = list(by_row.values())
    seconds = np.array([stamp.seconds for stamp in stamps])
    warnings = []
    in_minutes = _is_minutes_and_seconds(stamps, fold(table.headings[column]), unit)
    if in_minutes is None:
        in_minutes = bool(np.median(np.diff(seconds)) > 0)  # a time of day without seconds repeats itself
        example = as_text(table.grid.cell(list(by_row)[1], column))
        warnings.append(ClockAmbiguous(example, in_minutes).message())
    if in_minutes:
        seconds = unwrapped(seconds / 60, [HOUR])
    else:
        days = days_passed([stamp.date for stamp in stamps])
        seconds = unwrapped(seconds if days is None else seconds + days * DAY, [DAY / 2, DAY])
    steps = np.diff(seconds)
    is_stopwatch = not stamps[0].date and 0 <= seconds[0] <= 1.5 * steps.max()
    if steps.min() == 0 and np.mean(steps == 0) > 0.3 and np.count_nonzero(steps) >= 2:
        seconds = _spread(seconds)
        warnings.append(TimesShared().message())
    if not is_stopwatch:
        seconds = seconds - seconds[0]
    return TimeAxis([column, *dated, *halves], list(by_row), seconds, not is_stopwatch, warnings)


def _calendar_unit(values: Array) -> float | None:
    """The unit of numbers that are dates: Unix time in s, ms, µs or ns, or a spreadsheet's serial days."""
    for unit in (1.0, 1e-3, 1e-6, 1e-9):
        if 5e8 < values[0] * unit < 5e9:
            return unit
    if 20_000 < values[0] < 80_000 and np.median(np.diff(values)) < 0.005 and np.ptp(values) < 5:
        return DAY
    return None


def _number_axis(
    table: LoggedTable, column: int, numbers: Numbers, unit: float | None, clock: TimeAxis | None
) -> TimeAxis:
    by_row = {}
    for row in table.body:
        if is_number(table.grid.cell(row, column)):
            try:
                by_row[row] = numbers.read(table.grid.cell(row, column))
            except InputError as error:
                raise InputError(f"{table.grid.where(row)}: {error}", error.code) from None
    _enough(table, column, list(by_row))
    values = np.array(list(by_row.values()))
    heading = table.headings[column]
    calendar_unit = _calendar_unit(values)
    scale = scale_of(heading)
    if unit is None and (stated := _heading_unit(scale.rest)):
        unit = stated * scale.factor
    unit = unit or calendar_unit
    by_clock = (calendar_unit is not None and unit == calendar_unit) or "day fraction" in fold(heading)
    warnings = []
    if unit is None and clock:
        span = np.ptp(clock.seconds)
        unit = next(
            (size for size in _UNITS.values() if abs(size * np.ptp(values) - span) < 0.05 * span), None
        )
        if unit is None:
            return clock
    if unit is None and 0 <= values.min() <= values.max() < 2 and np.median(np.diff(values)) < 7e-4:
        unit = DAY
        by_clock = True
        warnings.append(TimeTakenAsDays().message())
    if unit is None:
        unit = 1.0
        warnings.append(TimeTakenAsSeconds().message())
    seconds = unwrapped((values - values[0]) * unit, [DAY]) if by_clock else values * unit
    return TimeAxis([column], list(by_row), seconds, by_clock, warnings)


def _rising_numbers(table: LoggedTable, column: int) -> Array | None:
    """A sample of the column, roughly read, if it rises as a time does."""
    lenient = Numbers("decimal", "decimal")
    cells = [cell for cell in table.sample(column) if is_number(cell)]
    try:
        values = np.array([lenient.read(cell) for cell in cells])
    except InputError:
        return None
    steps = np.diff(values)
    return values if len(steps) and np.mean(steps >= 0) > 0.85 and np.mean(steps > 0) > 0.3 else None


def counts_rows(table: LoggedTable, column: int) -> bool:
    """Whether a column goes up by one from row to row, or is headed as a row number."""
    rows = table.readings[:100]
    texts = [re.sub(r"[.,]0+$", "", as_text(table.grid.cell(row, column))) for row in rows]
    if not all(text.isdecimal() and len(text) < 8 for text in texts):
        return False
    steps = np.diff([int(text) for text in texts])
    is_headed = re.fullmatch(ROW_NUMBER, fold(table.headings[column]))
    return bool((steps == 1).all() or (is_headed and (steps > 0).all()))


def _default_column(table: LoggedTable, clock: int | None) -> int:
    """Numbers headed as a time, or else a clock, or else the first numbers that rise."""
    headings = [fold(heading) for heading in table.headings]
    rising = {index: _rising_numbers(table, index) for index in range(len(headings))}
    candidates = {index: values for index, values in rising.items() if values is not None}
    headed = [index for index, heading in enumerate(headings) if re.search(TIME_WORDS, heading)]
    preferred = [index for index in headed if index in candidates]
    preferred += [i for i in candidates if re.match(r"t\b|t_", headings[i]) and _heading_unit(headings[i])]
    if clock is not None:
        preferred.append(clock)
    preferred += [index for index, values in candidates.items() if _calendar_unit(values)]
    preferred += [index for index in headed if table.sample(index)]
    preferred += [index for index in candidates if headings[index] == "t" and index == 0]
    # In a table without headings, 0, 1, 2 may be seconds. It is a row number if a time follows it.
    preferred += [i for i in candidates if i == 1 and len(headings) > 2 and counts_rows(table, 0)]
    preferred += candidates
    if not preferred:
        raise InputError("has no column of times that rise. Name the time's column.", ErrorCode.BAD_TRACE)
    return preferred[0]


def _without_restarts(axis: TimeAxis, table: LoggedTable) -> TimeAxis:
    """The axis, counted on by one usual step wherever its clock falls back to the start and runs on."""
    steps = np.diff(axis.seconds)
    backwards = np.flatnonzero(steps < 0)
    if not len(backwards):
        return axis
    usual = float(np.median(steps[steps >= 0])) if (steps >= 0).any() else 0.0
    places = [table.grid.where(axis.rows[index + 1]) for index in backwards]
    for index, place in zip(backwards, places, strict=True):
        is_at_start = axis.seconds[index + 1] <= max(axis.seconds[0], 0) + 1.5 * usual
        runs_on = index + 1 < len(steps) and 0 <= steps[index + 1] <= 3 * usual
        if not (is_at_start and runs_on and -steps[index] > 3 * usual > 0):
            raise InputError(
                f"{place}: the time goes backwards. If the clock was reset there, correct the later times.",
                ErrorCode.BAD_TRACE,
            )
    steps[backwards] = usual
    seconds = axis.seconds[0] + np.append(0.0, np.cumsum(steps))
    warning = ClockRestarts(listed(places, most=3), usual).message()
    return replace(axis, seconds=seconds, warnings=[*axis.warnings, warning])


def read_time(table: LoggedTable, numbers: Numbers, column_name: str, unit_name: str) -> TimeAxis:
    """The time in seconds. Raises InputError if it goes backwards, other than by a restart."""
    unit = _given_unit(unit_name)
    ticks = {
        index: len({stamp.seconds for stamp in _stamps(table, index) if stamp.has_clock})
        for index in range(len(table.headings))
    }
    clock = max(ticks, key=ticks.__getitem__) if max(ticks.values()) > 1 else None
    column = (
        named_column(column_name, table.headings, ErrorCode.BAD_TRACE)
        if column_name
        else _default_column(table, clock)
    )
    if ticks[column]:
        axis = _clock_axis(table, column, unit)
    else:
        beside = None if clock is None or column_name else _clock_axis(table, clock, None)
        axis = _number_axis(table, column, numbers, unit, beside)
    return _without_restarts(axis, table)
