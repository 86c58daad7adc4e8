"""Units as people type them, in sheets and on the command line.

Only the units listed here are accepted. pint does the arithmetic, but never sees what was typed: to it `ML`
is a megalitre, `F` a farad and `Grad` a billion radians.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from centrilab.errors import InputError
from centrilab.files.text import fold, usual_signs
from centrilab.problems.error_codes import ErrorCode

G_LEVEL = "× g"  # the unit of a relative centrifugal force

Spellings = dict[str, str]  # from a spelling, as `_key` gives it, to pint's name for the unit
_PREFIXES = {
    "f": "femto",
    "p": "pico",
    "n": "nano",
    "u": "micro",
    "m": "milli",
    "c": "centi",
    "d": "deci",
    "h": "hecto",
    "k": "kilo",
}
_PLAIN_GALLONS = re.compile(r"gp[mhd]|gal(lon)?s?(/\w+|[a-z]+-1)?")


@dataclass(frozen=True)
class _Quantity:
    """The units of one quantity."""

    name: str
    advice: str  # names them, for a refusal
    units: Mapping[str, str | float]  # pint's name, or a factor where pint lacks the unit or would misread it
    has_mega: bool = False  # a capital M means mega, and a small one milli


def _spelt(**spellings: str) -> Spellings:
    return {spelling: name for name, words in spellings.items() for spelling in words.split()}


def _metric(symbol: str, names: str, prefixes: str) -> Spellings:
    """A unit with each of these prefixes and with none. The first of its names is pint's."""
    words = names.split()
    units: Spellings = {}
    for letter, prefix in [("", ""), *((letter, _PREFIXES[letter]) for letter in prefixes)]:
        in_full = [prefix + word + plural for word in words for plural in ("", "s")]
        units |= dict.fromkeys([letter + symbol, *in_full], prefix + words[0])
    return units


def _raised(lengths: Spellings, power: int, words: str) -> Spellings:
    """Areas or volumes, as in ft2 and sq ft."""
    forms = [f"{{}}{power}", *(f"{word}{{}}" for word in words.split())]
    return {form.format(spelling): f"{name}**{power}" for spelling, name in lengths.items() for form in forms}


def _per(above: Spellings, below: Spellings) -> Spellings:
    """Each unit over each other, as in kg/m3 and kg m-3."""
    endings: Spellings = {}
    for spelling, name in below.items():
        inverse = f"{spelling[:-1]}-{spelling[-1]}" if spelling[-1].isdigit() else f"{spelling}-1"
        endings |= {f"/{spelling}": name, inverse: name}
    return {start + end: f"{top}/{bottom}" for start, top in above.items() for end, bottom in endings.items()}


def _gallons() -> tuple[Spellings, Spellings]:
    """Gallons, and flows such as gpm. They are US gallons unless they say otherwise."""
    kinds = {"": "gallon"} | _spelt(gallon="us", imperial_gallon="uk imp imperial i")
    words = ("gal", "gals", "gallon", "gallons")
    times = {"m": "minute", "h": "hour", "d": "day"}
    return (
        {kind + word: name for kind, name in kinds.items() for word in words},
        {f"{kind}gp{end}": f"{name}/{time}" for kind, name in kinds.items() for end, time in times.items()},
    )


