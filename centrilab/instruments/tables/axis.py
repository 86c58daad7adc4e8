"""A table's sizes as numbers, in rising order, with what their cells and headings say of them."""

from dataclasses import dataclass, field, replace

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.errors import InputError
from centrilab.files.numbers import as_text
from centrilab.instruments import vocabulary as words
from centrilab.instruments.headings import Columns, has, plain, size_unit
from centrilab.instruments.layout import LENGTHS, Layout
from centrilab.instruments.layouts.size_cells import PAN, SizeCell, size_cell
from centrilab.instruments.layouts.size_table import SizeTable
from centrilab.instruments.scales import scale_of
from centrilab.instruments.tables.conversion import Remarks, as_sizes, code_of
from centrilab.problems.error_codes import ErrorCode


@dataclass
class Axis:
    """Sizes by role (lower, upper, centre, or size if unsaid), in the file's unit.

    An open class has a lower edge of zero or an infinite upper edge. A closing row has no upper edge.
    """

    sizes: dict[str, Array]
    columns: list[int]
    unit: str | None = None
    is_radius: bool = False
    order: list[int] = field(default_factory=list)  # the table's rows, by rising size
    side: str = ""  # "above" or "below", if each size stands for all that lie beyond it
    remarks: Remarks = field(default_factory=Remarks)


def _numbered_edges(channels: Array, layout: Layout) -> Array:
    """The edges of log-spaced channels that have only numbers."""
    if layout.size_range_um is None:
        raise InputError(
            "has channel numbers but no sizes. Give the outer edges of the first and last channel as "
            "`size_range_um: [smallest, largest]` under `formats:` in config.yaml.",
            ErrorCode.NO_SIZE_RANGE,
        )
    first = int(channels[0] > 0)
    total = layout.channels or len(channels)
    if channels[-1] - first >= total or channels[0] < 0:
        raise InputError(
            f"lists channels {channels[0]:g} to {channels[-1]:g}, which is not the whole range. Give the "
            "instrument's number of `channels` under `formats:` in config.yaml.",
            ErrorCode.NO_SIZE_RANGE,
        )
    low, high = layout.size_range_um
    return np.asarray(low * (high / low) ** ((np.append(channels, channels[-1] + 1) - first) / total))


_OPPOSITE = {"above": "below", "below": "above", "lower": "upper", "upper": "lower"}


def _cells(table: SizeTable, column: int, code: str) -> list[SizeCell]:
    """The parts of a column's cells. A greater phi is a smaller size, and -200 mesh is what passes 200."""
    cells = [size_cell(row[column]) or SizeCell(row[column]) for row in table.rows]
    for row, cell in enumerate(cells if code else ()):
        if code == "mesh" and as_text(cell.first).startswith("-"):
            cells[row] = SizeCell(as_text(cell.first)[1:], side="below")
        elif code == "phi" and cell.side and cell != PAN:
            cells[row] = replace(cell, side=_OPPOSITE[cell.side])
    return cells


def _classes(
    table: SizeTable, column: int, role: str, axis: Axis, layout: Layout
) -> tuple[dict[str, Array], str | None]:
    """A column of sizes whose cells may be ranges, open classes or a pan, or carry a unit."""
    code = "" if layout.unit else code_of(table, column)
    cells = _cells(table, column, code)
    unit = axis.unit
    side = scale_of(table.typed[column]).side
    if code:
        role, side = _OPPOSITE.get(role, role), _OPPOSITE.get(side, side)
    axis.side = side or (cells[0].side if len({cell.side for cell in cells}) == 1 else "")
    if side and role == "size":
        role = "lower" if side == "above" else "upper"
    is_plain = not any(cell.side or cell.second or cell.unit for cell in cells)
    ends = np.full((2, len(cells)), np.nan)
    firsts = [cell.first for cell in cells]
    ends[0] = table.numbers.read_plain(firsts) or [
        table.read(cell, row, column) for row, cell in enumerate(firsts)
    ]
    if not is_plain:
        ends[1] = [table.read(cell.second, row, column) for row, cell in enumerate(cells)]
    bare = np.array([not cell.unit for cell in cells])
    if bare.any():
        converted = as_sizes(table, column, ends[:, bare].ravel(), axis.remarks, bool(layout.unit))
        ends[:, bare] = converted.reshape(2, -1)
    first, second = ends
    if is_plain:
        return {role: first}, unit
    cell_units = [cell.unit for cell in cells if cell.unit]
    if cell_units:
        to_microns = np.array([LENGTHS.get(cell.unit or unit or cell_units[0], np.nan) for cell in cells])
        first = first * to_microns
        second = second * to_microns
        unit = "um"
    below = np.array([cell.side == "below" for cell in cells])
    above = np.array([cell.side == "above" for cell in cells])
    if not np.isnan(second).all():
        lower, upper = np.minimum(first, second), np.maximum(first, second)
        pan_top = np.where(np.isnan(first), np.nanmin(lower), first)
        lower = np.where(below, 0, np.where(above, first, lower))
        return {"lower": lower, "upper": np.where(below, pan_top, np.where(above, np.inf, upper))}, unit
    has_pan = below.sum() == 1 and (np.isnan(first[below][0]) or first[below][0] in first[~below])
    if has_pan:
        return {"lower": np.where(below, 0, first)}, unit
    if above.sum() == 1 and first[above][0] in first[~above]:
        return {"upper": np.where(above, np.inf, first)}, unit
    if role == "size" and below.any() != above.any():
        role = "upper" if below.any() else "lower"
    return {role: first}, unit


