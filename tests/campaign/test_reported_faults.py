"""Campaigns in the shapes that people reported against similar programs, each with its right result."""

import csv
import shutil

import pandas as pd
import pytest
from helpers import DATA, analyse
from pytest import approx

SETS = {"first": DATA / "cases", "second": DATA / "second"}
CASES = {}
for which, folder in SETS.items():
    with (folder / "campaigns.tsv").open(encoding="utf-8") as stream:
        for case in csv.DictReader(stream, delimiter="\t"):
            CASES.setdefault((which, case["campaign"]), []).append(case)


def names_one_of(words, said):
    return any(word and word in said for word in words.split("|"))


@pytest.mark.parametrize(("which", "name"), CASES)
def test_the_value_is_right_or_a_problem_names_the_cause(tmp_path, which, name):
    results = analyse(shutil.copytree(SETS[which] / "campaigns" / name, tmp_path / name))
    problems = results.table("problems")
    for case in CASES[which, name]:
        said = " ".join(problems[(problems.trial == case["trial"]) | (not case["trial"])].message)
        key = (case["trial"], case["run"])
        value = results.runs[case["column"]].get(key, "no such run") if case["run"] else None
        if case["run"] and not case["value"]:
            assert pd.isna(value), case
        elif not (case["run"] and value == approx(float(case["value"]), rel=0.015)):
            assert names_one_of(case["or_names"], said), (case, value, said)
        assert not case.get("and_names") or names_one_of(case["and_names"], said), (case, said)
