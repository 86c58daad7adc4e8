"""Putting a run's files on one footing: how much of how dilute a sample each one counted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from centrilab.analysis.sizes.counting import Count
from centrilab.analysis.sizes.grids import widened
from centrilab.campaign.measurements import Listed
from centrilab.errors import InputError
from centrilab.instruments.sample import Sample
from centrilab.problems.log import Log

_GIVE = "Give each file's dilution in samples.csv, or name its label under `formats:` in config.yaml."


@dataclass(frozen=True)
class Measured:
    """A sample with what samples.csv says of it."""

    file: str
    stream: str
    sample: Sample
    checksum: str


def as_listed(sample: Sample, listed: Listed, checksum: str, run: str, log: Log) -> Measured:
    """The sample, with the sheet's values in place of the file's own."""
    if sample.kind == "concentration" and sample.dilution:
        log.note("Amounts per mL were taken to allow already for the dilution in their own file.")
        sample = replace(sample, dilution=1.0)
    for name, cause in sample.unreadable.items():
        if name != "aperture_um" and sample.kind == "counts" and getattr(listed, name) is None:
            raise InputError(
                f"gives a {name} that cannot be read: {cause} Give {name} in samples.csv.", "bad_value"
            )
    for note in sample.notes:
        log.note(f"Size files: {note}")
    for warning in sample.warnings:
        log.warn("doubtful_file", f"{listed.file}: {warning}", run, listed.file)
    sample = replace(
        sample,
        dilution=listed.dilution or sample.dilution,
        volume_mL=listed.volume_mL or sample.volume_mL,
        time_s=listed.time_s or sample.time_s,
    )
    return Measured(listed.file, listed.stream, sample, checksum)


def _exposures(samples: Sequence[Sample]) -> tuple[list[float] | None, str]:
    """Each count's exposure in one unit, or None if there is none; and what is amiss."""
    volumes = [sample.volume_mL for sample in samples if sample.volume_mL]
    times = [sample.time_s for sample in samples if sample.time_s]
    if len(volumes) == len(samples):
        return volumes, ""
    if not volumes and not times:
        return [1.0] * len(samples), "No file gives a counted volume or time, so all were taken as equal."
    if len({sample.aperture_um for sample in samples} - {None}) > 1:
        return None, "Unlike apertures draw unlike volumes in a given time, so the counts give no yield."
    if len(times) == len(samples):
        return times, "Only some files give a counted volume, so all were compared by time." * bool(volumes)
    flows = [sample.volume_mL / sample.time_s for sample in samples if sample.volume_mL and sample.time_s]
    if flows and all(sample.volume_mL or sample.time_s for sample in samples):
        flow = sum(flows) / len(flows)
        exposures = [sample.volume_mL or (sample.time_s or 0.0) * flow for sample in samples]
        return exposures, "Some files give only a time: it was turned into a volume at the others' flow."
    return None, "The files mix counted volumes and times, or lack both, so the counts give no yield."


def as_counts(files: Sequence[Measured], run: str, log: Log) -> tuple[dict[str, list[Count]], bool]:
    """The files of each stream, and whether their concentrations can be compared."""
    samples = [one.sample for one in files]
    kinds = {sample.kind for sample in samples}
    exposures = [1.0] * len(files) if kinds == {"concentration"} else None
    if kinds == {"counts"}:
        exposures, amiss = _exposures(samples)
        if amiss:
            code = "mixed_basis" if any(s.volume_mL or s.time_s for s in samples) else "exposure_assumed"
            log.warn(code, f"{amiss} Give volume_mL for every file in samples.csv.", run)
    elif len(kinds) > 1:
        message = (
            f"The files hold unlike things ({', '.join(sorted(kinds))}), so only their shapes are compared."
        )
        log.warn("mixed_kinds", message, run)
    diluted = {one.sample.dilution is not None for one in files if one.stream != "blank"}
    if exposures and diluted == {True, False}:
        name = next(one.file for one in files if one.stream != "blank" and one.sample.dilution is None)
        message = f"{name} has no dilution while others of the run do: it was taken as undiluted. {_GIVE}"
        log.warn("dilution_assumed", message, run, name)
    elif exposures and diluted == {False} and {"feed", "supernatant"} <= {one.stream for one in files}:
        message = f"No file has a dilution, so all were taken as equally diluted. {_GIVE}"
        log.warn("dilution_assumed", message, run)
    streams: dict[str, list[Count]] = {"feed": [], "supernatant": [], "blank": []}
    grids = [sample.sizes.edges_um for sample in samples]
    for file, exposure in zip(files, exposures or [1.0] * len(files), strict=True):
        sizes = file.sample.sizes
        if file.sample.from_particle_list:  # it has no window: a size that it lacks was not there
            sizes = widened(sizes, min(grid[0] for grid in grids), max(grid[-1] for grid in grids))
        streams[file.stream].append(Count(sizes, exposure, file.sample.dilution or 1.0))
    return streams, exposures is not None
