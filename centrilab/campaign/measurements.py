"""The sheets that tie measurements to runs: samples.csv, turbidity.csv and grade_efficiency.csv."""

import os
import re
import unicodedata
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Generic, TypeVar

from centrilab.analysis.signals.turbidity import Reading
from centrilab.campaign.account import Account, Place
from centrilab.campaign.file_names import NamedFile
from centrilab.campaign.folders import shown_name
from centrilab.campaign.sheets.columns import CURVE, SAMPLES, STREAMS, TURBIDITY, SheetKind
from centrilab.campaign.sheets.rows import Row, Sheet
from centrilab.campaign.sheets.values import exclusion, is_empty, read_cell, read_number
from centrilab.campaign.turbidity_times import TurbidityRow, with_elapsed_times
from centrilab.errors import InputError, Names
from centrilab.files.text import plain_words
from centrilab.instruments.hints import Hints
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.of_names import FitsNoPattern
from centrilab.problems.of_sheets import ConditionUnused, DilutionGap, RowsWithoutRun
from centrilab.problems.of_turbidity import TimesUnread

Item = TypeVar("Item")
_SHARED_STREAMS = ("feed", "blank", "clarified")  # one of these can serve several runs


@dataclass(frozen=True)
class Listed:
    """A size file, as samples.csv lists it."""

    file: str
    stream: str
    dilution: float | None = None
    volume_mL: float | None = None
    time_s: float | None = None
    sample: str = ""
    format: str = ""
    hints: Hints = field(default_factory=Hints)
    places: dict[str, Place] = field(default_factory=dict, compare=False)  # of its cells, by column
    run: str = ""  # empty if all the runs share it
    exclude: str = ""  # the user's reason for leaving it out
    instrument: str = ""

    @property
    def has_row(self) -> bool:
        """Whether samples.csv lists it. If not, a pattern has read its name."""
        return "file" in self.places


@dataclass(frozen=True)
class CurvePoint:
    """A row of grade_efficiency.csv."""

    size_um: float
    efficiency: float
    place: Place


@dataclass
class ByRun(Generic[Item]):
    """A sheet's rows for each run, and the runs that have a row which could not be read."""

    rows: dict[str, list[Item]] = field(default_factory=dict)
    spoilt: set[str] = field(default_factory=set)


@dataclass(frozen=True)
class KnownRuns:
    """The runs that a sheet's rows may name."""

    names: Names
    skipped: set[str] = field(default_factory=set)  # hidden or commented out in runs.csv


@dataclass(frozen=True)
class _Cells:
    """Reads the cells of one row."""

    row: Row
    run: str
    kind: SheetKind
    account: Account

    def text(self, name: str) -> str:
        return "" if is_empty(self.row.text(name)) else self.row.text(name)

    def number(self, name: str) -> float | None:
        if not self.text(name):
            return None
        value = self.row.values[name]
        try:
            return read_number(value, self.kind.columns[name], self.account, self.run)
        except InputError as error:
            raise InputError(f"column '{value.heading.typed}': {error}", error.code) from None

    def stream(self, allowed: Sequence[str]) -> str:
        typed = self.row.text("stream")
        stream = STREAMS.get(plain_words(typed), "")
        if stream not in allowed:
            raise InputError(
                f"the stream must be one of {', '.join(allowed)}, not '{typed}'.", ErrorCode.BAD_VALUE
            )
        return stream

    def dilution(self, stream: str) -> float | None:
        if not self.text("dilution"):
            return None
        value = self.row.values["dilution"]
        factor = read_cell(value, self.kind.columns["dilution"], self.account)
        if stream == "blank" and not self.row.values[self.kind.repeated].heading.stream:
            self.account.unused(value.place, "a blank is taken off as it was measured")
        return factor

    def skip(self, missing: str) -> None:
        """Account for a row that has no value in the column that it is there for."""
        value = self.row.values.get(missing)
        alone = value is None or not (value.heading.stream or value.heading.repeat)
        self.account.unused(self.row.place if value is None or alone else value.place, f"it has no {missing}")


def _needs_run(row: Row, sheet: Sheet) -> bool:
    """Whether a row cannot serve several runs, so that an empty run is a gap."""
    if "stream" in row.values:
        return STREAMS.get(plain_words(row.text("stream")), "feed") not in _SHARED_STREAMS
    return "run" in sheet.rows[0].values  # a curve whose first point has a run, and the rest none


