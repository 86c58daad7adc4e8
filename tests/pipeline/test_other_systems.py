"""What Windows and network shares do differently, as far as it can be simulated."""

import errno
import os
import shutil
import subprocess
import sys

import pytest
from helpers import A_COUNTS, Results, analyse, edit, export, one_trial

from centrilab.errors import SetupError
from centrilab.pipeline.execution import Execution
from centrilab.pipeline.pool import Pool
from centrilab.pipeline.rules import for_snakemake
from centrilab.pipeline.store import Job, Store


@pytest.fixture
def campaign(tmp_path):
    return one_trial(tmp_path, {"f.txt": export(A_COUNTS), "s.txt": export([3200, 400, 50])})


def hold_open(monkeypatch, name):
    """As Excel does on Windows, keep a file from being replaced or removed."""

    def guarded(function):
        def call(*paths, **options):
            if str(paths[-1]).endswith(name):
                raise PermissionError(errno.EACCES, "Access is denied", str(paths[-1]))
            return function(*paths, **options)

        return call

    monkeypatch.setattr("centrilab.pipeline.store.time.sleep", lambda seconds: None)
    monkeypatch.setattr(os, "replace", guarded(os.replace))
    monkeypatch.setattr(os, "unlink", guarded(os.unlink))


@pytest.mark.parametrize("name", ["campaign.xlsx", "runs.csv", "campaign.docx"])
def test_an_open_result_is_named_and_stays_out_of_date(campaign, monkeypatch, name):
    path = next(analyse(campaign).folder.rglob(name))
    before = path.read_bytes()
    edit(campaign / "data/t/s.txt", "3200", "6400")
    with monkeypatch.context() as patch:
        hold_open(patch, name)
        with pytest.raises(AssertionError, match=f"{name}: .* close it"):
            analyse(campaign)
    assert path.read_bytes() == before
    assert Job("summary") in Execution(campaign, pages=False).out_of_date
    assert analyse(campaign).run["yield"] == pytest.approx(1 / 3) and path.read_bytes() != before


def test_an_open_result_of_a_removed_trial_goes_once_it_is_closed(campaign, monkeypatch):
    analyse(campaign)
    shutil.move(campaign / "data/t", campaign / "data/u")
    with monkeypatch.context() as patch:
        hold_open(patch, "grade_efficiency.csv")
        with pytest.raises(SetupError, match=r"grade_efficiency\.csv: .* close it"):
            Execution(campaign, pages=False).start()
    Execution(campaign, pages=False).start()
    assert not (Results(campaign).folder / "trials/t").exists()


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK])
def test_a_file_system_without_locks_refuses_nobody(tmp_path, monkeypatch, code):
    def flock(descriptor, operation):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", flock)
    assert [Store(tmp_path).lock() for _ in range(2)] == [None, None]


def test_results_on_another_drive_are_named_in_full(campaign, monkeypatch):
    def relpath(path, start):
        raise ValueError("path is on mount 'D:', start on mount 'C:'")

    monkeypatch.setattr("centrilab.pipeline.rules.relpath", relpath)
    assert for_snakemake(campaign / "results", campaign) == (campaign / "results").as_posix()


def test_a_file_that_a_virus_scanner_holds_for_a_moment_is_still_written(tmp_path, monkeypatch):
    refusals, replace = [PermissionError(errno.EACCES, "Access is denied")] * 2, os.replace

    def held(*paths):
        if refusals:
            raise refusals.pop()
        replace(*paths)

    monkeypatch.setattr(os, "replace", held)
    Store(tmp_path).write("tables/runs.csv", b"whole")
    assert (tmp_path / "tables/runs.csv").read_bytes() == b"whole"


def test_a_worker_answers_whatever_the_consoles_encoding(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "utf-16")
    pool = Pool()
    try:
        assert "µ試" in pool.call({"root": str(tmp_path / "µ試"), "key": ""})
    finally:
        pool.close()


def test_the_command_imports_without_posix_modules():
    code = "import sys; sys.modules['fcntl'] = None; import centrilab.cli.run_command"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
