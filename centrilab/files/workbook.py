"""Excel workbooks, new and old, as grids."""

import datetime
import importlib
import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from centrilab.errors import InputError
from centrilab.files import limits
from centrilab.files.grid import Grid, Marks
from centrilab.files.numbers import Cell
from centrilab.problems.error_codes import ErrorCode

_TRUE = ("1", "true")
_ANY_MARK = re.compile(rb"""hidden=["'](?:1|true)|mergeCell|[<:]f[ >/]""")
_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_LITERAL = re.compile(r'"[^"]*"|\\.')  # the parts of a number format that are shown as they stand


@dataclass
class _Scan:
    """One tab's marks, and its formulas with the result 0, which only the whole workbook can judge."""

    marks: Marks
    zeros: dict[tuple[int, int], str] = field(default_factory=dict)
    has_other_results: bool = False


def _add_formula(scan: _Scan, cell: Any, place: tuple[int, int]) -> None:
    formula = cell.find("{*}f")
    if formula is None:
        return
    text = f"={formula.text or '…'}"
    result = cell.findtext("{*}v") or ""
    if result == "0":
        scan.zeros[place] = text
    elif result or cell.get("t") in ("str", "inlineStr"):
        scan.has_other_results = True
    else:
        scan.marks.uncalculated[place] = text


def _add_row(scan: _Scan, row: Any, index: int) -> None:
    from openpyxl.utils import coordinate_to_tuple

    if row.get("hidden") in _TRUE:
        scan.marks.hidden_rows.add(index)
    for position, cell in enumerate(row):
        if len(cell):
            column = coordinate_to_tuple(cell.get("r"))[1] - 1 if cell.get("r") else position
            _add_formula(scan, cell, (index, column))


def _scan(xml: bytes, hidden: bool) -> _Scan:
    from defusedxml.ElementTree import iterparse
    from openpyxl.utils import range_boundaries

    scan = _Scan(Marks(hidden=hidden))
    if not _ANY_MARK.search(xml):
        return scan
    row_number = 0
    for _, element in iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        if tag == "row":
            row_number = int(element.get("r", row_number + 1))
            limits.within(row_number, limits.EXCEL_ROWS, "rows")
            _add_row(scan, element, row_number - 1)
            element.clear()
        elif tag == "col" and element.get("hidden") in _TRUE:
            last = min(int(element.get("max")), limits.COLUMNS)
            scan.marks.hidden_columns.update(range(int(element.get("min")) - 1, last))
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(element.get("ref"))
            scan.marks.merged.append((range(top - 1, bottom), range(left - 1, right)))
    return scan


