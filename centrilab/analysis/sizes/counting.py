"""Repeat counts pooled into one concentration per channel, with what is known of its error."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from centrilab.analysis.arrays import Array
from centrilab.analysis.sizes.distribution import Distribution
from centrilab.analysis.sizes.grids import interval_bounds, merge, regrid


@dataclass(frozen=True)
class Count:
    """One count of one beaker. `exposure` is its volume or time, in one unit for all counts."""

    sizes: Distribution
    exposure: float = 1.0
    dilution: float = 1.0


@dataclass(frozen=True)
class Blank:
    """The electrolyte's own counts per unit of exposure, and their variance."""

    rate: Array
    variance: Array


@dataclass(frozen=True)
class Stream:
    """All counts of the feed, or of the supernatant."""

    counts: Array  # as counted, blank included
    exposure: float
    neat: float  # how much undiluted suspension was counted: the sum of exposure over dilution
    cv: float  # the relative error that all channels share: pipetting, and drift between repeats
    dispersion: float  # a channel's variance over the Poisson value
    agreement: float  # the chance that Poisson counts would agree as badly as these repeats do

    def net(self, blank: Blank) -> Array:
        """Counts less the blank. Negative values stay, since clipping them would bias every sum."""
        net_counts: Array = self.counts - blank.rate * self.exposure
        return net_counts

    def concentration(self, blank: Blank) -> Array:
        """Particles per unit exposure of the undiluted suspension."""
        particles: Array = self.net(blank) / self.neat
        return particles

    @property
    def variance(self) -> Array:
        """The variance of `concentration` from counting this stream alone."""
        variance: Array = self.counts * self.dispersion / self.neat**2
        return variance

    @property
    def blank_weight(self) -> float:
        """How much `concentration` falls for each unit of the blank's rate."""
        return self.exposure / self.neat


def _on_grid(counts: Sequence[Count], edges: Array) -> Array:
    return np.array([regrid(count.sizes.edges_um, count.sizes.amounts, edges) for count in counts])


def pool_blanks(blanks: Sequence[Count], edges: Array) -> Blank:
    """The pooled blank on `edges`; zero where there is none."""
    if not blanks:
        return Blank(np.zeros(len(edges) - 1), np.zeros(len(edges) - 1))
    counts = _on_grid(blanks, edges).sum(axis=0)
    exposure = sum(blank.exposure for blank in blanks)
    return Blank(counts / exposure, counts / exposure**2)


def _excess(values: Array, variances: Array) -> tuple[float, float]:
    """The variance between values beyond their own (DerSimonian–Laird), and the chance of their χ²."""
    weights = 1 / variances
    chi2 = weights @ (values - weights @ values / weights.sum()) ** 2
    chance = float(chdtrc(len(values) - 1, chi2))
    if chance >= 0.05:
        return 0.0, chance
    return float((chi2 - len(values) + 1) / (weights.sum() - weights @ weights / weights.sum())), chance


def _shape_chi2(table: Array) -> tuple[float, int]:
    """Pearson's χ² and its degrees of freedom for whether repeats (rows) share one shape."""
    table = table[table.sum(axis=1) > 0]
    table = table[:, table.sum(axis=0) >= 5 * len(table)]
    if min(table.shape) < 2 or not table.sum(axis=1).all():
        return 0.0, 0
    expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
    return float(((table - expected) ** 2 / expected).sum()), (len(table) - 1) * (table.shape[1] - 1)


def pool(counts: Sequence[Count], edges: Array, blank: Blank, dilution_cv: float) -> Stream:
    """A stream's counts as one. Those of one dilution are repeats of one beaker.

    Scatter beyond Poisson is looked for in three places, and counts only where it passes its 95 %
    point: between the totals of repeats, between their shapes, and between beakers.
    """
    table = _on_grid(counts, edges)
    exposure = np.array([count.exposure for count in counts])
    dilution = np.array([count.dilution for count in counts])
    bounds = interval_bounds(edges, 16)
    chances = [1.0]
    beakers = []
    chi2 = 0.0
    freedom = 0
    for factor in sorted(set(dilution)):
        rows = table[dilution == factor]
        times = exposure[dilution == factor]
        total = max(rows.sum(), 1.0)
        drift = 0.0
        if len(rows) > 1:
            expected = total * times / times.sum()
            drift, chance = _excess(rows.sum(axis=1) / expected, 1 / expected)
            chances.append(chance)
            more_chi2, more_freedom = _shape_chi2(merge(rows, bounds))
            chi2 += more_chi2
            freedom += more_freedom
        shared = dilution_cv**2 + drift * (times @ times) / times.sum() ** 2
        net = max(total - blank.rate.sum() * times.sum(), 1.0)
        neat = times.sum() / factor
        beakers.append((neat, shared, math.log(net / neat), total / net**2))
    neats, shared_variances, levels, counting = np.array(beakers).T
    if len(beakers) > 1:
        between, chance = _excess(levels, counting + shared_variances)
        shared_variances = shared_variances + between
        chances.append(chance)
    shape_chance = float(chdtrc(freedom, chi2)) if freedom else 1.0
    return Stream(
        counts=table.sum(axis=0),
        exposure=float(exposure.sum()),
        neat=float(neats.sum()),
        cv=math.sqrt(neats**2 @ shared_variances) / neats.sum(),
        dispersion=chi2 / freedom if shape_chance < 0.05 else 1.0,
        agreement=min(*chances, shape_chance),
    )
