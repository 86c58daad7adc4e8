"""Putting a run's files on one footing: how much of how dilute a sample each one counted."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean

from centrilab.analysis.sizes.counting import Count
from centrilab.analysis.sizes.grids import widened
from centrilab.campaign.measurements import Listed
from centrilab.errors import InputError
from centrilab.instruments.sample import Sample
from centrilab.problems import of_counts
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.log import Log
from centrilab.problems.of_agreement import Stated, disagreements
from centrilab.problems.warning import DataWarning


@dataclass(frozen=True)
class Measured:
    """A sample with what samples.csv says of it."""

    listed: Listed
    stream: str
    sample: Sample
    total_counts: float  # in all of the file's channels; NaN if it holds no counts
    why_not: str = ""  # it is used unless there is a reason here
    instrument: str = ""  # in one spelling for the whole trial

    @property
    def file(self) -> str:
        """Its path from the trial's folder."""
        return self.listed.file

    @property
    def label(self) -> str:
        """Its name for people: the file, and the sample if one is picked from it."""
        return f"{self.file} ({self.listed.sample})" if self.listed.sample else self.file

    @property
    def counts_per_s(self) -> float:
        """The rate at which it was counted; NaN without a time."""
        return self.total_counts / (self.sample.time_s or math.nan)


def as_listed(sample: Sample, listed: Listed, run: str, log: Log) -> Measured:
    """The sample, with the sheet's values in place of the file's own."""
    if sample.kind == "concentration" and sample.dilution:
        log.note("Amounts per mL were taken to allow already for the dilution in their own file.")
        sample = replace(sample, dilution=1.0)
    for name, cause in sample.unreadable.items():
        if name != "aperture_um" and sample.kind == "counts" and getattr(listed, name) is None:
            raise InputError(
                f"gives a {name} that cannot be read: {cause} Give {name} in samples.csv.",
                ErrorCode.BAD_VALUE,
            )
    for note in sample.notes:
        log.note(f"Size files: {note}")
    log.add_all(map(of_counts.SizeFileWarning, sample.warnings), run, listed.file)
    for name in ("dilution", "volume_mL", "time_s") if sample.kind == "counts" else ():
        given, own = getattr(listed, name), getattr(sample, name)
        # An instrument writes a dilution of 1 where nobody has typed one in.
        is_idle = name == "dilution" and (own == 1 or listed.stream == "blank")
        if given and own and name in listed.places and not is_idle:
            used, other = Stated(given, str(listed.places[name])), Stated(own, "the file's own header")
            log.add_all(disagreements(name, used, [other], advice="Check which is right."), run, listed.file)
    sample = replace(
        sample,
        dilution=listed.dilution or sample.dilution,
        volume_mL=listed.volume_mL or sample.volume_mL,
        time_s=listed.time_s or sample.time_s,
    )
    total = float(sample.sizes.amounts.sum()) if sample.kind == "counts" else math.nan
    return Measured(listed, listed.stream, sample, total, why_not=listed.exclude)


def _count_exposures(samples: Sequence[Sample]) -> tuple[list[float] | None, DataWarning | None]:
    """Each count's volume or time, in one unit for all, or None if there is none; and what is amiss."""
    volumes = [sample.volume_mL for sample in samples if sample.volume_mL]
    times = [sample.time_s for sample in samples if sample.time_s]
    if len(volumes) == len(samples):
        return volumes, None
    if not volumes and not times:
        return [1.0] * len(samples), of_counts.NoExposures()
    if len({sample.aperture_um for sample in samples} - {None}) > 1:
        return None, of_counts.MixedBasis("apertures differ")
    if len(times) == len(samples):
        return times, of_counts.MixedBasis("by time") if volumes else None
    flows = [sample.volume_mL / sample.time_s for sample in samples if sample.volume_mL and sample.time_s]
    if flows and all(sample.volume_mL or sample.time_s for sample in samples):
        exposures = [sample.volume_mL or (sample.time_s or 0.0) * fmean(flows) for sample in samples]
        return exposures, of_counts.MixedBasis("by flow")
    return None, of_counts.MixedBasis("no link")


def _exposures(samples: Sequence[Sample]) -> tuple[list[float] | None, DataWarning | None]:
    kinds = sorted({sample.kind for sample in samples})
    if kinds == ["counts"]:
        return _count_exposures(samples)
    if kinds == ["concentration"]:
        return [1.0] * len(samples), None
    return None, of_counts.MixedKinds(list(kinds)) if len(kinds) > 1 else None


def _dilution_warnings(files: Sequence[Measured]) -> Iterator[tuple[DataWarning, str]]:
    """Each with the file that it is about, if there is one."""
    diluted = [file for file in files if file.stream != "blank"]
    lacking = [file for file in diluted if file.sample.dilution is None]
    if 0 < len(lacking) < len(diluted):
        yield of_counts.DilutionMissing(lacking[0].file), lacking[0].file
    elif {"feed", "supernatant"} <= {file.stream for file in lacking}:
        yield of_counts.DilutionMissing(), ""


@dataclass(frozen=True)
class Streams:
    """A run's files, by stream."""

    comparable: bool  # their concentrations can be set against each other, and not only their shapes
    counted: bool  # they are counts, as well
    feed: list[Count] = field(default_factory=list)
    supernatant: list[Count] = field(default_factory=list)
    blank: list[Count] = field(default_factory=list)


def by_stream(files: Sequence[Measured], run: str, log: Log) -> Streams:
    """The files of each stream, each with its exposure and dilution."""
    exposures, amiss = _exposures([file.sample for file in files])
    if amiss:
        log.add(amiss, run)
    for warning, name in _dilution_warnings(files) if exposures else ():
        log.add(warning, run, name)
    smallest = min(file.sample.sizes.edges_um[0] for file in files)
    largest = max(file.sample.sizes.edges_um[-1] for file in files)
    counts: dict[str, list[Count]] = {}
    for file, exposure in zip(files, exposures or [1.0] * len(files), strict=True):
        sizes = file.sample.sizes
        if file.sample.from_particle_list:  # it has no window: a size that it lacks was not there
            sizes = widened(sizes, smallest, largest)
        counts.setdefault(file.stream, []).append(Count(sizes, exposure, file.sample.dilution or 1.0))
    comparable = exposures is not None
    return Streams(comparable, comparable and files[0].sample.kind == "counts", **counts)