def _check_title(sheet: Sheet, kind: SheetKind, account: Account) -> None:
    has_column = any(heading.known and heading.name == "dilution" for heading in sheet.headings)
    for place, text in sheet.title if "dilution" in kind.columns and not has_column else ():
        if re.search(r"\b(dil|verd)\w*.*\d", plain_words(text)):
            warning = ConditionUnused(f"The title in {place.words}", "dilution", "elsewhere, or as 1")
            account.add(warning, file=sheet.file)


def _by_run(
    sheet: Sheet, kind: SheetKind, runs: KnownRuns, account: Account, read: Callable[[_Cells], Item | None]
) -> ByRun[Item]:
    """Each row goes to the run that it names, or to every run if it names none."""
    _check_title(sheet, kind, account)
    items: ByRun[Item] = ByRun()
    gaps: dict[str, None] = {}
    for row in sheet.rows:
        typed = row.text("run")
        run = runs.names.find(typed) or ("" if is_empty(typed) else typed)
        owners = [run] if run else runs.names.names
        if run in runs.skipped and runs.names.find(run) is None:
            account.unused(row.place, f"run {run} is hidden or commented out in the sheet of runs")
            continue
        if len(owners) > 1 and _needs_run(row, sheet):
            account.unused(row.place, "it names no run")
            gaps[row.place.words] = None
            continue
        with account.catching(sheet.file, run, row.place.words):
            try:
                if run and runs.names.find(run) is None:
                    raise InputError(
                        f"run '{run}' is not in runs.csv. {runs.names.suggest(run)}", ErrorCode.UNKNOWN_RUN
                    )
                item = read(_Cells(row, run, kind, account))
            except InputError:
                if "exclude" in kind.columns and exclusion(row.text("exclude")):
                    account.unused(row.place, f"it is excluded ({row.text('exclude')}), and cannot be read")
                    continue
                account.unused(row.place, "it was refused")
                items.spoilt.update(owners)
                raise
            if item is not None:
                for owner in owners:
                    items.rows.setdefault(owner, []).append(item)
    if gaps:
        what = "a supernatant" if "stream" in kind.columns else "a point"
        account.add(RowsWithoutRun(what, list(gaps)), file=sheet.file)
    return items


class FileFinder:
    """Finds a listed file whatever its letter case or slashes, and wherever its folder once was."""

    def __init__(self, folder: Path, files: Sequence[str], named: Sequence[str] = ()) -> None:
        self._folder = folder
        self._outside = [
            name for name in named if name.startswith("../")
        ]  # which the patterns give the trial
        self._files = set(files)
        self._by_key: dict[str, list[str]] = {}
        for name in files:
            for key in {self._key(name), self._key(name.rpartition("/")[2])}:
                self._by_key.setdefault(key, []).append(name)

    @staticmethod
    def _key(name: str) -> str:
        return unicodedata.normalize("NFC", name).casefold()

    def find(self, typed: str) -> str:
        """The file's path from the trial's folder; or else what was typed, with forward slashes."""
        if typed in self._files:
            return typed
        path = typed.strip('"').replace("\\", "/").removeprefix("./")
        endings = [path]
        if re.match(r"[A-Za-z]:|/|~/", path) and not os.path.isfile(self._folder / path):
            parts = path.split("/")  # a path on another computer: its longest ending that is here
            endings = ["/".join(parts[start:]) for start in range(1, len(parts))]
        for ending in endings:
            matches = self._by_key.get(self._key(ending), [])
            exact = [name for name in matches if self._key(name) == self._key(ending)]
            if len(exact or matches) == 1:
                return (exact or matches)[0]
        outside = [name for name in self._outside if self._key(name).endswith(self._key(f"/{path}"))]
        is_here = self._key(path) in self._by_key
        return outside[0] if len(outside) == 1 and not is_here else path


def read_listing(sheet: Sheet, runs: KnownRuns, finder: FileFinder, account: Account) -> ByRun[Listed]:
    """samples.csv: the size files of each run."""

    def read(cells: _Cells) -> Listed:
        typed = cells.row.text("file")
        if not typed:
            raise InputError("no file is named.", ErrorCode.MISSING_VALUE)
        file, stream = (
            finder.find(typed),
            cells.stream(SAMPLES.streams),
        )
        if file != typed:
            account.used(cells.row.values["file"].place, f"as the file {file}")
        return Listed(
            file,
            stream,
            cells.dilution(stream),
            cells.number("volume_mL"),
            cells.number("time_s"),
            cells.text("sample"),
            cells.text("format"),
            Hints(cells.text("basis"), cells.text("unit"), cells.text("column")),
            {name: value.place for name, value in cells.row.values.items()},
            cells.run,
            exclusion(cells.text("exclude")),
            cells.text("instrument"),
        )

    return _by_run(sheet, SAMPLES, runs, account, read)


