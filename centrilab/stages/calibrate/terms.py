"""What a calibration takes from a run: the values of its terms, and the conditions whose ranges it keeps."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from centrilab.analysis.calibration.lines import LN_FLOW, LN_Q, Point
from centrilab.analysis.calibration.model_choice import CANDIDATE_TERMS, YieldCheck
from centrilab.analysis.curves.rrsb import Curve
from centrilab.stages.fit.yields import feed_distribution
from centrilab.stages.results.run_results import RunRecord, RunSummary
from centrilab.stages.results.run_values import named_value


def term_values(run: RunSummary, terms: Iterable[str]) -> dict[str, float]:
    """ln q, ln Q, and each of the terms that the run has. A term is a column, or `ln` and a column."""
    if not run.has_duty:
        return {}
    values = {LN_Q: math.log(run.conditions.q_L_h_m2), LN_FLOW: math.log(run.flow_L_h)}
    for term in set(terms) - values.keys():
        is_logarithm = term.startswith("ln ")
        value = named_value(run, term.removeprefix("ln "))
        if isinstance(value, float) and (value > 0 or not is_logarithm):
            values[term] = math.log(value) if is_logarithm else value
    return values


def ranged_conditions(run: RunSummary) -> dict[str, float]:
    """Those of a run's conditions, besides q, whose ranges are kept with a calibration."""
    conditions = {
        "flow": run.flow_L_h,
        "discs": run.operation.discs,
        "speed": run.speed_rpm,
        "temperature": run.operation.temperature_C,
        "viscosity": run.conditions.viscosity_mPa_s,
        "size": float(run.settling.reduced(np.array(run.sizes.feed_median_um.value))),
    }
    return {name: value for name, value in conditions.items() if math.isfinite(value)}


@dataclass(frozen=True)
class CalibrationRun:
    """All that a calibration needs of one run."""

    name: str
    material: str
    feed_zone: str
    simulated: bool
    point: Point
    scale_se: float  # the relative error of its k, from its material's density
    check: YieldCheck | None
    conditions: dict[str, float]


def calibration_run(
    run: RunRecord, curve: Curve, regressors: Iterable[str], density_se: float
) -> CalibrationRun:
    """A run with this curve of its own, as a calibration sees it."""
    feed = feed_distribution(run)
    check = None
    if feed and run.mass_yield.known and run.has_duty:
        check = YieldCheck(run.mass_yield.value, run.settling.reduced(feed.centres_um), feed.shares)
    return CalibrationRun(
        run.name,
        run.material,
        run.feed_zone,
        run.simulated,
        Point(curve, term_values(run, [*regressors, *CANDIDATE_TERMS]), run.trial),
        run.settling.scale_error(density_se) if run.has_duty else 0.0,
        check,
        ranged_conditions(run),
    )
