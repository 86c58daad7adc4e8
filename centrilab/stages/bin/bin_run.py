"""One run's files to its size distributions, on one grid and in intervals."""

import contextlib
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

from centrilab.analysis.curves.efficiency import mass_yield
from centrilab.analysis.sizes.binning import Binned, Counts, bin_amounts, bin_counts
from centrilab.analysis.sizes.count_errors import POISSON, CountErrors, TrialErrors
from centrilab.analysis.sizes.counting import Count
from centrilab.analysis.sizes.stream_sizes import Sizing, size_counts, size_shares
from centrilab.campaign.config import Analysis
from centrilab.campaign.run import Operation
from centrilab.problems.log import Log
from centrilab.problems.of_counts import BlankUnused, MissingStream
from centrilab.stages.bin.count_checks import check_counts
from centrilab.stages.bin.exposure import Measured, Streams, by_stream
from centrilab.stages.bin.selection import select
from centrilab.stages.bin.single_counts import repeat_differences
from centrilab.stages.results.measurement_results import ScatterResult
from centrilab.stages.results.run_results import RunRecord


def _sizing(stream: Sequence[Count], streams: Streams, errors: CountErrors) -> Sizing | None:
    if not stream:
        return None
    return size_counts(stream, streams.blank, errors) if streams.counted else size_shares(stream)


def _binned(streams: Streams, analysis: Analysis, errors: CountErrors, flow_ratio: float) -> Binned | None:
    if not (streams.feed and streams.supernatant):
        return None
    if streams.counted:
        counts = (streams.feed, streams.supernatant, streams.blank)
        return bin_counts(*counts, analysis.intervals, analysis.dilution_cv, errors, flow_ratio)
    return bin_amounts(streams.feed, streams.supernatant, analysis.intervals, streams.comparable, flow_ratio)


def _sized_alone(
    files: Sequence[Measured], stream: str, errors: CountErrors, run: str, log: Log
) -> Sizing | None:
    """The sizes of a stream whose concentration is not used, so that it needs no dilution."""
    samples = [replace(file, stream="feed") for file in files if file.stream == stream]
    if not samples:
        return None
    blanks = [file for file in files if file.stream == "blank" and samples[0].sample.kind == "counts"]
    streams = by_stream([*samples, *blanks], run, log if blanks else Log())
    sizing = _sizing(streams.feed, streams, errors)
    if sizing and not sizing.volume.amounts.sum() > 0:
        raise ValueError(f"the {stream} sample holds no particles")
    return sizing


def _with_feed_and_supernatant(
    run: RunRecord, files: Sequence[Measured], analysis: Analysis, errors: CountErrors, log: Log
) -> RunRecord:
    name = run.name
    streams = by_stream(files, name, log)
    if streams.blank and not streams.counted:
        log.add(BlankUnused(), name)
    feed = _sizing(streams.feed, streams, errors)
    if feed and not feed.volume.amounts.sum() > 0:
        when = " once the blank is taken off" if streams.blank else ""
        raise ValueError(f"the feed holds no particles{when}")
    return replace(
        run,
        feed=feed,
        supernatant=_sizing(streams.supernatant, streams, errors),
        binned=_binned(streams, analysis, errors, run.operation.flow_ratio),
    )


def with_other_instruments(run: RunRecord, files: Sequence[Measured]) -> RunRecord:
    """The binned run with each stream's sizes on every instrument that measured it, less its own blank."""
    own = {"feed": run.feed, "supernatant": run.supernatant, "sediment": run.sediment}
    own["sheared"] = run.sheared_sample
    sizes = {stream: {run.instrument: sizing} for stream, sizing in own.items()}
    others = [file for file in files if file.instrument != run.instrument and not file.listed.exclude]
    for name in dict.fromkeys(file.instrument for file in others):
        its = [replace(file, why_not="") for file in others if file.instrument == name]
        its = [file for file in select(its, Operation(), run.name, Log()) if not file.why_not]
        for stream in sizes:
            with contextlib.suppress(ValueError):
                sizes[stream][name] = _sized_alone(its, stream, POISSON, run.name, Log())
    volumes = {
        stream: {name: sizing.volume for name, sizing in sizings.items() if sizing and sizing.median > 0}
        for stream, sizings in sizes.items()
    }
    return replace(run, by_instrument={stream: of for stream, of in volumes.items() if len(of) > 1})


def _missing_stream(run: RunRecord) -> str:
    """The stream that the run would need for a curve, if it seems to have been meant to have one."""
    sized = [sizing for sizing in (run.feed, run.supernatant, run.sediment) if sizing]
    if len(sized) != 1:
        return ""
    if not run.feed:
        return "feed"
    has_other_yield = run.inputs.recorded.mass_yield.known or math.isfinite(run.inputs.assays.feed_solids)
    return "" if has_other_yield or run.sheared_sample else "supernatant"


def _yield_se_with_one_more(binned: Binned | None, errors: CountErrors) -> float:
    """The yield's standard error, with one more count of each sample and these errors beyond Poisson's."""
    if not (binned and binned.counts):
        return math.nan
    feed, supernatant = (
        replace(stream.with_one_more_repeat(), errors=errors)
        for stream in (binned.counts.feed, binned.counts.supernatant)
    )
    return mass_yield(replace(binned, counts=Counts(feed, supernatant, binned.counts.blank)))[1]


def learn_errors(files_by_run: Iterable[Sequence[Measured]], analysis: Analysis) -> TrialErrors:
    """What a trial's repeats show of its counts' errors. A beaker that runs share counts once."""
    by_beaker = {names: seen for files in files_by_run for names, seen in repeat_differences(files).items()}
    return TrialErrors.learn(list(chain(*by_beaker.values())), analysis.count_errors.given)


def bin_run(
    run: RunRecord, files: Sequence[Measured], analysis: Analysis, trial_errors: TrialErrors, log: Log
) -> RunRecord:
    """The run with each stream sized, and feed and supernatant binned together, from the files that are used.

    Raises ValueError if the files give nothing.
    """
    name = run.name
    elsewhere = {
        file.stream for file in files if file.instrument != run.instrument and not file.listed.exclude
    }
    files = [file for file in files if not file.why_not]
    errors = trial_errors.of_run(list(chain(*repeat_differences(files).values())))
    compared = [file for file in files if file.stream in ("feed", "supernatant", "blank")]
    if any(file.stream != "blank" for file in compared):
        run = _with_feed_and_supernatant(run, compared, analysis, errors, log)
    run = replace(
        run,
        sediment=_sized_alone(files, "sediment", errors, name, log),
        sheared_sample=_sized_alone(files, "sheared", errors, name, log),
    )
    sized = (run.feed, run.supernatant, run.sediment, run.sheared_sample)
    if any(sizing and sizing.counted_um3 > 0 for sizing in sized):
        hoped_for = errors if trial_errors.differences else replace(POISSON, **trial_errors.given)
        one_more = _yield_se_with_one_more(run.binned, hoped_for)
        scatter = ScatterResult(errors, tuple(trial_errors.given), trial_errors.differences, one_more)
        run = replace(run, scatter=scatter)
    if _missing_stream(run) not in ("", *elsewhere):
        log.add(MissingStream(_missing_stream(run)), name)
    check_counts(run, files, log)
    return run
