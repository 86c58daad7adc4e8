"""Invert: each run's predicted yield and sheared median, from the calibration."""

import math

from centrilab.analysis.breakup.inversion import median_error, sheared_median
from centrilab.analysis.calibration.lines import LN_Q
from centrilab.analysis.calibration.regression import Residuals
from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.curves.separation import combined, predicted_yield, split, yield_gradient
from centrilab.campaign.config import Config
from centrilab.errors import UndeterminedError
from centrilab.problems.log import Log
from centrilab.problems.of_calibration import CalibrationStandsIn
from centrilab.stages.calibrate.calibrate_campaign import setup_name, term_values
from centrilab.stages.fit.yields import feed_distribution
from centrilab.stages.invert.relative_yields import pair_runs
from centrilab.stages.invert.sheared_feed import Inverted, check_supernatant, fit_jointly
from centrilab.stages.records import Calibrations, MachineCalibration, RunRecord, RunSummary, TrialRecord

GROWN = 1.1  # times the feed's median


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
    terms = term_values(run, found.calibration.terms)
    curve = found.calibration.curve(terms)
    run.words["curve_source"] = "calibration" if LN_Q in found.calibration.terms else "mean of one q"
    if message := range_warning(found, terms):
        log.warn("q_extrapolated", f"{message} Add a calibration run there to be sure.", name)
    if found.machine != run.run.machine:
        log.add(CalibrationStandsIn(found.machine), name)
    if found.simulated and not run.run.simulated:
        log.warn(
            "simulated_calibration",
            f"The calibration of {setup} includes simulated runs. Give those a machine of their own.",
            name,
        )
    return curve


def scale_error(run: RunSummary, found: MachineCalibration | None, config: Config) -> float:
    """The relative error of k from the densities: the run's own, and that of what calibrated the machine.

    The two cancel for the very material that the calibration was made with.
    """
    own = run.settling.scale_error(config.materials[run.run.material].density_se_kg_m3)
    if found is None:
        return own
    return 0.0 if found.materials == [run.run.material] else math.hypot(own, found.scale_se)


def _predict(run: RunRecord, curve: Curve, scale_se: float) -> None:
    if (feed := feed_distribution(run)) is None:
        run.reasons["yield_predicted"] = "the feed's median or gsd is not known"
        return
    predicted, gradient = (
        predicted_yield(feed, run.settling, curve),
        yield_gradient(feed, run.settling, curve),
    )
    from_feed = gradient[0] * curve.k * run.se("feed_median_um") / run["feed_median_um"]
    se = combined(curve, gradient, scale_se, from_feed)[0] if curve.has_errors else math.nan
    run.put("yield_predicted", predicted, se)
    run.predicted_supernatant = split(feed, run.settling, curve)[0]
    run.put("supernatant_median_predicted_um", run.predicted_supernatant.percentile(50))
    if predicted > 0:
        ratio = run["yield"] / predicted
        run.put("rc", ratio, math.hypot(run.values.get("yield_se", 0.0), ratio * se) / predicted)


def _median_error(
    run: RunRecord, median: float, curve: Curve, residuals: Residuals | None, scale_se: float, config: Config
) -> None:
    material = config.materials[run.run.material]
    gsd_se = math.hypot(run.values.get("feed_gsd_se", 0.0), material.gsd_se)
    uncertainty = median_error(
        median,
        run["feed_gsd"],
        run.settling,
        curve,
        yield_se=run.se("yield"),
        gsd_se=gsd_se,
        scale_se=scale_se,
        residuals=residuals,
    )
    error = uncertainty.se
    run.put("sheared_median_um", median, median * error)
    ratio, feed_error = (
        median / run["feed_median_um"],
        run.values.get("feed_median_se_um", 0.0) / run["feed_median_um"],
    )
    run.put("median_ratio", ratio, ratio * math.hypot(error, feed_error) if error else math.nan)
    if "sheared_median_se_um" not in run.values:
        ends = ("sheared_median_low_um", "sheared_median_high_um")
        run.reasons |= dict.fromkeys(ends, "none of its inputs has a known error")
        return
    reach = math.exp(min(uncertainty.half_width, 50))
    run.put("sheared_median_low_um", median / reach)
    run.put("sheared_median_high_um", median * reach)
    known = {
        "yield": "yield_se" in run.values,
        "calibration": curve.has_errors,
        "gsd": gsd_se,
        "density": material.density_se_kg_m3,
    }
    run.words["interval_omits"] = ", ".join(name for name, has_error in known.items() if not has_error)


