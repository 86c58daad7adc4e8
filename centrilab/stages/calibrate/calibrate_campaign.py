"""k and n against q, for each machine and disc position."""

from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean

from centrilab.analysis.calibration.lines import LN_Q, fit_terms, usable_terms
from centrilab.analysis.calibration.model_choice import CANDIDATE_TERMS, rival_terms, supported_terms
from centrilab.campaign.config import Config
from centrilab.campaign.machines import Machine
from centrilab.problems.log import Log
from centrilab.problems.of_calibration import OwnRunsUnused, RunsWithoutThroughput, StandInUnused
from centrilab.stages.calibrate.calibration_checks import (
    model_scores,
    outlier_problems,
    term_warnings,
    zone_effects,
)
from centrilab.stages.calibrate.terms import CalibrationRun, calibration_run
from centrilab.stages.pair_labels import join_trials, without_partner
from centrilab.stages.results.campaign_results import Calibrations, MachineCalibration, setup_name
from centrilab.stages.results.trial_results import TrialRecord

AUTO = "auto"


def _ranges(runs: Sequence[CalibrationRun]) -> dict[str, tuple[float, float]]:
    seen: dict[str, list[float]] = {}
    for run in runs:
        for name, value in run.conditions.items():
            seen.setdefault(name, []).append(value)
    return {name: (min(values), max(values)) for name, values in seen.items()}


def _with_throughput(runs: Sequence[CalibrationRun], setup: str, log: Log) -> Sequence[CalibrationRun]:
    """The runs that have a q; or all, if none has."""
    known = [run for run in runs if LN_Q in run.point.terms]
    if 0 < len(known) < len(runs):
        log.add(RunsWithoutThroughput(setup, len(runs) - len(known)))
    return known or runs


def calibrate_machine(
    machine: str,
    disc_position: str,
    runs: Sequence[CalibrationRun],
    regressors: Sequence[str],
    reference_feed_zone: str,
    resolve: float,
    log: Log,
) -> MachineCalibration:
    """The calibration from the runs of one machine and disc position, with its checks."""
    setup = setup_name(machine, disc_position)
    runs = _with_throughput(runs, setup, log)
    points = [run.point for run in runs]
    wanted = [term for term in regressors if term != LN_Q and term.casefold() != AUTO]
    if AUTO in map(str.casefold, regressors):
        terms = supported_terms(points, [run.check for run in runs], wanted)
        models = model_scores(runs, terms, [*wanted, *CANDIDATE_TERMS])
    else:
        terms = usable_terms(points, wanted)
        models = model_scores(runs, terms, wanted)
    effects = zone_effects(runs, terms, reference_feed_zone, resolve, setup, log)
    log.problems += outlier_problems(runs, terms)
    log.add_all(term_warnings(runs, terms, wanted, setup))
    return MachineCalibration(
        machine,
        disc_position,
        fit_terms(points, terms),
        simulated=any(run.simulated for run in runs),
        materials=sorted({run.material for run in runs}),
        scale_se=fmean(run.scale_se for run in runs),
        left_out_error=next(model.left_out_error for model in models if model.used),
        ranges=_ranges(runs),
        rivals=[fit_terms(points, rival) for rival in rival_terms(points, terms)],
        models=models,
        zone_effects=effects,
    )


def _stand_ins(
    machines: Mapping[str, Machine], fitted: Sequence[MachineCalibration], log: Log
) -> dict[str, str]:
    calibrated = {entry.machine for entry in fitted}
    stand_ins = {}
    for name, machine in machines.items():
        if machine.calibration_from and name in calibrated:
            log.add(StandInUnused(name, machine.calibration_from))
        elif machine.calibration_from:
            stand_ins[name] = machine.calibration_from
    return stand_ins


def calibrate_campaign(trials: Iterable[TrialRecord], config: Config, borrowed: Calibrations) -> Calibrations:
    """Calibrate on the runs that have a curve, are not excluded, and whose particles do not break.

    A machine and disc position that `borrowed` has is taken from there instead. The trials pass by one at a
    time, so that a thousand fit in memory.
    """
    analysis = config.analysis
    by_setup: dict[tuple[str, str], list[CalibrationRun]] = {}
    spelling: dict[tuple[str, str], str] = {}  # of the disc position
    zones = set()
    unpartnered = []
    for trial in trials:
        unpartnered += without_partner(trial.runs, analysis.compare)
        for run in trial.runs:
            zones.add(run.feed_zone.casefold())
            can_calibrate = run.counts_in_comparisons and not (
                run.breaks or run.conditions.is_other_separator
            )
            if run.own_curve and can_calibrate:
                setup = (run.machine, run.disc_position.casefold())
                spelling.setdefault(setup, run.disc_position)
                density_se = config.materials[run.material].density_se_kg_m3
                by_setup.setdefault(setup, []).append(
                    calibration_run(run, run.own_curve, analysis.regressors, density_se)
                )

    log = Log(problems=list(borrowed.problems))
    fitted = list(borrowed.fitted)
    for (machine, position), runs in sorted(by_setup.items()):
        from_file = borrowed.find(machine, position)
        file_was_refused = config.machines[machine].calibration and not borrowed.of_machine(machine)
        if from_file:
            log.add(OwnRunsUnused(from_file.setup, from_file.source))
        elif not file_was_refused:
            position = spelling[machine, position]
            fitted.append(
                calibrate_machine(
                    machine,
                    position,
                    runs,
                    analysis.regressors,
                    analysis.reference_feed_zone,
                    analysis.resolve,
                    log,
                )
            )
    named = [zone.casefold() for zone in config.feed_zones]
    return Calibrations(
        fitted,
        _stand_ins(config.machines, fitted, log),
        log.problems,
        zones=named + sorted(zones - {"", *named}),
        joined=join_trials(unpartnered, analysis.compare),
    )
