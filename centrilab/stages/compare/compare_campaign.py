"""Compare: the feed zones, across trials."""

import contextlib
import math
from collections.abc import Sequence
from statistics import fmean, variance

from pydantic import Field

from centrilab.analysis.breakup.pairing import nominal_speeds
from centrilab.analysis.breakup.velocity_law import BreakupLaw, fit_breakup_law
from centrilab.campaign.config import Config
from centrilab.errors import UndeterminedError, suggest
from centrilab.problems.log import Log, Problem
from centrilab.stages.compare.rank import Ranking, rank_designs
from centrilab.stages.pair_labels import can_be_compared, design_of
from centrilab.stages.records import Record, Row, RunSummary, TrialSummary, se_name


class MaterialLaw(Record):
    machine: str
    material: str
    law: BreakupLaw
    simulated: bool


class Comparison(Record):
    feed_zones: list[Row] = Field(default_factory=list)
    rankings: list[Ranking] = Field(default_factory=list)
    laws: list[MaterialLaw] = Field(default_factory=list)
    problems: list[Problem] = Field(default_factory=list)


def _mean(runs: Sequence[RunSummary], name: str) -> Row:
    """The arithmetic mean, and with three runs or more its standard error.

    That is from their scatter, but no less than their own errors imply, plus the error that they share.
    """
    runs = [run for run in runs if name in run.values]
    row: Row = {name: fmean(run[name] for run in runs)} if runs else {}
    if len(runs) > 2:
        parts = [run.mean_errors.get(name, (run.values.get(se_name(name), 0.0), 0.0)) for run in runs]
        own, shared = fmean(own**2 for own, _ in parts), fmean(shared for _, shared in parts)
        scatter = max(variance(run[name] for run in runs), own)
        row[se_name(name)] = math.sqrt(scatter / len(runs) + shared**2) or math.nan
    return row


def _zone_row(runs: Sequence[RunSummary], speed: float) -> Row:
    first = runs[0].run
    row: Row = {
        "machine": first.machine,
        "material": first.material,
        "feed_zone": first.feed_zone,
        "speed_rpm": speed,
        "runs": len(runs),
        "inverted_runs": sum("sheared_median_um" in run.values for run in runs),
        "pairs": sum("relative_yield" in run.values for run in runs),
        "simulated": any(run.run.simulated for run in runs),
    }
    for name in ("sheared_median_um", "feed_median_um", "relative_yield"):
        row |= _mean(runs, name)
    row["rib_velocity_m_s"] = runs[0]["rib_velocity_m_s"]
    return row


def _laws(trials: Sequence[TrialSummary]) -> list[MaterialLaw]:
    groups: dict[tuple[str, str], dict[str, list[RunSummary]]] = {}
    for trial in trials:
        for run in trial.runs:
            if (
                run.breaks
                and run.counts_in_comparisons
                and {"sheared_median_um", "rib_velocity_m_s"} <= run.values.keys()
            ):
                groups.setdefault((run.run.machine, run.run.material), {}).setdefault(trial.id, []).append(
                    run
                )
    laws = []
    for (machine, material), by_trial in sorted(groups.items()):
        points = [
            [(run["rib_velocity_m_s"], run["sheared_median_um"]) for run in runs]
            for runs in by_trial.values()
        ]
        simulated = any(run.run.simulated for runs in by_trial.values() for run in runs)
        with contextlib.suppress(UndeterminedError):
            laws.append(
                MaterialLaw(
                    machine=machine, material=material, law=fit_breakup_law(points), simulated=simulated
                )
            )
    return laws


def compare_campaign(trials: Sequence[TrialSummary], config: Config) -> Comparison:
    """Compare the runs that have a yield and are not excluded."""
    speeds = nominal_speeds(run["speed_rpm"] for trial in trials for run in trial.runs)
    groups: dict[tuple[str, str, float, str], list[RunSummary]] = {}
    for trial in trials:
        for run in trial.runs:
            if can_be_compared(run):
                key = (
                    run.run.machine,
                    run.run.material,
                    -speeds[run["speed_rpm"]],
                    run.run.feed_zone.casefold(),
                )
                groups.setdefault(key, []).append(run)
    log, column = Log(), config.analysis.compare
    known = any(run.typed(column) is not None for trial in trials for run in trial.runs)
    if groups and not known:
        log.warn(
            "nothing_to_compare", f"No run has the column '{column}', which config.yaml says to compare."
        )
    rankings = rank_designs(trials, config.analysis) if known else []
    if (
        known
        and not rankings
        and len({design_of(run, column) for runs in groups.values() for run in runs} - {""}) > 1
    ):
        message = (
            f"No trial has two entries of '{column}' at the same speed and q, so there is no ranking. "
            "To compare runs nonetheless, give them the same `pair` label."
        )
        log.warn("nothing_to_compare", message)
    zones, reference = {key[3] for key in groups} - {""}, config.analysis.reference_feed_zone
    if len(zones) > 1 and reference.casefold() not in zones:
        message = (
            f"No run has the reference design '{reference}', so there are no relative yields. Set "
            f"`reference_feed_zone` in config.yaml. {suggest(reference, sorted(zones))}"
        )
        log.warn("no_reference", message)
    return Comparison(
        feed_zones=[_zone_row(runs, -key[2]) for key, runs in sorted(groups.items())],
        rankings=rankings,
        laws=_laws(trials),
        problems=log.problems,
    )
