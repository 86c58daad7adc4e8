"""The real workflow, as a user runs it."""

import math
import shutil

import pytest
from helpers import A_COUNTS, CONFIG, ROOT, TRIAL, Results, command, edit, example, export, write
from pytest import approx


def test_names_stay_as_typed(tmp_path):
    campaign, odd = tmp_path / "my trials {x}", "a #1 = $HOME {x}.txt"
    names = ["007", "7", "1.10", "1.1", "NA", "a, {b} é"]
    for name in names:
        files = {
            "trial.yaml": TRIAL,
            "runs.csv": f'run,flow_L_h\n"{name}",300\n',
            odd: export(A_COUNTS),
            "s.txt": export([4000, 200, 5]),
        }
        write(
            campaign / "data" / name,
            files | {"samples.csv": f"file,run,stream\n{odd},,feed\ns.txt,,supernatant\n"},
        )
    command("run", write(campaign, {"config.yaml": CONFIG}))
    found = Results(campaign)
    assert set(found.runs.index) == {(name, name) for name in names}
    assert found.runs["yield"].notna().all()
    assert len(list(found.folder.glob("trials/*/report.html"))) == 6
    assert all(f"Trial {name}" in found.page(name) for name in names[:5])


@pytest.mark.slow
def test_an_edit_redoes_what_depends_on_it_and_no_more(tmp_path):
    example(tmp_path, "simulated-latex-1", "simulated-latex-2", "WS14", "V31")
    found = Results(tmp_path)
    command("run", tmp_path)
    k, slope, times = (
        found.runs.k["simulated-latex-1", "r2"],
        found.table("calibration").slope[0],
        found.times(),
    )

    assert "Nothing to do" in command("run", tmp_path).stdout
    plain = command("--cores", 2, "--directory", tmp_path, program="snakemake", cwd=ROOT)
    assert "Nothing to be done" in plain.stdout + plain.stderr
    assert found.times() == times

    edit(tmp_path / "data/simulated-latex-1/runs.csv", ",300", ",600")
    command("run", tmp_path)
    assert found.runs.k["simulated-latex-1", "r2"] == approx(k * math.sqrt(2), rel=1e-4)
    assert found.table("calibration").slope[0] != approx(slope, abs=0.01)
    changed = {name for name, time in found.times().items() if times.get(name) != time}
    assert "trials/simulated-latex-2/report.html" in changed  # it shares the calibration
    assert "trials/simulated-latex-2/grade_efficiency.csv" not in changed
    assert not any("WS14" in name or "V31" in name for name in changed)

    shutil.rmtree(tmp_path / "data/simulated-latex-2")
    command("run", tmp_path)
    assert not (found.folder / "trials/simulated-latex-2").exists()
    assert not [name for name in found.times() if b"simulated-latex-2" in (found.folder / name).read_bytes()]
    assert found.table("calibration").runs[0] == 4


@pytest.mark.slow
def test_a_broken_trial_costs_only_itself_under_either_command(tmp_path):
    write(example(tmp_path, "V31", "WS14") / "data/broken", {"runs.csv": "run,flow_L_h\n1,lots\n"})
    command("--cores", 2, "--directory", tmp_path, program="snakemake", cwd=ROOT, status=1)
    found = Results(tmp_path)
    assert "runs.csv, line 2, column 'flow_L_h': 'lots' is not a number" in found.errors
    assert set(found.table("runs").trial) == {"V31", "WS14"}
    assert "lots" in (found.folder / "index.html").read_text()
    tables = found.tables()
    shutil.rmtree(found.folder)
    for _ in range(2):
        done = command("run", tmp_path, status=1)
        assert "broken" in done.stdout and "index.html" in done.stdout and "lots" in done.stderr
    assert found.tables() == tables


@pytest.mark.slow
def test_tables_only_leaves_no_page_with_older_numbers(tmp_path):
    found = Results(example(tmp_path, "V31", "breakup"))
    command("run", tmp_path, "--tables-only")
    assert not list(found.folder.rglob("*.html"))
    command("run", tmp_path)
    edit(tmp_path / "data/breakup/runs.csv", "0.795", "0.7")
    command("run", tmp_path, "--tables-only")
    assert [path.parent.name for path in found.folder.rglob("*.html")] == ["V31"]


def test_a_wrong_config_is_status_2_with_a_suggestion(tmp_path):
    example(tmp_path, "V31", config=CONFIG.replace("intervals:", "intervalls:"))
    assert "Did you mean 'intervals'" in command("run", tmp_path, status=2).stderr
    assert (
        "intervals" in command("-c1", "--directory", tmp_path, program="snakemake", cwd=ROOT, status=2).stderr
    )
    assert not (tmp_path / "results").exists()


def test_a_dry_run_goes_to_snakemake_and_writes_no_result(tmp_path):
    done = command("run", example(tmp_path, "V31"), "--", "-n")
    assert "calibrate" in done.stdout + done.stderr
    assert not (tmp_path / "results").exists()
