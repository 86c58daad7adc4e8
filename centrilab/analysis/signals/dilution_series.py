"""Where optical density stops being proportional to concentration."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, median

from centrilab.analysis.signals.turbidity import Reading, grouped

LEAST_DILUTIONS = 4
TOLERANCE = 0.05
_OFF_THE_LINE = 0.15  # a faint reading may be this far out by noise alone


@dataclass(frozen=True, slots=True)
class Linearity:
    """What a dilution series shows. The numbers are NaN if it is linear nowhere."""

    limit: float = math.nan  # the highest reading on the straight line, as it was read
    undiluted_od: float = math.nan  # the line's slope against 1 / dilution
    is_lower_bound: bool = False  # the series never bends
    floor: float = math.nan  # the highest of the readings that are too faint for the line, if any is

    @property
    def known(self) -> bool:
        """Whether some part of the series is linear."""
        return math.isfinite(self.limit)


def is_one_series(readings: Sequence[Reading]) -> bool:
    """Whether a stream's readings are all one dilution series, whatever the times at which they were read.

    There the readings fall with each dilution. Over a run, samples are diluted to keep the readings alike.
    """
    by_dilution = grouped(readings, lambda reading: reading.dilution)
    if len(by_dilution) < LEAST_DILUTIONS or len(readings) > 3 * len(by_dilution):
        return False
    if len({reading.time_s for reading in readings}) < len(by_dilution):
        return len({reading.time_s for reading in readings}) == 1
    ods = [fmean(reading.od for reading in by_dilution[dilution]) for dilution in sorted(by_dilution)]
    return ods == sorted(ods, reverse=True) and ods[-1] < ods[0] / 2


def series_among(readings: Sequence[Reading]) -> list[Reading]:
    """The readings of one sample at four or more dilutions, if there are such. Each time is a sample."""
    if is_one_series(readings):
        return list(readings)
    samples = grouped(readings, lambda reading: reading.time_s).values()
    series = [sample for sample in samples if len({r.dilution for r in sample}) >= LEAST_DILUTIONS]
    return max(series, key=len, default=[])


def _constant(products: Sequence[float]) -> float:
    """OD times dilution among the most dilute readings, which come first; NaN if they do not agree.

    The very faintest may be lost in the instrument's last digit, so three that agree may follow them.
    """
    for start in range(len(products) - 2):
        three = products[start : start + 3]
        if min(three) > 0 and max(three) - min(three) <= TOLERANCE * median(three):
            return median(three)
        if start == 0 and abs(three[0] - three[1]) < TOLERANCE * three[0]:
            return fmean(three[:2])
    return math.nan


def linearity(series: Sequence[Reading], blank: float) -> Linearity:
    """The highest reading at which OD times dilution is within 5 % of its value when most dilute."""
    by_dilution = grouped(series, lambda reading: reading.dilution)
    levels = [by_dilution[dilution] for dilution in sorted(by_dilution, reverse=True)]
    products = [fmean(reading.undiluted(blank) for reading in level) for level in levels]
    constant = _constant(products)
    on_line = [
        level
        for level, product in zip(levels, products, strict=True)
        if abs(product / constant - 1) <= TOLERANCE + 1e-9
    ]
    if not on_line:
        return Linearity()
    limit = max(reading.od for level in on_line for reading in level)
    lowest = max(reading.od for reading in on_line[0])
    too_faint = [
        reading.od
        for level, product in zip(levels[: levels.index(on_line[0])], products, strict=False)
        for reading in level
        if abs(product / constant - 1) > _OFF_THE_LINE and reading.od <= lowest
    ]
    return Linearity(limit, constant, on_line[-1] is levels[-1], max(too_faint, default=math.nan))
