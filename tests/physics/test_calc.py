"""`centrilab calc`, and what the other calculating commands make of rotors and other separators."""

import json
import shlex
import sys

import numpy as np
import pytest
from formula_inputs import FORMULAS, inputs_of
from pytest import approx

from centrilab import physics
from centrilab.cli.app import main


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


@pytest.mark.parametrize("name", FORMULAS)
def test_every_formula_is_reached_with_every_input(typed, name):
    function = getattr(physics, name)
    inputs = inputs_of(name)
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
    description = about.partition("Options:")[0]
    assert "Source: " in description and not any(markup in description for markup in (">>>", "---", "`"))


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
        ("calc g-level --speed 3000rpm --radius 1m --unit L", "Use × g or rcf."),
        ("calc pressure-power --flow 1bbl/h --pressure-drop 1bar", "US gpm"),
        ("calc stokes", "stokes-velocity"),
        ("calc efficiency-factor --kind other", "has no Σ"),
        ("sigma other --speed 3000rpm", "has no Σ"),
        ("size --velocity 1um/s --flow 1L/h --type other", "has no Σ"),
        ("scale --flow 1L/h --sigma 1m2 --to-flow 2L/h --from other --to other", "has no Σ"),
    ],
)
def test_a_wrong_line_says_why(typed, line, cause):
    assert cause in typed(line, status=2)


@pytest.mark.parametrize(
    "line",
    [
        "calc g-level --speed 6000rad/s --radius 7cm",
        "calc relaxation-time --diameter 6cm --density 2g/mL --viscosity 1Pas",
        "sigma basket --speed 6000rad/s --length 10cm --outer-radius 5cm",
        "size --diameter 1um --density 2g/mL --liquid-density 1kg/L --viscosity 1Pas --flow 1m3/s",
    ],
)
def test_a_typed_unit_is_not_taken_for_a_slip(typed, line):
    assert typed(f"{line} --json")["warnings"] == []


def test_size_says_that_light_particles_rise(typed):
    answer = typed(
        "size --diameter 1um --density 900kg/m3 --liquid-density 1kg/L --viscosity 1cP --flow 1L/h --json"
    )
    assert answer["rises"] and answer["velocity_m_s"] == approx(100e-12 * 9.80665 / 18e-3)


def test_sigma_of_a_fixed_angle_rotor(typed):
    rotor = "--outer-radius 12cm --inner-radius 8cm --tube-diameter 1cm --tube-angle 60deg"
    answer = typed(f"sigma bottle --speed 100rad/s --volume 10mL {rotor} --json")
    assert answer["complete_capture_sigma_m2"] == approx(1e4 * 1e-5 * 0.1 * 0.5 / (9.80665 * 0.01))
