"""Runs with a sediment sample: three streams reconciled, or two streams and a yield."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.curves.efficiency import MIN_FEED_SHARE, Efficiency
from centrilab.analysis.curves.size_scales import reconcile_scales
from centrilab.analysis.curves.three_streams import Balance, unweighted_split
from centrilab.analysis.estimate import Estimate
from centrilab.analysis.sizes.binning import Binned
from centrilab.analysis.sizes.distribution import Distribution, particle_volumes
from centrilab.analysis.sizes.grids import common_grid, interval_bounds, merge, regrid
from centrilab.analysis.sizes.stream_sizes import Sizing
from centrilab.errors import UndeterminedError
from centrilab.problems import of_streams
from centrilab.problems.log import Log
from centrilab.problems.of_counts import UnlikeRanges
from centrilab.problems.of_fits import SharesWithoutYield
from centrilab.problems.of_mishaps import SizeScalesDiffer
from centrilab.problems.warning import DataWarning
from centrilab.stages.results.measurement_results import SplitResult
from centrilab.stages.results.run_results import RunRecord, Source, YieldResult

ASSUMED_YIELD_SE = 0.02  # of a measured yield that comes with none
_MISFIT = 0.07  # of the feed; the published screen, sieved by hand, misplaces 0.05
_SMOOTH_MISFIT = 0.02
_HOPELESS = 0.25


def _on_one_grid(run: RunRecord, sizings: dict[str, Sizing], log: Log) -> tuple[Array, Array]:
    """The edges that all the streams cover, without empty ends, and each stream's shares of its whole."""
    volumes = [sizing.volume for sizing in sizings.values()]
    try:
        edges = common_grid([volume.edges_um for volume in volumes])
    except ValueError as error:
        raise UndeterminedError(str(error)) from None
    shares = np.array([regrid(volume.edges_um, volume.shares, edges) for volume in volumes])
    for stream, inside in zip(sizings, shares.sum(axis=1), strict=True):
        if inside < 0.5:
            raise UndeterminedError(f"most of the {stream} lies outside the sizes that all files cover")
        if inside < 0.98:
            log.add(UnlikeRanges(edges[0], edges[-1], 1 - inside, stream), run.name)
    filled = np.flatnonzero(shares.max(axis=0) > 1e-6)
    first, last = filled[0], filled[-1] + 1
    return edges[first : last + 1], shares[:, first:last]


def _particle_share(sizings: Sequence[Sizing], edges: Array) -> Array | None:
    """The share that one counted particle makes, by stream and interval; None unless all were counted."""
    counted = np.array([sizing.counted_um3 for sizing in sizings])
    return np.outer(1 / counted, particle_volumes(edges)) if (counted > 0).all() else None


def _check_split(balance: Balance) -> None:
    """Raises UndeterminedError, with the cause, for a balance that gives no usable split."""
    split = balance.split
    if not 0 < split.value < 1:
        between = "sediment" if split.value >= 1 else "supernatant"
        raise UndeterminedError(
            f"the feed's sizes do not lie between those of the other two, as if feed and {between} "
            "were swapped"
        )
    if balance.misplaced > _HOPELESS:
        raise UndeterminedError(f"the best split misplaces {balance.misplaced:.0%} of the feed")
    if split.se > 0.2:
        raise UndeterminedError("the sediment and the supernatant are too alike in size to show the split")


def _misfits(balance: Balance, size_um: Array) -> Iterator[DataWarning]:
    """Errors of measurement jump from class to class. A sample of something else leaves a smooth wave."""
    residual = balance.residual
    is_smooth = residual[1:] @ residual[:-1] > 0.6 * (residual @ residual)
    if balance.misplaced > (_SMOOTH_MISFIT if is_smooth else _MISFIT):
        worst = np.abs(residual).argmax()
        yield of_streams.SampleDoesNotFit(balance.misplaced, size_um[worst], bool(residual[worst] > 0))


def _yield_to_join(run: RunRecord, from_sizes: Estimate, log: Log) -> Estimate | None:
    """The run's measured yield with an error, unless the sizes contradict it.

    Turbidity is no such measure.
    """
    measured = run.mass_yield
    if not measured.known or run.capture.source is Source.TURBIDITY:
        return None
    se = measured.se if measured.has_error else ASSUMED_YIELD_SE
    if abs(measured.value - from_sizes.value) > max(0.02, 3 * np.hypot(se, from_sizes.se_or_zero)):
        log.add(of_streams.SplitDisagrees(measured.value, run.capture.source, from_sizes.value), run.name)
        return None
    if not measured.has_error:
        log.note(f"Run {run.name}: its yield has no error, and joined the balance with ± {se} assumed.")
    return Estimate(measured.value, se)


