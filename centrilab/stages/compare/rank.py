"""The designs in order of gentleness, and which of their differences the data support."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations

from centrilab.analysis.breakup.pairing import nominal_speeds
from centrilab.analysis.breakup.ranking import DesignFit, Difference, MatchedSet, fit_designs
from centrilab.campaign.config import Analysis
from centrilab.problems.doubt import listed
from centrilab.stages.compare.matched_sets import RunSet, matched_sets
from centrilab.stages.records import Row, TrialSummary, column_key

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


def _logs(sets: Sequence[RunSet], measure: str) -> list[MatchedSet]:
    """The logarithms of this result, in the sets where two designs have it."""
    logs: list[MatchedSet] = []
    for matched in sets:
        values = {
            design: [math.log(run[measure]) for run in runs if run[measure] > 0]
            for design, runs in matched.designs.items()
        }
        logs.append({design: values[design] for design in values if values[design]})
    return [matched for matched in logs if len(matched) > 1]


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


def _sentence(worse: str, better: str, difference: Difference, measure: str, freedom: int) -> str:
    ratio = _ratio(difference, "")
    digits = 3 if difference.half_width < 0.01 else 2
    head = f"The {measure} with {worse} is {ratio['']:.{digits}f} times that with {better}"
    basis = {0: "other designs, as the two never met", 1: "1 pair"}.get(
        difference.pairs, f"{difference.pairs} pairs"
    )
    if not math.isfinite(difference.half_width):
        lack = "the runs show no scatter" if freedom else "too few runs to judge"
        return f"{head}, but that rests on {basis}: {lack}."
    verdict = "the data support this difference" if difference.supported else "the data show no difference"
    return (
        f"{head} (95 %: {ratio['_low']:.{digits}f} to {ratio['_high']:.{digits}f}, from {basis}): {verdict}."
    )


def _caveats(sets: Sequence[RunSet], fit: DesignFit, unlinked: Sequence[str], column: str) -> list[str]:
    """What the comparisons assume, and what they leave untested."""
    caveats = []
    if math.isfinite(fit.covariance[0, 0]):
        caveats.append(
            f"The error is pooled over all matched sets (degrees of freedom: {fit.freedom}), "
            "which assumes that the designs scatter alike."
        )
    if spanning := sum(matched.spans_trials for matched in sets):
        caveats.append(
            f"In {spanning} of the {len(sets)} sets a pair label joins different trials. "
            "Those are unlike batches of feed, whose difference counts as the design's."
        )
    if unlinked:
        caveats.append(f"No matched runs link these, so their order is untested: {listed(unlinked, 3)}.")
    mixed_zones = any(len({run.run.feed_zone.casefold() for run in matched.runs}) > 1 for matched in sets)
    if mixed_zones and column_key(column) != "feed_zone":
        caveats.append("The feed zone differs within pairs as well.")
    return caveats


def _rank(sets: Sequence[RunSet], shared: Row, analysis: Analysis) -> Ranking:
    runs = [run for matched in sets for run in matched.runs]
    medians, yields = _logs(sets, "sheared_median_um"), _logs(sets, "yield")
    breaks, simulated = any(run.breaks for run in runs), any(run.run.simulated for run in runs)
    values, measure = (medians, "sheared median") if breaks and medians else (yields, "yield")
    fit, yield_fit = fit_designs(values), fit_designs(yields)
    met = Counter(design for one in values for design in one)
    reference = [design for design in met if design.casefold() == analysis.reference_feed_zone.casefold()]
    base = reference[0] if reference else met.most_common(1)[0][0]
    order = fit.effects(base)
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
    unlinked = []
    for better, worse in combinations([*order, *sorted(met.keys() - order.keys())], 2):
        difference = fit.difference(worse, better)
        if math.isnan(difference.mean):
            unlinked.append(f"{better} and {worse}")
            continue
        row: Row = {
            "design": worse,
            "against": better,
            "pairs": difference.pairs,
            "verdict": _verdict(difference),
        }
        row |= _ratio(difference, "ratio") | _ratio(yield_fit.difference(worse, better), "yield_ratio")
        ranking.differences.append(shared | row)
        if len(ranking.sentences) < _MOST_SAID:
            ranking.sentences.append(_sentence(worse, better, difference, measure, fit.freedom))
    first = f"{'gentlest' if breaks else 'highest yield'} first, the order is {', '.join(order)}"
    supported = any(row["verdict"] == "supported" for row in ranking.differences)
    ranking.sentences.insert(0, f"With the {first}{'' if supported else ', but none of it is established'}.")
    ranking.sentences += _caveats(sets, fit, unlinked, analysis.compare)
    return ranking


def rank_designs(trials: Sequence[TrialSummary], analysis: Analysis) -> list[Ranking]:
    """One ranking for each machine, material and speed that has a matched set; those that break first."""
    column = column_key(analysis.compare)
    speeds = nominal_speeds(run["speed_rpm"] for trial in trials for run in trial.runs)
    groups: dict[tuple[tuple[str, str | float], ...], list[RunSet]] = {}
    for matched in matched_sets(trials, column):
        first = matched.runs[0]
        place: Row = {
            "machine": first.run.machine,
            "material": first.run.material,
            "speed_rpm": speeds[first["speed_rpm"]],
        }
        place.pop(column, None)
        groups.setdefault(tuple(place.items()), []).append(matched)
    rankings = [_rank(sets, dict(key), analysis) for key, sets in groups.items()]
    return sorted(
        rankings,
        key=lambda one: (not one.breaks, one.simulated, -sum(float(row["pairs"]) for row in one.ranks)),
    )
