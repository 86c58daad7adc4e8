"""Each run's yield relative to the reference design in its own trial."""

import math
from collections import Counter
from collections.abc import Sequence
from statistics import fmean

from centrilab.analysis.pairing import Duty, feed_gap, partners
from centrilab.campaign.config import Config
from centrilab.stages.records import RunSummary, TrialRecord

UNLIKE_FEEDS = 0.05  # in the median


def duty(run: RunSummary) -> Duty:
    setup = (run.run.machine, run.run.material, run.run.disc_position.casefold())
    return Duty(run.run.name, setup, run["speed_rpm"], run["q_L_h_m2"], run.run.pair, run["feed_median_um"])


def _count_references_once(runs: Sequence[RunSummary]) -> None:
    """A reference run's error does not average out over the runs that are all set against it."""
    paired = [run for run in runs if "relative_yield_se" in run.values]
    sharing = Counter((run.words["reference_run"], run.run.feed_zone.casefold()) for run in paired)
    for run in paired:
        own = (run.se("yield") * run["relative_yield"] / run["yield"]) ** 2 if run["yield"] else 0.0
        times = sharing[run.words["reference_run"], run.run.feed_zone.casefold()]
        run.mean_errors["relative_yield"] = (
            math.sqrt(own + times * max(run.se("relative_yield") ** 2 - own, 0.0)),
            0.0,
        )


def pair_runs(trial: TrialRecord, config: Config) -> None:
    """Store the relative yield of each run that has a partner, and the reason for each that has none."""
    zone = config.analysis.reference_feed_zone
    usable = [run for run in trial.runs if run.counts_in_comparisons and "yield" in run.values]
    references = {
        run.run.name: run
        for run in usable
        if run.run.feed_zone.casefold() == zone.casefold() and run["yield"] > 0
    }
    duties = [duty(run) for run in references.values()]
    for run in trial.runs:
        run.reasons["relative_yield"] = "the run is excluded" if run.run.exclude else "there is no yield"
    for run in usable:
        if run.run.name in references:
            run.reasons["relative_yield"] = "this is the reference design"
        elif found := [references[one.name] for one in partners(duty(run), duties)]:
            base = fmean(other["yield"] for other in found)
            base_se = math.hypot(*(other.se("yield") for other in found)) / len(found)
            ratio = run["yield"] / base
            run.put("relative_yield", ratio, math.hypot(run.se("yield"), ratio * base_se) / base)
            run.words["reference_run"] = ", ".join(other.run.name for other in found)
            del run.reasons["relative_yield"]
            if (gap := max(feed_gap(duty(run), duty(other)) for other in found)) > UNLIKE_FEEDS:
                message = (
                    f"Its feed median differs by {gap * 100:.0f} % from that of reference run "
                    f"{run.words['reference_run']}, "
                    "so its relative yield reflects the feed as well as the design. "
                    "Use the `pair` column to choose a better match."
                )
                trial.log.warn("unlike_feeds", message, run.run.name)
        else:
            run.reasons["relative_yield"] = f"no {zone} run at the same speed and q"
            if run.run.pair:
                trial.log.warn(
                    "no_pair",
                    f"No usable {zone} run has the pair label or name '{run.run.pair}'.",
                    run.run.name,
                )
    _count_references_once(usable)
