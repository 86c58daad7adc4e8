"""What is hidden, merged or never calculated in an .xlsx file.

openpyxl gives these only if it loads every cell as an object, which a large file makes too slow.
"""

import io
import re
import zipfile
from dataclasses import dataclass, field, replace
from typing import Any

from centrilab.files import limits
from centrilab.files.grid import Marks

_TRUE = ("1", "true")
_ANY_MARK = re.compile(rb"""hidden=["'](?:1|true)|mergeCell|[<:]f[ >/]""")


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


def read_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    """The marks of each tab, by its name.

    A program that writes formulas without calculating them stores 0 as each result, and asks Excel to
    calculate on opening. Without that request, results that are all 0 are only doubtful.
    """
    from defusedxml.ElementTree import fromstring

    book = fromstring(archive.read("xl/workbook.xml"))
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target") for link in links}
    scans = {}
    for sheet in book.iterfind(".//{*}sheet"):
        target = next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
        xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
        scans[sheet.get("name")] = _scan(xml, hidden=sheet.get("state", "visible") != "visible")
    if any(request.get("fullCalcOnLoad") in _TRUE for request in book.iterfind("{*}calcPr")):
        return {
            name: replace(scan.marks, uncalculated=scan.marks.uncalculated | scan.zeros)
            for name, scan in scans.items()
        }
    if any(scan.has_other_results for scan in scans.values()):
        return {name: scan.marks for name, scan in scans.items()}
    return {name: replace(scan.marks, doubtful_zeros=set(scan.zeros)) for name, scan in scans.items()}
