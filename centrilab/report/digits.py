"""Numbers for people, with as many digits as their error supports."""

import math
from collections.abc import Iterable

DASH = "–"
_ROUNDING_ERROR = 1e-12  # what arithmetic leaves of a zero


def _fixed(value: float, decimals: int) -> str:
    text = f"{round(value, decimals) + 0.0:.{max(decimals, 0)}f}"
    return text.replace("-", "−")


def error_decimals(se: float) -> int:
    """The decimals that show an error with two digits if it starts with 1 or 2, and otherwise one."""
    exponent = math.floor(math.log10(se))
    digits = 2 if se / 10**exponent < 2.95 else 1
    return min(digits - 1 - exponent, 9)


def plain(value: float, decimals: int | None = None) -> str:
    """A value with no known error."""
    if not math.isfinite(value):
        return DASH
    if decimals is None:
        if 0 < abs(value) < 1e-3:
            return f"{value:.3g}".replace("-", "−")
        return _fixed(value, 0) if 1e4 <= abs(value) < 1e9 else f"{value:.5g}".replace("-", "−")
    if _ROUNDING_ERROR < abs(value) < min(10.0 ** (1 - decimals), 1):
        return f"{value:.2g}".replace("-", "−")  # it would otherwise round to one digit, or to nothing
    if decimals == 2 and abs(value) >= 100:
        decimals = 1 if abs(value) < 1000 else 0  # a sieve's size is not known to 0.01 µm
    return _fixed(value, decimals)


def with_error(value: float, se: float, decimals: int | None = None) -> str:
    """'0.653 ± 0.004', or the plain value where the error is unknown."""
    if not (math.isfinite(value) and 0 < se < math.inf):
        return plain(value, decimals)
    shown = error_decimals(se)
    return f"{_fixed(value, shown)} ± {_fixed(se, shown)}"


def with_interval(value: float, low: float, high: float, null: float) -> str:
    """'0.737 (0.708 to 0.767)', with the digits of its error, and more if an end would read as `null`."""
    side = min(value - low, high - value)
    decimals = error_decimals((side if side > 0 else high - low) / 2)
    while decimals < 9 and any(round(end, decimals) == null != end for end in (low, high)):
        decimals += 1
    return f"{_fixed(value, decimals)} ({_fixed(low, decimals)} to {_fixed(high, decimals)})"


def span(values: Iterable[float], decimals: int | None = None) -> str:
    """'200 to 600', or one value if the ends look alike; empty if none is known."""
    known = [value for value in values if math.isfinite(value)]
    return " to ".join(dict.fromkeys(plain(end(known), decimals) for end in (min, max))) if known else ""


def extent(values: Iterable[float]) -> str:
    """The same with the digits of a result, as in '0.47 to 0.81'."""
    return span(values, 2)
