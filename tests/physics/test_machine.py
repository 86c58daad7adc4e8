import math

import numpy as np
import pandas as pd
import pytest
from helpers import DATA
from pytest import approx

from centrilab.analysis.curves.fitting import fit_thesis
from centrilab.analysis.curves.rrsb import stokes
from centrilab.physics.settling import critical_size
from centrilab.physics.sigma import sigma_disc_stack
from centrilab.physics.water import water_properties

BSB7 = (7, 0.076, 0.036, math.radians(38))


@pytest.mark.parametrize(("rpm", "sigma"), [(9350, 625.5), (9150, 599.0), (7800, 435.3)])
def test_sigma_of_the_bsb7(rpm, sigma):
    assert sigma_disc_stack(rpm * math.pi / 30, *BSB7, ribs=8, rib_width=0.006) == approx(sigma, abs=0.05)


def test_sigma_with_slip_is_the_integral_over_the_disc():
    radius = np.linspace(0.036, 0.076, 20001)
    integral = np.trapezoid(2 * math.pi * radius * (900**2 * radius / 9.80665) ** 0.71, radius)
    assert sigma_disc_stack(900, *BSB7, slip_exponent=0.71) == approx(7 * integral / math.tan(BSB7[3]))


def test_critical_size_of_latex_at_16_degrees():
    density, viscosity = water_properties(289.15)
    assert critical_size(300 / 3.6e6, 625.5, 1190 - density, viscosity) == approx(1.191e-6, abs=1e-9)


def test_water_agrees_with_table_a1():
    for row in pd.read_csv(DATA / "thesis/table_a1.csv").itertuples():
        density, viscosity = water_properties(row.temperature_C + 273.15)
        assert density == approx(row.liquid_density_kg_m3, abs=0.1)
        assert viscosity * 1000 == approx(row.viscosity_mPa_s, abs=0.002)


def test_the_ideal_curve_has_k_near_1_3():
    x = np.linspace(0.1, 1.5, 30)
    curve = fit_thesis(x, stokes(x)).curve
    assert curve.k == approx(1.3, abs=0.04)
    assert 3 <= curve.n <= 4


@pytest.mark.parametrize("arguments", [(0, *BSB7), (900, 7, 0.03, 0.07, 0.6), (900, 7, 0.07, 0.03, 38)])
def test_an_impossible_machine_is_refused(arguments):
    with pytest.raises(ValueError, match="must"):
        sigma_disc_stack(*arguments)
