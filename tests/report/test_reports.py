"""What the pages say, and the files for writing up."""

import re
import shutil
import subprocess

import make_thesis_page
import openpyxl
import pandas as pd
import pytest
from helpers import CONFIG, ROOT, TRIAL, analyse, example, one_trial
from PIL import Image
from pytest import approx

from centrilab.report.digits import with_error
from centrilab.report.documents.latex import escape

ODD = r"=1+1 $\x{ 5% & _a^ #~ [é] <ą> 漢"


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    runs = (
        f"run,feed_zone,flow_L_h,yield,k,n,feed_median_um,{ODD},lot\n"
        f"{ODD},{ODD},300,0.6,0.8,2,1.5,{ODD},1.10\n[b],x,400,0.5,0.8,2,1.5,,202401150001\n"
    )
    config = (
        CONFIG.replace("[svg]", "[svg, pdf, png]")
        .replace("style: colour", "style: print")
        .replace("width_mm: 120", "width_mm: 85")
    )
    return analyse(
        one_trial(tmp_path_factory.mktemp("odd"), {"runs.csv": runs, "trial.yaml": TRIAL}, config), pages=True
    )


def findings(page):
    return re.search(r'<p class="findings">(.*?)</p>', page)[1].replace("\u00a0", " ")


def test_findings_come_first_and_quote_the_results(worked):
    page = worked.page("WS14")
    said = findings(page)
    assert "62.0 %" in said and "79.1 %" in said and "hydro-hermetic gave 78" in page
    order = [
        page.index(mark)
        for mark in (
            'class="findings"',
            "<figure>",
            *(f'id="{name}"' for name in ("conditions", "results", "sheets", "read", "provenance")),
        )
    ]
    assert order == sorted(order)
    assert "assumed, from the material" in page and "recorded in runs.csv" in page


def test_each_trial_has_only_the_figures_that_its_data_fill(worked):
    def figures(trial):
        return {path.stem for path in (worked.folder / "trials" / trial / "figures").glob("*.svg")}

    assert figures("A1") == {"curves", "yield"}
    assert figures("simulated-precipitate") == {
        "sizes",
        "yield",
        "sheared_feed",
        "apparent_efficiency",
        "feed_and_curves",
        *(f"run_r{number}_counts" for number in (1, 2, 3)),
    }
    for path in worked.folder.rglob("*.svg"):
        data = pd.read_csv(path.with_suffix(".csv"))
        assert len(data) and ("Simulated data" in path.read_text()) == data.simulated.all() == bool(
            re.search("simulated|_rig", str(path.relative_to(worked.folder)))
        )


def test_a_failed_trial_has_a_page_that_says_why(tmp_path):
    results = analyse(one_trial(tmp_path, {"runs.csv": "run,flow_L_h\nr1,fast\n"}), pages=True)
    assert "no results" in findings(results.page()) and "fast" in results.page()
    assert "state-failed" in (results.folder / "index.html").read_text().partition("<tbody>")[2]


@pytest.mark.parametrize(
    ("value", "se", "text"),
    [(0.65312, 0.0042, "0.653 ± 0.004"), (2.1991, 0.0123, "2.199 ± 0.012"), (3921, 140, "3920 ± 140")],
)
def test_digits_follow_the_error(value, se, text):
    assert with_error(value, se) == text


def test_the_workbook_has_numbers_units_and_every_column_explained(worked):
    book = openpyxl.load_workbook(worked.folder / "campaign.xlsx")
    explained = {row[0] for row in book["columns"].values if row[3]}
    assert sum(name.startswith("table_") for name in book.sheetnames) == 7
    for sheet in book.worksheets[:-1]:
        assert sheet.freeze_panes.endswith("2") and set(next(sheet.values)) <= explained
    first = dict(zip(next(book["runs"].values), book["runs"][2], strict=True))
    assert (first["Run"].value, first["Yield"].value, first["feed_pressure_bar"].value) == ("1", 0.61, 2.31)
    assert (first["d_c (µm)"].value, first["d_c (µm)"].number_format) == (approx(1.130, abs=5e-4), "0.000")


def test_text_stays_text_in_spreadsheets_and_figures(odd):
    cells = [
        cell
        for sheet in openpyxl.load_workbook(odd.folder / "campaign.xlsx")
        for row in sheet
        for cell in row
    ]
    assert any(cell.value == ODD for cell in cells) and not any(cell.data_type == "f" for cell in cells)
    for path in odd.folder.rglob("*.csv"):
        assert not re.search(r'(^|,)"?=', path.read_text(), re.MULTILINE)
    assert list(pd.read_csv(odd.folder / "tables/runs.csv", dtype=str).lot) == ["1.10", "202401150001"]
    assert r"$\x{ 5%" in (odd.folder / "trials/t/figures/yield.svg").read_text()


def test_formats_style_and_width_follow_the_config(odd):
    stem = odd.folder / "trials/t/figures/yield"
    assert stem.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
    picture = Image.open(stem.with_suffix(".png")).convert("RGB")
    assert picture.width == approx(85 / 25.4 * 300, abs=1)
    assert all(red == green == blue for _, (red, green, blue) in picture.getcolors())


def test_a_report_setting_redraws_the_figures(tmp_path):
    analyse(example(tmp_path, "V31"), pages=True)
    (tmp_path / "config.yaml").write_text(CONFIG.replace("[svg]", "png"))
    assert (analyse(tmp_path, pages=True).folder / "trials/V31/figures/grade_efficiency.png").is_file()


def test_latex_escapes():
    assert escape(r"5% $a_b$ \x --") == r"5\% \$a\_b\$ \textbackslash{}x -{}-"


def has_latex_with_booktabs():
    if not shutil.which("pdflatex"):
        return False
    return subprocess.run(["kpsewhich", "booktabs.sty"], capture_output=True).returncode == 0


@pytest.mark.slow
@pytest.mark.skipif(not has_latex_with_booktabs(), reason="needs LaTeX with booktabs")
@pytest.mark.parametrize("which", ["worked", "odd"])
def test_the_latex_tables_compile_and_fit(request, tmp_path, which):
    shutil.copytree(request.getfixturevalue(which).folder / "writeup", tmp_path, dirs_exist_ok=True)
    done = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "all.tex"], cwd=tmp_path, capture_output=True
    )
    assert done.returncode == 0, done.stdout.decode(errors="replace")
    assert b"Overfull" not in done.stdout and b"too large" not in done.stdout


def test_the_thesis_page_is_current(worked):
    assert make_thesis_page.page(worked.folder) == (ROOT / "docs/method/thesis.md").read_text()
