import json
import math

import numpy as np
import pytest
from helpers import CONFIG, DATA, analyse, command, example, one_trial
from pytest import approx
from scipy import stats

from centrilab.physics import sigma_bottle

RUN = ["--machine", "bsb7", "--discs", 7, "--speed", "9350 rpm", "--temperature", "16 degC", "--json"]
LATEX = ["--material", "pvac", "--median", "1.5 um"]


@pytest.fixture
def predict(worked):
    def ask(*options, status=0):
        done = command("predict", worked.folder.parent, *RUN, *options, status=status)
        return done.stderr if status else json.loads(done.stdout)

    return ask


def test_the_thesis_campaign_is_calibrated_on_demand(tmp_path):
    found = json.loads(command("predict", example(tmp_path, "A1"), *RUN, *LATEX, "--flow", "5 L/min").stdout)
    assert (found["yield"], found["flow_L_h"], found["extrapolated"]) == (
        approx(0.632, abs=5e-4),
        approx(300),
        False,
    )
    assert (found["yield_high"] - found["yield_low"]) / 4 == approx(
        0.037, abs=0.008
    )  # the leave-one-out error
    shares = found["yield"] * np.array(found["solids"]["shares"]) + (1 - found["yield"]) * np.array(
        found["supernatant"]["shares"]
    )
    assert shares == approx(
        np.diff(stats.lognorm(math.log(1.45), scale=1.5).cdf(found["solids"]["edges_um"])), abs=1e-5
    )


def test_a_target_yield_gives_the_flow(predict):
    assert predict(*LATEX, "--target-yield", 0.632)["flow_L_h"] == approx(300, abs=0.5)
    assert predict(*LATEX, "--target-yield", "95 %")["extrapolated"]
    assert predict(*LATEX, "--target-yield", 0.01)["yield"] == approx(0.01)
    assert "held" in predict(*LATEX, "--flow", "2000 L/h")["warnings"][1]


def test_a_feed_from_a_file(predict):
    found = predict("--material", "pvac", "--feed", DATA / "samples/table.txt", "--flow", "300 L/h")
    captured = [1 - math.exp(-((found["k"] * d * 2**0.5 / found["dc_um"]) ** found["n"])) for d in (1, 2, 4)]
    assert found["yield"] == approx(np.mean(captured))


def test_breakup_by_the_zone_and_by_the_law(predict, worked):
    soya = ["--material", "soya", "--feed-zone", "hydro-hermetic", "--flow", "400 L/h"]
    found = predict(*soya)
    assert found["sheared_median_um"] == approx(2.31, abs=0.005)
    measured = worked.table("runs").query(
        "material == 'soya' and feed_zone == 'hydro-hermetic' and 0.63 < q_L_h_m2 < 0.64 and not simulated"
    )
    assert measured["yield"].between(found["yield_low"], found["yield_high"]).all()
    slow, fast = found["by_speed"][0], found["by_speed"][-1]
    assert math.log(fast["sheared_median_um"] / slow["sheared_median_um"]) / math.log(1.1 / 0.8) == approx(
        -1.04, abs=0.005
    )
    unbroken = predict(*soya, "--breakup", "none", "--median", "5.5 um")
    assert unbroken["yield"] > 0.95 and "no breakup" in unbroken["warnings"][-1]


@pytest.mark.slow
def test_the_best_flow_parts_two_materials(predict):
    both = [*LATEX, "--remove", "pvac", "--remove-median", "0.6 um"]
    best = predict(*both)
    flow = best["best_flow_L_h"]
    assert best["removal"] == approx(
        1 - predict("--material", "pvac", "--median", "0.6 um", "--flow", f"{flow} L/h")["yield"]
    )
    for factor in (0.97, 1.03):
        near = predict(*both, "--flow", f"{flow * factor} L/h")
        assert near["recovery"] + near["removal"] < best["recovery"] + best["removal"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--feed-zone", "hydro-hermtic"], "hydro-hermetic"),
        (["--disc-position", "A"], "'C'"),
        (["--set", "colour=2"], "colour"),
    ],
)
def test_what_the_campaign_lacks_is_named(predict, options, cause):
    assert cause in predict(*LATEX, "--flow", "300 L/h", *options, status=2)


MACHINES = """machines:
  bench: {type: bottle, outer_radius_m: 0.15, inner_radius_m: 0.06, volume_mL: 50,
    ramp_up_s: 30, ramp_down_s: 60}
  tube: {type: Tubular, outer_radius_m: 0.05, inner_radius_m: 0.02, length_m: 0.7}
"""


def test_bench_and_pilot_runs_share_a_clarification_figure(tmp_path):
    files = {
        "runs.csv": (
            "run,machine,speed_rpm,flow_L_h,Spin time (min)\nb,bench,4000,,5\nt,tube,15000,100,\n"
            "p,rig,9350,300,\n"
        ),
        "turbidity.csv": (
            "run,stream,od\n,feed,1.1\n,clarified,0.1\nb,supernatant,0.3\nt,supernatant,0.15\n"
            "p,supernatant,0.5\n"
        ),
    }
    results = analyse(one_trial(tmp_path, files, CONFIG.replace("machines:\n", MACHINES)), pages=True)
    bench = 50e-6 / 300 / sigma_bottle(4000 * math.pi / 30, 50e-6, 0.15, 0.06, ramp_up=0.1, ramp_down=0.2)
    tube = (
        100
        / 3.6e6
        / 0.94
        / (2 * math.pi * 0.7 * (500 * math.pi) ** 2 / 9.80665 * (0.75 * 0.05**2 + 0.25 * 0.02**2))
    )
    points = results.csv("figures/clarification_pvac.csv").set_index("series")
    assert points.y.to_dict() == approx({"bench": 80, "tube": 95, "rig": 60})
    assert (points.x / 1e9).to_dict() == approx(
        {"bench": bench, "tube": tube, "rig": 300 / 3.6e6 / 0.59 / 625.5}, rel=1e-4
    )


def test_hindered_settling_as_a_materials_setting(tmp_path):
    config = CONFIG.replace(
        "    gsd: 1.45", "    hindered_settling: Richardson-Zaki\n    solids_fraction: 0.1\n    gsd: 1.45"
    )
    runs = analyse(
        one_trial(tmp_path, {"runs.csv": "run,flow_L_h,solids_fraction\na,300,\nb,300,0 %\n"}, config)
    ).table("runs")
    assert list(runs.dc_um) == approx([1.130 / 0.9**2.3, 1.130], abs=1e-3)


@pytest.mark.slow
def test_one_batch_gives_a_caveat_and_a_law_without_an_error_is_not_used(tmp_path):
    soya = ["--material", "soya", "--flow", "400 L/h"]
    found = json.loads(command("predict", example(tmp_path, "A1", "WS14"), *RUN, *soya).stdout)
    assert any("between batches" in text for text in found["warnings"]) and "by_speed" not in found
    assert (
        "no rib-velocity law"
        in command("predict", tmp_path, *RUN, *soya, "--speed", "7000 rpm", status=2).stderr
    )
