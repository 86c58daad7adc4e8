"""What a table's columns are, going by their headings and by the user's layout."""

import re
from dataclasses import dataclass, field, replace
from functools import lru_cache

from centrilab.analysis.sizes.distribution import Basis
from centrilab.files.table_finder import named_column
from centrilab.files.text import fold
from centrilab.instruments import vocabulary as words
from centrilab.instruments.layout import Layout
from centrilab.instruments.layouts.size_cells import size_cell
from centrilab.instruments.sample import Kind
from centrilab.instruments.scales import scale_of

_PER_ML = {"ml": 1.0, "cm3": 1.0, "cm-3": 1.0, "cc": 1.0, "ul": 1e3, "l": 1e-3}
_ISO_BASES: dict[str, Basis] = {"0": "number", "2": "area", "3": "volume"}


@dataclass(frozen=True)
class Amount:
    """A column of amounts."""

    index: int
    basis: Basis | None = None
    kind: Kind = "shares"
    cumulative: bool = False
    direction: str = ""  # "above" or "below", if the heading says
    density: str = ""  # per unit of "log" or "linear" size; "unknown" for a bare q3
    scale: float = 1.0
    percent: bool = False  # the heading says that these are parts of a whole
    retained: bool = False  # on a sieve, whose size is then the lower edge
    labelled: bool = True  # the heading says that these are amounts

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
    amounts: list[Amount] = field(default_factory=list)

    @property
    def axis(self) -> int:
        """The column that orders the rows."""
        return next(iter(self.sizes.values()), self.channel or 0)


def has(pattern: str, text: str) -> bool:
    """Whether the pattern is anywhere in the text."""
    return re.search(pattern, text) is not None


@lru_cache(maxsize=8192)
def plain(heading: str) -> str:
    """A heading as the vocabulary's patterns expect it."""
    return fold(heading[:300]).replace("_", " ").replace("−", "-")


def is_channel_number(heading: str) -> bool:
    """Whether a plain heading is that of a running number."""
    return re.fullmatch(words.CHANNEL, heading) is not None


def size_unit(heading: str) -> str | None:
    """The unit of size in a plain heading, as a key of LENGTHS or VOLUMES."""
    match = re.search(words.SIZE_UNIT, heading)
    if not match:
        return None
    unit = match[0].strip("()[]/ ")
    return next((short for start, short in words.UNIT_NAMES.items() if unit.startswith(start)), unit)


@lru_cache(maxsize=8192)
def size_role(heading: str) -> str | None:
    """`lower`, `upper`, `centre` or `size`, if a plain heading is that of sizes."""
    unit = size_unit(heading)
    if has(words.NEVER_A_SIZE, heading) or size_cell(heading) or (has(words.MESH, heading) and not unit):
        return None
    if unit and has(r"\d ?[unm]m\b", heading) and not has(words.SIZE, heading):
        return None  # a sample's name, such as `after 5 µm filter`
    is_size = has(words.SIZE, heading) or has(words.SIZE_SYMBOL, heading) or has(words.RADIUS, heading)
    for role, pattern in (("lower", words.LOWER), ("upper", words.UPPER)):
        other_words = re.sub(rf"{pattern}|{words.EDGE_FILLER}|[^a-z]", "", heading)
        if has(pattern, heading) and (is_size or unit or not other_words):
            return role
    if is_size:
        return "centre" if has(words.CENTRE, heading) else "size"
    if unit and (not unit.endswith("3") or has(r"bin|channel|particle|cell|mean", heading)):
        return "centre" if has(words.CENTRE, heading) else "size"
    return None


@lru_cache(maxsize=8192)
def size_code(heading: str) -> str:
    """`phi` or `mesh`, if a plain heading is that of sizes on such a scale; otherwise empty."""
    if size_unit(heading) or has(f"{words.SHARE}|{words.RETAINED}|{words.BELOW}|{words.VOLUME}", heading):
        return ""
    if has(words.MESH, heading):
        return "mesh"
    rest = re.sub(rf"{words.LOWER}|{words.UPPER}|{words.EDGE_FILLER}|units?|scale|[^a-zφ]", "", heading)
    is_phi = has(words.PHI, heading) and (size_role(heading) or re.fullmatch("(phi|φ)+", rest))
    return "phi" if is_phi else ""


