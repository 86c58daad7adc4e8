"""Turbidity readings that stand for one thing: a run's own beside shared ones, and repeats."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

from centrilab.analysis.signals.dilution_series import linearity, series_among
from centrilab.analysis.signals.turbidity import Reading, undiluted
from centrilab.problems.log import Log
from centrilab.problems.of_agreement import Stated, ValuesDisagree, disagreements
from centrilab.problems.warning import counted
from centrilab.stages.fit.linear_range import blank_of, linear_readings
from centrilab.stages.results.run_results import RunRecord

_NAMES = {
    "blank": "the blank's turbidity",
    "feed": "the feed's turbidity",
    "clarified": "the clarified liquid's turbidity",
    "supernatant": "the supernatant's turbidity",
}
_NEGLIGIBLE = 0.02  # of the feed's turbidity, and so of the yield
_SAME_SAMPLE = 0.05
_WILD = 0.3
_FAR_APART = 0.5  # of the larger: one reading is twice the other
_MOST_NAMED = 3


def _as_compared(stream: str, readings: Sequence[Reading], run: RunRecord) -> tuple[list[Reading], float]:
    """The readings, and the blank to take off them. A blank itself counts as it was read."""
    if stream == "blank":
        return [replace(reading, dilution=1.0) for reading in readings], 0.0
    return list(readings), blank_of(run)


def _negligible(stream: str, run: RunRecord) -> float:
    """A difference between two of a stream's readings that is too small to matter to the yield."""
    feed, blank = _as_compared(stream, run.readings.get("feed", []), run)
    if feed:
        return _NEGLIGIBLE * abs(median(reading.undiluted(blank) for reading in feed))
    recorded = run.inputs.recorded.od_feed
    return _NEGLIGIBLE * recorded if recorded > 0 else 0.0


def _mean(whose: str, readings: Sequence[Reading], blank: float) -> Stated:
    value, se = undiluted(readings, blank, 0.0)
    place = f"{whose} reading in {readings[0].place}"
    if len(readings) > 1:
        place += f" and {len(readings) - 1} more"
    return Stated(value, place, se)


def _own_against_shared(stream: str, run: RunRecord) -> list[ValuesDisagree]:
    readings, blank = _as_compared(stream, run.readings.get(stream, []), run)
    if len({reading.shared for reading in readings}) < 2:
        return []
    for shared in (False, True):
        series = series_among([reading for reading in readings if reading.shared is shared])
        line = linearity(series, blank) if series else None
        if line and line.known:
            readings = linear_readings(readings, line)
            break
    own = [reading for reading in readings if not reading.shared]
    others = [reading for reading in readings if reading.shared]
    if not (own and others):
        return []
    advice = "If both hold for this run, name the run in both rows, and they are averaged."
    used, other = _mean("the run's own", own, blank), _mean("the shared", others, blank)
    return list(disagreements(_NAMES[stream], used, [other], _SAME_SAMPLE, _negligible(stream, run), advice))


def with_own_readings(run: RunRecord, log: Log) -> RunRecord:
    """The run without the shared readings that its own contradict. Those that agree are pooled with them."""
    for stream in _NAMES:  # the blank comes first, since the others are compared after it is taken off
        warnings = _own_against_shared(stream, run)
        if warnings:
            log.add_all(warnings, run.name)
            own = [reading for reading in run.readings[stream] if not reading.shared]
            run = replace(run, readings=run.readings | {stream: own})
    return run


def wild_repeats(stream: str, repeats: Sequence[Reading], run: RunRecord) -> Iterator[ValuesDisagree]:
    """A warning for each of the few readings that stand furthest from the others in their mean.

    Two disagree if one is over twice the other. Of more, one must be off their median by over 30 % of the
    larger, and by nine median deviations; of three, twice the median is enough. A difference below 2 % of
    the feed's turbidity never counts. All stay in the mean.
    """
    if len(repeats) < 2:
        return
    readings, blank = _as_compared(stream, repeats, run)
    values = [reading.undiluted(blank) for reading in readings]
    middle = median(values)
    stated = [
        Stated(value, f"the reading of {reading.od:g} in {reading.place}")
        for value, reading in zip(values, readings, strict=True)
    ]
    stated.sort(key=lambda one: -abs(float(one.value) - middle))
    if len(stated) == 2:
        suspects, usual, relative = (
            stated[:1],
            replace(stated[1], place=f"its repeat, {stated[1].place}"),
            _FAR_APART,
        )
    else:
        # A few readings give only a rough scatter, so it counts for twice their standard deviation.
        scatter = 3 * median(abs(value - middle) for value in values)
        if len(stated) == 3:
            scatter = min(scatter, abs(middle) / 3)
        usual = Stated(middle, f"the median of {counted(len(stated), 'repeat')}", scatter)
        suspects, relative = stated[:_MOST_NAMED], _WILD
    advice = (
        "It is averaged with the rest. Correct the reading that is wrong, or give a reason in its "
        "`exclude` cell to leave it out."
    )
    for suspect in suspects:
        yield from disagreements(_NAMES[stream], suspect, [usual], relative, _negligible(stream, run), advice)
