"""Yield and clarification from optical densities."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from statistics import fmean, variance
from typing import TypeVar

Key = TypeVar("Key")


@dataclass(frozen=True)
class Reading:
    """One optical density, as read, of a sample diluted by a factor."""

    od: float
    dilution: float = 1.0
    time_s: float | None = None  # since the feed was turned on
    scale: str = ""  # OD or NTU; empty if not stated
    place: str = field(default="", compare=False)  # such as "turbidity.csv, line 3, column 'od'"
    shared: bool = field(default=False, compare=False)  # its row names no run, so it serves them all

    def undiluted(self, blank: float) -> float:
        """The optical density after blank and dilution."""
        return (self.od - blank) * self.dilution


def grouped(readings: Sequence[Reading], key: Callable[[Reading], Key]) -> dict[Key, list[Reading]]:
    """The readings that share each value of a key."""
    groups: dict[Key, list[Reading]] = {}
    for reading in readings:
        groups.setdefault(key(reading), []).append(reading)
    return groups


def undiluted(readings: Sequence[Reading], blank: float, dilution_cv: float) -> tuple[float, float]:
    """The mean optical density after blank and dilution; its standard error is NaN without repeats."""
    values = [reading.undiluted(blank) for reading in readings]
    if len(values) < 2:
        return (values[0] if values else math.nan), math.nan
    mean = fmean(values)
    diluted = {reading.dilution for reading in readings} - {1.0}
    pipetting = (mean * dilution_cv) ** 2 / len(diluted) if diluted else 0.0
    return mean, math.sqrt(variance(values) / len(values) + pipetting) or math.nan


def turbidity_yield(
    feed: tuple[float, float], supernatant: tuple[float, float], flow_ratio: float = 1.0
) -> tuple[float, float]:
    """1 − OD_supernatant / OD_feed and its standard error, from each density and its own."""
    if not feed[0] > 0:
        return math.nan, math.nan
    ratio = supernatant[0] / feed[0]
    return 1 - flow_ratio * ratio, flow_ratio * math.hypot(supernatant[1], ratio * feed[1]) / feed[0]
