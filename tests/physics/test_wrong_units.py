"""A bare number that seems to be in another unit gets a warning, and a sound one gets none."""

import contextlib
import math

import pytest
from formula_inputs import inputs_of

import centrilab
from centrilab import RangeWarning, physics

pytestmark = pytest.mark.filterwarnings("error")


def call(name, **changes):
    inputs = {argument: value for argument, (_, value) in inputs_of(name).items()}
    return getattr(physics, name)(**inputs | changes)


@pytest.mark.parametrize(
    ("name", "argument", "value", "unit"),
    [
        ("g_level", "speed", 6000, "rpm"),
        ("g_level", "speed", [600, 9350], "rpm"),
        ("g_level", "speed", 45_001, "rpm"),
        ("sigma_disc_stack", "speed", 9347.2, "rpm"),
        ("water_properties", "temperature", 20, "°C"),
        ("sigma_disc_stack", "half_angle", 38, "degrees"),
        ("pelleted_share", "tube_angle", 34, "degrees"),
        ("relaxation_time", "diameter", 2, "µm"),
        ("g_level", "radius", 76, "mm"),
        ("gap_number", "gap", 0.5, "mm"),
        ("critical_size", "flow", 300, "L/h"),
        ("sigma_bottle", "volume", 50, "L or mL"),
        ("critical_size", "viscosity", 1.002, "mPa s"),
        ("gap_number", "kinematic_viscosity", 1, "mm2/s"),
        ("relaxation_time", "density", 1.19, "g/mL"),
        ("critical_size", "density_difference", -0.19, "g/mL"),
    ],
)
def test_a_slip_gets_one_warning(name, argument, value, unit):
    expected = pytest.warns(RangeWarning, match=f"^{argument} = .* looks like a value in {unit}")
    with expected as caught, contextlib.suppress(ValueError):  # some are impossible, too
        call(name, **{argument: value})
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("name", "argument", "values"),
    [
        ("g_level", "speed", [1000, *(rpm * math.pi / 30 for rpm in range(500, 150_001, 500))]),
        ("critical_size", "viscosity", [1.8e-5, 1e-3, 0.1, 1.41, 20, 250]),
        ("critical_size", "flow", [1e-9, 500 / 3600]),
        ("critical_size", "density_difference", [-80, 2, 18_000]),
        ("relaxation_time", "diameter", [1e-9, 5e-3]),
        ("relaxation_time", "density", [30, 19_300]),
        ("velocity_gradient", "volume", [50]),
        ("largest_aggregate", "coefficient", [100]),
    ],
)
def test_sound_values_get_none(name, argument, values):
    call(name, **{argument: values})


@pytest.mark.parametrize(("given", "unit"), [({"speed": 9350}, "rpm"), ({"temperature": 20}, "°C")])
def test_a_predictor_warns_before_it_opens_the_campaign(tmp_path, given, unit):
    with pytest.raises(RangeWarning, match=unit):
        centrilab.Predictor(tmp_path, machine="m", material="x", **{"speed": 979.1} | given)


def test_a_predictor_warns_of_a_flow_in_litres_an_hour():
    with pytest.raises(RangeWarning, match="L/h"):
        object.__new__(centrilab.Predictor).at(300)
