"""Invert: each run's predicted yield and sheared median, from the calibration."""

import math

from centrilab.analysis.calibration import LN_Q
from centrilab.analysis.curves import Curve
from centrilab.analysis.inversion import sheared_median
from centrilab.analysis.separation import predicted_yield, split, yield_gradient
from centrilab.campaign.config import Config
from centrilab.campaign.problems import Log
from centrilab.errors import UndeterminedError
from centrilab.stages.calibrate import setup_name, term_values
from centrilab.stages.pair import pair_runs
from centrilab.stages.records import Calibrations, MachineCalibration, RunRecord, TrialRecord
from centrilab.stages.yields import feed_distribution


def range_warning(found: MachineCalibration, terms: dict[str, float]) -> str:
    """What lies outside the calibrated range, as a sentence; empty if nothing does."""
    outside, (low, high) = found.calibration.outside(terms), found.calibration.q_range
    if LN_Q in outside:
        return (
            f"q = {math.exp(terms[LN_Q]):.3g} L/(h m²) lies outside the calibrated {low:.3g} to "
            f"{high:.3g}, so k and n are extrapolated."
        )
    return (
        f"{', '.join(outside)} lies outside the calibrated range, so k and n are extrapolated."
        if outside
        else ""
    )


def _curve(run: RunRecord, found: MachineCalibration | None, config: Config, log: Log) -> Curve:
    numbers, name, setup = run.run.numbers, run.run.name, setup_name(run.run.machine, run.run.disc_position)
    if "curve_k" in numbers:
        run.words["curve_source"] = "given"
        return Curve(numbers["curve_k"], numbers["curve_n"])
    if found is None:
        raise UndeterminedError(f"there is no calibration for {setup}")
    terms = term_values(run)
    curve = found.calibration.curve(terms)
    run.words["curve_source"] = "calibration" if LN_Q in found.calibration.terms else "mean of one q"
    if message := range_warning(found, terms):
        log.warn("q_extrapolated", message, name)
    if found.simulated and not run.run.simulated:
        log.warn(
            "simulated_calibration",
            f"The calibration of {setup} includes simulated runs. Give those a machine of their own.",
            name,
        )
    return curve


def _predict(run: RunRecord, curve: Curve) -> None:
    if (feed := feed_distribution(run)) is None:
        run.reasons["yield_predicted"] = "the feed's median or gsd is not known"
        return
    predicted, se = (
        predicted_yield(feed, run.settling, curve),
        curve.se_along(yield_gradient(feed, run.settling, curve)),
    )
    run.put("yield_predicted", predicted, se)
    run.predicted_supernatant = split(feed, run.settling, curve)[0]
    run.put("supernatant_median_predicted_um", run.predicted_supernatant.percentile(50))
    if predicted > 0:
        ratio = run["yield"] / predicted
        run.put("rc", ratio, math.hypot(run.values.get("yield_se", 0.0), ratio * se) / predicted)


def _invert(run: RunRecord, curve: Curve, log: Log) -> None:
    if "yield" not in run.values:
        run.reasons["sheared_median_um"] = "there is no yield"
        return
    try:
        if "feed_gsd" not in run.values:
            raise UndeterminedError("the feed was not sized and the material has no gsd")
        median = sheared_median(run["yield"], run["feed_gsd"], run.settling, curve)
    except UndeterminedError as error:
        run.reasons["sheared_median_um"] = str(error)
        log.warn("no_sheared_median", f"There is no sheared median: {error}.", run.run.name)
        return
    run.put("sheared_median_um", median)
    run.put("median_ratio", median / run["feed_median_um"])


def invert_trial(trial: TrialRecord, calibrations: Calibrations, config: Config) -> TrialRecord:
    """Predict and invert every run. Those that calibrate are inverted too, as a check."""
    trial.log.problems += [problem for problem in calibrations.problems if problem.trial == trial.name]
    for run in trial.runs:
        if zone := run.run.feed_zone.casefold():
            trial.zone_styles[zone] = calibrations.zones.index(zone)
        if run.refused:
            continue
        found = calibrations.find(run.run.machine, run.run.disc_position)
        try:
            curve = run.used_curve = _curve(run, found, config, trial.log)
        except UndeterminedError as error:
            run.reasons |= dict.fromkeys(
                ("yield_predicted", "sheared_median_um", "curve_k", "curve_n"), str(error)
            )
            message = (
                f"No prediction or sheared median: {error}. "
                f"Add runs of a material that does not break, at this "
                "machine and disc position, or give curve_k and curve_n."
            )
            trial.log.warn("no_calibration", message, run.run.name)
            continue
        run.put("curve_k", curve.k, curve.k_se)
        run.put("curve_n", curve.n, curve.n_se)
        _predict(run, curve)
        _invert(run, curve, trial.log)
    pair_runs(trial, config)
    return trial
