"""What a table's columns are, going by their content as well as their headings."""

from dataclasses import replace

import numpy as np

from centrilab.analysis.sizes.distribution import Basis
from centrilab.errors import InputError
from centrilab.files.numbers import is_number
from centrilab.files.table_finder import named_column
from centrilab.instruments import vocabulary as words
from centrilab.instruments.headings import (
    Amount,
    Columns,
    amount_in,
    has,
    identify,
    overridden,
    plain,
    size_code,
    size_role,
)
from centrilab.instruments.layout import Layout
from centrilab.instruments.layouts.size_cells import size_cell
from centrilab.instruments.layouts.size_table import SizeTable, is_monotone
from centrilab.problems.error_codes import ErrorCode


def by_intensity() -> InputError:
    """The refusal of amounts that are scattered light."""
    return InputError(
        "is by intensity of scattered light, which is no amount of particles. Export it by volume or number.",
        ErrorCode.UNKNOWN_BASIS,
    )


def _meet(table: SizeTable, left: int, right: int) -> bool:
    """Whether two columns are the edges of classes: each row ends where the next one starts."""
    first, second = table.rough(left), table.rough(right)
    if len(first) < 2 or not (is_monotone(first) and is_monotone(second)):
        return False
    pairs = ((first[1:], second[:-1]), (first[:-1], second[1:]))
    return any(np.isclose(start, end, rtol=0.003).mean() > 0.8 for start, end in pairs)


def _settle_sizes(table: SizeTable, columns: Columns) -> None:
    """Add the size columns that only their content shows."""
    channel = columns.channel
    if not columns.sizes and channel is not None and (np.nan_to_num(table.rough(channel)) % 1).any():
        columns.sizes = {"size": channel}  # `Size channel`, holding sizes
    first_cells = [row[0] for row in table.rows]
    if not columns.sizes and all(map(size_cell, first_cells)) and not all(map(is_number, first_cells)):
        columns.sizes = {"size": 0}
    taken = {amount.index for amount in columns.amounts}
    if len(columns.sizes) == 1:
        axis = columns.axis
        for other in {axis + 1, axis - 1} & set(range(len(table.headings))) - taken:
            is_numbering = other == channel and (np.diff(table.rough(other)) == 1).all()
            if not is_numbering and _meet(table, axis, other):
                columns.sizes = {"lower": min(axis, other), "upper": max(axis, other)}
    if columns.channel in columns.sizes.values():  # `Size class`, over the two columns of edges
        columns.channel = None
    columns.amounts = [amount for amount in columns.amounts if amount.index not in columns.sizes.values()]


def _unlabelled(table: SizeTable, index: int) -> Amount:
    """A column that is headed by a sample's name. The table's caption may say what it holds."""
    caption = plain(table.caption)
    is_title = not has(r"[:=\t]|(?<![qp])\d", caption)
    amount = amount_in(index, caption) if is_title else None
    if amount and (amount.percent or amount.cumulative or has(r"counts|distribution|\bby\b", caption)):
        return replace(amount, labelled=False)
    return Amount(index, labelled=False)


def basis_in_caption(table: SizeTable) -> Basis | None:
    """The basis that the table's caption gives its columns."""
    return _unlabelled(table, 0).basis


def _sample_columns(table: SizeTable, columns: Columns) -> list[Amount]:
    taken = {*columns.sizes.values(), columns.channel}
    amounts = []
    for index, heading in enumerate(map(plain, table.headings)):
        if (
            index in taken
            or not (table.typed[index] or table.lines_across)
            or np.isnan(table.rough(index)).all()
        ):
            continue
        is_other = has(f"{words.IGNORED}|{words.OPTICAL}|{words.MESH}|{words.SUMMARY}", heading)
        if not is_other and not (
            (size_role(heading) or size_code(heading)) and is_monotone(table.rough(index))
        ):
            amounts.append(_unlabelled(table, index))
    return amounts


def _asked_for(table: SizeTable, columns: Columns, column: str) -> Amount:
    labels = [heading or table.sample_names.get(index, "") for index, heading in enumerate(table.typed)]
    index = named_column(column, labels)
    heading = plain(table.headings[index])
    if has(words.INTENSITY, heading):
        raise by_intensity()
    is_other = has(f"{words.IGNORED}|{words.SPECTRAL}", heading) or index == columns.channel
    if (
        is_other
        or index in columns.sizes.values()
        or (size_role(heading) and is_monotone(table.rough(index)))
    ):
        raise InputError(f"has no size channels in column {table.label(index)}.", ErrorCode.NO_SIZE_CHANNELS)
    return amount_in(index, heading) or _unlabelled(table, index)


def _by_content(table: SizeTable, amount: Amount) -> Amount:
    """Shares that run one way to about 100 %, and sum to far more, are cumulative whatever the heading."""
    values = table.rough(amount.index)
    values = values[~np.isnan(values)]
    if amount.cumulative:
        is_summed = has(r"summe", plain(table.headings[amount.index])) and not is_monotone(values)
        return replace(amount, cumulative=False) if is_summed else amount
    if not is_monotone(values) or amount.kind == "concentration":
        return amount
    whole = 1 if values.max() <= 1.005 else 100
    top = values.max() / whole
    total = values.sum() / whole
    if amount.kind == "counts":
        is_cumulative = (
            abs(top - 1) < 0.005 and total > 1.5 and ((values % 1).any() or (values == whole).sum() > 1)
        )
    elif amount.percent and amount.density in ("", "unknown"):
        is_cumulative = top < 1.005 and total > 1.1 and (top > 0.5 or whole == 100)
    else:
        is_cumulative = 0.95 < top < 1.005 and total > 1.3
    return replace(amount, cumulative=True, density="", kind="shares") if is_cumulative else amount


def judge(table: SizeTable, layout: Layout, column: str = "") -> Columns:
    """The table's sizes and amounts. `column` is the user's choice among the amounts."""
    columns = identify(table.typed, table.headings, layout)
    if not (layout.lower or layout.upper or layout.centre or layout.channel):
        _settle_sizes(table, columns)
    is_remark = not layout.amount and not table.lines_across and sum(map(bool, table.typed)) < 2
    if is_remark or (not columns.sizes and columns.channel is None):
        return Columns()
    if column and not layout.amount:
        columns.amounts = [_asked_for(table, columns, column)]
    elif columns.sizes and not layout.amount:
        samples = _sample_columns(table, columns)
        is_vague = all(
            not (amount.percent or amount.basis or amount.cumulative) for amount in columns.amounts
        )
        if is_vague and len(samples) > 2 * len(columns.amounts):
            columns.amounts = samples
    filled = [amount for amount in columns.amounts if any(row[amount.index] != "" for row in table.rows)]
    columns.amounts = [overridden(_by_content(table, amount), layout) for amount in filled]
    return columns
