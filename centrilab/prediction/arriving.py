"""The particles that reach the discs in a planned run: the feed, or what the feed zone leaves of it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, linear_regression, stdev

import numpy as np

from centrilab.analysis.breakup.pairing import same_speed
from centrilab.analysis.breakup.power_laws import BreakupLaw
from centrilab.analysis.sizes.distribution import Distribution, lognormal
from centrilab.campaign.machines import rad_per_s
from centrilab.errors import InputError, UndeterminedError
from centrilab.prediction.plan import CampaignModels, Plan, sheared_runs
from centrilab.problems import of_predictions
from centrilab.problems.warning import DataWarning, counted
from centrilab.stages.invert.sheared_median import GROWN
from centrilab.stages.results.run_results import RunSummary


@dataclass(frozen=True)
class Breakup:
    """The log-normal feed that reaches the discs. Its gsd is the one that its median was inverted with."""

    median_um: float
    gsd: float
    error: float  # of ln median, for a new run; NaN where the runs are too few to show their scatter
    dof: float
    source: str
    batches: int  # the trials behind it
    outside: tuple[str, ...] = ()  # what the runs do not cover: rib_velocity, feed_zone
    rival_median_um: float | None = None  # by the zone's own exponent, where it was run at two speeds

    def no_coarser_than(self, feed_median_um: float) -> "Breakup":
        """The same, held at the feed's median: breakup cannot make particles larger."""
        rival = self.rival_median_um and min(self.rival_median_um, feed_median_um)
        if self.median_um <= feed_median_um:
            return replace(self, rival_median_um=rival)
        source = "the runs' feed, since so slow a bowl would not break it"
        return replace(self, median_um=feed_median_um, rival_median_um=rival, source=source)


def _batches(runs: Sequence[RunSummary]) -> int:
    return len({run.trial for run in runs})


def _mean_gsd(runs: Sequence[RunSummary]) -> float:
    return fmean(run.sheared.gsd.value for run in runs)


def _ln_medians(runs: Sequence[RunSummary]) -> list[float]:
    return [math.log(run.sheared.median_um.value) for run in runs]


def _scatter(logs: Sequence[float], batches: int, law: BreakupLaw | None) -> tuple[float, float]:
    """The error of a new run's ln median, and its degrees of freedom. Runs of one batch count as one."""
    widening = math.sqrt(1 + 1 / batches)
    if batches > 2:
        return stdev(logs) * widening, batches - 1
    if law:
        return law.scatter * widening, max(law.trials - 1, 2)
    if len(logs) > 2:
        return stdev(logs) * widening, len(logs) - 1
    return math.nan, 1


def _by_own_exponent(runs: Sequence[RunSummary], moves: Sequence[float]) -> float | None:
    """The median on the zone's own line. `moves` are ln of the planned velocity over each run's."""
    if not runs or not max(moves) - min(moves) > 0.05:
        return None
    return math.exp(min(linear_regression(moves, _ln_medians(runs)).intercept, 50))


def _at_this_speed(runs: Sequence[RunSummary], zone: str, law: BreakupLaw | None) -> Breakup:
    error, dof = _scatter(_ln_medians(runs), _batches(runs), law)
    return Breakup(
        fmean(run.sheared.median_um.value for run in runs),
        _mean_gsd(runs),
        error,
        dof,
        f"the mean of {counted(len(runs), 'run')} with {zone} at this speed",
        max(_batches(runs), law.trials if law else 0),
    )


def _moved_by_law(runs: Sequence[RunSummary], zone: str, speed_rpm: float, law: BreakupLaw) -> Breakup:
    moves = [math.log(speed_rpm / run.speed_rpm) for run in runs]
    logs = [ln + law.exponent * move for ln, move in zip(_ln_medians(runs), moves, strict=True)]
    error, dof = _scatter(logs, _batches(runs), law)
    is_beyond = min(moves) > 0.01 or max(moves) < -0.01
    return Breakup(
        math.exp(fmean(logs)),
        _mean_gsd(runs),
        math.hypot(error, fmean(moves) * law.exponent_se),
        dof,
        f"{counted(len(runs), 'run')} with {zone}, moved to this speed by the rib-velocity law",
        max(_batches(runs), law.trials),
        ("rib_velocity",) if is_beyond else (),
        _by_own_exponent(runs, moves),
    )


def _by_law_alone(
    runs: Sequence[RunSummary], of_zone: Sequence[RunSummary], rib_velocity: float, law: BreakupLaw
) -> Breakup:
    slowest, fastest = law.velocity_range
    outside = [] if of_zone else ["feed_zone"]
    if not slowest * 0.99 <= rib_velocity <= fastest * 1.01:
        outside.append("rib_velocity")
    return Breakup(
        float(law(np.array(rib_velocity))),
        _mean_gsd(runs),
        law.relative_error(rib_velocity),
        max(law.trials - 1, 2),
        f"the rib-velocity law at {rib_velocity:.1f} m/s",
        law.trials,
        tuple(outside),
        _by_own_exponent(
            of_zone, [math.log(rib_velocity / run.conditions.rib_velocity_m_s) for run in of_zone]
        ),
    )


def expected_breakup(
    runs: Sequence[RunSummary],
    law: BreakupLaw | None,
    *,
    zone: str,
    speed_rpm: float,
    rib_velocity: float,
    by_law: bool,
    same_machine: bool,
) -> Breakup:
    """The sheared feed, from the inverted runs of one machine and material.

    At a speed that the zone was run at, this is its mean. At another, or if `by_law`, its runs are moved
    there by the law. A zone that was never run, or is on another machine, has the law's value at its rib
    velocity.
    """
    of_zone = [run for run in runs if run.feed_zone.casefold() == zone.casefold()]
    at_speed = [run for run in of_zone if same_speed(run.speed_rpm, speed_rpm)]
    name = zone or "no zone named"
    if same_machine and at_speed and not by_law:
        return _at_this_speed(at_speed, name, law)
    if same_machine and of_zone and law:
        return _moved_by_law(of_zone, name, speed_rpm, law)
    if law and rib_velocity > 0:
        return _by_law_alone(runs, of_zone, rib_velocity, law)
    if law:
        raise UndeterminedError(f"the rib-velocity law needs a rib_radius_m for '{zone}' in config.yaml")
    tried = sorted({f"{run.feed_zone or 'no zone'} at {run.speed_rpm:g} rpm" for run in runs})
    raise UndeterminedError(
        f"the campaign does not show how far '{zone}' breaks this material at {speed_rpm:g} rpm, and no "
        f"rib-velocity law reaches it. It has sheared medians for: {', '.join(tried[:12]) or 'nothing'}. "
        "A law needs runs at two rib velocities, and so a rib_radius_m for the tested machine's feed zones"
    )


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
            f"the feed's width is needed: give it as `--gsd`, or as the gsd of {plan.material} in "
            "config.yaml. That of a sized feed is feed_gsd in tables/runs.csv."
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
        raise InputError(
            f"{error}. Choose another feed zone, or assume no breakup with `--breakup none`."
        ) from None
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
