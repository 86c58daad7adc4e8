"""One stream's volume distribution, with its median and width."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.sizes.count_errors import CountErrors
from centrilab.analysis.sizes.counting import Count, pool, pool_blanks
from centrilab.analysis.sizes.distribution import Distribution, particle_volumes
from centrilab.analysis.sizes.grids import common_grid, regrid


@dataclass(frozen=True)
class Sizing:
    """A volume distribution. The errors are those of the counts, and NaN where nothing was counted."""

    volume: Distribution
    median_se: float = math.nan
    gsd_se: float = math.nan
    counted_um3: float = math.nan  # the volume of all the particles that were counted

    @property
    def median(self) -> float:
        """The median by volume, in µm."""
        return self.volume.percentile(50)


def size_counts(counts: Sequence[Count], blanks: Sequence[Count], errors: CountErrors) -> Sizing:
    """The distribution of one stream's counts less the blank, over all the sizes that they cover."""
    edges = common_grid([count.sizes.edges_um for count in (*counts, *blanks)])
    blank = pool_blanks(blanks, edges)
    stream = pool(counts, edges, blank, 0.0, errors)
    particle_volume = particle_volumes(edges)
    volume = Distribution(edges, stream.concentration(blank) * particle_volume, "volume")
    median = volume.percentile(50)
    gsd = volume.gsd
    if not (median > 0 and gsd > 1):
        return Sizing(volume)
    ln = np.log(volume.centres_um)
    # How the share below the median, and the variance of ln d, follow each channel's concentration.
    side = np.where(volume.centres_um < median, 0.5, -0.5)
    spread = (ln - volume.shares @ ln) ** 2 - math.log(gsd) ** 2
    weights = np.array([side - volume.shares @ side, spread]) * particle_volume / volume.amounts.sum()
    variance = stream.variance(edges, blank, weights) + weights**2 @ blank.variance * stream.blank_weight**2
    size_per_share = (volume.percentile(60) - volume.percentile(40)) / 0.2
    return Sizing(
        volume,
        median_se=math.sqrt(variance[0]) * size_per_share,
        gsd_se=gsd * math.sqrt(variance[1]) / (2 * math.log(gsd)),
        counted_um3=float(stream.counts @ particle_volume),
    )


def mean_volume(measured: Sequence[Count], edges: Array, absolute: bool) -> Array:
    """The mean volume per class of measurements that are not counts.

    They are concentrations, to be multiplied by their dilutions, if `absolute`; otherwise shares.
    """
    rows = []
    for count in measured:
        total = count.sizes.to("volume").amounts.sum()
        moved = Distribution(
            edges, regrid(count.sizes.edges_um, count.sizes.amounts, edges), count.sizes.basis
        )
        rows.append(moved.to("volume").amounts * (count.dilution if absolute else 1 / (total or 1)))
    mean: Array = np.mean(rows, axis=0)
    return mean


def size_shares(measured: Sequence[Count]) -> Sizing:
    """The mean distribution of measurements that are not counts."""
    edges = common_grid([count.sizes.edges_um for count in measured])
    return Sizing(Distribution(edges, mean_volume(measured, edges, absolute=False), "volume"))
