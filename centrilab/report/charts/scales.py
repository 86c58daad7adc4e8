"""An axis of a figure: its limits, its ticks, and where a value lies along it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from matplotlib.ticker import MaxNLocator
from scipy.special import ndtr, ndtri

from centrilab.analysis.arrays import Array
from centrilab.report.charts.chart import Numbers, Scale

_PERCENTAGES = (0.1, 1, 5, 10, 20, 30, 50, 70, 80, 90, 95, 98, 99, 99.9)
_FAR_OFF = 1000.0  # axis lengths: where a value goes that the scale cannot show, such as 0 on a log scale
_LARGEST = 1e150  # beyond this, the distance between two limits would overflow


def _straightened(values: Numbers, scale: Scale) -> Array:
    """The values in the measure along which the scale is even. What a log scale lacks becomes −∞."""
    straight: Array = np.asarray(values, dtype=float)
    if scale == "log":
        with np.errstate(divide="ignore"):
            straight = np.log10(np.maximum(straight, 0))
    elif scale == "probability":
        straight = ndtri(np.clip(straight / 100, 1e-5, 1 - 1e-5))
    return straight


def _value_at(straight: float, scale: Scale) -> float:
    if scale == "log":
        return float(10.0 ** np.clip(straight, -300, 300))
    return 100 * float(ndtr(straight)) if scale == "probability" else straight


def _even_ticks(low: float, high: float, most: int) -> list[float]:
    ticks = MaxNLocator(most, steps=[1, 2, 5, 10], min_n_ticks=3).tick_values(low, high)
    slack = 1e-9 * (high - low)
    return [
        0.0 if abs(tick) < slack else float(tick) for tick in ticks if low - slack <= tick <= high + slack
    ]


def _log_ticks(low: float, high: float) -> list[float]:
    """Round numbers between the limits, as many as can be read."""
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for steps in ((1, 1.5, 2, 3, 4, 5, 6, 8), (1, 2, 3, 5), (1, 2, 5), (1, 3), (1,)):
        round_numbers = [step * 10.0**decade for decade in decades for step in steps]
        ticks = [tick for tick in round_numbers if low <= tick <= high]
        if len(ticks) <= 8:
            break
    if len(ticks) < 3 or high < 2.5 * low:
        ticks = _even_ticks(low, high, 7)
    return ticks[:: 1 + len(ticks) // 9]


def _with_equal_decimals(ticks: Sequence[float]) -> list[str]:
    """Evenly spaced numbers, each with the decimals that their step needs."""
    if len(ticks) < 2 or not 1e-4 <= max(map(abs, ticks)) < 1e6:
        return [f"{tick:.10g}" for tick in ticks]
    decimals = max(0, -math.floor(math.log10(ticks[1] - ticks[0]) + 1e-6))
    return [f"{tick:.{decimals}f}" for tick in ticks]


@dataclass(frozen=True)
class Axis:
    """The values from `low` to `high`, laid along the page from `start` to `end`, in inches."""

    scale: Scale
    low: float
    high: float
    start: float
    end: float
    names: Sequence[str] = ()  # of the values 0, 1, 2 …, in place of numbers

    @cached_property
    def _straight_limits(self) -> Array:
        return _straightened([self.low, self.high], self.scale)

    def place(self, values: Numbers) -> Array:
        """Where the values lie on the page, in inches."""
        low, high = self._straight_limits
        shares = np.clip((_straightened(values, self.scale) - low) / (high - low), -_FAR_OFF, _FAR_OFF)
        places: Array = self.start + shares * (self.end - self.start)
        return places

    def ticks(self, spacing: float) -> dict[float, str]:
        """The label of each tick, by its value. Even ticks are at least `spacing` inches apart."""
        if self.names:
            return dict(enumerate(self.names))
        if self.scale == "linear":
            most = int(np.clip(abs(self.end - self.start) / spacing, 2, 9))
            ticks = _even_ticks(self.low, self.high, most)
            labels = [label.replace("-", "−") for label in _with_equal_decimals(ticks)]
            return dict(zip(ticks, labels, strict=True))
        if self.scale == "log":
            ticks = _log_ticks(self.low, self.high)
        else:
            ticks = [tick for tick in _PERCENTAGES if self.low <= tick <= self.high]
        if len(ticks) < 2:
            ticks = [float(f"{tick:.4g}") for tick in np.linspace(self.low, self.high, 7)[1::2]]
        return {tick: f"{tick:.10g}" for tick in ticks}


def limits_around(
    values: Numbers, scale: Scale, margin: float, given: tuple[float | None, float | None] = (None, None)
) -> tuple[float, float]:
    """Limits that hold the values with a margin, which is a share of their span. A given limit stays."""
    straight = _straightened(values, scale)
    straight = straight[np.abs(straight) < _LARGEST]
    low = float(straight.min()) if len(straight) else 0.0
    high = float(straight.max()) if len(straight) else 1.0
    room = margin * (high - low)
    if high - low <= 1e-9 * max(abs(low), abs(high), 1e-20):  # a single value
        room = 0.06 * (abs(low) or 1) if scale == "linear" else 0.15
    lowest = _value_at(low - room, scale) if given[0] is None else given[0]
    highest = _value_at(high + room, scale) if given[1] is None else given[1]
    if highest > lowest:
        return lowest, highest
    return (highest - 1, highest) if given[0] is None else (lowest, lowest + 1)
