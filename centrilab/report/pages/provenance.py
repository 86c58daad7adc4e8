"""Where a trial's numbers came from."""

from collections.abc import Mapping, Sequence
from typing import Any

from centrilab.report.digits import plain
from centrilab.stages.records import RunSummary

CONVENTIONS = (
    "Distributions and medians are by volume, of spheres of equal volume.",
    "Yields and grade efficiencies are fractions. T is never clipped to the range 0 to 1.",
    "Σ and d_c are for complete capture, not for a 50 % cut.",
    "± is one standard error. Bands and intervals are 95 %.",
    "The blank comes off before the dilution goes on.",
)
_SOURCES = {
    "Yield": "yield_source",
    "Feed median": "feed_source",
    "Feed gsd": "gsd_source",
    "k and n": "estimator",
    "Curve for prediction and inversion": "curve_source",
    "Liquid's density and viscosity": "liquid_source",
}
_WORDING = {
    "counter": "measured, by the counter",
    "turbidity": "measured, by turbidity",
    "recorded": "recorded in runs.csv",
    "assumed": "assumed, from the material",
    "weighted": "fitted, by the weighted estimator",
    "thesis": "fitted, by the thesis estimator",
    "calibration": "calibrated",
    "mean of one q": "calibrated, at one q only",
    "given": "given in the config or runs.csv",
    "water": "assumed: water at the run's temperature",
    "partly water": "one given, and the other assumed to be water's",
}


def origins(runs: Sequence[RunSummary]) -> dict[str, str]:
    """Whether each kind of value was measured, recorded or assumed; by run, where the runs differ."""
    found = {"Flow, speed, discs and temperature": "recorded", "Solid density": _WORDING["given"]}
    for label, key in _SOURCES.items():
        sources: dict[str, list[str]] = {}
        for run in runs:
            if source := run.words.get(key):
                sources.setdefault(_WORDING.get(source, source), []).append(run.run.name)
        if sources:
            named = (f"{source} (run {', '.join(names)})" for source, names in sources.items())
            found[label] = "; ".join(sources if len(sources) == 1 else named)
    return found


def setting_text(value: Any) -> str:
    """A block of settings on one line."""
    if isinstance(value, Mapping):
        parts = (
            f"{key} ({setting_text(inner)})"
            if isinstance(inner, Mapping)
            else f"{key}: {setting_text(inner)}"
            for key, inner in value.items()
        )
        return "; ".join(parts) or "defaults"
    if isinstance(value, list):
        return ", ".join(map(setting_text, value)) or "none"
    return (
        plain(value)
        if isinstance(value, float)
        else str(value).lower()
        if isinstance(value, bool)
        else str(value)
    )
