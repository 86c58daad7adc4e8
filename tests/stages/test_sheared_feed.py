"""The sheared median's interval, and the estimates beside it."""

import math

import numpy as np
import pandas as pd
import pytest
from helpers import CONFIG, TRIAL, analyse, example, export, one_trial, simulated
from pytest import approx
from scipy import integrate, optimize, stats

SOYA = TRIAL.replace("pvac", "soya")
GIVEN = "run,flow_L_h,yield,yield_se,curve_k,curve_n\nr1,300,{},{},0.865,2.08\n"


def median(folder, config=CONFIG, captured=0.7, se=""):
    return analyse(
        one_trial(folder, {"trial.yaml": SOYA, "runs.csv": GIVEN.format(captured, se)}, config)
    ).run


def test_each_error_moves_the_median_as_a_changed_input_does(tmp_path):
    plain = median(tmp_path / "plain")
    assert math.isnan(plain.sheared_median_se_um)
    cases = {
        "yield": ({"se": 0.002}, {"captured": 0.702}),
        "gsd": (
            {"config": CONFIG.replace("# gsd_se: 0.05", "gsd_se: 0.005")},
            {"config": CONFIG.replace("gsd: 1.4 ", "gsd: 1.405 ")},
        ),
        "density": (
            {"config": CONFIG.replace("# density_se_kg_m3: 10", "density_se_kg_m3: 1")},
            {"config": CONFIG.replace("1092", "1093")},
        ),
    }
    for name, (flagged, changed) in cases.items():
        run, moved = median(tmp_path / name, **flagged), median(tmp_path / f"{name}2", **changed)
        assert run.sheared_median_se_um == approx(
            abs(moved.sheared_median_um - plain.sheared_median_um), rel=0.02
        )
        assert set(run.interval_omits.split(", ")) == {"yield", "gsd", "density", "calibration"} - {name}


def test_the_calibrating_density_counts_for_other_materials_and_cancels_for_its_own(tmp_path, worked):
    config = CONFIG.replace("    gsd: 1.45", "    density_se_kg_m3: 19\n    gsd: 1.45")
    runs = analyse(example(tmp_path, "A1", "WS14", config=config)).runs
    before, after = ((one.sheared_median_se_um / one.sheared_median_um) ** 2 for one in (worked.runs, runs))
    assert list(after["A1"]) == approx(list(before["A1"]))
    assert after["WS14", "1"] - before["WS14", "1"] == approx((0.5 * 19 / 191.2) ** 2, rel=0.01)


def test_the_density_law(tmp_path):
    run = median(tmp_path, CONFIG.replace("# density_law", "density_law"))

    def reduced(d):
        return math.sqrt(
            (2 + 246 * d**-0.408) * (d * 1e-6) ** 2 * 9.80665 / 18e-3 / (300 / 3.6e6 / run.sigma_m2)
        )

    feed = stats.lognorm(math.log(1.4), scale=run.sheared_median_um)
    captured = integrate.quad(
        lambda d: feed.pdf(d) * (1 - math.exp(-((0.865 * reduced(d)) ** 2.08))), 0.05, 40
    )[0]
    assert run.dc_um == approx(optimize.brentq(lambda d: reduced(d) - 1, 0.1, 10))
    assert captured == approx(0.7, abs=1e-4)


@pytest.fixture
def broken(tmp_path):
    return simulated(tmp_path, count_time_s=200, dilution_cv=0.001, breaking_flows_L_h=[200, 350, 500])


def test_every_estimate_finds_the_simulated_feed(broken):
    results = analyse(broken)
    runs = results.runs.loc["simulated-precipitate-1"]
    true = runs.feed_zone.map({"full-hermetic": 3.2, "hydro-hermetic": 2.3})
    for name in ("sheared", "joint", "shape"):
        assert list(runs[f"{name}_median_um"]) == approx(list(true), rel=0.02)
    assert [*runs.joint_gsd, *runs.shape_gsd] == approx([1.4] * 12, abs=0.04)
    assert "supernatant_disagrees" not in results.codes
    direct = results.csv("trials/simulated-precipitate-1/sheared_feed.csv").query("run == 'r2'")
    feed = stats.lognorm(math.log(1.4), scale=2.3)
    assert list(direct.sheared_share) == approx(
        list(feed.cdf(direct.upper_um) - feed.cdf(direct.lower_um)), abs=0.005
    )
    run = runs.loc["r2"]
    assert 0.1 <= math.exp(-((run.curve_k * direct.upper_um.max() / run.dc_um) ** run.curve_n)) < 0.3


def test_breakup_in_the_discharge_is_flagged_and_leaves_the_median_alone(broken):
    for file in broken.glob("data/simulated-precipitate-1/counts/r1_supernatant*"):
        table = pd.read_csv(file, sep="\t", skiprows=4)
        edges = [*table["Lower (um)"], 20.0]
        smaller = np.append(table.Count[8:], [0] * 8) * (edges[8] / edges[0]) ** 3  # the same volume
        file.write_text(export(smaller.round(), edges, "Count time: 200 s\n"))
    run = analyse(broken).runs.loc["simulated-precipitate-1", "r1"]
    assert "supernatant_disagrees" in run["flags"]
    assert run.sheared_median_um == approx(3.2, rel=0.02) and run.shape_median_um < 2.8


def test_a_median_above_the_feeds_is_flagged(tmp_path):
    runs = (
        "run,flow_L_h,speed_rpm,yield,feed_median_um,curve_k,curve_n\na,300,9350,0.7,5,0.865,2.08\n"
        "b,300,935,0.7,5,0.865,2.08\n"
    )
    problems = analyse(one_trial(tmp_path, {"trial.yaml": SOYA, "runs.csv": runs})).table("problems")
    assert list(problems.query("code == 'median_grew'").run) == ["b"]


def test_a_mean_of_runs_keeps_the_error_that_they_share(tmp_path):
    runs = GIVEN.format(0.7, 0.01) + "".join(f"r{i},300,0.7,0.01,0.865,2.08\n" for i in (2, 3, 4))
    config = CONFIG.replace("# density_se_kg_m3: 10", "density_se_kg_m3: 9")
    results = analyse(one_trial(tmp_path, {"trial.yaml": SOYA, "runs.csv": runs}, config))
    one, shared = results.run.sheared_median_se_um, results.run.sheared_median_um * 0.5 * 9 / 90
    assert results.table("feed_zones").sheared_median_se_um[0] == approx(
        ((one**2 - shared**2) / 4 + shared**2) ** 0.5, rel=1e-3
    )


def test_the_joint_median_carries_the_density_even_without_yield_errors(tmp_path):
    runs = GIVEN.format(0.80, "") + "r2,400,0.72,,0.865,2.08\nr3,500,0.65,,0.865,2.08\n"
    config = CONFIG.replace("# density_se_kg_m3: 10", "density_se_kg_m3: 9")
    run = analyse(one_trial(tmp_path, {"trial.yaml": SOYA, "runs.csv": runs}, config)).run
    assert run.joint_median_se_um / run.joint_median_um == approx(0.5 * 9 / 90, rel=0.02)
