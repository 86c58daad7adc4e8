"""Finding a sheet's table: on which tab, which way round, and under which rows of headings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product, zip_longest

from centrilab.campaign.account import Account, Place
from centrilab.campaign.sheets.columns import LISTS_TAB, NOTES, STREAMS, SheetKind
from centrilab.campaign.sheets.heading_names import Heading, match_heading
from centrilab.files import limits, table_finder
from centrilab.files.grid import Grid, is_rule, split_csv, text_lines
from centrilab.files.numbers import Cell, as_text, is_number
from centrilab.files.table_finder import TITLE_ROWS, WIDEST, Table, table_from_headings, texts
from centrilab.files.text import decode, guessed_encoding, plain_words
from centrilab.files.workbook import is_workbook, read_tabs
from centrilab.problems.of_sheets import StruckOut, TabUnused


@dataclass(frozen=True)
class Page:
    """A grid, turned so that its headings run across. Its rows and columns count from 0."""

    file: str
    grid: Grid
    turned: bool = False  # the file has its headings down the side; formulas keep their place in the file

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


def _known_names(row: Sequence[str], kind: SheetKind) -> int:
    """How many of the sheet's columns a row names. A lone stream is as likely a value as a heading."""
    headings = list(filter(None, (match_heading(text, kind) for text in row)))
    names = {heading.name for heading in headings if not heading.stream}
    streams = {heading.stream for heading in headings if heading.stream}
    if "stream" in names or (len(streams) < 2 and not names):
        return len(names)
    return len({heading.name for heading in headings})


def _best_row(rows: Sequence[Sequence[Cell]], kind: SheetKind) -> tuple[int, int]:
    return table_finder.best_row(rows, lambda row: _known_names(row, kind))


def find_table(page: Page, kind: SheetKind) -> Table:
    """The table under the row that names the most columns, which may have a row of streams beside it."""

    def holds_text(text: str) -> bool:
        heading = match_heading(text, kind)
        return heading is not None and kind.columns[heading.name].unit is None and heading.name != "dilution"

    first = _best_row(page.grid.rows, kind)[0]
    rows = [texts(row) for row in page.grid.rows[: first + 2]] + [[], []]
    for top in (first - 1, first):
        if kind.repeated and top >= 0 and sum(plain_words(text) in STREAMS for text in rows[top]) > 1:
            pairs = zip_longest(rows[top], rows[top + 1], fillvalue="")
            joined = [" ".join(filter(None, dict.fromkeys(pair))) for pair in pairs]
            is_known = all(match_heading(text, kind) for text in joined if text)
            if is_known and not any(map(is_number, rows[top + 1])):
                return table_from_headings(page.grid, joined, range(top, top + 2), holds_text)
    return table_from_headings(page.grid, rows[first], range(first, first + 1), holds_text)


def _unmerged(grid: Grid) -> list[list[Cell]]:
    """The rows, with the value of each merged range in all the cells that show it."""
    rows = [list(row) for row in grid.rows]
    filled = 0
    for down, across in grid.marks.merged:
        if down.start >= len(rows) or across.start >= len(rows[down.start]):
            continue
        value, width = rows[down.start][across.start], min(len(across), WIDEST)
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
    if len(rows) > WIDEST:
        return Page(file, replace(grid, rows=rows))
    columns = [list(column) for column in zip_longest(*rows, fillvalue="")]
    side, named = _best_row(columns[:3], kind)
    if named > across:
        start = next(index for index, cell in enumerate(columns[side]) if match_heading(as_text(cell), kind))
        for index in range(start):  # a title above such a table heads no row
            columns[side][index] = columns[side][index] if any(rows[index][side + 1 :]) else ""
        marks = replace(
            grid.marks, hidden_rows=grid.marks.hidden_columns, hidden_columns=grid.marks.hidden_rows
        )
        return Page(file, replace(grid, rows=columns, marks=marks), turned=True)
    return Page(file, replace(grid, rows=rows))


