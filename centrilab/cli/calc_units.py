"""The units of `centrilab calc`. Beyond those of the sheets, it has some in which letter case counts."""

import re

import typer

from centrilab.cli.options import amount
from centrilab.errors import InputError
from centrilab.files.numbers import Numbers, split_unit
from centrilab.files.units import G_LEVEL, NoSuchUnitError, by_pint, convert
from centrilab.physics.dimensions import Unit

_CASE_MATTERS = ("Pa", "W", "N", "m2/s", "1/s", "1/m")  # MPa is not mPa, nor MW mW
_PLAIN_UNIT = re.compile(r"(1|[^\W\d_]{1,12}(H2O|[23])?)(/[^\W\d_]{1,12}[23]?){0,2}")


def _pint_name(unit: str) -> str:
    """The unit as pint spells it. Raises NoSuchUnitError for what is no unit."""
    name = unit.translate(str.maketrans("²³¹⁻−", "231--", " ^*"))
    name = re.sub(r"^(\w+)-1$|^/(\w+)$", r"1/\1\2", name)
    if not _PLAIN_UNIT.fullmatch(name):
        raise NoSuchUnitError(unit)
    return re.sub(r"([23])\b", r"**\1", name)


def converted(value: float, unit: str, target: str, si: str) -> float:
    """A value in `unit`, in the unit `target`, for a quantity whose SI unit is `si`."""
    if si not in _CASE_MATTERS or unit == target:
        return convert(value, unit, target)
    try:
        names = [_pint_name(unit), _pint_name(target)]
        # To pint, rpm is a rate like 1/s, but with a factor of 2π.
        if si.startswith("1/") and not all(name.startswith("1/") for name in names):
            raise NoSuchUnitError(unit)
        return by_pint(value, names[0], names[1])
    except NoSuchUnitError:
        raise InputError(f"the unit '{unit}' cannot be turned into {target}. Capitals count here.") from None


def in_si(text: str, unit: Unit) -> float:
    """A typed value in SI. It must name its unit, unless the quantity has none."""
    digits, typed_unit = split_unit(text) or (text, "")
    if unit.symbol == G_LEVEL and not typed_unit:
        return amount(text, "", unit.example, signed=True)
    if unit.symbol not in _CASE_MATTERS or not typed_unit:
        return amount(text, unit.symbol, unit.example, signed=True)
    try:
        return converted(Numbers().read(digits), typed_unit, unit.symbol, unit.symbol)
    except InputError as error:
        raise typer.BadParameter(str(error)) from None
