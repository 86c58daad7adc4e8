"""The public formulas take lists, arrays and Series."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
from formula_inputs import FORMULAS, inputs_of
from pytest import approx

import centrilab
from centrilab import RangeWarning, physics

pytestmark = pytest.mark.filterwarnings("error")
FACTORS = [1.0, 0.97, 1.04]


def parts(result):
    """The numbers or arrays in a result, which may be a tuple that holds a Span."""
    return [part for item in result for part in parts(item)] if isinstance(result, tuple) else [result]


def numbers_for(name):
    inputs = {argument: value for argument, (_, value) in inputs_of(name).items()}
    return inputs, [argument for argument, value in inputs.items() if not isinstance(value, str)]


@pytest.mark.parametrize("name", FORMULAS)
def test_an_array_gives_what_each_of_its_numbers_gives(name):
    function = getattr(physics, name)
    inputs, numeric = numbers_for(name)
    for varied in [*([argument] for argument in numeric), numeric]:
        columns = {argument: [inputs[argument] * factor for factor in FACTORS] for argument in varied}
        rows = pd.DataFrame(columns).to_dict("records")
        singly = [parts(function(**inputs | row)) for row in rows]
        assert {type(part) for row in singly for part in row} <= {float, int}
        for make in (list, np.array, lambda values: pd.Series(values, index=list("abc"))):
            arrays = {argument: make(values) for argument, values in columns.items()}
            found = parts(function(**inputs | arrays))
            assert np.transpose(found) == approx(np.array(singly), rel=1e-12, abs=0)
            if isinstance(arrays[varied[0]], pd.Series):
                assert all(list(part.index) == list("abc") for part in found)
            else:
                assert all(type(part) is np.ndarray for part in found)


@pytest.mark.parametrize("name", FORMULAS)
def test_arrays_are_broadcast(name):
    inputs, numeric = numbers_for(name)
    for place, argument in enumerate(numeric):
        inputs[argument] = np.full((3,) if place else (2, 1), inputs[argument])
    shapes = {part.shape for part in parts(getattr(physics, name)(**inputs))}
    assert shapes == {(2, 3) if numeric[1:] else (2, 1)}


def test_each_element_takes_its_own_branch():
    # With x = Δρ d² ω² t / (18 μ) = 0.1 for the small particles, between radii of 0.1 and 0.2 m.
    shares = physics.pelleted_share([1e-6, 1e-6, 1e-3], 100, 1.8, 0.2, 0.1, [1e5, -1e5, -1e5], 1e-3)
    assert shares == approx([2 * (1 - math.exp(-0.1)), math.exp(0.1) - 1, 1])
    assert physics.clarification([2, 1, 0.5], 1.5, 1) == approx([0.5, math.nan, math.nan], nan_ok=True)
    assert physics.scale_flow(1e-4, 1, [0.5, 0.25], 2, 0.5).value == approx([2e-4, 4e-4])
    discs, _ = physics.scale_down_discs(1e-3, 1000, "disc-stack", 10, [1e-7, 7.2e-5])
    assert discs.tolist() == [1, 7] and discs.dtype.kind == "i"
    assert physics.g_level([], 0.1).shape == (0,)


@pytest.mark.parametrize(
    ("speed", "radius", "message"),
    [
        (
            [100, -2, 0],
            0.1,
            r"speed must be above zero, not -2 \(at position 1, the first of 2 such values\)$",
        ),
        ([[100, math.nan]], 0.1, r"not nan \(at position \(0, 1\)\)$"),
        ([100, 200], -1, "radius must be above zero, not -1$"),
        ([100, 200], [0.1, 0.2, 0.3], r"speed has the shape \(2,\), radius has the shape \(3,\)"),
        (pd.Series([100, 200]), pd.Series([0.1, 0.2], index=[1, 0]), "same index"),
    ],
)
def test_a_refusal_says_which_element(speed, radius, message):
    with pytest.raises(ValueError, match=message):
        physics.g_level(speed, radius)


def test_an_array_gets_one_warning_at_the_callers_line():
    with pytest.warns(RangeWarning, match="Reynolds.*position 1, the first of 2") as caught:
        physics.stokes_velocity([1e-6, 1e-3, 2e-3], 2000, 1000, 1e-3)
    assert [warning.filename for warning in caught] == [__file__]


def test_a_formula_is_still_an_ordinary_function():
    assert pickle.loads(pickle.dumps(physics.g_level)) is physics.g_level
    with pytest.raises(TypeError, match="multiple values"):
        physics.g_level(100, 0.1, speed=100)
    with pytest.raises(TypeError, match="radius"):
        physics.g_level(100)


def test_curves_yields_and_medians():
    curve, feed = centrilab.Curve(1.0, 2.0), centrilab.lognormal(2.0, 1.4)
    assert curve([1, 2]) == approx([1 - math.exp(-1), 1 - math.exp(-4)])
    sizes = pd.Series([1.0, 2.0], index=["a", "b"])
    yields = centrilab.predicted_yield(feed, curve, sizes)
    assert yields.to_dict() == {run: centrilab.predicted_yield(feed, curve, sizes[run]) for run in "ab"}
    assert centrilab.sheared_median(list(yields), [[1.4]], curve, [1, 2]) == approx(np.full((1, 2), 2.0))
    singly = curve(1), centrilab.predicted_yield(feed, curve, 1), centrilab.sheared_median(0.5, 1.4, curve, 1)
    assert {type(value) for value in singly} == {float}
    with pytest.raises(ValueError, match=r"looks like metres \(at position 1\)"):
        centrilab.predicted_yield(feed, curve, [1, 1e-6])
