"""A sheet as people save it, read into rows of named cells."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

from centrilab.campaign.columns import Column, Heading, match_heading
from centrilab.errors import InputError
from centrilab.files import limits
from centrilab.files.grid import SEPARATORS, Grid, is_rule, split_csv, split_lines, text_lines
from centrilab.files.numbers import Cell, Numbers, as_text, is_number
from centrilab.files.text import decode
from centrilab.files.workbook import is_workbook, read_workbook

EXTENSIONS = (".csv", ".tsv", ".txt", ".xlsx", ".xls")
REMEDY = "Write it without a thousands separator, or set `decimal: point` or `decimal: comma` in trial.yaml."
_TITLE_ROWS = 30


@dataclass(frozen=True)
class Sheet:
    """Rows of cells by column name. A column that is not known goes by its heading as typed."""

    file: str
    headings: dict[str, Heading]
    rows: list[tuple[str, dict[str, Cell]]]  # with where each one stands
    numbers: Numbers


def find_file(files: Sequence[str], stem: str, extensions: Sequence[str] = EXTENSIONS) -> str | None:
    """The one file of this name, in any letter case and with any of the extensions."""
    found = [name for name in files if name.casefold() in {stem + extension for extension in extensions}]
    if len(found) > 1:
        raise InputError(f"is there more than once, as {' and '.join(found)}. Keep one.", "two_sheets")
    return found[0] if found else None


def _heading_row(grid: Grid, columns: Mapping[str, Column]) -> tuple[int, int]:
    """How many known headings the best of the first rows has, and its index, negated."""
    scores = [
        (len({found.name for cell in row[:200] if (found := match_heading(as_text(cell), columns))}), -index)
        for index, row in enumerate(grid.rows[:_TITLE_ROWS])
    ]
    return max(scores, default=(0, 0))


def _grid(data: bytes, columns: Mapping[str, Column]) -> Grid:
    if is_workbook(data):
        return max(read_workbook(data), key=lambda grid: _heading_row(grid, columns)[0], default=Grid([]))
    text = decode(data)
    top = text_lines(text)[:_TITLE_ROWS]
    scores = {
        separator: _heading_row(split_lines(top, separator), columns)[0] for separator in (",", *SEPARATORS)
    }
    spaced = scores.pop(" ")
    best = max(scores, key=lambda separator: scores[separator])
    return split_csv(
        text, " " if scores[best] < 2 <= spaced and not re.search(r"[,;\t]", top[-1] + top[0]) else best
    )


def _is_units(row: Sequence[Cell]) -> bool:
    cells = [as_text(cell) for cell in row]
    return (
        bool(cells)
        and cells[0].strip("-[]()") == ""
        and not any(map(is_number, cells))
        and any(re.search(r"/|rpm|°|%|[µμu]m", cell) and len(cell) < 10 for cell in cells)
    )


def _unguarded(cell: Cell) -> Cell:
    """Text without the apostrophe that keeps a spreadsheet from running it."""
    return cell[1:] if isinstance(cell, str) and re.match(r"'[=+@-]", cell) else cell


def _headings(typed: Sequence[str], columns: Mapping[str, Column]) -> list[Heading | None]:
    headings = [
        (match_heading(text, columns) or Heading(text, None, text)) if text else None for text in typed
    ]
    seen: dict[str, str] = {}
    for heading in filter(None, headings):
        if heading.name in seen:
            raise InputError(
                f"has the column {heading.name} twice: '{seen[heading.name]}' and '{heading.typed}'.",
                "bad_sheet",
            )
        seen[heading.name] = heading.typed
    return headings


def read_sheet(
    file: str, data: bytes, columns: Mapping[str, Column], needed: Sequence[str], decimal: str | None
) -> Sheet:
    """Find the headings below any title, and return the rows that hold something."""
    grid = _grid(data, columns)
    start = -_heading_row(grid, columns)[1]
    first = grid.rows[start] if grid.rows else []
    typed = [" ".join(as_text(cell).split()) for cell in first]
    if needed[0] == "run" and start + 1 < len(grid.rows) and _is_units(grid.rows[start + 1]):
        start += 1
        units = [as_text(cell).strip("-[]()") for cell in grid.rows[start]] + [""] * len(typed)
        typed = [f"{text} ({unit})" if unit else text for text, unit in zip(typed, units, strict=False)]
    headings = _headings(typed, columns)
    named = {heading.name: heading for heading in headings if heading}
    if missing := [name for name in needed if name not in named]:
        found = ", ".join(filter(None, typed))[:200] or "none"
        raise InputError(f"has no column '{missing[0]}'. Its headings are: {found}.", "missing_column")
    rows: list[tuple[str, dict[str, Cell]]] = []
    for index, row in enumerate(grid.rows[start + 1 :], start + 1):
        if is_rule(row) or row == first or re.match(r"#(\s|$)", as_text(row[0])):
            continue
        limits.within(len(rows) + 1, limits.SHEET_ROWS, "rows")
        if any(cell != "" for cell in row[len(headings) :]) and grid.separator:
            raise InputError(
                f"{grid.where(index)}: there are more cells than headings. A decimal comma needs quotes, "
                "or semicolons between the columns.",
                "bad_sheet",
            )
        if grid.separator == " " and len(row) < len(headings):
            raise InputError(
                f"{grid.where(index)}: a cell is missing. Part the columns with commas or tabs.", "bad_sheet"
            )
        short = len(row) < len(grid.rows[index - 1]) and len(row) < len(headings)
        if short and grid.ends_mid_line and index == len(grid.rows) - 1:
            raise InputError(
                f"is cut off in the middle of {grid.where(index)}. If that row is whole, "
                f"add a line break after it.",
                "cut_off",
            )
        row = [_unguarded(cell) for cell in row]
        cells = {
            heading.name: cell for heading, cell in zip(headings, row, strict=False) if heading and cell != ""
        }
        if cells:
            rows.append((grid.where(index), cells))
    numeric = [
        name for name in named if name not in columns or columns[name].unit is not None or name == "dilution"
    ]
    values = chain.from_iterable((cells.get(name, "") for name in numeric) for _, cells in rows)
    return Sheet(file, named, rows, Numbers.for_cells(values, grid.separator, decimal, REMEDY, typed=True))
