"""The designs in order of gentleness, and which of their differences the data support."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations

from centrilab.analysis.breakup.pairing import nominal_speeds
from centrilab.analysis.breakup.ranking import Difference, MatchedSet, fit_designs
from centrilab.stages.compare.matched_sets import RunSet, matched_sets
from centrilab.stages.compare.ranking_sentences import SUPPORTED, caveats, contrast_sentence, order_sentence
from centrilab.stages.results.campaign_results import Contrast, Rank, Ranking, Ratio
from centrilab.stages.results.named_columns import column_key
from centrilab.stages.results.run_results import RunSummary
from centrilab.stages.results.trial_results import TrialSummary

_MOST_SAID = 12


@dataclass(frozen=True)
class _Duty:
    """What the runs of one ranking share. The one that is compared is None."""

    machine: str | None
    material: str | None
    speed_rpm: float | None


def _logs(sets: Sequence[RunSet], measure: Callable[[RunSummary], float]) -> list[MatchedSet]:
    """The logarithms of a result, in the sets where two designs have it."""
    logs: list[MatchedSet] = []
    for matched in sets:
        values = {
            design: [math.log(measure(run)) for run in runs if measure(run) > 0]
            for design, runs in matched.designs.items()
        }
        logs.append({design: values[design] for design in values if values[design]})
    return [matched for matched in logs if len(matched) > 1]


def _ratio(difference: Difference) -> Ratio:
    shifts = (0.0, -difference.half_width, difference.half_width)
    return Ratio(*(math.exp(min(difference.mean + shift, 50)) for shift in shifts))


def _verdict(difference: Difference) -> str:
    if difference.supported:
        return SUPPORTED
    return "not shown" if math.isfinite(difference.half_width) else "too few pairs"


def _rank(sets: Sequence[RunSet], duty: _Duty, column: str, reference: str) -> Ranking:
    runs = [run for matched in sets for run in matched.runs]
    breaks = any(run.breaks for run in runs)
    yields = _logs(sets, lambda run: run.mass_yield.value)
    medians = _logs(sets, lambda run: run.sheared.median_um.value) if breaks else []
    measure = "sheared median" if medians else "yield"
    fit = fit_designs(medians or yields)
    yield_fit = fit_designs(yields)

    meetings = Counter(design for matched in medians or yields for design in matched)
    commonest = meetings.most_common(1)[0][0]
    base = next((design for design in meetings if design.casefold() == reference.casefold()), commonest)
    order = fit.effects(base)
    ranks = [
        Rank(place, design, base, math.exp(effect), meetings[design])
        for place, (design, effect) in enumerate(order.items(), 1)
    ]
    contrasts, unlinked = [], []
    for better, worse in combinations([*order, *sorted(meetings.keys() - order.keys())], 2):
        difference = fit.difference(worse, better)
        if math.isnan(difference.mean):
            unlinked.append(f"{better} and {worse}")
        else:
            in_yield = _ratio(yield_fit.difference(worse, better))
            contrasts.append(
                Contrast(worse, better, difference.pairs, _ratio(difference), in_yield, _verdict(difference))
            )
    return Ranking(
        machine=duty.machine or "",
        material=duty.material or "",
        speed_rpm=duty.speed_rpm or math.nan,
        compared=column,
        measure=measure,
        breaks=breaks,
        simulated=any(run.run.simulated for run in runs),
        ranks=ranks,
        contrasts=contrasts,
        sentences=[
            order_sentence(list(order), contrasts, breaks),
            *(contrast_sentence(contrast, measure, fit.freedom) for contrast in contrasts[:_MOST_SAID]),
            *caveats(sets, fit, unlinked, column),
        ],
    )


def rank_designs(trials: Sequence[TrialSummary], column: str, reference: str) -> list[Ranking]:
    """One ranking of the entries in `column` for each machine, material and speed; those that break first."""
    key = column_key(column)
    speeds = nominal_speeds(run.speed_rpm for trial in trials for run in trial.runs)
    groups: dict[_Duty, list[RunSet]] = {}
    for matched in matched_sets(trials, key):
        first = matched.runs[0]
        duty = _Duty(
            None if key == "machine" else first.run.machine,
            None if key == "material" else first.run.material,
            None if key == "speed_rpm" else speeds[first.speed_rpm],
        )
        groups.setdefault(duty, []).append(matched)
    rankings = [_rank(sets, duty, column, reference) for duty, sets in groups.items()]
    return sorted(
        rankings,
        key=lambda ranking: (
            not ranking.breaks,
            ranking.simulated,
            -sum(rank.pairs for rank in ranking.ranks),
        ),
    )
