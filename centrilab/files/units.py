"""Units as people type them."""

import math
import re
from functools import cache
from typing import Any

from centrilab.errors import InputError
from centrilab.files.text import fold
from centrilab.problems.error_codes import ErrorCode

G_LEVEL = "× g"  # the unit of a relative centrifugal force

# Keys are folded and have no spaces. Everything is looked up without regard to letter case, which
# pint cannot do: to it `ML` is a megalitre and `F` a farad.
_SPELLINGS = {
    **dict.fromkeys(("c", "°c", "degc", "deg.c", "oc", "celsius", "°celsius", "gradc", "˚c"), "degC"),
    **dict.fromkeys(("f", "°f", "degf", "deg.f", "of", "fahrenheit"), "degF"),
    **dict.fromkeys(("k", "kelvin"), "K"),
    **dict.fromkeys(("mpas", "mpa.s", "mpa·s", "mpa*s", "mpa-s", "mpa/s", "cp", "cps"), "mPa*s"),
    **dict.fromkeys(("pas", "pa.s", "pa·s", "pa*s", "pa-s", "pa/s"), "Pa*s"),
    **dict.fromkeys(("lph", "lh-1", "l.h-1", "l·h-1", "l/std", "l/std.", "ltr/h", "ltr/hr"), "L/h"),
    **dict.fromkeys(("lpm", "lmin-1", "l.min-1", "l·min-1", "l/mn"), "L/min"),
    **dict.fromkeys(("kgm-3", "kgm3", "kg.m-3", "kg·m-3"), "kg/m**3"),
    **dict.fromkeys(("m3h-1", "cbm/h"), "m**3/h"),
    **dict.fromkeys(("g/cc", "gcm-3"), "g/mL"),
    "mld": "megaliter/day",
    "mlmin-1": "mL/min",
    "sek": "s",
    "°": "deg",
    "microns": "um",
}
_GALLONS = re.compile(
    r"(?P<kind>us|uk|imp\.?|imperial|i)?(?:gp(?P<letter>[mhd])|gal(?:lon)?s?(?:/(?P<time>\w+))?)"
)
_RPM = ("rpm", "r/min", "rev/min", "u/min", "upm", "tr/min", "tr/mn", "1/min", "/min", "min-1", "r.p.m.")

# Units that pint lacks, or would misread. Each is a factor to the first of its kind.
_TURNS = {
    **dict.fromkeys(_RPM, 1.0),
    **dict.fromkeys(("hz", "rps", "r/s", "rev/s"), 60.0),
    "rad/s": 30 / math.pi,
    "krpm": 1000.0,
}
_G_LEVELS = dict.fromkeys(("×g", "xg", "g", "*g", "rcf", "g-force", "rzb"), 1.0)
_FRACTIONS = {"": 1.0, "-": 1.0, "fraction": 1.0, "%": 0.01, "percent": 0.01, "pct": 0.01, "‰": 0.001}
_KINDS_WITHOUT_PINT = (_TURNS, _G_LEVELS, _FRACTIONS)


class NoSuchUnitError(Exception):
    """A unit is unknown, or of another kind. Unlike a ValueError, it never stands for a library's fault."""


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _key(unit: str) -> str:
    folded = fold(unit.replace("˚", "°"))
    return re.sub(r"_| per | pro ", "/", folded).replace("−", "-").replace("**", "").replace(" ", "")


def _pint_name(text: str) -> str:
    """The unit as pint spells it. Raises NoSuchUnitError for what is no unit."""
    key = _key(text)
    if key in _SPELLINGS:
        return _SPELLINGS[key]
    gallons = _GALLONS.fullmatch(key)
    if gallons:
        gallon = "gallon" if gallons["kind"] in (None, "us") else "imperial_gallon"
        time = gallons["time"] or {"m": "min", "h": "h", "d": "day", None: ""}[gallons["letter"]]
        return f"{gallon}/{time}" if time else gallon
    if re.fullmatch(r"M[Ll] ?(/|_|per) ?(d|day)", text.strip()):
        return "megaliter/day"
    if not re.fullmatch(r"[a-z]{1,12}[23]?(/[a-z]{1,12}[23]?){0,2}", key):
        raise NoSuchUnitError(text)
    return re.sub(r"(\d)", r"**\1", key)


def by_pint(value: float, unit: str, target: str) -> float:
    """A value in the unit `target`, with both units as pint spells them. Raises NoSuchUnitError."""
    import pint

    registry = _registry()  # if pint cannot start, the unit is not to blame
    try:
        return float(registry.Quantity(value, unit).to(target).magnitude)
    except (pint.PintError, ValueError):  # a ValueError for a word that is a number, such as nan
        raise NoSuchUnitError(unit) from None


def convert(value: float, unit: str, target: str) -> float:
    """A value in `unit`, in the unit `target`. A rotor at 1 Hz makes one turn a second."""
    if re.fullmatch(r"M[Ll] ?[/_] ?(D|DAY|Day)", unit.strip()):
        raise InputError(
            f"'{unit}' could be megalitres or millilitres a day. Write ML/d or mL/d.", ErrorCode.BAD_UNIT
        )
    if unit == target:
        return value
    factors = next((kind for kind in _KINDS_WITHOUT_PINT if _key(target) in kind), None)
    try:
        if factors is None:
            is_same = _key(unit) == _key(target)
            return value if is_same else by_pint(value, _pint_name(unit), _pint_name(target))
        if _key(unit) not in factors:
            raise NoSuchUnitError(unit)
        return value * factors[_key(unit)] / factors[_key(target)]
    except NoSuchUnitError:
        wanted = "rpm, Hz or rad/s" if factors is _TURNS else target or "a plain number"
        raise InputError(f"the unit '{unit}' cannot be turned into {wanted}.", ErrorCode.BAD_UNIT) from None


@cache
def is_unit_of(unit: str, target: str) -> bool:
    """Whether `unit` measures the same thing as `target`."""
    try:
        convert(1.0, unit, target)
    except InputError:
        return False
    return True


def choice_made(unit: str) -> str:
    """For a unit with two meanings, which one `convert` takes and how to choose; otherwise empty."""
    gallons = _GALLONS.fullmatch(_key(unit))
    if gallons and not gallons["kind"]:
        return (
            f"'{unit}' was taken in US gallons of 3.785 L, not in imperial gallons of 4.546 L. "
            f"Write 'US {unit}' or 'UK {unit}'."
        )
    if re.fullmatch(r"M[Ll] ?[/_] ?(h|hr)", unit.strip()):
        return f"'{unit}' was taken as millilitres an hour, not megalitres. Write mL/h, or use m3/h."
    return ""
