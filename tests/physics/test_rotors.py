"""Rotors, and particles that rise."""

import math

import numpy as np
import pandas as pd
import pytest
from helpers import SHARED, ReadTrial, analyse, needs_shared, one_trial, read_trial
from pytest import approx
from scipy.integrate import quad

import centrilab
from centrilab import physics
from centrilab.campaign.config import open_campaign
from centrilab.cli.init_command import init
from centrilab.errors import SetupError

SWINGING = "type: bottle, outer_radius_m: 0.15, inner_radius_m: 0.06, volume_mL: 50"
LIQUID = "liquid_density_kg_m3: 1000, viscosity_mPa_s: 1.55"
SOLID = "density_kg_m3: 1150"
LAW = "density_law: {base_kg_m3: %d, coefficient_kg_m3: 246, exponent: 0.4}"
SPEED = 3000 * math.pi / 30


def campaign(folder, machine, material=SOLID, rpm=3000, duty="spin_time_s", amount=1800):
    config = f"machines:\n  m: {{{machine}}}\nmaterials:\n  p: {{{material}, {LIQUID}}}\n"
    runs = f"run,machine,material,speed_rpm,temperature_C,{duty}\nr1,m,p,{rpm},20,{amount}\n"
    return one_trial(folder, {"runs.csv": runs, "trial.yaml": "title: t\n"}, config)


def row(folder, *arguments, **options):
    return ReadTrial(campaign(folder, *arguments, **options)).rows[0]


@needs_shared
@pytest.mark.parametrize("number", range(4))
def test_the_published_rotors(tmp_path, number):
    rotor = pd.read_csv(SHARED / "separations/rotors.csv").iloc[number]
    outer = rotor.outer_radius_mm / 1000
    inner = rotor.inner_radius_mm / 1000
    speed = math.sqrt(10_000 * 9.80665 * 2 / (inner + outer))
    machine = f"type: bottle, outer_radius_m: {outer}, inner_radius_m: {inner}, volume_mL: 5"
    tube = {}
    if rotor.kind == "fixed angle":
        tube = {
            "tube_diameter": rotor.tube_diameter_mm / 1e3,
            "tube_angle": math.radians(rotor.tube_angle_deg),
        }
        machine += f", tube_diameter_m: {tube['tube_diameter']}, tube_angle_deg: {rotor.tube_angle_deg}"
    spin = (speed, 1800, outer, inner, 150, 1.55e-3)
    assert physics.complete_capture_size(*spin, **tube) * 1e9 == approx(rotor.complete_capture_nm, abs=1)
    assert physics.pelleted_share(150e-9, *spin, **tube) == approx(rotor.pelleted_at_150_nm, abs=0.01)
    assert physics.pelleted_share(100e-9, *spin, **tube) == approx(rotor.pelleted_at_100_nm, abs=0.01)
    run = analyse(campaign(tmp_path, machine, rpm=round(speed * 30 / math.pi))).run
    assert run.complete_capture_um * 1000 == approx(rotor.complete_capture_nm, abs=1)


@pytest.mark.parametrize("difference", [150, -150])
def test_the_share_is_that_of_particles_followed_one_by_one(difference):
    starts = np.linspace(0.06, 0.15, 20_001)
    ends = starts * math.exp(difference * 0.6e-6**2 / 18 / 1.55e-3 * SPEED**2 * 1800)
    share = physics.pelleted_share(0.6e-6, SPEED, 1800, 0.15, 0.06, difference, 1.55e-3)
    assert share == approx(np.mean((ends >= 0.15) | (ends <= 0.06)), abs=1e-4)
    assert 0.1 < share < 0.9


def test_ramps_hindrance_and_a_density_law_all_count(tmp_path):
    material = LAW % 1002 + ", hindered_settling: richardson-zaki, solids_fraction: 0.1"
    size = row(tmp_path, SWINGING + ", ramp_up_s: 300, ramp_down_s: 600", material)["complete_capture_um"]
    coefficient = 0.9**4.6 * (2 + 246 * size**-0.4) * (size * 1e-6) ** 2 / 18 / 1.55e-3
    field = quad(lambda t: (SPEED * min(t / 300, 1, (1800 - t) / 600)) ** 2, 0, 1800, points=[300, 1200])[0]
    assert coefficient * field == approx(math.log(0.15 / 0.06), rel=1e-5)


