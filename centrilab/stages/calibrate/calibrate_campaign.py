"""Calibrate: k and n against q, for each machine and disc position."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from centrilab.analysis.calibration.lines import LN_FLOW, LN_Q, Point, fit_terms, usable_terms
from centrilab.analysis.calibration.model_choice import (
    CANDIDATE_TERMS,
    YieldCheck,
    left_out,
    rival_terms,
    supported_terms,
)
from centrilab.analysis.calibration.validation import group_shift, outliers
from centrilab.analysis.curves.rrsb import Curve
from centrilab.campaign.config import Config
from centrilab.campaign.runs import Run
from centrilab.problems.log import Log, Problem
from centrilab.problems.of_calibration import RunsWithoutThroughput, StandInUnused
from centrilab.stages.fit.yields import feed_distribution
from centrilab.stages.pair_labels import join_trials, without_partner
from centrilab.stages.records import Calibrations, MachineCalibration, Row, RunRecord, RunSummary, TrialRecord

AUTO = "auto"


def setup_name(machine: str, disc_position: str) -> str:
    return f"{machine}, disc position {disc_position}" if disc_position else machine


def term_values(run: RunSummary, terms: Iterable[str]) -> dict[str, float]:
    """ln q, and each of the terms that the run has. A term is a column, or `ln` and a column."""
    if not run.has_duty:
        return {}
    values = {LN_Q: math.log(run["q_L_h_m2"]), LN_FLOW: math.log(run["flow_L_h"])}
    for term in set(terms) - values.keys():
        column = term.removeprefix("ln ")
        if isinstance(value := run.typed(column), float) and (column == term or value > 0):
            values[term] = value if column == term else math.log(value)
    return values


def ranged_conditions(run: RunSummary) -> dict[str, float]:
    """Those of a run's conditions, besides q, whose ranges are kept with a calibration."""
    conditions = {
        "flow": run["flow_L_h"],
        "discs": run["discs"],
        "speed": run["speed_rpm"],
        "temperature": run["temperature_C"],
        "viscosity": run["viscosity_mPa_s"],
        "size": float(run.settling.reduced(np.array(run["feed_median_um"]))),
    }
    return {name: value for name, value in conditions.items() if math.isfinite(value)}


@dataclass(frozen=True)
class _Member:
    """What a calibration needs of one run."""

    trial: str
    run: Run
    point: Point
    scale_se: float
    check: YieldCheck | None
    conditions: dict[str, float]


def _member(trial: str, run: RunRecord, config: Config) -> _Member:
    assert run.own_curve
    feed = feed_distribution(run) if "yield" in run.values and run.has_duty else None
    scale_se = run.settling.scale_error(config.materials[run.run.material].density_se_kg_m3)
    return _Member(
        trial,
        run.run,
        Point(run.own_curve, term_values(run, [*config.analysis.regressors, *CANDIDATE_TERMS])),
        scale_se if run.has_duty else 0.0,
        YieldCheck(run["yield"], run.settling.reduced(feed.centres_um), feed.shares) if feed else None,
        ranged_conditions(run),
    )


def _models(members: Sequence[_Member], used: list[str], wanted: Sequence[str]) -> list[Row]:
    """The model in use, beside simpler ones and those with one further term."""
    points, checks = [member.point for member in members], [member.check for member in members]
    tried = [
        [],
        usable_terms(points, []),
        *(usable_terms(points, [term]) for term in (LN_FLOW, *wanted)),
        used,
    ]
    rows: list[Row] = []
    for terms in dict.fromkeys(map(tuple, tried)):
        misses = left_out(points, checks, terms)
        model = " + ".join(terms) or "constant"
        rows.append(
            {"model": model, "left_out_error": misses.rms, "runs": misses.runs, "used": list(terms) == used}
        )
    return rows


def _ranges(members: Sequence[_Member]) -> dict[str, tuple[float, float]]:
    seen: dict[str, list[float]] = {}
    for member in members:
        for name, value in member.conditions.items():
            seen.setdefault(name, []).append(value)
    return {name: (min(values), max(values)) for name, values in seen.items()}


def _zone_effects(members: Sequence[_Member], terms: Sequence[str], config: Config, log: Log) -> list[Row]:
    """Test each feed zone against the reference, or else against the commonest."""
    names = {member.run.feed_zone.casefold(): member.run.feed_zone for member in members}
    zones = Counter(member.run.feed_zone.casefold() for member in members if member.run.feed_zone)
    if len(zones) < 2:
        return []
    base = config.analysis.reference_feed_zone.casefold()
    base = base if base in zones else zones.most_common(1)[0][0]
    points = {zone: [one.point for one in members if one.run.feed_zone.casefold() == zone] for zone in zones}
    rows: list[Row] = []
    for zone in sorted(zones.keys() - {base}):
        row: Row = {
            "feed_zone": names[zone],
            "against": names[base],
            "runs": zones[zone],
            "verdict": "too few runs",
        }
        found = group_shift(points[base], points[zone], [term for term in terms if term != LN_Q])
        if found and math.isfinite(found.chance):
            differs = found.chance < 0.05 / (len(zones) - 1)
            row |= dict(zip(("k_shift", "n_shift"), map(float, found.shift), strict=True))
            row |= dict(zip(("k_shift_se", "n_shift_se"), map(float, found.errors), strict=True))
            row |= {"p_value": found.chance, "verdict": "differs" if differs else "no difference shown"}
            if differs:
                k, n = np.mean([[point.curve.k, point.curve.n] for point in points[base]], axis=0)
                moved = Curve(k + found.shift[0], max(n + found.shift[1], 0.1)).x50 / Curve(k, n).x50 - 1
                message = (
                    f"On {setup_name(members[0].run.machine, members[0].run.disc_position)}, "
                    "particles that do "
                    f"not break give another curve with {names[zone]} than with {names[base]} "
                    f"(k {found.shift[0]:+.3f}, n {found.shift[1]:+.2f}; p = {found.chance:.2g}). "
                    f"That moves the cut size by {abs(moved) * 100:.0f} %. "
                    "The inversion assumes one curve, so a difference of about that size in sheared "
                    "median is not breakup."
                )
                log.warn("zone_changes_curve", message)
        rows.append(row)
    return rows


