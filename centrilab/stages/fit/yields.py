"""A run's yield and feed size: measured where there are files, and recorded where there are none."""

import math
from statistics import fmean

from centrilab.analysis.curves.efficiency import mass_yield
from centrilab.analysis.signals.turbidity import turbidity_yield, undiluted
from centrilab.analysis.sizes.distribution import Distribution, lognormal
from centrilab.campaign.config import Config
from centrilab.physics.sizing import clarification
from centrilab.problems.log import Log
from centrilab.stages.conditions import flow_ratio
from centrilab.stages.records import RunRecord

# How far a recorded value may lie from the measured one, beyond three standard errors.
_TOLERANCE = {"yield": 0.02, "k": 0.03, "n": 0.2, "od_feed": 0.01, "od_supernatant": 0.01, "feed_gsd": 0.05}
TURBIDITY_GAP = 0.08  # over three times the 0.022 rms of the thesis's 44 runs


def adopt(run: RunRecord, name: str, measured: float, se: float, log: Log) -> str:
    """Store the measured value, or else the recorded one, and say which it was."""
    recorded = run.run.numbers.get(name, math.nan)
    if not math.isfinite(measured):
        run.put(name, recorded, run.run.numbers.get(f"{name}_se", math.nan))
        return "recorded" if math.isfinite(recorded) else ""
    run.put(name, measured, se)
    if abs(recorded - measured) > max(_TOLERANCE.get(name, 0.03 * measured), 3 * se if se > 0 else 0):
        message = (
            f"runs.csv records {name} = {recorded:g}, but the raw data give {measured:.3f}, which is used."
        )
        log.warn("recorded_disagrees", message, run.run.name)
    return "measured"


def _sizes(run: RunRecord, config: Config, log: Log) -> None:
    feed, nan = run.feed, math.nan
    median = (feed.median, feed.median_se) if feed else (nan, nan)
    gsd = (feed.volume.gsd, feed.gsd_se) if feed and feed.volume.gsd > 1.001 else (nan, nan)
    run.words["feed_source"] = adopt(run, "feed_median_um", *median, log)
    run.words["gsd_source"] = adopt(run, "feed_gsd", *gsd, log)
    if not run.words["gsd_source"] and (assumed := config.materials[run.run.material].gsd):
        run.put("feed_gsd", assumed)
        run.words["gsd_source"] = "assumed"
    if not run.words["feed_source"]:
        run.reasons["feed_median_um"] = "the feed was not sized"
    if run.supernatant:
        run.put("supernatant_median_um", run.supernatant.median, run.supernatant.median_se)


def _turbidity(run: RunRecord, config: Config, log: Log) -> None:
    blank = fmean([reading.od for reading in run.readings.get("blank", [])] or [0.0])
    od = {
        stream: undiluted(run.readings.get(stream, []), blank, config.analysis.dilution_cv)
        for stream in ("feed", "supernatant", "clarified")
    }
    for stream in ("feed", "supernatant"):
        adopt(run, f"od_{stream}", *od[stream], log)
    feed, supernatant = ((run[name], run.se(name)) for name in ("od_feed", "od_supernatant"))
    run.put("yield_od", *turbidity_yield(feed, supernatant, flow_ratio(run.run.numbers)))
    run.put("clarification", clarification(feed[0], supernatant[0], od["clarified"][0]))
    if "yield_od" not in run.values:
        run.reasons["yield_od"] = "no turbidity of both feed and supernatant"
    as_read = [reading.od for readings in run.readings.values() for reading in readings]
    highest = max(as_read or [run.values.get(name, 0.0) for name in ("od_feed", "od_supernatant")])
    if (limit := config.materials[run.run.material].od_linear_limit) and highest > limit:
        message = (
            f"An optical density of {highest:g} is past this material's linear limit of {limit:g}. "
            f"Dilute the sample."
        )
        log.warn("turbidity_nonlinear", message, run.run.name)


def _yield(run: RunRecord, log: Log) -> None:
    name = run.run.name
    source = adopt(run, "yield", *(mass_yield(run.binned) if run.binned else (math.nan, math.nan)), log)
    run.words["yield_source"] = "counter" if source == "measured" else source
    if abs(run["yield"] - run["yield_od"]) > TURBIDITY_GAP:
        message = (
            f"Turbidity gives a yield of {run['yield_od']:.3f}, "
            f"against {run['yield']:.3f} ({run.words['yield_source']}). "
            "Check the dilutions, and whether the counter's window misses fines."
        )
        log.warn("turbidity_disagrees", message, name)
    if not source and "yield_od" in run.values:
        run.put("yield", run["yield_od"], run.se("yield_od"))
        run.words["yield_source"] = "turbidity"
        message = (
            "The yield is from turbidity, which depends on size as well as on mass. "
            "All that follows from it is approximate."
        )
        log.warn("yield_from_turbidity", message, name)
    if "yield" not in run.values:
        run.reasons["yield"] = "no counts, turbidity or recorded yield"
    elif not 0 <= run["yield"] <= 1:
        log.warn(
            "yield_out_of_range",
            f"A yield of {run['yield']:.3f} cannot be. Check the streams, dilutions and blank.",
            name,
        )


def work_out_yield(run: RunRecord, config: Config, log: Log) -> None:
    """The feed's size, the turbidity yield and the mass yield."""
    _sizes(run, config, log)
    _turbidity(run, config, log)
    _yield(run, log)


def feed_distribution(run: RunRecord) -> Distribution | None:
    """The feed by volume: as measured, over the sizes behind the yield; or else log-normal."""
    if run.binned and run.binned.absolute:
        return Distribution(run.binned.edges, run.binned.feed, "volume")
    if run.feed:
        return run.feed.volume
    if "feed_median_um" in run.values and "feed_gsd" in run.values:
        return lognormal(run["feed_median_um"], run["feed_gsd"])
    return None
