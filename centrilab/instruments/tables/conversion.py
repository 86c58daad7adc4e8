"""A column's numbers as what its heading says they are, with an account of what was done to them."""

from dataclasses import dataclass, field, replace

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.errors import InputError
from centrilab.files.numbers import as_text, reads_two_ways, shows_decimal_mark
from centrilab.instruments import vocabulary as words
from centrilab.instruments.headings import Amount, has, plain, size_code
from centrilab.instruments.layouts.size_table import SizeTable
from centrilab.instruments.scales import function_in, number_in, scale_of
from centrilab.instruments.sieves import named_series, openings
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.of_size_files import (
    HeadingReadsTwoWays,
    MeshSeriesAssumed,
    NumberInHeading,
    SidesNotCumulative,
    ThousandsAssumed,
)


@dataclass
class Remarks:
    """The notes and the warnings on how a table was read."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def _account_for(heading: str, is_size: bool, remarks: Remarks) -> None:
    """Say what is done with a heading's scale, and warn of a number that is no part of it."""
    scale = scale_of(heading)
    if number := number_in(heading, is_size):
        remarks.warnings.append(NumberInHeading(heading[:80], number).message())
    steps = [f"taken as logarithms to base {scale.base:.4g}"] if scale.base else []
    steps += [f"multiplied by {scale.factor:g}"] if scale.factor != 1 else []
    done = " and ".join(steps)
    if done and scale.is_doubtful:
        remarks.warnings.append(HeadingReadsTwoWays(heading[:80], scale.words, done).message())
    elif done:
        remarks.notes.append(f"The values under '{heading[:80]}' were {done}.")


def _refuse_function(heading: str, is_size: bool) -> None:
    if function := function_in(heading, is_size):
        raise InputError(
            f"its heading '{heading[:80]}' holds '{function}', which cannot safely be undone. Convert "
            f"the values to plain {'sizes' if is_size else 'amounts'}, or correct the heading.",
            ErrorCode.BAD_UNIT,
        )


def code_of(table: SizeTable, column: int) -> str:
    """`phi` or `mesh` for a column whose numbers fall as the size rises; otherwise empty."""
    return size_code(plain(scale_of(table.typed[column]).rest))


def as_sizes(table: SizeTable, column: int, values: Array, remarks: Remarks, is_described: bool) -> Array:
    """A column's numbers in its heading's unit; in µm for phi and mesh. A described format's unit wins."""
    heading = table.typed[column]
    code = code_of(table, column)
    if is_described and (code or function_in(heading, True)):
        return values
    _refuse_function(heading, True)
    _account_for(heading, True, remarks)
    scale = scale_of(heading)
    values = (scale.base**values if scale.base else values) * scale.factor
    if code == "phi":
        remarks.notes.append("Its sizes are on the phi scale, and were turned into µm.")
        return np.asarray(1000 * 2.0**-values)
    if code == "mesh":
        values, series = openings(values, heading)
        if named_series(plain(heading)):
            remarks.notes.append(f"Its mesh numbers were turned into the openings of {series} sieves.")
        else:
            remarks.warnings.append(MeshSeriesAssumed(series).message())
    return values


def _thousands(table: SizeTable, amount: Amount, values: Array, remarks: Remarks) -> Array:
    """Counts are whole, so `12.800` is 12800 in a table that shows no decimal mark elsewhere."""
    if table.decimal or not (np.nan_to_num(values) % 1).any() or abs(np.nansum(values) - 100) < 0.2:
        return values
    cells = [row[amount.index] for row in table.rows]
    is_marked = np.array([isinstance(cell, str) and reads_two_ways(cell) for cell in cells])
    others = np.nan_to_num(values[~is_marked])
    if not is_marked.any() or (others % 1).any() or (others >= 1000).any():
        return values
    texts = [as_text(cell) for row in table.rows for cell in row]
    is_mark_elsewhere = sum(map(reads_two_ways, texts)) > is_marked.sum()
    is_sure = amount.kind == "counts" and not is_mark_elsewhere
    if any(map(shows_decimal_mark, texts)) or not (is_sure or others.any()):
        return values
    remarks.warnings.append(ThousandsAssumed(as_text(cells[int(np.argmax(is_marked))])).message())
    return np.where(is_marked, np.round(values * 1000), values)


def as_amounts(
    table: SizeTable, amount: Amount, is_by_number: bool, remarks: Remarks
) -> tuple[Amount, Array]:
    """The amount with its heading's factor, and its values. A factor changes nothing about percentages."""
    heading = table.typed[amount.index]
    values = table.values(amount.index)
    factor = scale_of(heading).factor
    if amount.labelled:
        _refuse_function(heading, False)
    if amount.percent:
        return amount, values
    if factor != 1 or (amount.labelled and not has(r"\bdil|verd", plain(heading))):
        _account_for(heading, False, remarks)
    if is_by_number and factor == 1 and not amount.density:
        values = _thousands(table, amount, values, remarks)
    return replace(amount, scale=amount.scale * factor), values


def beyond_sizes(amount: Amount, heading: str, values: Array, side: str, remarks: Remarks) -> Amount:
    """The amount as cumulative, where each size stands for all beyond it. The values are by rising size."""
    if amount.cumulative or amount.density or amount.retained or has(words.PER_CLASS, plain(heading)):
        return amount
    is_one_whole = min(abs(values.sum() - 100), abs(values.sum() - 1) * 100) < 1
    if amount.kind == "shares" and is_one_whole:
        return amount
    if (np.diff(values) * (1 if side == "above" else -1) <= 0).all():
        return replace(amount, cumulative=True, direction=side)
    remarks.warnings.append(SidesNotCumulative("≥" if side == "above" else "≤").message())
    return amount