def stated_basis(text: str) -> Basis | None:
    """The basis that a plain heading, or a header's value, names."""
    symbol = re.search(words.ISO_SYMBOL, text)
    if symbol:
        return _ISO_BASES.get(symbol["basis"])
    if has(words.COUNT, text):
        return "number"
    if has(words.AREA, text):
        return "area"
    return "volume" if has(words.VOLUME, text) else None


def _density(heading: str, symbol: str) -> str:
    if has(words.PER_LOG, heading):
        return "log"
    if has(words.PER_SIZE, heading):
        return "linear"
    if has(r"density|dichte|densité", heading):
        return "unknown" if symbol else "log"
    return "unknown" if symbol == "q" else ""


def amount_in(index: int, heading: str) -> Amount | None:
    """What a plain heading says of its amounts; None if it does not name any."""
    match = re.search(words.ISO_SYMBOL, heading)
    symbol = match["symbol"] if match else ""
    basis = stated_basis(heading)
    percent = has(words.SHARE, heading)
    retained = has(words.RETAINED, heading)
    direction = ""
    if has(words.ABOVE, heading):
        direction = "above"
    elif has(words.BELOW, heading):
        direction = "below"
    cumulative = bool(direction) or has(words.CUMULATIVE, heading)
    if not (basis or percent or cumulative or retained or has(words.PER_CLASS, heading)):
        return None
    density = _density(heading, symbol)
    per_volume = re.search(words.PER_VOLUME, heading)
    kind: Kind = "shares"
    if not (percent or density or symbol):
        if per_volume:
            kind = "concentration"
        elif basis == "number" and not has(words.RELATIVE, heading):
            kind = "counts"
    scale = _PER_ML[per_volume[1]] if per_volume else 1.0
    return Amount(
        index, basis, kind, cumulative, direction, density, scale, percent or bool(symbol), retained
    )


def identify(typed_headings: list[str], meanings: list[str], layout: Layout) -> Columns:
    """The columns' roles, by their headings without the samples' names. What the layout says wins."""
    headings = [plain(meaning) for meaning in meanings]
    columns = Columns()
    coded: dict[str, int] = {}  # sizes as logarithms or mesh numbers, which serve if there are no others
    for index, heading in enumerate(headings):
        if is_channel_number(heading):
            columns.channel = index
        elif size_code(heading) or scale_of(typed_headings[index]).base:
            coded.setdefault(size_role(heading) or "size", index)
        elif has(words.IGNORED, heading) or has(words.OPTICAL, heading) or size_cell(heading):
            continue
        elif role := size_role(heading):
            columns.sizes.setdefault(role, index)
        elif amount := amount_in(index, heading):
            columns.amounts.append(amount)
    columns.sizes = columns.sizes or coded
    if len(columns.amounts) > 1 and not columns.sizes:
        first = columns.amounts[0]
        if first.basis == "volume" and size_unit(headings[first.index]) and not first.percent:
            columns.sizes["size"] = columns.amounts.pop(0).index  # `Volume (µm³)` beside a count
    _apply_layout(columns, typed_headings, headings, layout)
    units = {size_unit(headings[index]) for index in columns.sizes.values()} - {None}
    if len(units) > 1:  # diameters beside particle volumes: keep one kind
        kept = "um" if "um" in units else min(map(str, units))
        columns.sizes = {role: i for role, i in columns.sizes.items() if size_unit(headings[i]) == kept}
    return columns


def _apply_layout(columns: Columns, typed_headings: list[str], meanings: list[str], layout: Layout) -> None:
    typed = [heading[:300] for heading in typed_headings]
    named = {"lower": layout.lower, "upper": layout.upper, "centre": layout.centre}
    if any(named.values()):
        columns.sizes = {role: named_column(column, typed) for role, column in named.items() if column}
    if layout.channel:
        columns.channel = named_column(layout.channel, typed)
    if layout.amount:
        index = named_column(layout.amount, typed)
        default = Amount(index, None, "counts" if layout.basis == "number" else "shares")
        columns.amounts = [amount_in(index, meanings[index]) or default]


def overridden(amount: Amount, layout: Layout) -> Amount:
    """The amount with what the layout says of it."""
    basis = layout.basis or amount.basis or ("number" if layout.kind == "counts" else None)
    kind = layout.kind or amount.kind
    cumulative = amount.cumulative if layout.cumulative is None else layout.cumulative
    kind = "shares" if kind == "counts" and basis != "number" else kind
    return replace(amount, basis=basis, kind=kind, cumulative=cumulative)
