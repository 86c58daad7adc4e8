"""`report.labels`: the names to print in place of ids.

A sentence or a legend marks each id that it holds, and `Labels.printed` later puts the label in its place.
Text is never searched for ids, since a feed zone may be called `standard`, and a trial `1`.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

# Unicode keeps these three for a program's own use, so that no text holds them.
_START, _OTHERWISE, _END = "\ufdd0", "\ufdd1", "\ufdd2"
_MARK = re.compile(f"{_START}([^{_START}-{_END}]*)(?:{_OTHERWISE}([^{_START}-{_END}]*))?{_END}")


def marked(name: str) -> str:
    """The id of a machine, material, design or trial, as part of a text that is yet to be printed."""
    return f"{_START}{name}{_END}" if name else ""


def marked_column(name: str, otherwise: str) -> str:
    """The same for a column, which is printed as `otherwise` if it has no label."""
    return f"{_START}{name}{_OTHERWISE}{otherwise}{_END}"


@dataclass(frozen=True)
class Labels:
    """The name to print for each id that has one."""

    given: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def _folded(self) -> dict[str, str]:
        return {name.casefold(): label for name, label in self.given.items()}

    def of(self, name: str) -> str:
        """The label of a machine, material, design or trial, in any letter case; otherwise its id."""
        return self.given.get(name) or self._folded.get(name.casefold(), name)

    def of_column(self, name: str, otherwise: str) -> str:
        """The label of a column. Its letter case matters, so that a trial N does not rename the column n."""
        return self.given.get(name, otherwise)

    def printed(self, text: str) -> str:
        """The text, with the label of each marked id in its place."""
        return _MARK.sub(
            lambda mark: self.of(mark[1]) if mark[2] is None else self.of_column(mark[1], mark[2]), text
        )

    def told_apart(self, texts: Iterable[str]) -> dict[str, str]:
        """Each text as it is printed. Where labels would make two alike, their ids follow in brackets."""
        printed = {text: self.printed(text) for text in texts}
        meanings = Counter(shown for shown, _ in {(shown, unmarked(text)) for text, shown in printed.items()})
        for text, shown in printed.items():
            if meanings[shown] > 1 and shown != unmarked(text):
                printed[text] += f" ({', '.join(mark[1] for mark in _MARK.finditer(text))})"
        return printed


def unmarked(text: str) -> str:
    """The text with its ids, as CSV files and the command line give it."""
    return Labels().printed(text)


def as_subject(title: str) -> str:
    """A marked caption or title as words that can follow "shows": its first clause.

    A full stop within an id does not count. A symbol, an abbreviation or an id keeps its capital.
    """
    sentence = re.match(
        rf"(?:{_START}.*?{_END}|(?![.:](?:\s|$)|, (?:with|by|on|worked) ).)*", title, re.DOTALL
    )
    subject = sentence[0] if sentence else title
    first = re.match(rf"({_START}[^{_END}]*{_OTHERWISE})?([A-Z])(?=[a-z ])", subject)
    if not first:
        return subject
    article = "" if subject.startswith(("The ", "Each ", "A ", "How ")) else "the "
    return f"{article}{first[1] or ''}{first[2].lower()}{subject[first.end() :]}"
