"""Cells that name a size or a class without being a plain number: `Pan`, `<0.063`, `1-2`, `500 µm`."""

import re
from dataclasses import dataclass
from functools import lru_cache

from centrilab.files.numbers import Cell, is_number
from centrilab.files.text import fold
from centrilab.instruments import vocabulary as words

_DIGITS = r"[0-9]+(?:[.,][0-9]+)?"
_UNIT = r"[unm]m"
_PAN = re.compile(
    r"(bottom )?pan|receiver|bottom|base|fines|(sieb|auffang)?(boden|schale|pfanne)|fond|fondo|fundo|rest"
)
_CLASS = re.compile(
    rf"(?P<sign>[<>≤≥]?)=? ?(?P<first>{_DIGITS})"
    rf"(?: ?(?:-|–|—|to|bis|à|\.\.\.?) ?<? ?(?P<second>{_DIGITS}))? ?\(?(?P<unit>{_UNIT})?\)?"
)
_IN_WORDS = (
    (re.compile(rf"^(?:{words.MORE_THAN}|⩾|=>) ?"), ">"),
    (re.compile(rf"^(?:{words.LESS_THAN}|⩽|=<) ?"), "<"),
    (re.compile(rf"^(\d.*?) ?(?:{words.AND_ABOVE}|\+)$"), r">\1"),
    (re.compile(rf"^(\d.*?) ?(?:{words.AND_BELOW})$"), r"<\1"),
    (re.compile(r"(?<=um) ?\(c\)$"), ""),  # the mark of a counter that is calibrated to ISO 11171
)


@dataclass(frozen=True)
class SizeCell:
    """The parts of such a cell. The pan is the class below no stated size."""

    first: Cell = ""
    second: str = ""  # the other end of a range
    side: str = ""  # "below" or "above", for an open class
    unit: str = ""


PAN = SizeCell(side="below")


@lru_cache(maxsize=8192)
def size_cell(cell: Cell) -> SizeCell | None:
    """The parts of a cell that could stand in a column of sizes; None for any other."""
    if isinstance(cell, float) or is_number(cell):
        return SizeCell(cell)
    if len(cell) > 40:
        return None
    text = fold(cell)
    if _PAN.fullmatch(text):
        return PAN
    for pattern, signed in _IN_WORDS:
        text = pattern.sub(signed, text)
    match = _CLASS.fullmatch(text)
    if not match:
        return None
    side = {"<": "below", "≤": "below", ">": "above", "≥": "above", "": ""}[match["sign"]]
    return SizeCell(match["first"], match["second"] or "", side, match["unit"] or "")
