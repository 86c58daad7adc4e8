"""One stream's counts against each other: how far each is off, and which is odd."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.sizes.counting import Count, on_grid, pool_blanks
from centrilab.analysis.sizes.distribution import centres
from centrilab.analysis.sizes.grids import common_grid

ODD_LEVEL = 0.15  # off the median of the repeats
ODD_SIZE = 0.05  # likewise, in the geometric mean size by number
_POISSON_ERRORS = 5  # by which it must be off as well


@dataclass(frozen=True)
class Repeats:
    """For each count of a stream, its concentration and its mean size, with their errors from Poisson."""

    concentration: Array
    concentration_se: Array
    ln_size: Array
    ln_size_se: Array

    @classmethod
    def of(cls, counts: Sequence[Count], blanks: Sequence[Count], counted: bool) -> "Repeats":
        """Over the sizes that all cover. Unless the amounts were `counted`, they have no errors."""
        edges = common_grid([count.sizes.edges_um for count in (*counts, *blanks)])
        table = on_grid(counts, edges)
        exposure = np.array([count.exposure for count in counts])
        per_count = np.array([count.dilution for count in counts]) / exposure
        totals = table.sum(axis=1)
        net = totals - pool_blanks(blanks, edges).rate.sum() * exposure
        ln = np.log(centres(edges))
        shares = table / np.where(totals > 0, totals, np.nan)[:, None]
        ln_size = shares @ ln
        spread = np.sqrt((shares * (ln - ln_size[:, None]) ** 2).sum(axis=1))
        noise = np.sqrt(np.maximum(totals, max(np.median(totals), 1.0))) * counted
        return cls(net * per_count, noise * per_count, ln_size, spread * counted / np.sqrt(totals + 1))

    def off_by(self, used: Array) -> Array:
        """Each concentration over the mean of the others that are `used`, less 1. NaN if there are none."""
        others = (used.sum() - used).astype(float)
        total = self.concentration @ used - self.concentration * used
        excess: Array = self.concentration * others / np.where((total > 0) & (others > 0), total, np.nan) - 1
        return excess

    def odd_in_level(self, used: Array) -> Array:
        """Which are used, and far off the median of those in concentration."""
        median = np.median(self.concentration[used])
        allowed = np.maximum(ODD_LEVEL * abs(median), _POISSON_ERRORS * self.concentration_se)
        is_odd: Array = used & (np.abs(self.concentration - median) > allowed)
        return is_odd

    def size_off_by(self, used: Array) -> Array:
        """Each mean size over the median of those that are `used`, less 1."""
        known = self.ln_size[used & np.isfinite(self.ln_size)]
        excess: Array = np.expm1(self.ln_size - (np.median(known) if len(known) else math.nan))
        return excess

    def odd_in_size(self, used: Array) -> Array:
        """Which are used, and far off the median of those in size."""
        allowed = np.maximum(ODD_SIZE, _POISSON_ERRORS * self.ln_size_se)
        is_odd: Array = used & (np.abs(self.size_off_by(used)) > allowed)
        return is_odd

    def scatter(self, used: Array) -> float:
        """The relative standard deviation of the concentrations, if Poisson's is far from explaining it."""
        values, mean = self.concentration[used], self.concentration[used].mean()
        if len(values) < 2 or not mean > 0:
            return math.nan
        variance, poisson = values.var(ddof=1), np.mean(self.concentration_se[used] ** 2)
        return math.sqrt(variance - poisson) / mean if variance > 9 * poisson else 0.0
