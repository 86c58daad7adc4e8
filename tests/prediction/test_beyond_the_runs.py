"""Predictions outside the runs. The expected values are the method's checked ones, or follow from physics."""

import json
import math
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import CONFIG, DATA, ROOT, analyse, command, example, simulated, write
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import centrilab
from centrilab.campaign.config import open_campaign
from centrilab.errors import SetupError
from centrilab.pipeline.stored_models import stored_models
from centrilab.prediction.flows import best_flow
from centrilab.prediction.from_sizes import CurveModel
from centrilab.prediction.plan import Plan

PLANT = """  plant:
    outer_radius_m: 0.157
    inner_radius_m: 0.06
    half_angle_deg: 40
    calibration_from: bsb7
    feed_zones: {full-hermetic: {rib_radius_m: 0.036}, open: {}}
  rig:"""
TRIALS = ["A1", *(path.name for path in (ROOT / "data").glob("WS*"))]


def models_of(campaign):
    analyse(campaign)
    return stored_models(open_campaign(campaign))[0]


@pytest.fixture(scope="module")
def campaign(tmp_path_factory):
    return example(tmp_path_factory.mktemp("thesis"), *TRIALS, config=CONFIG.replace("  rig:", PLANT))


@pytest.fixture(scope="module")
def thesis(campaign):
    return models_of(campaign)


def planned(models, median=1.5, discs=7, speed=9350, temperature=16, **others):
    numbers = {"speed_rpm": speed, "discs": discs, "temperature_C": temperature}
    plan = Plan(machine="bsb7", material="pvac", numbers=numbers, median_um=median)
    return CurveModel(models, replace(plan, **others))


def with_range(prediction):
    return prediction.mass_yield, prediction.yield_low, prediction.yield_high


def test_the_range_is_the_models_own_inside_and_the_envelope_outside(thesis):
    inside, outside = planned(thesis).at(300), planned(thesis, discs=72).at(3086)
    assert with_range(inside) == approx((0.632, 0.567, 0.692), abs=1e-3)
    assert with_range(outside) == approx((0.632, 0.443, 0.692), abs=1e-3)
    assert (inside.outside, inside.next_run, set(outside.outside)) == ((), "", {"flow", "discs"})
    assert "72 discs" in outside.next_run


@pytest.mark.parametrize(
    ("plan", "flow", "outside"),
    [
        ({"temperature": 4}, 300, {"temperature"}),
        ({"median": 0.5}, 300, {"size"}),
        ({"speed": 11000}, 420, {"speed"}),
        ({"median": 2}, 700, {"q"}),
    ],
)
def test_each_condition_is_named(thesis, plan, flow, outside):
    assert set(planned(thesis, **plan).at(flow).outside) == outside


def test_runs_with_7_discs_hold_those_with_more(tmp_path):
    runs = pd.read_csv(ROOT / "data/A1/runs.csv").query("exclude.isna()")
    write(example(tmp_path, "A1"), {"data/A1/runs.csv": runs.query("discs == 7").to_csv(index=False)})
    models, unseen = models_of(tmp_path), runs.query("discs > 7")
    ranges = np.array(
        [
            planned(models, run.feed_median_um, run.discs, run.speed_rpm, run.temperature_C).yield_range(
                run.flow_L_h
            )
            for run in unseen.itertuples()
        ]
    )
    assert len(unseen) == 20 and unseen["yield"].between(*ranges.T).sum() >= 18
    assert np.diff(ranges).mean() <= 0.2


def test_runs_with_one_sigma_cannot_tell_q_from_flow(tmp_path):
    """With ten times the discs, a curve that follows the flow is the one at ten times the q."""
    rows = [(200, 0.85, 2.6), (250, 0.82, 2.5), (300, 0.81, 2.2), (400, 0.77, 2.1), (500, 0.76, 1.8)]
    sheet = "run,flow_L_h,k,n\n" + "".join(f"r{flow},{flow},{k},{n}\n" for flow, k, n in rows)
    files = {
        "runs.csv": sheet,
        "trial.yaml": "machine: bsb7\nmaterial: pvac\nspeed_rpm: 9350\ndiscs: 7\ntemperature_C: 16",
    }
    write(write(tmp_path, {"config.yaml": CONFIG}) / "data/t", files)
    flows, k, n = np.array(rows).T
    curve = centrilab.Curve(*(np.polyval(np.polyfit(np.log(flows), y, 1), math.log(900)) for y in (k, n)))
    by_flow = centrilab.predicted_yield(centrilab.lognormal(2, 1.45), curve, 1.191)
    models = models_of(tmp_path)
    assert planned(models, 2, 21).at(900).yield_low < by_flow < planned(models, 2).at(300).yield_low


def test_k_and_n_are_held_far_from_the_calibrated_q(thesis):
    yields = [planned(thesis, 1.3).at(flow).mass_yield for flow in (100, 500, 1000, 3000)]
    assert yields == approx([0.898, 0.384, 0.252, 0.114], abs=1e-3)


