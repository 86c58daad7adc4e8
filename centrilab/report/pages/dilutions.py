"""The dilutions behind a run's results, for its sheet."""

import math

from centrilab.report.digits import plain
from centrilab.stages.results.run_results import RunRecord


def _fold(factor: float) -> str:
    if not math.isfinite(factor):
        return "not given"
    return "undiluted" if factor == 1 else f"{plain(factor)}-fold"


def dilutions(run: RunRecord) -> dict[str, str]:
    """The factors that were applied, by what was diluted. A blank is taken as it was measured."""
    factors: dict[str, list[float]] = {}
    for count in run.counts:
        result = count.result
        if result.used and (count.is_counted or math.isfinite(result.dilution)):
            factors.setdefault(f"{result.stream}, counted", []).append(result.dilution)
    for stream, readings in run.readings.items():
        for reading in readings:
            factors.setdefault(f"{stream}, turbidity", []).append(reading.dilution)
    for stream, dilution in run.inputs.dilutions.items():
        if f"od_{stream}" in run.inputs.recorded.places:
            factors.setdefault(f"{stream}, turbidity", [dilution.factor])
    return {
        sample.capitalize(): ", ".join(dict.fromkeys(map(_fold, own)))
        for sample, own in factors.items()
        if not sample.startswith("blank")
    }
