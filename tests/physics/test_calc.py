"""`centrilab calc`, and what the other calculating commands make of rotors and other separators."""

import inspect
import json
import math
import shlex
import sys

import numpy as np
import pytest
from pytest import approx

from centrilab import physics
from centrilab.cli.app import main

# For each input, what is typed and what that is in SI.
_INPUTS = {
    "gap spacing rib_width tube_diameter": ("5 mm", 0.005),
    "height length outer_radius radius detector_radius": ("20 cm", 0.2),
    "inner_radius start_radius liquid_radius": ("50 mm", 0.05),
    "cake_radius": ("0.1 m", 0.1),
    "diameter coefficient": ("2 µm", 2e-6),
    "wavelength": ("450 nm", 4.5e-7),
    "speed": ("3000 rpm", 100 * math.pi),
    "half_angle tube_angle": ("45°", math.pi / 4),
    "flow": ("360 L/h", 1e-4),
    "to_flow near_flow": ("3.6 m3/h", 1e-3),
    "density": ("1.2 g/cm3", 1200),
    "liquid_density cake_density": ("1 kg/L", 1000),
    "density_difference": ("-100 kg/m3", -100),
    "solids": ("16 g/L", 16),
    "viscosity": ("2 cP", 0.002),
    "kinematic_viscosity": ("2 cSt", 2e-6),
    "time": ("2 min", 120),
    "volume space": ("500 mL", 5e-4),
    "discharged": ("1 L", 1e-3),
    "area sigma to_sigma sigma_per_disc bottle_sigma": ("20000 cm2", 2),
    "pressure pressure_drop": ("0.2 MPa", 2e5),
    "power": ("0.5 kW", 500),
    "resistance gradient": ("3900 1/s", 3900),
    "velocity": ("3.6 mm/h", 1e-6),
    "temperature": ("68 degF", 293.15),
    "g_level": ("100 x g", 100),
    "relative_index constant power_number exponent slip_exponent": ("1.1", 1.1),
    "feed feed_solids ramp_up ramp_down": ("10 %", 0.1),
    "cake sediment_solids captured": ("0.5", 0.5),
    "effluent supernatant": ("0.05", 0.05),
    "clarified": ("0.01", 0.01),
    "discs ribs": ("8", 8),
    "kind": ("60 %", 0.6),
    "to_kind": ("tubular", "tubular"),
    "law": ("cube-root", "cube-root"),
    "form": ("records", "records"),
    "convention": ("50-percent-cut", "50-percent-cut"),
}
INPUTS = {name: value for names, value in _INPUTS.items() for name in names.split()}
OWN_INPUTS = {
    "hindered_factor": {"solids": ("10 %", 0.1)},
    "line_start_diameter": {"density_difference": ("0.1 g/mL", 100)},
}


@pytest.fixture
def typed(monkeypatch, capsys):
    def run(line, status=0):
        monkeypatch.setattr(sys, "argv", ["centrilab", *shlex.split(line)])
        with pytest.raises(SystemExit) as ending:
            main()
        printed = capsys.readouterr()
        assert ending.value.code == status, printed.err
        return printed.out + printed.err if "--json" not in line else json.loads(printed.out)

    return run


@pytest.mark.parametrize("name", sorted(set(physics.__all__) - {"Span"}))
def test_every_formula_is_reached_with_every_input(typed, name):
    function = getattr(physics, name)
    known = INPUTS | OWN_INPUTS.get(name, {})
    inputs = {argument: known[argument] for argument in inspect.signature(function).parameters}
    flags = {f"--{argument.replace('_', '-')}": text for argument, (text, _) in inputs.items()}
    answer = typed(f"calc {name} --json " + " ".join(f"{flag} '{text}'" for flag, text in flags.items()))
    expected = function(**{argument: value for argument, (_, value) in inputs.items()})
    numbers = [value for value in answer.values() if isinstance(value, float | int)]
    assert numbers == approx(
        list(np.hstack(expected if isinstance(expected, tuple) else [expected])), abs=0, rel=1e-9
    )
    assert name.replace("_", "-") in typed("calc")
    about = typed(f"calc {name} --help")
    assert all(flag in about for flag in flags)


@pytest.mark.parametrize(
    ("line", "printed"),
    [
        ("pressure-power --flow 1L/s --pressure-drop 1bar", "100 W"),
        ("pressure-power --flow 1L/s --pressure-drop 1bar --unit kW", "0.1 kW"),
        ("capacity --velocity 1um/s --sigma 100m2", "360 L/h"),
        ("camp-number --gradient '100 1/min' --time 1min", " 100\n"),
        ("camp-number --gradient '100 s⁻¹' --time 2s", " 200\n"),
        ("water-properties --temperature 20C --unit cP", "1.002 cP"),
        ("hindered-factor --solids 0.6", "warning: Above 50 %"),
        ("relaxation-time --diameter 1um --density 1.2kg/m3 --viscosity 1cP", "unusual for the density"),
    ],
)
def test_results_and_warnings_for_people(typed, line, printed):
    assert printed in typed(f"calc {line}")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("calc g-level --speed 3000 --radius 1m", "give its unit"),
        ("calc pressure-power --flow 1L/s --pressure-drop 1", "give its unit"),
        ("calc g-level --speed 3000rpm --radius 1kg", "'kg' cannot be turned"),
        ("calc pressure-power --flow 1L/s --pressure-drop 1kW", "'kW' cannot be turned"),
        ("calc camp-number --gradient 100rpm --time 1s", "'rpm' cannot be turned"),
        ("calc g-level --speed 3000rpm --radius -1m", "above zero"),
        ("calc g-level --speed 1e200rpm --radius 1m", "too large"),
        ("calc g-level --speed 3000rpm", "--radius"),
        ("calc g-level --speed 3000rpm --radius 1m --unit L", "--unit"),
        ("calc hindered-factor --solids 10", "not a fraction"),
        ("calc clarification --feed 1 --supernatant 1 --clarified 2", "not defined"),
        ("calc stokes", "stokes-velocity"),
        ("calc efficiency-factor --kind other", "has no Σ"),
        ("sigma other --speed 3000rpm", "has no Σ"),
        ("size --velocity 1um/s --flow 1L/h --type other", "has no Σ"),
        ("scale --flow 1L/h --sigma 1m2 --to-flow 2L/h --from other --to other", "has no Σ"),
    ],
)
def test_a_wrong_line_says_why(typed, line, cause):
    assert cause in typed(line, status=2)


def test_size_says_that_light_particles_rise(typed):
    answer = typed(
        "size --diameter 1um --density 900kg/m3 --liquid-density 1kg/L --viscosity 1cP --flow 1L/h --json"
    )
    assert answer["rises"] and answer["velocity_m_s"] == approx(100e-12 * 9.80665 / 18e-3)


def test_sigma_of_a_fixed_angle_rotor(typed):
    rotor = "--outer-radius 12cm --inner-radius 8cm --tube-diameter 1cm --tube-angle 60deg"
    answer = typed(f"sigma bottle --speed 100rad/s --volume 10mL {rotor} --json")
    assert answer["complete_capture_sigma_m2"] == approx(1e4 * 1e-5 * 0.1 * 0.5 / (9.80665 * 0.01))
