"""Each run's yield relative to the reference design."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean

from centrilab.analysis.breakup.pairing import feed_gap, partners, same_duty, same_q, yield_shift
from centrilab.analysis.estimate import Estimate
from centrilab.problems.log import Log
from centrilab.problems.of_comparisons import NoPair, UnlikeBatches, UnlikeFeeds, UnlikeFlows
from centrilab.stages.pair_labels import UNLIKE_FEEDS, can_be_compared, duty
from centrilab.stages.results.run_results import ErrorInMean, RelativeResult, RunSummary


def _is_reference(run: RunSummary, design: str) -> bool:
    return run.feed_zone.casefold() == design.casefold() and run.mass_yield.value > 0


def _in_other_trials(run: RunSummary, joined: Sequence[Sequence[RunSummary]]) -> dict[str, RunSummary]:
    """The runs of other trials that its label joins it to, by a name that includes their trial."""
    return {
        f"{other.name} of trial {other.trial}": other
        for members in joined
        if any((member.trial, member.name) == (run.trial, run.name) for member in members)
        for other in members
        if other.trial != run.trial
    }


def _against(run: RunSummary, references: Mapping[str, RunSummary], log: Log) -> RelativeResult:
    """The run's yield over the mean of these. What a gap in q does to it counts as an error."""
    base = fmean(other.mass_yield.value for other in references.values())
    base_se = math.hypot(*(other.mass_yield.se for other in references.values())) / len(references)
    ratio = run.mass_yield.value / base
    names = ", ".join(references)
    gap = max(feed_gap(duty(run), duty(other)) for other in references.values())
    if gap > UNLIKE_FEEDS:
        log.add(UnlikeFeeds(gap, names), run.name)
    q = run.conditions.q_L_h_m2
    q_ratios = {name: q / other.conditions.q_L_h_m2 for name, other in references.items()}
    for name, other in references.items():
        if not same_q(q, other.conditions.q_L_h_m2):
            log.add(UnlikeFlows(name, q_ratios[name] - 1, run.flow_L_h, other.flow_L_h), run.name)
    from_q = yield_shift(run.mass_yield.value, fmean(map(math.log, q_ratios.values())))
    se = math.hypot(run.mass_yield.se, ratio * base_se, from_q) / base
    return RelativeResult(Estimate(ratio, se), names)


def _why_not_compared(run: RunSummary) -> str:
    if run.exclude:
        return "the run is excluded"
    if run.conditions.is_other_separator:
        return "a separator with no Σ is compared only in the campaign's ranking"
    return "its speed or q is not known" if run.mass_yield.known else "there is no yield"


def _with_references_counted_once(
    runs: Sequence[RunSummary], results: Sequence[RelativeResult]
) -> list[RelativeResult]:
    """A reference run's error does not average out over the runs that are all set against it."""
    keys = [
        (result.reference_runs, run.feed_zone.casefold()) for run, result in zip(runs, results, strict=True)
    ]
    sharing = Counter(key for key, result in zip(keys, results, strict=True) if result.ratio.has_error)
    completed = []
    for run, result, key in zip(runs, results, keys, strict=True):
        captured, ratio = run.mass_yield, result.ratio
        if ratio.has_error:
            of_run = (captured.se * ratio.value / captured.value) ** 2 if captured.value else 0.0
            of_reference = max(ratio.se**2 - of_run, 0.0)
            result = replace(result, in_mean=ErrorInMean(math.sqrt(of_run + sharing[key] * of_reference)))
        completed.append(result)
    return completed


def relative_yields(
    runs: Sequence[RunSummary], design: str, joined: Sequence[Sequence[RunSummary]], log: Log
) -> list[RelativeResult]:
    """For each run of a trial, its yield over that of its partners of the reference `design`, or why it has
    none.

    `joined` holds the sets that a label makes of runs of different trials.
    """
    references = {run.name: run for run in runs if can_be_compared(run) and _is_reference(run, design)}
    duties = [duty(run) for run in references.values()]

    def relative_yield(run: RunSummary) -> RelativeResult:
        if not can_be_compared(run):
            return RelativeResult(why_none=_why_not_compared(run))
        elsewhere = _in_other_trials(run, joined)
        if elsewhere:
            alike = all(same_duty(duty(run), duty(other)) for other in elsewhere.values())
            log.add(UnlikeBatches(run.pair, list(elsewhere), alike), run.name)
        if _is_reference(run, design):
            return RelativeResult(why_none="this is the reference design")
        chosen = {other.name: references[other.name] for other in partners(duty(run), duties)}
        chosen |= {name: other for name, other in elsewhere.items() if _is_reference(other, design)}
        if chosen:
            return _against(run, chosen, log)
        if run.pair and not elsewhere:
            log.add(NoPair(design, run.pair), run.name)
        return RelativeResult(why_none=f"no {design} run at the same speed and q")

    return _with_references_counted_once(runs, [relative_yield(run) for run in runs])
