"""A cell of a sheet, and the number or text that it stands for, with a decimal or a thousands mark."""

import contextlib
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import median

from centrilab.campaign.account import Account, Place
from centrilab.campaign.sheets.columns import ABOVE_ZERO, Column
from centrilab.campaign.sheets.heading_names import OD_SCALES, Heading
from centrilab.errors import InputError
from centrilab.files.numbers import (
    NUMBER,
    Cell,
    Numbers,
    as_text,
    is_number,
    read_dilution,
    reads_two_ways,
    shows_decimal_mark,
    split_unit,
)
from centrilab.files.text import plain_words, usual_signs
from centrilab.files.units import G_LEVEL, choice_made, convert, is_unit_of
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.of_agreement import Stated
from centrilab.problems.of_sheets import ReadingOutOfRange, ThousandsOrDecimal, UnitAssumed, UnitOnSomeCells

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
REMEDY = "Write it without a thousands separator, or set `decimal: point` or `decimal: comma` in trial.yaml."
_TYPED = re.compile(rf"(?P<ratio>1\s*(?::|/|in|zu|sur)\s*)?(?P<digits>{NUMBER})(?![\d.,:-]).*")
_NEAR = 10  # a value is like the others in its column if within this factor of their median
_AMONG = 1.5  # and is among them if within this factor of their range
_MOST_NAMED = 10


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
        if parts and re.match(r"[^\W\d]|[%‰°×*]|1?/min", usual_signs(parts[1])):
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


def read_cell(value: Value, column: Column, account: Account, run: str = "") -> float | None:
    """As `read_number`, where a dilution may also be written as 1:50 or 1+50."""
    if not value.heading.name.endswith("dilution"):
        return read_number(value, column, account, run)
    factor, how = read_dilution(value.cell, value.numbers)
    if how:
        account.note(f"{value.place.file}: {how}")
    return factor


def stated(value: Value, column: Column) -> Stated:
    """A cell for comparing with another: its number in the column's unit, or else its text."""
    with contextlib.suppress(InputError):
        if column.unit is not None and (number := read_cell(value, column, Account())) is not None:
            return Stated(number, str(value.place))
    return Stated(value.text, str(value.place))


def in_our_words(value: Value, aliases: Mapping[str, Mapping[str, str]], account: Account) -> Value:
    """The cell, with our word in place of the lab's where the config has an alias for it."""
    ours = aliases.get(value.heading.name, {}).get(value.text.casefold()) if value.heading.known else None
    if ours is None:
        return value
    account.note(
        f"By its alias, the {value.heading.name.replace('_', ' ')} '{value.text}' was read as {ours}."
    )
    return replace(value, cell=ours)


def _factor_outside(number: float, others: Sequence[float]) -> float:
    """By what factor a number's size lies outside the range of the others'; 1 within it."""
    size, sizes = abs(number) or ABOVE_ZERO, [abs(other) or ABOVE_ZERO for other in others]
    return max(min(sizes) / size, size / max(sizes), 1.0)


def _numbers_by_unit(values: Sequence[Value], numbers: Numbers) -> dict[str, dict[Value, float]]:
    """A column's numbers, by the unit in their own cells. One that cannot be read is refused later."""
    by_unit: dict[str, dict[Value, float]] = {}
    for value in values:
        digits, unit = value.digits_and_unit()
        with contextlib.suppress(InputError):
            number = numbers.read(digits)
            by_unit.setdefault("" if digits == value.cell else unit, {})[value] = number
    return by_unit


def _like_the_rest(
    values: Sequence[Value], column: Column, numbers: Numbers, account: Account
) -> dict[Value, str]:
    """The bare cells of a column that are read in the unit which its other cells have, with that unit."""
    if all(is_number(value.cell) for value in values):
        return {}
    by_unit = _numbers_by_unit(values, numbers)
    bare = by_unit.pop("", {})
    if not (bare and by_unit):
        return {}
    unit = max(by_unit, key=lambda unit: len(by_unit[unit]))
    typed, in_heading = list(by_unit[unit].values()), values[0].heading.unit
    usual = in_heading or column.unit or ""
    converts = is_unit_of(unit, usual)
    if converts:
        in_usual = [convert(number, unit, usual) for number in typed]
        if math.isclose(convert(1.0, unit, usual), 1.0) and not (column.needs_unit and not in_heading):
            return {}
    elif plain_words(unit) in OD_SCALES.keys() - {"mau"} or (usual and not is_unit_of(unit, G_LEVEL)):
        return {}
    taken: dict[Value, str] = {}
    doubtful = []
    for value, number in bare.items():
        off_with_unit = _factor_outside(number, typed)
        off_without = _factor_outside(number, in_usual) if converts else math.inf
        if in_heading:
            is_doubtful = len(typed) > 1 and off_with_unit <= _AMONG and off_without > _NEAR / 2
        elif column.needs_unit:
            is_doubtful = converts and len(by_unit) == 1
        else:
            is_doubtful = number != 0 and (off_without > _AMONG or off_with_unit < off_without)
        if is_doubtful:
            doubtful.append(value)
            if converts and not in_heading and (column.needs_unit or off_with_unit < off_without):
                taken[value] = unit
    for value in doubtful[:_MOST_NAMED]:
        account.add(
            UnitOnSomeCells(value.place.words, value.text, unit, value in taken), file=value.place.file
        )
    return taken


def with_units(
    columns: Sequence[Sequence[Value]],
    known: Mapping[str, Column],
    numbers: Numbers,
    rewritten: Mapping[Value, Value],
    account: Account,
) -> dict[Value, Value]:
    """The rewritten values, and those that take the unit which only some cells of their column have.

    A bare number takes it, with a warning, if the heading gives none and that brings it nearer to the others.
    Otherwise it is a warning unless it lies among them as it stands.
    """
    settled = dict(rewritten)
    for column in filter(None, columns):
        heading = column[0].heading
        if heading.known and known[heading.name].unit is not None:
            values = [rewritten.get(value, value) for value in column] if rewritten else column
            taken = _like_the_rest(values, known[heading.name], numbers, account)
            for original, value in zip(column, values, strict=True) if taken else ():
                if value in taken:
                    settled[original] = replace(value, cell=f"{value.text} {taken[value]}")
    return settled
