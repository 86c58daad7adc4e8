"""Which turbidity readings lie in the linear range, by a trial's dilution series."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean

from centrilab.analysis.signals.dilution_series import Linearity, linearity, series_among
from centrilab.analysis.signals.turbidity import Reading
from centrilab.problems.of_turbidity import LinearNowhere, OnTheFloor, PastMeasuredLimit, PastTestedRange
from centrilab.problems.warning import DataWarning
from centrilab.stages.results.measurement_results import TurbidityResult
from centrilab.stages.results.run_results import RunRecord


def blank_of(run: RunRecord) -> float:
    """The mean of the run's blank readings; 0 without any."""
    return fmean([reading.od for reading in run.readings.get("blank", [])] or [0.0])


def series_of(run: RunRecord) -> dict[str, Linearity]:
    """What each of the run's dilution series shows, by stream."""
    series = {stream: series_among(readings) for stream, readings in run.readings.items()}
    series.pop("blank", None)
    return {stream: linearity(readings, blank_of(run)) for stream, readings in series.items() if readings}


def _kind(run: RunRecord) -> tuple[str, bool]:
    """What runs must share for one limit to serve them: the material, and the scale of the readings."""
    in_ntu = any(reading.scale == "NTU" for readings in run.readings.values() for reading in readings)
    return run.material, in_ntu


def with_shared_limits(runs: Sequence[RunRecord]) -> list[RunRecord]:
    """A trial's runs, each knowing the linear limit of the feeds of its material.

    Of several, that is the lowest at which a series bends; or the highest bound, if none bends.
    """
    feeds: dict[tuple[str, bool], list[Linearity]] = {}
    for run in runs:
        line = series_of(run).get("feed")
        if line and line.known and run.counts_in_comparisons:
            feeds.setdefault(_kind(run), []).append(line)

    def with_limit(run: RunRecord) -> RunRecord:
        lines = feeds.get(_kind(run))
        if not (lines and run.readings):
            return run
        bent = [line for line in lines if not line.is_lower_bound]
        shared = min(bent, key=lambda line: line.limit) if bent else max(lines, key=lambda line: line.limit)
        return replace(run, turbidity=TurbidityResult(feed_linearity=shared))

    return [with_limit(run) for run in runs]


def linear_readings(sample: Sequence[Reading], line: Linearity | None) -> list[Reading]:
    """Those readings of one sample that are above the floor and not past the limit.

    If all are on the floor, they are the least dilute; if all are past the limit, the most dilute.
    """
    if line is None:
        return list(sample)
    above_floor = {reading.dilution for reading in sample if not reading.od <= line.floor}
    least_dilute = min((reading.dilution for reading in sample), default=1.0)
    sample = [reading for reading in sample if reading.dilution in (above_floor or {least_dilute})]
    if line.is_lower_bound:
        return list(sample)
    within = [reading for reading in sample if reading.od <= line.limit]
    most_dilute = max((reading.dilution for reading in sample), default=1.0)
    at_dilutions = {reading.dilution for reading in within} or {most_dilute}
    # Repeats that straddle the limit stay together: to keep only the low ones would bias their mean.
    return [reading for reading in sample if reading.dilution in at_dilutions]


def range_warnings(
    stream: str, readings: Sequence[Reading], used: Sequence[Reading], line: Linearity
) -> Iterator[DataWarning]:
    """What a dilution series says against a stream's readings, of which `used` went into the yield."""
    faint = sum(reading.od <= line.floor for reading in readings)
    if faint:
        yield OnTheFloor(stream, faint, line.floor, all(reading.od > line.floor for reading in used))
    past = [reading.od for reading in readings if reading.od > line.limit]
    if not line.known:
        yield LinearNowhere(stream)
    elif past and line.is_lower_bound:
        yield PastTestedRange(stream, max(past), line.limit)
    elif past:
        left_out = all(reading.od <= line.limit for reading in used)
        yield PastMeasuredLimit(stream, len(past), line.limit, left_out)
