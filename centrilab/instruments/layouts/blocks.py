"""What the table finder looks for in a size file: runs of numeric rows, which may be aligned or folded."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import pairwise

from centrilab.files.grid import Grid
from centrilab.files.numbers import Cell, as_text, is_number
from centrilab.files.table_finder import PHRASE, best_grid, runs, split_headings, table_from_body
from centrilab.instruments.layouts.size_cells import size_cell

TOTAL = re.compile(r"(totals?|sum|summe|gesamt|σ)\b", re.IGNORECASE)
_TITLE = re.compile(r"\b(report|table|results?|page|export|histogram|listing|data)\b", re.IGNORECASE)
_MISSING = re.compile(r"-?1\.#\w+|nan|n/a|-+", re.IGNORECASE)
_WORD = r"\S+(?: +(?:[(\[][^)\]]*[)\]]|%|[uµμnm]m\b))*"  # with its unit
_TERM = rf"(?i:(?:low(?:er)?|high|upper|mean|min|max|particle) (?=size|diam|edge|bound))?{_WORD}"
_Span = tuple[int, int]


@dataclass
class Block:
    """Consecutive rows of numbers, all as wide as `headings`."""

    headings: list[str]
    rows: list[list[Cell]]
    indices: list[int]  # each row's place in the grid
    top: int  # where the headings start


@lru_cache(maxsize=8192)
def bare(cell: Cell) -> Cell:
    """A cell without a trailing percent sign; a program's sign for 'no value' is empty."""
    if isinstance(cell, float) or is_number(cell):
        return cell
    if cell.endswith("%") and is_number(cell[:-1].strip()):
        return cell[:-1].strip()
    return "" if _MISSING.fullmatch(cell) else cell


def _is_data(row: list[Cell]) -> bool:
    if row and all(map(is_number, row)):
        return True
    filled = [cell for cell in row if cell != ""]
    if len(filled) > 1 and size_cell(filled[0]) and all(is_number(bare(cell)) for cell in filled[1:]):
        return True
    words = [as_text(cell) for cell in filled if not is_number(bare(cell)) and bare(cell) != ""]
    numbers = len(filled) - len(words)
    if not words:
        return any(is_number(bare(cell)) for cell in filled)
    if any(word.endswith(":") or TOTAL.match(word) or _TITLE.search(word) for word in words):
        return False
    return numbers >= len(words) if is_number(filled[0]) else numbers > len(words)


def _is_mostly_numbers(row: list[Cell]) -> bool:
    row = list(map(bare, row))
    numbers = sum(map(is_number, row[1:])) + bool(row and size_cell(row[0]))
    return numbers >= max(2, (len(row) - row.count("")) * 0.51)


def _is_one_column(lines: list[str]) -> bool:
    """Whether each line is one number under one heading, so that a comma in it is a decimal mark."""
    filled = [line.strip() for line in lines[:200] if line.strip()]
    start = next((index for index, line in enumerate(filled) if is_number(line)), 0)
    if not start or re.search(r"[,;\t]", filled[start - 1]):
        return False
    return all(is_number(line) and " " not in line for line in filled[start:])


def grid_of_numbers(lines: list[str], separator: str | None = None) -> Grid:
    """The lines, cut at whichever separator gives the most rows of numbers."""
    if separator is None and _is_one_column(lines):
        separator = "\t"
    grid = best_grid(lines, lambda grid: sum(map(_is_mostly_numbers, grid.rows)), separator)
    if separator or any(map(_is_mostly_numbers, grid.rows)):
        return grid
    return best_grid(lines, lambda grid: sum(any(map(is_number, row[1:])) for row in grid.rows), None)


def panels(grid: Grid) -> list[Grid]:
    """Reports that lie side by side, parted by a column of `|` cells, each as a grid of its own."""
    bars = sorted({i for row in grid.rows[:5] for i, cell in enumerate(row) if cell == "|"})
    if not bars or grid.separator == " ":
        return [grid]
    cuts = [-1, *bars, max(map(len, grid.rows))]
    return [replace(grid, rows=[row[a + 1 : b] for row in grid.rows]) for a, b in pairwise(cuts)]


def _spans(line: str, pattern: str = r"\S+") -> list[_Span]:
    return [match.span() for match in re.finditer(pattern, line.expandtabs())]


