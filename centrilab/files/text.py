"""Bytes to text."""

import codecs
import re
import unicodedata

from centrilab.errors import InputError
from centrilab.files.code_pages import likeliest_code_page
from centrilab.problems.refusals import Refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
# µ as UTF-8 read as Windows-1252, as a DOS code page, and as a letter that was lost on the way.
_MICRO = re.compile("â?μ|î1⁄4|(?<![a-z])[æ\ufffd?](?=[ml](?![a-z]))")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if len(head) > 3 and head[1::2].count(0) > len(head) / 3:
        return "utf-16-le"
    if len(head) > 3 and head[::2].count(0) > len(head) / 3:
        return "utf-16-be"
    return None


def guessed_encoding(data: bytes) -> str:
    """The code page that `decode` takes for a file that is neither UTF-8 nor marked; otherwise empty."""
    if _marked_encoding(data):
        return ""
    try:
        data.decode()
    except UnicodeError:
        return likeliest_code_page(data)
    return ""


def decode(data: bytes, encoding: str | None = None) -> str:
    """Text with plain line ends. Unless given or marked, the encoding is UTF-8, or else is guessed."""
    encoding = encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError:
        if encoding:
            raise InputError(
                f"is damaged or cut off: it is not valid {encoding} text.", Refusal.ENCODING
            ) from None
        text = data.decode(likeliest_code_page(data), errors="replace")
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\x00\x1a")
    if _CONTROL.search(text):
        raise InputError("is neither text nor an Excel workbook, or is damaged.", Refusal.UNKNOWN_FORMAT)
    if not text.strip():
        raise InputError("is empty.", Refusal.EMPTY_FILE)
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\f", "")


def fold(text: str) -> str:
    """Text for matching: lower case, single spaces, `u` for any µ, and `3` for ³."""
    text = unicodedata.normalize("NFKC", text).casefold().replace("^", "")
    return " ".join(_MICRO.sub("u", text).split())


def plain_words(text: str) -> str:
    """Text for matching names in any language: folded, with no accents and no punctuation."""
    letters = unicodedata.normalize("NFKD", fold(text))
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.sub(r"[_\-.#:/()\[\],'’?]", " ", unaccented).split())
