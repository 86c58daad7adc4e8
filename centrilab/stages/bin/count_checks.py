"""Warnings that the size files themselves give cause for."""

from collections.abc import Iterator, Sequence

import numpy as np

from centrilab.analysis.curves.efficiency import mass_yield
from centrilab.analysis.sizes.binning import Binned, Counts
from centrilab.analysis.sizes.distribution import particle_volumes
from centrilab.analysis.sizes.grids import ROUNDING, merge
from centrilab.problems import of_counts
from centrilab.problems.log import Log
from centrilab.problems.warning import DataWarning
from centrilab.stages.bin.exposure import Measured
from centrilab.stages.results.run_results import RunRecord

COINCIDENCE_RATE = 1000.0  # counts a second
APERTURE_RANGE = (0.02, 0.40)  # of the aperture's diameter
BLANK_SHARE = 0.10
BLANK_EFFECT = 3.0  # standard errors of the yield
COARSE_BLANK_EFFECT = 1.25
END_DENSITY = 0.20  # of the feed's peak; a log-normal that is cut there has lost about 4 %
NOTICEABLE = 0.02

_AboutFiles = Iterator[tuple[DataWarning, str]]  # each warning with the file that it is about


def _instrument(files: Sequence[Measured]) -> _AboutFiles:
    counted = [file for file in files if file.sample.kind == "counts" and file.stream != "blank"]
    too_fast = [file for file in counted if file.counts_per_s > COINCIDENCE_RATE]
    if too_fast:
        fastest = max(too_fast, key=lambda file: file.counts_per_s)
        corrected = fastest.sample.coincidence_corrected
        yield (
            of_counts.Coincidence(fastest.label, fastest.counts_per_s, COINCIDENCE_RATE, corrected),
            fastest.file,
        )
    apertures = sorted({file.sample.aperture_um for file in files if file.sample.aperture_um})
    if len(apertures) > 1:
        first = {file.sample.aperture_um: file for file in reversed(files)}
        yield of_counts.UnlikeApertures(apertures, [first[size].label for size in apertures]), ""
    for file in counted:
        aperture, sizes = file.sample.aperture_um, file.sample.sizes
        if aperture is None:
            continue
        smallest, largest = (aperture * share for share in APERTURE_RANGE)
        shares = np.maximum(sizes.shares, sizes.to("volume").shares)
        if shares[(sizes.centres_um < smallest) | (sizes.centres_um > largest)].sum() > NOTICEABLE:
            yield of_counts.OutsideAperture(file.file, smallest, largest, aperture), file.file
            return


def _yield_without_blank(binned: Binned, counts: Counts) -> float:
    volumes = particle_volumes(binned.edges)
    feed, supernatant = (
        stream.counts @ volumes / stream.neat for stream in (counts.feed, counts.supernatant)
    )
    return float(1 - supernatant / feed)


def _is_coarse(binned: Binned, counts: Counts) -> bool:
    """Whether the blank's particles are clearly larger than the supernatant's. The usual dust is finer."""
    volumes = particle_volumes(binned.edges)
    blank, sample = counts.blank.rate, counts.supernatant.counts
    return bool(blank @ volumes * sample.sum() > 2 * (sample @ volumes) * blank.sum())


def _counts(binned: Binned, counts: Counts, files: Sequence[Measured]) -> _AboutFiles:
    def of(stream: str) -> list[Measured]:
        return [file for file in files if file.stream == stream]

    captured, se = mass_yield(binned)
    shares = {}
    for name, stream in (("feed", counts.feed), ("supernatant", counts.supernatant)):
        total = stream.counts.sum()
        if total == 0:
            yield of_counts.EmptySample(name, [file.label for file in of(name)]), of(name)[0].file
        else:
            shares[name] = counts.blank.rate.sum() * stream.exposure / total
    if of("blank") and "feed" in shares:
        most = max(shares, key=shares.__getitem__)
        without = _yield_without_blank(binned, counts)
        allowed = se * (COARSE_BLANK_EFFECT if _is_coarse(binned, counts) else BLANK_EFFECT)
        if shares[most] > BLANK_SHARE or abs(captured - without) > allowed:
            names = [file.label for file in of("blank")]
            yield of_counts.HighBlank(names, shares[most], most, captured, without), of("blank")[0].file


def _window(run: RunRecord, binned: Binned) -> Iterator[DataWarning]:
    smallest, largest = binned.edges[0], binned.edges[-1]
    for name, sizing in (("feed", run.feed), ("supernatant", run.supernatant)):
        if sizing:
            edges = sizing.volume.edges_um
            outside = (edges[:-1] < smallest * (1 - ROUNDING)) | (edges[1:] > largest * (1 + ROUNDING))
            lost = sizing.volume.shares[outside].sum()
            if lost > NOTICEABLE:
                yield of_counts.UnlikeRanges(smallest, largest, lost, name)
    widths = np.diff(np.log(binned.edges[binned.bounds]))
    feed = merge(binned.feed, binned.bounds) / widths
    supernatant = merge(binned.supernatant, binned.bounds) / widths
    limits = run.operation
    for index, size, end, limit in (
        (0, smallest, "lower", limits.size_min_um),
        (-1, largest, "upper", limits.size_max_um),
    ):
        density = max(feed[index], supernatant[index]) if binned.absolute else feed[index]
        # The user's own limit is no surprise, but a sheared median still takes the yield to be of all sizes.
        is_meant = abs(np.log(size / limit)) < widths[index] and not run.breaks if limit > 0 else False
        if density > END_DENSITY * feed.max() and not is_meant:
            yield of_counts.WindowCutOff(end, size)


def check_counts(run: RunRecord, files: Sequence[Measured], log: Log) -> None:
    """Warn of all that is doubtful in a run's size files."""
    found = list(_instrument(files))
    if run.binned and run.binned.counts:
        found += _counts(run.binned, run.binned.counts, files)
    for warning, file in found:
        log.add(warning, run.name, file)
    if run.binned:
        log.add_all(_window(run, run.binned), run.name)
