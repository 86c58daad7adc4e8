"""Warnings that the size files themselves give cause for."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from centrilab.analysis.sizes.binning import Binned, Counts
from centrilab.analysis.sizes.grids import ROUNDING, merge
from centrilab.problems import of_counts as doubts
from centrilab.problems.doubt import Doubt
from centrilab.problems.log import Log
from centrilab.stages.bin.exposure import Measured
from centrilab.stages.results.run_results import RunRecord

COINCIDENCE_RATE = 1000.0  # counts a second
APERTURE_RANGE = (0.02, 0.40)  # of the aperture's diameter
BLANK_SHARE = 0.10
REPEAT_CHANCE = 0.005
END_DENSITY = 0.20  # of the feed's peak; a log-normal that is cut there has lost about 4 %
NOTICEABLE = 0.02

_AboutFiles = Iterator[tuple[Doubt, str]]  # each warning with the file that it is about


def _content(file: Measured) -> tuple[str, bytes]:
    return file.checksum, file.sample.sizes.amounts.tobytes()


def _listed_twice(files: Sequence[Measured]) -> _AboutFiles:
    feeds = {_content(file): file.file for file in files if file.stream == "feed"}
    for file in files:
        if file.stream == "supernatant" and _content(file) in feeds:
            yield doubts.SameFile(file.file, feeds[_content(file)]), file.file
    listings = Counter((file.file, file.stream, _content(file)) for file in files)
    for (name, stream, _), times in listings.items():
        if times > 1:
            yield doubts.RepeatedFile(name, times, stream), name


def _count_rate(file: Measured) -> float:
    return float(file.sample.sizes.amounts.sum()) / file.sample.time_s if file.sample.time_s else 0.0


def _instrument(files: Sequence[Measured]) -> _AboutFiles:
    counted = [file for file in files if file.sample.kind == "counts" and file.stream != "blank"]
    fastest = max(counted, key=_count_rate, default=None)
    if fastest and _count_rate(fastest) > COINCIDENCE_RATE:
        corrected = fastest.sample.coincidence_corrected
        yield (
            doubts.Coincidence(fastest.file, _count_rate(fastest), COINCIDENCE_RATE, corrected),
            fastest.file,
        )
    apertures = sorted({file.sample.aperture_um for file in files if file.sample.aperture_um})
    if len(apertures) > 1:
        yield doubts.UnlikeApertures(apertures), ""
    for file in counted:
        aperture, sizes = file.sample.aperture_um, file.sample.sizes
        if aperture is None:
            continue
        smallest, largest = (aperture * share for share in APERTURE_RANGE)
        shares = np.maximum(sizes.shares, sizes.to("volume").shares)
        if shares[(sizes.centres_um < smallest) | (sizes.centres_um > largest)].sum() > NOTICEABLE:
            yield doubts.OutsideAperture(file.file, smallest, largest, aperture), file.file
            return


def _counts(counts: Counts) -> Iterator[Doubt]:
    for name, stream in (("feed", counts.feed), ("supernatant", counts.supernatant)):
        blank = counts.blank.rate.sum() * stream.exposure
        total = stream.counts.sum()
        if blank > BLANK_SHARE * total > 0:
            yield doubts.HighBlank(blank / total, name)
        if stream.agreement < REPEAT_CHANCE:
            yield doubts.RepeatsScatter(name)
        if total == 0:
            yield doubts.EmptySample(name)


def _window(run: RunRecord, binned: Binned) -> Iterator[Doubt]:
    smallest, largest = binned.edges[0], binned.edges[-1]
    for name, sizing in (("feed", run.feed), ("supernatant", run.supernatant)):
        if sizing:
            edges = sizing.volume.edges_um
            outside = (edges[:-1] < smallest * (1 - ROUNDING)) | (edges[1:] > largest * (1 + ROUNDING))
            lost = sizing.volume.shares[outside].sum()
            if lost > NOTICEABLE:
                yield doubts.UnlikeRanges(smallest, largest, lost, name)
    widths = np.diff(np.log(binned.edges[binned.bounds]))
    feed = merge(binned.feed, binned.bounds) / widths
    supernatant = merge(binned.supernatant, binned.bounds) / widths
    for index, size, end in ((0, smallest, "lower"), (-1, largest, "upper")):
        density = max(feed[index], supernatant[index]) if binned.absolute else feed[index]
        if density > END_DENSITY * feed.max():
            yield doubts.WindowCutOff(end, size)


def check_counts(run: RunRecord, files: Sequence[Measured], log: Log) -> None:
    """Warn of all that is doubtful in a run's size files."""
    for doubt, file in (*_listed_twice(files), *_instrument(files)):
        log.add(doubt, run.run.name, file)
    if run.binned and run.binned.counts:
        log.add_all(_counts(run.binned.counts), run.run.name)
    if run.binned:
        log.add_all(_window(run, run.binned), run.run.name)
