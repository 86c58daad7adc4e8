"""Repeat counts pooled into one concentration per channel, with what is known of its error."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc

from centrilab.analysis.arrays import Array
from centrilab.analysis.sizes.count_errors import CountErrors
from centrilab.analysis.sizes.distribution import Distribution
from centrilab.analysis.sizes.grids import regrid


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
    dilution_cv: float  # the relative error of the beakers' dilutions, taken together
    errors: CountErrors
    repeats: int

    def net(self, blank: Blank) -> Array:
        """Counts less the blank. Negative values stay, since clipping them would bias every sum."""
        net_counts: Array = self.counts - blank.rate * self.exposure
        return net_counts

    def concentration(self, blank: Blank) -> Array:
        """Particles per unit exposure of the undiluted suspension."""
        particles: Array = self.net(blank) / self.neat
        return particles

    @property
    def all_errors(self) -> CountErrors:
        """The errors beyond Poisson's, with that of the dilution as part of the level's."""
        return replace(self.errors, level=math.hypot(self.errors.level, self.dilution_cv))

    def variance(self, edges: Array, blank: Blank, weights: Array) -> Array:
        """The variance of each sum `weights @ concentration`, apart from the blank's own error."""
        shifts = weights @ self.all_errors.shifts(edges, self.net(blank))
        variance: Array = (weights**2 @ self.counts + (shifts**2).sum(axis=-1)) / self.neat**2
        return variance

    def with_one_more_repeat(self) -> "Stream":
        """The stream as it would be with one more count like the others."""
        more = (self.repeats + 1) / self.repeats
        return replace(
            self,
            counts=self.counts * more,
            exposure=self.exposure * more,
            neat=self.neat * more,
            repeats=self.repeats + 1,
        )

    @property
    def blank_weight(self) -> float:
        """How much `concentration` falls for each unit of the blank's rate."""
        return self.exposure / self.neat


def on_grid(counts: Sequence[Count], edges: Array) -> Array:
    """Each count's amounts on `edges`, as a row."""
    return np.array([regrid(count.sizes.edges_um, count.sizes.amounts, edges) for count in counts])


def pool_blanks(blanks: Sequence[Count], edges: Array) -> Blank:
    """The pooled blank on `edges`; zero where there is none."""
    if not blanks:
        return Blank(np.zeros(len(edges) - 1), np.zeros(len(edges) - 1))
    counts = on_grid(blanks, edges).sum(axis=0)
    exposure = sum(blank.exposure for blank in blanks)
    return Blank(counts / exposure, counts / exposure**2)


def _excess(values: Array, variances: Array) -> float:
    """The variance between values beyond their own (DerSimonian–Laird), if it passes its 95 % point."""
    weights = 1 / variances
    chi2 = weights @ (values - weights @ values / weights.sum()) ** 2
    if len(values) < 2 or chdtrc(len(values) - 1, chi2) >= 0.05:
        return 0.0
    return float((chi2 - len(values) + 1) / (weights.sum() - weights @ weights / weights.sum()))


def pool(
    counts: Sequence[Count], edges: Array, blank: Blank, dilution_cv: float, errors: CountErrors
) -> Stream:
    """A stream's counts as one. Those of one dilution are repeats of one beaker.

    Where beakers differ by more than `dilution_cv` allows, their own scatter takes its place.
    """
    table = on_grid(counts, edges)
    exposure = np.array([count.exposure for count in counts])
    dilution = np.array([count.dilution for count in counts])
    beakers = np.unique(dilution)[:, None] == dilution
    neat = beakers @ (exposure / dilution)
    total = np.maximum(beakers @ table.sum(axis=1), 1.0)
    net = np.maximum(total - blank.rate.sum() * (beakers @ exposure), 1.0)
    between = _excess(np.log(net / neat), total / net**2 + dilution_cv**2 + errors.level**2)
    return Stream(
        counts=table.sum(axis=0),
        exposure=float(exposure.sum()),
        neat=float(neat.sum()),
        dilution_cv=math.sqrt(neat @ neat * (dilution_cv**2 + between)) / neat.sum(),
        errors=errors,
        repeats=len(counts),
    )
