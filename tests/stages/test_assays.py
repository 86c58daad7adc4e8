import shutil

import pytest
from helpers import ROOT, TRIAL, analyse, one_trial, read_trial

SOLIDS = "feed_solids,supernatant_solids,sediment_solids"
MARKERS = "marker_feed,marker_supernatant,marker_total"


def sheet(headings, *rows):
    lines = [f"r{number},300,{row}\n" for number, row in enumerate(rows, 1)]
    return {"runs.csv": f"run,flow_L_h,{headings}\n{''.join(lines)}"}


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        (SOLIDS, "0.04,0.005,0.25"),
        (SOLIDS, "4 %,0.5 %,25 %"),
        (SOLIDS, "4 wt%,0.5 % w/w,25 %"),
        (SOLIDS, "40 g/L,5000 mg/L,250 kg/m3"),
        ("Feed solids (%),Centrate solids (%),Pellet solids (%)", "4,0.5,25"),
        ("feed_solids (g/L),supernatant_solids (g/L),sediment_solids (g/L)", "4,0.5,25"),
    ],
)
def test_the_yield_closes_the_balance(tmp_path, headings, cells):
    # Of 49 parts of feed, 7 leave as sediment and 42 as supernatant: 7 × 25 + 42 × 0.5 = 49 × 4.
    trial = read_trial(tmp_path, sheet(headings, cells))
    assert trial.rows[0]["yield"] == pytest.approx(7 * 25 / (49 * 4))
    assert "yield_se" not in trial.rows[0]
    assert not trial.codes


def test_without_the_sediment_the_yield_is_approximate_or_takes_the_flow(tmp_path):
    headings = "feed_solids,supernatant_solids,supernatant_flow_L_h"
    trial = read_trial(tmp_path, sheet(headings, "4 %,0.5 %,", "4 %,0.5 %,240"))
    assert [row["yield"] for row in trial.rows] == pytest.approx([0.875, 0.9])
    assert [row["flags"] for row in trial.rows] == ["solids_yield_approximate", ""]


@pytest.mark.parametrize("cells", ["100,190,1000", "100 U/L,190 U/L,1000 U/L"])
def test_lysis(tmp_path, cells):
    trial = read_trial(tmp_path, sheet(MARKERS, cells))
    assert trial.rows[0]["lysis"] == pytest.approx(0.1)
    assert not trial.codes


@pytest.mark.parametrize(
    ("headings", "cells", "code"),
    [
        (SOLIDS, "4 %,0.5 %,3 %", "sediment_thinner_than_feed"),
        (SOLIDS, "4 %,5 %,25 %", "supernatant_thicker_than_feed"),
        (SOLIDS, "4 %,,25 %", "assay_incomplete"),
        (SOLIDS, "4 %,,", "assay_incomplete"),
        (SOLIDS, "4 % v/v,0.5 % v/v,25 % w/w", "column_not_read"),
        (SOLIDS, "40 g/L,0.5 %,25 %", "column_not_read"),
        (MARKERS, "100,1100,1000", "marker_above_total"),
        (MARKERS, "100,100,100", "marker_total_not_above_feed"),
        (MARKERS, "100,190,", "assay_incomplete"),
        (MARKERS, "100 U/L,190 U/L,1000 U/mL", "column_not_read"),
    ],
)
def test_bad_assays_name_their_cause_and_give_no_number(tmp_path, headings, cells, code):
    trial = read_trial(tmp_path, sheet(headings, cells))
    assert code in trial.codes
    assert not {"yield", "lysis"} & trial.rows[0].keys()


def test_a_marker_below_the_feeds_is_kept_and_flagged(tmp_path):
    trial = read_trial(tmp_path, sheet(MARKERS, "100,91,1000"))
    assert trial.rows[0]["lysis"] == pytest.approx(-0.01)
    assert trial.codes == {"marker_below_feed"}


def test_solids_that_disagree_with_another_yield_are_flagged(tmp_path):
    trial = read_trial(tmp_path, sheet(f"yield,{SOLIDS}", "0.7,4 %,0.5 %,25 %", "0.9,4 %,0.5 %,25 %"))
    assert [row["yield"] for row in trial.rows] == [0.7, 0.9]
    assert [row["flags"] for row in trial.rows] == ["solids_disagree", ""]


def test_one_bare_number_above_one_puts_all_bare_solids_in_doubt(tmp_path):
    trial = read_trial(tmp_path, sheet(SOLIDS, "4,0.5,25", "0.8,0.1,25", "0.8,0.1,"))
    assert ["yield" in row for row in trial.rows] == [False, False, False]
    assert "column_not_read" in trial.codes


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("feed_solids", "12"),
        ("Feed solids", "thick"),
        ("sediment_solids", "0"),
        ("marker_total", "blue"),
        ("Pressure drop", "2"),
        ("pressure drop (bar)", "0"),
        ("dissipation (kW)", "3"),
    ],
)
def test_a_column_that_cannot_be_read_costs_no_run_and_is_kept(tmp_path, heading, cell):
    results = analyse(one_trial(tmp_path, sheet(f"yield,{heading}", f"0.9,{cell}")))
    assert results.run["yield"] == 0.9
    assert str(results.run[heading]) == cell
    assert results.codes == {"column_not_read"}


def test_nor_does_a_key_of_the_trial_or_a_column_in_two_units(tmp_path):
    files = sheet("yield,Feed solids (g/L),feed_solids", "0.9,40,0.04")
    trial = read_trial(tmp_path, files | {"trial.yaml": f"{TRIAL}pressure drop: slight\n"})
    assert trial.rows[0]["yield"] == 0.9
    assert {"Feed solids (g/L)", "feed_solids", "pressure drop"} <= trial.rows[0].keys()
    assert not trial.log.errors


def test_the_example(tmp_path):
    results = analyse(shutil.copytree(ROOT / "examples/solids-and-lysis", tmp_path / "c"))
    assert list(results.runs.loc["harvest", "s300"][["yield", "lysis"]]) == pytest.approx([0.893, 0.1], 1e-3)
    assert not results.codes
