"""A run's sizes and yield: measured where there are files, and otherwise as recorded."""

import math
from collections.abc import Iterator

from centrilab.analysis.curves.efficiency import mass_yield
from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.analysis.sizes.distribution import Distribution, lognormal
from centrilab.analysis.sizes.stream_sizes import Sizing
from centrilab.campaign.account import Entry
from centrilab.problems.of_counts import TurbidityDisagrees
from centrilab.problems.of_fits import RecordedDisagrees, YieldFromTurbidity, YieldOutOfRange
from centrilab.problems.warning import DataWarning
from centrilab.stages.results.run_results import RunRecord, RunSummary, SizesResult, Source, YieldResult

# How far a recorded value may lie from the measured one, beyond three standard errors. Any other: 3 %.
_TOLERANCE = {"yield": 0.02, "k": 0.03, "n": 0.2, "od_feed": 0.01, "od_supernatant": 0.01, "feed_gsd": 0.05}
_LARGEST_YIELD_GAP = 0.1  # that goes unsaid, however unsure the counts are
TURBIDITY_GAP = 0.08  # over three times the 0.022 rms of the thesis's 44 runs


def measured_or_recorded(measured: Estimate, recorded: Estimate) -> tuple[Estimate, Source]:
    """The measured value, or else the recorded one, and which it is."""
    if measured.known:
        return measured, Source.MEASURED
    return recorded, Source.RECORDED if recorded.known else Source.NONE


def _typed_and_used(run: RunSummary) -> dict[str, tuple[float, Estimate]]:
    """For each result that runs.csv may record, by its column: what was typed, and what is used."""
    recorded = run.inputs.recorded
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


def disagreements(run: RunSummary) -> Iterator[DataWarning]:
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
        place = run.inputs.recorded.places.get(column)
        if place and not math.isclose(typed, used.value, rel_tol=1e-12):
            yield Entry(place, False, f"the raw data of run {run.name} win over it")


def _median(sizing: Sizing | None) -> Estimate:
    return Estimate(sizing.median, sizing.median_se) if sizing else UNKNOWN


def sizes_of(run: RunRecord, usual_gsd: float | None) -> SizesResult:
    """The medians, and the feed's gsd. That is the material's usual one, if nothing else gives it."""
    recorded = run.inputs.recorded
    median, median_source = measured_or_recorded(_median(run.feed), Estimate(recorded.feed_median_um))
    measured_gsd = UNKNOWN
    if run.feed and run.feed.volume.gsd > 1.001:
        measured_gsd = Estimate(run.feed.volume.gsd, run.feed.gsd_se)
    gsd, gsd_source = measured_or_recorded(measured_gsd, Estimate(recorded.feed_gsd))
    if usual_gsd and not gsd.known:
        gsd, gsd_source = Estimate(usual_gsd), Source.ASSUMED
    why_none = "" if median.known else "the feed was not sized"
    return SizesResult(
        median,
        median_source,
        gsd,
        gsd_source,
        supernatant_median_um=_median(run.supernatant),
        sediment_median_um=_median(run.sediment),
        sheared_median_um=_median(run.sheared_sample),
        why_none=why_none,
    )


def yield_of(run: RunRecord) -> YieldResult:
    """The counter's yield; or else the recorded one; or else that from solids contents, or from turbidity."""
    sources = {
        Source.COUNTER: Estimate(*mass_yield(run.binned)) if run.binned else UNKNOWN,
        Source.RECORDED: run.inputs.recorded.mass_yield,
        Source.SOLIDS: run.assays.mass_yield,
        Source.TURBIDITY: run.turbidity.mass_yield,
    }
    for source, captured in sources.items():
        if captured.known:
            return YieldResult(captured, source)
    return YieldResult(why_none="no counts, turbidity or recorded yield")


def yield_warnings(run: RunRecord) -> Iterator[DataWarning]:
    """What speaks against a run's yield."""
    turbidity, captured = run.turbidity, run.mass_yield.value
    if abs(captured - turbidity.mass_yield.value) > TURBIDITY_GAP:
        yield TurbidityDisagrees(turbidity.mass_yield.value, captured, run.capture.source)
    if run.capture.source is Source.TURBIDITY:
        yield YieldFromTurbidity()
    if captured < 0 or captured > 1:
        yield YieldOutOfRange(captured)


def feed_distribution(run: RunRecord) -> Distribution | None:
    """The feed by volume: as measured, over the sizes behind the yield; or else log-normal."""
    if run.binned and run.binned.absolute:
        return Distribution(run.binned.edges, run.binned.feed, "volume")
    if run.feed:
        return run.feed.volume
    if run.sizes.feed_median_um.known and run.sizes.feed_gsd.known:
        return lognormal(run.sizes.feed_median_um.value, run.sizes.feed_gsd.value)
    return None
