"""The designs in order of gentleness, and which of their differences the data support."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from statistics import fmean

from centrilab.analysis.pairing import Duty, comparable, feed_gap, nominal_speeds
from centrilab.analysis.ranking import LEAST_PAIRS, Difference, MatchedSet, difference, effects
from centrilab.campaign.config import Analysis
from centrilab.files.numbers import as_text
from centrilab.stages.pair import UNLIKE_FEEDS, duty
from centrilab.stages.records import Row, RunSummary, TrialSummary, column_key

_Set = dict[str, list[RunSummary]]  # the runs of each design, in one trial at one duty
_MOST_SAID = 12


@dataclass
class Ranking:
    """The comparison for one machine, material and speed."""

    title: str
    breaks: bool
    simulated: bool
    sentences: list[str] = field(default_factory=list)
    ranks: list[Row] = field(default_factory=list)
    differences: list[Row] = field(default_factory=list)


def design_of(run: RunSummary, column: str) -> str:
    """The run's entry in the compared column. An empty one, as for a zone without ribs, is its feed zone."""
    return ("" if (value := run.typed(column)) is None else as_text(value)) or run.run.feed_zone


def _duty(run: RunSummary, column: str) -> Duty:
    """What must be alike in a matched set: everything but the compared column."""
    own = duty(run)
    setup = zip(("machine", "material", "disc_position"), own.setup, strict=True)
    own = replace(own, setup=tuple(value for name, value in setup if name != column))
    return replace(
        own,
        speed=1.0 if column == "speed_rpm" else own.speed,
        q=1.0 if column in ("flow_l_h", "q_l_h_m2") else own.q,
    )


def _belongs(own: Duty, members: Sequence[Duty], breaks: bool) -> bool:
    """Runs that break forget their feed's size. Those that do not must have like feeds as well."""
    if any(
        comparable(one, other)
        for member in members
        for one, other in ((own, member), (member, own))
        if one.pair
    ):
        return True
    plain = [member for member in members if not member.pair]
    if own.pair or not plain:
        return False
    return comparable(own, plain[0]) and (breaks or feed_gap(own, plain[0]) <= UNLIKE_FEEDS)


def _matched(runs: Sequence[RunSummary], column: str, names: dict[str, str]) -> list[_Set]:
    sets: list[tuple[list[Duty], _Set]] = []
    for run in sorted(runs, key=lambda run: not run.run.pair):  # labels first, since they override the duty
        own, design = _duty(run, column), design_of(run, column)
        if (home := next((one for one in sets if _belongs(own, one[0], run.breaks)), None)) is None:
            sets.append(home := ([], {}))
        home[0].append(own)
        home[1].setdefault(names.setdefault(design.casefold(), design), []).append(run)
    return [members for _, members in sets if len(members) > 1]


def _logs(sets: Sequence[_Set], measure: str) -> list[MatchedSet]:
    return [
        {
            design: fmean(logs)
            for design, runs in one.items()
            if (logs := [math.log(r[measure]) for r in runs if r[measure] > 0])
        }
        for one in sets
    ]


def _ratio(found: Difference, name: str) -> Row:
    ends = {"": 0.0, "_low": -found.half_width, "_high": found.half_width}
    return {name + end: math.exp(min(found.mean + shift, 50)) for end, shift in ends.items()}


def _verdict(found: Difference) -> str:
    return (
        "supported"
        if found.supported
        else "not shown"
        if math.isfinite(found.half_width)
        else "too few pairs"
    )


def _sentence(worse: str, better: str, found: Difference, measure: str) -> str:
    ratio = _ratio(found, "")
    digits = 3 if found.half_width < 0.01 else 2
    head = f"The {measure} with {worse} is {ratio['']:.{digits}f} times that with {better}"
    if not math.isfinite(found.half_width):
        pairs = f"{found.pairs} pair{'s' * (found.pairs > 1)}"
        lack = (
            f"{pairs}: too few runs to judge"
            if found.pairs < LEAST_PAIRS
            else f"{pairs} that show no scatter"
        )
        return f"{head}, but that rests on {lack}."
    verdict = "the data support this difference" if found.supported else "the data show no difference"
    return (
        f"{head} (95 %: {ratio['_low']:.{digits}f} to {ratio['_high']:.{digits}f}, "
        f"from {found.pairs} pairs): {verdict}."
    )