def _columns(lines: list[str], width: int) -> list[_Span] | None:
    """The characters that each column of aligned text takes up; None if it is not aligned."""
    full = [spans for line in lines if len(spans := _spans(line)) == width]
    columns = [(min(row[i][0] for row in full), max(row[i][1] for row in full)) for i in range(width)]
    return columns if all(a[1] < b[0] for a, b in pairwise(columns)) else None


def _within(lines: list[str], columns: list[_Span]) -> bool:
    """Whether every cell of these lines ends where one of the columns does."""
    ends = {end for _, end in columns}
    return all(end in ends for line in lines for _, end in _spans(line))


def _place(line: str, spans: list[_Span], columns: list[_Span]) -> list[Cell]:
    """Put each piece of a line in the column nearest to it."""
    cells = [""] * len(columns)
    for start, end in spans:
        gaps = [max(low - end, start - high) for low, high in columns]
        nearest = gaps.index(min(gaps))
        cells[nearest] = f"{cells[nearest]} {line.expandtabs()[start:end]}".strip()
    return list(cells)


def _spaced_heading(line: str, width: int, columns: list[_Span] | None) -> Sequence[Cell]:
    """One line of headings in text whose columns are parted by blanks."""
    line = line.replace("#", " ", 1).expandtabs()
    phrases = _spans(line, PHRASE)
    patterns = [PHRASE] if columns and len(phrases) != 1 else [PHRASE, _WORD, _TERM]
    headings = split_headings(line, width, patterns)
    if headings or not columns:
        return headings or [line.strip()]
    pieces = []
    for start, end in phrases:
        covers = sum(start < high and low < end for low, high in columns)
        pieces += [(start, end)] if covers < 2 else [s for s in _spans(line) if start <= s[0] < end]
    return _place(line, pieces, columns)


def _is_title(grid: Grid, width: int, index: int, _below: range) -> bool:
    """Whether a row above the headings is a title or a `Label: value` line."""
    cells = [as_text(cell) for cell in grid.rows[index] if cell != ""]
    if grid.separator == " ":
        cells = re.findall(PHRASE, grid.lines[index])
    if any(re.search(r"(?i):|-axis", re.sub(r"\([^)]*\)", "", cell)) or is_number(cell) for cell in cells):
        return True
    if len(cells) > 1:
        return len(cells) < width and any(_TITLE.search(cell) for cell in cells)
    return bool(_TITLE.search(cells[0])) or len(cells[0].split()) > 2


def _unfolded(block: Block) -> list[Block]:
    """A table whose columns repeat across the page, as one block for each repeat."""
    used = [i for i, heading in enumerate(block.headings) if heading]
    headings = [block.headings[i] for i in used]
    period = headings.index(headings[0], 1) if headings and headings[0] in headings[1:] else 0
    if period < 2 or headings != headings[:period] * (len(headings) // period):
        return [block]
    parts = []
    for start in range(0, len(used), period):
        columns = used[start : start + period]
        filled = [place for place, row in enumerate(block.rows) if any(row[i] != "" for i in columns)]
        rows = [[block.rows[place][i] for i in columns] for place in filled]
        if rows:
            indices = [block.indices[place] for place in filled]
            parts.append(Block(headings[:period], rows, indices, block.top))
    return parts


def blocks(grid: Grid, skip: int = 0) -> Iterator[Block]:
    """Every run of numeric rows after the first `skip`, in order."""
    floor = skip
    last_columns = None
    for body in runs(grid.rows, _is_data, skip):
        rows = grid.rows[body.start : body.stop]
        width = max(i + 1 for row in rows for i, cell in enumerate(row) if cell != "")
        columns = None
        if grid.separator == " ":
            lines = grid.lines[body.start : body.stop]
            columns = _columns(lines, width)
            if last_columns and len(last_columns) > width and _within(lines, last_columns):
                columns = last_columns  # a page on which one column is all empty
                width = len(columns)
            last_columns = columns
            if last_columns:
                rows = [
                    row if len(row) == width else _place(line, _spans(line), last_columns)
                    for row, line in zip(rows, lines, strict=True)
                ]
        split_line = partial(_spaced_heading, width=width, columns=columns)
        table = table_from_body(grid, body, width, floor, partial(_is_title, grid, width), split_line)
        width = len(table.headings)
        rows = [[*map(bare, row[:width])] + [""] * (width - len(row)) for row in rows]
        yield from _unfolded(Block(table.headings, rows, list(body), table.heading_rows.start))
        floor = body.stop
