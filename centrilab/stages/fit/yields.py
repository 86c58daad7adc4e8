"""A run's sizes and yield: measured where there are files, and otherwise as recorded."""

from collections.abc import Iterator

from centrilab.analysis.curves.efficiency import mass_yield
from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.analysis.sizes.distribution import Distribution, lognormal
from centrilab.analysis.sizes.stream_sizes import Sizing
from centrilab.problems.doubt import Doubt
from centrilab.problems.of_counts import TurbidityDisagrees
from centrilab.problems.of_fits import YieldFromTurbidity, YieldOutOfRange
from centrilab.stages.fit.recorded import measured_or_recorded
from centrilab.stages.results.run_results import RunRecord, SizesResult, Source, YieldResult

TURBIDITY_GAP = 0.08  # over three times the 0.022 rms of the thesis's 44 runs


def _median(sizing: Sizing | None) -> Estimate:
    return Estimate(sizing.median, sizing.median_se) if sizing else UNKNOWN


def sizes_of(run: RunRecord, usual_gsd: float | None) -> SizesResult:
    """The medians, and the feed's gsd. That is the material's usual one, if nothing else gives it."""
    recorded = run.run.recorded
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
        Source.RECORDED: run.run.recorded.mass_yield,
        Source.SOLIDS: run.assays.mass_yield,
        Source.TURBIDITY: run.turbidity.mass_yield,
    }
    for source, captured in sources.items():
        if captured.known:
            return YieldResult(captured, source)
    return YieldResult(why_none="no counts, turbidity or recorded yield")


def yield_doubts(run: RunRecord) -> Iterator[Doubt]:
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