plans = st.fixed_dictionaries(
    {
        "median": st.floats(-3, 4).map(math.exp),
        "gsd": st.floats(1.05, 3),
        "discs": st.integers(1, 200),
        "speed": st.floats(1000, 15000),
        "temperature": st.floats(2, 60),
        "machine": st.sampled_from(["bsb7", "plant"]),
        "material": st.sampled_from(["pvac", "soya"]),
    }
)


@given(plans, st.lists(st.floats(-7, 7) | st.floats(-0.8, 0.8), min_size=6, max_size=6))
def test_at_any_flow_the_yield_falls_and_is_no_better_than_ideal(thesis, plan, offsets):
    predictor, before = planned(thesis, **plan), 1.0
    assert predictor.median_um <= plan["median"] * (1 + 1e-9)
    sizes = predictor.arriving.sizes
    for offset in sorted(offsets):
        prediction = predictor.at(predictor.middle_flow * math.exp(offset))
        dc_um = predictor.run_at(prediction.flow_L_h).conditions.dc_um
        ideal = sizes.shares @ np.minimum(1, (sizes.centres_um / dc_um) ** 2)
        assert 0 <= prediction.yield_low <= prediction.mass_yield <= min(before, ideal) + 1e-9
        assert prediction.mass_yield <= prediction.yield_high + 1e-12 <= 1 + 1e-9
        assert prediction.solids.amounts.sum() == approx(prediction.mass_yield)
        before = prediction.mass_yield


@given(st.floats(500, 15000), st.sampled_from(["full-hermetic", "hydro-hermetic", "semi-hermetic"]))
def test_breakup_never_makes_particles_larger(thesis, speed, zone):
    feeds = pd.concat(map(pd.read_csv, (ROOT / "data").glob("WS*/runs.csv"))).feed_median_um
    assert (
        planned(thesis, None, speed=speed, material="soya", feed_zone=zone).median_um <= feeds.mean() + 1e-9
    )


@given(st.floats(-2, 4).map(math.exp), st.floats(1.3, 20))
@pytest.mark.slow
def test_the_best_flow_is_the_true_peak(thesis, median, ratio):
    product, other = planned(thesis, median), planned(thesis, median / ratio)
    best = best_flow(product, other)
    gaps = [
        product.line.value(flow) - other.line.value(flow)
        for flow in best.flow_L_h * np.geomspace(0.02, 50, 31)
    ]
    assert best.is_peak and gaps[15] >= max(gaps) - 1e-7


def test_the_range_holds_the_zones_own_exponent(thesis):
    """From 9350 to 7800 rpm the full-hermetic median grows from 3.24 to 3.44 µm."""
    slow = planned(thesis, None, speed=6000, material="soya")
    by_own = 3.44 * (6000 / 7800) ** (math.log(3.24 / 3.44) / math.log(9350 / 7800))
    assert slow.arriving.breakup.rival_median_um == approx(by_own, rel=0.02) and slow.median_um > 1.2 * by_own
    unbroken = planned(thesis, by_own, speed=6000, material="soya", breakup="none").at(200)
    assert slow.at(200).yield_low < unbroken.yield_low and "rib_velocity" in slow.at(200).outside


def test_another_machine_stands_in_with_its_law(thesis, tmp_path):
    plant = planned(thesis, None, 80, 6000, machine="plant", material="soya")
    assert plant.median_um == approx(2.83, abs=0.01) and "machine" in plant.at(12000).outside
    with pytest.raises(SetupError, match="Did you mean 'bsb7'"):
        open_campaign(example(tmp_path, "A1", config=CONFIG.replace("  rig:", PLANT.replace("bsb7", "bsb"))))


def test_auto_takes_what_leave_one_out_error_supports(tmp_path):
    command("init", tmp_path / "thesis")
    models = analyse(example(tmp_path / "thesis", "A1", config=(tmp_path / "thesis/config.yaml").read_text()))
    used = models.table("calibration_models").query("used").iloc[0]
    assert used.model == "ln q + ln Q" and used.left_out_error <= 0.031
    inside, outside = (planned(models_of(tmp_path / "thesis"), discs=discs) for discs in (7, 72))
    assert (inside.at(300).mass_yield, outside.at(3086).mass_yield) == approx((0.647, 0.517), abs=1e-3)
    plain = analyse(simulated(tmp_path / "simulated", "  regressors: auto\n")).table("calibration_models")
    assert list(plain.query("used").model) == ["ln q"]


@pytest.mark.parametrize("stored_format", [1, 2])
def test_a_stored_calibration_keeps_its_ranges_or_says_that_they_are_unknown(
    thesis, campaign, tmp_path, stored_format
):
    table = pd.read_csv(campaign / "results/tables/calibration.csv", dtype=str)
    if stored_format == 1:
        table = table.drop(columns=["ranges", "rival_models", "residuals"]).assign(format=1)
    config = CONFIG.replace(
        "# calibration: ../latex/results/tables/calibration.csv", "calibration: stored.csv"
    )
    write(example(tmp_path, "WS14", config=config), {"stored.csv": table.to_csv(index=False)})
    prediction = planned(models_of(tmp_path), discs=72).at(3086)
    assert with_range(prediction) == approx((0.632, 0.443 if stored_format == 2 else 0.567, 0.692), abs=1e-3)
    assert any("unknown" in text for text in prediction.warnings) == (stored_format == 1)