_GALLONS, _GALLON_FLOWS = _gallons()
_ONE = {"1": "1", "": "1"}
_LENGTH = _metric("m", "meter metre", "pnumcdk") | _spelt(
    micrometer="micron microns",
    angstrom="å angstrom angstroms",
    thou="thou",
    inch="in inch inches",
    foot="ft foot feet",
    yard="yd yard yards",
)
_AREA = _raised(_LENGTH, 2, "sq square") | _spelt(hectare="ha hectare hectares", acre="acre acres")
_VOLUME = (
    _metric("l", "liter litre", "fpnumcdhk")
    | _raised(_LENGTH, 3, "cu cubic")
    | _GALLONS
    | _spelt(liter="ltr", cubic_centimeter="cc ccm")
    | {"cbm": "meter**3"}
)
_TIME = _metric("s", "second sec", "num") | _spelt(
    second="sek",
    millisecond="msec",
    microsecond="usec",
    minute="min mins mn minute minutes",
    hour="h hr hrs std hour hours",
    day="d day days",
    week="week weeks",
    year="yr year years",
)
_MASS = _metric("g", "gram", "pnumk") | _spelt(
    tonne="t tonne tonnes", pound="lb lbs pound pounds", ounce="oz"
)
_FORCE = _metric("n", "newton", "fpnumck") | _spelt(
    meganewton="Mn meganewton", dyne="dyn dyne dynes", lbf="lbf", kgf="kgf", gf="gf"
)
_ENERGY = _metric("j", "joule", "k") | _spelt(megajoule="Mj", erg="erg", Btu="btu", cal="cal", kcal="kcal")
_POWER = _metric("w", "watt", "numk") | _spelt(megawatt="Mw megawatt megawatts", hp="hp horsepower")
_PRESSURE = (
    _metric("pa", "pascal", "umhk")
    | _metric("bar", "bar", "umk")
    | _metric("torr", "torr", "m")
    | _spelt(megapascal="Mpa megapascal megapascals", gigapascal="gpa", atm="atm atmosphere atmospheres")
    | _spelt(at="at", psi="psi psid", ksi="ksi kpsi", mmHg="mmhg", cmHg="cmhg", inHg="inhg")
    | {f"{length}h2o": f"{length}H2O" for length in ("mm", "cm", "m", "in", "ft")}
)
_FLOW = _GALLON_FLOWS | {
    "lps": "liter/second",
    "lpm": "liter/minute",
    "lph": "liter/hour",
    "lpd": "liter/day",
    "cfs": "foot**3/second",
    "cfm": "foot**3/minute",
    "mld": "megaliter/day",
    **_per(_spelt(megaliter="megaliter megaliters megalitre megalitres"), _spelt(day="d day")),
}
_VISCOSITY = {
    **_metric("p", "poise", "c"),
    "millipoise": "millipoise",
    **{
        f"{letter}pa{joint}{second}": f"{letter}Pa*s"
        for letter in ("", "m", "u")
        for joint in ("", "-", "/")
        for second in ("s", "sec")
    },
    **dict.fromkeys(("cp", "cps"), "mPa*s"),
    **dict.fromkeys(("ns/m2", "kg/m/s", "kg/(ms)", "kgm-1s-1"), "Pa*s"),
    "mns/m2": "mPa*s",
    "g/cm/s": "poise",
    **{f"lb/ft/{time}": f"lb/ft/{time}" for time in ("s", "h", "hr")},
    "reyn": "reyn",
}
_TEMPERATURE = _spelt(
    degC="c °c degc oc celsius °celsius gradc degreec degreesc degreecelsius degreescelsius",
    degF="f °f degf of fahrenheit °fahrenheit degreef degreesf degreefahrenheit degreesfahrenheit",
    K="k °k degk kelvin kelvins",
    degR="°r degr rankine",
)
_ANGLE = _spelt(
    degree="° deg degs degree degrees",
    radian="rad rads radian radians",
    mrad="mrad",
    turn="turn turns",
    arcmin="arcmin",
)
_RPM = ("rpm", "r/min", "rev/min", "u/min", "upm", "tr/min", "tr/mn", "1/min", "/min", "min-1")
_SPEED = {
    **dict.fromkeys(_RPM, 1.0),
    **dict.fromkeys(("hz", "rps", "r/s", "rev/s"), 60.0),
    **dict.fromkeys(("rad/s", "rad/sec", "rads-1"), 30 / math.pi),
    "krpm": 1000.0,
}
_G_LEVELS = dict.fromkeys(("×g", "xg", "g", "*g", "rcf", "g-force", "rzb"), 1.0)
_FRACTIONS = {"": 1.0, "-": 1.0, "fraction": 1.0, "%": 0.01, "percent": 0.01, "pct": 0.01, "‰": 0.001}


@cache
def _quantities() -> tuple[_Quantity, ...]:
    """Every accepted unit. They are only combined once one is asked for."""
    volumes = "µL, mL, L, hL, cm3, m3, in3, ft3, US gal or UK gal"
    return (
        _Quantity("Fraction", "no unit, % or ‰", _FRACTIONS),
        _Quantity("Rotor speed", "rpm, krpm, 1/min, Hz, rev/s or rad/s", _SPEED),
        _Quantity("g-level", "× g or rcf", _G_LEVELS),
        _Quantity("Length", "nm, µm, mm, cm, dm, m, in, ft or yd", _LENGTH),
        _Quantity("Area", "mm2, cm2, dm2, m2, ha, in2 or ft2", _AREA),
        _Quantity("Volume", volumes, _VOLUME),
        _Quantity("Time", "ms, s, min, h or d", _TIME),
        _Quantity("Temperature", "°C, °F, K or °R", _TEMPERATURE),
        _Quantity("Angle", "deg, ° or rad", _ANGLE),
        _Quantity(
            "Flow",
            f"a volume ({volumes}) per s, min, h or d, as in L/h; or US gpm, UK gpm, cfm or ML/d",
            _per(_VOLUME, _TIME) | _FLOW,
        ),
        _Quantity(
            "Velocity",
            "nm, µm, mm, cm, m, in or ft per s, min, h or d, as in mm/h",
            _per(_LENGTH, _TIME) | {"mps": "meter/second", "fps": "foot/second"},
        ),
        _Quantity(
            "Density or concentration",
            f"a mass (µg, mg, g, kg, t or lb) per volume ({volumes}), as in kg/m3",
            _per(_MASS, _VOLUME) | {"kgm3": "kilogram/meter**3"},
        ),
        _Quantity("Viscosity", "mPa s, Pa s, µPa s, cP, P, N s/m2 or lb/ft/s", _VISCOSITY),
        _Quantity(
            "Kinematic viscosity",
            "cSt, St, or an area per time, as in mm2/s",
            _per(_AREA, _TIME) | _metric("st", "stokes", "mc"),
        ),
        _Quantity(
            "Pressure",
            "Pa, hPa, kPa, MPa, mbar, bar, psi, atm, Torr, mmHg, inHg, mmH2O, mH2O, inH2O, "
            "or a force per area, as in N/mm2",
            _per(_FORCE, {key: name for key, name in _AREA.items() if len(key) <= 3}) | _PRESSURE,
            has_mega=True,
        ),
        _Quantity(
            "Power", "µW, mW, W, kW, MW, hp, J/s or Btu/h", _per(_ENERGY, _TIME) | _POWER, has_mega=True
        ),
        _Quantity(
            "Dissipation",
            "mW, W, kW, MW or hp per g, kg, t or lb, as in W/kg; or m2/s3",
            _per(_POWER, _MASS) | _per(_AREA, {"s3": "second**3"}) | {"j/kg/s": "W/kg", "j/s/kg": "W/kg"},
            has_mega=True,
        ),
        _Quantity("Force", "pN, nN, µN, mN, N, kN, dyn, kgf or lbf", _FORCE, has_mega=True),
        _Quantity("Rate", "1/ms, 1/s, 1/min or 1/h", _per(_ONE, _TIME)),
        _Quantity("Turbidity, per length", "1/µm, 1/mm, 1/cm or 1/m", _per(_ONE, _LENGTH)),
    )


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _key(unit: str) -> str:
    """A unit in lower case, with no spaces, full stops or signs of multiplication."""
    folded = fold(usual_signs(unit))
    key = re.sub(r"_| per | pro ", "/", folded).replace("−", "-").replace("**", "").replace(" ", "")
    return re.sub(r"(?<=\w)[.·⋅*×](?=[a-z])|(?<=[a-z])\.", "", key)


