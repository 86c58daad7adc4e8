"""A sheet's rows of named values. Whatever is not in them is accounted for."""

import contextlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from centrilab.campaign.account import Account, Place
from centrilab.campaign.sheets.column_roles import column_roles
from centrilab.campaign.sheets.columns import GUESSED, NOTES, STREAMS, SheetKind
from centrilab.campaign.sheets.heading_names import Heading, unknown_heading
from centrilab.campaign.sheets.page import Page, find_page, find_table, without_struck_out
from centrilab.campaign.sheets.values import Value, in_our_words, is_empty, read_cell, with_marks, with_units
from centrilab.errors import InputError, Names, nearest
from centrilab.files import limits
from centrilab.files.grid import is_rule
from centrilab.files.numbers import Cell, Numbers, as_text, split_unit
from centrilab.files.table_finder import Table
from centrilab.files.text import plain_words
from centrilab.problems import of_sheets
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.warning import DataWarning


@dataclass(frozen=True)
class Spelling:
    """What trial.yaml says about how its sheets are written."""

    decimal: str | None = None
    """The decimal mark of the trial's sheets, `point` or `comma`. Set it where `1.200` could be two
    numbers."""
    encoding: str | None = None
    """The code page of the trial's sheets, such as `cp1250`. Without it, a sheet is read as Unicode, or else
    its code page is guessed and noted."""


@dataclass(frozen=True)
class Row:
    """One run, file or reading. Where several stand side by side in the sheet, each is a row here."""

    place: Place
    values: dict[str, Value]  # by the column's name; that of an unknown column is its heading

    def text(self, name: str) -> str:
        """The cell as it looks; empty if there is none."""
        return self.values[name].text if name in self.values else ""


@dataclass(frozen=True)
class Sheet:
    """A sheet that has been read."""

    file: str
    headings: list[Heading]
    rows: list[Row]
    title: list[tuple[Place, str]]  # the lines above the headings
    skipped_runs: set[str]  # the names in rows that are hidden, or are comments


def misspelling(heading: str, kind: SheetKind, others: Sequence[str] = ()) -> DataWarning | None:
    """The warning for an unknown heading that is close to a known one, or to one of `others`."""
    meanings = {
        word: name for name, column in kind.columns.items() for word in (name, *column.names.split("|"))
    }
    meanings |= {word: word for word in others}
    close = nearest(heading, filter(None, meanings), cutoff=0.8)
    return of_sheets.MisspeltColumn(heading, meanings[close]) if close and close != heading else None


def _check_shape(page: Page, index: int, width: int) -> None:
    """Refuse a row of text that has too many cells, or was cut off."""
    grid = page.grid
    row = grid.rows[index]
    if page.turned or not grid.separator:
        return
    if any(cell != "" for cell in row[width:]):
        raise InputError(
            f"{grid.where(index)}: there are more cells than headings. A decimal comma needs quotes, "
            "or semicolons between the columns.",
            ErrorCode.BAD_SHEET,
        )
    if grid.separator == " " and len(row) < width:
        raise InputError(
            f"{grid.where(index)}: a cell is missing. Part the columns with commas or tabs.",
            ErrorCode.BAD_SHEET,
        )
    is_short = len(row) < min(len(grid.rows[index - 1]), width)
    if is_short and grid.ends_within(index):
        raise grid.cut_off(index, "If that row is whole, add a line break after it.")


def _is_comment(row: Sequence[Cell]) -> bool:
    """Whether a row starts with `# `. A lone number after that is a name, as in run # 7."""
    start = as_text(row[0])
    is_name = re.fullmatch(r"# \d+\w?", start) and any(cell != "" for cell in row[1:])
    return re.match(r"#(\s|$)", start) is not None and not is_name


def _holds_values(cells: Sequence[Cell]) -> bool:
    texts = map(as_text, cells)
    return any(split_unit(text) or plain_words(text) in STREAMS for text in texts)


