"""A cell of a sheet, and the number or text that it stands for."""

import re
from dataclasses import dataclass

from centrilab.campaign.account import Account, Place
from centrilab.campaign.sheets.columns import ABOVE_ZERO, Column
from centrilab.campaign.sheets.heading_names import OD_SCALES, Heading
from centrilab.errors import InputError
from centrilab.files.numbers import Cell, Numbers, as_text, split_unit
from centrilab.files.text import plain_words
from centrilab.files.units import choice_made, convert
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.of_sheets import ReadingOutOfRange, UnitAssumed

_EMPTY = {
    "",
    "-",
    "--",
    "–",
    "—",
    "na",
    "n/a",
    "n.a.",
    "nan",
    "#n/a",
    "#nv",
    "<na>",
    "null",
    "n.d.",
    "nd",
    "k.a.",
}
YES = {"true", "yes", "y", "x", "1", "wahr", "ja", "vrai", "oui", "simulated"}
NO = {
    "",
    "false",
    "f",
    "no",
    "n",
    "0",
    "0.0",
    "none",
    "falsch",
    "nein",
    "faux",
    "non",
    "ok",
    "keep",
    "include",
}
_NO_VALUE = re.compile(
    r"[<>≤≥].*|\*+|\++|#{3,}|#[a-z/0]+[!?]|over\w*( range)?|ovrflw|ovfl?|under( ?range)?|out of range|"
    r"oor|ol|err(or)?|high|low|sat\w*|max|lod|bdl",
    re.IGNORECASE,
)


def is_empty(cell: Cell) -> bool:
    """Whether a cell says that there is no value, as `NA` and `#N/A` do."""
    return isinstance(cell, str) and cell.casefold() in _EMPTY


def exclusion(text: str) -> str:
    """The reason in a cell of an `exclude` column; empty where it says no."""
    return "" if is_empty(text) or text.casefold() in NO else text


@dataclass(frozen=True)
class Value:
    """A filled cell, with all that is needed to read it or to say where it stands."""

    cell: Cell
    heading: Heading
    place: Place
    numbers: Numbers
    uncalculated: bool = False  # it is a formula with no result

    @property
    def text(self) -> str:
        """The cell as it looks."""
        return as_text(self.cell)

    def digits_and_unit(self) -> tuple[Cell, str]:
        """The number, and its unit: that in the cell, or else that in the heading."""
        parts = None if isinstance(self.cell, float) else split_unit(self.cell)
        if parts and re.match(r"[^\W\d]|[%‰°×*]|1?/min", parts[1]):
            return parts
        return self.cell, self.heading.unit or ""

    @property
    def scale(self) -> str:
        """For a turbidity, OD or NTU; empty if neither the cell nor its heading says."""
        return OD_SCALES.get(plain_words(self.digits_and_unit()[1]).replace(" ", ""), self.heading.scale)


def _out_of_range(value: Value, number: float, has_unit: bool, column: Column) -> InputError:
    if value.heading.name in ("yield", "grade_efficiency") and not has_unit and 0 < number <= 100:
        cause = f"is not a fraction. If it is a percentage, write '{value.text} %' or {number / 100:g}."
    elif column.low == ABOVE_ZERO and number <= 0:
        cause = "must be above zero."
    else:
        limit = f"at least {column.low:g}" if number < column.low else f"at most {column.high:g}"
        limit = f"{limit} {column.unit}".strip()
        cause = f"is out of range: it must be {limit}. Check its unit and decimal mark."
    return InputError(f"{value.text} {cause}", ErrorCode.BAD_VALUE)


def read_number(value: Value, column: Column, account: Account, run: str = "") -> float | None:
    """A cell's number in its column's own unit; None where a measurement has no value."""
    if value.uncalculated and column.is_result:
        account.unused(value.place, "a formula with no stored result")
        return None
    if column.is_result and _NO_VALUE.fullmatch(value.text):
        account.unused(value.place, f"'{value.text}' is a limit or an error, not a value")
        account.add(ReadingOutOfRange(value.place.words, value.text), run, value.place.file)
        return None
    digits, unit = value.digits_and_unit()
    number = value.numbers.read(digits)
    if not unit and column.needs_unit:
        example = f"{value.heading.typed} ({column.unit})"
        raise InputError(f"has no unit. Name it in the heading, as in '{example}'.", ErrorCode.BAD_UNIT)
    turbidity_unit = (
        plain_words(unit).replace(" ", "") if unit and value.heading.name.startswith("od") else ""
    )
    if turbidity_unit in OD_SCALES:
        number /= 1000 if turbidity_unit == "mau" else 1
    elif unit:
        number = convert(number, unit, column.unit or "")
        if choice_made(unit):
            account.add(UnitAssumed(choice_made(unit)), file=value.place.file)
    if not column.low <= number <= column.high:
        raise _out_of_range(value, number, bool(unit), column)
    return number
