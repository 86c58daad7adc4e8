import shutil

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, SHARED, analyse, needs_shared, one_trial
from three_stream_coverage import LASER, SIEVES, constant, counted, coverage, multinomial, proportional
from three_streams import CONFIG, EDGES, files_of, read_streams, true_streams

from centrilab.analysis.curves.three_streams import reconcile, unweighted_split

NAMES = ("feed", "sediment", "supernatant")
SPLIT, SHARES = true_streams()
EXACT = dict(zip(NAMES, SHARES, strict=True))


def noisy(seed=0):
    random = np.random.default_rng(seed)
    return {name: shares * random.lognormal(0, 0.03, len(shares)) for name, shares in EXACT.items()}


@needs_shared
def test_the_published_screen_unweighted():
    table = pd.read_csv(SHARED / "separations/screen.csv")
    shares = np.diff(table.iloc[:, 1:].to_numpy().T, axis=1)
    split = unweighted_split(shares)
    assert (split.value, split.se) == pytest.approx((0.420, 0.029), abs=5e-4)
    _, coarse, fines = shares
    efficiency = split.value * coarse / (split.value * coarse + (1 - split.value) * fines)
    assert efficiency == pytest.approx([1, 1, 0.609, 0.184, 0.055, 0.083, 0, 0, 0], abs=1e-3)


def test_the_published_screen_as_a_campaign(tmp_path):
    results = analyse(shutil.copytree(ROOT / "examples/three-streams", tmp_path / "c"), pages=True)
    run = results.run
    assert (run.yield_unweighted, run.yield_unweighted_se) == pytest.approx((0.420, 0.029), abs=5e-4)
    assert 0.355 < run["yield"] < 0.425 and run.balance_weights  # weights move it as far as 0.36
    assert 1651 < run.d50_um < 2362  # the class in which the unadjusted T passes 0.5
    assert abs(run.bypass) < 0.05  # feed and fines alone would suggest 0.12
    assert np.isnan([run.k, run.dc_um, run.sigma_m2]).all()
    assert results.table("calibration").empty and "sample_does_not_fit" not in results.codes
    assert results.efficiency("screen").d_over_dc.isna().all()
    assert len(results.csv("trials/screen/balance.csv")) == 9
    assert "nan" not in results.page("screen").replace("provenance", "").replace("Provenance", "").split()


def test_adjusted_shares_balance_and_add_up_to_one():
    shares = np.array([stream / stream.sum() for stream in noisy().values()])
    balance = reconcile(shares, np.ones(shares.shape[1]))
    feed, sediment, supernatant = balance.adjusted
    split = balance.split.value
    assert feed == pytest.approx(split * sediment + (1 - split) * supernatant, abs=2e-4)
    assert balance.adjusted.sum(axis=1) == pytest.approx(1)


@pytest.mark.parametrize(
    "words",
    [NAMES, ("feed", "underflow", "overflow"), ("feed", "coarse", "fines"), ("feed", "pellet", "centrate")],
)
def test_exact_streams_give_the_truth(tmp_path, words):
    trial = read_streams(tmp_path, dict(zip(words, SHARES, strict=True)))
    row = trial.rows[0]
    assert row["yield"] == pytest.approx(SPLIT, abs=1e-4)
    assert (row["d50_um"], row["n"]) == pytest.approx((20, 2), rel=0.005)
    assert row["sharpness"] == pytest.approx((np.log(4 / 3) / np.log(4)) ** 0.5, rel=0.005)
    assert not trial.codes


def test_a_bypass_is_found(tmp_path):
    _, shares = true_streams(bypass=0.2)
    row = read_streams(tmp_path, dict(zip(NAMES, shares, strict=True))).rows[0]
    assert row["best_curve"] == "RRSB with bypass"
    assert (row["bypass"], row["corrected_d50_um"]) == pytest.approx((0.2, 20), rel=0.01)


