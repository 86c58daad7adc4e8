"""What centrilab raises and warns with."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A file or a value was refused. The message names the cause and is fit to show."""

    def __init__(self, message: str, code: str = "bad_input") -> None:
        super().__init__(message)
        self.code = code


class SetupError(Exception):
    """The command cannot run at all: a wrong config or argument, a busy campaign, a full disk."""


class UndeterminedError(ValueError):
    """The data cannot fix the number that was asked for."""


class RangeWarning(UserWarning):
    """A formula was used outside the range in which it holds."""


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
    if close := nearest(word, names):
        return f"Did you mean '{close}'?"
    return f"Known: {', '.join(names[:30])}." if names else "None is defined."
