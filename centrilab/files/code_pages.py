"""Guessing the code page of text that is not Unicode."""

import re

WESTERN = "cp1252"
# Windows, DOS and the old Macintosh in western Europe. They differ in a few letters, which statistics
# cannot tell apart in a sheet of numbers; the words of a laboratory can. So can Japanese kana.
_LATIN = (WESTERN, "cp850", "mac_roman")
_OTHERS = ["cp1250", "cp1251", "cp1253", "cp1254", "cp866", "cp932", "gbk", "cp949", "big5"]
_TELLTALE = re.compile(
    r"° ?[cf]\b|µ[mls]\b|\bc?m[²³](?![a-z])|verdünn|überst|trübung|größe|viskosität|"
    r"länge|débit|température|densité|turbidité|durée|échantillon|[ぁ-ヺ]{2}",
    re.IGNORECASE,
)
_WESTERN_LETTERS = set("äöüßéèêëàâçîïôùûñáíóúãõåøæòìœµ°²³±×·–—‘’“”„…€§®©½¼¾‰\u00a0")
_OTHER_ALPHABET = re.compile(r"[À-ÖØ-öø-ÿ]{3}")  # as Cyrillic or Greek looks in Windows-1252
_SAMPLE_BYTES = 200_000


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
