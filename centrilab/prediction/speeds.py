"""The speeds that were tested, and where another speed lies among them."""

import math
from collections.abc import Iterable, Sequence
from statistics import median

_SAME_SPEED = 1.02  # a tachometer's readings of one setting lie within this factor


def tested_speeds(speeds: Iterable[float]) -> list[float]:
    """The settings behind these speeds, from the slowest up."""
    groups: list[list[float]] = []
    for speed in sorted(speed for speed in speeds if speed > 0):
        if groups and speed <= _SAME_SPEED * groups[-1][0]:
            groups[-1].append(speed)
        else:
            groups.append([speed])
    return [median(group) for group in groups]


def nearest(tested: Sequence[float], speed: float) -> int:
    """The index of the tested speed that is nearest, by ratio."""
    return min(range(len(tested)), key=lambda index: abs(math.log(tested[index] / speed)))


def weights(tested: Sequence[float], speed: float) -> dict[int, float]:
    """Each tested speed's share, by index, in a value at this speed. Beyond them, the nearest has all."""
    index = nearest(tested, speed)
    if not tested[0] < speed < tested[-1] or math.isclose(speed, tested[index], rel_tol=0.005):
        return {index: 1.0}
    slower = index if tested[index] < speed else index - 1
    share = (speed - tested[slower]) / (tested[slower + 1] - tested[slower])
    return {slower: 1 - share, slower + 1: share}
