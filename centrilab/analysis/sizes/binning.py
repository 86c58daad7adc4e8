"""Feed and supernatant on one grid, merged into intervals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.sizes.count_errors import POISSON, CountErrors
from centrilab.analysis.sizes.counting import Blank, Count, Stream, pool, pool_blanks
from centrilab.analysis.sizes.distribution import particle_volumes
from centrilab.analysis.sizes.grids import common_grid, interval_bounds
from centrilab.analysis.sizes.stream_sizes import mean_volume


@dataclass(frozen=True)
class Counts:
    """The counts behind a run, which its errors come from."""

    feed: Stream
    supernatant: Stream
    blank: Blank


@dataclass(frozen=True)
class Binned:
    """Particle volume per channel in the feed and the supernatant."""

    edges: Array
    bounds: list[int]  # the edges, by index, at which intervals meet
    feed: Array
    supernatant: Array
    absolute: bool  # both are per volume of feed, so their ratio is what passed; otherwise they are shares
    counts: Counts | None = None


def bin_counts(
    feed: Sequence[Count],
    supernatant: Sequence[Count],
    blanks: Sequence[Count],
    intervals: int,
    dilution_cv: float,
    errors: CountErrors = POISSON,
    flow_ratio: float = 1.0,
) -> Binned:
    """A counter's files on one grid, as volumes. `flow_ratio` is the supernatant's flow over the feed's."""
    edges = common_grid([count.sizes.edges_um for count in (*feed, *supernatant, *blanks)])
    blank = pool_blanks(blanks, edges)
    before, after = (pool(counts, edges, blank, dilution_cv, errors) for counts in (feed, supernatant))
    after = replace(after, neat=after.neat / flow_ratio)
    particle_volume = particle_volumes(edges)
    return Binned(
        edges,
        interval_bounds(edges, intervals),
        before.concentration(blank) * particle_volume,
        after.concentration(blank) * particle_volume,
        absolute=True,
        counts=Counts(before, after, blank),
    )


def bin_amounts(
    feed: Sequence[Count],
    supernatant: Sequence[Count],
    intervals: int,
    absolute: bool,
    flow_ratio: float = 1.0,
) -> Binned:
    """Shares or concentrations on one grid. Empty ends are cut, since a laser's grid spans six decades."""
    edges = common_grid([count.sizes.edges_um for count in (*feed, *supernatant)])
    before, after = (mean_volume(measured, edges, absolute) for measured in (feed, supernatant))
    filled = np.flatnonzero((before > 0) | (after > 0))
    if not len(filled):
        raise ValueError("the files hold nothing in the sizes that they have in common")
    first, last = filled[0], filled[-1] + 1
    edges = edges[first : last + 1]
    after = after * (flow_ratio if absolute else 1.0)
    return Binned(edges, interval_bounds(edges, intervals), before[first:last], after[first:last], absolute)