def _unrounded(sizes: Array) -> Array | None:
    """The even or logarithmic grid that gives these sizes when rounded, if there is one."""
    steps = np.diff(sizes)
    if (steps < 0).any() or (steps == 0).sum() < 2 or (steps > 0).sum() < 5 or not np.isfinite(sizes).all():
        return None
    index = np.arange(len(sizes))
    positive = sizes > 0
    even = np.maximum(np.polyval(np.polyfit(index, sizes, 1), index), 0)
    slope = np.polyfit(index[positive], np.log(sizes[positive]), 1, w=sizes[positive])
    for grid in (even, np.exp(np.polyval(slope, index))):
        if np.abs(grid - sizes).max() < 0.7 * steps[steps > 0].min():
            return np.asarray(grid)
    return None


def _put_in_order(axis: Axis, table: SizeTable) -> None:
    role = "lower" if "lower" in axis.sizes else next(iter(axis.sizes))
    sizes = axis.sizes[role]
    column = axis.columns[0]
    if np.isnan(sizes).any():
        where = table.where(int(np.argmax(np.isnan(sizes))), column)
        raise InputError(f"{where}: a size is missing. Is the file cut off or damaged?", ErrorCode.CUT_OFF)
    rows = list(range(len(sizes)))
    inner = [row for row in rows if 0 < sizes[row] < np.inf]
    if inner and sizes[inner[0]] > sizes[inner[-1]]:
        rows.reverse()
    if len(rows) > 2 and sizes[rows[-1]] == 0:  # the pan is listed last, below rising sieves
        rows.insert(0, rows.pop())
    axis.order = rows
    axis.sizes = {name: values[rows] for name, values in axis.sizes.items()}
    disorder = ~(np.diff(axis.sizes[role]) > 0)
    if not disorder.any():
        return
    grid = _unrounded(axis.sizes[role]) if len(axis.sizes) == 1 else None
    if grid is None:
        where = table.where(rows[int(np.argmax(disorder)) + 1], column)
        raise InputError(f"{where}: the sizes neither rise nor fall from row to row.", ErrorCode.BAD_CHANNELS)
    axis.sizes[role] = grid
    axis.remarks.notes.append(
        "Its sizes are rounded so that some repeat. They were put back on their regular grid."
    )


def _refuse_skipped_channels(table: SizeTable, column: int, has_sizes: bool) -> None:
    skips = np.abs(np.diff(table.rough(column))) > 1
    if skips.any() and not (has_sizes and skips.all()):
        where = table.where(int(np.argmax(skips)) + 1, column)
        raise InputError(f"{where}: the channel numbers skip. Are rows missing?", ErrorCode.BAD_CHANNELS)


def read_axis(table: SizeTable, columns: Columns, layout: Layout, has_closing_edge: bool) -> Axis:
    """The table's sizes. Edges are preferred to centres."""
    if columns.channel is not None:
        _refuse_skipped_channels(table, columns.channel, bool(columns.sizes))
    if not columns.sizes:
        axis = Axis({"lower": table.values(columns.axis)}, [columns.axis], "um")
        _put_in_order(axis, table)
        edges = _numbered_edges(axis.sizes["lower"], layout)
        axis.sizes = {"lower": edges[:-1], "upper": edges[1:]}
        axis.remarks.notes.append("The channels were spread evenly in log size over the format's size range.")
        return axis
    used = {role: index for role, index in columns.sizes.items() if role in ("lower", "upper")}
    if not used:
        role = (
            "size"
            if "centre" not in columns.sizes or (has_closing_edge and "size" in columns.sizes)
            else "centre"
        )
        used = {role: columns.sizes[role]}
    headings = " ".join(plain(table.headings[index]) for index in used.values())
    unit = size_unit(headings)
    for index in columns.sizes.values():
        unit = unit or size_unit(plain(table.headings[index]))
    if not layout.unit and not unit and has(words.FOREIGN_UNIT, headings):
        raise InputError(
            f"its sizes, '{headings[:80]}', are not in nm, µm or mm. Convert them.", ErrorCode.BAD_UNIT
        )
    is_coded = any(code_of(table, index) for index in used.values())
    axis = Axis({}, sorted(used.values()), "um" if is_coded else unit)
    if len(used) == 2:
        lower, upper = (
            as_sizes(table, used[role], _edge_column(table, used[role]), axis.remarks, bool(layout.unit))
            for role in ("lower", "upper")
        )
        if (lower > upper).mean() > 0.5:
            lower, upper = upper, lower
        axis.sizes = {"lower": lower, "upper": upper}
    else:
        ((role, index),) = used.items()
        axis.sizes, axis.unit = _classes(table, index, role, axis, layout)
    axis.is_radius = any(has(words.RADIUS, plain(table.headings[index])) for index in used.values())
    _put_in_order(axis, table)
    return axis


def _edge_column(table: SizeTable, column: int) -> Array:
    """One of two columns of edges, in which `inf` or `>` marks an open top."""
    cells = [row[column] for row in table.rows]
    edges = table.numbers.read_plain(cells) or [
        np.inf if str(cell).casefold().startswith(("inf", "∞", ">")) else table.read(cell, row, column)
        for row, cell in enumerate(cells)
    ]
    return np.array(edges)
