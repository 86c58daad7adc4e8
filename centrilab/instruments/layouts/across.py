"""Sizes across the page, with a row for each sample or quantity below them."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from centrilab.errors import InputError
from centrilab.files import limits
from centrilab.files.grid import Grid, is_rule
from centrilab.files.numbers import Cell, as_text, is_number
from centrilab.files.table_finder import runs
from centrilab.instruments.headings import is_channel_number, plain, size_code, size_role
from centrilab.instruments.labels import NAME_LABEL, label_lines
from centrilab.instruments.layout import Layout
from centrilab.instruments.layouts.blocks import TOTAL, bare
from centrilab.instruments.layouts.size_cells import size_cell
from centrilab.instruments.layouts.size_table import SizeTable, is_monotone, rough_number
from centrilab.instruments.names import cut
from centrilab.instruments.scales import scale_of
from centrilab.problems.error_codes import ErrorCode

_LEAST_LABELLED = 3
_LEAST_UNLABELLED = 5
_ROWS_SEARCHED = 2000
_OTHER_AXIS = r"\btime\b|zeit|temps|\bdays?\b|\byear|\bmin\b|\bsec|temperat|speed|\brpm|flow|angle|pore"


def _with_whole_labels(grid: Grid) -> Grid:
    """In text parted by blanks, the words that begin a line are one cell."""
    rows: list[list[Cell]] = []
    for row in grid.rows:
        start = next((index for index, cell in enumerate(row) if is_number(cell)), len(row))
        rows.append([" ".join(map(as_text, row[:start])), *row[start:]])
    return replace(grid, rows=rows)


def _label(row: list[Cell], start: int) -> str:
    return " ".join(as_text(cell) for cell in row[:start] if cell != "")


def _names_sizes(label: str) -> bool:
    heading = plain(scale_of(label).rest)
    return bool(size_role(heading) or size_code(heading))


def _size_columns(row: list[Cell]) -> list[int]:
    """The columns in which a row lists sizes in order; none if it does not."""
    columns = max((list(run) for run in runs(row, size_cell)), key=len, default=[])
    if len(columns) < _LEAST_LABELLED:
        return []
    label = plain(_label(row, columns[0]))
    cells = [size_cell(row[column]) for column in columns]
    is_one_sided = len({cell.side for cell in cells if cell}) == 1
    sizes = np.array([rough_number(cell.first) for cell in cells if cell and (is_one_sided or not cell.side)])
    has_units = any(cell and cell.unit for cell in cells)
    if is_channel_number(label) or re.search(_OTHER_AXIS, label[-25:]):
        return []
    corner = _label(row[columns[0] - 1 :], 1)
    may_be_negative = scale_of(corner).base or size_code(plain(corner))
    is_named = _names_sizes(corner) or re.fullmatch(NAME_LABEL, label)
    has_ranges = sum(bool(cell and cell.second) for cell in cells) > 1
    if not (is_named or has_units or has_ranges) and len(columns) < _LEAST_UNLABELLED:
        return []
    is_ordered = is_monotone(sizes) and np.diff(sizes).all() and (may_be_negative or not (sizes < 0).any())
    return columns if has_units or is_ordered else []


def _is_row_of_other_table(grid: Grid, top: int, columns: list[int]) -> bool:
    """Whether numbers without a label stand under headings or other numbers, and are in order by chance."""
    cells = [size_cell(grid.rows[top][column]) for column in columns]
    is_named = _names_sizes(_label(grid.rows[top], columns[0]))
    if top == 0 or is_named or any(cell and (cell.unit or cell.second) for cell in cells):
        return False
    above = grid.rows[top - 1]
    is_numbering = is_channel_number(plain(_label(above, columns[0])))
    return not is_numbering and sum(cell != "" for cell in above[columns[0] : columns[-1] + 1]) > 2


def _is_total(label: str, cells: list[Cell], above: list[list[Cell]]) -> bool:
    """Whether a row is a total. One that is named like `Total feed` has to be the sum of the rows above."""
    if not TOTAL.match(label):
        return False
    if not cut(label).name or sum(map(is_number, cells)) < _LEAST_LABELLED:
        return True
    sums = [np.nansum([rough_number(row[column]) for row in above]) for column in range(len(cells))]
    return bool(np.allclose(np.nan_to_num([rough_number(cell) for cell in cells]), sums, rtol=0.01))


def _starts_table(grid: Grid, index: int, top: int, first: int) -> bool:
    """Whether a row holds other sizes: under the label of those in row `top`, or their own after a gap."""
    label = _label(grid.rows[index], first)
    is_after_gap = not any(map(is_number, grid.rows[index - 1]))
    is_labelled = label == _label(grid.rows[top], first) != "" or (is_after_gap and _names_sizes(label))
    return is_labelled and bool(_size_columns(grid.rows[index]))


def _table(grid: Grid, top: int, columns: list[int], start: int, layout: Layout) -> SizeTable | None:
    """The table whose sizes are in row `top`. It ends where the sizes come again, or the numbers end."""
    first, end = columns[0], columns[-1] + 1
    axis_row = grid.rows[top]
    corner = as_text(axis_row[first - 1]) if first else ""
    is_size_corner = _names_sizes(corner)
    labels = [as_text(cell) for cell in axis_row]
    named = [index for index in range(first) if re.fullmatch(NAME_LABEL, plain(labels[index]))]
    header = label_lines(grid, range(start, top))
    table = SizeTable(grid, [corner if is_size_corner else "size"], [], columns, header, lines_across=[top])
    table.take_title(layout)
    by_column = [axis_row[first:end]]
    for index in range(top + 1, len(grid.rows)):
        row = grid.rows[index]
        cells = [bare(cell) for cell in row[first:end]]
        if row[first:end] == by_column[0] or (len(by_column) > 1 and _starts_table(grid, index, top, first)):
            break
        if is_rule(row) or not any(map(is_number, cells)):
            continue
        label = _label(row, first)
        if _is_total(label, cells, by_column[1:]) or (":" in label[-1:] and sum(map(is_number, cells)) < 2):
            table.unused.append(f"{grid.where(index)}: it is a total or a remark")
            continue
        if grid.ends_within(index) and len(cells) < len(columns):
            raise grid.cut_off(index)
        if len(row) > end and is_number(row[end]) and not any(labels[end:]):
            raise InputError(
                f"{grid.where(index)}: it has more values than there are sizes.", ErrorCode.BAD_CHANNELS
            )
        column = len(by_column)
        by_column.append(cells + [""] * (len(columns) - len(cells)))
        table.lines_across.append(index)
        table.typed.append("" if named else label)
        table.headings.append(scale_of(table.typed[-1]).rest)
        table.sample_names[column] = as_text(row[named[0]]) if named else label
        table.sample_headers[column] = [
            f"{heading}\t{as_text(cell)}"
            for place, (heading, cell) in enumerate(zip(labels, row, strict=False))
            if heading and not first - is_size_corner <= place < end
        ]
        limits.within(column, limits.SAMPLES, "samples")
    if len(by_column) < 2:
        return None
    is_first_lost = (
        first > 1 and size_role(plain(labels[0])) and is_number(grid.rows[table.lines_across[1]][first - 1])
    )
    beside = axis_row[max(first - 2, 0) : first] + axis_row[end : end + 2]
    if is_first_lost or any(map(is_number, beside)):
        raise InputError(
            f"{grid.where(top)}: one of the class edges is not a number.", ErrorCode.BAD_CHANNELS
        )
    table.rows = [list(cells) for cells in zip(*by_column, strict=True)]
    return table


def tables_across(grid: Grid, layout: Layout) -> Iterator[SizeTable]:
    """Each table whose sizes stand in a row, turned so that they run down."""
    if grid.separator == " ":
        grid = _with_whole_labels(grid)
    start = 0
    for top in range(layout.skip_rows, len(grid.rows)):
        if top > start + _ROWS_SEARCHED:
            return
        columns = _size_columns(grid.rows[top]) if top >= start else []
        if columns and not _is_row_of_other_table(grid, top, columns):
            table = _table(grid, top, columns, start, layout)
            if table is None:
                return
            yield table
            start = table.lines_across[-1] + 1