@pytest.mark.parametrize("missing", NAMES)
def test_any_two_streams_and_a_yield(tmp_path, missing):
    streams = {name: shares for name, shares in EXACT.items() if name != missing}
    exact = read_streams(tmp_path / "a", streams, f"run,yield\nr1,{SPLIT}\n")
    assert (exact.rows[0]["d50_um"], exact.rows[0]["n"]) == pytest.approx((20, 2), rel=0.02)
    assert not exact.codes
    # The yield's error reaches d50 as a shift of the yield by that much does.
    unsure = read_streams(tmp_path / "b", streams, f"run,yield,yield_se\nr1,{SPLIT},0.01\n").rows[0]
    shifted = read_streams(tmp_path / "c", streams, f"run,yield\nr1,{SPLIT - 0.01}\n").rows[0]
    assert unsure["d50_se_um"] == pytest.approx(shifted["d50_um"] - exact.rows[0]["d50_um"], rel=0.2)
    assert "no_yield" in read_streams(tmp_path / "d", streams).codes


def test_a_measured_yield_joins_by_its_weight(tmp_path):
    alone = read_streams(tmp_path / "a", noisy()).rows[0]
    se = alone["yield_se"]
    runs = f"run,yield,yield_se\nr1,{alone['yield'] + se},{se}\n"
    joined = read_streams(tmp_path / "b", noisy(), runs)
    assert joined.rows[0]["yield"] == pytest.approx(alone["yield"] + se / 2, abs=se / 8)
    assert joined.rows[0]["yield_se"] == pytest.approx(se / 2**0.5, rel=0.15)
    assert not joined.codes and all(entry.used for entry in joined.inputs)


def test_a_yield_that_the_sizes_contradict_stays_out(tmp_path):
    trial = read_streams(tmp_path, noisy(), f"run,yield\nr1,{SPLIT - 0.2}\n")
    assert "split_disagrees" in trial.codes
    assert trial.rows[0]["yield"] == pytest.approx(SPLIT, abs=0.02)


@pytest.mark.parametrize("index", range(3))
def test_a_sample_of_something_else_is_flagged(tmp_path, index):
    streams = noisy() | {NAMES[index]: true_streams(median=25, gsd=1.6)[1][index]}
    assert read_streams(tmp_path, streams).codes & {"sample_does_not_fit", "streams_unbalanced"}


@pytest.mark.parametrize(
    ("order", "cause"),
    [((1, 0, 2), "feed and sediment"), ((2, 1, 0), "feed and supernatant"), ((0, 1, 1), "the same sizes")],
)
def test_streams_that_cannot_balance_give_no_yield(tmp_path, order, cause):
    trial = read_streams(tmp_path, dict(zip(NAMES, SHARES[list(order)], strict=True)))
    assert "yield" not in trial.rows[0]
    assert any(
        cause in problem.message for problem in trial.log.problems if problem.code == "streams_unbalanced"
    )


def test_swapped_products_are_flagged(tmp_path):
    assert "sediment_finer" in read_streams(tmp_path, dict(zip(NAMES, SHARES[[0, 2, 1]], strict=True))).codes


def test_a_sediment_too_heavy_for_its_feed_is_flagged(tmp_path):
    streams = {"feed": SHARES[0], "sediment": SHARES[1]}
    assert "streams_unbalanced" in read_streams(tmp_path, streams, "run,yield\nr1,0.9\n").codes


def test_a_centrifuge_with_three_streams_calibrates(tmp_path):
    edges = EDGES / 20
    files = files_of(noisy(), "run,flow_L_h\nr1,300\n", edges)
    del files["trial.yaml"]
    results = analyse(one_trial(tmp_path, files))
    assert results.run.d50_um == pytest.approx(1, rel=0.03)
    assert results.run.k == pytest.approx(np.log(2) ** 0.5 * results.run.dc_um, rel=0.03)
    assert len(results.table("calibration"))


def test_another_separator_refuses_a_geometry(tmp_path):
    from centrilab.campaign.config import open_campaign
    from centrilab.errors import SetupError

    config = CONFIG.replace("type: other", "type: other\n    outer_radius_m: 0.1")
    with pytest.raises(SetupError, match="outer_radius_m would have no effect"):
        open_campaign(one_trial(tmp_path, {}, config))


@pytest.mark.slow
def test_the_intervals_cover_the_truth():
    kinds = [
        (measure, edges)
        for measure in (proportional, constant, multinomial, counted)
        for edges in (LASER, SIEVES)
    ]
    split, d50, warned = np.mean([coverage(*kind, 40, seed) for seed, kind in enumerate(kinds)], axis=0)
    assert 0.92 <= split <= 0.98
    assert 0.92 <= d50 <= 0.98
    assert warned < 0.05
