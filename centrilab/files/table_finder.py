"""Finding a table in a sheet, a size file or a log. The caller says what its headings or values look like.

`best_grid` and `best_tab` choose the cells. A table that is known by its numbers is then found by `runs`
and `table_from_body`; one that is known by its names, by `best_row` and `table_from_headings`.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, zip_longest
from typing import TypeVar

from centrilab.errors import InputError
from centrilab.files.grid import SEPARATORS, Grid, is_rule, split_lines
from centrilab.files.numbers import Cell, as_text, is_number
from centrilab.files.text import fold, plain_words
from centrilab.files.units import is_same_unit
from centrilab.problems.error_codes import ErrorCode

TITLE_ROWS = 30  # searched for known names
HEADING_ROWS = 6
WIDEST = 200  # columns that are looked at
PHRASE = r"\S+(?:\s\S+)*"  # words with single blanks between them
_Item = TypeVar("_Item")
_UNITS_LABEL = re.compile(r"units?|einheit(en)?|unites?|")


@dataclass(frozen=True)
class Table:
    """Where a table stands in its grid, and each column's heading."""

    grid: Grid
    headings: list[str]
    heading_rows: range
    body: range

    def repeats_headings(self, row: list[Cell]) -> bool:
        """Whether a row is one of the rows of headings again."""
        return row in self.grid.rows[self.heading_rows.start : self.heading_rows.stop]


def best_separator(
    lines: list[str], score: Callable[[Grid], float], default: str = "\t", word: re.Pattern[str] | None = None
) -> str:
    """The separator with which these lines score best. `word` is as in `split_lines`."""
    text = "".join(lines)
    present = [separator for separator in SEPARATORS if separator in text]
    grids = [split_lines(lines, separator, word) for separator in dict.fromkeys((default, *present, " "))]
    # Blanks also cut a table that has real separators, so they win only by a clear margin.
    return max(grids, key=lambda grid: score(grid) * (0.7 if grid.separator == " " else 1)).separator


