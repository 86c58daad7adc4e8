"""The sheets that tie measurements to runs: samples.csv, turbidity.csv and grade_efficiency.csv."""

import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from centrilab.analysis.turbidity import Reading
from centrilab.campaign.columns import CURVE, SAMPLES, TURBIDITY, Column, is_empty, read_number
from centrilab.campaign.config import spelled
from centrilab.campaign.problems import Log
from centrilab.campaign.runs import flag_misspelt
from centrilab.campaign.sheets import Sheet
from centrilab.errors import InputError, suggest
from centrilab.files.numbers import Cell, as_text, read_dilution

T = TypeVar("T")
STREAMS = {
    **dict.fromkeys(("feed", "inlet"), "feed"),
    **dict.fromkeys(("supernatant", "centrate", "overflow", "supernate", "sup"), "supernatant"),
    **dict.fromkeys(("blank", "background", "electrolyte"), "blank"),
    "clarified": "clarified",
}


@dataclass(frozen=True)
class Listed:
    """A row of samples.csv."""

    file: str
    stream: str
    dilution: float | None
    volume_mL: float | None
    time_s: float | None
    sample: str
    format: str


@dataclass
class ByRun(Generic[T]):
    """A sheet's rows for each run, and the runs that have a row which could not be read."""

    rows: dict[str, list[T]] = field(default_factory=dict)
    spoilt: set[str] = field(default_factory=set)


@dataclass(frozen=True)
class _Row:
    sheet: Sheet
    cells: Mapping[str, Cell]
    columns: Mapping[str, Column]
    log: Log

    def text(self, name: str) -> str:
        return as_text(self.cells.get(name, ""))

    def number(self, name: str) -> float | None:
        if is_empty(cell := self.cells.get(name, "")):
            return None
        try:
            return read_number(cell, self.sheet.headings[name], self.columns[name], self.sheet.numbers)
        except InputError as error:
            raise InputError(f"column '{self.sheet.headings[name].typed}': {error}", error.code) from None

    def stream(self, allowed: Sequence[str]) -> str:
        typed = self.text("stream")
        if STREAMS.get(typed.casefold()) not in allowed:
            raise InputError(f"the stream must be one of {', '.join(allowed)}, not '{typed}'.", "bad_value")
        return STREAMS[typed.casefold()]

    def dilution(self) -> float | None:
        if is_empty(cell := self.cells.get("dilution", "")):
            return None
        factor, how = read_dilution(cell, self.sheet.numbers)
        self.log.note(how and f"{self.sheet.file}: {how}")
        return factor


def _by_run(
    sheet: Sheet,
    columns: Mapping[str, Column],
    runs: Sequence[str],
    log: Log,
    read: Callable[[_Row], T | None],
) -> ByRun[T]:
    flag_misspelt(sheet.headings, columns, sheet.file, log)
    found: ByRun[T] = ByRun()
    known = set(runs)
    for where, cells in sheet.rows:
        row = _Row(sheet, cells, columns, log)
        name = row.text("run") if row.text("run") in known else spelled(row.text("run"), runs)
        owners, whole = [name] if name else runs, False
        with log.catching(sheet.file, name, where):
            if name and name not in known:
                raise InputError(f"run '{name}' is not in runs.csv. {suggest(name, runs)}", "unknown_run")
            if (item := read(row)) is not None:
                for owner in owners:
                    found.rows.setdefault(owner, []).append(item)
            whole = True
        if not whole:
            found.spoilt.update(owners)
    return found


def _file_key(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def read_listing(sheet: Sheet, runs: Sequence[str], files: Sequence[str], log: Log) -> ByRun[Listed]:
    """samples.csv. A file is found whatever its letter case or slashes, and by its bare name if that is
    unique.
    """
    present = set(files)
    similar: dict[str, list[str]] = {}
    for name in files:
        for key in {_file_key(name), _file_key(name.rpartition("/")[2])}:
            similar.setdefault(key, []).append(name)

    def read(row: _Row) -> Listed:
        if not (file := row.text("file")):
            raise InputError("no file is named.", "missing_value")
        if file not in present:
            file = file.replace("\\", "/").removeprefix("./")
            matches = similar.get(_file_key(file), [])
            file = matches[0] if len(matches) == 1 else file
        return Listed(
            file,
            row.stream(("feed", "supernatant", "blank")),
            row.dilution(),
            row.number("volume_mL"),
            row.number("time_s"),
            row.text("sample"),
            row.text("format"),
        )

    return _by_run(sheet, SAMPLES, runs, log, read)


def read_turbidity(sheet: Sheet, runs: Sequence[str], log: Log) -> ByRun[tuple[str, Reading]]:
    """turbidity.csv: each reading with its stream."""

    def read(row: _Row) -> tuple[str, Reading] | None:
        stream, od = row.stream(("feed", "supernatant", "blank", "clarified")), row.number("od")
        return None if od is None else (stream, Reading(od, row.dilution() or 1.0))

    return _by_run(sheet, TURBIDITY, runs, log, read)


def read_curves(sheet: Sheet, runs: Sequence[str], log: Log) -> ByRun[tuple[float, float]]:
    """grade_efficiency.csv: sizes and efficiencies."""

    def read(row: _Row) -> tuple[float, float] | None:
        size, efficiency = row.number("size_um"), row.number("grade_efficiency")
        if size is None:
            raise InputError("the size is missing.", "missing_value")
        return None if efficiency is None else (size, efficiency)

    return _by_run(sheet, CURVE, runs, log, read)
