"""Which runs of one trial can be compared."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from centrilab.analysis.calibration.lines import SAME_Q

SAME_SPEED = 0.01
_ROUNDED_Q = 0.01  # a smaller gap in q is the reading of a dial


@dataclass(frozen=True)
class Duty:
    """What must be alike in two runs that are compared."""

    name: str
    setup: tuple[str, ...]  # machine, material and disc position
    speed: float
    q: float  # the flow, on a separator that has no Σ
    pair: str = ""  # the user's own label, which overrides speed and q
    feed_median: float = math.nan
    drivers: tuple[float, ...] = ()  # of shear, on a separator that has no Σ


def _alike(value: float, other: float, tolerance: float) -> bool:
    """Whether two settings agree within a fraction. One that is not stated is only like another such."""
    return (math.isnan(value) and math.isnan(other)) or abs(value / other - 1) <= tolerance


def same_speed(speed: float, other: float) -> bool:
    """Whether two speeds differ by 1 % at most."""
    return _alike(speed, other, SAME_SPEED)


def same_q(q: float, other: float) -> bool:
    """Whether two throughputs, or other loads, differ by 5 % at most."""
    return _alike(q, other, SAME_Q + 1e-9)


def yield_shift(mass_yield: float, ln_q_gap: float) -> float:
    """Roughly how far a yield moves with a gap in ln q, going by 1 − E = exp(−c/q). It needs no curve."""
    if abs(ln_q_gap) < _ROUNDED_Q or not 0 < mass_yield < 1:
        return 0.0
    return (1 - mass_yield) * math.log1p(-mass_yield) * ln_q_gap


def nominal_speeds(speeds: Iterable[float]) -> dict[float, float]:
    """For each speed, the commonest one that it counts as: 9340 and 9360 read off a dial are both 9350."""
    nominal: dict[float, float] = {}
    counted = Counter(filter(math.isfinite, speeds))
    for speed in sorted(counted, key=lambda value: (-counted[value], value % 50, value)):
        nominal[speed] = next((known for known in nominal.values() if same_speed(speed, known)), speed)
    return nominal


def share_label(run: Duty, other: Duty) -> bool:
    """Whether the two have the same `pair` label, or one names the other."""
    if run.pair and other.pair:
        return run.pair == other.pair or (run.pair, other.pair) == (other.name, run.name)
    return run.pair == other.name or other.pair == run.name


def same_duty(run: Duty, other: Duty) -> bool:
    """Whether the two have the same speed, q and drivers."""
    loads = zip((run.q, *run.drivers), (other.q, *other.drivers), strict=False)
    return same_speed(run.speed, other.speed) and all(same_q(*values) for values in loads)


def comparable(run: Duty, other: Duty) -> bool:
    """Whether a label joins the two; for a run without one, also whether their setup and duty are alike."""
    return share_label(run, other) or (not run.pair and run.setup == other.setup and same_duty(run, other))


def feed_gap(run: Duty, other: Duty) -> float:
    """How far two feeds' medians differ, as a fraction; 0 if either is not known."""
    gap = abs(run.feed_median / other.feed_median - 1)
    return gap if math.isfinite(gap) else 0.0


def partners(run: Duty, references: Sequence[Duty]) -> list[Duty]:
    """The reference runs for `run`.

    They are all that its label picks, or else the comparable ones that are nearest in q and feed.
    """
    candidates = [reference for reference in references if comparable(run, reference)]
    if run.pair or not candidates:
        return [reference for reference in candidates if reference.pair == run.pair] or candidates
    gaps = [abs(run.q / reference.q - 1) + feed_gap(run, reference) for reference in candidates]
    return [reference for reference, gap in zip(candidates, gaps, strict=True) if gap <= min(gaps) + 0.01]
