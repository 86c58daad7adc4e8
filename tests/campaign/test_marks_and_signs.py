"""Struck-out cells, units on only some cells, signs that look alike, and kinds of workbook."""

import io
import zipfile

import openpyxl
import pytest
import typer
import xlwt

from centrilab.cli.options import amount
from centrilab.files.workbook import read_tabs
from centrilab.instruments.readers import parse_samples
from tests.helpers import TRIAL, read_trial


def workbook(rows, extension="xlsx"):
    """A cell that is given in a list is struck out."""
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    tab = old.add_sheet("Sheet")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            struck = isinstance(cell, list)
            value = cell[0] if struck else cell
            new.active.cell(row + 1, column + 1, value).font = openpyxl.styles.Font(strike=struck)
            tab.write(row, column, value, xlwt.easyxf(f"font: struck_out {struck}"))
    (old if extension == "xls" else new).save(out := io.BytesIO())
    return out.getvalue()


@pytest.mark.parametrize("extension", ["xlsx", "xls"])
@pytest.mark.parametrize(
    "rows",
    [
        [["stream", "od", "notes"], ["feed", 1], ["supernatant", 0.2], [["supernatant"], [0.3], "bubble"]],
        [["stream", "od"], ["feed", 1], ["supernatant", 0.2], ["supernatant", [0.3]]],
        [["run", "stream", "od"], ["r1", "feed", 1], ["r1", "supernatant", 0.2], [["r1"], "feed", 1.2]],
        [["stream", "od", "od 2"], ["feed", 1, 1], ["supernatant", [0.3], 0.2]],
        [["stream", "od", ["od 2"]], ["feed", 1, 1], ["supernatant", 0.2, 0.3]],
        [["stream", "feed", "supernatant", "supernatant"], ["od", 1, [0.3], 0.2], ["dilution", 1, 1, 1]],
    ],
)
def test_what_is_struck_out_is_left_out(tmp_path, rows, extension):
    trial = read_trial(tmp_path, {f"turbidity.{extension}": workbook(rows, extension)})
    assert trial.rows[0]["yield"] == pytest.approx(0.8)
    assert trial.codes == {"struck_out", "yield_from_turbidity"}


def test_a_run_that_is_struck_out_takes_its_readings_along(tmp_path):
    runs = workbook([["run", "flow_L_h"], ["r1", 300], [["r2"], [400]]])
    readings = "run,feed,supernatant\nr1,1,0.2\nr2,1,0.3\n"
    trial = read_trial(tmp_path, {"runs.xlsx": runs, "turbidity.csv": readings})
    assert [row["run"] for row in trial.rows] == ["r1"]
    assert trial.codes == {"struck_out", "yield_from_turbidity"}


@pytest.mark.parametrize(
    ("heading", "cells", "column", "expected", "warns"),
    [
        ("yield", ["62 %", "48 %", "55"], "yield", 0.55, True),
        ("yield", ["62 %", "48 %", "0.55"], "yield", 0.55, False),
        ("yield", ["40 %", "20 %", "0.9"], "yield", 0.9, True),
        ("yield (%)", ["62 %", "48 %", "0.5"], "yield", 0.005, False),
        ("solids_fraction", ["2 ‰", "4 ‰", "3"], "solids_fraction", 0.003, True),
        ("temperature", ["68 °F", "72 °F", "70"], "temperature_C", (70 - 32) / 1.8, True),
        ("temperature", ["20 °C", "22 °C", "4"], "temperature_C", 4, False),
        ("speed", ["100 Hz", "150 Hz", "120"], "speed_rpm", 7200, True),
        ("speed", ["3000 g", "5000 g", "4000"], "speed_rpm", 4000, True),
        ("flow", ["5 L/min", "7 L/min", "6"], "flow_L_h", 360, True),
        ("flow_L_h", ["5 L/min", "7 L/min", "6"], "flow_L_h", 6, True),
        ("flow_L_h", ["5 L/min", "7 L/min", "100"], "flow_L_h", 100, False),
    ],
)
def test_a_unit_on_only_some_cells(tmp_path, heading, cells, column, expected, warns):
    runs = f"run,{heading}\n" + "".join(f"r{index},{cell}\n" for index, cell in enumerate(cells))
    trial = read_trial(tmp_path, {"runs.csv": runs, "trial.yaml": f"{TRIAL}flow_L_h: 300\n"})
    assert trial.rows[2][column] == pytest.approx(expected)
    assert ("unit_assumed" in trial.codes) == warns


@pytest.mark.parametrize("in_cell", [False, True])
@pytest.mark.parametrize(
    ("unit", "encoding"),
    [
        *(("ºC", page) for page in ("cp1252", "cp850", "mac_roman", "utf-8")),
        *((unit, "utf-8") for unit in ("˚C", "⁰C", "℃", "∘C", "°\u0421", "Â°C")),
    ],
)
def test_signs_that_look_like_a_degree(tmp_path, unit, encoding, in_cell):
    heading, cell = ("Temperature", f"6 {unit}") if in_cell else (f"Temperature ({unit})", "6")
    trial = read_trial(
        tmp_path, {"runs.csv": f"run,flow_L_h,yield,{heading}\nr1,300,0.5,{cell}\n".encode(encoding)}
    )
    assert trial.rows[0]["temperature_C"] == 6
    assert not trial.codes


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [("38º", "deg", 38), ("5 L∕min", "L/h", 300), ("5 L∙min–1", "L/h", 300), ("2 mPa×s", "mPa s", 2)],
)
def test_other_signs_that_look_alike(text, unit, expected):
    assert amount(text, unit, "") == pytest.approx(expected)


def test_an_angle_in_grad_is_refused_by_name():
    with pytest.raises(typer.BadParameter, match=r"'Grad'.*deg"):
        amount("38 Grad", "deg", "40 deg")


@pytest.mark.parametrize(
    "changes",
    [
        {"workbook.xml": "book7.xml"},
        {'/xl/worksheets/sheet1.xml" Id': '../xl/worksheets/sheet1.xml" Id'},
        {
            "schemas.openxmlformats.org/spreadsheetml/2006/": "purl.oclc.org/ooxml/spreadsheetml/",
            "schemas.openxmlformats.org/officeDocument/2006/": "purl.oclc.org/ooxml/officeDocument/",
            "workbook.xml": "workbook2.xml",
        },
    ],
)
def test_kinds_of_workbook(changes):
    def changed(text):
        for old, new in changes.items():
            text = text.replace(old, new)
        return text

    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook([["od", [0.5]]]))) as source, zipfile.ZipFile(out, "w") as copy:
        for name in source.namelist():
            copy.writestr(changed(name), changed(source.read(name).decode()))
    (grid,) = read_tabs(out.getvalue())
    assert (grid.rows, grid.marks.struck) == ([["od", 0.5]], {(0, 1)})


def test_struck_out_cells_in_a_size_file_are_named():
    rows = [["Lower (um)", "Upper (um)", "Count"], [1, 2, 6400], [2, 4, [800]], [4, 8, 100]]
    (sample,) = parse_samples(workbook(rows), "feed", {})
    assert any("struck out, the first in row 3" in warning for warning in sample.warnings)
