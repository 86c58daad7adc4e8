"""Results asked for by name, and a user's rule on top of them."""

import os
import re
from types import SimpleNamespace

import pandas as pd
import pytest
from helpers import A_COUNTS, ROOT, Results, analyse, command, edit, export, one_trial, write

from centrilab.pipeline.rules import Rules

pytestmark = pytest.mark.slow


@pytest.fixture
def campaign(tmp_path):
    """Half of the feed's volume is left in the supernatant."""
    return one_trial(tmp_path, {"f.txt": export(A_COUNTS), "s.txt": export([3200, 400, 50])})


def test_the_manuals_rule_follows_an_edit(campaign):
    """Also with a --config of the user's, from a folder that holds one called `default`."""
    rule = re.search(r"```snakemake\n(.*?)```", (ROOT / "docs/reference/workflow.md").read_text(), re.DOTALL)[
        1
    ]
    write(campaign, {"mine.smk": rule, "default/notes.txt": ""})

    def best_yield():
        arguments = ["--snakefile", "mine.smk", "--config", "colour=red"]
        command("run", campaign, "--tables-only", "--", *arguments, cwd=campaign)
        return pd.read_csv(campaign / "best_run.csv")["yield"][0]

    assert best_yield() == pytest.approx(1 / 2)
    edit(campaign / "data/t/s.txt", "3200", "6400")
    assert best_yield() == pytest.approx(1 / 3)
    assert not list(campaign.rglob("*.html"))
    edit(campaign / "mine.smk", "runs.nlargest", 'runs.assign(**{"yield": 0.9}).nlargest')
    assert best_yield() == 0.9


def everything(campaign):
    files = (path for path in (campaign / "results").rglob("*") if path.is_file() and path.suffix != ".log")
    return {path: path.read_bytes() for path in files}


def test_flags_that_run_no_job_change_nothing_and_hide_no_edit(campaign):
    analyse(campaign)
    edit(campaign / "data/t/s.txt", "3200", "6400")
    before = everything(campaign)
    for flag in ("-nq", "--touch", "--filegraph"):
        assert "Done" not in command("run", campaign, "--tables-only", "--", flag).stdout
        assert everything(campaign) == before
    command("run", campaign, "--tables-only", env=os.environ | {"SNAKEMAKE_PROFILE": "no-such-profile"})
    assert Results(campaign).run["yield"] == pytest.approx(1 / 3)


@pytest.mark.parametrize(("flags", "redone"), [(["--forceall"], "bin"), (["--forcerun", "fit"], "fit")])
def test_a_forced_job_is_worked_out_again(campaign, flags, redone):
    before = analyse(campaign).times()
    assert "Done" in command("run", campaign, "--tables-only", "--", *flags).stdout
    assert all(time > before[name] for name, time in Results(campaign).times().items())
    logs = {path.stem for path in (campaign / "results/.work/trials/t").glob("*.log")}
    assert redone in logs and ("bin" in logs) == (redone == "bin")


def test_a_page_is_made_alone_and_the_summary_tells_what_is_left(campaign):
    analyse(campaign, pages=True)
    edit(campaign / "data/t/runs.csv", "300", "654")
    page = "results/trials/t/report.html"
    command(page, "--cores", 1, "--directory", campaign, program="snakemake", cwd=ROOT)
    assert "654" in Results(campaign).page() and Results(campaign).run.flow_L_h == 300
    assert "read s.txt" in (campaign / "results/.work/trials/t/bin.log").read_text()
    rows = [line.split("\t") for line in command("run", campaign, "--", "--summary").stdout.splitlines()]
    plans = {row[0]: row[-1] for row in rows}
    assert plans[page] == "no update"
    assert plans["results/tables/runs.csv"] == plans["results/index.html"] == "update pending"


def test_the_linter_finds_nothing(campaign):
    assert "good condition" in command("run", campaign, "--", "--lint").stderr


def test_a_scheduler_of_another_make_is_left_alone(campaign, monkeypatch):
    monkeypatch.chdir(campaign)
    workflow = SimpleNamespace(local_exec=True, cores=2, scheduler=SimpleNamespace())
    Rules(workflow, {}).start()
    assert not vars(workflow.scheduler)
