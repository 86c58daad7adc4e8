"""Each run's expected yield, sheared median and relative yield, from the calibration."""

import math
from collections.abc import Mapping
from dataclasses import replace

from centrilab.campaign.materials import Material
from centrilab.errors import UndeterminedError
from centrilab.problems.log import Log
from centrilab.problems.of_calibration import NoCalibration
from centrilab.stages.invert.applied_curve import (
    AppliedCurve,
    applied_curve,
    calibration_warnings,
    with_expected_yield,
)
from centrilab.stages.invert.relative_yields import relative_yields
from centrilab.stages.invert.sheared_feed import Inverted, fit_jointly, with_supernatant_estimates
from centrilab.stages.invert.sheared_median import median_warnings, sheared_median_of
from centrilab.stages.results.campaign_results import Calibrations, MachineCalibration
from centrilab.stages.results.run_results import ExpectedResult, LogNormalResult, RunRecord, ShearedResult
from centrilab.stages.results.trial_results import TrialRecord


def _has_sizes(run: RunRecord) -> bool:
    sized = (run.feed, run.supernatant, run.sediment, run.sheared_sample, run.efficiency)
    return any(sized) or run.sizes.feed_median_um.known or run.curve.n.known


def _without_curve(run: RunRecord, cause: str, trial_has_sizes: bool, log: Log) -> RunRecord:
    is_only_for_clarification = (
        math.isfinite(run.turbidity.clarification) and not run.sizes.feed_median_um.known
    )
    if run.breaks or (trial_has_sizes and not is_only_for_clarification):
        log.add(NoCalibration(cause), run.name)
    return replace(run, expected=ExpectedResult(why_none=cause), sheared=ShearedResult(why_none=cause))


def invert_run(run: RunRecord, applied: AppliedCurve, material: Material, log: Log) -> RunRecord:
    """The run with what this curve expects of it, and the sheared median that gives its yield."""
    if applied.calibrated:
        log.add_all(calibration_warnings(run, applied.calibrated), run.name)
    run = with_expected_yield(run, applied)
    run = replace(run, sheared=sheared_median_of(run, applied, material))
    log.add_all(median_warnings(run), run.name)
    if run.breaks and run.sheared.median_um.known:
        run = with_supernatant_estimates(run, applied, log)
    return run


def _described(calibrated: MachineCalibration) -> dict[str, object]:
    """A calibration, as a trial's page shows it among the settings."""
    line = calibrated.calibration
    described: dict[str, object] = {}
    for name, coefficients in zip("kn", line.coefficients, strict=True):
        terms = (
            f"{value:+.4f} {term}".strip()
            for value, term in zip(coefficients, ["", *line.terms], strict=True)
        )
        described[name] = " ".join(terms).lstrip("+")
    described |= {"runs": line.runs, "from": calibrated.source or "this campaign"}
    if calibrated.simulated:
        described["simulated"] = True
    return described


def invert_trial(
    trial: TrialRecord, calibrations: Calibrations, materials: Mapping[str, Material]
) -> TrialRecord:
    """The trial with every run inverted. Those that calibrate are inverted too, as a check."""
    log = trial.log.copy()
    log.problems += [problem for problem in calibrations.problems if problem.trial == trial.name]
    settings = dict(trial.settings)
    has_sizes = any(map(_has_sizes, trial.runs))
    runs, inverted = [], []
    for run in trial.runs:
        if run.refused or not run.has_duty:
            runs.append(run)
            continue
        material = materials[run.material]
        calibrated = calibrations.find(run.machine, run.disc_position)
        try:
            applied = applied_curve(run, calibrated, material.density_se_kg_m3)
        except UndeterminedError as error:
            runs.append(_without_curve(run, str(error), has_sizes, log))
            continue
        if applied.calibrated:
            settings[f"calibration of {applied.calibrated.setup}"] = _described(applied.calibrated)
            log.note(applied.calibrated.days_note)
        runs.append(invert_run(run, applied, material, log))
        if run.breaks and runs[-1].sheared.median_um.known:
            inverted.append(Inverted(runs[-1], applied))

    jointly = fit_jointly(inverted)
    relative = relative_yields(runs, trial.reference_feed_zone, calibrations.joined, log)
    runs = [
        replace(run, sheared_jointly=jointly.get(run.name, LogNormalResult()), relative=result)
        for run, result in zip(runs, relative, strict=True)
    ]
    zones = dict.fromkeys(run.feed_zone.casefold() for run in runs if run.feed_zone)
    styles = {zone: calibrations.zones.index(zone) for zone in zones}
    return replace(trial, runs=runs, log=log, settings=settings, zone_styles=styles)
