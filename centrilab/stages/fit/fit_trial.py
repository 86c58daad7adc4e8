"""Fit: each run's yield, grade efficiency and RRSB curve."""

import math
from collections.abc import Iterator

import numpy as np

from centrilab.analysis.curves.alternatives import rank_curves
from centrilab.analysis.curves.efficiency import Efficiency, grade_efficiency
from centrilab.analysis.curves.fitting import Fit, Points, fit_thesis
from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.curves.separation import predicted_yield
from centrilab.analysis.curves.weighted import fit_weighted
from centrilab.campaign.account import Entry
from centrilab.campaign.config import Config
from centrilab.errors import UndeterminedError
from centrilab.problems.log import Log
from centrilab.stages.fit.yields import adopt, feed_distribution, work_out_yield
from centrilab.stages.records import RECORDED, RunRecord, TrialRecord

DECISIVE = 10  # a difference in Akaike's criterion that leaves the worse curve no support
CONTRADICTION = 0.08  # in yield; the thesis's sound runs stay within 0.05


def _efficiency(run: RunRecord, config: Config, log: Log) -> None:
    name = run.run.name
    if run.binned and not run.binned.absolute and "yield" not in run.values:
        message = (
            "The size files give shares but no concentration, so T needs a yield. Add one to runs.csv, "
            "or add turbidity.csv."
        )
        log.warn("no_yield", message, name)
    elif run.binned:
        if run.efficiency:
            log.warn(
                "recorded_disagrees",
                "grade_efficiency.csv has a curve for this run, but the raw files are used.",
                name,
            )
        run.efficiency = grade_efficiency(run.binned, config.analysis.min_feed_counts, run["yield"])
        if not run.binned.absolute:
            source = "runs.csv" if run.words["yield_source"] == "recorded" else "turbidity"
            log.note(f"Run {name}: the size files give only shares, so T takes its yield from {source}.")
    if (curve := run.efficiency) is None:
        return
    below = curve.value < -np.nan_to_num(3 * curve.se, nan=1e-9)
    if below.any():
        cause = (
            "as breakup would make it. Go by the yield and the sheared median"
            if run.breaks
            else (
                "so particles broke. Check the dilutions and the blank, "
                "and whether the material is `shear_sensitive`"
            )
        )
        message = (
            "The grade efficiency is below zero, down to "
            f"−{-curve.value[below].min():.{2 if curve.value[below].min() > -10 else 0}f}, "
            "at sizes up to "
            f"{curve.size_um[below].max():.3g} µm: more fines left than came in, {cause}."
        )
        log.warn("negative_efficiency", message, name)


def _fit(run: RunRecord, curve: Efficiency, config: Config) -> tuple[Fit, Points]:
    counts = run.binned.counts if run.binned else None
    if run.binned and counts and config.analysis.estimator == "weighted":
        return fit_weighted(run.binned, curve, run.settling)
    x, values = run.settling.reduced(curve.size_um[curve.measured]), curve.value[curve.measured]
    shared = math.hypot(counts.feed.cv, counts.supernatant.cv) if counts else 0.0
    if run.binned and not run.binned.absolute and run["yield"] < 1:
        shared = run.values.get("yield_se", 0.0) / (1 - run["yield"])
    return fit_thesis(x, values, shared), Points(x, values)


def _judge(run: RunRecord, fit: Fit, points: Points, log: Log) -> None:
    """Rank the other curves, and flag a fit whose misfit is both real and large enough to matter."""
    run.candidates = rank_curves(points, fit.curve)
    scores, better = {one.name: one.score for one in run.candidates}, ""
    if run.candidates:
        best = run.candidates[0]
        run.words["best_curve"] = best.name
        gap = np.abs(best(points.x) - fit.curve(points.x)).max()
        if scores["RRSB"] - best.score > DECISIVE and gap > 0.02:
            better = f" The {best.name} curve fits clearly better."
    counted = bool(run.binned and run.binned.counts)
    if better or (fit.chance < 0.001 and fit.misfit > 0.01) or (not counted and fit.fit_error > 0.05):
        message = (
            f"RRSB describes this run badly (fit error {fit.fit_error:.3f}).{better} Look at its residuals: "
            "k and n are then only a summary."
        )
        log.warn("poor_fit", message, run.run.name)