def _data_rows(page: Page, table: Table, account: Account) -> tuple[list[int], list[int]]:
    """The indices of the rows to use, and of those with values that are hidden or commented out."""
    used: list[int] = []
    hidden: list[int] = []
    comments: list[int] = []
    for index in table.body:
        row = page.grid.rows[index]
        if is_rule(row):
            continue
        place = page.row_place(index)
        if table.repeats_headings(row):
            account.needless(place, "it repeats the headings")
        elif index in page.grid.marks.hidden_rows:
            account.unused(place, "it is hidden")
            hidden.append(index)
        elif _is_comment(row):
            if not _holds_values(row[1:]):
                account.needless(place, "a comment")
            else:
                account.unused(place, "a comment")
                account.add(of_sheets.RowCommentedOut(place.words, as_text(row[0])[:30]), file=page.file)
                comments.append(index)
        else:
            limits.within(len(used) + 1, limits.SHEET_ROWS, "rows")
            _check_shape(page, index, len(table.headings))
            used.append(index)
    if hidden:
        account.add(of_sheets.RowsHidden([page.row_place(index).words for index in hidden]), file=page.file)
    return used, hidden + comments


def _column_values(page: Page, column: int, heading: Heading, rows: Sequence[int]) -> dict[int, Value]:
    """A column's filled cells, by the index of their row."""
    return {
        row: Value(
            page.grid.rows[row][column],
            heading,
            page.cell_place(row, column, heading.typed),
            Numbers(),
            uncalculated=page.original(row, column) in page.grid.marks.uncalculated,
        )
        for row in rows
        if page.grid.cell(row, column) != ""
    }


def _counts_rows(values: Sequence[Value]) -> bool:
    """Whether a column only numbers the rows, as R and pandas write one."""
    texts = [value.text for value in values]
    return any(texts == [str(start + step) for step in range(len(texts))] for start in (0, 1))


def _account_for_column(
    page: Page, column: int, heading: Heading, values: Sequence[Value], kind: SheetKind, account: Account
) -> None:
    place = page.column_place(column, heading.typed)
    if not values:
        if heading.typed:
            account.needless(place, "it is empty")
    elif heading.known and heading.name in (NOTES, GUESSED):
        account.needless(place, "remarks, for people")
    elif heading.known:
        purpose = f"{heading.name} of the {heading.stream}" if heading.stream else heading.name
        account.used(place, f"as {purpose}")
        if column in page.grid.marks.hidden_columns:
            account.add(of_sheets.ColumnHidden(heading.typed), file=page.file)
    elif heading.typed and kind.carries_others:
        account.used(place, "carried through to the results, with no effect on them")
    elif not heading.typed and column == 0 and _counts_rows(values):
        account.needless(place, "it only numbers the rows")
    else:
        account.unused(place, "its heading is not known" if heading.typed else "it has no heading")
        known = [name for name in kind.columns if name not in (NOTES, GUESSED)]
        warning = misspelling(heading.typed, kind) or of_sheets.UnknownColumn(place.words, known)
        account.add(warning, file=page.file)


def _formula_warnings(page: Page, values: Sequence[Value]) -> Iterator[DataWarning]:
    for value in values:
        place = value.place
        if value.uncalculated:
            yield of_sheets.FormulaWithoutResult(place.words, value.text[:60])
        elif ((place.row or 0) - 1, (place.column or 0) - 1) in page.grid.marks.suspect_zeros:
            yield of_sheets.FormulaMayBeStale(place.words)


def _one_by_one(place: Place, values: Sequence[Value], kind: SheetKind, account: Account) -> list[Row]:
    """A row for each of the repeats or streams that stand side by side, with the cells that go with it."""
    others = [value for value in values if value.heading.name != kind.repeated]
    others.sort(key=lambda value: (bool(value.heading.stream), bool(value.heading.repeat)))  # the last wins
    rows = []
    for main in (value for value in values if value.heading.name == kind.repeated):
        named = {
            value.heading.name: value
            for value in others
            if value.heading.stream in ("", main.heading.stream)
            and value.heading.repeat in ("", main.heading.repeat or "1")
        }
        if main.heading.stream:
            named["stream"] = replace(main, cell=main.heading.stream)
        rows.append(Row(place, named | {kind.repeated: main}))
    if not rows:
        return [Row(place, {value.heading.name: value for value in values})]
    taken = {value for row in rows for value in row.values.values()}
    for value in others:
        if value not in taken:
            account.unused(value.place, f"no {kind.repeated} goes with it")
    return rows


