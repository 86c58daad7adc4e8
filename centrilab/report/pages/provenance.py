"""Where a trial's numbers came from, and what was read."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from centrilab.campaign.account import Entry, Place
from centrilab.problems.warning import listed
from centrilab.report.charts.run_points import run_name
from centrilab.report.digits import plain
from centrilab.stages.results.run_results import RunSummary, Source

CONVENTIONS = (
    "Distributions and medians are by volume, of spheres of equal volume.",
    "Yields and grade efficiencies are fractions. T is never clipped to the range 0 to 1.",
    "d_c is the size that settles at Q/Σ. An ideal disc stack captures it completely; a bottle need not.",
    "± is one standard error. Bands and intervals are 95 %.",
    "The blank comes off before the dilution goes on.",
)
_SOURCES: dict[str, Callable[[RunSummary], Source]] = {
    "Yield": lambda run: run.capture.source,
    "Feed median": lambda run: run.sizes.median_source,
    "Feed gsd": lambda run: run.sizes.gsd_source,
    "k and n": lambda run: run.curve.source,
    "Curve for prediction and inversion": lambda run: run.expected.source,
    "Liquid's density and viscosity": lambda run: run.conditions.liquid_source,
}
_WORDING = {
    Source.MEASURED: "measured",
    Source.COUNTER: "measured, by the counter",
    Source.TURBIDITY: "measured, by turbidity",
    Source.SOLIDS: "measured, by solids contents",
    Source.THREE_STREAMS: "from the balance of three streams",
    Source.RECORDED: "recorded",
    Source.ASSUMED: "assumed, from the material",
    Source.WEIGHTED: "fitted, by the weighted estimator",
    Source.THESIS: "fitted, by the thesis estimator",
    Source.CALIBRATION: "calibrated",
    Source.ONE_Q: "calibrated, at one q only",
    Source.GIVEN: "given in the config or the sheet of runs",
    Source.WATER: "assumed: water at the run's temperature",
    Source.PARTLY_WATER: "one given, and the other assumed to be water's",
}


def _origin(run: RunSummary, source: Source) -> str:
    files = dict.fromkeys(place.file for place in run.inputs.recorded.places.values())
    return f"recorded in {' or '.join(files)}" if source is Source.RECORDED and files else _WORDING[source]


def origins(runs: Sequence[RunSummary]) -> dict[str, str]:
    """Whether each kind of value was measured, recorded or assumed; by run, where the runs differ."""
    texts = {}
    if not all(run.conditions.is_other_separator for run in runs):
        texts = {"Flow, speed, discs and temperature": "recorded", "Solid density": _WORDING[Source.GIVEN]}
    for label, source_of in _SOURCES.items():
        names_by_origin: dict[str, list[str]] = {}
        for run in runs:
            if source_of(run) is not Source.NONE:
                names_by_origin.setdefault(_origin(run, source_of(run)), []).append(run_name(run))
        if len(names_by_origin) == 1:
            texts[label] = next(iter(names_by_origin))
        elif names_by_origin:
            parts = [f"{origin} (run {', '.join(names)})" for origin, names in names_by_origin.items()]
            texts[label] = "; ".join(parts)
    return texts


def _named_setting(name: str, value: Any) -> str:
    text = setting_text(value)
    return f"{name} ({text})" if isinstance(value, Mapping) else f"{name}: {text}"


def setting_text(value: Any) -> str:
    """A block of settings on one line."""
    if isinstance(value, Mapping):
        return "; ".join(_named_setting(name, inner) for name, inner in value.items()) or "defaults"
    if isinstance(value, list):
        return ", ".join(map(setting_text, value)) or "none"
    if isinstance(value, bool):
        return str(value).lower()
    return plain(value) if isinstance(value, float) else str(value)


@dataclass(frozen=True)
class RecordLine:
    """A part of one or more files, and what it was used for or why it was not."""

    files: str
    part: str
    detail: str


def _part(place: Place) -> str:
    return str(replace(place, file=""))


def used_lines(entries: Sequence[Entry]) -> list[RecordLine]:
    """What gave each number, file by file."""
    used = sorted((entry for entry in entries if entry.used), key=lambda entry: entry.place.file)
    return [RecordLine(entry.place.file, _part(entry.place), entry.detail) for entry in used]


def unused_lines(entries: Sequence[Entry]) -> list[RecordLine]:
    """What was not used. The same part of many files, for one reason, takes one line."""
    files: dict[tuple[str, str], list[str]] = {}
    for entry in entries:
        if not entry.used:
            files.setdefault((_part(entry.place), entry.detail), []).append(entry.place.file)
    lines = []
    for (part, reason), names in files.items():
        is_of_whole_files = not part and ":" not in reason  # then each must be named
        lines.append(RecordLine(listed(names, len(names) if is_of_whole_files else 3), part, reason))
    return lines
