"""Regula falsi, safeguarded."""

from collections.abc import Callable

from centrilab.errors import UndeterminedError


def regula_falsi(f: Callable[[float], float], low: float, high: float, tolerance: float = 1e-11) -> float:
    """The root of `f` between `low` and `high`, by the Illinois form of false position.

    The root stays bracketed. An end that survives twice has its value halved, and a bracket that
    four steps have not halved is bisected, so flat tails cannot stall the search.

    >>> round(regula_falsi(lambda x: x * x - 2, 0, 2), 6)
    1.414214
    """
    f_low, f_high = f(low), f(high)
    if f_low == 0 or f_high == 0:
        return low if f_low == 0 else high
    if not (f_low < 0 < f_high or f_high < 0 < f_low):
        raise UndeterminedError("no root lies between the bounds")
    kept = ""  # the end that the last step left in place
    width = abs(high - low)
    for step in range(1, 501):
        x = (low * f_high - high * f_low) / (f_high - f_low)
        if step % 5 == 0:
            if abs(high - low) > width / 2:
                x = (low + high) / 2
            width = abs(high - low)
        value = f(x)
        if value == 0 or abs(high - low) <= tolerance * max(1.0, abs(x)):
            return x
        if (value < 0) == (f_low < 0):
            low, f_low = x, value
            if kept == "high":
                f_high /= 2
            kept = "high"
        else:
            high, f_high = x, value
            if kept == "low":
                f_low /= 2
            kept = "low"
    raise UndeterminedError("the search for a root did not converge")
