"""One run's files to its two size distributions, on one grid and in intervals."""

from collections.abc import Sequence
from dataclasses import replace

from centrilab.analysis.sizes.binning import Binned, bin_amounts, bin_counts
from centrilab.analysis.sizes.counting import Count
from centrilab.analysis.sizes.stream_sizes import Sizing, size_counts, size_shares
from centrilab.problems.log import Log
from centrilab.problems.of_counts import BlankUnused, MissingStream
from centrilab.stages.bin.count_checks import check_counts
from centrilab.stages.bin.exposure import Measured, Streams, by_stream
from centrilab.stages.results.run_results import RunRecord


def _sizing(stream: Sequence[Count], streams: Streams) -> Sizing | None:
    if not stream:
        return None
    return size_counts(stream, streams.blank) if streams.counted else size_shares(stream)


def _binned(streams: Streams, intervals: int, dilution_cv: float, flow_ratio: float) -> Binned | None:
    if not (streams.feed and streams.supernatant):
        return None
    if streams.counted:
        return bin_counts(
            streams.feed, streams.supernatant, streams.blank, intervals, dilution_cv, flow_ratio
        )
    return bin_amounts(streams.feed, streams.supernatant, intervals, streams.comparable, flow_ratio)


def bin_run(
    run: RunRecord, files: Sequence[Measured], intervals: int, dilution_cv: float, log: Log
) -> RunRecord:
    """The run with each stream sized, and the two binned together. Raises ValueError if they give nothing."""
    name = run.run.name
    streams = by_stream(files, name, log)
    if streams.blank and not streams.counted:
        log.add(BlankUnused(), name)
    feed = _sizing(streams.feed, streams)
    if feed and not feed.volume.amounts.sum() > 0:
        when = " once the blank is taken off" if streams.blank else ""
        raise ValueError(f"the feed holds no particles{when}")
    run = replace(
        run,
        feed=feed,
        supernatant=_sizing(streams.supernatant, streams),
        binned=_binned(streams, intervals, dilution_cv, run.run.operation.flow_ratio),
    )
    if run.supernatant and not run.feed:
        log.add(MissingStream("feed"), name)
    elif not run.supernatant and not run.run.recorded.mass_yield.known:
        log.add(MissingStream("supernatant"), name)
    check_counts(run, files, log)
    return run
