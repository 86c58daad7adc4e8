"""Settling whether the mark in a typed number, such as 1.200, is a decimal or a thousands mark."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from centrilab.campaign.account import Account
from centrilab.campaign.sheets.values import Value
from centrilab.files.numbers import NUMBER, Numbers, is_number, reads_two_ways, shows_decimal_mark
from centrilab.problems.of_sheets import ThousandsOrDecimal

REMEDY = "Write it without a thousands separator, or set `decimal: point` or `decimal: comma` in trial.yaml."
_TYPED = re.compile(rf"(?P<ratio>1\s*(?::|/|in|zu|sur)\s*)?(?P<digits>{NUMBER})(?![\d.,:-]).*")
_NEAR = 10  # a value is like the others in its column if within this factor of their median


def _digits(value: Value) -> str:
    """The number in a text cell, without a unit after it or a `1:` before it; otherwise empty."""
    match = _TYPED.fullmatch(value.cell[:100]) if isinstance(value.cell, str) else None
    return match["digits"] if match else ""


def _typical(column: Sequence[Value]) -> float:
    """The median of those numbers in a column that can be read in only one way; NaN if there are none."""
    cells = [value.cell if isinstance(value.cell, float) else _digits(value) for value in column]
    plain = [cell for cell in cells if is_number(cell) and not reads_two_ways(str(cell))]
    sizes = [
        abs(cell) if isinstance(cell, float) else float(re.sub(r"[.,].*|\D", "", cell) or 0) for cell in plain
    ]
    return median(sizes) if sizes else math.nan


def _settled(value: Value, typical: float, separator: str, marks: set[str], account: Account) -> Value:
    """The value, without its mark if that is taken as a thousands mark. A guess is a warning."""
    digits = _digits(value)
    mark, rewritten = digits[-4], value.text.replace(digits, re.sub("[.,]", "", digits), 1)
    small = abs(float(digits.replace(",", ".").replace("−", "-")))
    large = small * 1000
    if (value.numbers.comma if mark == "," else value.numbers.point) == "thousands":
        return value
    is_round_ratio = not value.text.startswith(digits) and digits.endswith("00")
    looks_large = is_round_ratio or large / _NEAR <= typical <= large * _NEAR
    if looks_large and (mark not in marks or is_round_ratio):
        account.add(ThousandsOrDecimal(value.place.words, value.text, large, small), file=value.place.file)
        return replace(value, cell=rewritten)
    looks_small = typical <= small * _NEAR
    no_evidence = mark == "." and not marks and separator in (";", "\t") and not looks_small
    if looks_large or no_evidence:
        account.add(ThousandsOrDecimal(value.place.words, value.text, small, large), file=value.place.file)
    return value


def with_marks(
    columns: Sequence[Sequence[Value]], separator: str, decimal: str | None, account: Account
) -> tuple[Numbers, dict[Value, Value]]:
    """How a sheet's numeric columns are read, and the values that had to be rewritten for that.

    The sheet's other numbers show its decimal mark, unless trial.yaml gives it. Where a number can still be
    read in two ways, the other numbers in its column choose, with a warning.
    """
    digits = {_digits(value) for column in columns for value in column}
    numbers = Numbers.for_cells(digits, separator, decimal, REMEDY, typed=True)
    marks = {max(".,", key=text.rfind) for text in digits if text and shows_decimal_mark(text)}
    rewritten = {}
    for column in columns if decimal is None else ():
        doubtful = [value for value in column if value.heading.known and reads_two_ways(_digits(value))]
        typical = _typical(column) if doubtful else math.nan
        for value in doubtful:
            rewritten[value] = _settled(replace(value, numbers=numbers), typical, separator, marks, account)
    return numbers, rewritten
