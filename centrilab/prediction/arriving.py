"""The particles that reach the discs in a planned run."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

from centrilab.analysis.breakup.power_laws import BreakupLaw
from centrilab.analysis.sizes.distribution import Distribution, lognormal
from centrilab.campaign.machines import rad_per_s
from centrilab.errors import InputError, UndeterminedError
from centrilab.prediction.expected_breakup import Breakup, expected_breakup
from centrilab.prediction.plan import CampaignModels, Plan, sheared_runs
from centrilab.problems import of_predictions
from centrilab.problems.warning import DataWarning
from centrilab.stages.invert.sheared_median import GROWN
from centrilab.stages.results.run_results import RunSummary


@dataclass(frozen=True)
class Arriving:
    """The sizes at the discs, by volume, and what they rest on."""

    sizes: Distribution
    breakup: Breakup | None = None  # none where they are the feed's own
    law: BreakupLaw | None = None
    runs: Sequence[RunSummary] = ()  # behind the breakup
    warnings: Sequence[DataWarning] = ()
    possible_breakup: Breakup | None = None  # where the feed is finer than its median, and may yet break


def _given_feed(plan: Plan, usual_gsd: float | None) -> Distribution | None:
    if plan.feed:
        if not plan.feed.amounts.sum() > 0:
            raise InputError("the feed holds no particles.")
        return plan.feed.to("volume")
    if plan.median_um is None:
        return None
    gsd = plan.gsd or usual_gsd
    if not gsd:
        raise InputError(
            f"the feed's width is needed: give its gsd, or one for {plan.material} in config.yaml."
        )
    if not (1 < gsd <= 10 and 1e-3 <= plan.median_um <= 1e4):
        raise InputError(
            "the feed's median must lie between 0.001 and 10,000 µm, and its gsd between 1 and 10."
        )
    return lognormal(plan.median_um, gsd)


def _law(runs: Sequence[RunSummary], models: CampaignModels) -> BreakupLaw | None:
    """The law of these runs, unless they are too few to say how well it holds."""
    for entry in models.laws:
        if runs and (entry.machine, entry.material) == (runs[0].machine, runs[0].material):
            return entry.law if entry.law.exponent_se > 0 else None
    return None


def _feed_median(runs: Sequence[RunSummary]) -> float:
    """The mean median of the runs' feeds. If none was sized, the largest that reached the discs."""
    medians = [
        run.sizes.feed_median_um.value for run in runs if math.isfinite(run.sizes.feed_median_um.value)
    ]
    return fmean(medians) if medians else max(run.sheared.median_um.value for run in runs)


def _breakup_warnings(
    breakup: Breakup, runs: Sequence[RunSummary], law: BreakupLaw | None
) -> Iterator[DataWarning]:
    grown = sum(run.sheared.over_feed.value > GROWN for run in runs)
    if grown:
        yield of_predictions.RestsOnGrownMedians(grown)
    if law and law.exponent > 0:
        yield of_predictions.FasterBreaksLess()
    if not breakup.error > 0 or breakup.batches < 3:
        yield of_predictions.TooFewBatches()


def arriving_at_discs(plan: Plan, models: CampaignModels) -> Arriving:
    """The plan's feed, or what the feed zone leaves of it. Raises InputError where that is not known."""
    material = models.config.materials[plan.material]
    runs = sheared_runs(plan, models)
    widths = (run.sizes.feed_gsd.value for run in runs if run.sizes.feed_gsd.known)
    feed = _given_feed(plan, material.gsd or next(widths, None))
    if not material.shear_sensitive or plan.breakup == "none":
        if feed is None:
            raise InputError(f"the feed of {plan.material} is needed: its median and gsd, or a size file.")
        return Arriving(
            feed,
            warnings=[of_predictions.NoBreakupAllowed(plan.material)] if material.shear_sensitive else [],
        )
    law = _law(runs, models)
    rib_radius = models.config.machines[plan.machine].feed_zone(plan.feed_zone).rib_radius_m
    try:
        breakup = expected_breakup(
            runs,
            law,
            zone=plan.feed_zone,
            speed_rpm=plan.speed_rpm,
            rib_velocity=rad_per_s(plan.speed_rpm) * (rib_radius or math.nan),
            by_law=plan.breakup == "law",
            same_machine=all(run.machine == plan.machine for run in runs),
        )
    except UndeterminedError as error:
        raise InputError(f"{error}. Choose another feed zone, or allow for no breakup.") from None
    if feed and feed.percentile(50) <= breakup.median_um:
        return Arriving(
            feed, runs=runs, warnings=[of_predictions.FeedTooFineToBreak()], possible_breakup=breakup
        )
    breakup = breakup.no_coarser_than(feed.percentile(50) if feed else _feed_median(runs))
    caveats = list(_breakup_warnings(breakup, runs, law))
    if plan.curve or {"density_kg_m3", "liquid_density_kg_m3", "viscosity_mPa_s"} & plan.numbers.keys():
        caveats.append(of_predictions.MedianFromOtherValues())
    if feed:
        caveats.insert(0, of_predictions.FeedSizesUnused())
    return Arriving(lognormal(breakup.median_um, breakup.gsd), breakup, law, runs, caveats)
