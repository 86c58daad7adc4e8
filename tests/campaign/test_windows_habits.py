"""What differs on Windows, as far as it can be simulated elsewhere."""

import errno
import json
import os
import re
from pathlib import PureWindowsPath

import pytest
from helpers import A_COUNTS, CONFIG, TRIAL, analyse, command, export, read_trial, write

from centrilab.campaign.folders import safe_name
from centrilab.cli.app import spell_out_missing_letters
from centrilab.files import ledger

RUN = {"trial.yaml": TRIAL, "runs.csv": "run,flow_L_h,yield\nr1,300,0.6\n"}


@pytest.mark.parametrize("name", ["CON", "nul", "Aux.2", "prn.a.b", "COM1", "lpt9.x", "T1.", "T1 ", "a:b"])
def test_a_name_that_windows_refuses_gets_a_safe_form(name):
    assert re.fullmatch(r"\w+-[0-9a-f]{8}", safe_name(name))


@pytest.mark.parametrize("name", ["T01", "a", "A1", "2025-03.b", "control", "COM10", "null", "x.con"])
def test_an_ordinary_name_is_kept(name):
    assert safe_name(name) == name


def test_results_can_be_copied_to_a_disk_that_ignores_letter_case(tmp_path):
    write(tmp_path, {"config.yaml": CONFIG, "data/a/x": "", "data/A/x": ""})
    if len(list((tmp_path / "data").iterdir())) == 1:
        pytest.skip("this disk cannot hold both trials")
    for trial in ("a", "A"):
        write(tmp_path / "data" / trial, RUN)
    curves = "run,size_um,grade_efficiency\n" + "".join(
        f"{run},{size},{1 - 2 ** -((size / cut) ** 2)}\n"
        for run, cut in (("r1", 1.0), ("R1", 1.3))
        for size in (0.5, 0.8, 1.1, 1.5, 2.0)
    )
    sheets = {"runs.csv": "run,flow_L_h\nr1,300\nR1,400\n", "grade_efficiency.csv": curves}
    write(tmp_path / "data/t", RUN | sheets)

    results = analyse(tmp_path, pages=True)

    paths = [path.relative_to(results.folder) for path in results.folder.rglob("*")]
    assert len(set(map(PureWindowsPath, paths))) == len(paths)
    index = (results.folder / "index.html").read_text(encoding="utf-8")
    links = re.findall(r'href="trials/([^/]+)/report.html">(\w+)<', index)
    assert sorted(name for _, name in links) == ["A", "a", "t"]
    for folder, name in links:
        assert f"<h1>Trial {name}</h1>" in results.page(folder)
    figures = set(re.findall(r"<code>(figures/run_\S+)</code>", results.page("t")))
    assert len(figures) == 2
    assert all((results.folder / "trials/t" / f"{figure}.svg").is_file() for figure in figures)


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("cp1252", "Sigma -5 µm >= 2 m² ü \\u6f22 \\udcff"),
        ("cp850", "Sigma -5 µm >= 2 m² ü \\u6f22 \\udcff"),
        ("ascii", "Sigma -5 um >= 2 m2 \\xfc \\u6f22 \\udcff"),
        ("utf-8", "Σ −5 µm ≥ 2 m² ü 漢 \\udcff"),
    ],
)
def test_letters_that_the_output_lacks_are_spelled_out(tmp_path, monkeypatch, encoding, expected):
    with (tmp_path / "out").open("w", encoding=encoding) as stream, monkeypatch.context() as patch:
        patch.setattr("sys.stdout", stream)
        patch.setattr("sys.stderr", stream)
        spell_out_missing_letters()
        print("Σ −5 µm ≥ 2 m² ü 漢 \udcff", end="")
    assert (tmp_path / "out").read_text(encoding=encoding) == expected


def test_commands_print_to_a_pipe_with_a_code_page(tmp_path):
    write(tmp_path, {"漢Σ.txt": export(A_COUNTS)})
    options = {"env": os.environ | {"PYTHONIOENCODING": "cp850"}, "encoding": "cp850", "cwd": tmp_path}
    assert "Sigma" in command("--help", **options).stdout
    assert "\\u6f22Sigma.csv" in command("read", "漢Σ.csv", status=1, **options).stderr
    answer = command("read", "漢Σ.txt", "--json", **options).stdout
    assert answer.isascii() and len(json.loads(answer)) == 1


def test_a_sheet_that_excel_holds_is_refused_with_advice(tmp_path, monkeypatch):
    def held(path, mode):
        if os.path.basename(path) == "runs.csv":
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return open(path, mode)

    with monkeypatch.context() as patch:
        patch.setattr(ledger, "open", held, raising=False)
        problems = " ".join(map(str, read_trial(tmp_path, RUN).log.problems))
        while_held = ledger.checksum(tmp_path / "data/t/runs.csv")
    assert "runs.csv" in problems and "open in Excel" in problems
    assert ledger.checksum(tmp_path / "data/t/runs.csv") != while_held  # so the next run reads it


def test_a_tracer_file_may_be_named_as_windows_names_it(tmp_path):
    pulse = "".join(f"{time},{max(time - 10, 0) * 0.8 ** max(time - 10, 0)}\n" for time in range(80))
    files = {
        "trial.yaml": TRIAL + "tracer:\n  file: Logs\\PULSE.csv\n",
        "logs/pulse.csv": "time (s),signal\n" + pulse,
    }
    trial = read_trial(tmp_path, RUN | files)
    assert [entry.used for entry in trial.inputs if entry.place.file == "logs/pulse.csv"][:1] == [True]
    assert not trial.log.errors
