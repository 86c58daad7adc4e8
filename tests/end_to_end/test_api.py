"""The public API and the manual."""

import doctest
import inspect
import re
import subprocess
import sys

import pytest
from helpers import A_COUNTS, DATA, ROOT, example, export, write
from pytest import approx

import centrilab
from centrilab.physics.docstrings import sections

DOCS = [ROOT / "README.md", *(ROOT / "docs").glob("**/*.md")]
# What has been promised of each class, beside the arguments that make it.
PUBLIC = {
    "Distribution": "centres_um shares undersize per_decade gsd to percentile mean",
    "RunResult": "mass_yield yield_se curve efficiency feed supernatant warnings",
    "Curve": "k n k_se n_se covariance x50 __call__",
    "Predictor": "at for_yield assuring_yield best_flow window",
    "Prediction": "flow mass_yield yield_low yield_high extrapolated outside next_run supernatant solids "
    "warnings notes yield_from",
    "Differences": "inputs conclusions changes notes tried",
    "ResidenceTimes": "time exit_age baseline mean variance t99 dispersion_number warnings",
    "Photosedimentometer": "sizes matching_density",
}


def described(value, heading):
    """The names under one heading of a docstring."""
    return re.findall(r"(?m)^(\w+) : ", sections(inspect.getdoc(value)).get(heading, ""))


def test_the_example_in_the_manual_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(example(tmp_path, "A1", "breakup", "simulated-latex-1"))
    failed, tried = doctest.testfile(
        str(ROOT / "docs/how-to/notebook.md"), module_relative=False, encoding="utf-8"
    )
    assert tried > 10 and not failed


def test_the_example_of_arrays_runs():
    page = ROOT / "docs/reference/formulas.md"
    failed, tried = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert tried and not failed


def test_every_public_name_exists_and_is_documented():
    page = (ROOT / "docs/api.md").read_text()
    for module in (centrilab, centrilab.physics):
        for name in set(module.__all__) - {"__version__", "physics"}:
            assert getattr(module, name).__doc__ and re.search(rf"`{name}[`(]", page), name


@pytest.mark.parametrize("name", sorted(set(centrilab.__all__) - {"__version__", "physics"}))
def test_the_manual_shows_what_is_promised_and_no_more(name):
    value = getattr(centrilab, name)
    page = (ROOT / "docs/api.md").read_text()
    shown = re.search(rf"(?m)^\.\. auto\w+:: {name}\b(\(.*\))?\n((?:   :.*\n)*)", page)
    members = re.findall(r"(?<=[:,] )\w+", shown[2])
    assert sorted(members + described(value, "Attributes")) == sorted(PUBLIC.get(name, "").split())
    if not inspect.isclass(value):
        functions = [value]
    else:
        functions = list(filter(inspect.isfunction, (getattr(value, member) for member in members)))
        if not issubclass(value, Exception):
            arguments = re.findall(r"\w+", shown[1]) if shown[1] else inspect.signature(value).parameters
            assert described(value, "Parameters") == list(arguments)
    for function in functions:
        arguments = [argument for argument in inspect.signature(function).parameters if argument != "self"]
        assert described(function, "Parameters") == arguments
        assert sections(inspect.getdoc(function))["Returns"]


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