def _efficiency(balance: Balance, edges: Array) -> Efficiency:
    enough = np.minimum(balance.measured[0], balance.adjusted[0]) >= MIN_FEED_SHARE
    se = np.sqrt(np.maximum(np.diag(balance.efficiency_covariance), 0.0))
    return Efficiency(
        size_um=(edges[:-1] + edges[1:]) / 2,
        lower_um=edges[:-1],
        upper_um=edges[1:],
        value=np.where(enough, balance.efficiency, np.nan),
        se=np.where(enough & (se > 1e-9), se, np.nan),
        feed_counts=np.full(len(se), np.nan),
    )


def _reconciled(run: RunRecord, sizings: dict[str, Sizing], intervals: int, log: Log) -> RunRecord:
    edges, shares = _on_one_grid(run, sizings, log)
    bounds = interval_bounds(edges, intervals)
    particle_share = _particle_share(list(sizings.values()), edges[bounds])
    scaled = reconcile_scales(edges, shares, bounds, particle_share)
    balance = scaled.balance
    _check_split(balance)
    log.add_all(_misfits(balance, np.sqrt(edges[bounds][:-1] * edges[bounds][1:])), run.name)
    split = SplitResult(
        balance.split, unweighted_split(merge(shares, bounds)), balance.weights, balance.misplaced
    )
    known = _yield_to_join(run, balance.split, log)
    if known:
        scaled = reconcile_scales(edges, shares, bounds, particle_share, known)
        split = replace(split, joined=run.capture.source)
    balance, shares = scaled.balance, scaled.shares
    if scaled.ln_shifts is not None:
        sediment, supernatant = np.expm1(scaled.ln_shifts)
        log.add(
            SizeScalesDiffer(sediment, supernatant, balance.split.value, scaled.unshifted_split), run.name
        )
    return replace(
        run,
        split=split,
        balance=balance,
        capture=YieldResult(balance.split, Source.THREE_STREAMS),
        binned=Binned(edges, bounds, shares[0], shares[2], absolute=False),
        efficiency=_efficiency(balance, edges[bounds]),
    )


def _with_third_stream(run: RunRecord, sizings: dict[str, Sizing], intervals: int, log: Log) -> RunRecord:
    """The run with the stream that it lacks, from f = E c + (1 − E) e."""
    split = run.mass_yield.value
    edges, shares = _on_one_grid(run, sizings, log)
    if run.feed:
        feed, sediment = shares
        passed = feed - split * sediment
    else:
        sediment, supernatant = shares
        passed = (1 - split) * supernatant
        feed = split * sediment + passed
        run = replace(run, feed=Sizing(Distribution(edges, feed, "volume")), feed_is_inferred=True)
        log.note(f"Run {run.name}: the feed's sizes follow from the other two streams and the yield.")
    bounds = interval_bounds(edges, intervals)
    excess = -np.minimum(merge(passed, bounds), 0.0).sum()
    if excess > 0.05:
        log.add(of_streams.TwoStreamsCannotBalance(excess, split), run.name)
    return replace(run, binned=Binned(edges, bounds, feed, passed / (1 - split), absolute=False))


def with_sediment(run: RunRecord, intervals: int, log: Log) -> RunRecord:
    """The run with what its sediment sample adds. A run without one is unchanged."""
    streams = {"feed": run.feed, "sediment": run.sediment, "supernatant": run.supernatant}
    sizings = {stream: sizing for stream, sizing in streams.items() if sizing}
    if run.sediment is None or len(sizings) < 2:
        return run
    if run.supernatant and run.sediment.median < 0.97 * run.supernatant.median:
        log.add(of_streams.SedimentFiner(run.sediment.median, run.supernatant.median), run.name)
    try:
        if len(sizings) == 3:
            return _reconciled(run, sizings, intervals, log)
        if 0 < run.mass_yield.value < 1:
            return _with_third_stream(run, sizings, intervals, log)
        log.add(SharesWithoutYield(), run.name)
    except UndeterminedError as error:
        log.add(of_streams.StreamsCannotBalance(str(error)), run.name)
    except np.linalg.LinAlgError:
        log.add(of_streams.StreamsCannotBalance("their shares do not fix a split"), run.name)
    return run
