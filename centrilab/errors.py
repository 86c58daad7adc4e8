"""What centrilab raises and warns with."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A file, a config or a value was refused.

    It is a ValueError. The message names the cause and is fit to show.
    """

    def __init__(self, message: str, code: str = "bad_input") -> None:
        super().__init__(message)
        self.code = str(code)  # plain text, also for a member of the catalogue


class SetupError(Exception):
    """The command cannot run at all: a wrong config or argument, a busy campaign, a full disk."""


class UndeterminedError(ValueError):
    """The data cannot fix the number that was asked for. It is a ValueError."""


class RangeWarning(UserWarning):
    """A formula or a file is outside its range of validity, or a value seems to be in the wrong unit."""


@contextmanager
def naming(file: object) -> Iterator[None]:
    """Put a file's name before the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{file}: {error}", error.code) from None


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known word that `word` most likely misspells."""
    folded = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(word.casefold()[:100], folded, n=1, cutoff=cutoff)
    return folded[close[0]] if close else None


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or lists the known ones."""
    names = list(known)
    close = nearest(word, names)
    if close:
        return f"Did you mean '{close}'?"
    return f"Known: {', '.join(names[:30])}." if names else "None is defined."


class Names:
    """Known names, looked up in any letter case. The time for a look-up does not grow with their number."""

    _MOST_SUGGESTIONS = 20  # each compares a word with every name

    def __init__(self, names: Iterable[str], looked_up: set[str] | None = None) -> None:
        self.names = list(names)
        self._looked_up = looked_up  # is given each word that `find` is asked for, in lower case
        self._exact = set(self.names)
        self._folded = {name.casefold(): name for name in reversed(self.names)}
        self._suggestions: dict[str, str] = {}

    def find(self, name: str) -> str | None:
        """The known name that differs from `name` in letter case at most."""
        if self._looked_up is not None:
            self._looked_up.add(name.casefold())
        return name if name in self._exact else self._folded.get(name.casefold())

    def suggest(self, word: str) -> str:
        """As the function `suggest`, for the first few words; after those, nothing."""
        if word not in self._suggestions and len(self._suggestions) < self._MOST_SUGGESTIONS:
            self._suggestions[word] = suggest(word, self.names)
        return self._suggestions.get(word, "")
