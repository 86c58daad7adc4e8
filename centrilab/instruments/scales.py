"""What a heading says beyond its quantity and unit: a factor, a logarithm, or `≥`."""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache

from centrilab.files.text import fold
from centrilab.instruments import vocabulary as words

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺−", "0123456789-+-")
_POWER = r"10 ?(?:\^|\*\*) ?[({]?[-+]?\d\d?(?:(?<=[({]\d)[)}]|(?<=[({].\d)[)}])?|1(?:\.0)?e[-+]?\d\d?|10-\d"
_ROUND = r"1(?:[,.' ]000){1,3}|10{1,9}|0[.,]0{0,9}1"
_FACTOR = rf"(?P<number>(?P<power>{_POWER}|10e[-+]?\d)|{_ROUND})(?![.,]?\d)"
_UNIT = r"(?:[uµμnmc]?m|mi[ck]ro\w+|[mk]?g|m?s|sec\w*|min\w*|h)\b"
_WORDS = {"thousandth": 1e-3, "hundredth": 0.01, "tenth": 0.1, "hundred": 100.0, "thousand": 1e3}
_WORDS |= {"tausend": 1e3, "millier": 1e3, "million": 1e6, "billion": 1e9}
_BASES = {"ln": math.e, "loge": math.e, "log2": 2.0}
_LOG = r"(?<![a-z])(?P<log>log ?_?(?:10|2|e\b)?|lg|ln)"
_OF_SIZE = r"[dxr]p?\b|dia|size|particle|grain|radius|lower|upper|durchm|taille|[uµμnm]m\b"
_LOGARITHMS = (
    re.compile(rf"(?i)^{_LOG} ?\((?P<within>[^()]*(?:\([^()]*\))?)\)"),
    re.compile(rf"(?i)(?:^|(?<=[(\[])){_LOG}[ _]?(?:of )?(?={_OF_SIZE})"),
    re.compile(rf"(?i)(?:[(\[]|, ){_LOG}(?:[)\]]|$)"),
)
# Each way to write a factor, and the power of it by which the values are multiplied.
_FORMS = {
    "per volume": (rf"(?:/|\bper) ?{_FACTOR} ?(?=[uµμm]?l\b)", -1),
    "fraction": (rf"(?<![\w.])1/{_FACTOR}(?= ?{_UNIT})", -1),
    "unit": (rf"(?:(?<=[(\[/])|(?<=\bin)|(?<=,)) ?[x×*·]? ?{_FACTOR}(?= ?{_UNIT})", 1),
    "times": (rf"(?:(?<![a-z])x|(?<=\wm)x|(?<=counts)x|[×*·]) ?{_FACTOR}", 1),
    "part": (rf"(?<=[uµμnm]m) ?/ ?{_FACTOR}", -1),
    "divided": (rf"(?<!\d)(?:[/÷]|divided by) ?{_FACTOR}(?! ?[a-zµμ])", 1),
    "multiple": (rf"(?:(?<=[(\[])|\bin ){_FACTOR}(?:'?s\b|(?= ?(?:/|per |cells|particles|counts)))", 1),
    "power": (rf"(?<![\w.^])(?P<number>(?P<power>{_POWER}))(?<!10-\d)(?![\w.])", 1),
    "word": (rf"(?:\bin |\ben )?\b(?P<number>{'|'.join(_WORDS)})(?:s|en)?\b(?: of(?: an?\b)?)?", 1),
}
_PATTERNS = {form: re.compile(pattern, re.IGNORECASE) for form, (pattern, _) in _FORMS.items()}
_SIDES = {
    "above": re.compile(rf"(?i)[>≥⩾]=?|\b(?:{words.AND_ABOVE}|{words.MORE_THAN})\b"),
    "below": re.compile(rf"(?i)[<≤⩽]=?|\b(?:{words.AND_BELOW}|{words.LESS_THAN})\b"),
}
_SIZE = f"{words.SIZE}|{words.SIZE_SYMBOL}|{words.RADIUS}|{words.SIZE_UNIT}"
_AMOUNT = f"{words.COUNT}|{words.AREA}|{words.VOLUME}|{words.SHARE}|{words.PER_VOLUME}|{words.PER_CLASS}"
_FUNCTION = (
    r"(?<![a-z])(?:sqrt|exp ?\(|logit|probit|squared?(?! weight| mesh| opening)|cubed|reciprocal|inverse)"
    r"(?![a-z])|√|(?<![\w.])1 ?/ ?[dx]\b|\b[dx]\^"
)
_NUMBER = r"\d+(?:[.,]\d+)?"
_OPERATION = (
    rf"(?:(?<![a-z\d])x|[×*÷]|(?<![\d ]) ?/) ?{_NUMBER}|\d\^-?\d+|\b\d+e[-+]?\d+|[(\[]'?0*1?000?[)\]]"
)


