"""A logger's file: one signal against time, and an account of the rest."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.signals.pulses import find_pulse
from centrilab.errors import InputError
from centrilab.files.grid import Grid
from centrilab.files.numbers import Numbers, is_number
from centrilab.files.table_finder import named_column
from centrilab.files.text import fold
from centrilab.instruments.document import Document
from centrilab.instruments.loggers.clocks import read_stamp
from centrilab.instruments.loggers.logged_table import (
    FEWEST_READINGS,
    TIME_WORDS,
    LoggedTable,
    find_table,
    read_tabs,
    reading_rows,
)
from centrilab.instruments.loggers.probes import EMPTY, Dropped, Probe, read_probe
from centrilab.instruments.loggers.time_axis import TimeAxis, counts_rows, read_time
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.of_tracers import (
    LoggerTabUnused,
    NoWholePulse,
    ReadingsDropped,
    ReadingsWithoutTime,
    SignalAmbiguous,
)
from centrilab.problems.warning import listed

# What is logged beside a tracer more often than it is the tracer.
_BESIDE = (
    r"\btemp|°[cf]|\bdeg ?[cf]\b|^t\b|batt|pressure|druck|pression|flow|durchfluss|débit|pump|speed|rpm"
    r"|inlet|einlass|zulauf|entrée|\bdate\b|datum"
)
_REMEDY = "Save the file with a decimal point, and no thousands separator."


@dataclass(frozen=True)
class Remark:
    """A row of text among the readings, at the next reading's time."""

    time: float
    text: str


@dataclass(frozen=True)
class Trace:
    """Time is in seconds: as the file gives it, or from its first reading where that is a time of day."""

    time: Array
    signal: Array
    heading: str
    by_clock: bool
    dropped: list[Dropped]
    inlet: Probe | None
    other_probes: list[Probe]
    remarks: list[Remark]
    source: str  # the tab, lines and columns that were used
    unused: list[str]  # all the rest, each with why
    warnings: list[str]  # what had to be assumed or left out, and may change a result
    simulated: bool


def _not_a_probe(table: LoggedTable, column: int) -> str:
    """Why a column cannot be the signal; empty if it can."""
    cells = table.sample(column)
    stamps = sum(read_stamp(cell) is not None for cell in cells)
    if 2 * stamps > len(cells) or re.search(TIME_WORDS, fold(table.headings[column])):
        return "another date or time"
    if counts_rows(table, column):
        return "a row number"
    return "" if any(map(is_number, cells)) else "it holds no numbers"


def _unlikeliness(probe: Probe) -> int:
    """0 for a pulse, and more for a column that is less likely to be the tracer."""
    pulse = find_pulse(probe.time, probe.signal)
    is_beside = re.search(_BESIDE, fold(probe.heading).replace("_", " "))
    if pulse and not is_beside:
        return 0 if pulse.comes_back else 1
    if pulse and pulse.comes_back:
        return 2
    return 4 if is_beside else 3


def _choose_signal(probes: Mapping[int, Probe]) -> tuple[int, list[str]]:
    """The column that is most like a tracer's, and a warning if another might be."""
    if not probes:
        raise InputError("has no column of readings beside its time.", ErrorCode.BAD_TRACE)
    ranks = {column: _unlikeliness(probe) for column, probe in probes.items()}
    chosen = min(ranks, key=ranks.__getitem__)
    rivals = [
        column for column, rank in ranks.items() if column != chosen and rank <= max(ranks[chosen] + 1, 2)
    ]
    if not rivals and ranks[chosen] > 2:
        return chosen, [NoWholePulse(probes[chosen].heading).message()]
    if not rivals:
        return chosen, []
    headings = [probes[column].heading for column in rivals]
    return chosen, [SignalAmbiguous(probes[chosen].heading, headings).message()]


def _places(tab: Grid, rows: list[int]) -> str:
    return listed([tab.where(row) for row in rows], most=3)


def _dropped_readings(tab: Grid, probe: Probe) -> Iterator[tuple[str, str]]:
    """Each reason for which readings were dropped, with a sentence that quotes them."""
    by_reason = defaultdict(list)
    for cell in probe.dropped:
        by_reason[cell.reason].append(cell)
    for reason, cells in by_reason.items():
        readings = [cell.text for cell in cells]
        places = _places(tab, [cell.row for cell in cells])
        yield reason, ReadingsDropped(probe.heading, reason, readings, places).message()


def _rows_without_time(table: LoggedTable, axis: TimeAxis) -> list[int]:
    timed = set(axis.rows)
    return [row for row in table.body if row not in timed and table.text(row)]


