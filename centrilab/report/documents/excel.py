"""campaign.xlsx."""

import io
import math
from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from centrilab.files.text import fit_for_xml
from centrilab.report.digits import error_decimals
from centrilab.report.tables.column import se_name
from centrilab.report.tables.quantities import FOR_PROGRAMS, quantity
from centrilab.report.tables.table import Table, Value, inert, is_known

_BOLD = Font(bold=True)
_WRAP = Alignment(wrap_text=True, vertical="bottom")


def _text(sheet: Any, text: str) -> Any:
    """A cell that Excel shows as it stands, whatever it starts with."""
    cell = WriteOnlyCell(sheet, fit_for_xml(text)[:32_000])
    cell.data_type = "s"
    if inert(text) != text:
        cell.quotePrefix = True  # so that editing the cell does not turn it into a formula
    return cell


def _decimals(table: Table, name: str) -> int | None:
    """Those of the column's typical error, which a value and its error share; or else the quantity's."""
    about = quantity(name)
    if not (about.has_se or name.endswith(("_se", "_se_um"))):
        return about.decimals
    error_column = se_name(name) if about.has_se else name
    cells = [row.get(error_column) for row in table.rows]
    errors = sorted(se for se in cells if isinstance(se, float) and 0 < se < math.inf)
    if not errors:
        return about.decimals
    lower_quartile = errors[len(errors) // 4]
    return max(error_decimals(lower_quartile), 0)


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
        cell.font = _BOLD
        cell.alignment = _WRAP
        sheet.column_dimensions[get_column_letter(index)].width = width
    sheet.append(cells)
    return sheet


def _width(table: Table, name: str) -> float:
    """Room for the column's texts and each word of its heading, in characters."""
    cells = [row.get(name) for row in table.rows[:200]]
    texts = [*quantity(name).heading.split(), *(cell for cell in cells if isinstance(cell, str))]
    widest = 100 if name == "message" else 32
    return min(max([9, *map(len, texts)]) + 2, widest)


def workbook(tables: Sequence[Table]) -> bytes:
    """A sheet for each table that has rows, and one that explains the columns."""
    book = Workbook(write_only=True)
    book.properties.creator = "centrilab"
    used: dict[str, None] = {}
    for table in tables:
        if not table.rows:
            continue
        names = [name for name in table.columns if name not in FOR_PROGRAMS]
        used |= dict.fromkeys(names)
        headings = [(quantity(name).heading, _width(table, name)) for name in names]
        sheet = _sheet(book, table.name, headings, 2 if names[:2] == ["trial", "run"] else 0)
        decimals = {name: _decimals(table, name) for name in names}
        for row in table.rows:
            sheet.append([_cell(sheet, row.get(name), decimals[name]) for name in names])
    headings = [("Heading", 34), ("Name in the CSV files", 32), ("Unit", 10), ("Meaning", 100)]
    sheet = _sheet(book, "columns", headings, frozen=0)
    for name in used:
        about = quantity(name)
        sheet.append([_text(sheet, text) for text in (about.heading, name, about.unit, about.meaning)])
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()
