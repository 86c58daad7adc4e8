"""Calibrate: k and n against q, for each machine and disc position."""

import math
from collections.abc import Iterable

from centrilab.analysis.calibration import LN_Q, Point, calibrate
from centrilab.campaign.config import Config
from centrilab.campaign.problems import Log
from centrilab.stages.records import Calibrations, MachineCalibration, RunSummary, TrialRecord


def setup_name(machine: str, disc_position: str) -> str:
    return f"{machine}, disc position {disc_position}" if disc_position else machine


def term_values(run: RunSummary) -> dict[str, float]:
    return {LN_Q: math.log(run["q_L_h_m2"])}


def calibrate_campaign(trials: Iterable[TrialRecord], config: Config) -> Calibrations:
    """Calibrate on the runs that have a curve, are not excluded, and whose particles do not break."""
    groups: dict[tuple[str, str], list[tuple[RunSummary, Point]]] = {}
    zones, log, found = set(), Log(), Calibrations()
    for trial in trials:
        for run in trial.runs:
            zones.add(run.run.feed_zone.casefold())
            if run.own_curve and run.counts_in_comparisons and not run.breaks:
                key = (run.run.machine, run.run.disc_position.casefold())
                groups.setdefault(key, []).append((run, Point(run.own_curve, term_values(run))))
    for _, members in sorted(groups.items()):
        first = members[0][0].run
        line = calibrate([point for _, point in members])
        simulated = any(run.run.simulated for run, _ in members)
        found.fitted.append(
            MachineCalibration(
                machine=first.machine,
                disc_position=first.disc_position,
                calibration=line,
                simulated=simulated,
            )
        )
        if LN_Q not in line.terms:
            log.warn(
                "single_q",
                f"{setup_name(first.machine, first.disc_position)} was calibrated at one q only, "
                f"so the mean k and n are used. Add runs at another flow.",
            )
    named = [zone.casefold() for zone in config.feed_zones]
    found.zones = named + sorted(zones - {"", *named})
    found.problems = log.problems
    return found
