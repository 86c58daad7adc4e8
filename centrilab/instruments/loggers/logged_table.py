"""Where a logger's file has its table of readings, and what the columns are headed."""

import csv
import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property

from centrilab.errors import InputError
from centrilab.files.numbers import Cell, as_text, is_number
from centrilab.files.text import fold
from centrilab.instruments.document import Document
from centrilab.instruments.loggers.clocks import HALF_DAY, NAMED_DATE, read_stamp
from centrilab.problems.error_codes import ErrorCode

FEWEST_READINGS = 8
TIME_WORDS = r"time|zeit|temps\b|tiempo|heure|elapsed|epoch|unix|day fraction|^(sec|seconds|min|minutes)$"
_WIDEST = 200  # columns that are looked at
_DOTTED = re.compile(r"\d\d?\.\d\d\.\d\d")
# Between blanks, a date with a month's name is one cell, and so is a time with its AM, PM or zone.
_BLANK_SEPARATED = re.compile(
    rf"(?:{NAMED_DATE})(?=\s+\d+:)"
    rf"|\S+:\d\S*(?: {HALF_DAY}(?!\S))?"
    r"(?: (?-i:UTC|[A-Z]{1,3}T)(?!\S)| [+-]\d\d:\d\d| [+-][01]\d[03]0(?= ))?|\S+",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Tab:
    """A workbook's tab, or all of a text file, as rows of cells."""

    rows: list[list[Cell]]
    name: str = ""
    separator: str = ""  # empty for a workbook
    lines: list[str] | None = None

    @cached_property
    def reading_rows(self) -> list[int]:
        """The indices of the rows that hold at least two numbers or times."""
        return [index for index, row in enumerate(self.rows) if sum(map(_is_value, row[:_WIDEST])) >= 2]

    def where(self, first: int, last: int | None = None) -> str:
        """Such as 'line 3', or 'rows 3 to 9', for rows' indices."""
        word = "line" if self.separator else "row"
        return f"{word} {first + 1}" if last in (None, first) else f"{word}s {first + 1} to {(last or 0) + 1}"


@dataclass(frozen=True)
class LoggedTable:
    """The rows of a tab from its first reading on."""

    tab: Tab
    start: int
    headings: list[str]
    heading_rows: list[int]

    def cell(self, row: int, column: int) -> Cell:
        """Empty beyond the end of a short row."""
        cells = self.tab.rows[row]
        return cells[column] if column < len(cells) else ""

    def sample(self, column: int) -> list[Cell]:
        """Some hundred of a column's filled cells, from all through the record."""
        rows = [row for row in self.tab.reading_rows if row >= self.start]
        cells = (self.cell(row, column) for row in rows[:: len(rows) // 300 + 1])
        return [cell for cell in cells if cell != ""]

    def name(self, column: int) -> str:
        """A column's heading, or else its number."""
        return self.headings[column] or f"column {column + 1}"

    def text(self, row: int) -> str:
        """A row's cells, as one line."""
        return " ".join(as_text(cell) for cell in self.tab.rows[row] if cell != "")

    def column_named(self, name: str) -> int:
        """The index of the column that the user gave by number, by heading or by a part of its heading."""
        if name.isdecimal() and 1 <= int(name) <= len(self.headings):
            return int(name) - 1
        folded = [fold(heading) for heading in self.headings]
        matches = [index for index, heading in enumerate(folded) if heading == fold(name)]
        if not matches and not name.isdecimal():
            matches = [index for index, heading in enumerate(folded) if fold(name) in heading]
        if len(matches) != 1:
            known = ", ".join(filter(None, self.headings))[:300] or "none"
            raise InputError(
                f"has no single column '{name}'. Its headings are: {known}.", ErrorCode.BAD_TRACE
            )
        return matches[0]


def _is_value(cell: Cell) -> bool:
    return is_number(cell) or read_stamp(cell) is not None


def _cut(line: str, separator: str) -> list[Cell]:
    if separator == " ":
        cells = _BLANK_SEPARATED.findall(line) if ":" in line and len(line) < 2000 else line.split()
    elif '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator, _WIDEST)
    return [cell.strip() for cell in cells[:_WIDEST]]


def _separator(lines: list[str]) -> str:
    """The separator that leaves the greatest share of the cells as numbers and times."""
    filled = [line for line in lines if line.strip()]
    probe = [line[:2000] for line in filled[:: len(filled) // 60 + 1]]

    def score(separator: str) -> float:
        total = 0.0
        for line in probe:
            cells = [as_text(cell) for cell in _cut(line, separator) if cell != ""]
            # Cut at its commas, `0,5 100,5` would seem to hold the number 5 100.
            values = [cell for cell in cells if separator != "," or not re.fullmatch(r"\d+ \d+", cell)]
            count = sum(map(_is_value, values))
            if count >= 2:
                total += count / len(cells)
        return 0.7 * total if separator == " " else total  # blanks also cut a table with real separators

    return max("\t;|, ", key=score)


def _with_colons(rows: list[list[Cell]]) -> list[list[Cell]]:
    """Times such as 12.58.00 with colons. Only their column tells them from dates, whose year stays."""
    endings = defaultdict(set)
    for row in rows[:500]:
        for column, cell in enumerate(row[:_WIDEST]):
            if _DOTTED.fullmatch(as_text(cell)):
                endings[column].add(as_text(cell)[-2:])
    columns = {column for column, texts in endings.items() if len(texts) > 2}
    if not columns:
        return rows
    return [
        [
            as_text(cell).replace(".", ":")
            if column in columns and _DOTTED.fullmatch(as_text(cell))
            else cell
            for column, cell in enumerate(row)
        ]
        for row in rows
    ]


def read_tabs(document: Document) -> list[Tab]:
    """A workbook's tabs, or a text cut at the separator that suits times and readings."""
    grids = document.grids  # which also applies the size limits
    if not document.text:
        return [Tab(_with_colons(grid.rows), grid.name) for grid in grids]
    lines = document.text.split("\n")
    separator = document.layout.separator or _separator(lines)
    return [Tab(_with_colons([_cut(line, separator) for line in lines]), "", separator, lines)]


def _first_value(row: list[Cell]) -> tuple[int, bool] | None:
    """Where a row's first number or time stands, and whether that is a number."""
    return next(((index, is_number(cell)) for index, cell in enumerate(row) if _is_value(cell)), None)


def _first_reading(tab: Tab) -> int:
    """The first row that begins as most readings do. A header may hold numbers too."""
    beginnings = {row: _first_value(tab.rows[row]) for row in tab.reading_rows[:500]}
    usual = Counter(beginnings.values()).most_common(1)[0][0]
    start = next(row for row, beginning in beginnings.items() if beginning == usual)
    width = len(tab.rows[start])
    while start and len(tab.rows[start - 1]) == width and _first_value(tab.rows[start - 1]) == usual:
        start -= 1  # a time whose reading is missing
    return start


def _blank_separated_headings(line: str, reading: list[Cell]) -> list[str]:
    """Headings may hold blanks themselves, and one of them may stand over both the date and the time."""
    line = line.strip("# ")
    words = re.findall(r"\S+(?: +[(\[][^)\]]*[)\]])?", line)
    phrases = re.split(r"\s{2,}", line)
    stamps = [index for index, cell in enumerate(reading) if read_stamp(cell)]
    for headings in (words, phrases):
        if len(headings) == len(reading):
            return headings
    for headings in (words, phrases):
        if len(headings) == len(reading) - 1 and len(stamps) == 2:
            return [*headings[: stamps[0]], "", *headings[stamps[0] :]]
    return phrases


def _heading_rows(tab: Tab, start: int) -> list[int]:
    """The nearest row above the readings with several cells, and the names above it if it holds units."""
    above = [row for row in range(max(start - 6, 0), start) if sum(cell != "" for cell in tab.rows[row]) >= 2]
    if not above:
        return []
    nearest = above[-1]
    texts = [fold(as_text(cell)) for cell in tab.rows[nearest]]
    names_time = any(re.search(TIME_WORDS, text) for text in texts if len(text) > 3)
    if nearest - 1 in above and not names_time and tab.separator != " ":
        return [nearest - 1, nearest]
    return [nearest]


def find_table(tab: Tab) -> LoggedTable:
    """The tab's readings and their headings. Raises InputError if it has too few."""
    if len(tab.reading_rows) < FEWEST_READINGS:
        raise InputError("has no table of at least eight times and readings.", ErrorCode.BAD_TRACE)
    start = _first_reading(tab)
    heading_rows = _heading_rows(tab, start)
    width = min(max(len(tab.rows[row]) for row in tab.reading_rows if row >= start), _WIDEST)
    texts = [[as_text(cell) for cell in tab.rows[row]] for row in heading_rows]
    if heading_rows and tab.separator == " " and tab.lines:
        texts = [_blank_separated_headings(tab.lines[heading_rows[0]][:2000], tab.rows[start])]
    headings = [" ".join(row[i] for row in texts if i < len(row)).strip() for i in range(width)]
    return LoggedTable(tab, start, headings, heading_rows)
