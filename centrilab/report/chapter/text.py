"""Text with symbols in it, and with references to things that Word numbers."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from centrilab.physics.bibliography import THESIS, Work

MOST_NAMED = 8


@dataclass(frozen=True)
class Symbol:
    """A quantity's letter, in italics, with an upright subscript."""

    letter: str
    subscript: str = ""


@dataclass(frozen=True)
class Reference:
    """The number of a figure, table or equation, which may stand later in the chapter."""

    key: str


Piece = str | Symbol | Reference | Work
Text = list[Piece]


def phrase(ours: str, **values: Piece | Text) -> Text:
    """Our own words, in which `$R_o$` is a symbol and `{name}` a value. A value is never searched."""
    pieces: Text = []
    for part in re.split(r"(\$[^$]+\$|\{\w+\})", ours):
        if part.startswith("$"):
            pieces.append(Symbol(*part.strip("$").split("_")))
        elif part.startswith("{"):
            value = values[part.strip("{}")]
            pieces += value if isinstance(value, list) else [value]
        elif part:
            pieces.append(part)
    return pieces


def thesis_equation(number: str) -> Text:
    """The source of an equation, with its number there."""
    return phrase("(Eq. {number} of {thesis})", number=number, thesis=THESIS)


def typeset(text: str) -> Text:
    """A caption or a heading, with its d_c and R_c as symbols."""
    parts = re.split(r"\b([dR])_c\b", text)
    return [Symbol(part, "c") if index % 2 else part for index, part in enumerate(parts) if part]


def joined(sentences: Iterable[str | Text]) -> Text:
    """The sentences that are not empty, as one paragraph."""
    pieces: Text = []
    for sentence in filter(None, sentences):
        pieces += [" ", sentence] if isinstance(sentence, str) else [" ", *sentence]
    return pieces[1:]


def named(names: Iterable[str], most: int = MOST_NAMED) -> str:
    """The first few distinct names, and how many more there are."""
    distinct = list(dict.fromkeys(filter(None, names)))
    first = distinct[:most]
    if len(distinct) > most:
        first.append(f"{len(distinct) - most} more")
    return " and ".join(filter(None, [", ".join(first[:-1]), *first[-1:]]))


def flagged(sentences: Sequence[str], simulated: bool) -> list[str]:
    """Each sentence about simulated data says so, since it may be copied alone."""
    return [f"{sentence.removesuffix('.')} (simulated)." if simulated else sentence for sentence in sentences]
