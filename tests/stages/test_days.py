"""The shift of k from day to day, in intervals, predictions and the choice of terms."""

import json
import math
import tarfile

import numpy as np
import pandas as pd
import pytest
from helpers import CONFIG, DATA, TRIAL, analyse, command, example, write
from pytest import approx
from scipy import stats

import centrilab
from centrilab.analysis.calibration.days import Days
from centrilab.analysis.calibration.lines import LN_FLOW, LN_Q, Point
from centrilab.analysis.calibration.model_choice import YieldCheck, supported_terms
from centrilab.analysis.curves.rrsb import Curve
from centrilab.prediction.probit import ProbitLine

BORROWING = CONFIG.replace("# calibration: ../latex/results/tables/calibration.csv", "calibration: c.csv")
LATEX = centrilab.lognormal(1.5, 1.45)
PLAN = ["--machine", "rig", "--material", "pvac", "--discs", "7", "--speed", "9350 rpm", "--median", "1.5 um"]
PLAN += ["--temperature", "20 degC"]


def scatter(shifts):
    """The method's s, for days that shift ln k by these."""
    return math.sqrt((4 * 0.02**2 + np.var(shifts) * len(shifts)) / (len(shifts) + 3))


def half_width(shifts):
    return stats.t.ppf(0.975, len(shifts) + 3) * scatter(shifts) * math.sqrt(1 + 1 / len(shifts))


def campaign(folder, shifts, soya_trials=1):
    """Days of latex runs whose k are all but exact, and trials of three soya runs that are all alike."""
    files = {"config.yaml": CONFIG}
    for day, shift in enumerate(shifts):
        k = 0.8 * np.exp(shift + 1e-5 * np.array([1, -1, -1, 1]))
        rows = "".join(f"r{i},{200 * 1.3**i},{k[i]},2,1.5\n" for i in range(4))
        files[f"data/latex{day}/runs.csv"] = f"run,flow_L_h,k,n,feed_median_um\n{rows}"
        files[f"data/latex{day}/trial.yaml"] = TRIAL
    for day in range(soya_trials):
        files[f"data/soya{day}/runs.csv"] = "run,flow_L_h,yield\na,300,0.7\nb,300,0.7\nc,300,0.7\n"
        files[f"data/soya{day}/trial.yaml"] = TRIAL.replace("pvac", "soya")
    return write(folder, files)


def test_one_day_gives_the_methods_eight_percent():
    assert Days.from_residuals("aaa", [0.01, 0.0, -0.01]).new_day.half_width == approx(0.0785, abs=1e-4)


@pytest.mark.parametrize("shifts", [[0.0], [-0.002, 0.0, 0.002]])
def test_a_sheared_median_is_as_uncertain_as_k_on_another_day(tmp_path, shifts):
    """The yield depends on k and the median only through their product."""
    run = analyse(campaign(tmp_path, shifts)).runs.loc["soya0", "a"]
    assert math.log(run.sheared_median_high_um / run.sheared_median_um) == approx(half_width(shifts), 2e-3)
    relative_se = scatter(shifts) * math.sqrt(1 + 1 / len(shifts))
    assert run.sheared_median_se_um / run.sheared_median_um == approx(relative_se, 2e-3)
    assert run.curve_k_se / run.curve_k == approx(relative_se, 2e-3)


@pytest.mark.parametrize("trials", [1, 4])
def test_a_days_shift_averages_out_over_trials_and_not_over_runs(tmp_path, trials):
    mean = analyse(campaign(tmp_path, [0.0], trials)).table("feed_zones").query("material == 'soya'").iloc[0]
    assert mean.sheared_median_se_um / mean.sheared_median_um == approx(0.02 * (1 + 1 / trials) ** 0.5, 2e-3)


def test_predictions_allow_for_another_day_and_say_so(tmp_path):
    run = analyse(campaign(tmp_path, [0.0])).runs.loc["latex0", "r1"]
    lower, value, higher = (
        centrilab.predicted_yield(LATEX, centrilab.Curve(0.8 * math.exp(shift), 2), run.dc_um)
        for shift in (-0.0785, 0, 0.0785)
    )
    assert run.yield_predicted_se == approx((higher - lower) / 2 / stats.t.ppf(0.975, 4), 0.01)
    answer = json.loads(command("predict", tmp_path, *PLAN, "--flow", "260 L/h", "--json").stdout)
    assert [answer["yield_low"], answer["yield"], answer["yield_high"]] == approx(
        [lower, value, higher], abs=2e-3
    )
    assert "1 trial (day)" in answer["notes"][0] and not answer["warnings"]
    window = command("window", tmp_path, *PLAN, "--target-yield", "0.6")
    assert answer["notes"][0] in window.stdout and "day" not in window.stderr


def test_a_line_through_yields_finds_the_shift_of_k_that_moved_them():
    """A curve depends on k/√q, so a day that multiplies k by 1.05 divides q by its square."""
    shifts, q = np.repeat([-0.05, 0.0, 0.05], 3), np.tile([0.03, 0.05, 0.08], 3)
    yields = stats.norm.cdf(-3 - 1.5 * np.log(q * np.exp(-2 * shifts)))
    days = ProbitLine.through(q, yields).days(q, yields, "aaabbbccc")
    assert (days.trials, days.scatter) == (3, approx(scatter([-0.05, 0.0, 0.05])))
    low, high = ProbitLine.through(q[3:6], yields[3:6]).range(0.05, Days())
    assert [low, high] == approx(
        stats.norm.cdf(-3 - 1.5 * np.log(0.05 * np.exp([2 * 0.0785, -2 * 0.0785]))), abs=1e-4
    )