@dataclass(frozen=True)
class Scale:
    """A heading's values, raised from their logarithm and multiplied by the factor, are those of `rest`."""

    rest: str
    factor: float = 1.0
    base: float = 0.0  # of the logarithm; zero if there is none
    side: str = ""  # "above" or "below", if each size stands for all that lie beyond it
    words: str = ""  # those that gave the factor or the logarithm
    is_doubtful: bool = False  # the words have a second reading


def _says(pattern: str, text: str) -> bool:
    return re.search(pattern, fold(text).replace("_", " ")) is not None


def _is_size(text: str) -> bool:
    return _says(_SIZE, text) and not _says(words.NEVER_A_SIZE, text)


def _without(match: re.Match[str], filler: str = " ") -> str:
    text = match.string[: match.start()] + filler + match.string[match.end() :]
    return " ".join(re.sub(r"[(\[]\s*[)\]]|(?<=[(\[])\s+|[\s,]+(?=[)\]]|$)", "", text).split())


def _with_carets(heading: str) -> str:
    text = re.sub(r"(?<=10)(?=[⁰¹²³⁴-⁹⁻⁺])|(?<=\b[dDx])(?=[²³])", "^", heading[:300])
    return text.translate(_RAISED).replace("₁₀", "10").replace("₂", "2")


def _value(number: str, power: str | None) -> float:
    if power:
        return 10.0 ** int(re.findall(r"[-+]?\d+", power)[-1])
    if number.startswith("0"):
        return float(number.replace(",", "."))
    return _WORDS.get(number.casefold()) or float(re.sub(r"\D", "", number))


def _factor(text: str) -> Scale | None:
    for form, pattern in _PATTERNS.items():
        match = pattern.search(text)
        if not match:
            continue
        rest = _without(match, "/" if form == "per volume" else " ")
        power = match.groupdict().get("power")
        is_size = _is_size(rest)
        is_amount = not is_size and _says(_AMOUNT, rest)
        if not (is_size or is_amount or power or form in ("unit", "fraction", "word")):
            return None  # a sample's name, such as `Feed x100`
        if is_amount and not power and _says(r"\bdil|verd", text):
            return None
        factor = _value(match["number"], power) ** _FORMS[form][1]
        is_doubtful = form in ("times", "part", "divided") and not (is_amount and factor > 1)
        is_doubtful = is_doubtful or (power or "").casefold().startswith("10e")
        return Scale(rest, factor, words=match[0].strip(), is_doubtful=is_doubtful)
    return None


def _logarithm(scale: Scale) -> Scale:
    for pattern in _LOGARITHMS:
        match = pattern.search(scale.rest)
        rest = _without(match, f"{match.groupdict().get('within') or ''} ") if match else ""
        if match and _is_size(rest):
            name = re.sub(r"[ _]", "", match["log"].casefold())
            is_doubtful = name == "log" or bool(scale.words) or pattern is _LOGARITHMS[-1]
            said = f"{match['log'].strip()} {scale.words}".strip()
            return Scale(rest, scale.factor, _BASES.get(name, 10.0), "", said, is_doubtful)
    return scale


@lru_cache(maxsize=8192)
def scale_of(heading: str) -> Scale:
    """The heading's scale. One that has none is its own `rest`."""
    text = _with_carets(heading)
    scale = _logarithm(_factor(text) or Scale(text))
    for side, pattern in _SIDES.items():
        match = pattern.search(scale.rest)
        if match and not re.search(r"\d", scale.rest) and _is_size(_without(match)):
            return replace(scale, rest=_without(match), side=side)
    return scale if scale.words else Scale(heading)


@lru_cache(maxsize=8192)
def function_in(heading: str, is_size: bool) -> str:
    """A function in a heading that its scale does not account for; empty if there is none."""
    text = _with_carets(scale_of(heading).rest).casefold().replace("_", " ")
    logarithm = r"(?<![a-z])(?:log ?(?:10|2)?|ln|lg)(?![a-z])"
    if not is_size:  # elsewhere in such a heading, it is that of a density's sizes
        amount = r"(?:of )?(?:count|number|n\b|dn\b|conc|vol|mass|weight|particles|cells|freq)"
        logarithm = rf"^{logarithm}(?=[ (]*{amount})|(?<=[(\[])log ?(?:10|2)(?=[)\]]| {amount})"
    match = re.search(f"{_FUNCTION}|{logarithm}", text)
    return match[0].strip(" (") if match else ""


@lru_cache(maxsize=8192)
def number_in(heading: str, is_size: bool) -> str:
    """A number in a heading that may be a factor, and that its scale does not account for."""
    text = _with_carets(scale_of(heading).rest).casefold()
    pattern = _OPERATION
    if is_size:
        pattern += (
            rf"|(?<![\w.]){_NUMBER}(?= ?{_UNIT} ?(?:[)\]]|units|steps))|(?<=[uµμnm]m[ )\]]) ?(?:{_ROUND})\b"
        )
    match = re.search(pattern, text)
    return match[0].strip() if match else ""
