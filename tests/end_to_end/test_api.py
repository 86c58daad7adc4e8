"""The public API and the manual."""

import doctest
import re
import subprocess
import sys

import pytest
from helpers import A_COUNTS, DATA, ROOT, example, export, write
from pytest import approx

import centrilab

DOCS = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]


def test_the_example_in_the_manual_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(example(tmp_path, "A1", "breakup", "simulated-latex-1"))
    failed, tried = doctest.testfile(str(ROOT / "docs/api.md"), module_relative=False, encoding="utf-8")
    assert tried > 10 and not failed


def test_every_public_name_exists_and_is_documented():
    page = (ROOT / "docs/api.md").read_text()
    for module in (centrilab, centrilab.physics):
        for name in set(module.__all__) - {"__version__", "physics"}:
            assert getattr(module, name).__doc__ and re.search(rf"`{name}[`(]", page), name


def test_two_files_give_a_yield_and_an_unknown_is_not_a_number(tmp_path):
    write(tmp_path, {"f.txt": export(A_COUNTS), "s.txt": export([9600, 400, 10])})
    run = centrilab.analyse_run(tmp_path / "f.txt", str(tmp_path / "s.txt"), critical_size_um=2)
    assert (run.mass_yield, list(run.efficiency.grade_efficiency)) == (approx(0.3), approx([-0.5, 0.5, 0.9]))
    assert any("below zero" in text for text in run.warnings)
    assert centrilab.read_sizes(DATA / "samples/table.txt").to("volume").percentile(50) == approx(
        2.83, abs=0.005
    )
    with pytest.raises(centrilab.InputError, match="absent"):
        centrilab.analyse_run(tmp_path / "absent", tmp_path / "s.txt", critical_size_um=2)
    with pytest.raises(centrilab.InputError, match="config"):
        centrilab.run_campaign(tmp_path)


def test_help_imports_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "centrilab", "--help"], capture_output=True, text=True
    )
    assert "predict" in done.stdout
    assert not re.search(r"\| +(numpy|scipy|pandas|matplotlib|lmfit|snakemake|pint|pydantic)\b", done.stderr)


def test_links_in_the_manual_lead_somewhere():
    for page in DOCS:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page, target)
