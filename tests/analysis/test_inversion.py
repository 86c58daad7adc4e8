import math

import pandas as pd
import pytest
from helpers import DATA, analyse, one_trial
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.stats import norm

from centrilab.analysis.breakup.inversion import sheared_median
from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.curves.separation import Settling, predicted_yield, split
from centrilab.analysis.roots import regula_falsi
from centrilab.analysis.sizes.distribution import lognormal
from centrilab.errors import UndeterminedError

UNIT = Settling(1.0, 1.0)  # d_c = 1 µm


@pytest.mark.parametrize(
    ("f", "low", "high"),
    [
        (lambda x: x**10 - 1, 0, 1.3),  # plain false position crawls here
        (lambda x: math.exp(x) - 1e-6, -50, 50),
        (lambda x: math.tanh(40 * (x - 0.3)), -10, 10),
        (lambda x: math.cos(x) - x, 3, -3),
    ],
)
def test_regula_falsi_agrees_with_brent_and_stays_in_its_bracket(f, low, high):
    tried = []
    root = regula_falsi(lambda x: tried.append(x) or f(x), low, high)
    assert root == approx(brentq(f, low, high, xtol=1e-13), abs=1e-9)
    assert min(low, high) <= min(tried) and max(tried) <= max(low, high)
    assert len(tried) < 100


def test_regula_falsi_needs_a_bracket():
    with pytest.raises(UndeterminedError):
        regula_falsi(lambda x: x * x + 1, -1, 1)


@given(st.floats(0.02, 0.995), st.floats(1.1, 2.2), st.floats(0.6, 1.3), st.floats(1.2, 5))
def test_the_median_agrees_with_quadrature_and_brent(target, gsd, k, n):
    def miss(median):
        return (
            quad(lambda z: math.exp(-z * z / 2) * -math.expm1(-((k * median * gsd**z) ** n)), -8, 8)[0]
            * norm.pdf(0)
            - target
        )

    assert sheared_median(target, gsd, UNIT, Curve(k, n)) == approx(brentq(miss, 0.005, 100), rel=1e-5)


def test_supernatant_and_solids_add_up_to_the_feed():
    feed, curve = lognormal(1.5, 1.45), Curve(0.85, 2.1)
    supernatant, solids = split(feed, UNIT, curve)
    assert supernatant.amounts + solids.amounts == approx(feed.shares)
    assert solids.amounts.sum() == approx(predicted_yield(feed, UNIT, curve))


@pytest.mark.parametrize("value", [0, 1, 1.03, -0.1])
def test_a_yield_that_no_median_gives_is_a_flagged_blank(tmp_path, value):
    run = analyse(
        one_trial(tmp_path, {"runs.csv": f"run,flow_L_h,yield,curve_k,curve_n\nr1,300,{value},0.8,2\n"})
    ).run
    assert math.isnan(run.sheared_median_um)
    assert "no_sheared_median" in run["flags"]


def test_the_printed_self_check_scatters_by_2_4_percent():
    table = pd.read_csv(DATA / "thesis/table_3_4.csv")
    assert ((table.inverted_median_um / table.feed_median_um - 1) ** 2).mean() ** 0.5 == approx(
        0.024, abs=5e-4
    )
