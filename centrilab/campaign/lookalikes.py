"""Unknown columns, keys and titles that look like a condition which was then taken from elsewhere."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from centrilab.campaign.account import Place
from centrilab.campaign.sheets.columns import RUN_COLUMNS
from centrilab.campaign.sheets.values import Value, is_empty
from centrilab.errors import InputError, Names
from centrilab.files.numbers import NUMBER, Numbers, is_number, split_unit
from centrilab.files.text import plain_words
from centrilab.files.units import G_LEVEL, convert, is_unit_of
from centrilab.problems.of_sheets import ConditionUnused
from centrilab.problems.warning import DataWarning


@dataclass(frozen=True)
class _Signs:
    """What gives a condition away."""

    words: str  # a pattern for the start of a word in the heading
    units: tuple[str, ...] = ()
    has_default: bool = False  # the material or centrilab supplies it, if no sheet does


_CONDITIONS = {
    "speed_rpm": _Signs(r"speed|rpm|rotat|revol|dreh|umdreh|vitesse|rcf|g$", ("rpm", G_LEVEL)),
    "flow_L_h": _Signs(r"flow|throughput|durch(fluss|satz)|volumenstrom|debit", ("L/h",)),
    "temperature_C": _Signs(r"temp(?!s\b|late)|t$", ("°C",)),
    "discs": _Signs(r"dis[ck]s?\b(?! pos)|teller|assiette|disque|plates"),
    "machine": _Signs(r"machine|maschine|centrifuge|zentrifuge|separator|rotor$"),
    "material": _Signs(r"material|materiau|produ[ck]t$|produit|substance"),
    "feed_zone": _Signs(r"zone|inlet type|einlauf", has_default=True),
    "viscosity_mPa_s": _Signs(r"vis[ck]", ("mPa s",), has_default=True),
    "liquid_density_kg_m3": _Signs(
        r"(liq|fluid|medium|buffer)\w* (dens|rho)|(dens\w*|rho) (liq|l$|fluid)", (), True
    ),
    "density_kg_m3": _Signs(r"(?<!optical )(?<!cell )dens|\w*dichte|rho|ρ|masse vol", has_default=True),
    "exclude": _Signs(r"excl|ignore|skip|omit|reject|invalid|valid$|include|discard", has_default=True),
}
_QUANTITY = re.compile(rf"({NUMBER}) ?(rpm|U/min|tr/min|° ?[CF]|L/h|L/min)(?!\w)", re.IGNORECASE)


def _units(values: Sequence[Value]) -> set[str]:
    """What may be a unit in the heading or in the cells."""
    heading = values[0].heading.typed
    units = set(re.findall(r"[(\[]([^)\]]+)[)\]]", heading)) | set(heading.split()[1:][-1:])
    for value in values[:20]:
        parts = split_unit(value.text)
        if parts:
            units.add(parts[1])
    return {unit for unit in units if len(unit) > 1}  # a lone g or C is as likely a mass or a label


def _is_near(values: Sequence[Value], default: Value) -> bool:
    """Whether a column holds round numbers of the size of a speed in trial.yaml."""
    if not (default.text.isdecimal() and all(value.text.isdecimal() for value in values)):
        return False
    speed = float(default.text)
    return all(value.text.endswith("0") and speed / 3 <= float(value.text) <= speed * 3 for value in values)


def _looks_like(
    name: str, values: Sequence[Value], default: Value | None, names: Mapping[str, Names]
) -> bool:
    signs = _CONDITIONS[name]
    is_numeric = any(is_number(value.cell) or split_unit(value.text) for value in values)
    if re.search(rf"(?:^| )(?:{signs.words})", plain_words(values[0].heading.typed)):
        return is_numeric or RUN_COLUMNS[name].unit is None
    if any(is_unit_of(unit, target) for target in signs.units for unit in _units(values)):
        return is_numeric
    if name in names:
        return all(names[name].find(value.text) for value in values)
    return name == "speed_rpm" and default is not None and _is_near(values, default)


def lookalike(
    values: Sequence[Value], given: set[str], defaults: Mapping[str, Value], names: Mapping[str, Names]
) -> DataWarning | None:
    """The warning for an unknown column or key, if it looks like a condition that came from elsewhere.

    `given` holds the conditions that stand beside it in the same file, `defaults` those of trial.yaml, and
    `names` the config's machines, materials and feed zones.
    """
    filled = [value for value in values if not is_empty(value.cell)]
    for name, signs in _CONDITIONS.items() if filled else ():
        if _looks_like(name, filled, defaults.get(name), names):
            if name in given or not (name in defaults or signs.has_default):
                return None
            source = defaults[name].place.file if name in defaults else "the config or a default"
            return ConditionUnused(f"'{filled[0].heading.typed}'", name, source)
    return None


def title_conflicts(
    place: Place, title: str, supplied: Mapping[str, float], source: str
) -> Iterator[DataWarning]:
    """A warning for each speed, flow or temperature in a title that is not the one that was supplied."""
    for digits, unit in _QUANTITY.findall(title[:500]):
        for name, number in supplied.items():
            try:
                stated = convert(Numbers("thousands").read(digits), unit, RUN_COLUMNS[name].unit or "")
            except InputError:
                continue
            if abs(stated - number) > 0.02 * abs(number):
                yield ConditionUnused(f"'{digits} {unit}' in the title in {place.words}", name, source)
