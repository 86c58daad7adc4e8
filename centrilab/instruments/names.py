"""Telling a sample's name from the words of a heading that say what its column holds.

A name runs from the first word that is not in the vocabulary to the last. `Count` in
`Strain_Count_1000 Volume %` lies within the name, and so says nothing about the column.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

from centrilab.instruments import vocabulary as words
from centrilab.instruments.headings import has, plain, size_role, stated_basis

_WORD = re.compile(r"(?i:log 10\b)|[^\s_,;:()\[\]]+")
_JOINED = re.compile(r"[(\[](?![^)\]]*per )[^()\[\]%/]*[)\]]|[^\s()\[\]]+")  # words that belong together
_UNIT = r"[unm]m[23]?|[umfp]?l|k?g|c[mc]-?3|(1 ?- ?)?[dδ]?[qp][0-3]\*?|[dnx]|log ?10|[^a-z0-9]*|.*/ ?[a-z(].*"
_FILLER = r"of|in|by|per|than|total|particle|cell|density|distribution|weighted|conc\w*|norm\w*|rel\w*"
_TERMS = "|".join(
    (
        *(words.COUNT, words.AREA, words.VOLUME, words.SHARE, words.PER_CLASS, words.QUALIFIER),
        *(words.SIZE, words.RADIUS, words.LOWER, words.UPPER, words.CENTRE, words.IGNORED),
    )
)


@dataclass(frozen=True)
class Heading:
    """A heading, cut before and after the name in it. One without a name is all `before`."""

    before: str
    name: str = ""
    after: str = ""
    own_words: tuple[str, ...] = ()  # those of the name that are not in the vocabulary

    @property
    def is_coded(self) -> bool:
        """Whether the name holds a number or an optical density, as no ordinary phrase does."""
        return any(has(r"\d|^od$", word) for word in self.own_words)


def _is_term(word: str, following: str) -> bool:
    text = plain(word)
    if word == "WT" or (text == "time" and has(r"^[ _]\d", following)):  # a wild type, and a time point
        return False
    if re.fullmatch(f"{_UNIT}|{_FILLER}|{words.EDGE_FILLER}", text.rstrip(".")):
        return True
    return not has(r"\d", text) and re.match(f"[^a-z]?(?:{_TERMS})", text) is not None


@lru_cache(maxsize=8192)
def cut(heading: str) -> Heading:
    """The heading, cut around its name."""
    own = [word for word in _WORD.finditer(heading[:300]) if not _is_term(word[0], heading[word.end() :])]
    if not own:
        return Heading(heading)
    start, end = own[0].start(), own[-1].end()
    return Heading(heading[:start], heading[start:end], heading[end:], tuple(plain(word[0]) for word in own))


def qualified(meaning: str, dropped: str) -> str:
    """The meaning, with those of the dropped words that could not be left out, such as `SD` or `Cum.`."""
    kept = [word for word in _WORD.findall(dropped) if has(words.QUALIFIER, plain(word))]
    return " ".join([*kept, meaning.strip(" _")])


@lru_cache(maxsize=8192)
def without_name(heading: str) -> str:
    """The heading without a name that is set apart from the quantity; otherwise the heading as it is."""
    parts = cut(heading)
    start, end = len(parts.before), len(parts.before + parts.name)
    groups = [group for group in _JOINED.finditer(heading) if group.end() > start and group.start() < end]
    if not parts.name or not groups:
        return heading
    first, last = min(groups[0].start(), start), max(groups[-1].end(), end)
    if not (parts.is_coded or "_" in heading[first:last]):
        return heading
    before, after = heading[:first], heading[last:]
    if stated_basis(plain(after)):
        return qualified(after, parts.before + " " + heading[end:last])
    is_only_numbered = parts.name.isdecimal() and not parts.after  # `Count 1000` may be a name as a whole
    if stated_basis(plain(before)) and not is_only_numbered:
        return qualified(f"{before} {after}", f"{heading[first:start]} {heading[end:last]}")
    if not before and has(words.SIZE, plain(after)) and size_role(plain(after)):
        return after.strip()
    if parts.is_coded and stated_basis(plain(parts.after)) and parts.after.startswith("_"):
        name = plain(parts.before + parts.name)  # as in `K12_OD_0_5_count`
        if has(f"{words.IGNORED}|{words.SPECTRAL}", name) or stated_basis(name):
            return qualified(parts.after, parts.before)
    return heading
