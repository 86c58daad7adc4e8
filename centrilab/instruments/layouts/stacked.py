"""Samples stacked in one table, with a column that says which sample each row belongs to."""

import re
from collections.abc import Iterator

import numpy as np

from centrilab.files import limits
from centrilab.files.grid import Grid, is_rule
from centrilab.files.numbers import Cell, as_text, is_number
from centrilab.instruments.headings import Columns, identify, plain
from centrilab.instruments.labels import NAME_LABEL, label_lines
from centrilab.instruments.layout import Layout
from centrilab.instruments.layouts.blocks import bare
from centrilab.instruments.layouts.size_cells import size_cell
from centrilab.instruments.layouts.size_table import SizeTable, is_monotone, rough_number
from centrilab.instruments.scales import scale_of

_ROWS_SEARCHED = 50
_KEY = re.compile(
    rf"(?:{NAME_LABEL}|rep(?:eat|licate)?|trial|test|stream|batch|measurement|station|site|day|time|depth)"
    r"(?: ?(?:no\.?|number|id|#|\(.*\)))?"
)


def _is_text(cell: Cell) -> bool:
    return bare(cell) != "" and not size_cell(bare(cell))


def _keys(grid: Grid, top: int, body: list[int], columns: Columns) -> dict[int, list[str]]:
    """The cells of each column that tells samples apart. An empty cell is like the one above it."""
    keys = {}
    sizes = [grid.cell(index, columns.axis) for index in body]
    for column, heading in enumerate(grid.rows[top]):
        is_named = _KEY.fullmatch(plain(as_text(heading)))
        if column in columns.sizes.values() or not (is_named or _is_text(grid.cell(body[0], column))):
            continue
        names: list[str] = []
        for index in body:
            names.append(as_text(grid.cell(index, column)) or (names[-1] if names else ""))
        follows_size = len(set(zip(sizes, names, strict=True))) == len(set(sizes))
        if 1 < len(set(names)) <= len(body) / 2 and (is_named or not follows_size):
            keys[column] = names
    return keys


def _are_classes(cells: list[Cell]) -> bool:
    """Whether these sizes are in order, and none repeats."""
    parts = [part for part in map(size_cell, cells) if part]
    sizes = np.array([rough_number(part.first) for part in parts])
    return len(set(cells)) == len(cells) and is_monotone(sizes)


def _tables(grid: Grid, top: int, columns: Columns, layout: Layout) -> Iterator[SizeTable]:
    headings = [as_text(cell) for cell in grid.rows[top]]
    body = [index for index in range(top + 1, len(grid.rows)) if not is_rule(grid.rows[index])]
    sizes = [grid.cell(index, columns.axis) for index in body]
    if not all(map(size_cell, sizes)) or _are_classes(sizes):
        return
    keys = _keys(grid, top, body, columns)
    groups: dict[tuple[str, ...], list[int]] = {}
    for index, key in zip(body, zip(*keys.values(), strict=True), strict=False):
        groups.setdefault(key, []).append(index)
    is_counted = any(amount.percent or amount.basis == "number" for amount in columns.amounts)
    if not groups or not (is_counted or len(set(sizes)) <= 0.7 * len(sizes)):
        return
    if not all(_are_classes([grid.cell(i, columns.axis) for i in rows]) for rows in groups.values()):
        return
    limits.within(len(groups), limits.SAMPLES, "samples")
    measured = {*columns.sizes.values(), *(amount.index for amount in columns.amounts)}
    kept = [
        column
        for column in range(len(headings))
        if column in measured - set(keys)
        or (column not in keys and any(len({grid.cell(i, column) for i in g}) > 1 for g in groups.values()))
    ]
    above = label_lines(grid, range(top))
    for key, rows in groups.items():
        own = [
            f"{text}\t{as_text(grid.cell(rows[0], i))}" for i, text in enumerate(headings) if i not in kept
        ]
        cells = [[bare(grid.cell(index, column)) for column in kept] for index in rows]
        table = SizeTable(grid, [headings[column] for column in kept], cells, rows, above)
        table.take_title(layout)
        table.name, table.header, table.inherited = " ".join(key), own, above
        yield table


def tables_stacked(grid: Grid, layout: Layout) -> Iterator[SizeTable]:
    """A table for each sample, whether its rows stand together or not."""
    if grid.separator == " " or layout.amount or layout.lower or layout.upper or layout.centre:
        return
    for top in range(layout.skip_rows, min(len(grid.rows) - 4, layout.skip_rows + _ROWS_SEARCHED)):
        row, below = grid.rows[top : top + 2]
        if len(row) < 3 or any(map(is_number, row)) or not any(map(is_number, below)):
            continue
        headings = list(map(as_text, row))
        if not any(map(_is_text, below)) and not any(_KEY.fullmatch(plain(text)) for text in headings):
            continue
        columns = identify(headings, [scale_of(heading).rest for heading in headings], Layout())
        if columns.sizes and size_cell(grid.cell(top + 1, columns.axis)):
            yield from _tables(grid, top, columns, layout)
            return
