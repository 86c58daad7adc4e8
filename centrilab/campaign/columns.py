"""The columns of the sheets: their names, units and limits, and how a heading or a cell is read."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from centrilab.errors import InputError
from centrilab.files.numbers import Cell, Numbers, as_text, split_unit
from centrilab.files.text import fold
from centrilab.files.units import convert

_EMPTY = {"", "-", "–", "—", "na", "n/a", "n.a.", "nan", "#n/a", "n.d.", "nd"}


@dataclass(frozen=True)
class Column:
    """Text if `unit` is None; otherwise a number in that unit, between the limits."""

    stems: str = ""  # what else people call it, without a unit, parted by |
    unit: str | None = None
    low: float = -math.inf
    high: float = math.inf
    needs_unit: bool = False  # a bare stem is too easily meant in another unit


_TINY = 1e-9
RUN = Column("run name|run id|run no|run number|run nr")
RUNS: dict[str, Column] = {
    "run": RUN,
    "machine": Column("centrifuge"),
    "material": Column(),
    "feed_zone": Column("feedzone"),
    "disc_position": Column("disk position"),
    "pair": Column(),
    "exclude": Column("excluded"),
    "simulated": Column(),
    "guessed": Column(),
    "flow_L_h": Column("flow|flow rate|flowrate|feed flow|feed rate|throughput", "L/h", _TINY, 1e7, True),
    "speed_rpm": Column("speed|bowl speed|rotor speed|rpm", "rpm", 50, 2e5),
    "discs": Column("disks|number of discs|disc count", "", 1, 5000),
    "temperature_C": Column("temperature|temp", "°C", -30, 150),
    "supernatant_flow_L_h": Column("supernatant flow|centrate flow", "L/h", _TINY, 1e7, True),
    "density_kg_m3": Column("density|solid density|particle density", "kg/m3", 100, 25_000),
    "liquid_density_kg_m3": Column("liquid density", "kg/m3", 100, 25_000),
    "viscosity_mPa_s": Column("viscosity", "mPa s", 0.1, 1e6),
    "solids_fraction": Column("", "", 0, 0.5),
    "spin_time_s": Column("spin time", "s", 1, 1e6, True),
    "spin_volume_mL": Column("spin volume", "mL", _TINY, 1e5, True),
    "sampled_after_s": Column("sampled after|sampling time|sample time", "s", 0, 1e7, True),
    "sampled_after_L": Column("volume before sampling", "L", 0, 1e7, True),
    "yield": Column("mass yield", "", -1, 1.1),
    "yield_se": Column("", "", 0, 0.5),
    "feed_median_um": Column("feed median", "µm", 1e-3, 1e4),
    "feed_gsd": Column("", "", 1.001, 10),
    "k": Column("", "", 0.01, 100),
    "n": Column("", "", 0.1, 100),
    "od_feed": Column("", "", _TINY),
    "od_supernatant": Column("od centrate|od overflow", "", 0),
    "curve_k": Column("", "", 0.01, 100),
    "curve_n": Column("", "", 0.1, 100),
}
SAMPLES: dict[str, Column] = {
    "file": Column("file name|filename|path"),
    "run": RUN,
    "stream": Column(),
    "dilution": Column("dilution factor"),
    "volume_mL": Column("volume|counted volume", "mL", _TINY, 1e4, True),
    "time_s": Column("time|count time", "s", _TINY, 1e6),
    "sample": Column(),
    "format": Column(),
    "guessed": Column(),
}
TURBIDITY: dict[str, Column] = {
    "run": RUN,
    "stream": Column(),
    "od": Column("optical density|absorbance|turbidity|od695|od 695|od600|od 600", "", -0.1),
    "dilution": Column("dilution factor"),
}
CURVE: dict[str, Column] = {
    "run": RUN,
    "size_um": Column("size|diameter", "µm", 1e-4, 1e5),
    "grade_efficiency": Column("efficiency", "", -1000, 1.5),
}


@dataclass(frozen=True)
class Heading:
    """A column's name here, and the unit that its heading gives: None if it gives none."""

    name: str
    unit: str | None
    typed: str


@lru_cache(maxsize=1024)
def _words(text: str) -> str:
    return " ".join(re.sub(r"[_\-.#:/()\[\],]", " ", fold(text)).split())


def _unit_after(stem: str, heading: str) -> str | None:
    """What follows the stem in a folded heading."""
    if heading[:1] != stem[:1]:
        return None
    match = re.fullmatch(rf"{stem.replace(' ', '[ _-]')}(?:[ _,/]+(?:in )?|(?=[(\[]))(.+)", heading)
    return match[1].strip() if match else None


def match_heading(typed: str, columns: Mapping[str, Column]) -> Heading | None:
    """The known column that a heading means, in any letter case and with any unit."""
    words, folded = _words(typed[:200]), fold(typed[:200])
    for name, column in columns.items():
        if words == _words(name):
            return Heading(name, column.unit, typed)
        if words and words in column.stems.split("|"):
            return Heading(name, None, typed)
    for name, column in columns.items():
        if column.unit is None:
            continue
        for stem in filter(
            None, (*column.stems.split("|"), _words(name) * (len(name) > 1 and not column.unit))
        ):
            if (rest := _unit_after(stem, folded)) is None:
                continue
            if name == "od" and re.fullmatch(r"\(?(\d+ ?nm|au)\)?", rest):
                return Heading(name, None, typed)
            if rest[0] in "([":  # a unit for certain, so a wrong one is refused with the first value
                return Heading(name, rest.strip("()[] "), typed)
            try:
                convert(1.0, rest, column.unit)
            except InputError:
                continue
            return Heading(name, rest, typed)
    return None


def is_empty(cell: Cell) -> bool:
    """Whether a cell of a numeric column says that there is no value."""
    return isinstance(cell, str) and cell.casefold() in _EMPTY


def read_number(cell: Cell, heading: Heading, column: Column, numbers: Numbers) -> float:
    """A cell's value in the column's own unit. A unit in the cell wins over that in the heading."""
    digits, unit = (cell, "") if isinstance(cell, float) else split_unit(cell) or (cell, "")
    if unit and not re.match(r"[^\W\d]|[%°]|1?/min", unit):
        digits, unit = cell, ""
    value, unit = numbers.read(digits), unit or heading.unit or ""
    if not unit and column.needs_unit:
        raise InputError(
            f"has no unit. Name it in the heading, as in '{heading.typed} ({column.unit})'.", "bad_unit"
        )
    if unit:
        value = convert(value, unit, column.unit or "")
    if column.low <= value <= column.high:
        return value
    text = as_text(cell)
    if heading.name in ("yield", "grade_efficiency") and not unit and 0 < value <= 100:
        cause = f"is not a fraction. If it is a percentage, write '{text} %' or {value / 100:g}."
    elif column.low == _TINY and value <= 0:
        cause = "must be above zero."
    else:
        side = f"at least {column.low:g}" if value < column.low else f"at most {column.high:g}"
        cause = (
            f"is out of range: it must be {f'{side} {column.unit}'.strip()}. Check its unit and decimal mark."
        )
    raise InputError(f"{text} {cause}", "bad_value")
