"""Two values for one thing must agree, and a heading that a lab had first stays the lab's."""

import os

import pytest
from helpers import A_COUNTS, TRIAL, analyse, export, one_trial, read_trial, write
from pytest import approx

from centrilab.campaign.drafts import guess_samples

HALF = {"f.txt": export(A_COUNTS), "s.txt": export([3200, 400, 50])}


def messages(trial, code="values_disagree"):
    return " ".join(problem.message for problem in trial.log.problems if problem.code == code)


@pytest.mark.parametrize(
    ("files", "places"),
    [
        (
            {"runs.csv": "run,flow_L_h,Q (L/min)\nr1,300,6\n"},
            ["300 by runs.csv, line 2, column 'flow_L_h'", "360 by"],
        ),
        ({"runs.csv": "run,flow_L_h,flow_L_h\nr1,300,400\n"}, ["400 by runs.csv", "300 by runs.csv"]),
        ({"runs.csv": "run,flow_L_h,Drehzahl\nr1,300,6000\n"}, ["6000 by runs.csv", "9350 by trial.yaml"]),
        (
            {"runs.csv": "run,flow_L_h,rcf,speed_rpm\nr1,300,3000,9000\n"},
            ["9000 by runs.csv", "594", "by the rcf of 3000"],
        ),
        (
            HALF
            | {
                "f.txt": export(A_COUNTS, header="Dilution: 20\n"),
                "samples.csv": "file,run,stream,dilution\nf.txt,r1,feed,2\n",
            },
            ["2 by samples.csv, line 2", "20 by the file's own header"],
        ),
        (
            HALF
            | {
                "runs.csv": "run,flow_L_h,feed_dilution\nr1,300,5\n",
                "samples.csv": "file,run,stream,dilution\nf.txt,r1,feed,2\n",
            },
            ["2 by samples.csv, line 2", "5 by runs.csv, line 2"],
        ),
    ],
)
def test_a_disagreement_names_both_places_and_costs_no_run(tmp_path, files, places):
    trial = read_trial(tmp_path, files)
    assert all(place in messages(trial) for place in places) and not trial.log.errors


@pytest.mark.parametrize(
    "sheet", ["run,flow_L_h,Q (L/min)\nr1,300,5\n", "run,flow_L_h,speed_rpm\nr1,300,6000\n"]
)
def test_values_that_agree_and_an_override_that_is_meant_are_quiet(tmp_path, sheet):
    assert not messages(read_trial(tmp_path, {"runs.csv": sheet}))


@pytest.mark.parametrize("heading", ["rcf", "Teller", "feed_dilution", "size_max_um", "g force"])
def test_a_labs_own_column_under_a_newer_heading_never_costs_the_run(tmp_path, heading):
    trial = read_trial(tmp_path, HALF | {"runs.csv": f"run,flow_L_h,{heading}\nr1,300,high\n"})
    assert heading in messages(trial, "column_not_read")
    row = trial.rows[0]
    assert (row["yield"], row["speed_rpm"], row["discs"]) == approx((0.5, 9350, 7)) and "high" in row.values()


def test_the_dilution_of_runs_csv_wins_over_an_instruments_unset_one(tmp_path):
    header = "Count time: 20 s\nDilution: 1\n"
    files = {name: export([6400, 800, 100], header=header) for name in ("f.txt", "s.txt")}
    trial = read_trial(tmp_path, files | {"runs.csv": "run,flow_L_h,feed_dilution\nr1,300,4\n"})
    assert trial.rows[0]["yield"] == approx(1 - 1 / 4) and "values_disagree" not in trial.codes


def test_a_dilution_that_serves_counts_and_turbidity_says_so(tmp_path):
    files = {"runs.csv": "run,flow_L_h,feed_dilution,supernatant_dilution\nr1,300,10,1\n"}
    files["turbidity.csv"] = "run,stream,od\nr1,feed,0.8\nr1,supernatant,0.4\n"
    trial = read_trial(tmp_path, HALF | files)
    assert (trial.rows[0]["yield"], trial.rows[0]["yield_od"]) == approx((0.95, 0.95))
    assert "the feed's counts and to the feed's readings" in messages(trial, "dilution_applied")


def test_a_runs_own_feed_is_pooled_with_a_shared_one_that_agrees(tmp_path):
    files = {"g.txt": export([6464, 808, 101])}
    files["samples.csv"] = "file,run,stream\nf.txt,,feed\ng.txt,r1,feed\ns.txt,r1,supernatant\n"
    trial = read_trial(tmp_path, HALF | files)
    assert trial.rows[0]["yield"] == approx(1 - 0.5 / 1.005) and not messages(trial)


def test_links_and_a_nass_folders_are_no_trials_and_a_sync_conflict_is_named(tmp_path):
    conflict = "config (conflicted copy 2026-03-02).yaml"
    write(
        one_trial(tmp_path, HALF), {"data/@eaDir/t/x": "", "data/$RECYCLE.BIN/runs.csv": TRIAL, conflict: ""}
    )
    os.symlink(".", tmp_path / "data/all")
    os.symlink("t", tmp_path / "data/latest")
    results = analyse(tmp_path)
    assert list(results.table("runs").trial) == ["t"] and not results.errors
    assert conflict in list(results.table("problems").file)


def test_a_drafted_dilution_keeps_its_decimals():
    assert [guess.dilution for guess in guess_samples(["feed_dil2.5.txt", "sup_2,5x.txt"], [])] == [
        "2.5",
        "2.5",
    ]


def test_a_sheet_that_notepad_gave_a_second_ending_is_told_to_lose_it(tmp_path):
    trial = read_trial(tmp_path, HALF | {"turbidity.csv.txt": "stream,od\nfeed,1\n"})
    assert "remove the last, .txt" in messages(trial, "sheet_unused")
