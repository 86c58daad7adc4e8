"""The short table of runs, on the campaign's page and in the workbook."""

import re

import openpyxl
from helpers import CONFIG, analyse, one_trial

from centrilab.report.pages import listings

RUNS = "run,flow_L_h,yield,exclude\na,300,0.6,\nb,400,0.5,leak\nc,500,0.4,\n"


def test_the_workbook_opens_on_the_short_table_with_its_ids(tmp_path):
    config = CONFIG.replace("report:\n", "report:\n  labels: {rig: The rig}\n")
    results = analyse(one_trial(tmp_path, {"runs.csv": RUNS}, config))
    book = openpyxl.load_workbook(results.folder / "campaign.xlsx")
    assert book.active.title == "overview" and book.sheetnames[1] == "runs"
    columns = {heading: cells for heading, *cells in zip(*book.active.values, strict=True)}
    assert columns["Yield"] == [0.6, 0.5, 0.4] and columns["Excluded"] == [None, "leak", None]
    assert columns["Machine"] == ["rig"] * 3 and all(map(any, columns.values()))


def test_the_short_table_stays_short(worked):
    sheet = openpyxl.load_workbook(worked.folder / "campaign.xlsx").active
    assert sheet.max_column <= 16 and sheet.max_row == 1 + len(worked.table("runs"))


def test_a_page_that_lists_only_some_runs_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(listings, "_MOST_RUNS", 2)
    page = (analyse(one_trial(tmp_path, {"runs.csv": RUNS}), pages=True).folder / "index.html").read_text()
    assert re.findall(r'<td><a href="trials/t/report.html#run-\w+">(\w+)', page) == ["a", "b"]
    assert "only the first 2 of the 3 runs" in page


def test_a_page_names_only_files_that_exist(tmp_path):
    results = analyse(one_trial(tmp_path, {"runs.csv": "run,flow_L_h\nr1,fast\n"}), pages=True)
    files = (results.folder / "index.html").read_text().partition('id="files"')[2].partition("</main>")[0]
    named = re.findall(r'(?:href="|<code>)([^"<]+)', files)
    assert "campaign.xlsx" in named and all((results.folder / name).exists() for name in named)