@pytest.mark.parametrize("form", ["ambler", "records", "thin-layer", "complete-capture"])
def test_a_bowl_captures_what_crosses_its_pond_in_the_residence_time(tmp_path, form):
    bowl = f"type: tubular, outer_radius_m: 0.05, inner_radius_m: 0.02, length_m: 0.7, sigma_form: {form}"
    time = math.pi * (0.05**2 - 0.02**2) * 0.7 / (100 / 3.6e6)
    expected = math.sqrt(18 * 1.55e-3 * math.log(2.5) / (150 * SPEED**2 * time)) * 1e6
    assert row(tmp_path, bowl, duty="flow_L_h", amount=100)["complete_capture_um"] == approx(expected)


def test_a_disc_stack_captures_its_critical_size(tmp_path):
    run = read_trial(tmp_path, {}).rows[0]
    assert run["complete_capture_um"] == run["dc_um"]


def test_a_tube_leaves_the_critical_size_alone(tmp_path):
    sigma = SPEED**2 * 50e-6 / (2 * 9.80665 * math.log(0.3 / 0.21))
    expected = math.sqrt(18 * 1.55e-3 * 50e-6 / 1800 / (150 * sigma * 9.80665)) * 1e6
    assert row(tmp_path, SWINGING + ", tube_diameter_m: 0.03, tube_angle_deg: 0")["dc_um"] == approx(expected)


@pytest.mark.parametrize(
    ("machine", "cause"),
    [
        (SWINGING + ", tube_angle_deg: 30", "go together"),
        (SWINGING + ", tube_diameter_m: 0.03", "go together"),
        (SWINGING + ", tube_diameter_m: 0.03, tube_angle_deg: 90", "below 90°"),
        (SWINGING + ", tube_diameter_m: 0.03, tube_angle_deg: -5", "at least 0°"),
        (SWINGING + ", tube_diameter_m: 29, tube_angle_deg: 30", "does not fit"),
        ("sigma_m2: 9, sigma_speed_rpm: 900, tube_diameter_m: 0.03, tube_angle_deg: 30", "type bottle"),
    ],
)
def test_an_impossible_rotor_says_why(tmp_path, machine, cause):
    with pytest.raises(SetupError, match=cause):
        open_campaign(campaign(tmp_path, machine))


def test_particles_that_rise_mirror_those_that_sink_and_are_noted(tmp_path):
    sinking = ReadTrial(campaign(tmp_path / "a", SWINGING))
    rising = ReadTrial(campaign(tmp_path / "b", SWINGING, "density_kg_m3: 850"))
    for name in ("dc_um", "complete_capture_um"):
        assert rising.rows[0][name] == approx(sinking.rows[0][name])
    assert rising.rows[0]["density_kg_m3"] == 850
    assert "they rise" in " ".join(rising.log.notes)
    assert "they rise" not in " ".join(sinking.log.notes)
    assert physics.stokes_velocity(1e-6, 850, 1000, 1e-3) == approx(150e-12 * 9.80665 / 18e-3)
    assert physics.critical_size(1e-4, 600, -150, 1e-3) == physics.critical_size(1e-4, 600, 150, 1e-3)


def test_a_density_law_that_crosses_the_liquid_is_refused(tmp_path):
    assert "solid_floats" in ReadTrial(campaign(tmp_path, SWINGING, LAW % 950)).codes


def test_the_cream_example_gives_back_its_truth_and_predicts(tmp_path):
    init(tmp_path, False, "cream")
    results = analyse(tmp_path)
    assert not results.codes
    assert results.runs.k.mean() == approx(0.9, abs=0.03)
    fat = centrilab.Predictor(
        tmp_path,
        machine="separator",
        material="milk-fat",
        discs=20,
        speed=8000 * math.pi / 30,
        temperature=323.15,
        feed=centrilab.lognormal(3.5, 1.6),
    )
    assert fat.at(220 / 3.6e6).mass_yield == approx(0.932, abs=0.01)


def test_the_rotor_example_has_the_published_sizes(tmp_path):
    init(tmp_path, False, "rotor")
    sizes = analyse(tmp_path).table("runs").complete_capture_um
    assert sorted(sizes) == approx([0.128, 0.210, 0.230, 0.321], abs=0.001)


def test_an_unknown_example_lists_the_names(tmp_path):
    with pytest.raises(SetupError, match=r"cream.*rotor"):
        init(tmp_path, False, "../data")
