"""The worked examples and the other checks of the formulas, at their recomputed values."""

import json
import math

import miepython
import numpy as np
import pytest
from helpers import command
from pytest import approx
from scipy.integrate import solve_ivp

from centrilab import RangeWarning
from centrilab import physics as p

G = 9.80665


def rpm(turns):
    return turns * math.pi / 30


def answer(line):
    return json.loads(command(*line.split(), "--json").stdout)


def test_example_1_beads():
    velocity = p.stokes_velocity(150e-6, 1020, 1000, 1.1e-3)
    assert velocity == approx(0.0223e-2, rel=0.002)
    assert p.reynolds_number(velocity, 150e-6, 1000, 1.1e-3) == approx(0.030, abs=5e-4)
    assert 0.523 / velocity / 60 == approx(39.1, abs=0.05)
    assert p.relaxation_time(150e-6, 1020, 1.1e-3) == approx(1.2e-3, abs=5e-5)


def test_example_2_bottle():
    assert p.settling_time(p.stokes_velocity(8e-6, 1050, 1000, 1e-3), rpm(500), 0.03, 0.10) == approx(
        2470, abs=5
    )


def test_example_3_tubular():
    sigma = p.sigma_bowl(rpm(16000), 0.73, 0.127, form="thin-layer")
    assert 200 / 3.6e6 / sigma == approx(2.62e-9, rel=0.002)
    cells, debris = (
        p.capacity(p.stokes_velocity(d, 1100, 1000, mu), sigma) for d, mu in ((1e-6, 1e-3), (5e-7, 4e-3))
    )
    assert debris / cells == approx(1 / 16)


def test_example_4_disc():
    sigma = answer(
        "sigma disc-stack --discs 80 --speed 6000rpm --outer-radius 15.7cm --inner-radius 6cm "
        "--half-angle 40deg"
    )
    assert answer(f"size --velocity 1.07e-4cm/s --sigma {sigma['sigma_m2']}m2")["flow_L_h"] / 3600 == approx(
        31.4, abs=0.05
    )


def test_example_5_scale_up():
    assert p.spin_test_velocity(1800, rpm(2000), 0.05, 0.15) == approx(1.36e-7, abs=5e-10)
    velocity = p.spin_test_velocity(40, rpm(7500), 0.031, 0.047)
    sigma = p.sigma_disc_stack(rpm(8500), 18, 0.047, 0.021, math.radians(51))
    assert (velocity, sigma, p.capacity(velocity, sigma)) == approx((1.65e-7, 233, 38.6e-6), rel=0.003)
    assert p.sigma_needed(velocity, 1000 / 3.6e6) == approx(1680, abs=5)


def test_example_6_filtration():
    resistance, cake = (
        p.cake_resistance(1920, 250e-6, 8.3e-4, 1.01e5, 16),
        p.cake_radius(1.6, 16, 1090, 0.51, 0.45),
    )
    assert (resistance, cake) == (approx(2.67e8, rel=0.002), approx(0.4934, abs=5e-5))
    assert p.filtration_time(resistance, 1090, 1000, rpm(530), 0.51, cake, 0.455) / 60 == approx(
        8.05, abs=0.005
    )


@pytest.mark.parametrize("speed", ["6000rpm", "100Hz", "628.31853rad/s"])
def test_one_speed_gives_one_sigma(speed):
    found = answer(f"sigma tubular --speed {speed} --length 1m --outer-radius 100mm")
    assert found["sigma_m2"] == approx(2 * math.pi * 0.01 * rpm(6000) ** 2 / G)


def test_each_sigma_gives_the_flow_that_its_convention_says():
    velocity, speed, inner, outer = 1e-8, 1000, 0.0495, 0.05
    volume = math.pi * (outer**2 - inner**2) * 0.7
    complete = volume / p.settling_time(velocity, speed, inner, outer)
    half = volume / p.settling_time(velocity, speed, math.sqrt((inner**2 + outer**2) / 2), outer)
    assert p.capacity(velocity, p.sigma_bowl(speed, 0.7, outer, inner, "complete-capture")) == approx(
        complete
    )
    assert p.capacity(velocity, p.sigma_bowl(speed, 0.7, outer, inner), "50-percent-cut") == approx(
        half, rel=1e-5
    )
    assert p.capacity(velocity, p.sigma_bowl(speed, 0.7, outer, inner, "records")) == approx(
        complete, rel=1e-4
    )


def test_a_bottle_with_ramps_clears_half_its_height_at_the_50_percent_flow():
    sigma = p.sigma_bottle(400, 50e-6, 0.15, 0.06, ramp_up=0.1, ramp_down=0.25)
    velocity = 50e-6 / 600 / (2 * sigma)

    def outward(t, r):
        return velocity * np.interp(t, [0, 60, 450, 600], [0, 400, 400, 0]) ** 2 * r / G

    assert solve_ivp(outward, (0, 600), [0.105], max_step=1).y[0, -1] == approx(0.15, rel=1e-4)


