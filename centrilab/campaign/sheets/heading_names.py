"""Which known column a heading means, in any letter case, language or unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from centrilab.campaign.sheets.columns import LOOSE_STREAMS, STREAMS, Column, SheetKind
from centrilab.campaign.sheets.harvest_headings import harvest_column
from centrilab.files.text import plain_words
from centrilab.files.units import G_LEVEL, is_unit_of

# The two scales of turbidity. Their units are no multiples of each other.
OD_SCALES = {
    **dict.fromkeys(("od", "do", "au", "abs", "absorbance", "absorption", "extinction", "extinktion"), "OD"),
    **dict.fromkeys(("ext", "optical", "optische", "optique", "mau"), "OD"),
    **dict.fromkeys(("ntu", "fnu", "ftu", "fau"), "NTU"),
}
_TURBIDITY_WORDS = {"turbidity", "turb", "trubung", "truebung", "turbidite", *OD_SCALES}
_REPEAT_WORDS = {"rep", "repeat", "replicate", "reading", "measurement", "messung", "wdh", "mesure"}
_FILLERS = {"nm", "at", "bei", "of", "in", "density", "dichte", "densite", "value", "@"}
_DILUTION_UNITS = re.compile(r"fold|factor|x|×|1 ?(in )?[xn]?|v v|fach|fois|")
_DAY_FRACTION = re.compile(r"(time )?(day fraction|fraction of (a |the )?day)( since midnight.*)?")
_LONGEST = 200
_FULL_WIDTH = str.maketrans("（）［］％", "()[]%")  # as East Asian keyboards type them

_plain = lru_cache(maxsize=4096)(plain_words)


@dataclass(frozen=True)
class Heading:
    """What a column's heading says. One that is not known has its own text as its name."""

    name: str
    typed: str
    unit: str | None = None  # None if it gives none
    known: bool = True
    loose: bool = False  # it gives way to a column that has a firmer name
    stream: str = ""  # where feed and supernatant stand side by side
    repeat: str = ""  # where repeats do
    scale: str = ""  # of a turbidity
    wavelength: str = ""
    by_clock: bool = False  # it holds the time of day
    vague: bool = False  # it names no sample, as PCV does, and so gives way even to a loose name

    @property
    def has_loose_stream(self) -> bool:
        """Whether it names its stream by a word such as `outlet`."""
        return not LOOSE_STREAMS.keys().isdisjoint(re.findall(r"[^\W\d]+", _plain(self.typed)))


def unknown_heading(typed: str) -> Heading:
    """A heading that means nothing to centrilab."""
    return Heading(typed, typed, known=False)


def _name_and_unit(typed: str) -> Iterator[tuple[str, str]]:
    """Each way to cut a heading into a name and what may be its unit."""
    for gap in re.finditer(r"[ _,/.]+(?:(?:in|en) )?|(?=[(\[%°])", typed):
        name, unit = _plain(typed[: gap.start()]), typed[gap.end() :].strip("()[] ")
        if name and unit:
            yield name, unit


def _has(spellings: str, words: str) -> bool:
    return bool(words) and words in spellings.split("|")


def _whole(typed: str, name: str, column: Column) -> Heading | None:
    """The heading, if all of it is one of the column's names."""
    words = _plain(typed)
    if words == _plain(name):
        return Heading(name, typed, column.unit)
    if _has(column.names, words) or _has(column.also, words):
        return Heading(name, typed, loose=not _has(column.names, words))
    return None


def _with_unit(typed: str, name: str, column: Column) -> Heading | None:
    """The heading, if it is one of the column's names and a unit that fits."""
    for words, unit in _name_and_unit(typed):
        firm = words == _plain(name) or _has(column.names, words)
        if not (firm or _has(column.also, words) or _has(column.symbols, words)):
            continue
        if name == "dilution" and _DILUTION_UNITS.fullmatch(_plain(unit)) and "+" not in unit:
            return Heading(name, typed, loose=True)
        if name in ("run", "stream", "file", "exclude") and typed.endswith((")", "]")):
            return Heading(name, typed, loose=True)
        if name == "speed_rpm" and is_unit_of(unit, G_LEVEL):
            return Heading("rcf", typed, unit)
        if column.unit is not None and is_unit_of(unit, column.unit):
            if column.unit and words == _plain(name) != "rcf" and _plain(unit) != _plain(column.unit):
                unit = (
                    f"{column.unit} and {unit}"  # its name gives one and its brackets another: refused later
                )
            return Heading(name, typed, unit, loose=not firm or words in ("k", "n"))
    return None


def _with_wrong_unit(typed: str, name: str, column: Column) -> Heading | None:
    """The heading, if it is a firm name with brackets. What is in them is refused with the first value."""
    match = re.fullmatch(r"(.+?) ?[(\[](.+)[)\]]", typed)
    if match and column.unit is not None and len(name) > 1:
        words = _plain(match[1])
        if _has(column.names, words) or (words == _plain(name) and not column.unit):
            return Heading(name, typed, match[2].strip())
    return None


