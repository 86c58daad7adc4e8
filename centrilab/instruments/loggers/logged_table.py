"""What the table finder looks for in a logger's file: rows of times and readings."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, replace

from centrilab.errors import InputError
from centrilab.files import table_finder
from centrilab.files.grid import Grid, text_lines
from centrilab.files.numbers import Cell, as_text, is_number
from centrilab.files.table_finder import PHRASE, WIDEST, Table, best_grid, split_headings
from centrilab.files.text import fold
from centrilab.instruments.document import Document
from centrilab.instruments.loggers.clocks import HALF_DAY, NAMED_DATE, read_stamp
from centrilab.problems.error_codes import ErrorCode

FEWEST_READINGS = 8
TIME_WORDS = r"time|zeit|temps\b|tiempo|heure|elapsed|epoch|unix|day fraction|^(sec|seconds|min|minutes)$"
_WORD = r"\S+(?: +[(\[][^)\]]*[)\]])?"  # with its unit
_DOTTED = re.compile(r"\d\d?\.\d\d\.\d\d")
# Between blanks, a date with a month's name is one cell, and so is a time with its AM, PM or zone.
_BLANK_SEPARATED = re.compile(
    rf"(?:{NAMED_DATE})(?=\s+\d+:)"
    rf"|\S+:\d\S*(?: {HALF_DAY}(?!\S))?"
    r"(?: (?-i:UTC|[A-Z]{1,3}T)(?!\S)| [+-]\d\d:\d\d| [+-][01]\d[03]0(?= ))?|\S+",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class LoggedTable(Table):
    """A table whose body is all the rows from its first reading on."""

    readings: list[int]  # the rows of the body that hold at least two numbers or times

    def sample(self, column: int) -> list[Cell]:
        """Some hundred of a column's filled cells, from all through the record."""
        cells = (self.grid.cell(row, column) for row in self.readings[:: len(self.readings) // 300 + 1])
        return [cell for cell in cells if cell != ""]

    def name(self, column: int) -> str:
        """A column's heading, or else its number."""
        return self.headings[column] or f"column {column + 1}"

    def text(self, row: int) -> str:
        """A row's cells, as one line."""
        return " ".join(as_text(cell) for cell in self.grid.rows[row] if cell != "")


def _is_value(cell: Cell) -> bool:
    return is_number(cell) or read_stamp(cell) is not None


def reading_rows(grid: Grid) -> list[int]:
    """The indices of the rows that hold at least two numbers or times."""
    return [index for index, row in enumerate(grid.rows) if sum(map(_is_value, row[:WIDEST])) >= 2]


def _share_of_values(grid: Grid) -> float:
    """The share of each row's cells that are numbers and times, summed over the rows."""
    total = 0.0
    for row in grid.rows:
        cells = [as_text(cell) for cell in row[:WIDEST] if cell != ""]
        # Cut at its commas, `0,5 100,5` would seem to hold the number 5 100.
        values = [cell for cell in cells if grid.separator != "," or not re.fullmatch(r"\d+ \d+", cell)]
        count = sum(map(_is_value, values))
        if count >= 2:
            total += count / len(cells)
    return total


def _with_colons(grid: Grid) -> Grid:
    """Times such as 12.58.00 with colons. Only their column tells them from dates, whose year stays."""
    rows = [row[:WIDEST] if grid.separator else list(row) for row in grid.rows]
    endings = defaultdict(set)
    for row in rows[:500]:
        for column, cell in enumerate(row[:WIDEST]):
            if _DOTTED.fullmatch(as_text(cell)):
                endings[column].add(as_text(cell)[-2:])
    for column in (column for column, texts in endings.items() if len(texts) > 2):
        for row in rows:
            if column < len(row) and _DOTTED.fullmatch(as_text(row[column])):
                row[column] = as_text(row[column]).replace(".", ":")
    return replace(grid, rows=rows)


def read_tabs(document: Document) -> list[Grid]:
    """A workbook's tabs, or a text cut at the separator that suits times and readings."""
    if not document.text:
        return list(map(_with_colons, document.grids))
    lines = text_lines(document.text)
    return [_with_colons(best_grid(lines, _share_of_values, document.layout.separator, _BLANK_SEPARATED))]


def _first_value(row: list[Cell]) -> tuple[int, bool] | None:
    """Where a row's first number or time stands, and whether that is a number."""
    return next(((index, is_number(cell)) for index, cell in enumerate(row) if _is_value(cell)), None)


def _first_reading(grid: Grid, readings: list[int]) -> int:
    """The first row that begins as most readings do. A header may hold numbers too."""
    beginnings = {row: _first_value(grid.rows[row]) for row in readings[:500]}
    usual = Counter(beginnings.values()).most_common(1)[0][0]
    start = next(row for row, beginning in beginnings.items() if beginning == usual)
    width = len(grid.rows[start])
    while start and len(grid.rows[start - 1]) == width and _first_value(grid.rows[start - 1]) == usual:
        start -= 1  # a time whose reading is missing
    return start


def _blank_separated_headings(line: str, reading: list[Cell]) -> list[str]:
    """Headings may hold blanks themselves, and one of them may stand over both the date and the time."""
    line = line[:2000].strip("# ")
    if headings := split_headings(line, len(reading), (_WORD, PHRASE)):
        return headings
    stamps = [index for index, cell in enumerate(reading) if read_stamp(cell)]
    if len(stamps) == 2 and (headings := split_headings(line, len(reading) - 1, (_WORD, PHRASE))):
        return [*headings[: stamps[0]], "", *headings[stamps[0] :]]
    return re.findall(PHRASE, line)


def find_table(tabs: list[Grid]) -> LoggedTable:
    """The table of the tab with the most readings. Raises InputError if they are too few."""
    grid = tabs[0] if len(tabs) == 1 else table_finder.best_tab(tabs, lambda tab: len(reading_rows(tab)))
    readings = reading_rows(grid)
    if len(readings) < FEWEST_READINGS:
        raise InputError("has no table of at least eight times and readings.", ErrorCode.BAD_TRACE)
    start = _first_reading(grid, readings)
    readings = [row for row in readings if row >= start]
    width = min(max(len(grid.rows[row]) for row in readings), WIDEST)

    def is_title(_index: int, below: range) -> bool:
        """Only a row of units has names above it."""
        texts = [fold(as_text(cell)) for cell in grid.rows[below.start]]
        names_time = any(re.search(TIME_WORDS, text) for text in texts if len(text) > 3)
        return names_time or len(below) > 1 or grid.separator == " "

    table = table_finder.table_from_body(
        grid,
        range(start, len(grid.rows)),
        width,
        floor=max(start - table_finder.HEADING_ROWS, 0),
        is_title=is_title,
        split_line=lambda line: _blank_separated_headings(line, grid.rows[start]),
        is_gap=lambda row: len(row) - row.count("") < 2,
    )
    return LoggedTable(grid, table.headings[:width], table.heading_rows, table.body, readings)
