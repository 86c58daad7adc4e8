"""What a table's columns are, going by their headings and by the user's layout."""

import re
from dataclasses import dataclass, field, replace

from centrilab.analysis.distribution import Basis
from centrilab.errors import InputError
from centrilab.files.text import fold
from centrilab.instruments.layout import Layout
from centrilab.instruments.sample import Kind

_CHANNEL = (
    r"#|no\.?|nr\.?|index|(size )?(channel|chan\.?|chnl|ch\.?|bin|class|kanal)( ?(number|no\.?|"
    r"nr\.?|#|index))?"
)
_IGNORED = r"pore|\bs\.?d\.?(\s|$)|\bstd|deviation|error|pressure|width|/ ?g\b|per gram|\btime\b"
_LOWER = r"\b(low|lower|lo|from|min|minimum|left|start|untere?|unten|von)\b"
_UPPER = r"\b(high|higher|upper|hi|to|max|maximum|right|end|obere?|oben|bis)\b"
_SIZE = r"diam|\bdia\b|\bsize|\besd\b|durchmesser|taille|\bedge|bound|\bradius|\bcent(re|er)|midpoint"
_COUNT = r"count|number|\bnum\b|particles|pulses|anzahl|nombre|\bq0\b|\bdn\b|^n$|^no\.? of"
_SHARE = r"%|percent|\bpct|fraction|share|proportion"
_ABOVE = r"oversize|coarser|above|greater|larger|>|≥"
_BELOW = r"undersize|finer|passing|passant|below|less|smaller|<|≤"
_PER_LOG = r"density|/ ?d? ?(log|ln)|per decade"
_PER_SIZE = r"/ ?[un]m\b|per [un]m\b|/ ?dd\b"
_PER_ML = {"ml": 1.0, "cm3": 1.0, "cc": 1.0, "ul": 1e3, "l": 1e-3}


@dataclass(frozen=True)
class Amount:
    """A column of amounts."""

    index: int
    basis: Basis | None
    kind: Kind
    cumulative: bool = False
    direction: str = ""  # "above" or "below", if the heading says
    density: str = ""  # "log" or "linear": the amounts are per unit of that size scale
    scale: float = 1.0

    @property
    def rank(self) -> tuple[bool, int, bool, bool, bool]:
        """Lower is better: counts before concentrations before shares, and plain classes first."""
        kind = ("counts", "concentration", "shares").index(self.kind)
        return self.basis is None, kind, bool(self.density), self.cumulative, self.basis != "volume"


@dataclass
class Columns:
    """The role of each column."""

    sizes: dict[str, int] = field(default_factory=dict)  # lower, upper, centre; size if it does not say
    channel: int | None = None
    unit: str | None = None
    radius: bool = False
    amounts: list[Amount] = field(default_factory=list)


def _has(pattern: str, text: str) -> bool:
    return re.search(pattern, text) is not None


def _unit(heading: str) -> str | None:
    if match := re.search(
        r"(?<![a-z/])([un]m3|fl|pl|[unm]m|microns?|micromet(?:er|re)s?)(?![a-z2])", heading
    ):
        return "um" if match[1].startswith("micro") else match[1]
    return None


def _size_role(heading: str) -> str | None:
    if _has(f"{_COUNT}|{_SHARE}|{_ABOVE}|{_BELOW}|{_PER_LOG}|diff|cum|increm|/ ?ml|per ml|area", heading):
        return None
    edge = "lower" if _has(_LOWER, heading) else "upper" if _has(_UPPER, heading) else None
    if edge or _has(_SIZE, heading):
        return edge or ("centre" if _has(r"cent(re|er)|mid|mean|average", heading) else "size")
    if unit := _unit(heading):
        is_total = unit.endswith("3") and not _has(r"bin|channel|particle|cell|mean", heading)
        return None if is_total else "size"
    return None


