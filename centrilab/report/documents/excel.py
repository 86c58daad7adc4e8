"""campaign.xlsx."""

import io
import math
from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from centrilab.report.digits import error_decimals
from centrilab.report.tables.quantities import FOR_PROGRAMS, quantity
from centrilab.report.tables.table import Table, Value, inert, is_known
from centrilab.stages.records import se_name

_BOLD, _WRAP = Font(bold=True), Alignment(wrap_text=True, vertical="bottom")


def _text(sheet: Any, text: str) -> Any:
    """A cell that Excel shows as it stands, whatever it starts with."""
    cell = WriteOnlyCell(
        sheet, ILLEGAL_CHARACTERS_RE.sub(" ", text)[:32_000].encode(errors="replace").decode()
    )
    cell.data_type = "s"
    if inert(text) != text:
        cell.quotePrefix = True  # so that editing the cell does not turn it into a formula
    return cell


def _decimals(table: Table, name: str) -> int | None:
    """Those of the column's typical error, which a value and its error share; otherwise the quantity's
    own.
    """
    errors = se_name(name) if quantity(name).has_se else name if name.endswith(("_se", "_se_um")) else ""
    known = sorted(se for row in table.rows if isinstance(se := row.get(errors), float) and 0 < se < math.inf)
    return max(error_decimals(known[len(known) // 4]), 0) if known else quantity(name).decimals


def _cell(sheet: Any, value: Value, decimals: int | None) -> Any:
    if not is_known(value):
        return None
    if isinstance(value, str):
        return _text(sheet, value)
    if isinstance(value, bool) or decimals is None or 0 < abs(value or 0) < 0.5 * 10**-decimals:
        return value
    cell = WriteOnlyCell(sheet, value)
    cell.number_format = f"0.{'0' * decimals}".rstrip(".")
    return cell


def _sheet(book: Workbook, title: str, headings: Sequence[tuple[str, float]], frozen: int) -> Any:
    """A sheet with its frozen headings, which come with their columns' widths."""
    sheet = book.create_sheet(title[:31])
    sheet.freeze_panes = f"{get_column_letter(frozen + 1)}2"
    cells = [_text(sheet, heading) for heading, _ in headings]
    for index, (cell, (_, width)) in enumerate(zip(cells, headings, strict=True), 1):
        cell.font, cell.alignment = _BOLD, _WRAP
        sheet.column_dimensions[get_column_letter(index)].width = width
    sheet.append(cells)
    return sheet


def _width(table: Table, name: str) -> float:
    texts = [len(value) for row in table.rows[:200] if isinstance(value := row.get(name), str)]
    return min(
        max(9, *map(len, quantity(name).heading.split()), *texts) + 2, 100 if name == "message" else 32
    )


def workbook(tables: Sequence[Table]) -> bytes:
    """A sheet for each table that has rows, and one that explains the columns."""
    book = Workbook(write_only=True)
    book.properties.creator = "centrilab"
    used: dict[str, None] = {}
    for table in (table for table in tables if table.rows):
        names = [name for name in table.columns if name not in FOR_PROGRAMS]
        used |= dict.fromkeys(names)
        headings = [(quantity(name).heading, _width(table, name)) for name in names]
        sheet = _sheet(book, table.name, headings, 2 if names[:2] == ["trial", "run"] else 0)
        decimals = {name: _decimals(table, name) for name in names}
        for row in table.rows:
            sheet.append([_cell(sheet, row.get(name), decimals[name]) for name in names])
    sheet = _sheet(
        book, "columns", [("Heading", 34), ("Name in the CSV files", 32), ("Unit", 10), ("Meaning", 100)], 0
    )
    for name in used:
        about = quantity(name)
        sheet.append([_text(sheet, text) for text in (about.heading, name, about.unit, about.meaning)])
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()
