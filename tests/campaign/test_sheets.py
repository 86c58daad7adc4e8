"""Sheets and config as people type them."""

import datetime
import io
import math

import openpyxl
import pytest
from helpers import A_COUNTS, CONFIG, TRIAL, analyse, command, edit, example, export, one_trial, write
from pytest import approx

from centrilab.campaign.config import open_campaign
from centrilab.errors import SetupError

FILES = {"f.txt": export(A_COUNTS), "s.txt": export([3200, 400, 50])}


def workbook(*rows, percent=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if percent:
        book.active[percent].number_format = "0%"
    book.save(out := io.BytesIO())
    return out.getvalue()


@pytest.mark.parametrize(
    "sheet",
    [
        "Trial of 3 May\n\n RUN ; Flow (L/min) ;Yield\n\n007; 5,0 ;62 %\n;;\n".encode("utf-16"),
        b"\xef\xbb\xbfsep=,\r\nRun,flow_m3_h,Yield (%)\r\n007,0.3,62\r\n",
        "run\tflow\tyield\tTemp (°F)\tSpeed [Hz]\n007\t300 l/h\t0.62\t68\t155.8333333\n".encode("cp1252"),
        b"run,flow,yield\n,L/h,%\n007,300,62",
        b"run flow_L_h yield speed_rad_s\n007 300 0.62 979.1297104\n",
        workbook(["Runs"], [], ["Run", "Flow (mL/min)", "Yield (%)"], ["007", 5000, 0.62], percent="C4"),
    ],
    ids=range(6),
)
def test_one_run_however_it_is_typed(tmp_path, sheet):
    run = analyse(one_trial(tmp_path, {"runs.csv": sheet, "~$runs.xlsx": "x", ".DS_Store": "x"})).run
    assert run.run == "007"
    assert list(run[["flow_L_h", "yield", "temperature_C", "sigma_m2"]]) == approx(
        [300, 0.62, 20, 625.5], rel=1e-4
    )


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ("run,flow_L_h,yield\nr1,300,62\n", "62 is not a fraction.*'62 %'"),
        ("run,flow_L_h,density_kg_m3,liquid_density_kg_m3\nr1,300,950,950\n", "as dense as their liquid"),
        ("run,flow_L_h,density_kg_m3\nr1,300,1.19\n", "Check its unit"),
        ("run,flow\nr1,300\n", "has no unit"),
        ("run,Flow (kg)\nr1,300\n", "'kg' cannot be turned into L/h"),
        ("run,flow_L_h,yield\nr1,300,0,62\n", "more cells than headings"),
        ("run\tflow_L_h\nr1\t1,200\n", "could be 1.200 or 1200.*decimal"),
        ("run;flow_L_h;yield\nr1;1.200;0,62\n", "could be 1.200 or 1200"),
        ("run,flow_L_h\nr1,300\nr1,400\n", "listed twice"),
        ("run,flow_L_h,machine\nr1,300,rigg\n", "Did you mean 'rig'"),
        ("run,flow_L_h,Flow (L/min)\nr1,300,5\n", "twice"),
        ('run,flow_L_h\n"r1,300\nr2,400\n', "never closed"),
        ("run,flow_L_h,yield\nr1,300,0.6\nr2,40", "cut off"),
        ("run,flow_L_h\nr1,nan\n", "no value for flow_L_h"),
        (workbook(["run", "flow_L_h", "speed_rpm"], ["r1", 300, "=2*3000"]), "'=2.3000' is not a number"),
    ],
    ids=range(15),
)
def test_a_doubtful_sheet_is_refused_with_its_cause(tmp_path, sheet, cause):
    problems = (
        analyse(one_trial(tmp_path, {"runs.csv": sheet})).table("problems").query("severity == 'error'")
    )
    assert problems.message.str.contains(cause).any(), list(problems.message)
    assert set(problems.file) == {"runs.csv"}


def test_decimal_in_trial_yaml_settles_a_doubt(tmp_path):
    files = {"runs.csv": "run;flow_L_h;yield\nr1;1.200;0,62\n", "trial.yaml": TRIAL + "Decimal: comma\n"}
    assert analyse(one_trial(tmp_path, files)).run.flow_L_h == 1200


@pytest.mark.parametrize(("typed", "factor"), [("1:50", 50), ("1+50", 51), ("2,5", 2.5), ("50x", 50)])
def test_dilutions_and_stream_names(tmp_path, typed, factor):
    sheet = f"File;Run;Stream;Dilution\nF.TXT;R1; Feed ;{typed}\n.\\s.txt;r1;Centrate;1\n"
    found = analyse(one_trial(tmp_path, FILES | {"samples.csv": sheet}), pages=typed == "1:50")
    assert found.run["yield"] == approx(1 - 0.5 / factor)
    assert typed != "1:50" or "1:50 was read as a factor of 50" in found.page()


