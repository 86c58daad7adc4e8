"""`init --excel`."""

import shutil
import subprocess

import openpyxl
import pytest

from centrilab.campaign.draft_workbook import draft_workbook
from centrilab.cli.check_command import check
from centrilab.cli.init_command import init
from centrilab.files.workbook import read_tabs
from tests.helpers import edit, example


def bare_trial(place):
    trial = example(place, "simulated-latex-2") / "data/simulated-latex-2"
    for name in ("samples.csv", "runs.csv"):
        (trial / name).unlink()
    return trial


def test_names_stay_text_in_cells_and_lists():
    names = ["a, b", 'say "x"', "=1+1", "007", "#N/A", *(f"long name {index}" for index in range(40))]
    data = draft_workbook("runs", ["machine"], [{"machine": name} for name in names], {"machine": names})
    sheet, lists = read_tabs(data)
    assert sheet.rows[1:] == lists.rows == [[name] for name in names]


@pytest.mark.parametrize("resaved", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_a_filled_workbook_is_checked_as_the_csv_draft_is(tmp_path, capsys, resaved):
    if resaved and not shutil.which("localc"):
        pytest.skip("needs LibreOffice Calc")
    place = tmp_path / "campaign"
    trial = bare_trial(place)
    edit(place / "config.yaml", "full-hermetic", '"007"')
    init(place, False)
    edit(trial / "runs.csv", ",,,,,,,,", ",,,,400,,,,")
    capsys.readouterr()
    assert check(place, False) == 0
    wanted = "".join(capsys.readouterr())
    for name in ("samples.csv", "runs.csv"):
        (trial / name).unlink()
    init(place, False, excel=True)
    book = openpyxl.load_workbook(trial / "runs.xlsx")
    for row in (2, 3, 4):
        book["runs"].cell(row, 5, 400)
    book.save(trial / "runs.xlsx")
    if resaved:
        profile = f"-env:UserInstallation={(tmp_path / 'office').as_uri()}"
        convert = ["localc", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path]
        subprocess.run([*convert, trial / "runs.xlsx", trial / "samples.xlsx"], check=True, timeout=120)
        for name in ("runs.xlsx", "samples.xlsx"):
            shutil.copy(tmp_path / name, trial)
    capsys.readouterr()
    assert check(place, False) == 0
    assert "".join(capsys.readouterr()).replace(".xlsx", ".csv") == wanted


@pytest.mark.parametrize("name", ["Runs.CSV", "runs.ods"])
def test_no_sheet_is_shadowed(tmp_path, name):
    trial = bare_trial(tmp_path)
    (trial / name).write_text("run\nr1\n")
    init(tmp_path, False, excel=True)
    assert [path.name for path in trial.glob("*.xlsx")] == ["samples.xlsx"]
