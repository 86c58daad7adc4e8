"""Results asked for by name, and a user's rule on top of them."""

import re
from types import SimpleNamespace

import pandas as pd
import pytest
from helpers import A_COUNTS, ROOT, Results, analyse, command, edit, export, one_trial, write
from snakemake.exceptions import WorkflowError

from centrilab.pipeline.rules import Rules
from centrilab.pipeline.store import Job, Store, read_json
from centrilab.pipeline.targets import WRITTEN_BY


@pytest.fixture
def campaign(tmp_path):
    """Half of the feed's volume is left in the supernatant."""
    return one_trial(tmp_path, {"f.txt": export(A_COUNTS), "s.txt": export([3200, 400, 50])})


def test_each_target_is_written_by_the_step_that_it_waits_for(worked):
    for pattern, step in WRITTEN_BY.items():
        job = Job(step, "V31" if "{trial}" in pattern else "")
        assert pattern.format(trial="V31") in read_json(Store(worked.folder).path(job, "files"))["files"]


def test_the_manuals_rule_follows_an_edit(campaign):
    """Also with a --config of the user's, from a folder that holds one called `default`."""
    rule = re.search(r"```snakemake\n(.*?)```", (ROOT / "docs/workflow.md").read_text(), re.DOTALL)[1]
    write(campaign, {"mine.smk": rule, "default/notes.txt": ""})

    def best_yield():
        arguments = ["--snakefile", "mine.smk", "--config", "colour=red"]
        command("run", campaign, "--tables-only", "--", *arguments, cwd=campaign)
        return pd.read_csv(campaign / "best_run.csv")["yield"][0]

    assert best_yield() == pytest.approx(1 / 2)
    edit(campaign / "data/t/s.txt", "3200", "6400")
    assert best_yield() == pytest.approx(1 / 3)
    assert not list(campaign.rglob("*.html"))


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


@pytest.fixture
def rules(campaign, monkeypatch):
    monkeypatch.chdir(campaign)
    return Rules(SimpleNamespace(is_main_process=False), {})


def test_asking_for_a_page_that_failed_gives_the_cause(campaign, rules):
    write(campaign, {"report.done": '{"failure": ["worker_died", "It died."]}'})
    with pytest.raises(WorkflowError, match=r"report\.html was not written\. It died"):
        rules.hand_over(["report.html"], ["report.done"], ["page.log"])


def test_a_scheduler_of_another_make_is_left_alone(rules):
    workflow = SimpleNamespace(local_exec=True, cores=2, scheduler=SimpleNamespace())
    rules.unthrottle(workflow)
    assert not vars(workflow.scheduler)
