"""The designs in order of gentleness, and which of their differences the data support."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean

from centrilab.analysis.breakup.pairing import nominal_speeds
from centrilab.analysis.breakup.ranking import DesignFit, Difference, FitOverTrials, MatchedSet
from centrilab.analysis.conclusions import conclude, sets_needed
from centrilab.campaign.labels import marked
from centrilab.problems.log import Log
from centrilab.problems.of_comparisons import AlwaysFirst
from centrilab.problems.warning import listed
from centrilab.stages.compare.matched_sets import (
    BY_INFERRED_MEDIAN,
    BY_YIELD,
    MEASURED,
    Measure,
    RunSet,
    matched_sets,
)
from centrilab.stages.compare.sentences import (
    Support,
    contrast_sentence,
    control_sentence,
    order_sentence,
    turbidity_sentence,
)
from centrilab.stages.compare.single_trials import deciding_trials
from centrilab.stages.results.campaign_results import Contrast, Rank, Ranking, Ratio
from centrilab.stages.results.run_values import column_key
from centrilab.stages.results.trial_results import TrialSummary

SUPPORTED = "supported"
_MOST_SAID = 12
_MOST_TRIALS_NAMED = 8
# The columns that change the yield whether or not anything breaks.
_OF_DUTY = (
    "machine",
    "material",
    "disc_position",
    "discs",
    "speed_rpm",
    "flow_l_h",
    "q_l_h_m2",
    "temperature_c",
    "spin_time_s",
)
_SETS_IN_ONE_ORDER = 6  # by chance, one of two designs is first in all of so many 3 times in 100
_NO_RATIO = Ratio(math.nan, math.nan, math.nan)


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


@dataclass(frozen=True)
class _Question:
    """What every ranking of a campaign is asked."""

    column: str
    reference: str
    resolve: float
    is_of_breakup: bool  # the column's entries are designs that should matter only to what breaks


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


def _by_trial(
    sets: Sequence[RunSet], measure: Measure, scale: Callable[[float], float]
) -> dict[frozenset[str], list[MatchedSet]]:
    """The sets' values, by the names of their trials."""
    by_trial: dict[frozenset[str], list[MatchedSet]] = {}
    for matched in sets:
        for values in _values([matched], measure, scale):
            by_trial.setdefault(matched.trials, []).append(values)
    return by_trial


def _margins(values: Sequence[MatchedSet], has_ratios: bool, resolve: float) -> dict[str, float]:
    """By design, the least difference from it that matters, on the scale of the fit.

    For differences, `resolve` is a fraction of the design's mean. Two designs take the larger margin.
    """
    by_design: dict[str, list[float]] = {}
    for matched in values:
        for design, its_values in matched.items():
            by_design.setdefault(design, []).extend(its_values)
    return {
        design: math.log1p(resolve) if has_ratios else resolve * abs(fmean(its_values))
        for design, its_values in by_design.items()
    }


def _turbidity_runs(sets: Sequence[RunSet]) -> Counter[str]:
    """By design, how many runs have their yield from turbidity."""
    return Counter(
        design
        for matched in sets
        for design, runs in matched.designs.items()
        for run in runs
        if run.yield_from_turbidity
    )


def _interval(difference: Difference) -> tuple[float, float, float]:
    return difference.mean, difference.mean - difference.half_width, difference.mean + difference.half_width


def _ratio(difference: Difference) -> Ratio:
    return Ratio(*(math.exp(min(logarithm, 50)) for logarithm in _interval(difference)))


def _verdict(difference: Difference) -> str:
    if difference.supported:
        return SUPPORTED
    return "not shown" if math.isfinite(difference.half_width) else "too few pairs"


def _contrasts(
    sets: Sequence[RunSet],
    measure: Measure,
    fit: FitOverTrials,
    trials: Sequence[frozenset[str]],
    margins: dict[tuple[str, str], float],
    has_ratios: bool,
) -> Iterator[tuple[Contrast, Support]]:
    """The contrast of each two designs in `margins`. `trials` names those of the fit."""
    yields = _by_trial(sets, BY_YIELD, math.log)
    yield_fit = fit if measure is BY_YIELD else FitOverTrials(yields.values()) if yields else None
    deciding = deciding_trials(fit, trials, margins)
    turbid = _turbidity_runs(sets)
    for pair, margin in margins.items():
        difference = fit.difference(*pair)
        has_yields = yield_fit and set(pair) <= set(yield_fit.pooled.designs)
        contrast = Contrast(
            *pair,
            difference.pairs,
            _ratio(difference) if has_ratios else _NO_RATIO,
            _ratio(yield_fit.difference(*pair)) if yield_fit and has_yields else _NO_RATIO,
            _verdict(difference),
            None if has_ratios else Ratio(*_interval(difference)),
            conclusion=conclude(difference.mean, difference.half_width, margin),
            sets_needed=sets_needed(fit.set_scatter(*pair), margin),
            hangs_on=listed(deciding[pair], _MOST_TRIALS_NAMED) if deciding[pair] else "",
            turbidity_runs=sum(turbid[design] for design in pair),
        )
        is_small = abs(difference.mean) + difference.half_width <= margin
        yield contrast, Support(fit.pooled.dof, is_small, difference.by_trials, deciding[pair])