def _unused_rows(table: LoggedTable, untimed: list[int]) -> Iterator[str]:
    above = [row for row in range(table.body.start) if row not in table.heading_rows and table.text(row)]
    if above:
        yield f"{table.grid.where(above[0], above[-1]).capitalize()}: text above the table."
    for row in untimed[:20]:
        yield f"{table.grid.where(row).capitalize()}, '{table.text(row)[:40]}': a remark, or it has no time."
    if untimed[20:]:
        yield f"{_places(table.grid, untimed[20:]).capitalize()}: remarks or rows with no time."


def _source(table: LoggedTable, axis: TimeAxis, signal: Probe, inlet: Probe | None) -> str:
    parts = [f"tab '{table.grid.name}'"] if table.grid.name else []
    parts.append(table.grid.where(axis.rows[0], axis.rows[-1]))
    parts.append("time from " + " and ".join(f"'{table.name(column)}'" for column in sorted(axis.columns)))
    parts.append(f"signal from '{signal.heading}'")
    if inlet:
        parts.append(f"injection from the pulse in '{inlet.heading}'")
    return ", ".join(parts)


def read_trace(
    document: Document, column: str = "", time_column: str = "", time_unit: str = "", inlet_column: str = ""
) -> Trace:
    """Columns go by number or heading. Unless given, the signal is the first that looks like a tracer's."""
    tabs = read_tabs(document)
    table = find_table(tabs)
    tab = table.grid
    cells = chain.from_iterable(tab.rows[table.body.start : table.body.start + 2000])
    numbers = Numbers.for_cells(cells, tab.separator, document.layout.decimal, _REMEDY)
    axis = read_time(table, numbers, time_column, time_unit)
    warnings = [*axis.warnings, *document.struck_out_warnings]

    inlet_index = named_column(inlet_column, table.headings, ErrorCode.BAD_TRACE) if inlet_column else None
    signal_index = named_column(column, table.headings, ErrorCode.BAD_TRACE) if column else None
    roles = [index for index in (*axis.columns, inlet_index, signal_index) if index is not None]
    if len(set(roles)) < len(roles):
        raise InputError("the time, the signal and the inlet must be different columns.", ErrorCode.BAD_TRACE)
    reasons = {
        index: _not_a_probe(table, index) for index in range(len(table.headings)) if index not in roles
    }
    probes = {}
    for index in [index for index, reason in reasons.items() if not reason]:
        try:
            probes[index] = read_probe(table, axis, index, numbers, keep_spikes=True)
        except InputError:
            if signal_index is None:  # it might have been the signal
                raise
    if signal_index is None:
        signal_index, choice_warnings = _choose_signal(probes)
        warnings += choice_warnings
        del probes[signal_index], reasons[signal_index]
    signal = read_probe(table, axis, signal_index, numbers)
    if len(signal.signal) < FEWEST_READINGS:
        raise InputError(f"has fewer than eight readings under '{signal.heading}'.", ErrorCode.BAD_TRACE)
    inlet = None if inlet_index is None else read_probe(table, axis, inlet_index, numbers, keep_spikes=True)

    untimed = _rows_without_time(table, axis)
    lost = [row for row in untimed if is_number(table.grid.cell(row, signal_index))]
    if lost:
        warnings.append(ReadingsWithoutTime(table.text(lost[0]), _places(tab, lost)).message())
    remarks = [
        Remark(float(axis.seconds[np.searchsorted(axis.rows, row)]), table.text(row))
        for row in untimed
        if row < axis.rows[-1] and not is_number(table.grid.cell(row, signal_index))
    ]
    unused = [
        f"Column '{table.name(index)}': {reason or 'it is not the signal'}."
        for index, reason in reasons.items()
        if table.headings[index] or table.sample(index)
    ]
    unused += _unused_rows(table, untimed)
    for probe in filter(None, (signal, inlet)):
        for reason, sentence in _dropped_readings(tab, probe):
            unused.append(sentence)
            if reason != EMPTY:
                warnings.append(sentence)
    for other in tabs:
        if other is not tab and reading_rows(other):
            unused.append(f"Tab '{other.name}': only the tab with the most readings is read.")
            warnings.append(LoggerTabUnused(other.name, tab.name).message())
        elif other is not tab and any(cell != "" for row in other.rows for cell in row):
            unused.append(f"Tab '{other.name}': it holds no readings.")

    return Trace(
        time=signal.time,
        signal=signal.signal,
        heading=signal.heading,
        by_clock=axis.by_clock,
        dropped=signal.dropped,
        inlet=inlet,
        other_probes=list(probes.values()),
        remarks=remarks,
        source=_source(table, axis, signal, inlet),
        unused=unused,
        warnings=warnings,
        simulated=document.mentions("simulated"),
    )