def _check_against_yield(run: RunRecord, curve: Curve, log: Log) -> None:
    if run.breaks or not run.has_duty or (feed := feed_distribution(run)) is None:
        return
    own = predicted_yield(feed, run.settling, curve)
    if abs(own - run["yield"]) > max(CONTRADICTION, 3 * run.values.get("yield_se", 0.0)):
        message = (
            f"The run's own k and n give a yield of {own:.3f} for its feed, "
            f"but its yield is {run['yield']:.3f}. "
            "Check its flow, speed, discs and feed median"
        )
        log.warn(
            "contradicts_itself", message + ("." if run.run.exclude else ", or exclude it."), run.run.name
        )


def _cut_size(run: RunRecord, curve: Curve, log: Log) -> None:
    size = run.settling.size
    d50 = size(curve.x50)
    run.put("d50_um", d50, run.settling.size_error(curve.x50, curve.x50_se))
    sharpness = size(curve.x_at(0.25)) / size(curve.x_at(0.75))
    run.put("sharpness", sharpness, -sharpness * math.log(sharpness) * curve.n_se / curve.n)
    if run.fit and run.efficiency:
        sizes = run.efficiency.size_um[run.efficiency.measured]
        if not sizes.min() <= d50 <= sizes.max():
            message = (
                f"The cut size, {d50:.3g} µm, lies outside the measured {sizes.min():.3g} to "
                f"{sizes.max():.3g} µm, so it is extrapolated. Another aperture or flow would bring "
                "it within them."
            )
            log.warn("d50_extrapolated", message, run.run.name)


def _curve(run: RunRecord, config: Config, log: Log) -> None:
    reason = "no size files, curve or recorded k and n"
    if run.efficiency and run.breaks:
        reason = "the particles break, so the measured curve is only apparent"
    elif run.efficiency:
        try:
            run.fit, points = _fit(run, run.efficiency, config)
            _judge(run, run.fit, points, log)
        except UndeterminedError as error:
            reason = str(error)
            log.warn(
                "fit_undetermined",
                (
                    f"k and n are undetermined: {error}. This fit is not used. "
                    "Check the dilutions, and whether the particles break; or else choose a flow "
                    "that puts the cut within the measured sizes."
                ),
                run.run.name,
            )
    fitted = run.fit.curve if run.fit else Curve(math.nan, math.nan)
    adopt(run, "k", fitted.k, fitted.k_se, log)
    if not adopt(run, "n", fitted.n, fitted.n_se, log):
        run.reasons |= dict.fromkeys(("k", "n", "d50_um", "sharpness", "fit_error"), reason)
        return
    run.own_curve = fitted if run.fit else Curve(run["k"], run["n"])
    run.words["estimator"] = run.fit.estimator if run.fit else "recorded"
    if run.fit and run.efficiency:
        run.put("fit_error", run.fit.fit_error)
        values = run.efficiency.value[run.efficiency.measured]
        run.put(
            "fit_r",
            math.sqrt(max(0.0, 1 - run.fit.fit_error**2 * (len(values) - 2) / (values.var() * len(values)))),
        )
    else:
        run.reasons["fit_error"] = "k and n were recorded, not fitted here"
    _cut_size(run, run.own_curve, log)
    _check_against_yield(run, run.own_curve, log)


def _overridden(run: RunRecord) -> Iterator[Entry]:
    """The results in runs.csv that the raw data took the place of."""
    for name, place in run.run.places.items():
        if name in RECORDED - {"curve_k", "curve_n"} and run.values.get(name) != run.run.numbers[name]:
            yield Entry(place, False, f"the raw data of run {run.run.name} win over it")


def fit_trial(trial: TrialRecord, config: Config, curves: bool = True) -> TrialRecord:
    """Work out each run from where its data begins. Without `curves`, stop short of fitting any."""
    for run in trial.runs:
        if run.refused:
            continue
        work_out_yield(run, config, trial.log)
        _efficiency(run, config, trial.log)
        if curves or not run.efficiency:
            _curve(run, config, trial.log)
        trial.inputs += _overridden(run)
        if not (run.efficiency or run.binned or {"yield", "k"} & set(run.values)):
            message = (
                "The run has no yield and no curve. List its files in samples.csv, "
                "or record a yield in runs.csv."
            )
            trial.log.warn("no_data", message, run.run.name)
    return trial
