"""Choosing between a measured value and one that was typed into runs.csv."""

import math
from collections.abc import Iterator

from centrilab.analysis.estimate import Estimate
from centrilab.campaign.account import Entry
from centrilab.problems.doubt import Doubt
from centrilab.problems.of_fits import RecordedDisagrees
from centrilab.stages.results.run_results import RunSummary, Source

# How far a recorded value may lie from the measured one, beyond three standard errors. Any other: 3 %.
_TOLERANCE = {"yield": 0.02, "k": 0.03, "n": 0.2, "od_feed": 0.01, "od_supernatant": 0.01, "feed_gsd": 0.05}
_LARGEST_YIELD_GAP = 0.1  # that goes unsaid, however unsure the counts are


def measured_or_recorded(measured: Estimate, recorded: Estimate) -> tuple[Estimate, Source]:
    """The measured value, or else the recorded one, and which it is."""
    if measured.known:
        return measured, Source.MEASURED
    return recorded, Source.RECORDED if recorded.known else Source.NONE


def _typed_and_used(run: RunSummary) -> dict[str, tuple[float, Estimate]]:
    """For each result that runs.csv may record, by its column: what was typed, and what is used."""
    recorded = run.run.recorded
    is_in_balance = run.split.joined == Source.RECORDED
    results = {
        "feed_median_um": (recorded.feed_median_um, run.sizes.feed_median_um),
        "feed_gsd": (recorded.feed_gsd, run.sizes.feed_gsd),
        "od_feed": (recorded.od_feed, run.turbidity.feed_od),
        "od_supernatant": (recorded.od_supernatant, run.turbidity.supernatant_od),
        "yield": (recorded.mass_yield.value, run.mass_yield),
        "yield_se": (recorded.mass_yield.se, Estimate(run.mass_yield.se)),
        "k": (recorded.k, run.curve.k),
        "n": (recorded.n, run.curve.n),
    }
    return {name: both for name, both in results.items() if not (is_in_balance and name.startswith("yield"))}


def disagreements(run: RunSummary) -> Iterator[Doubt]:
    """A warning for each recorded result that the raw data contradict."""
    for column, (typed, used) in _typed_and_used(run).items():
        tolerance = max(_TOLERANCE.get(column, 0.03 * used.value), 3 * used.se_or_zero)
        if column == "yield":
            tolerance = min(tolerance, _LARGEST_YIELD_GAP)
        if column != "yield_se" and abs(typed - used.value) > tolerance:
            yield RecordedDisagrees(column, typed, used.value)


def overridden(run: RunSummary) -> Iterator[Entry]:
    """The record's entries for results in runs.csv that the raw data took the place of."""
    for column, (typed, used) in _typed_and_used(run).items():
        place = run.run.recorded.places.get(column)
        if place and not math.isclose(typed, used.value, rel_tol=1e-12):
            yield Entry(place, False, f"the raw data of run {run.run.name} win over it")
