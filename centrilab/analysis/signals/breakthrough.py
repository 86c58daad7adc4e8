"""The steady part of a centrate's turbidity, and the time at which it starts to rise."""

import math
from dataclasses import dataclass

import numpy as np

from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.analysis.signals.time_curve import DRIFT, TimeCurve, flat_stretches, least_points

REPEATS_AGREE = 0.05  # of the feed's turbidity, and so of the yield
_BLOCKS = 150  # a logger's rows are searched as so many means
_NEGLIGIBLE = 0.001  # of the feed's turbidity, and so of the yield
# A rise goes as (t − onset)^power. Each power has its weight before the readings are seen.
_POWERS = {0.5: 0.03, 0.75: 0.07, 1.0: 0.6, 1.5: 0.1, 2.0: 0.15, 3.0: 0.05}


@dataclass(frozen=True, slots=True)
class SteadyPart:
    """When the centrate was steady, at what optical density, and what came after."""

    start_s: float
    end_s: float
    od: Estimate
    breakthrough_s: Estimate = UNKNOWN
    ends_high: bool = False  # the last readings are higher, but too few to be a lasting rise
    other_level: float = math.nan  # over `od`: that of another stretch, which could be the steady one


def _second_level(stretches: list[TimeCurve], blocks: TimeCurve, feed_od: float) -> TimeCurve | None:
    """The next flat stretch, if it could be the steady one instead of a first that starts the curve."""
    if len(stretches) < 2 or stretches[0].time[0] > blocks.time[1]:
        return None
    first, second = stretches[:2]
    is_longer = np.ptp(second.time) > np.ptp(first.time)
    is_higher = second.od.mean() > 1.5 * first.od.mean()
    return second if is_longer and is_higher and not second.od.mean() > 0.8 * feed_od else None


def _is_clear(stretch: TimeCurve) -> bool:
    """Whether a stretch cannot be told from the blank."""
    return bool(np.median(stretch.od) <= 1.5 * stretch.od.std(ddof=1))