def test_a_borrowed_calibration_brings_its_days_and_the_pages_give_them(tmp_path):
    shifts = [-0.03, 0.0, 0.03]
    own = analyse(campaign(tmp_path / "own", shifts))
    stored = own.table("calibration").iloc[0]
    assert (stored.trials, stored.day_scatter) == (3, approx(scatter(shifts), 1e-3))
    config = CONFIG.replace("rig: *bsb7", "rig: {<<: *bsb7, calibration: ../own}")
    other = analyse(write(campaign(tmp_path / "other", []), {"config.yaml": config}), pages=True)
    columns = ["sheared_median_se_um", "sheared_median_low_um", "sheared_median_high_um"]
    pd.testing.assert_frame_equal(other.runs.loc["soya0", columns], own.runs.loc["soya0", columns])
    for page in (other.page("soya0"), (other.folder / "index.html").read_text()):
        assert "rests on 3 trials (days)" in " ".join(page.split())
    assert not other.codes


def stored_calibration(release):
    if release == "d43c191":
        return (DATA / "releases/d43c191/calibration.csv").read_bytes()
    with tarfile.open(DATA / "releases/a0bf33d/campaign.tar.xz") as archive:
        name = next(name for name in archive.getnames() if name.endswith("tables/calibration.csv"))
        return archive.extractfile(name).read()


@pytest.mark.parametrize("release", ["a0bf33d", "d43c191"])
def test_a_calibration_of_an_earlier_release_opens_as_one_day(tmp_path, release):
    example(campaign(tmp_path, []), "WS14", config=BORROWING)
    results = analyse(write(tmp_path, {"c.csv": stored_calibration(release)}), pages=True)
    assert not results.errors
    table = results.table("calibration")
    assert list(table.query("machine == 'bsb7'").slope) == approx([-0.1007, -0.855], abs=5e-4)
    assert table.trials.isna().all()  # so that a third campaign is told the same
    run = results.runs.loc["soya0", "a"]
    assert math.log(run.sheared_median_high_um / run.sheared_median_um) == approx(0.0785, abs=2e-4)
    assert "one day is assumed" in results.page("soya0")


@pytest.mark.parametrize("cells", [{"trials": 0}, {"day_scatter": -1}, {"day_scatter": None}])
def test_impossible_days_in_a_calibration_are_refused(tmp_path, cells):
    table = pd.read_csv(DATA / "releases/d43c191/calibration.csv", dtype=str)
    text = table.assign(**{"trials": 2, "day_scatter": 0.02, **cells}).to_csv(index=False)
    results = analyse(write(example(tmp_path, "WS14", config=BORROWING), {"c.csv": text}))
    assert "c.csv" in results.errors


def test_table_a1_keeps_its_range_with_ln_flow_too(tmp_path):
    config = CONFIG.replace("regressors: []", "regressors: [ln Q]")
    analyse(example(tmp_path, "A1", config=config))
    plan = {"speed": 9350 * math.pi / 30, "discs": 7, "temperature": 289.15, "feed": LATEX}
    prediction = centrilab.Predictor(tmp_path, machine="bsb7", material="pvac", **plan).at(300 / 3.6e6)
    assert [prediction.yield_low, prediction.yield_high] == approx([0.603, 0.689], abs=1e-3)
    assert "already scatter" in prediction.notes[0]


def takes_a_term(random, runs, by_flow=0.0, day_sd=0.0, own_errors=False):
    """Whether `auto` goes beyond ln q. With `day_sd`, each number of discs has a day of its own."""
    shifts = dict(zip((7, 14, 21), random.normal(0, day_sd, 3), strict=True))
    errors = np.array([0.008, 0.06])
    points, checks = [], []
    for discs in np.resize([7, 14, 21], runs):
        ln_q, speed = random.uniform(-1.1, -0.2), random.choice([7800, 9350])
        terms = {LN_Q: ln_q, LN_FLOW: ln_q + math.log(discs * (speed / 9350) ** 2 / 7)}
        terms |= {"ln discs": math.log(discs), "ln speed_rpm": math.log(speed)}
        k = (0.73 - 0.11 * ln_q + by_flow * terms[LN_FLOW]) * math.exp(shifts[discs])
        curve = Curve(*random.normal([k, 1.65 - 0.85 * ln_q], errors))
        if own_errors:
            curve = Curve(curve.k, curve.n, np.diag(errors**2))
        x = LATEX.centres_um / (1.6 * math.exp(ln_q / 2))
        points.append(Point(curve, terms, str(discs) if day_sd else ""))
        checks.append(YieldCheck(LATEX.shares @ curve(x), x, LATEX.shares))
    return supported_terms(points, checks, []) != [LN_Q]


@pytest.mark.parametrize(
    ("runs", "truth"), [(6, {}), (6, {"own_errors": True}), (12, {}), (12, {"day_sd": 0.02})]
)
@pytest.mark.slow
def test_auto_seldom_takes_a_spurious_term(runs, truth):
    random = np.random.default_rng(1)
    assert np.mean([takes_a_term(random, runs, **truth) for _ in range(200)]) <= 0.05


def test_auto_finds_an_effect_of_flow_that_is_plain():
    """Over the runs it moves k by seven times their error."""
    random = np.random.default_rng(1)
    assert np.mean([takes_a_term(random, 12, by_flow=-0.05) for _ in range(50)]) >= 0.9