def _without_partner(headings: Sequence[Heading], kind: SheetKind) -> Iterator[DataWarning]:
    """A warning for each column such as `dilution 2` that has no `od 2` or `file 2` to go with."""
    repeats = {heading.repeat or "1" for heading in headings if heading.name == kind.repeated}
    for heading in headings:
        if (
            heading.known
            and heading.repeat
            and heading.name != kind.repeated
            and heading.repeat not in repeats
        ):
            used = [other.typed for other in headings if other.name == heading.name and other is not heading]
            yield of_sheets.SecondColumn(heading.typed, heading.name, used[:1])


def _why_someones_own(heading: Heading, values: Sequence[Value], kind: SheetKind) -> str:
    """Why a column with a loose name for one of ours cannot be that: none of its cells is a number."""
    column = kind.columns[heading.name] if heading.known and heading.loose else None
    if column is None or (column.unit is None and heading.name != "dilution") or heading.name in kind.needed:
        return ""
    filled = [value for value in values if not is_empty(value.cell) and not value.uncalculated]
    if _is_clock(heading, kind) or any(re.search(r"\d", value.text) for value in filled):
        return ""
    for value in filled:
        with contextlib.suppress(InputError):
            read_cell(value, column, Account())
            return ""
    return f"'{filled[0].text[:30]}' is no such value" if filled else ""


def _is_clock(heading: Heading, kind: SheetKind) -> bool:
    """Whether a column holds times with no unit. 10.30 there says nothing of the sheet's decimal mark."""
    return kind.repeated == "od" and heading.name == "time_s" and not heading.unit


def read_sheet(
    file: str, data: bytes, kind: SheetKind, spelling: Spelling, runs: Names, account: Account
) -> Sheet:
    """Find the table, and give the rows that hold something. `runs` helps to know a column by its values."""
    page = find_page(file, data, kind, spelling.encoding, account)
    table = find_table(page, kind)
    title = []
    for index, row in enumerate(page.grid.rows[: table.heading_rows.start]):
        if not is_rule(row):
            title.append((page.row_place(index), " ".join(dict.fromkeys(map(as_text, row))).strip()))
            account.needless(page.row_place(index), "a title above the headings")
    body = [row for row in page.grid.rows[table.body.start :] if not is_rule(row) and not _is_comment(row)]
    headings = column_roles(table.headings, body, kind, runs)
    used, skipped = _data_rows(page, table, account)
    page, struck = without_struck_out(page, table, headings, used, kind, account)
    used, skipped = sorted(set(used) - set(struck)), skipped + struck
    account.used(Place(file, tab=page.grid.name), f"as the sheet of {kind.stem.replace('_', ' ')}")

    columns = []
    for column, role in enumerate(headings):
        values = _column_values(page, column, role, used)
        if cause := _why_someones_own(role, list(values.values()), kind):
            account.add(of_sheets.HeadingNotOurs(role.typed, role.name, cause), file=file)
            role = headings[column] = unknown_heading(role.typed)
            values = _column_values(page, column, role, used)
        _account_for_column(page, column, role, list(values.values()), kind, account)
        if (role.known and role.name != NOTES) or (role.typed and kind.carries_others):
            account.add_all(_formula_warnings(page, list(values.values())), file=file)
            columns.append((role, values))
    numeric = [
        list(values.values())
        for role, values in columns
        if not role.known or kind.columns[role.name].unit is not None or role.name == "dilution"
        if not _is_clock(role, kind)
    ]
    numbers, rewritten = with_marks(numeric, page.grid.separator, spelling.decimal, account)
    rewritten = with_units(numeric, kind.columns, numbers, rewritten, account)

    rows = []
    for index in used:
        cells = [values[index] for _, values in columns if index in values]
        cells = [replace(rewritten.get(value, value), numbers=numbers) for value in cells]
        cells = [in_our_words(value, kind.aliases, account) for value in cells]
        if cells:
            rows += _one_by_one(page.row_place(index), cells, kind, account)
    account.add_all(_without_partner([role for role, values in columns if values], kind), file=file)
    drafted = sum(GUESSED in row.values for row in rows)
    if drafted:
        account.add(of_sheets.UncheckedDraft(drafted), file=file)
    skipped_runs = {
        name
        for column, role in enumerate(headings)
        if role.known and role.name == "run"
        for value in _column_values(page, column, role, skipped).values()
        for name in (value.text, value.text.removeprefix("#").strip())
    }
    return Sheet(file, headings, rows, title, skipped_runs)
