"""Yield and clarification from optical densities."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, variance


@dataclass(frozen=True)
class Reading:
    """One optical density, as read, of a sample diluted by a factor."""

    od: float
    dilution: float = 1.0


def undiluted(readings: Sequence[Reading], blank: float, dilution_cv: float) -> tuple[float, float]:
    """The mean optical density after blank and dilution; its standard error is NaN without repeats."""
    values = [(reading.od - blank) * reading.dilution for reading in readings]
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
