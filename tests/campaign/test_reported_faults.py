"""Campaigns in the shapes that people reported against similar programs, each with its right result."""

import csv
import shutil

import pandas as pd
import pytest
from helpers import DATA, analyse
from pytest import approx

with (DATA / "cases/campaigns.tsv").open() as stream:
    CASES = list(csv.DictReader(stream, delimiter="\t"))


@pytest.mark.parametrize("name", sorted({case["campaign"] for case in CASES}))
def test_the_value_is_right_or_a_problem_names_the_cause(tmp_path, name):
    results = analyse(shutil.copytree(DATA / "cases/campaigns" / name, tmp_path / name))
    problems = results.table("problems")
    for case in (case for case in CASES if case["campaign"] == name):
        said = " ".join(problems[problems.trial == case["trial"]].message)
        key = (case["trial"], case["run"])
        value = results.runs[case["column"]].get(key, "no such run") if case["run"] else None
        if case["run"] and not case["value"]:
            assert pd.isna(value), case
        elif not (case["run"] and value == approx(float(case["value"]), rel=0.015)):
            assert case["or_names"] and case["or_names"] in said, (case, value, said)