def test_runs_with_only_k_and_n_calibrate(tmp_path):
    table = pd.read_csv(DATA / "thesis/table_2_3.csv").drop(columns=["r", "fit_error"])
    files = {
        "runs.csv": table.assign(run=range(len(table))).drop(columns="trial").to_csv(index=False),
        "trial.yaml": "machine: bsb7\nmaterial: pvac\nspeed_rpm: 9150\ntemperature_C: 20\n",
    }
    write(write(tmp_path, {"config.yaml": CONFIG}) / "data/t", files)
    results = analyse(tmp_path, pages=True)
    assert len(results.runs) == 13 and not results.errors and "runs_without_q" in results.codes
    assert "nan" not in results.page().replace("Provenance", "").replace("provenance", "")
    prediction = planned(stored_models(open_campaign(tmp_path))[0], disc_position="C").at(300)
    assert (prediction.curve.k, prediction.curve.n) == approx((0.865, 2.08), abs=5e-4)  # the thesis's mean
    assert any("unknown: q" in text for text in prediction.warnings)


def test_a_given_curve_needs_no_calibration(tmp_path):
    options = (
        "--machine rig --material pvac --discs 7 --speed 9350rpm --temperature 16degC --median 1.5um --json"
    )
    answer = json.loads(
        command(
            "predict", example(tmp_path, "WS14"), *options.split(), "--flow", "300L/h", "--curve", 0.865, 2.08
        ).stdout
    )
    expected = stats.lognorm(math.log(1.45), scale=1.5).expect(
        lambda d: 1 - math.exp(-((0.865 * d / 1.191) ** 2.08))
    )
    assert (answer["yield"], answer["yield_low"]) == (approx(expected, abs=1e-3), None)


def test_the_window_gives_each_zones_flow_and_assured_flow(thesis, campaign, tmp_path):
    options = (
        "--machine bsb7 --material soya --discs 7 --speed 9350rpm --speed 7800rpm --target-yield 0.7 --json"
    )
    rows = json.loads(command("window", campaign, *options.split(), "--plot", tmp_path / "w.svg").stdout)
    assert len(rows) == 6 and "measured region" in (tmp_path / "w.svg").read_text()
    for row in rows:
        predictor = planned(thesis, None, speed=row["speed_rpm"], material="soya", feed_zone=row["feed_zone"])
        assert predictor.at(row["flow_L_h"]).mass_yield == approx(0.7)
        assert (
            predictor.yield_range(row["assured_flow_L_h"])[0]
            >= 0.7
            > predictor.yield_range(row["assured_flow_L_h"] * 1.001)[0]
        )
    rows = json.loads(command("window", campaign, *options.replace("bsb7", "plant").split()).stdout)
    assert [row["flow_L_h"] is None for row in rows] == [False, False, True, True] and rows[0]["extrapolated"]


def test_from_python(thesis, campaign, tmp_path):
    plan = {"machine": "bsb7", "material": "soya", "speed": 9350 * math.pi / 30, "discs": 72}
    assured = centrilab.Predictor(shutil.copytree(campaign, tmp_path / "c"), **plan).assuring_yield(0.6)
    assert assured.yield_low == approx(0.6, abs=1e-4) and "discs" in assured.outside and assured.next_run


def test_few_runs_give_no_tighter_promise(tmp_path):
    runs = pd.read_csv(ROOT / "data/A1/runs.csv")
    choices = {"one": "flow_L_h == 300 and discs == 7 and speed_rpm == 9350", "three": "run in (1, 5, 6)"}
    for name, choice in choices.items():
        write(example(tmp_path / name, "A1"), {"data/A1/runs.csv": runs.query(choice).to_csv(index=False)})
    assert math.isnan(planned(models_of(tmp_path / "one"), discs=200).at(8571).yield_low)
    low, high = planned(models_of(tmp_path / "three")).yield_range(1200)
    assert high - low > 4 * 0.030  # as repeats of one run scatter


def test_a_finer_feed_is_never_assured_of_more(thesis):
    plan = {"material": "soya", "feed_zone": "hydro-hermetic"}
    lows = [planned(thesis, median, **plan).at(350).yield_low for median in (1.5, 2.2, 2.3, 2.32, 5)]
    assert lows == sorted(lows)


def test_a_bottle_with_ramps_and_a_file_from_another_machine(thesis, campaign, tmp_path):
    bottle = (
        "  bench: {type: bottle, outer_radius_m: 0.15, inner_radius_m: 0.06, volume_mL: 50, ramp_up_s: 30,\n"
        f"    ramp_down_s: 60, calibration: {campaign}}}\n  rig:"
    )
    models = models_of(example(tmp_path, "WS14", config=CONFIG.replace("  rig:", bottle)))
    spins = [planned(models, speed=5000, machine="bench").at(flow) for flow in (0.25, 0.03, 0.01)]
    assert "machine" in spins[0].outside and spins[0].yield_low <= spins[1].yield_low <= spins[2].yield_low
