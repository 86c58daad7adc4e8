"""One run's files to its size distributions, on one grid and in intervals."""

import math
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


def _sized_alone(files: Sequence[Measured], stream: str, run: str, log: Log) -> Sizing | None:
    """The sizes of a stream whose concentration is not used, so that it needs no dilution."""
    samples = [replace(file, stream="feed") for file in files if file.stream == stream]
    if not samples:
        return None
    blanks = [file for file in files if file.stream == "blank" and samples[0].sample.kind == "counts"]
    streams = by_stream([*samples, *blanks], run, log if blanks else Log())
    sizing = _sizing(streams.feed, streams)
    if sizing and not sizing.volume.amounts.sum() > 0:
        raise ValueError(f"the {stream} sample holds no particles")
    return sizing


def _with_feed_and_supernatant(
    run: RunRecord, files: Sequence[Measured], intervals: int, dilution_cv: float, log: Log
) -> RunRecord:
    name = run.run.name
    streams = by_stream(files, name, log)
    if streams.blank and not streams.counted:
        log.add(BlankUnused(), name)
    feed = _sizing(streams.feed, streams)
    if feed and not feed.volume.amounts.sum() > 0:
        when = " once the blank is taken off" if streams.blank else ""
        raise ValueError(f"the feed holds no particles{when}")
    return replace(
        run,
        feed=feed,
        supernatant=_sizing(streams.supernatant, streams),
        binned=_binned(streams, intervals, dilution_cv, run.run.operation.flow_ratio),
    )


def _missing_stream(run: RunRecord) -> str:
    """The stream that the run would need for a curve, if it seems to have been meant to have one."""
    sized = [sizing for sizing in (run.feed, run.supernatant, run.sediment) if sizing]
    if len(sized) != 1:
        return ""
    if not run.feed:
        return "feed"
    has_other_yield = run.run.recorded.mass_yield.known or math.isfinite(run.run.assays.feed_solids)
    return "" if has_other_yield or run.sheared_sample else "supernatant"


def bin_run(
    run: RunRecord, files: Sequence[Measured], intervals: int, dilution_cv: float, log: Log
) -> RunRecord:
    """The run with each stream sized, and feed and supernatant binned together.

    Raises ValueError if the files give nothing.
    """
    name = run.run.name
    compared = [file for file in files if file.stream in ("feed", "supernatant", "blank")]
    if any(file.stream != "blank" for file in compared):
        run = _with_feed_and_supernatant(run, compared, intervals, dilution_cv, log)
    run = replace(
        run,
        sediment=_sized_alone(files, "sediment", name, log),
        sheared_sample=_sized_alone(files, "sheared", name, log),
    )
    if _missing_stream(run):
        log.add(MissingStream(_missing_stream(run)), name)
    check_counts(run, files, log)
    return run
