"""Comparisons that the trial, the flow or the order of running can bias."""

import runpy

import numpy as np
import pandas as pd
import pytest
from helpers import CONFIG, SHARED, TRIAL, analyse, needs_shared, write
from pytest import approx
from scipy import stats

from centrilab.analysis.breakup.ranking import FitOverTrials

FULL, HYDRO = "full-hermetic", "hydro-hermetic"


def campaign(folder, trials):
    """Each trial is a list of its runs' feed zone, flow, yield and pair label."""
    files = {"config.yaml": CONFIG}
    for number, runs in enumerate(trials):
        rows = "".join(f"r{place},{','.join(map(str, run))}\n" for place, run in enumerate(runs))
        files[f"data/t{number}/runs.csv"] = f"run,feed_zone,flow_L_h,yield,pair\n{rows}"
        files[f"data/t{number}/trial.yaml"] = TRIAL
    return analyse(write(folder, files))


def half_width(differences):
    return np.diff(stats.ttest_1samp(differences, 0).confidence_interval())[0] / 2


@pytest.mark.parametrize(
    ("differences", "by_trials"),
    [
        ([[0.10, 0.11], [0.20, 0.21], [0.30, 0.32]], True),
        ([[0.10, 0.30], [0.11, 0.30], [0.10, 0.32]], False),  # the trials agree, and their sets do not
        ([[0.10, 0.11], [0.30, 0.32]], False),  # too few trials
    ],
)
def test_an_interval_is_no_narrower_than_that_of_three_trials_means(tmp_path, differences, by_trials):
    trials = [
        [
            run
            for flow, difference in zip((200, 300), of_trial, strict=True)
            for run in ((FULL, flow, 0.8, ""), (HYDRO, flow, 0.8 * np.exp(-difference), ""))
        ]
        for of_trial in differences
    ]
    row = campaign(tmp_path, trials).table("differences").iloc[0]
    expected = half_width(np.mean(differences, axis=1) if by_trials else np.ravel(differences))
    assert np.log([row.ratio, row.ratio_high / row.ratio]) == approx([-np.mean(differences), expected])


def test_designs_that_never_met_take_their_interval_from_all_trials_means():
    gaps = {"b": [1.0, 2.0], "c": [4.0, 7.0]}
    trials = [[{"a": [0.0], design: [gap]}] * 5 for design in gaps for gap in gaps[design]]
    expected = np.diff(stats.ttest_ind(gaps["c"], gaps["b"]).confidence_interval())[0] / 2
    assert FitOverTrials(trials).difference("c", "b").half_width == approx(expected)


@pytest.mark.parametrize(("flow", "is_named"), [(300, False), (315, False), (318, True), (240, True)])
def test_a_pair_at_unlike_flows_is_named(tmp_path, flow, is_named):
    results = campaign(tmp_path, [[(FULL, 300, 0.8, "a"), (HYDRO, flow, 0.6, "a")]])
    assert results.runs.relative_yield["t0", "r1"] == approx(0.75)
    named = results.table("problems").query("code == 'unlike_flows'")
    assert list(named.run) == ["r1"] * is_named
    assert all(f"{flow} against 300 L/h" in text and "not comparable" in text for text in named.message)


@pytest.mark.parametrize(
    ("orders", "is_named"),
    [(["HF"] * 6, True), (["HF"] * 5, False), (["HF"] * 6 + ["FH"], False), (["HFFH"] * 6, False)],
)
def test_a_design_that_always_runs_first_is_named(tmp_path, orders, is_named):
    runs = {"F": (FULL, 300, 0.8, ""), "H": (HYDRO, 300, 0.6, "")}
    results = campaign(tmp_path, [[runs[letter] for letter in order] for order in orders])
    messages = results.table("problems").query("code == 'always_first'").message
    assert [f"{HYDRO} stands first" in text for text in messages] == [True] * is_named


def mishap(folder, name, size=None, cases=3):
    """The results of a simulated campaign, and the runs that the mishap befell beside their truth."""
    runpy.run_path(str(SHARED / "campaigns/mishaps.py"))["write"](name, 1, folder, size, cases)
    truth = pd.read_csv(folder / "truth.csv").dropna(subset="mishap").set_index(["trial", "run"])
    results = analyse(folder)
    return results, results.runs.loc[truth.index], truth


@needs_shared
@pytest.mark.slow
def test_sound_comparisons_are_not_doubted_and_stay_narrow(tmp_path):
    results, runs, _ = mishap(tmp_path, "clean")
    assert not results.codes & {"always_first", "unlike_flows"}
    assert np.log(runs.sheared_median_high_um / runs.sheared_median_low_um).mean() / 2 <= 0.08
    ratios = results.table("differences")
    assert np.log(ratios.ratio_high / ratios.ratio_low).mean() / 2 <= 0.05


@needs_shared
@pytest.mark.slow
def test_the_sheared_median_holds_on_another_day(tmp_path):
    _, runs, truth = mishap(tmp_path, "day-effect", cases=30)
    held = truth.sheared_median_um.between(runs.sheared_median_low_um, runs.sheared_median_high_um)
    assert held.mean() >= 0.85


@needs_shared
def test_a_gap_in_flow_too_small_to_name_is_in_the_relative_yields_error(tmp_path):
    results, runs, truth = mishap(tmp_path, "unlike-pair", size=1.04, cases=5)
    misses = ((runs.relative_yield - truth.relative_yield) / runs.relative_yield_se).dropna()
    assert "unlike_flows" not in results.codes and (misses.abs() < 1.96).mean() >= 0.85


@needs_shared
def test_a_feed_that_ages_is_named(tmp_path):
    assert "always_first" in mishap(tmp_path, "feed-ageing", cases=1)[0].codes
