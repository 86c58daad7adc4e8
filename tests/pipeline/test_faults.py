"""Crashes, full disks and stale results, through the real command.

Faults are injected with an audit hook, which every Python process of the run loads at start-up.
"""

import os
import resource
import shutil
import signal
import subprocess

import pytest
from helpers import (
    A_COUNTS,
    BIN,
    CONFIG,
    Results,
    analyse,
    command,
    edit,
    example,
    export,
    jobs_of,
    one_trial,
    write,
)

from centrilab.errors import SetupError
from centrilab.pipeline.execution import Execution

pytestmark = pytest.mark.slow

TRIALS = ("simulated-latex-2", "simulated-precipitate", "V31")
HOOK = """
import errno, os, signal, sys
worker = sys.orig_argv[1:3] == ["-P", "-c"]
def hook(event, args):
    path = str(args[1] if event == "os.rename" else args[0]) if args else ""
    {}
sys.addaudithook(hook)
"""


def hooked(folder, code):
    write(folder, {"hook/sitecustomize.py": HOOK.format(code)})
    return os.environ | {"PYTHONPATH": str(folder / "hook")}


def published(campaign):
    """All but the workbook, which holds the time at which it was saved."""
    names = set(Results(campaign).times()) - {"campaign.xlsx"}
    return {name: (campaign / "results" / name).read_bytes() for name in names}


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    command("run", campaign := example(tmp_path_factory.mktemp("whole"), *TRIALS))
    return campaign


@pytest.mark.parametrize(
    ("name", "moment"),
    [
        ("SIGKILL", "V31/fit.json"),
        ("SIGKILL", "figures/sizes.csv"),
        ("SIGTERM", "compare.json"),
        ("SIGKILL", "summary.json"),
        ("SIGINT", "tables/calibration.csv"),
    ],
)
def test_an_interrupted_run_is_finished_by_the_same_command(tmp_path, undisturbed, name, moment):
    stop = (
        f"if event == 'os.rename' and path.endswith({moment!r}): os.kill(os.getppid(), "
        f"signal.{name}); signal.pause()"
    )
    status = -signal.SIGKILL if name == "SIGKILL" else 128 + getattr(signal, name)
    command("run", example(tmp_path, *TRIALS), status=status, env=hooked(tmp_path, stop))
    command("run", tmp_path)
    assert published(tmp_path) == published(undisturbed)
    assert not any((tmp_path / "results/.work/tmp").iterdir())


def test_a_worker_that_dies_costs_only_its_trial(tmp_path, undisturbed):
    die = "if worker and event == 'open' and path.endswith('V31/runs.csv'): os.kill(os.getpid(), 9)"
    command("run", example(tmp_path, *TRIALS), status=1, env=hooked(tmp_path, die))
    results = Results(tmp_path)
    assert list(results.table("problems").query("severity == 'error'")[["trial", "code"]].iloc[0]) == [
        "V31",
        "worker_died",
    ]
    assert set(results.table("runs").trial) == set(TRIALS) - {"V31"}
    command("run", tmp_path)
    assert published(tmp_path) == published(undisturbed)


def test_a_second_run_is_refused(tmp_path):
    first = subprocess.Popen(
        [BIN / "centrilab", "run", example(tmp_path, "V31")],
        env=hooked(
            tmp_path,
            (
                "if event == 'os.rename' and path.endswith('bin.json'): os.write(2, "
                "b'working\\n'); signal.pause()"
            ),
        ),
        stderr=subprocess.PIPE,
    )
    with first:
        try:
            assert any(b"working" in line for line in first.stderr)
            assert "already working" in command("run", tmp_path, status=2).stderr
        finally:
            first.kill()


def test_a_full_disk_leaves_no_half_written_file(tmp_path, undisturbed):
    def small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (120_000, 120_000))

    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    done = command("run", example(tmp_path, *TRIALS), status=2, preexec_fn=small_files, env=environment)
    assert "Cannot write" in done.stderr and "results" in done.stderr
    assert published(tmp_path).items() < published(undisturbed).items()
    command("run", tmp_path)
    assert published(tmp_path) == published(undisturbed)


READ_ONLY = (
    "if {!r} in path and (event in ('os.mkdir', 'os.rename', 'os.remove', 'os.utime') or "
    "(event == 'open' and args[2] & (os.O_WRONLY | os.O_RDWR))): raise OSError(errno.EROFS, "
    "os.strerror(errno.EROFS), path)"
)


