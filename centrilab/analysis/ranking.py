"""Designs compared within matched sets of runs, so that the batch of feed drops out."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

import numpy as np

from centrilab.analysis.curves import t95

LEAST_PAIRS = 3
MatchedSet = Mapping[str, float]  # each design's mean value, in one trial at one duty


@dataclass(frozen=True)
class Difference:
    """A mean of paired differences. With too few pairs it has no interval."""

    pairs: int
    mean: float = math.nan
    half_width: float = math.nan  # of the 95 % interval

    @property
    def supported(self) -> bool:
        return abs(self.mean) > self.half_width


def difference(sets: Sequence[MatchedSet], design: str, other: str) -> Difference:
    """`design` less `other`, by Student's t over the sets that hold both."""
    values = [one[design] - one[other] for one in sets if design in one and other in one]
    if len(values) < LEAST_PAIRS or stdev(values) < 1e-12:
        return Difference(len(values), fmean(values) if values else math.nan)
    return Difference(
        len(values), fmean(values), t95(len(values) - 1) * stdev(values) / math.sqrt(len(values))
    )


def effects(sets: Sequence[MatchedSet], base: str) -> dict[str, float]:
    """Each design less `base`, highest first, by least squares with one level for each set.

    This also orders designs that met only through a third. One with no such link is left out.
    """
    linked, grown = {base}, True
    while grown:
        reached = {design for one in sets if linked & one.keys() for design in one}
        linked, grown = linked | reached, not reached <= linked
    place = {design: index for index, design in enumerate(sorted(linked))}
    normal, right = np.zeros((len(place), len(place))), np.zeros(len(place))
    for one in sets:
        if linked & one.keys():
            own, values = [place[design] for design in one], np.array(list(one.values()))
            normal[np.ix_(own, own)] += np.eye(len(own)) - 1 / len(own)
            right[own] += values - values.mean()
    solved = np.linalg.lstsq(normal, right, rcond=None)[0]
    found = {design: float(solved[index] - solved[place[base]]) for design, index in place.items()}
    return dict(sorted(found.items(), key=lambda item: -item[1]))