def _links(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that this one links to, by the link's id."""
    from defusedxml.ElementTree import fromstring

    folder, name = posixpath.split(part)
    return {
        link.get("Id"): (
            link.get("Type").rpartition("/")[2],
            posixpath.normpath(posixpath.join("/", folder, link.get("Target"))).lstrip("/"),
        )
        for link in fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    }


def _workbook_part(archive: zipfile.ZipFile) -> str:
    links = _links(archive, "").values() if "_rels/.rels" in archive.namelist() else ()
    return next((path for kind, path in links if kind == "officeDocument"), "xl/workbook.xml")


def _transitional(archive: zipfile.ZipFile) -> bytes:
    """A Strict Open XML workbook with the namespaces of an ordinary one, the only ones openpyxl knows."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as copy:
        for name in archive.namelist():
            copy.writestr(
                name, _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", archive.read(name))
            )
    return out.getvalue()


def read_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    """The marks of each tab, by its name.

    A program that writes formulas without calculating them stores 0 as each result, and asks Excel to
    calculate on opening. Without that request, results that are all 0 are only doubtful.
    """
    from defusedxml.ElementTree import fromstring

    part = _workbook_part(archive)
    book = fromstring(archive.read(part))
    links = _links(archive, part)
    scans = {}
    for sheet in book.iterfind(".//{*}sheet"):
        xml = archive.read(next(links[value][1] for key, value in sheet.items() if key.endswith("}id")))
        scans[sheet.get("name")] = _scan(xml, hidden=sheet.get("state", "visible") != "visible")
    if any(request.get("fullCalcOnLoad") in _TRUE for request in book.iterfind("{*}calcPr")):
        return {
            name: replace(scan.marks, uncalculated=scan.marks.uncalculated | scan.zeros)
            for name, scan in scans.items()
        }
    if any(scan.has_other_results for scan in scans.values()):
        return {name: scan.marks for name, scan in scans.items()}
    return {name: replace(scan.marks, suspect_zeros=set(scan.zeros)) for name, scan in scans.items()}


@dataclass(frozen=True)
class _Tab:
    name: str
    rows: Iterable[Sequence[Cell]]
    marks: Marks


def is_workbook(data: bytes) -> bool:
    """Whether the bytes are those of an Excel file, whatever its name."""
    return data.startswith((_ZIP, _OLE))


def _as_shown(value: Any, number_format: str) -> Cell:
    """A cell as Excel shows it, but with all its digits."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        if "%" not in number_format:
            return float(value)
        scales = "%" in _LITERAL.sub("", number_format)
        return f"{value * 100 if scales else value:.12g} %"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return re.sub(r"[\x00-\x08\x0b-\x1f]", "", str(value)).strip()


def _xlsx_rows(sheet: Any, struck: set[tuple[int, int]]) -> Iterator[Sequence[Cell]]:
    """The rows. The cells that are struck out are added to `struck` as they are met."""
    has_strike = any(font.strike for font in sheet.parent._fonts)
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    for index, row in enumerate(sheet.iter_rows()):
        if has_strike:
            filled = ((column, cell) for column, cell in enumerate(row) if cell.value is not None)
            struck.update((index, column) for column, cell in filled if cell.font.strike)
        yield ["" if cell.value is None else _as_shown(cell.value, cell.number_format or "") for cell in row]


def _xlsx(data: bytes) -> Iterator[_Tab]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(item.file_size for item in archive.infolist())
        limits.within(unpacked, limits.UNPACKED_BYTES, "bytes unpacked")
        marks = read_marks(archive)
        if _STRICT.search(archive.read(_workbook_part(archive))):
            data = _transitional(archive)
    for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
        yield _Tab(sheet.title, _xlsx_rows(sheet, marks[sheet.title].struck), marks[sheet.title])


def _xls_cell(book: Any, cell: Any) -> Cell:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return _as_shown(cell.value, "")
    known = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    number_format = (known.format_str if known else "") or ""
    if cell.ctype == xlrd.XL_CELL_NUMBER or not 0 <= cell.value < 1e6:
        return _as_shown(cell.value, number_format)
    if re.search(r"\[(h+|m+|s+)\]", number_format, re.IGNORECASE):
        return str(datetime.timedelta(milliseconds=round(cell.value * 86_400_000)))
    moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
    return _as_shown(moment.time() if cell.value < 1 else moment, "")


def _xls(data: bytes) -> Iterator[_Tab]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), ragged_rows=True, formatting_info=True
    )
    fonts = {index for index, font in enumerate(book.font_list) if font.struck_out}
    struck_styles = {index for index, style in enumerate(book.xf_list) if style.font_index in fonts}
    for sheet in book.sheets():
        marks = Marks(
            hidden=bool(sheet.visibility),
            hidden_rows={index for index, row in sheet.rowinfo_map.items() if row.hidden},
            hidden_columns={index for index, column in sheet.colinfo_map.items() if column.hidden},
            merged=[(range(top, end), range(left, right)) for top, end, left, right in sheet.merged_cells],
            struck={
                (index, column)
                for index, row in enumerate(sheet.get_rows() if struck_styles else ())
                for column, cell in enumerate(row)
                if cell.xf_index in struck_styles and cell.value != ""
            },
        )
        yield _Tab(sheet.name, ([_xls_cell(book, cell) for cell in row] for row in sheet.get_rows()), marks)


def _grids(tabs: Iterable[_Tab]) -> Iterator[Grid]:
    """Each tab, up to its last row that holds something. Cells that are only formatted do not count."""
    cells = 0
    for tab in tabs:
        formulas: dict[int, dict[int, str]] = {}
        for (index, column), formula in tab.marks.uncalculated.items():
            formulas.setdefault(index, {})[column] = formula
        rows: list[list[Cell]] = []
        for index, values in enumerate(tab.rows):
            cells += len(values)
            limits.within(cells, limits.CELLS, "cells")
            limits.within(index, limits.EXCEL_ROWS, "rows")
            row = list(values)
            for column, formula in formulas.get(index, {}).items():
                row[column : column + 1] = [formula]  # as text, so that no reader takes it for empty or 0
            if any(cell != "" for cell in row):
                limits.within(index + 1, limits.ROWS, "rows")
                rows += [[] for _ in range(index - len(rows))]
                rows.append(row)
        yield Grid(rows, name=tab.name, marks=tab.marks)


def read_tabs(data: bytes) -> list[Grid]:
    """A grid for each tab, hidden or not. A cell shown as a percentage is text such as '62 %'."""
    is_new = data.startswith(_ZIP)
    importlib.import_module("openpyxl" if is_new else "xlrd")  # if this fails, the file is not to blame
    try:
        with warnings.catch_warnings(action="ignore"):
            return list(_grids(_xlsx(data) if is_new else _xls(data)))
    except (InputError, MemoryError):
        raise
    except Exception:  # the libraries raise almost anything on a damaged file
        raise InputError(
            "cannot be opened as an Excel workbook: it is damaged, has a password, or is something else.",
            ErrorCode.BAD_WORKBOOK,
        ) from None
