"""Each run's yield relative to the reference design."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from statistics import fmean

from centrilab.analysis.breakup.pairing import feed_gap, partners, same_duty
from centrilab.campaign.config import Config
from centrilab.problems.log import Log
from centrilab.problems.of_comparisons import UnlikeBatches
from centrilab.stages.pair_labels import can_be_compared, duty
from centrilab.stages.records import LabelledRun, RunSummary, TrialRecord

UNLIKE_FEEDS = 0.05  # in the median


def _count_references_once(runs: Sequence[RunSummary]) -> None:
    """A reference run's error does not average out over the runs that are all set against it."""
    paired = [run for run in runs if "relative_yield_se" in run.values]
    sharing = Counter((run.words["reference_run"], run.run.feed_zone.casefold()) for run in paired)
    for run in paired:
        own = (run.se("yield") * run["relative_yield"] / run["yield"]) ** 2 if run["yield"] else 0.0
        times = sharing[run.words["reference_run"], run.run.feed_zone.casefold()]
        run.mean_errors["relative_yield"] = (
            math.sqrt(own + times * max(run.se("relative_yield") ** 2 - own, 0.0)),
            0.0,
        )


def _in_other_trials(
    run: RunSummary, trial: str, joined: Sequence[Sequence[LabelledRun]]
) -> dict[str, RunSummary]:
    """The runs of other trials that its label joins it to, by a name that includes their trial."""
    return {
        f"{other.summary.run.name} of trial {other.trial}": other.summary
        for members in joined
        if any((member.trial, member.summary.run.name) == (trial, run.run.name) for member in members)
        for other in members
        if other.trial != trial
    }


def _relate(run: RunSummary, references: Mapping[str, RunSummary], log: Log) -> None:
    """Store the run's yield over the mean of these."""
    base = fmean(other["yield"] for other in references.values())
    base_se = math.hypot(*(other.se("yield") for other in references.values())) / len(references)
    ratio = run["yield"] / base
    run.put("relative_yield", ratio, math.hypot(run.se("yield"), ratio * base_se) / base)
    run.words["reference_run"] = ", ".join(references)
    del run.reasons["relative_yield"]
    gap = max(feed_gap(duty(run), duty(other)) for other in references.values())
    if gap > UNLIKE_FEEDS:
        message = (
            f"Its feed median differs by {gap * 100:.0f} % from that of reference run "
            f"{run.words['reference_run']}, "
            "so its relative yield reflects the feed as well as the design. "
            "Use the `pair` column to choose a better match."
        )
        log.warn("unlike_feeds", message, run.run.name)


def pair_runs(trial: TrialRecord, config: Config, joined: Sequence[Sequence[LabelledRun]] = ()) -> None:
    """Store the relative yield of each run that has a partner, and the reason for each that has none.

    `joined` holds the sets that a label makes of runs of different trials.
    """
    zone = config.analysis.reference_feed_zone

    def is_reference(run: RunSummary) -> bool:
        return run.run.feed_zone.casefold() == zone.casefold() and run["yield"] > 0

    usable = [run for run in trial.runs if can_be_compared(run)]
    references = {run.run.name: run for run in usable if is_reference(run)}
    duties = [duty(run) for run in references.values()]
    for run in trial.runs:
        lack = "its speed or q is not known" if "yield" in run.values else "there is no yield"
        run.reasons["relative_yield"] = "the run is excluded" if run.run.exclude else lack
    for run in usable:
        elsewhere = _in_other_trials(run, trial.name, joined)
        if elsewhere:
            alike = all(same_duty(duty(run), duty(other)) for other in elsewhere.values())
            trial.log.add(UnlikeBatches(run.run.pair, list(elsewhere), alike), run.run.name)
        chosen: dict[str, RunSummary] = {
            other.name: references[other.name] for other in partners(duty(run), duties)
        }
        chosen |= {name: other for name, other in elsewhere.items() if is_reference(other)}
        if is_reference(run):
            run.reasons["relative_yield"] = "this is the reference design"
        elif chosen:
            _relate(run, chosen, trial.log)
        else:
            run.reasons["relative_yield"] = f"no {zone} run at the same speed and q"
            if run.run.pair and not elsewhere:
                message = f"No usable {zone} run has the pair label or name '{run.run.pair}'."
                trial.log.warn("no_pair", message, run.run.name)
    _count_references_once(usable)
