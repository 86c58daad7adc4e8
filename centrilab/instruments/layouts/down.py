"""Sizes down the page: pages joined, and each table with the header lines that belong to it."""

import re
from collections.abc import Iterator, Sequence

from centrilab.errors import InputError
from centrilab.files import limits
from centrilab.files.grid import Grid, is_rule
from centrilab.files.numbers import Cell, as_text, is_number
from centrilab.instruments.headings import Columns, identify
from centrilab.instruments.labels import Header, label_lines, sample_name
from centrilab.instruments.layout import Layout
from centrilab.instruments.layouts.blocks import TOTAL, Block, blocks, panels
from centrilab.instruments.layouts.size_cells import PAN, size_cell
from centrilab.instruments.layouts.size_table import SizeTable, rough_number
from centrilab.instruments.names import without_name
from centrilab.instruments.scales import scale_of
from centrilab.problems.error_codes import ErrorCode

_MOST_HEADER_ROWS = 400


def _columns(headings: list[str], layout: Layout) -> Columns:
    try:
        return identify(headings, [without_name(scale_of(text).rest) for text in headings], layout)
    except InputError:  # the layout names a column of some other table
        return Columns()


def _could_hold_sizes(grid: Grid, block: Block, columns: Columns, has_column_hint: bool) -> bool:
    if columns.amounts and (columns.sizes or columns.channel is not None):
        return True
    has_classes = sum(not is_number(row[0]) and size_cell(row[0]) is not None for row in block.rows[:9]) > 1
    following = [row for row in grid.rows[block.indices[0] : block.indices[0] + 6] if not is_rule(row)][:3]
    goes_on = len(following) == 3 and all(size_cell(row[0]) for row in following)  # past empty rows
    return (len(block.rows) > 2 or goes_on) and (bool(columns.sizes) or has_classes or has_column_hint)


def _restarts(table: SizeTable, axis: int, block: Block) -> bool:
    """Whether the block's sizes turn back from where the table's stop."""
    first, last, following = (
        rough_number(row[axis]) for row in (table.rows[0], table.rows[-1], block.rows[0])
    )
    return following == last or (last - first) * (following - last) < 0


def _refuse_damaged_rows(table: SizeTable, indices: Sequence[int]) -> None:
    """A row beside a table that has its shape and some digits is one of its rows, damaged."""
    width = sum(cell != "" for cell in table.rows[0])
    for index in indices:
        cells = [as_text(cell) for cell in table.grid.rows[index] if cell != ""]
        text = " ".join(cells)
        is_remark = re.search(r"(?i):|page|total|sum", text)
        if len(cells) == width and any(map(is_number, cells)) and not is_remark:
            where = table.grid.where(index)
            raise InputError(f"{where}: '{text[:60]}' is not a row of numbers.", ErrorCode.BAD_VALUE)


def _is_marker(row: list[Cell]) -> bool:
    """Whether a row only repeats a negative number, as some programs write between tables."""
    return len(row) > 1 and as_text(row[0]).startswith("-") and is_number(row[0]) and row[0] == row[1]


def check_ends(table: SizeTable, amount: int, header: Header) -> None:
    """Refuse a table down the page whose first or last row is damaged or cut."""
    grid = table.grid
    places = table.places
    rows = table.rows
    if grid.ends_within(places[-1]) and len(rows) > 1:
        # A last row with only the top edge looks just like one that was cut, unless the header vouches.
        lacks_cells = len(grid.rows[-1]) < len(rows[-2]) - rows[-2].count("")
        lacks_amount = rows[-1][amount] == "" and rows[-1][-1] == "" and rows[-2][amount] != ""
        if lacks_cells or (lacks_amount and not header.find("size bins|^to")):
            raise grid.cut_off(places[-1], "Export it again.")
    beside = [index for index in (min(places) - 1, max(places) + 1) if 0 <= index < len(grid.rows)]
    numeric_start = [i for i in beside if re.match(r"\W?\w?\d", "".join(map(as_text, grid.rows[i])))]
    _refuse_damaged_rows(table, [index for index in numeric_start if not _is_marker(grid.rows[index])])


def _new_table(grid: Grid, block: Block, start: int, layout: Layout) -> SizeTable:
    """The block as a table, whose header is what stands between row `start` and its headings."""
    above = range(start, block.indices[0] if layout.amount else block.top)
    header = label_lines(grid, above)
    table = SizeTable(grid, block.headings, list(block.rows), list(block.indices), header)
    table.take_title(layout)
    for index in above[:_MOST_HEADER_ROWS]:
        _keep_values_by_column(table, index)
    return table