def _shared_error(run: RunRecord, found: MachineCalibration | None, scale_se: float, config: Config) -> None:
    """The part of the sheared median's error that a mean over runs does not reduce."""
    median, gsd_se = run["sheared_median_um"], config.materials[run.run.material].gsd_se
    line = (
        found.calibration.curve(term_values(run, found.calibration.terms), new_run=False)
        if found
        else run.used_curve
    )
    assert line
    error = median_error(
        median, run["feed_gsd"], run.settling, line, yield_se=0, gsd_se=gsd_se, scale_se=scale_se
    ).se
    own = math.sqrt(max(run.se("sheared_median_um") ** 2 - (median * error) ** 2, 0.0))
    run.mean_errors["sheared_median_um"] = (own, median * error)


def _invert(
    run: RunRecord, curve: Curve, residuals: Residuals | None, scale_se: float, config: Config, log: Log
) -> None:
    if "yield" not in run.values:
        run.reasons["sheared_median_um"] = "there is no yield"
        return
    try:
        if "feed_gsd" not in run.values:
            raise UndeterminedError("the feed was not sized and the material has no gsd")
        median = sheared_median(run["yield"], run["feed_gsd"], run.settling, curve)
    except UndeterminedError as error:
        run.reasons["sheared_median_um"] = str(error)
        log.warn(
            "no_sheared_median",
            f"There is no sheared median: {error}. Check the yield and the gsd.",
            run.run.name,
        )
        return
    _median_error(run, median, curve, residuals, scale_se, config)
    if run.breaks and run.values.get("sheared_median_low_um", median) > GROWN * run["feed_median_um"]:
        message = (
            f"Its yield needs a median of {median:.3g} µm at the discs, "
            f"but the feed's is {run['feed_median_um']:.3g} µm, "
            "and breakup cannot make particles larger. Check its speed, flow, discs and densities, "
            "or exclude it."
        )
        log.warn("median_grew", message, run.run.name)
    if run.breaks:
        check_supernatant(run, curve, scale_se, log)


def _described(found: MachineCalibration) -> dict[str, object]:
    line = found.calibration
    equations = {
        name: " ".join(
            f"{value:+.4f} {term}".strip() for value, term in zip(row, ["", *line.terms], strict=True)
        ).lstrip("+")
        for name, row in zip("kn", line.coefficients, strict=True)
    }
    origin = {"runs": line.runs, "from": found.source or "this campaign"}
    return {**equations, **origin} | ({"simulated": True} if found.simulated else {})


def invert_trial(trial: TrialRecord, calibrations: Calibrations, config: Config) -> TrialRecord:
    """Predict and invert every run. Those that calibrate are inverted too, as a check."""
    trial.log.problems += [problem for problem in calibrations.problems if problem.trial == trial.name]
    inverted = []
    for run in trial.runs:
        if zone := run.run.feed_zone.casefold():
            trial.zone_styles[zone] = calibrations.zones.index(zone)
        if run.refused or not run.has_duty:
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
            if run.breaks or "feed_median_um" in run.values or "clarification" not in run.values:
                trial.log.warn("no_calibration", message, run.run.name)  # a spin for clarification needs none
            continue
        run.put("curve_k", curve.k, curve.k_se)
        run.put("curve_n", curve.n, curve.n_se)
        found = None if run.words["curve_source"] == "given" else found
        if found:
            trial.settings[f"calibration of {setup_name(found.machine, found.disc_position)}"] = _described(
                found
            )
        scale_se = scale_error(run, found, config)
        _predict(run, curve, scale_se)
        _invert(run, curve, found.calibration.residuals if found else None, scale_se, config, trial.log)
        if run.breaks and "sheared_median_um" in run.values:
            inverted.append(Inverted(run, curve, found, scale_se))
        if "sheared_median_se_um" in run.values:
            _shared_error(run, found, scale_se, config)
    fit_jointly(inverted)
    pair_runs(trial, config, calibrations.joined)
    return trial