def _rank(sets: Sequence[_Set], shared: Row, analysis: Analysis) -> Ranking:
    runs = [run for one in sets for members in one.values() for run in members]
    medians, yields = [one for one in _logs(sets, "sheared_median_um") if len(one) > 1], _logs(sets, "yield")
    breaks, simulated = any(run.breaks for run in runs), any(run.run.simulated for run in runs)
    values, measure = (medians, "sheared median") if breaks and medians else (yields, "yield")
    met = Counter(design for one in values for design in one)
    reference = [design for design in met if design.casefold() == analysis.reference_feed_zone.casefold()]
    order = effects(values, base := reference[0] if reference else met.most_common(1)[0][0])
    speed = f"at {shared['speed_rpm']:g} rpm" if "speed_rpm" in shared else ""
    place = [shared.get("material"), "machine" in shared and f"on {shared['machine']}", speed]
    ranking = Ranking(" ".join(str(part) for part in place if part), breaks, simulated)
    shared = shared | {"compared": analysis.compare, "measure": measure, "simulated": simulated}
    for rank, (design, effect) in enumerate(order.items(), 1):
        ranking.ranks.append(
            shared
            | {
                "rank": rank,
                "design": design,
                "against": base,
                "ratio": math.exp(effect),
                "pairs": met[design],
            }
        )
    unmet = []
    for better, worse in combinations([*order, *sorted(met.keys() - order.keys())], 2):
        if not (found := difference(values, worse, better)).pairs:
            unmet.append(f"{better} and {worse}")
            continue
        row: Row = {"design": worse, "against": better, "pairs": found.pairs, "verdict": _verdict(found)}
        ranking.differences.append(
            shared | row | _ratio(found, "ratio") | _ratio(difference(yields, worse, better), "yield_ratio")
        )
        if len(ranking.sentences) < _MOST_SAID:
            ranking.sentences.append(_sentence(worse, better, found, measure))
    first = f"{'gentlest' if breaks else 'highest yield'} first, the order is {', '.join(order)}"
    supported = any(row["verdict"] == "supported" for row in ranking.differences)
    ranking.sentences.insert(0, f"With the {first}{'' if supported else ', but none of it is established'}.")
    if unmet:
        listed = "; ".join(unmet[:3]) + f"; {len(unmet) - 3} more" * (len(unmet) > 3)
        ranking.sentences.append(f"Never run side by side, so their order is untested: {listed}.")
    if any(len({run.run.feed_zone.casefold() for runs in one.values() for run in runs}) > 1 for one in sets):
        ranking.sentences += ["The feed zone differs within pairs as well."] * (
            column_key(analysis.compare) != "feed_zone"
        )
    return ranking


def rank_designs(trials: Sequence[TrialSummary], analysis: Analysis) -> list[Ranking]:
    """One ranking for each machine, material and speed that has a matched set; those that break first."""
    column = column_key(analysis.compare)
    speeds = nominal_speeds(run["speed_rpm"] for trial in trials for run in trial.runs)
    names: dict[str, str] = {}
    groups: dict[tuple[tuple[str, str | float], ...], list[_Set]] = {}
    for trial in trials:
        runs = [
            run
            for run in trial.runs
            if run.counts_in_comparisons and run["yield"] > 0 and design_of(run, column)
        ]
        for one in _matched(runs, column, names):
            first = next(iter(one.values()))[0]
            place: Row = {
                "machine": first.run.machine,
                "material": first.run.material,
                "speed_rpm": speeds[first["speed_rpm"]],
            }
            place.pop(column, None)
            groups.setdefault(tuple(place.items()), []).append(one)
    rankings = [_rank(sets, dict(key), analysis) for key, sets in groups.items()]
    return sorted(
        rankings,
        key=lambda one: (not one.breaks, one.simulated, -sum(float(row["pairs"]) for row in one.ranks)),
    )