def _amount(index: int, heading: str) -> Amount | None:
    share = _has(_SHARE, heading)
    basis: Basis | None = None
    if _has(_COUNT, heading):
        basis = "number"
    elif _has(r"area|surface", heading):
        basis = "area"
    elif _has(r"\bvol|mass|weight|\bq3\b|\bdv\b", heading):
        basis = "volume"
    direction = "above" if _has(_ABOVE, heading) else "below" if _has(_BELOW, heading) else ""
    cumulative = bool(direction) or _has(r"\b[ck]um", heading)
    if not (basis or share or cumulative or _has(r"freq|diff|increm", heading)):
        return None
    density = "log" if _has(_PER_LOG, heading) else "linear" if _has(_PER_SIZE, heading) else ""
    per = re.search(r"(?:/|per) ?(ml|cm3|cc|ul|l)\b", heading)
    kind: Kind = "shares"
    if not share and not density:
        if per:
            kind = "concentration"
        elif basis == "number" and not _has(r"/|\bper\b|\bconc|\brate|\bnorm|\brel", heading):
            kind = "counts"
    return Amount(index, basis, kind, cumulative, direction, density, _PER_ML[per[1]] if per else 1.0)


def named_column(column: str, headings: list[str]) -> int:
    """The index of a column that a layout gives by number or by heading."""
    if column.isdecimal() and 1 <= int(column) <= len(headings):
        return int(column) - 1
    hits = [i for i, heading in enumerate(headings) if heading == fold(column)]
    hits = hits or [i for i, heading in enumerate(headings) if fold(column) in heading]
    if len(hits) != 1 or column.isdecimal():
        raise InputError(
            f"has no single column '{column}'. Its headings are: {', '.join(headings)[:300] or 'none'}.",
            "no_size_channels",
        )
    return hits[0]


def identify(typed_headings: list[str], layout: Layout) -> Columns:
    """The columns' roles. What the layout says wins over what the headings suggest."""
    plain = [fold(heading[:300]) for heading in typed_headings]
    headings = [heading.replace("_", " ") for heading in plain]
    found = Columns()
    for index, heading in enumerate(headings):
        if re.fullmatch(_CHANNEL, heading):
            found.channel = index
        elif _has(_IGNORED, heading):
            continue
        elif role := _size_role(heading):
            other = found.sizes.setdefault(role, index)
            if found.sizes == {"size": other} != {"size": index} and _unit(heading) == _unit(headings[other]):
                found.sizes = {"lower": other, "upper": index}  # refused later, unless the classes meet
        elif amount := _amount(index, heading):
            found.amounts.append(amount)
    first = found.amounts[0] if len(found.amounts) > 1 and not found.sizes else None
    if (
        first
        and first.basis == "volume"
        and _unit(headings[first.index])
        and not _has(_SHARE, headings[first.index])
    ):
        found.sizes["size"] = found.amounts.pop(0).index  # `Volume (µm³)` beside a count is the size axis
    named = {"lower": layout.lower, "upper": layout.upper, "centre": layout.centre}
    if any(named.values()):
        found.sizes = {role: named_column(column, plain) for role, column in named.items() if column}
    if layout.channel:
        found.channel = named_column(layout.channel, plain)
    if layout.amount:
        index = named_column(layout.amount, plain)
        default = Amount(index, None, "counts" if layout.basis == "number" else "shares")
        found.amounts = [_amount(index, headings[index]) or default]
    found.amounts = [_overridden(amount, layout) for amount in found.amounts]
    units = {unit for index in found.sizes.values() if (unit := _unit(headings[index]))}
    if len(units) > 1:  # diameters beside particle volumes: keep one kind
        keep = "um" if "um" in units else min(units)
        found.sizes = {role: i for role, i in found.sizes.items() if _unit(headings[i]) == keep}
        units = {keep}
    found.unit = layout.unit or (units.pop() if units else None)
    found.radius = any("radius" in headings[index] for index in found.sizes.values())
    return found


def _overridden(amount: Amount, layout: Layout) -> Amount:
    basis = layout.basis or amount.basis or ("number" if layout.kind == "counts" else None)
    kind = layout.kind or amount.kind
    cumulative = amount.cumulative if layout.cumulative is None else layout.cumulative
    kind = "shares" if kind == "counts" and basis != "number" else kind
    return replace(amount, basis=basis, kind=kind, cumulative=cumulative)
