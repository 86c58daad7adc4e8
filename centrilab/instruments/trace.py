"""A logger's file: one signal against time."""

import re
from dataclasses import dataclass
from datetime import datetime
from itertools import chain

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.errors import InputError
from centrilab.files.grid import Grid
from centrilab.files.numbers import Cell, Numbers, as_text, is_number
from centrilab.files.text import fold
from centrilab.instruments.document import Document
from centrilab.instruments.headings import named_column

_TIME = r"time|zeit|temps|elapsed|day fraction|^t\b|^(sec|seconds|min|minutes)$"
_SECONDS = {
    "ms|millisec\\w*": 1e-3,
    "s|sec|secs|seconds?": 1.0,
    "min|mins|minutes?": 60.0,
    "h|hr|hours?": 3600.0,
    "d|days?": 86400.0,
}
_CLOCK = re.compile(r"(?:(\d{4}-\d\d-\d\d)[ T])?(\d{1,2}):(\d\d):(\d\d(?:[.,]\d+)?)")
_NO_VALUE = ("", "nan", "n/a", "na", "-")


@dataclass(frozen=True)
class Trace:
    """Time is in seconds: as the file gives it, or from its first reading where that is a time of day."""

    time: Array
    signal: Array
    heading: str
    by_clock: bool
    remarks: list[tuple[float, str]]  # rows of text among the readings, each at the next reading's time
    doubts: list[str]  # what had to be assumed
    simulated: bool


def _clock(cell: Cell) -> float | None:
    if not (match := _CLOCK.fullmatch(as_text(cell))):
        return None
    try:
        day = datetime.fromisoformat(match[1]).toordinal() if match[1] else 0
    except ValueError:
        return None
    return ((day * 24 + int(match[2])) * 60 + int(match[3])) * 60 + float(match[4].replace(",", "."))


def _is_reading(row: list[Cell]) -> bool:
    return sum(is_number(cell) or _clock(cell) is not None for cell in row[:50]) >= 2


def _headings(grid: Grid, first: int) -> list[str]:
    """The nearest row above the readings that is about as wide, joined to a row of names above its units."""
    width = len(grid.rows[first])
    above = [
        index
        for index in range(max(first - 6, 0), first)
        if sum(cell != "" for cell in grid.rows[index]) >= 2
    ]
    if not above:
        return [""] * width
    if grid.separator == " " and grid.lines:
        cells = re.findall(r"\S+(?: +[(\[][^)\]]*[)\]])?", grid.lines[above[-1]].lstrip("# "))
        return (
            cells
            if len(cells) == width
            else (re.split(r"\s{2,}", grid.lines[above[-1]].strip("# ")) + [""] * width)[:width]
        )
    rows = [grid.rows[above[-1]]]
    if above[-1] - 1 in above and not any(
        re.search(_TIME, fold(as_text(cell))) for cell in rows[0] if len(as_text(cell)) > 3
    ):
        rows.insert(0, grid.rows[above[-1] - 1])
    return [" ".join(as_text(row[i]) for row in rows if i < len(row)).strip() for i in range(width)]


def _time_unit(heading: str, given: str) -> float | None:
    for names, seconds in _SECONDS.items():
        if (
            re.fullmatch(names, fold(given))
            if given
            else re.search(rf"\b({names})\b", heading.replace("_", " "))
        ):
            return seconds
    if given:
        raise InputError(f"the time's unit must be ms, s, min, h or day, not '{given}'.", "bad_unit")
    return None


def _columns(
    headings: list[str], sample: list[list[Cell]], column: str, time_column: str
) -> tuple[int, int, list[int]]:
    """The time's column, the signal's, and the other columns that might have been the signal."""
    folded = [fold(heading) for heading in headings]
    numeric = [i for i in range(len(headings)) if any(i < len(row) and is_number(row[i]) for row in sample)]
    clocks = [i for i, cell in enumerate(sample[0]) if _clock(cell) is not None]
    timely = [i for i in numeric if re.search(_TIME, folded[i])]
    time = named_column(time_column, folded) if time_column else [*timely, *clocks, *numeric][0]
    others = [
        i
        for i in numeric
        if i != time and i not in timely and not re.fullmatch(r"#|no\.?|n|index|sample", folded[i])
    ]
    if column:
        return time, named_column(column, folded), []
    if not others:
        raise InputError("has no column of readings beside its time.", "bad_trace")
    return time, others[0], others[1:]


def read_trace(document: Document, column: str = "", time_column: str = "", time_unit: str = "") -> Trace:
    """Columns go by number or heading. Unless given, the signal is the first that is not a time."""
    grid = max(document.grids, key=lambda one: len(one.rows), default=Grid([]))
    readings = [index for index, row in enumerate(grid.rows) if _is_reading(row)]
    if len(readings) < 8:
        raise InputError("has no table of at least eight times and readings.", "bad_trace")
    headings, rows = _headings(grid, readings[0]), [grid.rows[index] for index in readings]
    at, own, others = _columns(headings, rows[:50], column, time_column)
    remedy = "Save the file with a decimal point, and no thousands separator."
    numbers = Numbers.for_cells(chain(*rows[:2000]), grid.separator, document.layout.decimal, remedy)
    points: list[tuple[float, float, int]] = []
    remarks = []
    for index, row in enumerate(grid.rows[readings[0] :], readings[0]):
        when, value = (row[i] if i < len(row) else "" for i in (at, own))
        clock, text = _clock(when), " ".join(as_text(cell) for cell in row).strip()
        try:
            if clock is None and not is_number(when) and not _is_reading(row):
                remarks += [(len(points), text)] * bool(text)
            elif as_text(value).casefold() not in _NO_VALUE:
                points.append((numbers.read(when) if clock is None else clock, numbers.read(value), index))
        except InputError as error:
            raise InputError(f"{grid.where(index)}: {error}", error.code) from None
    if len(points) < 8:
        raise InputError(f"has fewer than eight readings under '{headings[own]}'.", "bad_trace")
    time, signal, places = np.array(points).T
    is_clock, doubts = _clock(rows[0][at]) is not None, []
    unit = 1.0 if is_clock else _time_unit(fold(headings[at]), time_unit)
    if unit is None:
        doubts.append("The time has no unit, so it was taken as seconds.")
    time, by_clock = time * (unit or 1.0), is_clock or "day fraction" in fold(headings[at])
    if by_clock:
        time = time - time[0] + 86400 * np.append(0, np.cumsum(np.diff(time) < -43200))  # past midnight
    if (back := np.diff(time) < 0).any():
        raise InputError(
            f"{grid.where(int(places[np.argmax(back) + 1]))}: the time goes backwards.", "bad_trace"
        )
    name = headings[own] or f"column {own + 1}"
    if others:
        rest = ", ".join(f"'{headings[i] or i + 1}'" for i in others[:6])
        doubts.append(f"The signal was taken from '{name}'. Name the column if it is one of {rest}.")
    timed = [(float(time[place]), text) for place, text in remarks if place < len(time)]
    return Trace(time, signal, name, by_clock, timed, doubts, document.mentions("simulated"))
