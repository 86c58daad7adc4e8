"""Dates and clock times, as loggers and spreadsheets spell them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.files.numbers import Cell

HOUR = 3600.0
DAY = 86400.0

_WORD = r"[^\W\d_]{3,9}"
NAMED_DATE = rf"\d{{1,4}}[-/. ]+{_WORD}[-/., ]+\d{{2,4}}|{_WORD}[-/. ]+\d{{1,2}}[-/., ]+\d{{2,4}}"
HALF_DAY = r"[ap]\.? ?m\.?"
ZONE = r"(?:[a-z]{1,5})? ?(?:[+-]\d{1,2}(?::?\d\d)?)?"
_DATE = rf"\d{{1,4}}[-/.] ?\d{{1,2}}[-/.] ?\d{{1,4}}|{NAMED_DATE}"
_DATE_ONLY = re.compile(_DATE)
_STAMP = re.compile(
    r"(?:(?:[^\W\d_]{2,9}\.?,? )??"  # a weekday
    rf"(?P<date>{_DATE}|\d{{8}}|\d\d?/\d\d?)[ t_,-]+|(?P<days>\d{{1,3}}) days?,? )?"
    r"(?P<clock>\d{1,4}:\d\d?(?::\d\d?)?|(?<=[ t_])\d\d?[.-]\d\d[.-]\d\d)(?:[.,:](?P<fraction>\d+))?"
    rf" ?(?P<half>{HALF_DAY})? ?(?P<zone>{ZONE})"
)
_DATE_ORDERS = (
    *("%Y %m %d", "%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y", "%y %m %d", "%Y%m%d"),
    *("%d %b %Y", "%d %b %y", "%b %d %Y", "%b %d %y", "%Y %b %d"),
)


@dataclass(frozen=True)
class Stamp:
    """A date, a clock time, or both."""

    date: str  # as typed; empty if there is none
    seconds: float  # since midnight, less the zone's offset; 12:58 counts as hours and minutes
    has_clock: bool = True
    may_be_minutes: bool = False  # 12:58 with no date, AM or PM, which may be minutes and seconds
    has_fraction: bool = False


def _zone_offset(zone: str) -> float:
    offset = re.search(r"([+-])(\d{1,2}):?(\d\d)?$", zone)
    if not offset:
        return 0.0
    seconds = int(offset[2]) * HOUR + int(offset[3] or 0) * 60
    return seconds if offset[1] == "+" else -seconds


@lru_cache(maxsize=4096)
def read_stamp(cell: Cell) -> Stamp | None:
    """The date and time that a cell holds, or None."""
    if not isinstance(cell, str) or not 3 <= len(cell) <= 60:
        return None
    text = " ".join(cell.casefold().strip("[]'").split())
    if _DATE_ONLY.fullmatch(text):
        return Stamp(text, 0.0, has_clock=False)
    match = _STAMP.fullmatch(text)
    if not match:
        return None
    parts = [float(part) for part in re.split(r"[:.-]", match["clock"])]
    parts[-1] += float(f"0.{match['fraction'] or 0}")
    if match["half"]:
        parts[0] = parts[0] % 12 + (12 if match["half"].startswith("p") else 0)
    seconds = sum(part * unit for part, unit in zip(parts, (HOUR, 60, 1), strict=False))
    return Stamp(
        date=match["date"] or "",
        seconds=seconds + int(match["days"] or 0) * DAY - _zone_offset(match["zone"]),
        may_be_minutes=len(parts) == 2 and not match["date"] and not match["half"],
        has_fraction=bool(match["fraction"]),
    )


def _day_numbers(dates: Sequence[str], order: str) -> Array | None:
    numbers = {}
    for date in dict.fromkeys(dates):
        words = [word if word.isdigit() else word[:3] for word in re.findall(r"\d+|[^\W\d_]+", date)]
        try:
            numbers[date] = datetime.strptime(" ".join(words), order).toordinal()
        except ValueError:
            return None
    return np.array([numbers[date] for date in dates], dtype=float)


def days_passed(dates: Sequence[str]) -> Array | None:
    """The days since the first date, or None if the dates cannot all be read.

    Day or month may come first. A record lasts hours and not months, so the shorter reading is the true one.
    """
    readings = (_day_numbers(dates, order) for order in _DATE_ORDERS)
    spans = [days - days[0] for days in readings if days is not None]
    return min(spans, key=lambda days: float(np.ptp(days)), default=None)


def unwrapped(seconds: Array, periods: Sequence[float]) -> Array:
    """The times of a clock that starts again after one of these periods, such as at midnight."""
    steps = np.diff(seconds)
    added = np.zeros(len(steps))
    for period in periods:
        added[(steps + period >= 0) & (steps + period < period / 4)] = period
    continuous: Array = seconds + np.append(0.0, np.cumsum(added))
    return continuous