def test_read_only_results_are_a_clear_error_and_read_only_trials_are_fine(tmp_path):
    example(tmp_path, "V31")
    done = command("run", tmp_path, status=2, env=hooked(tmp_path, READ_ONLY.format(f"{tmp_path}/results")))
    assert "Read-only" in done.stderr and "config.yaml" in done.stderr
    before = {path: path.stat().st_mtime_ns for path in (tmp_path / "data").rglob("*")}
    command("run", tmp_path, "--tables-only", env=hooked(tmp_path, READ_ONLY.format("data/V31")))
    assert before == {path: path.stat().st_mtime_ns for path in (tmp_path / "data").rglob("*")}


def test_nothing_leaves_a_stale_number(tmp_path):
    listing = "file,run,stream\n../../feed.txt,r1,feed\ns.txt,r1,supernatant\n"
    one_trial(tmp_path, {"samples.csv": listing, "s.txt": export([3200, 400, 50])})
    write(tmp_path, {"feed.txt": export(A_COUNTS)})

    def again():
        shutil.rmtree(tmp_path / ".snakemake", ignore_errors=True)
        command("run", tmp_path, "--tables-only")
        return Results(tmp_path).run

    def quietly(path, old, new):
        times = path.stat()
        edit(path, old, new)
        os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))
        assert path.stat().st_size == times.st_size

    assert again()["yield"] == 0.5
    quietly(tmp_path / "data/t/s.txt", "3200", "6400")
    assert again()["yield"] == pytest.approx(1 / 3)
    quietly(tmp_path / "feed.txt", "100", "200")
    assert again()["yield"] == 0.5
    quietly(tmp_path / "config.yaml", "1190", "1290")
    assert again().density_kg_m3 == 1290
    newer = hooked(tmp_path, "pass")
    with open(tmp_path / "hook/sitecustomize.py", "a") as hook:
        hook.write("import centrilab; centrilab.__version__ = '99'\n")
    assert "1 new or changed" in command("run", tmp_path, "--tables-only", env=newer).stdout


def test_cleaning_up_removes_only_what_the_pipeline_wrote(tmp_path):
    analyse(example(tmp_path, "V31", "WS14"), pages=True)
    mine = {"trials/V31/figures/mine.svg": "a", "tables/mine.csv": "b", "trials/other/notes.txt": "c"}
    write(tmp_path / "results", mine)
    shutil.rmtree(tmp_path / "data/V31")
    command("run", tmp_path)
    left = Results(tmp_path).times()
    assert set(mine) <= set(left) and [name for name in left if "V31" in name] == [
        "trials/V31/figures/mine.svg"
    ]


@pytest.mark.parametrize("place", [".", "data", "data/V31/out", "..", "link"])
def test_a_results_folder_that_holds_the_inputs_is_refused(tmp_path, place):
    example(tmp_path, "V31", config=CONFIG.replace("results: results", f"results: {place}"))
    (tmp_path / "link").symlink_to(tmp_path / "data")
    with pytest.raises(SetupError, match="results folder"):
        Execution(tmp_path, pages=True)


def test_a_fault_of_our_own_costs_only_its_page_and_says_where_to_look(tmp_path, monkeypatch):
    monkeypatch.setattr("centrilab.report.pages.trial_page.trial_report", lambda *arguments: 1 / 0)
    work = Execution(example(tmp_path, "V31"), pages=True)
    assert not any(map(work.do, jobs_of(work)))
    results = Results(tmp_path)
    assert "internal_error" in results.codes and results.run.k > 0
    assert "report.error" in results.page("V31") and "report.error" in results.errors
    assert b"ZeroDivisionError" in work.store.read(".work/trials/V31/report.error")
    assert {job.step for job in Execution(tmp_path, pages=True).out_of_date} == {"report", "summary"}


def test_predict_and_window_answer_from_the_inputs_where_the_results_are_read_only(tmp_path):
    analyse(example(tmp_path, "A1"))
    edit(tmp_path / "config.yaml", "1190", "1200")
    run = ["--machine", "bsb7", "--material", "pvac", "--discs", 7, "--speed", "9350 rpm", "--json"]
    run += ["--temperature", "16 degC", "--median", "1.5 um"]
    before, read_only = Results(tmp_path).times(), hooked(tmp_path, READ_ONLY.format(f"{tmp_path}/results"))
    done = command("predict", tmp_path, *run, "--flow", "300 L/h", env=read_only)
    assert "left as they are" in done.stderr and Results(tmp_path).times() == before
    assert command("window", tmp_path, *run, "--target-yield", 0.6, env=read_only).stdout
    assert done.stdout == command("predict", tmp_path, *run, "--flow", "300 L/h").stdout