def _keep_values_by_column(table: SizeTable, index: int) -> None:
    """A line such as `D50, 98.6, 99.7` says something of each sample, in that sample's column."""
    row = table.grid.rows[index][: len(table.headings)]
    filled = [column for column, cell in enumerate(row) if column and cell != ""]
    if len(filled) > 1 and row[0] != "" and table.grid.separator != " ":
        for column in filled:
            table.sample_headers.setdefault(column, []).append(f"{as_text(row[0])}\t{as_text(row[column])}")


def _finish(table: SizeTable, axis: int) -> None:
    """Take off the totals, and whatever follows a marker row."""
    following = range(table.places[-1] + 1, min(table.places[-1] + 3, len(table.grid.rows)))
    for row in (table.grid.rows[index] for index in following):
        if row and TOTAL.match(as_text(row[0])) and not table.totals:
            table.totals = row
    last = table.rows[-1]
    if last[axis] in ("", "0") and size_cell(last[0]) == PAN:  # named in a column of sieve numbers
        last[axis] = last[0]
    if len(table.rows) > 2 and last[axis] == "" and not _has_other_size(table, axis):
        table.totals = table.rows.pop()
        table.places.pop()
    for number, row in enumerate(table.rows[2:-1], 2):
        if _is_marker(row):
            start = table.grid.where(table.places[number])
            table.unused.append(f"the table after the marker in {start}: only the first table is read")
            del table.rows[number:], table.places[number:]
            break


def _has_other_size(table: SizeTable, axis: int) -> bool:
    sizes = _columns(table.headings, Layout()).sizes.values()
    return any(table.rows[-1][column] != "" for column in sizes if column != axis)


def _panel_tables(grid: Grid, layout: Layout, has_column_hint: bool) -> list[SizeTable]:
    tables: list[SizeTable] = []
    axes: list[int] = []
    table_columns = Columns()
    block_end = 0
    for block in blocks(grid, layout.skip_rows):
        between = range(block_end, block.indices[0])
        name = sample_name(label_lines(grid, range(block_end, block.top)), layout.labels.name)
        columns = _columns(block.headings, layout)
        is_table = _could_hold_sizes(grid, block, columns, has_column_hint)
        is_below = block.indices[0] >= block_end
        block_end = max(block_end, block.indices[-1] + 1)
        if tables and name in ("", tables[-1].name) and len(block.headings) == len(tables[-1].headings):
            table = tables[-1]
            after_gap = is_below and all(is_rule(grid.rows[index]) for index in between)
            restarts = _restarts(table, axes[-1], block)
            if after_gap and restarts and len(block.rows) > 2 and table_columns.amounts:
                block.headings = table.headings
                columns = table_columns
                is_table = True
            elif after_gap or (not restarts and _is_next_page(table, block, axes[-1], layout)):
                _refuse_damaged_rows(table, between)
                table.rows += block.rows
                table.places += block.indices
                continue
        if is_table:
            start = min(tables[-1].places[-1] + 1, block.top) if tables else 0
            table = _new_table(grid, block, start, layout)
            if tables and not table.name:
                table.name = tables[-1].name
                table.inherited = (tables[-1].header + tables[-1].inherited)[:_MOST_HEADER_ROWS]
            tables.append(table)
            axes.append(columns.axis)
            table_columns = columns
            limits.within(len(tables), limits.SAMPLES, "tables")
    for table, axis in zip(tables, axes, strict=True):
        _finish(table, axis)
    if len(tables) == 1:
        footer = range(tables[0].places[-1] + 1, len(grid.rows))
        tables[0].header += label_lines(grid, footer)
        for index in footer[:_MOST_HEADER_ROWS]:
            _keep_values_by_column(tables[0], index)
    return tables


def _is_next_page(table: SizeTable, block: Block, axis: int, layout: Layout) -> bool:
    columns = _columns(block.headings, layout)
    is_headed = bool(columns.amounts and (columns.sizes or columns.channel is not None))
    if is_headed and columns != _columns(table.headings, layout):
        return False
    return all(size_cell(row[axis]) for row in (table.rows[0], table.rows[-1], block.rows[0]))


def tables_down(grid: Grid, layout: Layout, has_column_hint: bool = False) -> Iterator[SizeTable]:
    """Each table with a row for each size, or for each particle."""
    for panel in panels(grid):
        yield from _panel_tables(panel, layout, has_column_hint)
