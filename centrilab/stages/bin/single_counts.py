"""Each count on its own and beside its repeats: its row of counts.csv, and a warning if it is odd."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.sizes.count_errors import INTERVALS, Difference, differences
from centrilab.analysis.sizes.counting import Count, on_grid
from centrilab.analysis.sizes.distribution import Distribution, log_edges
from centrilab.analysis.sizes.grids import common_grid, interval_bounds, merge
from centrilab.analysis.sizes.repeats import ODD_LEVEL, ODD_SIZE, Repeats
from centrilab.campaign.folders import shown_name
from centrilab.campaign.measurements import Listed
from centrilab.problems import of_counts
from centrilab.problems.log import Log
from centrilab.problems.of_agreement import Stated
from centrilab.problems.warning import listed
from centrilab.stages.bin.exposure import Measured, Streams, by_stream
from centrilab.stages.results.measurement_results import CountResult, ShownCount
from centrilab.stages.results.run_results import RunRecord

_SCATTER = 0.05  # between a sample's repeats: less is no reason to look at them
_TIMES_THE_USUAL = 4.0


def _as_one_stream(files: Sequence[Measured], blanks: Sequence[Measured] = ()) -> Streams:
    """These files on one footing, as `feed`; with the blanks, if that still lets them be compared."""
    samples = [replace(file, stream="feed") for file in files]
    streams = by_stream([*samples, *blanks], "", Log())
    return streams if streams.counted or not blanks else by_stream(samples, "", Log())


def repeat_differences(files: Sequence[Measured]) -> dict[tuple[str, ...], list[Difference]]:
    """The differences between consecutive repeats of each beaker, by the names of its files."""
    beakers: dict[tuple[str, float], list[Measured]] = {}
    for file in files:
        if file.sample.kind == "counts" and file.stream != "blank" and not file.why_not:
            beakers.setdefault((file.stream, file.sample.dilution or 1.0), []).append(file)
    found = {}
    for repeats in (repeats for repeats in beakers.values() if len(repeats) > 1):
        streams = _as_one_stream(repeats)
        try:
            edges = common_grid([count.sizes.edges_um for count in streams.feed])
        except ValueError:  # the run is refused for it when it is binned
            continue
        if streams.counted:
            exposures = [count.exposure for count in streams.feed]
            names = tuple(file.label for file in repeats)
            found[names] = differences(edges, on_grid(streams.feed, edges), exposures)
    return found


def unread_count(row: Listed, why_not: str) -> CountResult:
    """The row of a file of which only its listing is known."""
    file = shown_name(row.file)
    dilution = row.dilution or math.nan
    return CountResult(
        row.run, row.stream, file, row.sample, dilution, why_not=why_not, instrument=row.instrument
    )


def _described(file: Measured) -> CountResult:
    sample = file.sample
    return replace(
        unread_count(file.listed, file.why_not),
        dilution=math.nan if file.stream == "blank" else sample.dilution or math.nan,
        counts=file.total_counts,
        aperture_um=sample.aperture_um or math.nan,
        counts_per_s=file.counts_per_s,
        median_um=sample.sizes.to("volume").percentile(50),
        instrument=file.instrument,
    )


def _in_intervals(sizes: Distribution, factor: float) -> Distribution:
    bounds = interval_bounds(sizes.edges_um, INTERVALS)
    return Distribution(log_edges(sizes.edges_um)[bounds], merge(sizes.amounts, bounds) * factor, sizes.basis)


def _shown(file: Measured, result: CountResult, factor: float = 1.0) -> ShownCount:
    if file.sample.kind == "counts":
        return ShownCount(result, _in_intervals(file.sample.sizes, factor), is_counted=True)
    return ShownCount(result, _in_intervals(file.sample.sizes.to("volume"), 1.0))


@dataclass(frozen=True)
class _Sample:
    """The files of one stream of one run, set against each other."""

    run: str
    files: list[Measured]
    counts: list[Count]
    repeats: Repeats
    has_concentrations: bool

    @property
    def used(self) -> Array:
        return np.array([not file.why_not for file in self.files])

    @property
    def scatter(self) -> float:
        return self.repeats.scatter(self.used) if self.has_concentrations else math.nan

    @property
    def off_by(self) -> Array:
        return self.repeats.off_by(self.used) if self.has_concentrations else np.full(len(self.files), np.nan)

    @property
    def odd_in_level(self) -> Array:
        is_odd: Array = self.repeats.odd_in_level(self.used) & self.has_concentrations
        return is_odd

    @property
    def odd(self) -> Array:
        is_odd: Array = self.odd_in_level | self.repeats.odd_in_size(self.used)
        return is_odd


def _sample(run: str, files: Sequence[Measured], blanks: Sequence[Measured]) -> _Sample | None:
    """Those that are not used join in too, so that it shows how far off they are, unless they cannot."""
    used = [file for file in files if not file.why_not]
    for members in (list(files), used) if used else ():
        streams = _as_one_stream(members, blanks)
        is_alike = len({(file.sample.kind, file.sample.sizes.basis) for file in members}) == 1
        if is_alike and (streams.comparable or members is used or members[0].sample.kind == "shares"):
            try:
                repeats = Repeats.of(streams.feed, streams.blank, members[0].sample.kind == "counts")
            except ValueError:
                continue
            return _Sample(run, members, streams.feed, repeats, streams.comparable)
    return None


def group_means(
    first: Sequence[Measured], second: Sequence[Measured]
) -> Iterator[tuple[str, tuple[Stated, Stated], float]]:
    """What two groups of files of one stream can be compared by: its name, their means, and a tolerance."""
    sample = _sample("", [*first, *second], [])
    if sample is None:
        return

    def means(values: Array, errors: Array) -> tuple[Stated, Stated]:
        def of(part: slice, files: Sequence[Measured]) -> Stated:
            se = float(np.sqrt(np.mean(errors[part] ** 2) / len(files)))
            return Stated(float(values[part].mean()), listed([file.label for file in files], 3), se)

        return of(slice(len(first)), first), of(slice(len(first), None), second)

    repeats = sample.repeats
    if sample.has_concentrations:
        yield "concentration", means(repeats.concentration, repeats.concentration_se), ODD_LEVEL
    sizes = np.exp(repeats.ln_size)
    yield "mean size in µm", means(sizes, sizes * repeats.ln_size_se), ODD_SIZE


def _samples(run: str, files: Sequence[Measured]) -> Iterator[_Sample]:
    blanks = [file for file in files if file.stream == "blank" and not file.why_not]
    for stream, instrument in dict.fromkeys((file.stream, file.instrument) for file in files):
        repeats = [file for file in files if (file.stream, file.instrument) == (stream, instrument)]
        sample = _sample(run, repeats, [] if stream == "blank" else blanks)
        if sample:
            yield sample


def _check(sample: _Sample, usual_scatter: float, log: Log) -> None:
    """Name the odd count; or else all the repeats, if they disagree and none stands out."""
    odd, used = sample.odd, sample.used
    stream = sample.files[0].stream
    if 0 < 2 * odd.sum() < used.sum():
        for index in np.flatnonzero(odd):
            file, in_level = sample.files[index], bool(sample.odd_in_level[index])
            off_by = sample.repeats.off_by(used & ~odd) if in_level else sample.repeats.size_off_by(used)
            unlisted_run = None if file.listed.has_row else file.listed.run
            warning = of_counts.OddCount(file.label, stream, off_by[index], in_level, unlisted_run)
            log.add(warning, sample.run, file.file)
    elif odd.any() or (
        stream != "blank" and sample.scatter > max(_SCATTER, _TIMES_THE_USUAL * usual_scatter)
    ):
        files = [file for file in sample.files if not file.why_not]
        has_no_row = not all(file.listed.has_row for file in files)
        scatter = of_counts.RepeatsScatter([file.label for file in files], stream, has_no_row)
        log.add(scatter, sample.run, files[0].file)


def _shown_counts(sample: _Sample) -> Iterator[tuple[Measured, ShownCount]]:
    first = sample.counts[0]
    odd = sample.odd & (2 * sample.odd.sum() < sample.used.sum())
    for file, count, off_by, is_odd in zip(sample.files, sample.counts, sample.off_by, odd, strict=True):
        result = replace(_described(file), off_by=float(off_by), odd=bool(is_odd))
        factor = count.dilution / first.dilution * first.exposure / count.exposure
        yield file, _shown(file, result, factor if sample.has_concentrations else 1.0)


def compare_repeats(files_by_run: Mapping[str, Sequence[Measured]], log: Log) -> dict[str, list[ShownCount]]:
    """By run, each of its files in their order. Warns of repeats that disagree."""
    samples = [sample for run, files in files_by_run.items() for sample in _samples(run, files)]
    scatters = {
        tuple(file.label for file in sample.files): sample.scatter
        for sample in samples
        if sample.files[0].stream != "blank" and math.isfinite(sample.scatter)
    }
    compared: dict[int, ShownCount] = {}
    for sample in samples:
        names = tuple(file.label for file in sample.files)
        _check(sample, median([value for key, value in scatters.items() if key != names] or [0.0]), log)
        compared |= {id(file): shown for file, shown in _shown_counts(sample)}
    return {
        run: [compared.get(id(file)) or _shown(file, _described(file)) for file in files]
        for run, files in files_by_run.items()
    }


def with_counts(
    run: RunRecord, compared: Sequence[ShownCount] | None, files: Sequence[Measured], unread: Sequence[Listed]
) -> RunRecord:
    """The binned run with all the counts that it lists. Each that gave it nothing says why."""
    shown = [*(compared or (_shown(file, _described(file)) for file in files))]
    shown += [ShownCount(unread_count(row, row.exclude or "it cannot be read"), None) for row in unread]
    counts = []
    for count in shown:
        why_not = count.result.why_not
        if run.refused:
            why_not = why_not or "its run was refused"
        elif count.result.stream == "blank" and not run.scatter:
            why_not = why_not or "the run has no counts that it could be taken off"
        result = replace(count.result, why_not=why_not, simulated=run.simulated)
        counts.append(replace(count, result=result))
    return replace(run, counts=counts)


def count_results(runs: Sequence[RunRecord], listing: Mapping[str, Sequence[Listed]]) -> list[CountResult]:
    """One row for each listed count. One that runs share has that of the first run that used it."""
    own: list[CountResult] = []
    shared: dict[tuple[str, str, str, int], CountResult] = {}
    results = {run.name: [count.result for count in run.counts] for run in runs}
    for name, rows in listing.items():
        results.setdefault(name, [unread_count(row, row.exclude or "its run was refused") for row in rows])
    for of_run in results.values():
        own += [result for result in of_run if result.run]
        seen: Counter[tuple[str, str, str]] = Counter()
        for result in (result for result in of_run if not result.run):
            which = (result.file, result.sample, result.stream)
            seen[which] += 1
            first = shared.setdefault((*which, seen[which]), result)
            if result.used and not first.used:
                shared[*which, seen[which]] = result
    return [*shared.values(), *own]
