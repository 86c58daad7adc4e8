"""Excel workbooks, new and old, as grids."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from centrilab.errors import InputError
from centrilab.files import limits
from centrilab.files.grid import Grid
from centrilab.files.numbers import Cell

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNCALCULATED = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f[^<>]*>[^<>]*</f>(?:<v ?/>|<v></v>)?</c>')
_Sheets = Iterator[tuple[str, Iterable[Sequence[Any]]]]


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def _cell(value: Any) -> Cell:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return re.sub(r"[\x00-\x08\x0b-\x1f]", "", str(value)).strip()


def _xlsx_rows(sheet: Any) -> Iterator[Sequence[Any]]:
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    for row in sheet.iter_rows():
        yield [
            f"{cell.value * 100:.12g} %"
            if isinstance(cell.value, int | float) and "%" in (cell.number_format or "")
            else cell.value
            for cell in row
        ]


def _xlsx(data: bytes) -> _Sheets:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.within(
            sum(item.file_size for item in archive.infolist()), limits.UNPACKED_BYTES, "bytes unpacked"
        )
        parts = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
        uncalculated = any(_UNCALCULATED.search(archive.read(name)) for name in parts)
    # A formula that was never calculated would read as an empty cell. As text, it is refused by name.
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=not uncalculated)
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            yield sheet.title, _xlsx_rows(sheet)


def _xls(data: bytes) -> _Sheets:
    import xlrd

    def value(cell: Any) -> Any:
        return "#ERROR" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    for sheet in book.sheets():
        yield sheet.name, ([value(cell) for cell in row] for row in sheet.get_rows())


def read_workbook(data: bytes) -> list[Grid]:
    """A grid for each sheet. A cell shown as a percentage is text such as '62 %'."""
    grids, cells = [], 0
    try:
        with warnings.catch_warnings(action="ignore"):
            for name, values in _xlsx(data) if data.startswith(_ZIP) else _xls(data):
                rows: list[list[Cell]] = []
                for row in values:
                    cells += len(row)
                    limits.within(cells, limits.CELLS, "cells")
                    limits.within(len(rows) + 1, limits.ROWS, "rows")
                    rows.append([_cell(value) for value in row])
                grids.append(Grid(rows, name=name))
    except (InputError, MemoryError):
        raise
    except Exception:  # the libraries raise almost anything on a damaged file
        raise InputError(
            "cannot be opened as an Excel workbook: it is damaged, has a password, or is something else.",
            "bad_workbook",
        ) from None
    return grids
