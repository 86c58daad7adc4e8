"""Whatever is not used is named, with a warning where it could change a number."""

import io
import math
import os
import zipfile

import openpyxl
import pytest
import xlwt
from helpers import A_COUNTS, CONFIG, TRIAL, analyse, command, export, one_trial, read_trial, write
from pytest import approx

import centrilab
from centrilab.errors import InputError
from centrilab.files.units import convert

TWO_RUNS = "run,flow_L_h\nr1,200\nr2,400\n"
READINGS = [["run", "stream", "od"], ["r1", "feed", 0.6], ["r1", "supernatant", 0.06]]


def xlsx(rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(out := io.BytesIO())
    return out.getvalue()


def said(trial, code):
    return " ".join(problem.message for problem in trial.log.problems if problem.code == code)


@pytest.mark.parametrize(
    "sheet",
    [
        "Versuch;Strom;Trübung (FNU);Verdünnung\nr1;Zulauf;60;10\nr1;Überstand;60;1\n".encode("cp850"),
        "Essai;Flux;DO 600 nm;Facteur de dilution\nr1;Alimentation;0,6;1:10\nr1;Surnageant;0,6;pur\n",
        "run,Sample,Abs. @ 600nm,DF\nr1,feed,0.3,2\nr1,centrate,0.06,1\n",
        "run,stream,Rep 1,Rep 2,Rep 3\nr1,feed,0.6,OVER,0.6\nr1,supernatant,0.05,0.07,<0.01\n",
        "run,stream,OD600,OD600\nr1,feed,0.5,0.7\nr1,supernatant,0.06,#N/A\n",
        "run,Feed OD,Feed dil.,Centrate OD 1,Centrate OD 2,Blank\nr1,0.31,2,0.06,0.08,0.01\n",
        "run,r1\nfeed,0.6\nsupernatant,0.06\n",
        "run,r1,r1\nstream,feed,supernatant\nod,600 NTU,60 NTU\n",
        "stream,od\nfeed,600 mAU\nsupernatant,0.06 AU\n",
        xlsx(
            [
                ["run", "Feed", None, "Supernatant", None],
                [None, "OD", "Dil.", "OD", "Dil."],
                ["r1", 0.3, 20, 0.3, 2],
            ],
            lambda sheet: [sheet.merge_cells(cells) for cells in ("A1:A2", "B1:C1", "D1:E1")],
        ),
        xlsx(READINGS, lambda sheet: setattr(sheet["A1048576"], "number_format", "0.00")),
    ],
    ids=range(11),
)
def test_turbidity_however_it_is_laid_out(tmp_path, sheet):
    trial = read_trial(tmp_path, {"turbidity.csv": sheet})
    assert trial.rows[0]["yield"] == approx(0.9)
    assert trial.codes <= {"yield_from_turbidity", "reading_unused"}


@pytest.mark.parametrize(
    ("files", "code", "words"),
    [
        ({"turbidity.csv": "run,stream,od,Vd\nr1,feed,0.6,10\n"}, "unknown_column", "'Vd'"),
        ({"turbidity.csv": "run,stream,od,\nr1,feed,0.6,0.7\n"}, "unknown_column", "column 4"),
        ({"turbidity.csv": "stream,OD600,OD420\nfeed,0.6,0.9\n"}, "unknown_column", "OD420"),
        ({"turbidity.csv": "Diluted 1:10\nstream,od\nfeed,0.6\n"}, "condition_unused", "dilution"),
        ({"turbidity.csv": "stream,od,dilution\nfeed,0.6,10\nfeed,0.6,\n"}, "dilution_assumed", "feed"),
        ({"turbidity.csv": "stream,od\nfeed,6 NTU\nsupernatant,0.6 AU\n"}, "bad_unit", "NTU"),
        ({"runs.csv": "run,flow_L_h,Bowl (rpm)\nr1,300,6000\n"}, "condition_unused", "speed_rpm"),
        ({"runs.csv": "run,flow_L_h,setting\nr1,300,6000\n"}, "condition_unused", "speed_rpm"),
        ({"runs.csv": "run,flow_L_h,tank\nr1,300,5 °C\n"}, "condition_unused", "temperature_C"),
        ({"runs.csv": "run,flow_L_h,T\nr1,300,5\n"}, "condition_unused", "temperature_C"),
        ({"runs.csv": "run,flow_L_h,stuff\nr1,300,soya\n"}, "condition_unused", "material"),
        ({"runs.csv": "run,flow_L_h,dyn. visc\nr1,300,3\n"}, "condition_unused", "viscosity"),
        ({"runs.csv": "All at 5 °C\nrun,flow_L_h\nr1,300\n"}, "condition_unused", "5 °C"),
        ({"runs.csv": "run,flow_L_h\nr1,300\n# r2,400\n"}, "comment_row", "line 3"),
        ({"runs.csv": "run,Flow (gpm)\nr1,2\n"}, "unit_assumed", "US gallons"),
        ({"runs.csv": "run;flow_L_h\nr1;1.200\n"}, "number_guessed", "could be 1200"),
        (
            {"runs.csv": xlsx([["run", "flow_L_h", "yield"], ["r1", 300, "=1/2"]])},
            "formula_uncalculated",
            "=1/2",
        ),
        ({"trial.yaml": (TRIAL + "title: Müller\n").encode("cp1252")}, "encoding_guessed", "cp1252"),
        ({"turbidity.ods": "x"}, "sheet_unused", ".ods"),
        ({"Turbidity (2).csv": "x"}, "sheet_unused", "Turbidity (2).csv"),
        ({"trial.yaml.txt": "x"}, "sheet_unused", "trial.yaml"),
    ],
    ids=range(21),
)
def test_what_could_change_a_number_is_a_problem(tmp_path, files, code, words):
    assert words in said(read_trial(tmp_path, files), code)


def test_what_cannot_change_a_number_is_quiet(tmp_path):
    files = {
        "runs.csv": "Latex at 9350 rpm\n,run,flow_L_h,yield,Date,Operator,Pressure (bar),pH\n"
        "1,r1,300,0.9,2026-01-05,JB,2.5,7\n# all went well\n",
        "turbidity.csv": "run,stream,od,Comments\nr1,feed,0.6,fine\nr1,supernatant,0.06,\n",
        "photo.jpg": "x",
    }
    trial = read_trial(tmp_path, files)
    assert not trial.codes
    unused = {str(entry.place) for entry in trial.inputs if not entry.used}
    assert {"photo.jpg", "runs.csv, line 1", "runs.csv, line 4", "turbidity.csv, column 'Comments'"} <= unused


def test_a_supernatant_with_no_run_serves_none_of_several(tmp_path):
    sheet = "run,stream,od\nr1,feed,0.6\n,supernatant,0.06\nr2,feed,0.6\n,supernatant,0.3\n"
    trial = read_trial(tmp_path, {"runs.csv": TWO_RUNS, "turbidity.csv": sheet})
    assert "line 3, line 5" in said(trial, "run_missing")
    assert not any("yield" in row for row in trial.rows)


def test_an_old_workbook_is_read_like_a_new_one(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    for index, row in enumerate([*READINGS, ["r1", "supernatant", 0.5]]):
        for column, cell in enumerate(row):
            if index == 0 or column > 0:
                sheet.write(index, column, cell)
    sheet.write_merge(1, 3, 0, 0, "r1")
    sheet.row(3).hidden = True
    book.save(out := io.BytesIO())
    trial = read_trial(tmp_path, {"runs.csv": TWO_RUNS, "turbidity.xls": out.getvalue()})
    assert trial.rows[0]["yield"] == approx(0.9) and "row 4" in said(trial, "hidden_cells")


def test_a_rows_own_speed_wins_in_either_form(tmp_path):
    # 1000 g at 76 mm
    rpm = math.sqrt(1000 * 9.80665 / 0.076) * 30 / math.pi
    files = {
        "trial.yaml": TRIAL.replace("speed_rpm: 9350", "rcf: 4000"),
        "runs.csv": "run,flow_L_h,speed\na,300,\nb,300,1000 x g\nc,300,7000\n",
    }
    assert [row["speed_rpm"] for row in read_trial(tmp_path, files).rows] == approx([2 * rpm, rpm, 7000])


def test_litres_gallons_and_megalitres():
    flows = {"ML/d": 1e6 / 24, "mL/d": 1e-3 / 24, "ML/MIN": 0.06, "gpm": 227.125, "UK gpm": 272.765}
    assert {unit: convert(1, unit, "L/h") for unit in flows} == approx(flows, rel=1e-5)
    with pytest.raises(InputError, match="megalitres or millilitres"):
        convert(1, "ML/D", "L/h")


@pytest.mark.parametrize(
    ("name", "encoding"), [("Опыт первый", "cp1251"), ("実験その一", "cp932"), ("Größe", "cp850")]
)
def test_names_in_other_code_pages(tmp_path, name, encoding):
    trial = read_trial(tmp_path, {"runs.csv": f"run,flow_L_h\n{name},300\n".encode(encoding)})
    assert trial.rows[0]["run"] == name


def test_the_encoding_can_be_given(tmp_path):
    files = {
        "runs.csv": "run,flow_L_h\nč1,300\n".encode("cp1250"),
        "trial.yaml": TRIAL + "encoding: cp1250\n",
    }
    assert read_trial(tmp_path, files).rows[0]["run"] == "č1"


def test_particle_lists_are_compared_over_all_their_sizes(tmp_path):
    def listing(sizes):
        return "ID,Diameter (um)\n" + "".join(f"{i},{size}\n" for i, size in enumerate(sizes, 1))

    small, middle, large = (10 ** (step / 40) for step in (0.5, 12.5, 24.5))  # at the centres of classes
    fine, coarse = [small, middle] * 20, [large] * 10
    trial = read_trial(tmp_path, {"f.txt": listing(fine[:20] + coarse + fine[20:]), "s.txt": listing(fine)})
    assert trial.rows[0]["yield"] == approx(large**3 / (large**3 + 2 * middle**3 + 2 * small**3))


def test_samples_csv_says_what_a_file_does_not(tmp_path):
    files = {
        "f.txt": "Size,A,B\n1000,0,0\n2000,50,20\n4000,100,100\n",
        "samples.csv": "file,stream,basis,unit,column\nf.txt,feed,mass,nm,A\n",
        "runs.csv": "run,flow_L_h,yield\nr1,300,0.5\n",
    }
    assert read_trial(tmp_path, files).rows[0]["feed_median_um"] == approx(2)


def test_check_prints_the_record(tmp_path):
    files = {"f.txt": export(A_COUNTS), "s.txt": export([3200, 400, 50]), "old/f.txt": "x", ".DS_Store": "x"}
    write(
        one_trial(tmp_path, files | {"runs.csv": "run,flow_L_h,yield\nr1,300,0.5001\n"}),
        {"data/read me.txt": ""},
    )
    record = command("check", tmp_path, "--record").stdout
    for line in (
        "used      runs.csv, column 'flow_L_h': as flow_L_h",
        "not used  runs.csv, line 2, column 'yield': the raw data",
        "not used  old/f.txt",
        "not used  .DS_Store",
        "not used  read me.txt",
    ):
        assert line in record


@pytest.mark.slow
def test_an_archive_that_arrives_later_is_noticed_and_names_stay_text(tmp_path):
    files = {"trial.yaml": TRIAL, "runs.csv": "run,flow_L_h,yield,batch\n007,300,0.5,012\n7,400,0.4,\n"}
    write(write(tmp_path, {"config.yaml": CONFIG}) / "data/2025/1.10", files)
    runs = centrilab.run_campaign(tmp_path, tables_only=True)["runs"]
    assert (list(runs.run), runs.trial[0], runs.batch[0]) == (["007", "7"], "2025/1.10", "012")
    zipfile.ZipFile(tmp_path / "data/2025/T2.zip", "w").close()
    assert "2025/T2.zip" in set(centrilab.run_campaign(tmp_path, tables_only=True)["problems"].file)


def test_a_trial_in_a_subfolder_has_a_page_that_the_index_reaches(tmp_path):
    write(
        write(tmp_path, {"config.yaml": CONFIG}) / "data/a/b/T1", {"trial.yaml": TRIAL, "runs.csv": TWO_RUNS}
    )
    results = analyse(tmp_path, pages=True)
    (folder,) = os.listdir(results.folder / "trials")
    assert f'href="trials/{folder}/report.html">a/b/T1<' in (results.folder / "index.html").read_text()


def test_only_the_first_unknown_names_get_a_suggestion(tmp_path):
    runs = "run,flow_L_h\n" + "".join(f"run{i},300\n" for i in range(100))
    readings = "run,stream,od\n" + "".join(f"rum{i},feed,0.5\n" for i in range(100))
    messages = said(read_trial(tmp_path, {"runs.csv": runs, "turbidity.csv": readings}), "unknown_run")
    assert (messages.count("is not in runs.csv"), messages.count("Did you mean")) == (100, 20)