def _rank(sets: Sequence[RunSet], measure: Measure, duty: _Duty, question: _Question) -> Ranking:
    """The ranking by ratios; by differences if a value is zero or below, where a ratio means nothing."""
    column, reference, resolve = question.column, question.reference, question.resolve
    runs = [run for matched in sets for run in matched.runs]
    breaks = not duty.is_other_separator and any(run.breaks for run in runs)
    is_of_yields = measure is BY_YIELD
    is_control = is_of_yields and question.is_of_breakup and not (breaks or duty.is_other_separator)
    best = measure.best
    if is_of_yields and breaks:
        if _values(sets, BY_INFERRED_MEDIAN):
            measure = BY_INFERRED_MEDIAN
            best = "largest sheared median"
        if all(run.breaks for run in runs):
            best = BY_INFERRED_MEDIAN.best
    values = _values(sets, measure)
    has_ratios = all(min(of_design) > 0 for matched in values for of_design in matched.values())
    by_trial = _by_trial(sets, measure, math.log if has_ratios else float)
    fit = FitOverTrials(by_trial.values())
    turbid = _turbidity_runs(sets)

    meetings = Counter(design for matched in values for design in matched)
    commonest = meetings.most_common(1)[0][0]
    base = next((design for design in meetings if design.casefold() == reference.casefold()), commonest)
    effects = fit.pooled.effects(base)
    order = sorted(effects, key=effects.__getitem__) if measure.lower_is_better else list(effects)
    ranks = [
        Rank(
            place,
            design,
            base,
            math.exp(effects[design]) if has_ratios else math.nan,
            meetings[design],
            lysis_difference=math.nan if has_ratios else effects[design],
            turbidity_runs=turbid[design],
        )
        for place, design in enumerate(order, 1)
    ]
    of_design = _margins(values, has_ratios, resolve)
    margins, unlinked = {}, []
    for better, worse in combinations([*order, *sorted(meetings.keys() - effects.keys())], 2):
        if math.isnan(fit.pooled.difference(worse, better).mean):
            unlinked.append(f"{marked(better)} and {marked(worse)}")
        else:
            margins[worse, better] = max(of_design[worse], of_design[better])
    supported = list(_contrasts(sets, measure, fit, list(by_trial), margins, has_ratios))
    contrasts = [contrast for contrast, _ in supported]
    widened = [
        f"{marked(entry.design)} against {marked(entry.against)}"
        for entry, support in supported
        if support.by_trials
    ]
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
        marked_sentences=[
            control_sentence(contrasts, resolve)
            if is_control
            else order_sentence(order, contrasts, best, resolve),
            *(
                contrast_sentence(entry, measure.name, support, resolve)
                for entry, support in supported[:_MOST_SAID]
            ),
            *([turbidity_sentence(turbid.total(), len(runs))] if turbid and is_of_yields else []),
            *caveats(sets, fit.pooled, unlinked, column, has_ratios, widened),
        ],
        is_control=is_control,
    )


def _order_warnings(sets: Sequence[RunSet], ranking: Ranking) -> Iterator[AlwaysFirst]:
    """A warning for each design that stands first in every one of many sets."""
    within_trials = [matched for matched in sets if len(matched.trials) == 1]
    for design in dict.fromkeys(matched.first for matched in within_trials):
        own = [matched for matched in within_trials if design in matched.designs]
        if len(own) >= _SETS_IN_ONE_ORDER and all(matched.first == design for matched in own):
            trials = list(dict.fromkeys(matched.runs[0].trial for matched in own))
            yield AlwaysFirst(design, len(own), ranking.title, trials)


def rank_designs(
    trials: Sequence[TrialSummary], column: str, reference: str, resolve: float, log: Log
) -> list[Ranking]:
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
    any_breaks = any(run.breaks for sets in groups.values() for matched in sets for run in matched.runs)
    question = _Question(
        column, reference, resolve, key == "feed_zone" or (any_breaks and key not in _OF_DUTY)
    )
    rankings = [_rank(sets, measure, duty, question) for (measure, duty), sets in groups.items()]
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
