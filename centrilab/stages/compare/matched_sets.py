"""The sets of runs within which designs are compared."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from centrilab.analysis.breakup.pairing import Duty, comparable, feed_gap
from centrilab.stages.pair_labels import (
    UNLIKE_FEEDS,
    can_be_ranked,
    design_of,
    duty,
    join_trials,
    without_partner,
)
from centrilab.stages.results.run_results import RunSummary
from centrilab.stages.results.trial_results import TrialSummary

# The columns that set how hard a separator with no Σ is driven. One moves the others.
_LOADS = ("flow_l_h", "dissipation_w_kg", "pressure_drop_bar")


@dataclass(frozen=True)
class Measure:
    """A result of a run, and which way is better."""

    name: str  # in the tables and sentences
    of: Callable[[RunSummary], float]
    best: str  # what comes first, in words
    lower_is_better: bool = False
    may_be_zero: bool = False  # or below, by the scatter of an assay

    def is_known(self, run: RunSummary) -> bool:
        """Whether the run has a value that can be ranked."""
        return math.isfinite(self.of(run)) if self.may_be_zero else self.of(run) > 0


BY_YIELD = Measure("yield", lambda run: run.mass_yield.value, "highest yield")
BY_INFERRED_MEDIAN = Measure("sheared median", lambda run: run.sheared.median_um.value, "gentlest")
BY_MEASURED_MEDIAN = Measure(
    "measured sheared median", lambda run: run.sizes.sheared_median_um.value, "largest measured median"
)
BY_LYSIS = Measure(
    "lysis", lambda run: run.assays.lysis.value, "least lysis", lower_is_better=True, may_be_zero=True
)

# Each gives a ranking of its own. The inferred median follows from the yield, and takes its place.
MEASURED = (BY_YIELD, BY_MEASURED_MEDIAN, BY_LYSIS)


@dataclass(frozen=True)
class RunSet:
    """Runs that are compared with each other: those of one trial at one duty, or of one label."""

    designs: dict[str, list[RunSummary]]
    first: str = ""  # the design that stands before all the others in runs.csv, if one does

    @property
    def runs(self) -> list[RunSummary]:
        """Its runs, of every design."""
        return [run for runs in self.designs.values() for run in runs]

    @property
    def trials(self) -> frozenset[str]:
        """The names of its runs' trials: one, unless a label joins several."""
        return frozenset(run.trial for run in self.runs)


def _first(designs: Mapping[str, Sequence[RunSummary]], places: Mapping[str, int]) -> str:
    """The design whose runs have the lowest mean place. In a balanced order, such as ABBA, there is none."""
    means = {design: fmean(places[run.name] for run in runs) for design, runs in designs.items()}
    earliest = [design for design in means if means[design] == min(means.values())]
    return earliest[0] if len(earliest) == 1 else ""


def _duty(run: RunSummary, column: str) -> Duty:
    """What must be alike in a matched set: everything but the compared column."""
    whole = duty(run)
    if run.conditions.is_other_separator and column in _LOADS:
        whole = replace(whole, q=1.0, drivers=())
    setup = zip(("machine", "material", "disc_position"), whole.setup, strict=True)
    return replace(
        whole,
        setup=tuple(value for name, value in setup if name != column),
        speed=1.0 if column == "speed_rpm" else whole.speed,
        q=1.0 if column in ("flow_l_h", "q_l_h_m2") else whole.q,
    )


def _belongs(run: Duty, members: Sequence[Duty], breaks: bool) -> bool:
    """Runs that break forget their feed's size. Those that do not must have like feeds as well."""
    for member in members:
        if (run.pair and comparable(run, member)) or (member.pair and comparable(member, run)):
            return True
    unlabelled = [member for member in members if not member.pair]
    if run.pair or not unlabelled:
        return False
    return comparable(run, unlabelled[0]) and (breaks or feed_gap(run, unlabelled[0]) <= UNLIKE_FEEDS)


def _matched(runs: Sequence[RunSummary], column: str) -> list[list[RunSummary]]:
    """One trial's runs, parted into those that may be compared."""
    sets: list[tuple[list[Duty], list[RunSummary]]] = []
    for run in sorted(runs, key=lambda run: not run.pair):  # labels first, since they override the duty
        run_duty = _duty(run, column)
        for duties, members in sets:
            is_same_kind = members[0].conditions.is_other_separator == run.conditions.is_other_separator
            if is_same_kind and _belongs(run_duty, duties, run.breaks):
                duties.append(run_duty)
                members.append(run)
                break
        else:
            sets.append(([run_duty], [run]))
    return [members for _, members in sets]


def matched_sets(trials: Sequence[TrialSummary], column: str, measure: Measure) -> list[RunSet]:
    """Every matched set in which two designs or more have this measure."""
    spellings: dict[str, str] = {}

    def by_design(runs: Sequence[RunSummary]) -> dict[str, list[RunSummary]]:
        designs: dict[str, list[RunSummary]] = {}
        for run in runs:
            design = design_of(run, column)
            if design:
                designs.setdefault(spellings.setdefault(design.casefold(), design), []).append(run)
        return designs

    sets, unpartnered = [], []
    for trial in trials:
        runs = [
            run
            for run in trial.runs
            if can_be_ranked(run) and measure.is_known(run) and design_of(run, column)
        ]
        places = {run.name: place for place, run in enumerate(runs)}
        for designs in map(by_design, _matched(runs, column)):
            sets.append(RunSet(designs, _first(designs, places)))
        unpartnered += without_partner(trial.runs, column, measure.is_known)
    for joined in join_trials(unpartnered, column):
        sets.append(RunSet(by_design(joined)))
    return [matched for matched in sets if len(matched.designs) > 1]