@pytest.mark.filterwarnings("ignore:.*looks like a value in")
def test_scale_up_spans_the_efficiency_factors():
    assert p.scale_flow(1, 10, "disc-stack", 100, "tubular")[1:] == approx(
        (10 * 0.90 / 0.73, 10 * 0.98 / 0.45)
    )
    found = answer("scale --flow 100L/h --sigma 10m2 --from bottle --to decanter --to-flow 1m3/h")
    assert (found["sigma_low_m2"], found["sigma_high_m2"]) == approx((100 / 0.67, 100 / 0.54))
    assert (
        "basket"
        in command(
            *["scale", "--flow", "1L/h", "--sigma", "1m2", "--to", "basket", "--to-sigma", "2m2"], status=2
        ).stderr
    )


def test_scale_down():
    discs = answer("scale --flow 6m3/h --sigma 12000m2 --to-flow 300L/h --sigma-per-disc 90m2")
    assert (discs["discs"], discs["flow_L_h"]) == (7, approx(315))
    spin = answer(
        "scale --flow 3.6m3/h --sigma 10000m2 --efficiency 0.5 --to bottle --to-sigma 1m2 --volume 50mL"
    )
    assert spin["time_s"] == approx(50e-6 / (1e-3 / 5000))


def test_the_sediment_space():
    found = answer(
        "size --flow 300L/h --sediment-space 1.5L --solids 2% --sediment-solids 0.5 --yield 0.9 "
        "--discharged 2L"
    )
    assert found["fill_time_s"] * 300 / 3600 * 0.02 * 0.9 == approx(0.75)
    assert found["liquid_lost_L"] == approx(1.25)


@pytest.mark.filterwarnings("ignore:.*looks like a value in")
def test_hindered_settling_and_recovery():
    assert p.hindered_factor(0.125) == approx(0.875**4.6)
    assert p.hindered_factor(0.125, "barnea-mizrahi") == approx(0.875**2 / 1.5 / math.exp(5 / 21))
    assert p.hindered_factor(0.125, "cube-root", 2) == approx(0.5)
    assert p.hindered_drag(1, 1, 1, 1.6) == approx(6 * math.pi)
    assert p.recovery(feed=(10 * 0.4 + 90 * 0.01) / 100, cake=0.4, effluent=0.01) == approx(4 / 4.9)


def test_leaving_stokes_law_is_signalled():
    with pytest.warns(RangeWarning, match="Reynolds"):
        p.stokes_velocity(20e-6, 1200, 1000, 1e-3, g_level=7000)
    assert (
        "Reynolds"
        in answer("size --diameter 1mm --density 2g/cm3 --temperature 20degC --sigma 1m2")["warnings"][0]
    )


def test_flow_and_shear():
    flow, angle = 300 / 3.6e6, math.radians(38)
    assert p.gap_number(5e-4, rpm(9200), angle, 1e-6) == approx(12.2, abs=0.05)
    assert p.stack_pressure_drop(flow, rpm(9200), 72, 0.076, 0.036, angle, 5e-4, 1000, 1e-3) == approx(
        6500, abs=50
    )
    assert p.feed_zone_power(flow, 1000, 965, 0.0109) / 0.3e-3 == approx(15400, abs=50)
    assert p.velocity_gradient(p.pressure_power(flow, 0.5e5), 0.3e-3, 1e-3) == approx(3727, abs=0.5)
    gradient = p.velocity_gradient(p.stirrer_power(4.5, 1000, rpm(200), 0.122), 0.035, 1e-3)
    assert (gradient, p.camp_number(gradient, 1800)) == (approx(359, abs=0.5), approx(6.5e5, abs=5e3))
    assert p.largest_aggregate(400, 100, 0.5) == approx(5)


def test_extinction_is_within_10_percent_of_mie_theory_from_1_to_10_microns():
    sizes, wavelength = np.linspace(1e-6, 10e-6, 181), 690e-9 / 1.334
    mie = miepython.efficiencies_mx(1.1, math.pi * sizes / wavelength)[0]
    assert p.extinction(sizes, 1.1, wavelength) == approx(mie, rel=0.10)
    assert sizes[np.argmax(p.specific_turbidity(sizes, 1.1, wavelength))] == approx(2.4e-6, abs=0.06e-6)
    assert sizes[np.argmax(mie / sizes)] == approx(2.42e-6, abs=0.05e-6)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("sigma basket --speed 6000 --length 1m --outer-radius 1m", "unit"),
        ("sigma basket --speed 60Hz --length 1kg --outer-radius 1m", "kg"),
        ("sigma decanter --speed 60Hz --length 1m --outer-radius 1cm --inner-radius 2cm", "inner radius"),
        (
            "size --diameter 1um --density 900kg/m3 --liquid-density 900kg/m3 --viscosity 1cP --flow 1L/h",
            "as dense",
        ),
        ("size --diameter 1um --flow 1L/h", "--density"),
    ],
)
def test_a_wrong_command_line_says_why(line, cause):
    assert cause in command(*line.split(), status=2).stderr
