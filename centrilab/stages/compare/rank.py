"""The designs in order of gentleness, and which of their differences the data support."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from centrilab.analysis.breakup.pairing import nominal_speeds
from centrilab.analysis.breakup.ranking import Difference, FitOverTrials, MatchedSet
from centrilab.problems.log import Log
from centrilab.problems.of_comparisons import AlwaysFirst
from centrilab.stages.compare.matched_sets import RunSet, matched_sets
from centrilab.stages.compare.measures import BY_INFERRED_MEDIAN, BY_YIELD, MEASURED, Measure
from centrilab.stages.compare.ranking_sentences import SUPPORTED, caveats, contrast_sentence, order_sentence
from centrilab.stages.results.campaign_results import Contrast, Rank, Ranking, Ratio
from centrilab.stages.results.named_columns import column_key
from centrilab.stages.results.trial_results import TrialSummary

_MOST_SAID = 12
_SETS_IN_ONE_ORDER = 6  # by chance, one of two designs is first in all of so many 3 times in 100
_NO_RATIO = Ratio(math.nan, math.nan, math.nan)


@dataclass(frozen=True)
class _Duty:
    """What the runs of one ranking share. The one that is compared, or not stated, is None."""

    machine: str | None
    material: str | None
    speed_rpm: float | None
    is_other_separator: bool


def _values(
    sets: Sequence[RunSet], measure: Measure, scale: Callable[[float], float] = float
) -> list[MatchedSet]:
    """The values of a result on a scale, in the sets where two designs have it."""
    by_set: list[MatchedSet] = []
    for matched in sets:
        values = {
            design: [scale(measure.of(run)) for run in runs if measure.is_known(run)]
            for design, runs in matched.designs.items()
        }
        by_set.append({design: values[design] for design in values if values[design]})
    return [matched for matched in by_set if len(matched) > 1]


def _fit(sets: Sequence[RunSet], measure: Measure, scale: Callable[[float], float]) -> FitOverTrials:
    by_trial: dict[frozenset[str], list[RunSet]] = {}
    for matched in sets:
        by_trial.setdefault(matched.trials, []).append(matched)
    return FitOverTrials(_values(of_trial, measure, scale) for of_trial in by_trial.values())


def _interval(difference: Difference) -> tuple[float, float, float]:
    return difference.mean, difference.mean - difference.half_width, difference.mean + difference.half_width


def _ratio(difference: Difference) -> Ratio:
    return Ratio(*(math.exp(min(logarithm, 50)) for logarithm in _interval(difference)))


def _verdict(difference: Difference) -> str:
    if difference.supported:
        return SUPPORTED
    return "not shown" if math.isfinite(difference.half_width) else "too few pairs"


def _rank(sets: Sequence[RunSet], measure: Measure, duty: _Duty, column: str, reference: str) -> Ranking:
    """The ranking by ratios; by differences if a value is zero or below, where a ratio means nothing."""
    runs = [run for matched in sets for run in matched.runs]
    breaks = not duty.is_other_separator and any(run.breaks for run in runs)
    best = measure.best
    if measure is BY_YIELD and breaks:
        best = BY_INFERRED_MEDIAN.best
        if _values(sets, BY_INFERRED_MEDIAN):
            measure = BY_INFERRED_MEDIAN
    values = _values(sets, measure)
    has_ratios = all(min(of_design) > 0 for matched in values for of_design in matched.values())
    fit = _fit(sets, measure, math.log if has_ratios else float)
    yield_fit = _fit(sets, BY_YIELD, math.log) if _values(sets, BY_YIELD) else None

    def contrast(worse: str, better: str, difference: Difference) -> Contrast:
        in_yield = _NO_RATIO
        if yield_fit and {worse, better} <= set(yield_fit.pooled.designs):
            in_yield = _ratio(yield_fit.difference(worse, better))
        ratio = _ratio(difference) if has_ratios else _NO_RATIO
        gap = None if has_ratios else Ratio(*_interval(difference))
        return Contrast(worse, better, difference.pairs, ratio, in_yield, _verdict(difference), gap)

    meetings = Counter(design for matched in values for design in matched)
    commonest = meetings.most_common(1)[0][0]
    base = next((design for design in meetings if design.casefold() == reference.casefold()), commonest)
    effects = fit.pooled.effects(base)
    order = sorted(effects, key=effects.__getitem__) if measure.lower_is_better else list(effects)
    ranks = [
        Rank(place, design, base, math.exp(effects[design]), meetings[design])
        if has_ratios
        else Rank(place, design, base, math.nan, meetings[design], lysis_difference=effects[design])
        for place, design in enumerate(order, 1)
    ]
    contrasts, unlinked, widened = [], [], []
    for better, worse in combinations([*order, *sorted(meetings.keys() - effects.keys())], 2):
        difference = fit.difference(worse, better)
        if math.isnan(difference.mean):
            unlinked.append(f"{better} and {worse}")
        else:
            contrasts.append(contrast(worse, better, difference))
        if difference.by_trials:
            widened.append(f"{worse} against {better}")
    return Ranking(
        machine=duty.machine or "",
        material=duty.material or "",
        speed_rpm=duty.speed_rpm or math.nan,
        compared=column,
        measure=measure.name,
        breaks=breaks or measure is not BY_YIELD,
        simulated=any(run.run.simulated for run in runs),
        ranks=ranks,
        contrasts=contrasts,
        sentences=[
            order_sentence(order, contrasts, best),
            *(contrast_sentence(entry, measure.name, fit.pooled.freedom) for entry in contrasts[:_MOST_SAID]),
            *caveats(sets, fit.pooled, unlinked, column, has_ratios, widened),
        ],
    )


def _order_doubts(sets: Sequence[RunSet], ranking: Ranking) -> Iterator[AlwaysFirst]:
    """A warning for each design that stands first in every one of many sets."""
    within_trials = [matched for matched in sets if len(matched.trials) == 1]
    for design in dict.fromkeys(matched.first for matched in within_trials):
        own = [matched for matched in within_trials if design in matched.designs]
        if len(own) >= _SETS_IN_ONE_ORDER and all(matched.first == design for matched in own):
            trials = list(dict.fromkeys(matched.runs[0].trial for matched in own))
            yield AlwaysFirst(design, len(own), ranking.title, trials)


def rank_designs(trials: Sequence[TrialSummary], column: str, reference: str, log: Log) -> list[Ranking]:
    """A ranking of the entries in `column` for each measure, machine, material and speed.

    Those of breakup come first.
    """
    key = column_key(column)
    speeds = nominal_speeds(run.speed_rpm for trial in trials for run in trial.runs)
    groups: dict[tuple[Measure, _Duty], list[RunSet]] = {}
    for measure in MEASURED:
        for matched in matched_sets(trials, key, measure):
            first = matched.runs[0]
            duty = _Duty(
                None if key == "machine" else first.run.machine,
                None if key == "material" else first.run.material,
                None if key == "speed_rpm" else speeds.get(first.speed_rpm),
                first.conditions.is_other_separator,
            )
            groups.setdefault((measure, duty), []).append(matched)
    rankings = [_rank(sets, measure, duty, column, reference) for (measure, duty), sets in groups.items()]
    for sets, ranking in zip(groups.values(), rankings, strict=True):
        log.add_all(_order_doubts(sets, ranking))
    return sorted(
        rankings,
        key=lambda ranking: (
            not ranking.breaks,
            ranking.simulated,
            -sum(rank.pairs for rank in ranking.ranks),
        ),
    )