def _is_start_up(stretches: list[TimeCurve], blocks: TimeCurve, feed_od: float) -> bool:
    """Whether the first flat stretch is the liquid that stood in the bowl, or a pause on the way down."""
    first = stretches[0]
    level = first.od.mean()
    after = blocks[blocks.time > first.time[-1]]
    if len(after) <= len(first):
        return False
    if np.median(after.od) < level - max(DRIFT * level, blocks.noise()):
        return True
    if _is_clear(first) and first.time[0] <= blocks.time[len(first) // 2]:
        return True
    second = _second_level(stretches, blocks, feed_od)
    if second is None:
        return False
    is_brief = np.ptp(first.time) < np.ptp(second.time) / 3
    rises_again = _rise(blocks, second, max(3.5 * blocks.noise(), 0.1 * second.od.mean())) is not None
    return bool(is_brief or rises_again)


def _rise(blocks: TimeCurve, stretch: TimeCurve, margin: float) -> TimeCurve | None:
    """The first run of points after a flat stretch that stay more than `margin` above it."""
    after = blocks[blocks.time > stretch.time[-1]]
    is_high = np.concatenate([[False], after.od > stretch.od.mean() + margin, [False]])
    for first, stop in np.flatnonzero(np.diff(is_high)).reshape(-1, 2):
        if stop - first >= (3 if len(blocks) >= 40 else 2):
            return after[first:stop]
    return None


def _onset(curve: TimeCurve, noise: float) -> Estimate:
    """Where a level turns into the rise that ends the curve: the mean over onsets and powers, by likelihood.

    It is unknown if one straight line does nearly as well, for then the curve was rising all along.
    """
    onsets = np.linspace(curve.time[0], curve.time[-1], 801)[:-1]
    elapsed = np.maximum(curve.time - onsets[:, None], 0) / np.ptp(curve.time)
    od = curve.od - curve.od.mean()
    misfits = np.empty((len(_POWERS), len(onsets)))
    for row, power in enumerate(_POWERS):
        shape = elapsed**power
        shape -= shape.mean(axis=1, keepdims=True)
        misfits[row] = od @ od - (shape @ od) ** 2 / (shape**2).sum(axis=1)
    variance = max(noise**2, misfits.min() / max(len(curve) - 3, 1), 1e-8 * float(od @ od))
    if misfits[:, 0].min() - misfits.min() < 16 * variance:
        return UNKNOWN
    weights = np.array(list(_POWERS.values())) @ np.exp((misfits.min() - misfits) / (2 * variance))
    mean = np.average(onsets, weights=weights)
    spread = math.sqrt(np.average((onsets - mean) ** 2, weights=weights))
    of_shape = 0.05 * (curve.time[-1] - mean)  # no real rise is exactly a power
    return Estimate(mean, math.hypot(spread, of_shape, float(np.median(np.diff(curve.time))) / 2))


def _settled(part: TimeCurve, noise: float) -> TimeCurve:
    """The part without the ends that still stand off from its middle, as the tail of the start-up does."""
    first, stop = 0, len(part)
    edge = max(1, len(part) // 8)
    level = np.median(part.od)
    allowed = 1.5 * noise / math.sqrt(edge)
    while first < len(part) // 2 and stop - first > 3:
        if abs(part.od[first : first + edge].mean() - level) <= allowed:
            break
        first += 1
    while stop > 0.75 * len(part) and stop - first > 3 and abs(part.od[stop - 1] - level) > 3 * noise:
        stop -= 1
    return part[first:stop]


def _level(part: TimeCurve) -> Estimate:
    """The mean. Its error is from batches, since a logger's rows are not independent, and from any drift."""
    batches = part.in_blocks(10).od
    se = batches.std(ddof=1) / math.sqrt(len(batches))
    early, late = part.in_blocks(2).od
    drift_beyond_noise = math.sqrt(max((late - early) ** 2 - 4 * se**2, 0))
    return Estimate(part.od.mean(), math.hypot(se, drift_beyond_noise))


def whole_if_close(curve: TimeCurve, feed_od: float) -> SteadyPart | None:
    """All of a short curve as its steady part, if its readings agree as repeats do."""
    if np.ptp(curve.od) > min(REPEATS_AGREE * feed_od, 0.25 * curve.od.mean()):
        return None
    return SteadyPart(float(curve.time[0]), float(curve.time[-1]), _level(curve))


def steady_part(curve: TimeCurve, feed_od: float) -> SteadyPart | None:
    """The first steady part after the start-up, with any breakthrough; None if the curve never steadies.

    The curve has no spikes. `feed_od` is NaN where it is not known.
    """
    if len(curve) < 3:
        return None
    blocks = curve.in_blocks(_BLOCKS)
    negligible = _NEGLIGIBLE * feed_od if feed_od > 0 else 0.0
    stretches = flat_stretches(blocks, negligible)
    second = _second_level(stretches, blocks, feed_od)
    rivals = [] if second is None or _is_clear(stretches[0]) else [stretches[0], second]
    while stretches and _is_start_up(stretches, blocks, feed_od):
        stretches.pop(0)
    if not stretches:
        return None
    stretch = stretches[0]
    level = float(stretch.od.mean())
    if level > 0.95 * feed_od and len(stretch) < 0.75 * len(blocks):
        return None  # it levels off only once the bowl is full

    noise = stretch.noise() if len(stretch) >= 10 else min(blocks.noise(), float(stretch.od.std(ddof=1)) * 2)
    margin = max(3.5 * noise, 0.1 * level, 2 * negligible)
    rise = _rise(blocks, stretch, margin)
    part = _settled(stretch, noise)
    onset = UNKNOWN
    if rise is not None:
        well_up = rise.time[np.argmax(rise.od - level >= 0.5 * (rise.od.max() - level))]
        onset = _onset(blocks.between(part.time[0], well_up), noise)
        part = stretch.between(0, onset.value)
        if len(part) < least_points(blocks):
            return None
        part = _settled(part, noise)
    ends_high = rise is None and bool(blocks.od[-1] > level + 1.5 * margin)
    steady = curve.between(part.time[0], part.time[-1])
    other_level = next((rival.od.mean() / level for rival in rivals if rival is not stretch), math.nan)
    return SteadyPart(
        float(steady.time[0]), float(steady.time[-1]), _level(steady), onset, ends_high, float(other_level)
    )