def best_grid(
    lines: list[str],
    score: Callable[[Grid], float],
    separator: str | None,
    word: re.Pattern[str] | None = None,
) -> Grid:
    """The lines, cut at the given separator, or else at the best for some dozens from all through them."""
    filled = [line for line in lines if line.strip()]
    probe = [line[:2000] for line in filled[:: max(1, len(filled) // 40)] + filled[-10:]]
    return split_lines(lines, separator or best_separator(probe, score, word=word), word)


def best_tab(grids: Sequence[Grid], score: Callable[[Grid], float]) -> Grid:
    """The first of the visible tabs that score best. A hidden one is taken only if all are hidden."""
    return max(grids, key=lambda grid: (not grid.marks.hidden, score(grid)), default=Grid([]))


def runs(items: Sequence[_Item], belongs: Callable[[_Item], object], skip: int = 0) -> Iterator[range]:
    """The indices of every unbroken run of rows, or of cells, that belong in a table's body."""
    for wanted, run in groupby(range(skip, len(items)), key=lambda index: bool(belongs(items[index]))):
        if wanted:
            indices = list(run)
            yield range(indices[0], indices[-1] + 1)


def split_headings(line: str, width: int, patterns: Sequence[str]) -> list[str]:
    """Headings parted by blanks, by the first pattern that finds one for each column; else none."""
    return next((found for pattern in patterns if len(found := re.findall(pattern, line)) == width), [])


def table_from_body(
    grid: Grid,
    body: range,
    width: int,
    floor: int,
    is_title: Callable[[int, range], bool],
    split_line: Callable[[str], Sequence[Cell]],
    is_gap: Callable[[list[Cell]], bool] = is_rule,
) -> Table:
    """The body, with the nearest headings above it. They reach up to a gap, a title or row `floor`.

    `is_title` gets a row's index and the rows of headings below it. `split_line` cuts a line of headings
    in text whose columns are parted by blanks.
    """
    stop = body.start
    while stop > floor and is_gap(grid.rows[stop - 1]):
        stop -= 1
    rows = range(stop, stop)
    for index in reversed(range(max(floor, stop - HEADING_ROWS), stop)):
        if is_gap(grid.rows[index]) or (rows and is_title(index, rows)):
            break
        rows = range(index, stop)
    cells = [split_line(grid.lines[index]) if grid.separator == " " else grid.rows[index] for index in rows]
    width = max([width, *(i + 1 for row in cells for i, cell in enumerate(row) if cell != "")])
    headings = [" ".join(as_text(row[i]) for row in cells if i < len(row)).strip() for i in range(width)]
    return Table(grid, headings, rows, body)


def texts(row: Sequence[Cell]) -> list[str]:
    """A row's cells as text, with single spaces."""
    return [" ".join(as_text(cell).split()) for cell in row]


def best_row(rows: Sequence[Sequence[Cell]], count_names: Callable[[list[str]], int]) -> tuple[int, int]:
    """The index of the first row that names the most columns, and how many it names."""
    best = (0, 0)
    for index, row in enumerate(rows[:TITLE_ROWS]):
        score = count_names(texts(row[:WIDEST]))
        if score > best[1]:
            best = (index, score)
        elif best[1] > 1 and any(map(is_number, row)) and index > best[0] + 3:
            break  # well among the values
    return best


def _is_units_row(units: Sequence[str], headings: Sequence[str], holds_text: Callable[[str], bool]) -> bool:
    """Whether a row holds no number, nothing but a label under the text columns, and something else."""
    filled = [unit for unit in units if unit.strip("-[]() ")]
    if not filled or any(
        is_number(unit) or len(unit) > 20 or re.match(r"[<>]|\d+[ %]", unit) for unit in filled
    ):
        return False
    pairs = zip(units, headings, strict=False)
    return all(_adds_nothing(unit, heading) for unit, heading in pairs if holds_text(heading))


def _adds_nothing(unit: str, heading: str) -> bool:
    return unit == heading or _UNITS_LABEL.fullmatch(plain_words(unit)) is not None


def _with_unit(heading: str, unit: str) -> str:
    """The heading with the unit from the row below it, unless it ends with that unit already."""
    endings = (heading[gap.end() :].strip("[]() ") for gap in re.finditer(r"[ _,(\[]", heading[:WIDEST]))
    if _adds_nothing(unit, heading) or any(is_same_unit(ending, unit) for ending in endings if ending):
        return heading
    return f"{heading} ({unit})"


def table_from_headings(
    grid: Grid, headings: list[str], rows: range, holds_text: Callable[[str], bool]
) -> Table:
    """The headings in these rows, with any row of units under them. The body is all that follows."""
    following = range(rows.stop, min(rows.start + 12, len(grid.rows)))
    below = next((index for index in following if any(texts(grid.rows[index]))), None)
    if below is not None and _is_units_row(units := texts(grid.rows[below]), headings, holds_text):
        pairs = zip_longest(headings, [unit.strip("-[]() ") for unit in units], fillvalue="")
        headings = [_with_unit(text, unit) for text, unit in pairs]
        rows = range(rows.start, below + 1)
    return Table(grid, headings, rows, range(rows.stop, len(grid.rows)))


def named_column(name: str, headings: Sequence[str], code: ErrorCode = ErrorCode.NO_SIZE_CHANNELS) -> int:
    """The index of the column that the user gave by number, by heading or by a part of its heading."""
    if name.isdecimal() and len(name) < 9 and 1 <= int(name) <= len(headings):
        return int(name) - 1
    folded = [fold(heading) for heading in headings]
    matches = [index for index, heading in enumerate(folded) if heading == fold(name)]
    if not matches and not name.isdecimal():
        matches = [index for index, heading in enumerate(folded) if fold(name) in heading]
    if len(matches) != 1:
        known = ", ".join(filter(None, headings))[:300] or "none"
        raise InputError(f"has no single column '{name}'. Its headings are: {known}.", code)
    return matches[0]
