import lmfit
import numpy as np
import pandas as pd
import pytest
from helpers import DATA
from pytest import approx

from centrilab.analysis.curves.fitting import fit_thesis, least_squares, linearised_start
from centrilab.analysis.curves.rrsb import Curve, rrsb
from centrilab.errors import UndeterminedError

SHEET = pd.read_csv(DATA / "thesis/figure_2_17.csv")
X, T = SHEET.d_over_dc.to_numpy(), SHEET.grade_efficiency.to_numpy()


def test_the_equation_at_the_printed_parameters():
    assert rrsb(X, 0.869, 2.194) == approx(SHEET.grade_efficiency_fitted.to_numpy(), abs=1e-3)
    assert np.sqrt(((rrsb(X, 0.869, 2.194) - T) ** 2).sum() / 13) == approx(0.02061708, abs=2e-6)


def test_figure_2_17():
    assert linearised_start(X, T) == approx((0.857, 2.208), abs=6e-4)
    fit = fit_thesis(X, T)
    assert (fit.curve.k, fit.curve.k_se) == approx((0.8691, 0.0075), abs=6e-5)
    assert (fit.curve.n, fit.curve.n_se) == approx((2.199, 0.068), abs=6e-4)
    assert fit.fit_error == approx(0.020613, abs=1e-6)


def test_cut_size_and_sharpness():
    curve = Curve(0.9, 2.0)
    assert curve(np.array(curve.x50)) == approx(0.5)
    assert curve.x_at(0.25) / curve.x_at(0.75) == approx(0.2075**0.5, abs=1e-4)


@pytest.mark.parametrize("extra", [0, 1])
def test_start_values_survive_a_point_at_one(extra):
    x, efficiency = (
        [0.25, 0.5, 1, 1.5, 2] + [5] * extra,
        [0.0494, 0.1833, 0.5551, 0.8384, 0.9608] + [1] * extra,
    )
    curve = fit_thesis(np.array(x), np.array(efficiency)).curve
    assert (curve.k, curve.n, curve.x50) == approx((0.900, 2.00, 0.925), abs=1e-3)


def test_a_sharp_curve_is_found():
    x = np.array([0.2, 0.25, 0.3, 0.35, 0.4])
    curve = fit_thesis(x, 1 - np.exp(-((3 * x) ** 6))).curve
    assert (curve.k, curve.n) == approx((3, 6), rel=1e-5)


@pytest.mark.parametrize("level", [0.0, 0.5, 1.0, -0.3])
def test_a_flat_line_fixes_nothing(level):
    with pytest.raises(UndeterminedError):
        fit_thesis(X, np.full(len(X), level))


def test_the_optimum_and_its_covariance_are_lmfits():
    x = np.linspace(0.2, 2, 12)
    seen = 1 - np.exp(-((0.9 * x) ** 2)) + 0.01 * np.sin(7 * x)
    theirs = lmfit.minimize(
        lambda p: 1 - np.exp(-((p["k"] * x) ** p["n"])) - seen,
        lmfit.create_params(k=1, n=1.5),
        scale_covar=False,
    )
    ours = least_squares(lambda p: 1 - np.exp(-((p[0] * x) ** p[1])) - seen, [1, 1.5])
    assert list(ours.values) == approx([theirs.params["k"].value, theirs.params["n"].value], rel=1e-6)
    assert ours.covariance == approx(theirs.covar, rel=1e-3)
