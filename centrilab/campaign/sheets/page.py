"""Finding a sheet's table: on which tab, which way round, and under which rows of headings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from centrilab.campaign.account import Account, Place
from centrilab.campaign.sheets.columns import LISTS_TAB, STREAMS, SheetKind
from centrilab.campaign.sheets.heading_names import match_heading
from centrilab.files import limits
from centrilab.files.grid import SEPARATORS, Grid, is_rule, split_csv, split_lines, text_lines
from centrilab.files.numbers import Cell, as_text, is_number
from centrilab.files.text import decode, guessed_encoding, plain_words
from centrilab.files.workbook import is_workbook, read_tabs
from centrilab.problems.of_sheets import TabUnused

_TITLE_ROWS = 30
_WIDEST = 200
_UNITS_LABEL = re.compile(r"units?|einheit(en)?|unites?|")


@dataclass(frozen=True)
class Page:
    """A grid, turned so that its headings run across. Its rows and columns count from 0."""

    file: str
    grid: Grid
    rows: list[list[Cell]]
    turned: bool = False  # the file has its headings down the side

    def original(self, row: int, column: int) -> tuple[int, int]:
        """A cell's row and column in the file."""
        return (column, row) if self.turned else (row, column)

    def _line(self, index: int, down: bool, heading: str = "") -> Place:
        if down:
            words = f"column '{heading}'" if heading else f"column {index + 1}"
            return Place(self.file, words, self.grid.name, column=index + 1)
        words = f"{self.grid.where(index)} ('{heading}')" if heading else self.grid.where(index)
        return Place(self.file, words, self.grid.name, row=index + 1)

    def row_place(self, row: int) -> Place:
        """Where a whole row stands in the file."""
        return self._line(row, down=self.turned)

    def column_place(self, column: int, heading: str) -> Place:
        """Where a whole column stands in the file."""
        return self._line(column, down=not self.turned, heading=heading)

    def cell_place(self, row: int, column: int, heading: str) -> Place:
        """Where a cell stands in the file."""
        words = f"{self.row_place(row).words}, {self.column_place(column, heading).words}"
        file_row, file_column = self.original(row, column)
        return Place(self.file, words, self.grid.name, file_row + 1, file_column + 1)

    @property
    def hidden_rows(self) -> set[int]:
        """The rows that are hidden."""
        return self.grid.marks.hidden_columns if self.turned else self.grid.marks.hidden_rows

    @property
    def hidden_columns(self) -> set[int]:
        """The columns that are hidden."""
        return self.grid.marks.hidden_rows if self.turned else self.grid.marks.hidden_columns


@dataclass(frozen=True)
class HeadingRows:
    """The rows that head a table, and each column's heading, joined from them."""

    rows: range
    texts: list[str]


def _texts(row: Sequence[Cell]) -> list[str]:
    return [" ".join(as_text(cell).split()) for cell in row]


def _known_names(texts: Sequence[str], kind: SheetKind) -> int:
    """How many of the sheet's columns a row names. A lone stream is as likely a value as a heading."""
    headings = list(filter(None, (match_heading(text, kind) for text in texts[:_WIDEST])))
    names = {heading.name for heading in headings if not heading.stream}
    streams = {heading.stream for heading in headings if heading.stream}
    if "stream" in names or (len(streams) < 2 and not names):
        return len(names)
    return len({heading.name for heading in headings})


def _best_row(rows: Sequence[Sequence[Cell]], kind: SheetKind) -> tuple[int, int]:
    """The index of the first row that names the most columns, and how many it names."""
    best = (0, 0)
    for index, row in enumerate(rows[:_TITLE_ROWS]):
        score = _known_names(_texts(row[:_WIDEST]), kind)
        if score > best[1]:
            best = (index, score)
        elif best[1] > 1 and any(map(is_number, row)) and index > best[0] + 3:
            break  # well among the values
    return best


def _is_units_row(units: Sequence[str], headings: Sequence[str], kind: SheetKind) -> bool:
    """Whether a row holds no number, nothing but a label under the text columns, and something else."""
    filled = [unit for unit in units if unit.strip("-[]() ")]
    if not filled or any(
        is_number(unit) or len(unit) > 20 or re.match(r"[<>]|\d+[ %]", unit) for unit in filled
    ):
        return False
    for unit, text in zip(units, headings, strict=False):
        heading = match_heading(text, kind)
        is_text = heading and kind.columns[heading.name].unit is None and heading.name != "dilution"
        if is_text and unit != text and not _UNITS_LABEL.fullmatch(plain_words(unit)):
            return False
    return True


def _with_unit(heading: str, unit: str) -> str:
    unit = unit.strip("-[]() ")
    return heading if unit == heading or _UNITS_LABEL.fullmatch(plain_words(unit)) else f"{heading} ({unit})"


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    pairs = zip_longest(upper, lower, fillvalue="")
    return [" ".join(filter(None, dict.fromkeys(pair))) for pair in pairs]


