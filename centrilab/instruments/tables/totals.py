"""A column's sum and length, against what the file says that they are."""

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.errors import InputError
from centrilab.files.numbers import as_text, is_number
from centrilab.instruments.headings import Amount
from centrilab.instruments.labels import Header
from centrilab.instruments.layouts.size_table import SizeTable, rough_number
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.of_size_files import PercentagesOff, TotalDisagrees

_TOTAL_COUNT = r"^(?:total (?:counts?|cells|particles|number)|gesamtanzahl|nombre total)"


def refuse_missing_channels(header: Header, channels: int) -> None:
    """Refuse a table with fewer channels than its header announces."""
    declared = header.find(r"\b(?:size bins|number of channels|channels)")
    if declared and declared.text.isdecimal() and len(declared.text) < 9 and channels < int(declared.text):
        raise InputError(
            f"is cut off: it announces {declared.text} channels and has {channels}.", ErrorCode.CUT_OFF
        )


def warnings(table: SizeTable, amount: Amount, values: Array, header: Header) -> list[str]:
    """What suggests that rows were lost, or that the values are not amounts per class."""
    if amount.cumulative or amount.density:
        return []
    total = float(np.nansum(values))
    warnings = []
    cell = table.totals[amount.index] if amount.index < len(table.totals) else ""
    stated = header.find(_TOTAL_COUNT)
    if cell == "" and stated and amount.kind == "counts":
        cell = stated.text.split("\t")[0]
    if is_number(cell) and abs(rough_number(cell, table.numbers) - total) > 0.01 * total:
        warnings.append(TotalDisagrees(total, as_text(cell)).message())
    if "%" in table.headings[amount.index] and abs(total - 100) > 5 and abs(total - 1) > 0.02:
        warnings.append(PercentagesOff(total).message())
    return warnings
