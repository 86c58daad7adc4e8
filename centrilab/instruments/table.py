"""Any channel table, Elzone's included, read without knowing its layout."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.distribution import Basis
from centrilab.errors import InputError
from centrilab.files import limits
from centrilab.files.grid import Grid, is_rule
from centrilab.files.numbers import Numbers, as_text, is_number
from centrilab.files.text import fold
from centrilab.instruments import channels
from centrilab.instruments.blocks import TOTAL, Block, blocks, panels
from centrilab.instruments.headings import Amount, Columns, identify
from centrilab.instruments.labels import Header, label_lines, sample_name, with_header
from centrilab.instruments.layout import Layout
from centrilab.instruments.sample import Sample, checked_sizes

REMEDY = "Set `decimal: point` or `decimal: comma` under `formats:` in config.yaml."
_BASIS = r"distribution (?:base|basis|type)|base de distribution|\bbasis|weighting"


@dataclass
class _Table:
    """A table of sizes and amounts, with its pages joined."""

    grid: Grid
    block: Block
    columns: Columns
    header: list[str]
    name: str

    @property
    def axis(self) -> int:
        """The column that orders the rows."""
        return next(iter(self.columns.sizes.values()), self.columns.channel or 0)

    @property
    def rank(self) -> tuple[object, ...]:
        edges = bool({"lower", "upper"} & set(self.columns.sizes))
        best = min(amount.rank for amount in self.columns.amounts)
        return not self.columns.sizes, best[:2], not edges, best[2:], -len(self.block.rows)

    def continues(self, block: Block) -> bool:
        """Whether the block's sizes carry on where this table's stop."""
        cells = [self.block.rows[0][self.axis], self.block.rows[-1][self.axis], block.rows[0][self.axis]]
        if not all(map(is_number, cells)):
            return False
        first, last, following = (Numbers("decimal").read(cell) for cell in cells)
        return following != last and (last - first) * (following - last) >= 0

    def extend(self, block: Block) -> None:
        width = len(self.block.headings)
        self.block.rows += [row[:width] + [""] * (width - len(row)) for row in block.rows]
        self.block.indices += block.indices


def _refuse_damaged_rows(table: _Table, indices: Sequence[int]) -> None:
    """A row beside a table that has its shape and some digits is one of its rows, damaged."""
    width = sum(cell != "" for cell in table.block.rows[0])
    for index in indices:
        cells = [as_text(cell) for cell in table.grid.rows[index] if cell != ""]
        text = " ".join(cells)
        if (
            len(cells) == width
            and any(map(is_number, cells))
            and not re.search(r"(?i):|page|total|sum", text)
        ):
            raise InputError(
                f"{table.grid.where(index)}: '{text[:60]}' is not a row of numbers.", "bad_value"
            )


def _tables(grid: Grid, layout: Layout) -> list[_Table]:
    tables: list[_Table] = []
    end, open_table = 0, None
    for block in blocks(grid, layout.skip_rows):
        between = range(end, block.indices[0])
        lines = label_lines(grid, range(end, block.top))
        name = sample_name(lines, layout.labels.name)
        try:
            columns = identify(block.headings, layout)
        except InputError:
            columns = Columns()
        usable = bool(columns.amounts and (columns.sizes or columns.channel is not None))
        joined = False
        if open_table and name in ("", open_table.name):
            same_page = block.indices[0] >= end and all(is_rule(grid.rows[index]) for index in between)
            wide = len(block.headings) == len(open_table.block.headings)
            alike = wide and (not usable or columns == open_table.columns)
            joined = (same_page and wide) or (alike and open_table.continues(block))
        if joined and open_table:
            _refuse_damaged_rows(open_table, between)
            open_table.extend(block)
        elif usable:
            if tables and not name:
                name, lines = tables[-1].name, lines + tables[-1].header[:100]
            open_table = _Table(grid, block, columns, lines or label_lines(grid, range(block.top)), name)
            if not tables:
                open_table.header = label_lines(grid, range(block.indices[0] if layout.amount else block.top))
                open_table.name = sample_name(open_table.header, layout.labels.name)
            tables.append(open_table)
            limits.within(len(tables), limits.SAMPLES, "tables")
        end = max(end, block.indices[-1] + 1)
    if len(tables) == 1:
        tables[0].header += label_lines(grid, range(tables[0].block.indices[-1] + 1, len(grid.rows)))
    return tables


def _check_ends(table: _Table, header: Header) -> None:
    grid, indices, rows = table.grid, table.block.indices, table.block.rows
    last = indices[-1]
    if grid.ends_mid_line and last == len(grid.rows) - 1 and len(rows) > 1:
        # A last row with only the top edge looks just like one that was cut, unless the header vouches.
        short = rows[-1].count("") > rows[-2].count("") and rows[-1][table.columns.amounts[-1].index] == ""
        if len(grid.rows[last]) < len(rows[-2]) - rows[-2].count("") or (
            short and not header.find("size bins|^to")
        ):
            raise InputError(
                f"is cut off in the middle of {grid.where(last)}. If that row is whole, "
                f"add a line break after it.",
                "cut_off",
            )
    beside = [index for index in (min(indices) - 1, max(indices) + 1) if 0 <= index < len(grid.rows)]
    numeric_start = [i for i in beside if re.match(r"\W?\w?\d", "".join(map(as_text, grid.rows[i])))]
    _refuse_damaged_rows(table, numeric_start)


class _Reading:
    """One table's numbers, in rising size."""

    def __init__(self, table: _Table, layout: Layout) -> None:
        self.table, self.layout = table, layout
        self.rows, self.indices = list(table.block.rows), list(table.block.indices)
        limits.within(len(self.rows), limits.CHANNELS + 1, "channels")
        self.numbers = Numbers.for_cells(chain(*self.rows), table.grid.separator, layout.decimal, REMEDY)
        self.header = Header(table.header, replace(self.numbers, point="decimal"))
        _check_ends(table, self.header)
        following = table.grid.rows[self.indices[-1] + 1 : self.indices[-1] + 3]
        self.totals = next((row for row in following if row and TOTAL.match(as_text(row[0]))), [])
        if len(self.rows) > 2 and self.rows[-1][table.axis] == "":  # a totals row without its word
            self.totals, _ = self.rows.pop(), self.indices.pop()
        axis = self.column(table.axis)
        if axis[0] > axis[-1]:
            self.rows, self.indices, axis = self.rows[::-1], self.indices[::-1], axis[::-1]
        if (np.diff(axis) <= 0).any():
            where = self.where(int(np.argmax(np.diff(axis) <= 0)) + 1)
            raise InputError(f"{where}: the sizes neither rise nor fall from row to row.", "bad_channels")

    def where(self, row: int) -> str:
        return self.table.grid.where(self.indices[row])

    def column(self, index: int, may_be_empty: bool = False) -> Array:
        values = np.full(len(self.rows), np.nan)
        for number, row in enumerate(self.rows):
            try:
                if row[index] != "":
                    values[number] = self.numbers.read(row[index])
                elif not may_be_empty:
                    raise InputError("a size is missing. Is the file cut off or damaged?", "cut_off")
            except InputError as error:
                raise InputError(f"{self.where(number)}: {error}", error.code) from None
        return values

    def sizes(self, notes: list[str]) -> dict[str, Array]:
        columns = self.table.columns
        if columns.channel is not None:
            numbers = self.column(columns.channel, may_be_empty=bool(columns.sizes))
            skips = np.abs(np.diff(numbers)) > 1
            if skips.any() and (not columns.sizes or not skips.all()):
                where = self.where(int(np.argmax(skips)) + 1)
                raise InputError(f"{where}: the channel numbers skip. Are rows missing?", "bad_channels")
            if not columns.sizes:
                edges = channels.numbered_edges(numbers, self.layout)
                notes.append("The channels were spread evenly in log size over the format's size range.")
                return {"lower": edges[:-1], "upper": edges[1:]}
        stated = self.header.find(r"\b(?:size |diameter )?units?")
        unit = columns.unit or (stated[0][:2] if stated and stated[0][:2] in ("nm", "mm", "um") else None)
        if unit is None and re.search(r"(?<!/)\b[nm]m\b", fold(" ".join(self.table.block.headings))):
            raise InputError(
                "its headings name a unit of size, but not over the size column. "
                "Set `unit` under `formats:` in config.yaml.",
                "bad_unit",
            )
        if unit is None:
            notes.append("The file gives its sizes no unit: they were taken as µm.")
        wanted = {role: i for role, i in columns.sizes.items() if role in ("lower", "upper")} or columns.sizes
        factor = 2 if columns.radius else 1
        return {
            role: channels.to_diameter(self.column(i), unit or "um") * factor for role, i in wanted.items()
        }

    def basis(self, amount: Amount) -> Basis:
        if amount.basis:
            return amount.basis
        stated = (self.header.find(_BASIS) or ("",))[0]
        if re.match(r"vol|mass", stated):
            return "volume"
        if re.match(r"number|nombre|anzahl|count", stated):
            return "number"
        raise InputError(
            f"does not say whether '{self.table.block.headings[amount.index]}' is by number or by volume. "
            "Set `basis` under `formats:` in config.yaml.",
            "unknown_basis",
        )

    def warnings(self, amount: Amount, values: Array) -> list[str]:
        """What suggests that rows were lost."""
        total, found = np.nansum(values), []
        if amount.cumulative or amount.density:
            return []
        cell = self.totals[amount.index] if amount.index < len(self.totals) else ""
        if is_number(cell) and abs(self.numbers.read(cell) - total) > 0.01 * total:
            found.append(f"Its rows add up to {total:g}, but its total says {as_text(cell)}.")
        if "%" in self.table.block.headings[amount.index] and total < 95 and abs(total - 1) > 0.02:
            found.append(f"Its percentages add up to {total:.3g}, not 100. Is it cut off?")
        return found

    def sample(self, amount: Amount, name: str) -> Sample:
        notes: list[str] = []
        sizes, values = self.sizes(notes), self.column(amount.index, may_be_empty=True)
        basis = self.basis(amount)
        edges, amounts, role = channels.classes(sizes, values, amount, self.where)
        if role == "size":
            notes.append("Its one size column was taken as the centres of the channels.")
        declared = self.header.find(r"\b(?:size bins|number of channels|channels)")
        if declared and declared[0].isdecimal() and len(declared[0]) < 9 and len(amounts) < int(declared[0]):
            raise InputError(
                f"is cut off: it announces {declared[0]} channels and has {len(amounts)}.", "cut_off"
            )
        kind, total = amount.kind, amounts.sum()
        if (
            kind == "counts"
            and not self.layout.kind
            and (amounts % 1).any()
            and min(abs(total - 100), abs(total - 1) * 100) < 0.2
        ):
            kind = "shares"
            notes.append(
                f"Its numbers add up to {total:.0f}, so they were taken as shares and not as counts."
            )
        warnings = tuple(self.warnings(amount, values))
        sample = Sample(
            name, "table", checked_sizes(edges, amounts, basis), kind, notes=tuple(notes), warnings=warnings
        )
        return with_header(sample, self.header, self.layout.labels)


def read_tables(grids: Sequence[Grid], layout: Layout) -> list[Sample]:
    """Every sample in the grids. Of several tables about one sample, the nearest to raw counts is used."""
    by_name: dict[str, list[_Table]] = {}
    for grid in grids:
        for table in chain.from_iterable(_tables(panel, layout) for panel in panels(grid)):
            by_name.setdefault(table.name or (grid.name if len(grids) > 1 else ""), []).append(table)
    samples = []
    for name, tables in by_name.items():
        best = min(tables, key=lambda table: table.rank)
        for table in tables:
            if list(map(fold, table.block.headings)) != list(map(fold, best.block.headings)):
                continue
            reading, rank = _Reading(table, layout), min(amount.rank for amount in table.columns.amounts)
            amounts = [amount for amount in table.columns.amounts if amount.rank == rank]
            amounts = (
                amounts[:1] if amounts[0].cumulative and len({a.direction for a in amounts}) > 1 else amounts
            )
            for amount in amounts:
                column = table.block.headings[amount.index] if len(amounts) > 1 else ""
                samples.append(reading.sample(amount, f"{name} {column}".strip()))
                limits.within(len(samples), limits.SAMPLES, "samples")
    return samples