def test_a_dilution_that_excel_took_for_a_time(tmp_path):
    sheet = workbook(
        ["file", "stream", "dilution"], ["f.txt", "feed", datetime.time(1, 50)], ["s.txt", "overflow", 1]
    )
    assert analyse(one_trial(tmp_path, FILES | {"samples.csv": sheet})).run["yield"] == approx(0.99)


def test_own_columns_are_carried_and_misspelt_ones_flagged(tmp_path):
    found = analyse(one_trial(tmp_path, {"runs.csv": "run,flow_L_h,yeild,batch,dc_um\nr1,300,0.6,x7,9\n"}))
    assert (found.run.batch, found.run.input_dc_um, found.run.dc_um) == ("x7", 9, approx(1.130, abs=1e-3))
    assert "misspelt_column" in found.codes


def test_a_refused_file_costs_its_run_and_nothing_stands_in(tmp_path):
    files = FILES | {"s.txt": "junk", "runs.csv": "run,flow_L_h,yield\nr1,300,0.7\nr2,400,0.6\n"}
    found = analyse(one_trial(tmp_path, files), pages=True)
    assert math.isnan(found.runs["yield"]["t", "r1"])
    assert found.runs["yield"]["t", "r2"] == 0.6
    assert "s.txt has no size channels" in found.errors


def test_config_in_any_case_and_decimal_mark(tmp_path):
    config = CONFIG.replace("outer_radius_m: 0.076", "Outer_Radius_M: 0,076").replace(
        "disc-stack", "Disc Stack"
    )
    campaign = one_trial(
        tmp_path, {"runs.csv": "run,flow_L_h,Machine\nr1,300,RIG\n"}, config.encode("utf-16")
    )
    assert analyse(campaign).run.sigma_m2 == approx(625.5, abs=0.05)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("density_kg_m3: 1092", "density_kg_m3: 1002", "as dense"),
        ("inner_radius_m: 0.036", "inner_radius_m: 0.09", "inner radius"),
        ("outer_radius_m: 0.076", "outer_radius_m: 76", "outer_radius_m"),
        ("  soya:", "  pvac:", "given twice"),
        ("analysis:", "analysis: [", "line"),
        ("results: results", "results: .", "inputs"),
        ("results: results", "results: data/out", "inputs"),
    ],
)
def test_a_wrong_config_says_why(tmp_path, old, new, cause):
    with pytest.raises(SetupError, match=cause):
        open_campaign(one_trial(tmp_path, {}, CONFIG.replace(old, new)))


def test_check_lists_everything_at_once_and_writes_nothing(tmp_path):
    files = {
        "runs.csv": "run,flow_L_h,yield\nr1,300,62\nr2,x,0.5\nr3,300,\n",
        "samples.csv": "file,run,stream\ngone.txt,r1,feed\nf.txt,r9,feed\n",
    }
    before = sorted(one_trial(example(tmp_path, "V31"), files).rglob("*"))
    done = command("check", tmp_path, status=1)
    for cause in (
        "62 is not a fraction",
        "'x' is not a number",
        "gone.txt was not found",
        "'r9' is not in runs.csv",
    ):
        assert cause in done.stderr
    assert sorted(tmp_path.rglob("*")) == before


def test_init_drafts_sheets_from_names_and_overwrites_nothing(tmp_path):
    trial = example(tmp_path, "simulated-latex-2") / "data/simulated-latex-2"
    wanted = {",".join(line.split(",")[:3]) for line in (trial / "samples.csv").read_text().splitlines()}
    for path in (tmp_path / "config.yaml", trial / "samples.csv", trial / "runs.csv"):
        path.unlink()
    write(trial, {"notes.txt": "a fine day"})
    command("init", tmp_path)
    assert {
        ",".join(line.split(",")[:3]) for line in (trial / "samples.csv").read_text().splitlines()
    } == wanted
    assert "guessed" in command("check", tmp_path, status=1).stderr
    edit(trial / "runs.csv", ",,,,,,,,", ",,,,400,,,,")
    filled = (trial / "runs.csv").read_text()
    command("init", tmp_path)
    assert (trial / "runs.csv").read_text() == filled
    assert "3 runs: 0 errors" in command("check", tmp_path).stdout


def test_a_totals_row_is_not_a_run(tmp_path):
    runs = "run,flow_L_h,yield\nr1,300,0.4\nr2,400,0.3\nTotal,700,0.7\n"
    results = analyse(one_trial(tmp_path, {"runs.csv": runs}))
    assert list(results.table("runs").run) == ["r1", "r2"]
    assert "summary_row" in results.codes


def test_a_size_file_that_is_not_listed_is_named(tmp_path):
    one_trial(tmp_path, dict.fromkeys(("f.txt", "s.txt", "s2.txt"), export(A_COUNTS)))
    assert "not used: s2.txt" in command("check", tmp_path).stderr