def _turbidity(typed: str) -> Heading | None:
    """A heading such as OD660, Turbidity (NTU), Feed A600 or Rep 2, if each of its words is understood."""
    words = re.findall(r"\d+|[^\W\d]+|\S", _plain(typed).replace("a u", "au"))
    heading = Heading("od", typed, "mAU" if "mau" in words else None, loose=True)
    named = False
    for word, following in zip(words, [*words[1:], ""], strict=False):
        if word in _TURBIDITY_WORDS or word in _REPEAT_WORDS:
            named = True
            heading = replace(heading, scale=OD_SCALES.get(word, heading.scale))
        elif word in STREAMS and not heading.stream:
            heading = replace(heading, stream=STREAMS[word])
        elif word in ("a", "e") and len(following) == 3 and following.isdecimal():
            named = True
            heading = replace(heading, scale="OD")
        elif word.isdecimal() and len(word) == 3 and not heading.wavelength:
            heading = replace(heading, wavelength=word)
        elif re.fullmatch(r"\d\d?|[a-e]", word) and not heading.repeat:
            heading = replace(heading, repeat=word)
        elif word not in _FILLERS:
            return None
    return heading if named or heading.stream else None


def _plain_heading(typed: str, kind: SheetKind) -> Heading | None:
    for matcher in (_whole, _with_unit):
        matches = [matcher(typed, name, column) for name, column in kind.columns.items()]
        heading = min(filter(None, matches), key=lambda match: match.loose, default=None)
        if heading:
            return heading
    return None


def _side_by_side(typed: str, kind: SheetKind) -> Heading | None:
    """A heading with a stream or a repeat's number in it, such as 'Feed dilution' or 'file 2'."""
    stream = repeat = ""
    rest = []
    for part in re.split(r"([^\W\d_]+|\d+)", typed):
        if _plain(part) in STREAMS and not stream:
            stream = STREAMS[_plain(part)]
        elif re.fullmatch(r"\d\d?", part) and not repeat:
            repeat = part
        else:
            rest.append(part)
    name = " ".join("".join(rest).replace("()", "").strip(" _-.#:").split())
    if not name:
        return Heading(kind.repeated, typed, loose=True, stream=stream, repeat=repeat) if stream else None
    heading = _plain_heading(name, kind) if stream or repeat else None
    if heading is None or heading.name in ("run", "stream"):
        return None
    return replace(heading, typed=typed, loose=True, stream=stream, repeat=repeat)


def _aliased(typed: str, kind: SheetKind) -> Heading | None:
    """The column that the config says a heading means. A unit in the heading itself still counts."""
    aliases = kind.aliases.get("headings", {})
    cuts = [(_plain(typed), ""), *_name_and_unit(typed)]
    for words, unit in cuts if aliases else ():
        heading = _matched(aliases[words], kind) if words in aliases else None
        if heading is None:
            continue
        column_unit = kind.columns[heading.name].unit
        in_brackets = re.search(r"[(\[]([^)\]]+)[)\]]\s*$", typed)
        if unit and not (in_brackets or (column_unit is not None and is_unit_of(unit, column_unit))):
            continue  # the alias is only the start of a longer heading
        if column_unit is not None:
            fitting = (text for _, text in cuts if text and is_unit_of(text, column_unit))
            heading = replace(heading, unit=unit or next(fitting, heading.unit))
        return replace(heading, typed=typed, loose=False)
    return None


@lru_cache(maxsize=4096)
def match_heading(typed: str, kind: SheetKind) -> Heading | None:
    """The known column that a heading means; None if it means none."""
    return _aliased(typed[:_LONGEST], kind) or _matched(typed, kind)


def _matched(typed: str, kind: SheetKind) -> Heading | None:
    if not typed or len(typed) > _LONGEST or not re.search(r"[^\W\d]", typed):
        return None
    usual = typed.translate(_FULL_WIDTH)
    if usual != typed:
        heading = match_heading(usual, kind)
        return replace(heading, typed=typed) if heading else None
    if kind.repeated == "od" and _DAY_FRACTION.fullmatch(_plain(typed)):
        return Heading("time_s", typed, "d", loose=True, by_clock=True)
    heading = _plain_heading(typed, kind)
    turbidity = _turbidity(typed)
    if turbidity and kind.repeated == "od" and (heading is None or heading.name == "od"):
        return replace(turbidity, loose=heading is None)
    if heading:
        return heading
    harvest = harvest_column(typed)
    if harvest and harvest.name in kind.columns:
        return Heading(harvest.name, typed, harvest.unit, loose=True, vague=not harvest.names_its_sample)
    if turbidity and turbidity.scale and not turbidity.repeat and f"od_{turbidity.stream}" in kind.columns:
        name = f"od_{turbidity.stream}"
        return None if turbidity.has_loose_stream else replace(turbidity, name=name, stream="")
    for name, column in kind.columns.items():
        heading = _with_wrong_unit(typed, name, column)
        if heading:
            return heading
    return _side_by_side(typed, kind) if kind.repeated else None
