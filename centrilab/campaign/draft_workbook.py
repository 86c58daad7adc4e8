"""A drafted sheet as an Excel workbook, with drop-down lists and a hint on each heading."""

import contextlib
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from centrilab.campaign.account import Account
from centrilab.campaign.config import Config
from centrilab.campaign.sheets.columns import LISTS_TAB, RUN_COLUMNS, RUNS, SAMPLES
from centrilab.campaign.sheets.finding import find_file
from centrilab.campaign.sheets.meanings import MEANINGS
from centrilab.campaign.sheets.rows import Spelling, read_sheet
from centrilab.errors import InputError, Names
from centrilab.files.ledger import files_below, read_bytes

_SPARE_ROWS = 500
_UNFIT = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_x[0-9A-Fa-f]{4}_")
_NUMBERS = {"flow_L_h", "speed_rpm", "discs", "temperature_C"}
_LONGEST_HINT = 255  # Excel refuses a workbook with a longer one
_NOT_LISTED = {
    "machine": "This machine was not in config.yaml. If you keep it, add it there.",
    "material": "This material was not in config.yaml. If you keep it, add it there.",
    "stream": "This is not one of the usual names of a stream.",
}


def fits_a_cell(text: str) -> bool:
    """Whether a workbook gives this text back as it is, which it does not with control characters."""
    return not _UNFIT.search(text)


def _hint(sheet: str, column: str) -> str:
    """The column's meaning and unit, in as many whole sentences as Excel takes."""
    unit = RUN_COLUMNS[column].unit if column in _NUMBERS else ""
    first, *rest = re.split(r"(?<=\.) ", MEANINGS[sheet][column].replace("`", ""))
    hint = f"{first.removesuffix('.')}, in {unit}." if unit else first
    for sentence in rest:
        if len(f"{hint} {sentence}") > _LONGEST_HINT:
            break
        hint += f" {sentence}"
    return hint


def _put_text(cell: Any, text: str) -> None:
    cell.number_format = "@"  # so that 007 or 1-2, typed later, stays as it is too
    if text:
        cell.value = text
        cell.data_type = "s"  # never a formula


def draft_workbook(
    name: str, columns: Sequence[str], rows: Sequence[Mapping[str, str]], choices: Mapping[str, Sequence[str]]
) -> bytes:
    """An .xlsx file of the rows. `choices` are the drop-down lists by column, kept on a hidden tab."""
    from openpyxl import Workbook
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.datavalidation import DataValidation

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = name
    sheet.freeze_panes = "A2"
    lists = book.create_sheet(LISTS_TAB)
    lists.sheet_state = "hidden"
    last_row = len(rows) + _SPARE_ROWS
    for index, column in enumerate(columns, 1):
        letter = get_column_letter(index)
        heading = sheet.cell(1, index, column)
        heading.font = Font(name="Calibri", size=11, bold=True)
        heading.fill = PatternFill("solid", fgColor="DDE6F0")
        hint = DataValidation(promptTitle=column, prompt=_hint(name, column), showInputMessage=True)
        hint.add(heading)
        sheet.add_data_validation(hint)
        texts = [row.get(column, "") for row in rows]
        names = choices.get(column, [])
        sheet.column_dimensions[letter].width = min(60, max(map(len, [column, *texts, *names])) + 4)
        if column not in _NUMBERS:
            sheet.column_dimensions[letter].number_format = "@"
        for row_number, text in enumerate(texts, 2):
            if column not in _NUMBERS:
                _put_text(sheet.cell(row_number, index), text)
            elif text:
                sheet.cell(row_number, index, float(text))
        for row_number, text in enumerate(names, 1):
            _put_text(lists.cell(row_number, index), text)
        if names:
            drop_down = DataValidation(
                type="list",
                formula1=f"'{LISTS_TAB}'!${letter}$1:${letter}${len(names)}",
                allow_blank=True,
                showErrorMessage=column in _NOT_LISTED,
                errorStyle="warning",
                error=_NOT_LISTED.get(column),
            )
            drop_down.add(f"{letter}2:{letter}{last_row}")
            sheet.add_data_validation(drop_down)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def choices(config: Config, folders: Iterable[Path]) -> dict[str, list[str]]:
    """The names for each column: the config's, and the feed zones that the trials' sheets already use."""
    zones = {zone.casefold(): zone for zone in config.feed_zones}
    for folder in folders:
        with contextlib.suppress(InputError):  # `centrilab check` reports a sheet that cannot be read
            file = find_file(files_below(folder), RUNS.stem)
            if not file:
                continue
            sheet = read_sheet(file, read_bytes(folder / file), RUNS, Spelling(), Names([]), Account())
            for zone in (row.text("feed_zone") for row in sheet.rows if "feed_zone" in row.values):
                zones.setdefault(zone.casefold(), zone)
    return {
        "machine": list(config.machines),
        "material": list(config.materials),
        "feed_zone": list(filter(None, zones.values())),
        "stream": list(SAMPLES.streams),
    }
