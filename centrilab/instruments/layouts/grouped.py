"""A row for each sample, under headings that repeat or are indexed: `Sizes[1]`, `Sizes[2]`, `Volumes[1]`."""

import re
from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from centrilab.files import limits
from centrilab.files.grid import Grid
from centrilab.files.numbers import Cell, as_text, is_number
from centrilab.instruments.headings import plain, size_role
from centrilab.instruments.labels import label_lines, name_in_column
from centrilab.instruments.layout import Layout
from centrilab.instruments.layouts.blocks import bare
from centrilab.instruments.layouts.size_table import SizeTable, is_monotone, rough_number

_INDEX = re.compile(r"\[\d+\]|\(\d+\)|[ _#.]\d+(?= ?[(\[]|$)|(?<=[a-z]{3})\d+(?= ?[(\[]|$)")
_LEAST_CLASSES = 3
_ROWS_SEARCHED = 50


def _groups(row: list[Cell]) -> dict[str, list[int]]:
    """The columns of each heading that stands several times, once its index is taken off."""
    columns: dict[str, list[int]] = {}
    for column, cell in enumerate(row):
        if isinstance(cell, str) and cell and not is_number(cell):
            columns.setdefault(_INDEX.sub("", cell[:200]).strip(), []).append(column)
    return {heading: places for heading, places in columns.items() if len(places) >= _LEAST_CLASSES}


def _size_group(groups: dict[str, list[int]], records: list[list[Cell]]) -> list[int]:
    """The group in which each record lists its sizes. A table folded across the page has none."""
    for heading, columns in groups.items():
        if not size_role(plain(heading)) or len(records[0]) <= columns[-1]:
            continue
        sizes = np.array([rough_number(records[0][column]) for column in columns])
        following = [row[columns[0]] for row in records[1:2] if len(row) > columns[0]]
        if is_monotone(sizes) and all(cell == records[0][columns[0]] for cell in following):
            return columns
    return []


def _record(grid: Grid, top: int, index: int, groups: dict[str, list[int]], sizes: list[int]) -> SizeTable:
    row = grid.rows[index]
    grouped = {column for columns in groups.values() for column in columns}
    if len(row) <= sizes[-1] or (grid.ends_within(index) and len(row) < max(grouped)):
        raise grid.cut_off(index)
    header = [
        f"{as_text(heading)}\t{as_text(cell)}"
        for column, (heading, cell) in enumerate(zip(grid.rows[top], row, strict=False))
        if column not in grouped and cell != ""
    ]
    by_group = [[bare(row[column]) for column in columns if column < len(row)] for columns in groups.values()]
    classes = [list(cells) for cells in zip_longest(*by_group, fillvalue="")]
    return SizeTable(
        grid,
        list(groups),
        classes,
        sizes,
        header,
        inherited=label_lines(grid, range(top)),
        name=name_in_column(header) or grid.where(index),
        lines_across=[index] * len(groups),
    )


def tables_grouped(grid: Grid, layout: Layout) -> Iterator[SizeTable]:
    """A table for each record."""
    for top in range(layout.skip_rows, min(len(grid.rows), layout.skip_rows + _ROWS_SEARCHED)):
        groups = _groups(grid.rows[top])
        if len(groups) < 2:
            continue
        below = [i for i in range(top + 1, len(grid.rows)) if sum(map(is_number, grid.rows[i])) > 1]
        sizes = _size_group(groups, [grid.rows[index] for index in below[:2]]) if below else []
        if not sizes:
            continue
        limits.within(len(below), limits.SAMPLES, "samples")
        groups = {
            heading: columns for heading, columns in groups.items() if 0 <= len(sizes) - len(columns) <= 1
        }
        for index in below:
            table = _record(grid, top, index, groups, sizes)
            table.decimal = layout.decimal
            yield table
        return
