"""How far a feed zone will break a material, going by the campaign's own runs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

import numpy as np

from centrilab.analysis.breakup import BreakupLaw
from centrilab.analysis.pairing import same_speed
from centrilab.errors import UndeterminedError
from centrilab.stages.records import RunSummary


@dataclass(frozen=True)
class Breakup:
    """The log-normal feed that reaches the discs. Its gsd is the one that its median was inverted with."""

    median: float
    gsd: float
    error: float  # of ln median, for a new run; NaN where the runs are too few to show their scatter
    freedom: float
    source: str
    batches: int  # the trials behind it
    extrapolated: bool = False


def _runs(runs: Sequence[RunSummary]) -> str:
    return "1 run" if len(runs) == 1 else f"{len(runs)} runs"


def _batches(runs: Sequence[RunSummary]) -> int:
    return len({run.words["trial"] for run in runs})


def _scatter(logs: Sequence[float], batches: int, law: BreakupLaw | None) -> tuple[float, float]:
    """The error of a new run's ln median, and its degrees of freedom. Runs of one batch are not
    independent.
    """
    widening = math.sqrt(1 + 1 / batches)
    if batches > 2:
        return stdev(logs) * widening, batches - 1
    if law:
        return law.scatter * widening, max(law.trials - 1, 2)
    return (stdev(logs) * widening, len(logs) - 1) if len(logs) > 2 else (math.nan, 1)


def expected_breakup(
    runs: Sequence[RunSummary],
    zone: str,
    speed: float,
    rib_velocity: float,
    law: BreakupLaw | None,
    by_law: bool,
) -> Breakup:
    """From the inverted runs of one machine and material.

    At a speed that the zone was run at, this is its mean. At another, or if `by_law`, its runs are moved
    there by the law. A zone that was never run has the law's own value at its rib velocity.
    """
    own = [run for run in runs if run.run.feed_zone.casefold() == zone.casefold()]
    alike = [run for run in own if same_speed(run["speed_rpm"], speed)]
    if alike and not by_law:
        medians = [run["sheared_median_um"] for run in alike]
        error, freedom = _scatter([math.log(median) for median in medians], _batches(alike), law)
        source = f"the mean of {_runs(alike)} with {zone or 'no zone named'} at this speed"
        return Breakup(
            fmean(medians),
            fmean(run["feed_gsd"] for run in alike),
            error,
            freedom,
            source,
            max(_batches(alike), law.trials if law else 0),
        )
    if law and own:
        moves = [math.log(speed / run["speed_rpm"]) for run in own]
        logs = [
            math.log(run["sheared_median_um"]) + law.exponent * move
            for run, move in zip(own, moves, strict=True)
        ]
        error, freedom = _scatter(logs, _batches(own), law)
        error = math.hypot(error, fmean(moves) * law.exponent_se)
        source = f"{_runs(own)} with {zone or 'no zone named'}, moved to this speed by the rib-velocity law"
        outside = min(moves) > 0.01 or max(moves) < -0.01
        return Breakup(
            math.exp(fmean(logs)),
            fmean(run["feed_gsd"] for run in own),
            error,
            freedom,
            source,
            max(_batches(own), law.trials),
            outside,
        )
    if law and rib_velocity > 0:
        outside = not law.velocity_range[0] * 0.99 <= rib_velocity <= law.velocity_range[1] * 1.01
        source, gsd = (
            f"the rib-velocity law at {rib_velocity:.1f} m/s",
            fmean(run["feed_gsd"] for run in runs),
        )
        median = float(law(np.array(rib_velocity)))
        return Breakup(
            median, gsd, law.relative_error(rib_velocity), max(law.trials - 1, 2), source, law.trials, outside
        )
    known = sorted({f"{run.run.feed_zone or 'no zone'} at {run['speed_rpm']:g} rpm" for run in runs})
    raise UndeterminedError(
        f"the campaign does not show how far '{zone}' breaks this material at {speed:g} rpm, "
        "and no rib-velocity "
        f"law reaches it. It has sheared medians for: {', '.join(known[:12]) or 'nothing'}"
    )