def _struck_cells(page: Page) -> set[tuple[int, int]]:
    """The page's cells that are struck out, with all of a merged range whose value is."""
    marks = page.grid.marks
    cells = set(marks.struck)
    for down, across in marks.merged:
        if (down.start, across.start) in marks.struck:
            height = WIDEST if page.turned else len(page.grid.rows)
            cells.update(product(down[:height], across[:WIDEST]))
    return {page.original(row, column) for row, column in cells}


def without_struck_out(
    page: Page,
    table: Table,
    headings: Sequence[Heading],
    rows: Sequence[int],
    kind: SheetKind,
    account: Account,
) -> tuple[Page, list[int]]:
    """The page with those cells of these rows emptied that are struck out, and the rows to leave out whole.

    A row goes with its run, or with anything else that it needs. A column goes with its heading.
    """
    struck = _struck_cells(page)
    if not struck:
        return page, []
    cells = [list(row) for row in page.grid.rows]
    columns = {column for row, column in struck if row in table.heading_rows}
    whole_rows, places = [], []
    for row in rows:
        filled = {column for column in range(len(headings)) if page.grid.cell(row, column) != ""}
        gone = {column for column in filled if (row, column) in struck or column in columns}
        lost = {headings[column].name for column in gone} - {
            headings[column].name for column in filled - gone
        }
        if lost & {"run", *kind.needed}:
            whole_rows.append(row)
            places.append(page.row_place(row))
            continue
        for column in sorted(gone):
            if headings[column].name != NOTES:
                cells[row][column] = ""
                places.append(page.cell_place(row, column, headings[column].typed))
    for place in places:
        account.unused(place, "it is struck out")
    if places:
        account.add(StruckOut([place.words for place in places]), file=page.file)
    return replace(page, grid=replace(page.grid, rows=cells)), whole_rows


def _text_page(file: str, text: str, kind: SheetKind) -> Page:
    """The text, cut at the separator that gives the most known headings."""
    top = text_lines(text)[:TITLE_ROWS]

    def score(grid: Grid) -> int:
        if grid.separator != " ":
            return _best_row(_page(file, grid, kind).grid.rows, kind)[1]
        # Blanks are the last resort: they lose to any separator that gives two headings.
        may_be_spaced = not re.search(r"[,;\t]", top[0] + top[-1])
        return 2 if may_be_spaced and _best_row(grid.rows, kind)[1] >= 2 else 0

    return _page(file, split_csv(text, table_finder.best_separator(top, score, default=",")), kind)


def _workbook_page(file: str, data: bytes, kind: SheetKind, account: Account) -> Page:
    """The tab with the most known headings. The others are accounted for."""
    grids = [grid for grid in read_tabs(data) if not all(map(is_rule, grid.rows))]
    pages = {grid.name: _page(file, grid, kind) for grid in grids if grid.name != LISTS_TAB}
    if len(pages) < len(grids):
        account.needless(Place(file, tab=LISTS_TAB), "it holds the drop-down lists")
    scores = {name: _best_row(page.grid.rows, kind)[1] for name, page in pages.items()}
    chosen = table_finder.best_tab([page.grid for page in pages.values()], lambda grid: scores[grid.name])
    for grid in (page.grid for page in pages.values() if page.grid is not chosen):
        has_numbers = any(is_number(cell) for row in grid.rows for cell in row)
        has_data = has_numbers or scores[grid.name] >= max(scores[chosen.name], 2)
        if not has_data:
            account.needless(Place(file, tab=grid.name), "it holds only text")
        else:
            account.unused(Place(file, tab=grid.name), "only one tab is read")
            account.add(TabUnused(grid.name, grid.marks.hidden, chosen.name), file=file)
    return pages.get(chosen.name, Page(file, chosen))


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
    page = _text_page(file, decode(data, encoding if guessed else None, typed=True), kind)
    rows = [[_unguarded(cell) for cell in row] for row in page.grid.rows]
    return replace(page, grid=replace(page.grid, rows=rows))


def _unguarded(cell: Cell) -> Cell:
    """Text without the apostrophe that keeps a spreadsheet from running it."""
    return cell[1:] if isinstance(cell, str) and re.match(r"'[=+@-]", cell) else cell