def _look_up(unit: str, quantity: _Quantity) -> str | float | None:
    """What a quantity's list holds for a unit. Letter case counts only where it parts mega from milli."""
    key, typed = _key(unit), unit.strip()
    if re.fullmatch(r"M[Ll] ?(/|_|per| |·) ?(d|day)(\^?-1|⁻¹)?", typed):
        key = "mld"
    elif quantity.has_mega and re.match("m(pa|w|n|j)", key):
        if not re.match(r"[mM](Pa|W|N|J)", typed):
            return None
        key = typed[0] + key[1:]
    return quantity.units.get(key)


@cache
def _pair(unit: str, target: str) -> tuple[str | float, str | float] | None:
    """The entries of two units; None unless they are accepted for one quantity."""
    if re.fullmatch(r"M[Ll] ?[/_] ?(D|DAY|Day)", unit.strip()):
        raise InputError(
            f"'{unit}' could be megalitres or millilitres a day. Write ML/d or mL/d.", ErrorCode.BAD_UNIT
        )
    for quantity in _quantities():
        wanted = _look_up(target, quantity)
        given = wanted and _look_up(unit, quantity)
        if given and wanted:
            return given, wanted
    return None


def units_by_quantity() -> dict[str, str]:
    """The usual units of each quantity, in words."""
    return {quantity.name: quantity.advice for quantity in _quantities()}


def accepted_units(target: str) -> str:
    """A sentence that names the units that can be turned into `target`."""
    quantity = next(quantity for quantity in _quantities() if _look_up(target, quantity))
    capitals = " Capitals count where M is mega and m is milli." if quantity.has_mega else ""
    return f"Use {quantity.advice}.{capitals}"


def convert(value: float, unit: str, target: str) -> float:
    """A value in `unit`, in the unit `target`. A rotor at 1 Hz makes one turn a second."""
    if unit == target:
        return value
    pair = _pair(unit, target)
    if pair is None:
        raise InputError(
            f"the unit '{unit}' cannot be turned into {target or 'a plain number'}. {accepted_units(target)}",
            ErrorCode.BAD_UNIT,
        )
    given, wanted = pair
    if isinstance(given, float) and isinstance(wanted, float):
        return value * given / wanted
    return value if given == wanted else float(_registry().Quantity(value, given).to(wanted).magnitude)


def is_unit_of(unit: str, target: str) -> bool:
    """Whether `unit` is accepted, and measures the same thing as `target`."""
    try:
        return _pair(unit, target) is not None
    except InputError:
        return False


def is_same_unit(first: str, second: str) -> bool:
    """Whether two spellings mean one unit, as min and minutes do. It need not be an accepted one."""
    entries = [(_look_up(first, quantity), _look_up(second, quantity)) for quantity in _quantities()]
    known = [(one, other) for one, other in entries if one or other]
    return any(one == other for one, other in known) if known else _key(first) == _key(second)


def choice_made(unit: str) -> str:
    """For a unit with two meanings, which one `convert` takes and how to choose; otherwise empty."""
    if _PLAIN_GALLONS.fullmatch(_key(unit)):
        return (
            f"'{unit}' was taken in US gallons of 3.785 L, not in imperial gallons of 4.546 L. "
            f"Write 'US {unit}' or 'UK {unit}'."
        )
    if re.fullmatch(r"M[Ll] ?[/_] ?(h|hr)", unit.strip()):
        return f"'{unit}' was taken as millilitres an hour, not megalitres. Write mL/h, or use m3/h."
    return ""
