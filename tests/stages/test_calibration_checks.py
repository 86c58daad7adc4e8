"""Bands, leave-one-out errors, outliers, regressors and borrowed calibrations."""

import shutil

import numpy as np
import pandas as pd
import pytest
from helpers import CONFIG, analyse, command, edit, example, one_trial
from pytest import approx
from scipy import stats

from centrilab.analysis.calibration.lines import Point, calibrate
from centrilab.analysis.calibration.validation import group_shift, left_out_curves, outliers
from centrilab.analysis.curves.rrsb import Curve

WITH_FLOW = CONFIG.replace("regressors: []", "regressors: [ln Q]")
BORROWING = CONFIG.replace("# calibration: ../latex/results/tables/calibration.csv", "calibration: PLACE")


def points(seed, runs=20, shift=(0, 0)):
    random = np.random.default_rng(seed)
    ln_q = np.linspace(-1.1, -0.2, runs)
    noise = random.multivariate_normal(shift, [[0.03**2, -0.003], [-0.003, 0.2**2]], runs)
    return [
        Point(Curve(0.73 - 0.1 * x + dk, 1.65 - 0.85 * x + dn), {"ln q": x})
        for x, (dk, dn) in zip(ln_q, noise, strict=True)
    ]


def test_the_bands_are_those_of_ordinary_regression():
    """Along any direction in k and n, which holds only if their correlation is kept."""
    runs, direction, at = points(1), np.array([1.0, 0.2]), -0.9
    x = np.array([run.terms["ln q"] for run in runs])
    line = stats.linregress(x, [direction @ [run.curve.k, run.curve.n] for run in runs])
    spread = ((x - x.mean()) ** 2).sum()
    variance, leverage = line.stderr**2 * spread, 1 / 20 + (at - x.mean()) ** 2 / spread
    for new_run in (False, True):
        curve = calibrate(runs).curve({"ln q": at}, new_run)
        assert curve.se_along(direction) ** 2 == approx(variance * (leverage + new_run))


def test_leaving_out_equals_refitting():
    runs = points(2)
    for index, curve in enumerate(left_out_curves(runs, ["ln q"])):
        refit = calibrate(runs[:index] + runs[index + 1 :]).curve(runs[index].terms)
        assert (curve.k, curve.n) == approx((refit.k, refit.n))


def test_two_outliers_are_both_found_and_false_alarms_are_rare():
    runs = points(3)
    for index in (4, 5):
        runs[index] = Point(Curve(1.2, 2.3), runs[index].terms)
    assert set(outliers(runs, ["ln q"])) == {4, 5}
    assert sum(bool(outliers(points(seed), ["ln q"])) for seed in range(200)) <= 18


def test_the_feed_zone_test_has_its_size_and_power():
    p_values = [group_shift(points(seed), points(seed + 999, 8), []).p_value for seed in range(300)]
    assert stats.kstest(p_values, "uniform").pvalue > 0.01
    found = group_shift(points(1), points(2, 8, shift=(0.1, 0)), [])
    assert found.p_value < 0.001 and found.shift[0] == approx(0.1, abs=0.03)


def test_the_leave_one_out_errors_of_table_a1(worked):
    errors = worked.table("calibration_models").query("machine == 'bsb7'").set_index("model").left_out_error
    assert errors.to_dict() == approx({"constant": 0.040, "ln q": 0.037, "ln q + ln Q": 0.029}, abs=5e-4)


def test_regressors_from_the_config(tmp_path):
    config = CONFIG.replace("regressors: []", "regressors: [ln Q, feed_pressure_bar, colour]")
    results = analyse(example(tmp_path, "A1", config=config))
    assert list(results.table("calibration_models").query("used").model) == [
        "ln q + ln Q + feed_pressure_bar"
    ]
    assert "'colour'" in results.table("problems").set_index("code").message["regressor_unused"]
    runs = results.table("runs").query("run != '27'")
    terms = np.column_stack(
        [np.ones(43), np.log(runs.q_L_h_m2), np.log(runs.flow_L_h), runs.feed_pressure_bar]
    )
    assert list(runs.curve_k) == approx(list(terms @ np.linalg.lstsq(terms, runs.k, rcond=None)[0]))


def test_run_27_is_found_and_not_dropped(tmp_path):
    edit(example(tmp_path, "A1") / "data/A1/runs.csv", "printed flow contradicts printed q", "")
    results = analyse(tmp_path)
    assert list(results.table("problems").query("code == 'contradicts_itself'").run) == ["27"]
    assert set(results.table("calibration").runs) == {44}


@pytest.fixture(scope="module")
def latex(tmp_path_factory):
    return analyse(example(tmp_path_factory.mktemp("latex"), "A1", "WS14", config=WITH_FLOW))


@pytest.mark.parametrize("place", ["copy/tables/calibration.csv", "copy"])
def test_a_borrowed_calibration_gives_the_same_intervals(tmp_path, latex, place):
    shutil.copytree(latex.folder / "tables", tmp_path / "copy/tables")
    results = analyse(example(tmp_path, "WS14", config=BORROWING.replace("PLACE", place)))
    columns = ["yield_predicted_se", "sheared_median_um", "sheared_median_low_um", "sheared_median_high_um"]
    pd.testing.assert_frame_equal(
        results.runs.loc["WS14", columns], latex.runs.loc["WS14", columns], rtol=1e-6
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("bsb7,C,n", "bsb7,C,m", "damaged"),
        (',2,"{', ',3,"{', "later"),
        ('""flow"": [', '""flow"": [[', "damaged"),
        ("intercept,", "x,", "intercept"),
    ],
)
def test_a_damaged_calibration_is_named(tmp_path, latex, old, new, cause):
    text = (latex.folder / "tables/calibration.csv").read_text()
    (tmp_path / "c.csv").write_text(text.replace(old, new))
    results = analyse(example(tmp_path, "WS14", config=BORROWING.replace("PLACE", "c.csv")))
    assert "c.csv" in results.errors and cause in results.errors
    assert results.runs.sheared_median_um.isna().all()


@pytest.mark.slow
def test_a_changed_calibration_is_noticed(tmp_path):
    config = BORROWING.replace("PLACE", "c.csv")
    one_trial(tmp_path, {"runs.csv": "run,flow_L_h,yield\nr1,300,0.6\n"}, config)
    rows = (
        "machine,parameter,intercept,runs,q_min_L_h_m2,q_max_L_h_m2\nold,k,{},5,0.3,0.8\nold,n,2,5,0.3,0.8\n"
    )
    for k in (0.8, 0.9):
        (tmp_path / "c.csv").write_text(rows.format(k))
        command("run", tmp_path, "--tables-only")
        assert pd.read_csv(tmp_path / "results/tables/runs.csv").curve_k[0] == k
