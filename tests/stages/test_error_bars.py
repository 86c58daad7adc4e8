"""Errors of T, k and n, other curves, and a quick version of benchmarks/coverage_study.py."""

import coverage_study
import numpy as np
import pytest
from helpers import CONFIG, analyse, export, one_trial, simulated
from pytest import approx
from scipy.optimize import curve_fit
from scipy.stats import norm, t

from centrilab.analysis.breakup.inversion import yield_half_width
from centrilab.analysis.calibration.lines import LN_Q, Point, calibrate
from centrilab.analysis.curves.alternatives import rank_curves
from centrilab.analysis.curves.fitting import Points, fit_thesis
from centrilab.analysis.curves.rrsb import Curve

POISSON = CONFIG.replace("analysis:\n", "analysis:\n  count_errors: {level: 0, size_scale: 0, interval: 0}\n")
EXACT = POISSON.replace("dilution_cv: 0.01", "dilution_cv: 0")
EDGES = list(np.geomspace(0.6, 4, 13))
FEED = [4000] * 12


@pytest.mark.slow
def test_intervals_cover_the_truth():
    table = coverage_study.coverage(30)
    shares = table.mean()
    for name in ("yield", "k", "n"):
        assert 0.92 <= shares[name] <= 0.98, name
    # A campaign's medians share their days, so 30 campaigns cannot tell 98 % from 100 %. The width is tested.
    assert shares["sheared median"] >= 0.92 and table.query("scatter == 0")["its half-width"].mean() <= 0.08
    assert shares["any warning"] < 0.05


@pytest.mark.parametrize("spread", [0.001, 0.007, 0.03])
def test_like_runs_give_students_prediction_interval_but_no_less_than_the_yields_error(spread):
    ln_q, error, gradient = np.linspace(-1, 0, 8), np.diag([0.01, 0.08]) ** 2, np.array([1.0, 0.0])
    k = 0.8 + spread * np.array([1, -1, -1, 1, 1, -1, -1, 1])  # no slope, so these are the residuals
    line = calibrate([Point(Curve(value, 2.0, error), {LN_Q: x}) for value, x in zip(k, ln_q, strict=True)])
    students = t.ppf(0.975, 6) * spread * np.sqrt(8 / 6 * (1 + 1 / 8))
    half_width = yield_half_width(line.curve({LN_Q: -0.5}), gradient, line.residuals, 0.01, 0.0)
    assert half_width == approx(max(students, 1.96 * 0.01), rel=1e-3)


@pytest.mark.slow
def test_the_weighted_estimator_is_efficient():
    for name, (ratio, target) in coverage_study.efficiency(200).items():
        assert ratio <= target, name


@pytest.mark.parametrize(("times", "dilution", "se"), [(1, 1, 0.028), (100, 1, 0.0028), (1, 100, 0.028)])
def test_the_error_follows_the_counts_and_not_the_dilution(tmp_path, times, dilution, se):
    header = f"Count time: 20 s\nDilution: {dilution}\n"
    files = {
        "f.txt": export([400 * times] * 3, header=header),
        "s.txt": export([100 * times] * 3, header=header),
    }
    row = analyse(one_trial(tmp_path, files, EXACT)).efficiency().iloc[0]
    assert (row.grade_efficiency, row.grade_efficiency_se) == approx((0.75, se), rel=0.005)


def test_the_dilution_error_does_not_shrink_with_counts(tmp_path):
    run = analyse(one_trial(tmp_path, {"f.txt": export([4e8] * 3), "s.txt": export([1e8] * 3)}, POISSON)).run
    assert run.yield_se == approx(0.25 * 0.01 * 2**0.5, rel=1e-3)


@pytest.mark.parametrize("estimator", ["weighted", "thesis"])
@pytest.mark.parametrize("supernatant", [[0] * 12, FEED])
def test_a_curve_that_never_rises_has_no_k_and_no_zero_error(tmp_path, supernatant, estimator):
    files = {"f.txt": export(FEED, EDGES), "s.txt": export(supernatant, EDGES)}
    results = analyse(
        one_trial(tmp_path, files, CONFIG.replace("estimator: weighted", f"estimator: {estimator}"))
    )
    assert results.run[["k", "k_se", "n", "n_se", "d50_um"]].isna().all()
    assert "fit_undetermined" in results.run["flags"]
    assert results.table("calibration").empty
    assert results.run.yield_se > 0 and (results.efficiency().grade_efficiency_se > 0).all()


def test_the_thesis_estimator_is_plain_least_squares(tmp_path):
    campaign = simulated(tmp_path, trials=1, breaking_trials=0, config="  estimator: thesis\n")
    results = analyse(campaign)
    points = results.efficiency("simulated-latex-1").query("run == 'r1'").dropna(subset="grade_efficiency")
    best, _ = curve_fit(
        lambda x, k, n: 1 - np.exp(-((k * x) ** n)), points.d_over_dc, points.grade_efficiency
    )
    assert (results.run.estimator, [results.run.k, results.run.n]) == ("thesis", approx(best, rel=1e-4))


X = np.geomspace(0.2, 4, 25)
U = X / 1.1
TRUE_CURVES = {
    "log-normal": (norm.cdf(2 * np.log(U)), [1.1, 2]),
    "power law": (np.minimum(1, U**1.5 / 2), [1.1, 1.5]),
    "Molerus–Hoffmann": (1 / (1 + np.exp(0.7 * (1 - U**2)) / U**2), [1.1, 0.7]),
    "RRSB with bypass": (0.2 + 0.8 * (1 - 0.5 ** (U**2.5)), [1.1, 2.5, 0.2]),
    "log-normal with bypass": (0.15 + 0.85 * norm.cdf(3 * np.log(U)), [1.1, 3, 0.15]),
}


@pytest.mark.parametrize("name", TRUE_CURVES)
def test_each_curve_is_found_and_ranked_first(name):
    exact, values = TRUE_CURVES[name]
    seen = exact + 0.001 * (-1) ** np.arange(len(X))
    best = rank_curves(Points(X, seen), fit_thesis(X, seen).curve)[0]
    assert (best.name, list(best.values)) == (name, approx(values, rel=0.02))


def test_a_run_that_rrsb_describes_badly_is_flagged(tmp_path):
    results = analyse(simulated(tmp_path, trials=1, breaking_trials=0, curve="log-normal", count_time_s=100))
    assert "poor_fit" in results.run["flags"]
    assert results.run.best_curve.startswith("log-normal")