def heading_rows(page: Page, kind: SheetKind) -> HeadingRows:
    """The headings below any title, with a row of streams above them and a row of units below."""
    first = _best_row(page.rows, kind)[0]
    rows = [_texts(row) for row in page.rows[: first + 12]] + [[], []]
    texts, last = rows[first], first
    for top in (first - 1, first):
        has_streams = top >= 0 and sum(plain_words(text) in STREAMS for text in rows[top]) > 1
        if has_streams and kind.repeated:
            joined = _joined(rows[top], rows[top + 1])
            if all(match_heading(text, kind) for text in joined if text) and not any(
                map(is_number, rows[top + 1])
            ):
                texts, first, last = joined, top, top + 1
                break
    below = next((index for index in range(last + 1, len(rows)) if any(rows[index])), last + 1)
    if _is_units_row(rows[below], texts, kind):
        texts = [_with_unit(text, unit) for text, unit in zip_longest(texts, rows[below], fillvalue="")]
        last = below
    return HeadingRows(range(first, last + 1), texts)


def _unmerged(grid: Grid) -> list[list[Cell]]:
    """The rows, with the value of each merged range in all the cells that show it."""
    rows = [list(row) for row in grid.rows]
    filled = 0
    for down, across in grid.marks.merged:
        if down.start >= len(rows) or across.start >= len(rows[down.start]):
            continue
        value, width = rows[down.start][across.start], min(len(across), _WIDEST)
        for row in rows[down.start : down.stop]:
            filled += width
            limits.within(filled, limits.CELLS, "merged cells")
            row += [""] * (across.start - len(row))
            row[across.start : across.start + width] = [value] * width
    return rows


def _page(file: str, grid: Grid, kind: SheetKind) -> Page:
    """The grid, turned if the names of its columns stand down its side."""
    rows = _unmerged(grid) if grid.marks.merged else grid.rows
    across = _best_row(rows, kind)[1]
    if len(rows) > _WIDEST:
        return Page(file, grid, rows)
    columns = [list(column) for column in zip_longest(*rows, fillvalue="")]
    side, named = _best_row(columns[:3], kind)
    if named > across:
        start = next(index for index, cell in enumerate(columns[side]) if match_heading(as_text(cell), kind))
        for index in range(start):  # a title above such a table heads no row
            columns[side][index] = columns[side][index] if any(rows[index][side + 1 :]) else ""
        return Page(file, grid, columns, turned=True)
    return Page(file, grid, rows)


def _score(page: Page, kind: SheetKind) -> int:
    return _best_row(page.rows, kind)[1]


def _text_page(file: str, text: str, kind: SheetKind) -> Page:
    """The text, cut at the separator that gives the most known headings."""
    top = text_lines(text)[:_TITLE_ROWS]
    separators = [",", *(mark for mark in SEPARATORS if mark not in ", " and mark in text)]
    scores = {mark: _score(_page(file, split_lines(top, mark), kind), kind) for mark in separators}
    best = max(scores, key=lambda mark: scores[mark])
    may_be_spaced = scores[best] < 2 and not re.search(r"[,;\t]", top[0] + top[-1])
    if may_be_spaced and _best_row(split_lines(top, " ").rows, kind)[1] >= 2:
        best = " "
    return _page(file, split_csv(text, best), kind)


def _workbook_page(file: str, data: bytes, kind: SheetKind, account: Account) -> Page:
    """The first visible tab of those with the most known headings. The others are accounted for."""
    grids = [grid for grid in read_tabs(data) if not all(map(is_rule, grid.rows))]
    pages = [_page(file, grid, kind) for grid in grids if grid.name != LISTS_TAB]
    if len(pages) < len(grids):
        account.unused(Place(file, tab=LISTS_TAB), "it holds the drop-down lists")
    empty = Page(file, Grid([]), [])
    chosen = max(pages, key=lambda page: (not page.grid.marks.hidden, _score(page, kind)), default=empty)
    for page in pages:
        if page is chosen:
            continue
        has_numbers = any(cell != "" and is_number(cell) for row in page.rows for cell in row)
        has_data = has_numbers or (_score(page, kind) >= max(_score(chosen, kind), 2))
        reason = "only one tab is read" if has_data else "it holds only text"
        account.unused(Place(file, tab=page.grid.name), reason)
        if has_data:
            account.add(TabUnused(page.grid.name, page.grid.marks.hidden, chosen.grid.name), file=file)
    return chosen


def find_page(file: str, data: bytes, kind: SheetKind, encoding: str | None, account: Account) -> Page:
    """The page that holds the sheet's table. `encoding` is for text that is not Unicode."""
    if is_workbook(data):
        return _workbook_page(file, data, kind, account)
    guessed = guessed_encoding(data)
    if guessed and not encoding:
        account.note(
            f"{file} was read as {guessed}. If names look wrong, save it as CSV UTF-8, "
            "or give its `encoding` in trial.yaml."
        )
    page = _text_page(file, decode(data, encoding if guessed else None), kind)
    return replace(page, rows=[[_unguarded(cell) for cell in row] for row in page.rows])


def _unguarded(cell: Cell) -> Cell:
    """Text without the apostrophe that keeps a spreadsheet from running it."""
    return cell[1:] if isinstance(cell, str) and re.match(r"'[=+@-]", cell) else cell
