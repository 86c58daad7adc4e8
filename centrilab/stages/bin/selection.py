"""Which of a run's size files are used, and which of their sizes."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from centrilab.analysis.sizes.grids import within
from centrilab.campaign.run import Operation
from centrilab.problems import of_counts
from centrilab.problems.log import Log
from centrilab.problems.of_agreement import disagreements
from centrilab.stages.bin.exposure import Measured
from centrilab.stages.bin.single_counts import group_means

# Two measurements with at least so much in them are never the same by chance.
_MANY_COUNTS = 100
_LEAST_CHANNELS = {"counts": 3, "concentration": 8, "shares": 8}


def _content(file: Measured) -> tuple[bytes, str, str]:
    """What is the same in a copy. A file that holds little is the same only as itself."""
    amounts = file.sample.sizes.amounts
    is_telling = np.count_nonzero(amounts) >= _LEAST_CHANNELS[file.sample.kind]
    if is_telling and (file.sample.kind != "counts" or amounts.sum() >= _MANY_COUNTS):
        return amounts.tobytes(), "", ""
    return amounts.tobytes(), file.file, file.sample.name


def _without_copies(files: Sequence[Measured], run: str, log: Log) -> Iterator[Measured]:
    """A count that stands twice in one stream is used once. One that stands in two streams is flagged."""
    firsts: dict[tuple[bytes, str, str], dict[str, Measured]] = {}
    for file in files:
        if file.why_not:
            yield file
            continue
        by_stream = firsts.setdefault(_content(file), {})
        first = by_stream.setdefault(file.stream, file)
        other = next(iter(by_stream.values()))
        if first is not file:
            log.add(of_counts.RepeatedFile(file.label, first.label, file.stream), run, file.file)
            file = replace(file, why_not=f"it is identical to {first.label}, which is used")
        elif other is not file:
            log.add(of_counts.SameFile(file.label, file.stream, other.label, other.stream), run, file.file)
        yield file


def _through_one_aperture(files: Sequence[Measured], run: str, log: Log) -> Iterator[Measured]:
    """Of a stream's counts through several apertures, only those through the run's usual one are used."""
    known = [file for file in files if file.sample.aperture_um and not file.why_not]
    samples = [file for file in known if file.stream != "blank"]
    counts = Counter(file.sample.aperture_um for file in samples)
    streams = {size: {file.stream for file in samples if file.sample.aperture_um == size} for size in counts}
    by_preference = sorted(counts, key=lambda size: (-len(streams[size]), -counts[size]))
    for file in files:
        aperture = file.sample.aperture_um
        usual = next((size for size in by_preference if file.stream in (*streams[size], "blank")), None)
        if aperture and usual and aperture != usual and not file.why_not:
            log.add(of_counts.OtherAperture(file.label, aperture, usual), run, file.file)
            reason = (
                f"it was counted through an aperture of {aperture:g} µm, and the others through {usual:g}"
            )
            file = replace(file, why_not=reason)
        yield file


def _own_before_shared(files: Sequence[Measured], stream: str, run: str, log: Log) -> list[Measured]:
    """A run's own feed or blank is pooled with the trial's shared one only if they agree."""
    used = [file for file in files if file.stream == stream and not file.why_not]
    own, shared = ([file for file in used if bool(file.listed.run) == has_run] for has_run in (True, False))
    if not (own and shared):
        return list(files)
    advice = (
        f"The shared {stream} was left out of this run. Check that each file is listed for the right runs."
    )
    for quantity, (of_own, of_shared), relative in group_means(own, shared):
        for warning in disagreements(
            f"the {stream}'s {quantity}", of_own, [of_shared], relative, advice=advice
        ):
            log.add(warning, run, own[0].file)
            reason = f"run {run} has a {stream} of its own, which differs"
            return [
                replace(file, why_not=reason) if any(file is other for other in shared) else file
                for file in files
            ]
    return list(files)


def _within_limits(files: Sequence[Measured], operation: Operation, run: str, log: Log) -> list[Measured]:
    limits = (operation.size_min_um, operation.size_max_um)
    if np.isnan(limits).all():
        return list(files)
    limited = []
    for file in files:
        try:
            limited.append(
                replace(file, sample=replace(file.sample, sizes=within(file.sample.sizes, *limits)))
            )
        except ValueError:
            if not file.why_not:
                edges = file.sample.sizes.edges_um
                log.add(of_counts.NothingWithinLimits(file.label, edges[0], edges[-1]), run, file.file)
                return list(files)
            limited.append(file)
    return limited


def select(files: Sequence[Measured], operation: Operation, run: str, log: Log) -> list[Measured]:
    """The files in their order, cut to the run's size limits. Each that is not to be used says why."""
    files = list(_without_copies(files, run, log))
    files = list(_through_one_aperture(files, run, log))
    files = _within_limits(files, operation, run, log)
    for stream in ("feed", "blank"):
        files = _own_before_shared(files, stream, run, log)
    return files


def check_copies_across_runs(files_by_run: Mapping[str, Sequence[Measured]], log: Log) -> None:
    """Warn of a count that stands in two runs, unless it is one file that they may well share."""
    firsts: dict[tuple[bytes, str, str], tuple[str, Measured]] = {}
    for run, files in files_by_run.items():
        for file in files:
            first_run, first = (
                firsts.setdefault(_content(file), (run, file)) if not file.why_not else (run, file)
            )
            # One file can be the feed or blank of several runs, or pass from one stage on to the next.
            may_be_shared = file.stream in ("feed", "blank") or file.stream != first.stream
            if first_run != run and not (first.label == file.label and may_be_shared):
                log.add(of_counts.CopiedBetweenRuns(file.label, first.label, first_run), run, file.file)
                if first.label != file.label:
                    log.add(of_counts.CopiedBetweenRuns(first.label, file.label, run), first_run, first.file)