def add_named_files(
    listing: ByRun[Listed],
    named: Sequence[NamedFile],
    in_sheet: Container[str],
    runs: KnownRuns,
    account: Account,
) -> None:
    """Add the files that the patterns give the trial, unless samples.csv lists them."""
    without_run = []
    for file in named:
        reading, place = file.reading, Place(shown_name(file.file), "its name")
        owners = [runs.names.find(reading.run) or reading.run] if reading.run else runs.names.names
        if file.file in in_sheet:
            account.unused(place, "samples.csv lists the file, and wins")
        elif len(owners) > 1 and reading.stream not in _SHARED_STREAMS:
            account.unused(place, f"it is a {reading.stream} that names no run")
            without_run.append(place.file)
        else:
            account.used(place, f"as {reading}, by the pattern '{file.pattern}'")
            places = {"dilution": place} if reading.dilution else {}
            run = owners[0] if reading.run else ""
            listed = Listed(file.file, reading.stream, reading.dilution, places=places, run=run)
            for owner in owners:
                listing.rows.setdefault(owner, []).append(listed)
    for name in without_run:
        account.add(FitsNoPattern([name]), file=name)


def read_turbidity(sheet: Sheet, runs: KnownRuns, account: Account) -> ByRun[TurbidityRow]:
    """turbidity.csv: the readings of each run."""
    unread_times: dict[Place, str] = {}

    def time_of(cells: _Cells) -> float | None:
        """A time that cannot be read, such as a clock's, does not cost the reading."""
        try:
            return cells.number("time_s")
        except InputError:
            place = cells.row.values["time_s"].place
            account.unused(place, "it is no time since the feed was turned on, with a unit")
            unread_times[place] = cells.text("time_s")
            return None

    def read(cells: _Cells) -> TurbidityRow | None:
        od = cells.number("od")
        if od is None:
            cells.skip("od")
            return None
        stream = cells.stream(TURBIDITY.streams)
        reason = exclusion(cells.text("exclude"))
        if reason:
            account.unused(cells.row.place, f"the {stream}'s reading of {od:g} is excluded: {reason}")
            return None
        dilution = cells.dilution(stream)
        value, time = cells.row.values["od"], cells.row.values.get("time_s")
        reading = Reading(od, dilution or 1.0, time_of(cells), value.scale, str(value.place), not cells.run)
        return TurbidityRow(stream, reading, dilution is not None, bool(time and time.heading.by_clock))

    readings = _by_run(sheet, TURBIDITY, runs, account, read)
    readings.rows = with_elapsed_times(readings.rows, account)
    if unread_times:
        account.add(TimesUnread(len(unread_times), next(iter(unread_times.values()))[:30]), file=sheet.file)
    for run, rows in readings.rows.items():
        if len({row.reading.scale for row in rows} - {""}) > 1:
            message = f"{sheet.file}: the run has both OD and NTU, which cannot be compared. Keep one kind."
            account.error(ErrorCode.BAD_UNIT, message, run, sheet.file)
            readings.spoilt.add(run)
        diluted = {row.stream for row in rows if row.reading.dilution > 1}
        for stream in sorted(diluted & {row.stream for row in rows if not row.has_dilution}):
            account.add(DilutionGap(stream), run, sheet.file)
    return readings


def read_curves(sheet: Sheet, runs: KnownRuns, account: Account) -> ByRun[CurvePoint]:
    """grade_efficiency.csv: the points of each run's curve."""

    def read(cells: _Cells) -> CurvePoint | None:
        size, efficiency = cells.number("size_um"), cells.number("grade_efficiency")
        if size is None:
            raise InputError("the size is missing.", ErrorCode.MISSING_VALUE)
        if efficiency is None:
            cells.skip("grade_efficiency")
            return None
        return CurvePoint(size, efficiency, cells.row.place)

    return _by_run(sheet, CURVE, runs, account, read)
