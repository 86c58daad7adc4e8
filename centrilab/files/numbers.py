"""Cells to numbers, with either decimal mark, and never by a silent guess."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from centrilab.errors import InputError
from centrilab.problems.error_codes import ErrorCode

Cell = str | float  # a float is a workbook's own number

_SPACES = " \u00a0\u202f\u2009'’"
NUMBER = (
    rf"[+\-−]?(?:[0-9]{{1,3}}(?:[{_SPACES}][0-9]{{3}})+(?:[.,][0-9]+)?"
    r"|[1-9][0-9]{0,2}(?:,[0-9]{3})+\.[0-9]+|[1-9][0-9]{0,2}(?:\.[0-9]{3})+,[0-9]+"
    r"|[1-9][0-9]{0,2}(?:,[0-9]{3}){2,}|[1-9][0-9]{0,2}(?:\.[0-9]{3}){2,}"
    r"|[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+\-]?[0-9]+)?"
)
_NUMBER = re.compile(NUMBER)
_WITH_UNIT = re.compile(rf"({NUMBER})\s*(.*)", re.DOTALL)
_READS_TWO_WAYS = re.compile(r"[+\-−]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_SIMPLE = re.compile(r"[0-9]{1,20}(?:\.[0-9]{1,20})?")
_ALL_SIMPLE = re.compile(rf"{_SIMPLE.pattern}(?:\n{_SIMPLE.pattern})*+")
_TIMES = re.compile(r"^[x×]\s*|[\s-]*(?:x|×|fold|fach|fois|times)$", re.IGNORECASE)
_UNDILUTED = {"neat", "none", "undiluted", "unverdünnt", "unverduennt", "pur", "non dilué"}
_PLAIN = str.maketrans("−", "-", _SPACES)


@lru_cache(maxsize=8192)  # a trial's files repeat the same sizes
def is_number(cell: Cell) -> bool:
    """Whether a cell is a number, with either decimal mark."""
    return isinstance(cell, float) or (len(cell) < 60 and _NUMBER.fullmatch(cell) is not None)


def as_text(cell: Cell) -> str:
    """A cell as it would look: a workbook's 7.0 is the name 7."""
    return f"{cell:.15g}" if isinstance(cell, float) else cell


def split_unit(text: str) -> tuple[str, str] | None:
    """'300 L/h' as ('300', 'L/h'); None if the text does not start with a number."""
    match = _WITH_UNIT.fullmatch(text.strip()) if len(text) < 200 else None
    return (match[1], match[2]) if match else None


@lru_cache(maxsize=8192)
def _mark_shown(text: str) -> str:
    """The decimal mark that a number shows by itself: none for 12, and none for 1,125."""
    if _READS_TWO_WAYS.fullmatch(text):
        return ""
    last = max(".,", key=text.rfind)
    if last not in text:
        return ""
    return last if text.count(last) == 1 else ".,".replace(last, "")


def reads_two_ways(digits: str) -> bool:
    """Whether a number, such as 1.200, is one value with a decimal mark and another with a thousands mark."""
    return _READS_TWO_WAYS.fullmatch(digits) is not None


def shows_decimal_mark(digits: str) -> bool:
    """Whether a number, such as 0.62, shows by itself which mark is the decimal one."""
    return is_number(digits) and bool(_mark_shown(digits))


