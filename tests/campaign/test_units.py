"""The accepted units. Their values come from scipy's constants and from the SI prefixes."""

import math

import pytest
from helpers import read_trial
from pytest import approx
from scipy import constants as c

from centrilab.campaign.sheets.columns import CURVE, RUNS, SAMPLES, TURBIDITY
from centrilab.errors import InputError
from centrilab.files import units
from centrilab.files.units import accepted_units, convert, is_unit_of

IN_SI = {
    "m": {"µm": 1e-6, "MM": 1e-3, "microns": 1e-6, "millimetres": 1e-3, "in": c.inch, "Å": c.angstrom},
    "m2": {"ft2": c.foot**2, "sq ft": c.foot**2, "cm²": 1e-4, "m^2": 1},
    "m3": {"ML": 1e-6, "hL": 0.1, "cc": 1e-6, "US gal": c.gallon, "imp. gal": c.gallon_imp},
    "s": {"min": 60, "hrs": 3600, "Sek.": 1, "ms": 1e-3},
    "m3/s": {"US gpm": c.gallon / 60, "m³ h⁻¹": 1 / 3600, "l/Std.": 1e-3 / 3600, "cfm": c.foot**3 / 60},
    "m/s": {"mm s-1": 1e-3, "m s-1": 1, "m min-1": 1 / 60, "ft/h": c.foot / 3600},
    "kg/m3": {"g/cc": 1000, "kg·m-3": 1, "t/m3": 1000, "lb/ft3": c.pound / c.foot**3, "mg per mL": 1},
    "Pa s": {"cP": 1e-3, "MPAS": 1e-3, "mPa·s": 1e-3, "P": 0.1, "N s/m2": 1, "Pa.s": 1},
    "m2/s": {"cSt": 1e-6, "St": 1e-4},
    "Pa": {"kPa": 1e3, "KPA": 1e3, "MPa": 1e6, "mPa": 1e-3, "PSI": c.psi, "N/mm2": 1e6, "MBAR": 100},
    "W": {"kW": 1e3, "MW": 1e6, "mW": 1e-3, "hp": c.hp},
    "W/kg": {"kW/kg": 1e3, "MW kg-1": 1e6, "mW kg-1": 1e-3, "m2/s3": 1, "kW/t": 1},
    "N": {"nN": 1e-9, "lbf": c.lbf, "dyn": c.dyn},
    "rad": {"°": c.degree, "degrees": c.degree},
    "rad/s": {"Hz": 2 * math.pi, "r.p.m.": math.pi / 30, "min⁻¹": math.pi / 30},
    "1/s": {"min-1": 1 / 60, "/s": 1},
    "1/m": {"1/cm": 100},
    "": {"%": 0.01, "‰": 0.001},
}


@pytest.mark.parametrize("target", IN_SI)
def test_units_as_engineers_type_them(target):
    assert {unit: convert(1, unit, target) for unit in IN_SI[target]} == approx(
        IN_SI[target], rel=1e-9, abs=0
    )


@pytest.mark.parametrize(("value", "unit"), [(20, "°C"), (20, "deg C"), (68, "degF"), (527.67, "°R")])
def test_temperatures(value, unit):
    assert convert(value, unit, "K") == approx(293.15)


@pytest.mark.parametrize(
    ("unit", "target", "named"),
    [
        ("Grad", "rad", "deg"),
        ("bbl/d", "L/h", "US gpm"),
        ("ton/m3", "kg/m3", "kg, t or lb"),
        ("gr/L", "kg/m3", "mg, g, kg"),
        ("%", "deg", "rad"),
        ("mpa", "bar", "Capitals count"),
        ("MPA", "Pa", "kPa, MPa"),
        ("1/s", "rpm", "Hz"),
        ("Hz", "1/s", "1/min"),
        ("*", "", "%"),
    ],
)
def test_a_doubtful_unit_is_refused_with_those_that_fit(unit, target, named):
    assert not is_unit_of(unit, target)
    with pytest.raises(InputError, match=f"cannot be turned into .*Use .*{named}"):
        convert(1, unit, target)


def test_pint_knows_every_listed_unit_as_one_of_its_quantity():
    for quantity in units._quantities():
        names = {name for name in quantity.units.values() if isinstance(name, str)}
        assert len({units._registry().Quantity(1, name).dimensionality for name in names}) <= 1


def test_every_column_has_a_listed_unit():
    for sheet in (RUNS, SAMPLES, TURBIDITY, CURVE):
        assert all(accepted_units(column.unit or "") for column in sheet.columns.values())


def test_a_sheet_takes_kilopascals_and_kilowatts(tmp_path):
    runs = "run,flow_L_h,Pressure drop (kPa),Dissipation (kW/kg)\nr1,300,50,2\n"
    (row,) = read_trial(tmp_path, {"runs.csv": runs}).rows
    assert (row["pressure_drop_bar"], row["dissipation_W_kg"]) == approx((0.5, 2000))
