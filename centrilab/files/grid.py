"""Text or a workbook as rows of cells."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from centrilab.errors import InputError
from centrilab.files import limits
from centrilab.files.numbers import Cell
from centrilab.problems.error_codes import ErrorCode

SEPARATORS = ("\t", ";", ",", "|", " ")


@dataclass(frozen=True)
class Marks:
    """What a workbook's tab knows beyond its values. Rows and columns count from 0."""

    hidden: bool = False  # the whole tab
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[tuple[range, range]] = field(default_factory=list)  # rows and columns
    uncalculated: dict[tuple[int, int], str] = field(default_factory=dict)  # formulas with no true result
    suspect_zeros: set[tuple[int, int]] = field(default_factory=set)  # formulas that may have none
    struck: set[tuple[int, int]] = field(default_factory=set)  # filled cells with a line through them


@dataclass(frozen=True)
class Grid:
    """Cells without their surrounding spaces. Row i is line, or workbook row, i + 1."""

    rows: list[list[Cell]]
    separator: str = ""  # empty for a workbook; a space for any run of blanks
    lines: list[str] = field(default_factory=list)  # the text that the rows were cut from
    name: str = ""  # a workbook's tab
    marks: Marks = field(default_factory=Marks)

    def cell(self, row: int, column: int) -> Cell:
        """Empty beyond the end of a short row."""
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def ends_within(self, row: int) -> bool:
        """Whether this is the last row and lacks its line end, as in a file that was cut off."""
        return row == len(self.rows) - 1 and bool(self.lines and self.lines[-1].strip())

    def cut_off(self, row: int, remedy: str = "") -> InputError:
        """The error for a file that ends within this row."""
        message = f"is cut off in the middle of {self.where(row)}. {remedy}"
        return InputError(message.strip(), ErrorCode.CUT_OFF)

    def where(self, first: int, last: int | None = None) -> str:
        """Rows' place as the user sees it: 'line 3' in text, 'rows 3 to 9' in a workbook."""
        word = "line" if self.lines else "row"
        return (
            f"{word} {first + 1}" if last is None or last == first else f"{word}s {first + 1} to {last + 1}"
        )


def text_lines(text: str) -> list[str]:
    """The lines of a text, unless there are too many."""
    limits.within(text.count("\n"), limits.ROWS, "rows")
    return text.split("\n")


def _cut(line: str, separator: str, word: re.Pattern[str] | None) -> list[str]:
    if separator == " ":
        if word and len(line) < 2000:
            return word.findall(line)
        return line.split(maxsplit=limits.COLUMNS)
    if '"' in line and len(line) < csv.field_size_limit():
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return line.split(separator, limits.COLUMNS)


def _collect(records: Iterator[list[str]]) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    cells = 0
    for record in records:
        cells += len(record)
        limits.within(len(record), limits.COLUMNS, "columns")
        limits.within(cells, limits.CELLS, "cells")
        rows.append(list(map(str.strip, record)))
    return rows


def split_lines(lines: list[str], separator: str, word: re.Pattern[str] | None = None) -> Grid:
    """One row per line, so that a stray quote in an instrument's header costs only that line.

    Where blanks part the cells, `word` matches one cell, for those that hold blanks themselves.
    """
    return Grid(_collect(_cut(line, separator, word) for line in lines), separator, lines)


def split_csv(text: str, separator: str) -> Grid:
    """As a spreadsheet would, with quoted cells that span lines."""
    lines = text_lines(text)
    if separator == " ":
        return split_lines(lines, separator)
    # The last line is a marker: it is a row of its own unless an open quote has swallowed it.
    reader = csv.reader(io.StringIO(text + "\n\x01"), delimiter=separator, skipinitialspace=True)
    try:
        rows = _collect(reader)
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}.", ErrorCode.BAD_SHEET) from None
    if rows[-1] != ["\x01"]:
        raise InputError(f"line {len(rows)}: a quotation mark is never closed.", ErrorCode.BAD_SHEET)
    return Grid(rows[:-1], separator, lines)


def is_rule(row: list[Cell]) -> bool:
    """Whether a row is empty, or only a line of dashes."""
    return all(isinstance(cell, str) and re.fullmatch(r"[-=_*~+\s]*", cell) for cell in row)
