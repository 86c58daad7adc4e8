"""A logger's columns of readings, without the cells that are no measurement."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from centrilab.analysis.arrays import Array
from centrilab.analysis.signals.noise import noise, resolution
from centrilab.analysis.signals.pulses import stands_apart
from centrilab.errors import InputError
from centrilab.files.numbers import Numbers, as_text, is_number
from centrilab.instruments.loggers.logged_table import LoggedTable
from centrilab.instruments.loggers.time_axis import TimeAxis
from centrilab.problems.error_codes import ErrorCode

EMPTY = "empty"
TEXT = "not a number"
CODE = "a logger's code for no reading"
SPIKE = "a lone spike"

_NO_VALUE = ("", "nan", "n/a", "na", "-")
# Rows of nines or eights, and the limits of a logger's integers.
_CODE = re.compile(r"-?(9{2,}(\.9+)?|[67]999|8{3,}(\.8+)?|3276[78]|327\.6[78]|65535|214748364[78])|-12[78]")


@dataclass(frozen=True)
class Dropped:
    """A cell that was left out."""

    row: int
    time: float
    text: str
    reason: str


@dataclass(frozen=True)
class Probe:
    """One column's readings, with their times in seconds."""

    heading: str
    time: Array
    signal: Array
    dropped: list[Dropped]


def _codes(values: Array) -> NDArray[np.bool_]:
    """Which readings are codes such as −999. A true reading of 999 lies among its neighbours, and stays."""
    suspects = np.isin(values, [value for value in np.unique(values) if _CODE.fullmatch(f"{value:.12g}")])
    if suspects.all():
        return ~suspects
    others = values[~suspects]
    span = np.ptp(others)
    margin = max(0.1 * span, 3 * resolution(others))
    codes: NDArray[np.bool_] = suspects & (
        (values < others.min() - margin) | (values > others.max() + max(span, margin))
    )
    rest = values[~codes]
    is_baseline = np.abs(rest - np.median(rest)) <= 0.05 * span
    apart = stands_apart(rest)
    dropouts = np.isin(rest, (0, -1)) & apart.inside
    codes[~codes] = ((suspects[~codes] & (apart.inside | apart.at_an_end)) | dropouts) & ~is_baseline
    return codes


def _zeros(values: Array) -> NDArray[np.bool_]:
    """Which readings are a few zeros, far below a signal that neither starts at zero nor comes near it."""
    zeros = values == 0
    if len(values) < 8 or not zeros.any() or zeros[0] or zeros.mean() > 0.2:
        return np.zeros(len(values), dtype=bool)
    others = values[~zeros]
    margin = max(0.1 * np.ptp(others), 3 * resolution(others), 8 * noise(values))
    dropouts: NDArray[np.bool_] = zeros & bool(others.min() > margin)
    return dropouts


def _spikes(values: Array) -> NDArray[np.bool_]:
    """Which single readings leave the curve and come straight back."""
    apart = stands_apart(values)
    spikes = apart.inside & apart.alone
    spikes[-1:] = apart.at_an_end[-1:] & apart.alone[-1:]  # the first may be the level before a sudden rise
    return spikes


def read_probe(
    table: LoggedTable, axis: TimeAxis, column: int, numbers: Numbers, keep_spikes: bool = False
) -> Probe:
    """A column's readings. `keep_spikes` is for a probe whose whole pulse may be one reading."""
    cells = [table.grid.cell(row, column) for row in axis.rows]
    values = np.full(len(cells), np.nan)
    reasons = {}
    for place, cell in enumerate(cells):
        if not is_number(cell):
            reasons[place] = EMPTY if as_text(cell).casefold() in _NO_VALUE else TEXT
            continue
        try:
            values[place] = numbers.read(cell)
        except InputError as error:
            if error.code == ErrorCode.AMBIGUOUS_NUMBER:
                raise InputError(f"{table.grid.where(axis.rows[place])}: {error}", error.code) from None
            reasons[place] = CODE  # too large for a measurement, such as 9.9E+37
    kept = np.flatnonzero(np.isfinite(values))
    checks = [(CODE, _codes)]
    if not keep_spikes:
        checks += [(CODE, _zeros), (SPIKE, _spikes)]
    for reason, find in checks:
        faulty = find(values[kept])
        reasons |= dict.fromkeys(kept[faulty].tolist(), reason)
        kept = kept[~faulty]
    dropped = [
        Dropped(axis.rows[place], float(axis.seconds[place]), as_text(cells[place]), reason)
        for place, reason in sorted(reasons.items())
    ]
    return Probe(table.name(column), axis.seconds[kept], values[kept], dropped)
