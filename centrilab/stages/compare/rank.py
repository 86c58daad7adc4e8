"""The designs in order of gentleness, and which of their differences the data support."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from centrilab.analysis.breakup.pairing import nominal_speeds
from centrilab.analysis.breakup.ranking import DesignFit, Difference, FitOverTrials, MatchedSet
from centrilab.problems.log import Log
from centrilab.problems.of_comparisons import AlwaysFirst
from centrilab.problems.warning import counted, listed
from centrilab.stages.compare.matched_sets import (
    BY_INFERRED_MEDIAN,
    BY_YIELD,
    MEASURED,
    Measure,
    RunSet,
    matched_sets,
)
from centrilab.stages.results.campaign_results import Contrast, Rank, Ranking, Ratio
from centrilab.stages.results.run_values import column_key
from centrilab.stages.results.trial_results import TrialSummary

SUPPORTED = "supported"
_MOST_SAID = 12
_SETS_IN_ONE_ORDER = 6  # by chance, one of two designs is first in all of so many 3 times in 100
_NO_RATIO = Ratio(math.nan, math.nan, math.nan)


def order_sentence(order: Sequence[str], contrasts: Sequence[Contrast], best: str) -> str:
    """The designs in order from the `best`, and whether the data support any of it."""
    is_established = any(contrast.verdict == SUPPORTED for contrast in contrasts)
    caveat = "" if is_established else ", but none of it is established"
    return f"With the {best} first, the order is {', '.join(order)}{caveat}."


def contrast_sentence(contrast: Contrast, measure: str, dof: int) -> str:
    """One design against another. `dof` is that of the pooled error."""
    gap = contrast.lysis_difference
    if gap:
        size = f"{abs(gap.value) * 100:.2f} percentage points {'below' if gap.value < 0 else 'above'}"
        interval = f"{gap.low * 100:.2f} to {gap.high * 100:.2f}".replace("-", "−")
    else:
        ratio = contrast.ratio
        digits = 3 if math.log(ratio.high / ratio.value) < 0.01 else 2
        size = f"{ratio.value:.{digits}f} times"
        interval = f"{ratio.low:.{digits}f} to {ratio.high:.{digits}f}"
    head = f"The {measure} with {contrast.design} is {size} that with {contrast.against}"
    basis = counted(contrast.pairs, "pair") if contrast.pairs else "other designs, as the two never met"
    if math.isnan((gap or contrast.ratio).low):
        lack = "the runs show no scatter" if dof else "too few runs to judge"
        return f"{head}, but that rests on {basis}: {lack}."
    verdict = "support this difference" if contrast.verdict == SUPPORTED else "show no difference"
    return f"{head} (95 %: {interval}, from {basis}): the data {verdict}."


def caveats(
    sets: Sequence[RunSet],
    fit: DesignFit,
    unlinked: Sequence[str],
    column: str,
    has_ratios: bool,
    widened: Sequence[str],
) -> list[str]:
    """What the comparisons assume, and what they leave untested.

    `widened` names the comparisons whose interval is from the trials' means.
    """
    sentences = []
    if not has_ratios:
        sentences.append("A value is zero or below, so differences are given in place of ratios.")
    if math.isfinite(fit.covariance[0, 0]):
        sentences.append(
            f"The error is pooled over all matched sets (degrees of freedom: {fit.dof}), "
            "which assumes that the designs scatter alike."
        )
    if widened:
        sentences.append(
            f"The trials' own means give a wider interval, which is the one given, for {listed(widened, 3)}."
        )
    spanning = sum(len(matched.trials) > 1 for matched in sets)
    if spanning:
        sentences.append(
            f"In {spanning} of the {len(sets)} sets a pair label joins different trials. "
            "Those are unlike batches of feed, whose difference counts as the design's."
        )
    if unlinked:
        sentences.append(f"No matched runs link these, so their order is untested: {listed(unlinked, 3)}.")
    mixed_zones = any(len({run.feed_zone.casefold() for run in matched.runs}) > 1 for matched in sets)
    if mixed_zones and column_key(column) != "feed_zone":
        sentences.append("The feed zone differs within pairs as well.")
    return sentences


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
        simulated=any(run.simulated for run in runs),
        ranks=ranks,
        contrasts=contrasts,
        sentences=[
            order_sentence(order, contrasts, best),
            *(contrast_sentence(entry, measure.name, fit.pooled.dof) for entry in contrasts[:_MOST_SAID]),
            *caveats(sets, fit.pooled, unlinked, column, has_ratios, widened),
        ],
    )


def _order_warnings(sets: Sequence[RunSet], ranking: Ranking) -> Iterator[AlwaysFirst]:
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
                None if key == "machine" else first.machine,
                None if key == "material" else first.material,
                None if key == "speed_rpm" else speeds.get(first.speed_rpm),
                first.conditions.is_other_separator,
            )
            groups.setdefault((measure, duty), []).append(matched)
    rankings = [_rank(sets, measure, duty, column, reference) for (measure, duty), sets in groups.items()]
    for sets, ranking in zip(groups.values(), rankings, strict=True):
        log.add_all(_order_warnings(sets, ranking))
    return sorted(
        rankings,
        key=lambda ranking: (
            not ranking.breaks,
            ranking.simulated,
            -sum(rank.pairs for rank in ranking.ranks),
        ),
    )