def _outliers(members: Sequence[_Member], terms: Sequence[str]) -> list[Problem]:
    problems = []
    for index, expected in sorted(outliers([member.point for member in members], terms).items()):
        own = members[index].point.curve
        message = (
            f"Its k = {own.k:.3f} and n = {own.n:.2f} lie off the calibration, for which the other runs give "
            f"{expected.k:.3f} and {expected.n:.2f}. It is still used: if it is faulty, give it an `exclude`."
        )
        problems.append(
            Problem(members[index].trial, members[index].run.name, "warning", "outlier", "", message)
        )
    return problems


def _calibrate(members: Sequence[_Member], config: Config, found: Calibrations, log: Log) -> None:
    first = members[0].run
    setup = setup_name(first.machine, first.disc_position)
    with_q = [member for member in members if LN_Q in member.point.terms]
    if 0 < len(with_q) < len(members):
        log.add(RunsWithoutThroughput(setup, len(members) - len(with_q)))
        members = with_q
    points = [member.point for member in members]
    is_auto = AUTO in map(str.casefold, config.analysis.regressors)
    wanted = [term for term in config.analysis.regressors if term != LN_Q and term.casefold() != AUTO]
    checks = [member.check for member in members]
    line = fit_terms(
        points, supported_terms(points, checks, wanted) if is_auto else usable_terms(points, wanted)
    )
    models = _models(members, line.terms, [*wanted, *CANDIDATE_TERMS] if is_auto else wanted)
    simulated = any(member.run.simulated for member in members)
    found.fitted.append(
        MachineCalibration(
            machine=first.machine,
            disc_position=first.disc_position,
            calibration=line,
            simulated=simulated,
            materials=sorted({member.run.material for member in members}),
            scale_se=fmean(member.scale_se for member in members),
            left_out_error=next(float(row["left_out_error"]) for row in models if row["used"]),
            ranges=_ranges(members),
            rivals=[fit_terms(points, terms) for terms in rival_terms(points, line.terms)],
        )
    )
    shared: Row = {"machine": first.machine, "disc_position": first.disc_position, "simulated": simulated}
    found.models += [shared | row for row in models]
    found.zone_effects += [shared | row for row in _zone_effects(members, line.terms, config, log)]
    found.problems += _outliers(members, line.terms)
    if LN_Q not in line.terms:
        message = (
            f"{setup} was calibrated at one q at most, so the mean k and n are used. Add runs at "
            "another flow."
        )
        log.warn("single_q", message)
    for term in wanted:
        if term not in line.terms:
            lacking = sum(term not in member.point.terms for member in members)
            why = (
                f"{lacking} of its runs have no such number"
                if lacking
                else "its runs cannot tell it from the rest"
            )
            log.warn("regressor_unused", f"The calibration of {setup} leaves out '{term}': {why}.")


def calibrate_campaign(trials: Iterable[TrialRecord], config: Config, borrowed: Calibrations) -> Calibrations:
    """Calibrate on the runs that have a curve, are not excluded, and whose particles do not break.

    A machine and disc position that `borrowed` has is taken from there instead.
    """
    groups: dict[tuple[str, str], list[_Member]] = {}
    zones, log, found = set(), Log(), borrowed.model_copy(deep=True)
    unpartnered = []
    for trial in trials:
        unpartnered += without_partner(trial.name, trial.runs, config.analysis.compare)
        for run in trial.runs:
            zones.add(run.run.feed_zone.casefold())
            if run.own_curve and run.counts_in_comparisons and not run.breaks:
                key = (run.run.machine, run.run.disc_position.casefold())
                groups.setdefault(key, []).append(_member(trial.name, run, config))
    for key, members in sorted(groups.items()):
        if other := borrowed.find(*key):
            message = (
                f"{setup_name(other.machine, other.disc_position)} uses the calibration in "
                f"{other.source}, so "
                "this campaign's own runs only check it."
            )
            log.warn("own_runs_unused", message)
        elif not config.machines[key[0]].calibration or any(one.machine == key[0] for one in borrowed.fitted):
            _calibrate(members, config, found, log)
    for name, machine in config.machines.items():
        if machine.calibration_from and found.of_machine(name):
            log.add(StandInUnused(name, machine.calibration_from))
        elif machine.calibration_from:
            found.stand_ins[name] = machine.calibration_from
    named = [zone.casefold() for zone in config.feed_zones]
    found.zones = named + sorted(zones - {"", *named})
    found.joined = join_trials(unpartnered, config.analysis.compare)
    found.problems += log.problems
    return found