@dataclass(frozen=True)
class Numbers:
    """Reads the numbers of one file. Only 1,125 and 1.125 need to know more than themselves."""

    comma: str = ""  # what the comma in 1,125 is: "decimal", "thousands", or unknown
    point: str = "decimal"
    remedy: str = "Write it without a thousands separator, and with a decimal point."

    @classmethod
    def for_cells(
        cls, cells: Iterable[Cell], separator: str, decimal: str | None, remedy: str, typed: bool = False
    ) -> "Numbers":
        """Learn the marks from a file's other numbers. People who type mix them; programs do not."""
        if decimal:
            return cls("decimal", "thousands") if decimal == "," else cls("thousands", "decimal")
        texts = {cell for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell)}
        marks = {_mark_shown(text) for text in texts if is_number(text)} - {""}
        if marks == {","}:
            return cls("decimal", "" if typed else "thousands", remedy)
        if marks == {"."}:
            return cls("thousands" if separator == "," or not typed else "", "decimal", remedy)
        if not marks and {text[-4] for text in texts if _READS_TWO_WAYS.fullmatch(text)} == {",", "."}:
            return cls("", "", remedy)
        return cls("decimal" if separator == ";" else "", "decimal", remedy)

    def read(self, cell: Cell) -> float:
        """A cell's value. Raises InputError if it is no number, or could be either of two."""
        if self.point == "decimal" and isinstance(cell, str) and _SIMPLE.fullmatch(cell):
            return float(cell)
        if not is_number(cell):
            raise InputError(f"'{as_text(cell)[:60]}' is not a number.", ErrorCode.BAD_VALUE)
        value = cell if isinstance(cell, float) else float(self._plain(cell))
        if not math.isfinite(value) or abs(value) > 1e30:
            raise InputError(f"'{as_text(cell)}' is too large to be a measurement.", ErrorCode.BAD_VALUE)
        return value

    def read_plain(self, cells: Sequence[Cell]) -> list[float] | None:
        """The values of cells that are all plain, as 12 and 0.5 are; otherwise None. Quicker than `read`."""
        text = "\n".join(map(str, cells))
        is_plain = self.point == "decimal" and text.count("\n") < len(cells) and _ALL_SIMPLE.fullmatch(text)
        return list(map(float, cells)) if is_plain else None

    def _plain(self, text: str) -> str:
        if text.isdigit():
            return text
        mark = _mark_shown(text)
        if _READS_TWO_WAYS.fullmatch(text):
            mark = text[-4]
            meaning = self.comma if mark == "," else self.point
            if not meaning:
                small, large = text.replace(",", "."), text.replace(mark, "")
                raise InputError(
                    f"'{text}' could be {small} or {large}. {self.remedy}", ErrorCode.AMBIGUOUS_NUMBER
                )
            if meaning == "thousands":
                mark = ".,".replace(mark, "")
        text = text.translate(_PLAIN)
        return text.replace(".", "").replace(",", ".") if mark == "," else text.replace(",", "")


def read_dilution(cell: Cell, numbers: Numbers) -> tuple[float, str]:
    """A dilution factor, and how it was read if it was not a plain number."""
    text = as_text(cell).strip()
    how = ""
    ratio = re.fullmatch(rf"0?1\s*(?::|/|in|zu|sur)\s*({NUMBER})(?::00)?", text, re.IGNORECASE)
    parts = re.fullmatch(rf"({NUMBER})\s*\+\s*({NUMBER})", text)
    bare = cell if isinstance(cell, float) else _TIMES.sub("", text)
    if text.casefold() in _UNDILUTED:
        factor = 1.0
    elif re.match(r"\d{4}-\d\d-\d\d", text):
        raise InputError(
            f"the dilution has become the date {text}, as Excel does to 1/20. Type the factor: 20.",
            ErrorCode.BAD_VALUE,
        )
    elif ratio:
        factor = numbers.read(ratio[1])
        how = f"The dilution {text} was read as a factor of {factor:g}; 1+{factor:g} would be {factor + 1:g}."
    elif parts and not is_number(cell) and numbers.read(parts[1]) > 0:
        factor = 1 + numbers.read(parts[2]) / numbers.read(parts[1])
        how = f"The dilution {text} was read as a factor of {factor:g}."
    elif is_number(bare):
        factor = numbers.read(bare)
    else:
        raise InputError(f"'{text[:60]}' is not a dilution. Write 50, 1:50 or 1+50.", ErrorCode.BAD_VALUE)
    if factor < 1:
        raise InputError(
            f"a dilution is a factor of 1 or more, not {text}. For 1 in 50 write 50.", ErrorCode.BAD_VALUE
        )
    return factor, how
