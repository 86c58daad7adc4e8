"""Units as people type them."""

import math
import re
from functools import cache
from typing import Any

from centrilab.errors import InputError
from centrilab.files.text import fold

# Keys are folded and have no spaces. Everything is looked up without regard to letter case, which
# pint cannot do: to it `ML` is a megalitre and `F` a farad.
_SPELLINGS = {
    **dict.fromkeys(("c", "°c", "degc", "oc", "celsius", "°celsius"), "degC"),
    **dict.fromkeys(("f", "°f", "degf", "fahrenheit"), "degF"),
    **dict.fromkeys(("k", "kelvin"), "K"),
    **dict.fromkeys(("mpas", "mpa.s", "mpa·s", "mpa*s", "mpa-s", "mpa/s", "cp"), "mPa*s"),
    **dict.fromkeys(("pas", "pa.s", "pa·s", "pa*s", "pa-s", "pa/s"), "Pa*s"),
    **dict.fromkeys(("lph", "lh-1", "l/std"), "L/h"),
    **dict.fromkeys(("lpm", "lmin-1"), "L/min"),
    **dict.fromkeys(("kgm-3", "kgm3"), "kg/m**3"),
    "m3h-1": "m**3/h",
    "gpm": "gallon/min",
    "g/cc": "g/mL",
    "°": "deg",
    "microns": "um",
}
_TURNS_PER_SECOND = {
    **dict.fromkeys(("rpm", "r/min", "rev/min", "u/min", "1/min", "/min", "min-1", "r.p.m."), 1 / 60),
    **dict.fromkeys(("hz", "rps", "r/s", "rev/s"), 1.0),
    "rad/s": 1 / (2 * math.pi),
}


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _key(unit: str) -> str:
    return re.sub(r"_| per ", "/", fold(unit)).replace("−", "-").replace("**", "").replace(" ", "")


@cache
def _unit(text: str) -> Any:
    key = _key(text)
    if key in _SPELLINGS:
        return _registry().Unit(_SPELLINGS[key])
    if not re.fullmatch(r"[a-z]{1,12}[23]?(/[a-z]{1,12}[23]?){0,2}", key):
        raise ValueError(text)
    return _registry().Unit(re.sub(r"(\d)", r"**\1", key))


def convert(value: float, unit: str, target: str) -> float:
    """A value in `unit`, in the unit `target`. A rotor at 1 Hz makes one turn a second."""
    if _key(unit) == _key(target):
        return value
    try:
        if target in _TURNS_PER_SECOND:
            return value * _TURNS_PER_SECOND[_key(unit)] / _TURNS_PER_SECOND[target]
        if not target:
            return value / {"%": 100, "percent": 100, "pct": 100, "-": 1, "fraction": 1}[_key(unit)]
        return float(_registry().Quantity(value, _unit(unit)).to(_unit(target)).magnitude)
    except (KeyError, ValueError, TypeError, AttributeError):  # pint's errors derive from these
        wanted = "rpm, Hz or rad/s" if target in _TURNS_PER_SECOND else target or "a plain number"
        raise InputError(f"the unit '{unit}' cannot be turned into {wanted}.", "bad_unit") from None
