"""Sizes that are given as the numbers of sieves."""

import re
from dataclasses import replace

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.errors import InputError
from centrilab.files.grid import Grid
from centrilab.files.numbers import Cell, as_text
from centrilab.instruments import vocabulary as words
from centrilab.instruments.headings import has, plain, size_code, size_unit
from centrilab.problems.error_codes import ErrorCode

# The nominal opening in µm, its number in ASTM E11, and its Tyler mesh.
_SIEVES = (
    *((5600, 3.5, 3.5), (4750, 4, 4), (4000, 5, 5), (3350, 6, 6), (2800, 7, 7), (2360, 8, 8), (2000, 10, 9)),
    *((1700, 12, 10), (1400, 14, 12), (1180, 16, 14), (1000, 18, 16), (850, 20, 20), (710, 25, 24)),
    *((600, 30, 28), (500, 35, 32), (425, 40, 35), (355, 45, 42), (300, 50, 48), (250, 60, 60)),
    *((212, 70, 65), (180, 80, 80), (150, 100, 100), (125, 120, 115), (106, 140, 150), (90, 170, 170)),
    *((75, 200, 200), (63, 230, 250), (53, 270, 270), (45, 325, 325), (38, 400, 400)),
)
_OPENINGS: dict[str, dict[float, float]] = {
    "US": {number: opening for opening, number, _ in _SIEVES} | {450: 32, 500: 25, 635: 20},
    "Tyler": {mesh: opening for opening, _, mesh in _SIEVES},
}
_NUMBERED = re.compile(r"(?:no\.?|nr\.?|n°|#) ?(\d+)|(\d+) ?(?:mesh|#)")
_INCHES = re.compile(r"(?:(\d+)[ -])?(\d+(?:\.\d+)?)(?:[/⁄]([1-9]\d?))? ?(?:\"|in\.?|inch(?:es)?)")
_ROWS_SEARCHED = 100


def named_series(heading: str) -> str:
    """The series of sieves that a plain heading names; empty if none."""
    if has("tyler", heading):
        return "Tyler"
    return "US" if has(r"astm|\bu\.? ?s\.?a?\b", heading) else ""


def openings(numbers: Array, heading: str) -> tuple[Array, str]:
    """The openings in µm of sieves with these numbers, and the series that has them all."""
    named = named_series(plain(heading))
    is_other = has(r"\bb\.?s\.?s?\b|british|\bdin\b|afnor|\bjis\b", plain(heading))
    for series in [] if is_other else [named] if named else _OPENINGS:
        known = _OPENINGS[series]
        if all(number in known for number in numbers[numbers > 0]):
            return np.array([known.get(number, number) for number in numbers]), series
    raise InputError(
        f"its sizes, '{heading[:80]}', seem to be mesh numbers, but not all are those of "
        f"{named or 'US or Tyler'} sieves. Give the openings, with their unit in the heading.",
        ErrorCode.BAD_UNIT,
    )


def _plain_cell(cell: Cell) -> Cell:
    text = plain(as_text(cell))
    if numbered := _NUMBERED.fullmatch(text):
        return numbered[1] or numbered[2]
    if inches := _INCHES.fullmatch(text):
        return f"{25400 * (int(inches[1] or 0) + float(inches[2]) / int(inches[3] or 1)):.0f} um"
    return cell


def with_plain_sieves(grid: Grid) -> Grid:
    """The grid with `No. 35` and `#35` as 35 under a heading of mesh numbers, and `3/8 in` as a size."""
    for top, row in enumerate(grid.rows[:_ROWS_SEARCHED]):
        for column, cell in enumerate(row[:20]):
            heading = plain(as_text(cell))
            if not has(f"{words.SIEVE}|{words.MESH}|^size$", heading) or size_unit(heading):
                continue
            below = range(top + 1, min(top + _ROWS_SEARCHED, len(grid.rows)))
            cells = {index: grid.cell(index, column) for index in below}
            marked = sum(bool(_NUMBERED.fullmatch(plain(as_text(cell)))) for cell in cells.values())
            changed = {index: new for index, old in cells.items() if (new := _plain_cell(old)) != old}
            if not changed or not (marked > 1 or size_code(heading)):
                continue
            if not size_code(heading):
                changed[top] = f"{cell} mesh"
            rows = list(grid.rows)
            for index, new in changed.items():
                rows[index] = [*rows[index][:column], new, *rows[index][column + 1 :]]
            return replace(grid, rows=rows)
    return grid
