"""Designs compared within matched sets of runs, so that the batch of feed drops out."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, stdev

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.estimate import t95

MatchedSet = Mapping[str, Sequence[float]]  # each design's values, one for each run
ENOUGH_TRIALS = 3  # to show how a difference scatters between trials


@dataclass(frozen=True)
class Difference:
    """One design less another. It is NaN where no chain of sets links the two."""

    pairs: int  # the sets that hold both
    mean: float = math.nan
    half_width: float = math.nan  # of the 95 % interval
    by_trials: bool = False  # the interval is from the trials' means, and not from the pooled residuals

    @property
    def supported(self) -> bool:
        """Whether the interval leaves out zero."""
        return abs(self.mean) > self.half_width


@dataclass(frozen=True)
class DesignFit:
    """The least-squares fit of value = set + design."""

    designs: list[str]
    meetings: Array  # (designs, designs): how many sets hold both
    groups: Array  # the same number for designs that a chain of sets links
    levels: Array  # only differences within a group mean anything
    covariance: Array  # of the levels; NaN where the residuals give no error
    dof: int  # of the residuals
    variance: float  # of one run; NaN where the residuals give none

    def difference(self, design: str, other: str) -> Difference:
        """`design` less `other`, with Student's interval from the residuals of all sets."""
        first, second = self.designs.index(design), self.designs.index(other)
        if self.groups[first] != self.groups[second]:
            return Difference(0)
        contrast = np.zeros(len(self.designs))
        contrast[first] += 1
        contrast[second] -= 1
        half_width = t95(self.dof) * math.sqrt(contrast @ self.covariance @ contrast)
        return Difference(int(self.meetings[first, second]), float(contrast @ self.levels), half_width)

    def linked_levels(self) -> list[dict[str, float]]:
        """The designs' levels, for each group that a chain of sets links."""
        groups: dict[int, dict[str, float]] = {}
        for design, group, level in zip(self.designs, self.groups, self.levels, strict=True):
            groups.setdefault(int(group), {})[design] = float(level)
        return list(groups.values())

    def effects(self, base: str) -> dict[str, float]:
        """Each design that is linked to `base`, less `base`, highest first."""
        means = {design: self.difference(design, base).mean for design in self.designs}
        linked = [design for design in means if math.isfinite(means[design])]
        return {design: means[design] for design in sorted(linked, key=lambda design: -means[design])}


def within_sets(sets: Sequence[MatchedSet], designs: Sequence[str]) -> tuple[Array, Array]:
    """A column for each design, and the values, each less its mean in the set."""
    set_rows = []
    set_values = []
    for matched in sets:  # taking off its means removes the set's own level
        rows = np.array([[name == design for name in designs] for design in matched for _ in matched[design]])
        values = np.concatenate(list(matched.values()))
        set_rows.append(rows - rows.mean(axis=0))
        set_values.append(values - values.mean())
    return np.vstack(set_rows), np.concatenate(set_values)


def fit_designs(sets: Sequence[MatchedSet]) -> DesignFit:
    """Each design's level, with one error for all runs: the designs are taken to scatter alike."""
    from scipy.sparse.csgraph import connected_components

    designs = sorted({design for matched in sets for design in matched})
    rows, values = within_sets(sets, designs)

    present = np.array([[design in matched for design in designs] for matched in sets], dtype=float)
    meetings = present.T @ present
    group_count, groups = connected_components(meetings)
    # The second term fixes each group's mean level, which no set can tell, at zero.
    inverse = np.linalg.inv(rows.T @ rows + np.equal.outer(groups, groups))
    levels = inverse @ rows.T @ values
    miss = values - rows @ levels
    dof = len(values) - len(sets) - (len(designs) - group_count)
    variance = miss @ miss / dof if dof and np.abs(miss).max() > 1e-12 else math.nan
    return DesignFit(designs, meetings, groups, levels, variance * inverse, int(dof), float(variance))


class FitOverTrials:
    """The fit to all sets, whose intervals are no narrower than the trials' own means make them.

    The sets of one trial share its day and its feed, so they can agree more closely than trials do.
    """

    def __init__(self, trials: Iterable[Sequence[MatchedSet]]) -> None:
        self.trials = [sets for sets in trials if sets]
        self.pooled = fit_designs([matched for sets in self.trials for matched in sets])
        self.levels_by_trial = [fit_designs(sets).linked_levels() for sets in self.trials]
        self._levels = [levels for groups in self.levels_by_trial for levels in groups]
        means = [{design: [level] for design, level in levels.items()} for levels in self._levels]
        self._of_means = fit_designs(means) if len(self.trials) >= ENOUGH_TRIALS else None

    def _between_trials(self, design: str, other: str) -> float:
        """The half-width from the trials that hold both, or where those are few, from all trials' means."""
        if self._of_means is None or self._of_means.dof < ENOUGH_TRIALS - 1:
            return math.nan
        own = [levels[design] - levels[other] for levels in self._levels if {design, other} <= levels.keys()]
        if len(own) < ENOUGH_TRIALS:
            return self._of_means.difference(design, other).half_width
        return t95(len(own) - 1) * stdev(own) / math.sqrt(len(own))

    def set_scatter(self, design: str, other: str) -> float:
        """The standard deviation of their difference in one set, from the pooled residuals.

        The set has as many runs as those in which they met; one of each, if they never did.
        """
        weights = [
            1 / (1 / len(matched[design]) + 1 / len(matched[other]))
            for sets in self.trials
            for matched in sets
            if design in matched and other in matched
        ]
        return math.sqrt(self.pooled.variance / fmean(weights or [0.5]))

    def difference(self, design: str, other: str) -> Difference:
        """`design` less `other`, with the wider of the two intervals."""
        pooled, half_width = self.pooled.difference(design, other), self._between_trials(design, other)
        if half_width > pooled.half_width * (1 + 1e-9):  # they are the same with one set in each trial
            return replace(pooled, half_width=half_width, by_trials=True)
        return pooled
