"""Bytes to text."""

import codecs
import re
import unicodedata

from centrilab.errors import InputError
from centrilab.problems.error_codes import ErrorCode

WESTERN = "cp1252"
# Windows, DOS and the old Macintosh in western Europe. They differ in a few letters, which statistics
# cannot tell apart in a sheet of numbers; the words of a laboratory can. So can Japanese kana.
_LATIN = (WESTERN, "cp850", "mac_roman")
_OTHERS = ["cp1250", "cp1251", "cp1253", "cp1254", "cp866", "cp932", "gbk", "cp949", "big5"]
_TELLTALE = re.compile(
    r"[°º] ?[cf]\b|µ[mls]\b|\bc?m[²³](?![a-z])|verdünn|überst|trübung|größe|viskosität|"
    r"länge|débit|température|densité|turbidité|durée|échantillon|[ぁ-ヺ]{2}",
    re.IGNORECASE,
)
_WESTERN_LETTERS = set("äöüßéèêëàâçîïôùûñáíóúãõåøæòìœµ°ºª²³±×·–—‘’“”„…€§®©½¼¾‰\u00a0")
_OTHER_ALPHABET = re.compile(r"[À-ÖØ-öø-ÿ]{3}")  # as Cyrillic or Greek looks in Windows-1252
_SAMPLE_BYTES = 200_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SIGNS = {
    "°": "º˚⁰ᵒ∘◦゜",
    "/": "∕⁄／",
    "-": "−–—‐‑",
    "·": "∙•・",
    "×": "✕✖⨯",
    "%": "％﹪٪",
    "°C": "℃",
    "°F": "℉",
}
_USUAL_SIGNS = str.maketrans({alike: sign for sign, alikes in _SIGNS.items() for alike in alikes})
# µ as UTF-8 read as Windows-1252, as a DOS code page, and as a letter that was lost on the way.
_MICRO = re.compile("â?μ|î1⁄4|(?<![a-z])[æ\ufffd?](?=[ml](?![a-z]))")


def _looks_western(text: str) -> bool:
    """Whether every letter is usual in western Europe, and stands as letters stand in words."""
    unusual = {letter for letter in text.lower() if not letter.isascii()} - _WESTERN_LETTERS
    misplaced = re.search(r"[a-z][„‚…”][a-z]|[a-z][²³][a-z]{2}", text)
    return not (unusual or misplaced or _OTHER_ALPHABET.search(text))


def likeliest_code_page(data: bytes) -> str:
    """Windows-1252, unless the text makes more sense in another code page."""
    lines = [line for line in data[:_SAMPLE_BYTES].splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:200])
    as_unicode = sample.decode(errors="replace")
    damaged = as_unicode.count("\ufffd")
    if damaged <= 2 and sum(not letter.isascii() for letter in as_unicode) >= 2 * damaged > 0:
        return "utf-8"  # with a stray byte
    readings = {page: sample.decode(page, errors="replace") for page in (*_LATIN, "cp932")}
    best = max(readings, key=lambda page: len(_TELLTALE.findall(readings[page])))
    western = readings[WESTERN]
    is_vouched_for = _TELLTALE.search(western) and not _OTHER_ALPHABET.search(western)
    if best != WESTERN or is_vouched_for or _looks_western(western):
        return best
    from charset_normalizer import from_bytes

    # Only the words with such letters are judged: English headings would outweigh them.
    words = [word for word in re.split(rb"[\n\t,;: \"]", sample) if not word.isascii()]
    match = from_bytes(
        b" ".join(words * 4), cp_isolation=[*_LATIN, *_OTHERS], preemptive_behaviour=False
    ).best()
    return match.encoding if match else WESTERN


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


def decode(data: bytes, encoding: str | None = None, typed: bool = False) -> str:
    """Text with plain line ends. Unless given or marked, the encoding is UTF-8, or else is guessed.

    In text that people `typed`, a few control characters may have been pasted in. Each becomes �.
    """
    encoding = encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError:
        if encoding:
            raise InputError(
                f"is damaged or cut off: it is not valid {encoding} text.", ErrorCode.ENCODING
            ) from None
        text = data.decode(likeliest_code_page(data), errors="replace")
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\x00\x1a")
    if typed and "\x00" not in text:
        text = _CONTROL.sub("\ufffd", text, count=5 + len(text) // 100)
    if _CONTROL.search(text):
        raise InputError("is neither text nor an Excel workbook, or is damaged.", ErrorCode.UNKNOWN_FORMAT)
    if not text.strip():
        raise InputError("is empty.", ErrorCode.EMPTY_FILE)
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\f", "")


def fit_for_xml(text: str) -> str:
    """The text, with � for each character that XML cannot hold."""
    return _NOT_XML.sub("\ufffd", text)


def usual_signs(unit: str) -> str:
    """A unit with the usual sign for each that only looks like it, as the ordinal in ºC does."""
    unit = unit.replace("Â°", "°").replace("Âº", "°").translate(_USUAL_SIGNS)
    return re.sub("(?<=°) ?[\u0421\u0441]", "C", unit)  # the Cyrillic letter


def fold(text: str) -> str:
    """Text for matching: lower case, single spaces, `u` for any µ, and `3` for ³."""
    text = unicodedata.normalize("NFKC", text).casefold().replace("^", "")
    return " ".join(_MICRO.sub("u", text).split())


def plain_words(text: str) -> str:
    """Text for matching names in any language: folded, with no accents and no punctuation."""
    letters = unicodedata.normalize("NFKD", fold(text))
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.sub(r"[_\-.#:/()\[\],'’?]", " ", unaccented).split())
