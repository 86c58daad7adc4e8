"""Printing where the encoding lacks some letters, as in a pipe or a file on Windows."""

import codecs
import io
import sys
import unicodedata

# A question mark in place of these would change what a number means.
_SIGNS = {
    "−": "-", "–": "-", "—": "-", "⁻": "^-", "±": "+/-", "×": "x", "·": "*", "≥": ">=", "≤": "<=",
    "µ": "u", "μ": "u", "°": "deg", "‰": "permille", "√": "sqrt", "∞": "inf", "…": "...",
    "‘": "'", "’": "'", "“": '"', "”": '"',
}  # fmt: skip


def _in_ascii(letter: str) -> str:
    if letter in _SIGNS:
        return _SIGNS[letter]
    if letter in "²³₀₁₂":
        return str(unicodedata.digit(letter))
    words = unicodedata.name(letter, "").split()
    if len(words) == 4 and words[0] == "GREEK" and words[2] == "LETTER":
        return words[3].capitalize() if letter.isupper() else words[3].lower()
    return letter.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def spell_out_missing_letters() -> None:
    """Have standard output and error write Sigma for Σ, and so on, where their encoding lacks a letter."""
    codecs.register_error("centrilab-spell-out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="centrilab-spell-out")
