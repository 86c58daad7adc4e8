"""A campaign worked out again under other assumptions. No input or result is touched."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from centrilab.campaign.config import Campaign
from centrilab.campaign.folders import shown_name
from centrilab.campaign.labels import unmarked
from centrilab.campaign.survey import survey
from centrilab.changes.assumptions import Variation, variations
from centrilab.changes.comparison import Differences, compare
from centrilab.changes.published import Published
from centrilab.changes.settings import with_settings
from centrilab.pipeline.execution import Outcome
from centrilab.pipeline.in_memory import InMemory
from centrilab.pipeline.store import Job
from centrilab.problems.warning import counted

# The results that an examiner asks about, each with its table and column.
HEADLINES = {
    "Yield": ("runs", "yield"),
    "Cut size": ("runs", "d50_um"),
    "Predicted yield": ("runs", "yield_predicted"),
    "Sheared median": ("runs", "sheared_median_um"),
    "Ratio of designs": ("differences", "ratio"),
}
_OWN_VALUES = ("density_kg_m3", "liquid_density_kg_m3", "viscosity_mPa_s")  # runs.csv may give these too


@dataclass(frozen=True)
class WhatIf:
    """What each change of assumption does."""

    tried: list[Differences]
    headlines: list[str]  # those that the campaign has
    notes: list[str]  # what was not tried
    simulated: bool
    marked_tried: list[str]  # the name of each change, for a figure that takes labels


def largest_move(differences: Differences, headline: str) -> float:
    """The largest relative change of a headline in any of its rows, with its sign."""
    moves = (
        change.relative or 0.0
        for change in differences.changes
        if (change.table, change.column) == HEADLINES[headline]
    )
    return max(moves, key=abs, default=0.0)


def is_lost(differences: Differences, headline: str) -> bool:
    """Whether a headline can no longer be worked out for a pair of designs, or for a run that remains."""
    return any(
        (change.table, change.column) == HEADLINES[headline] and change.new is None
        for change in differences.changes_of_remaining_runs()
    )


def _worked_out(store: InMemory) -> tuple[Published, Outcome]:
    outcome = Outcome.from_json(store.record(Job("summary")))
    return Published.of(store.read), outcome


def _untouched_runs(settings: Mapping[str, Any], after: Published, moved: Differences) -> Iterator[str]:
    """A note for each setting that some runs overrule."""
    for key in settings if moved.inputs else ():
        material, _, column = key.removeprefix("materials.").rpartition(".")
        if column in _OWN_VALUES:
            runs = sum(run["material"] == material and bool(run[column]) for run in after.rows("runs"))
            runs -= sum(change.table == "runs" and change.column == column for change in moved.changes)
            if runs > 0:
                yield f"{key} has no effect on {counted(runs, 'run')} with a value of their own."


def what_if(campaign: Campaign, settings: Mapping[str, Any] | None = None) -> WhatIf:
    """Try these settings together; without any, try each assumption and each trial in turn."""
    if settings:
        with_settings(campaign, settings)  # so that a wrong key is refused before any work is done
    contents = survey(campaign)
    base = InMemory(campaign, contents)
    before, outcome = _worked_out(base)
    wanted: Sequence[Variation] = list(variations(campaign.config, before))
    if settings:
        wanted = [Variation(", ".join(f"{key}={value}" for key, value in settings.items()), settings)]
    notes = [variation.label for variation in wanted if not (variation.settings or variation.without_trial)]
    if outcome.errors:
        notes.append(f"Data that was refused plays no part here. {outcome.first_errors[0]}")
    tried, marked_tried = [], []
    for variation in wanted:
        if variation.settings:
            varied = with_settings(campaign, variation.settings)
            store = InMemory(varied, survey(varied), like=base)
        elif variation.without_trial:
            others = {
                trial: source
                for trial, source in contents.trials.items()
                if shown_name(source.path) != variation.without_trial
            }
            store = InMemory(campaign, replace(contents, trials=others), like=base)
        else:
            continue
        after, new_outcome = _worked_out(store)
        moved = compare(before, after)
        own_notes = list(_untouched_runs(variation.settings, after, moved))
        new_errors = [line for gist, line in new_outcome.causes.items() if gist not in outcome.causes]
        if not new_errors and new_outcome.errors > outcome.errors:  # a known cause now costs more runs
            new_errors = [line for gist, line in new_outcome.causes.items() if line != outcome.causes[gist]]
        if new_errors:
            own_notes.append(f"With this change, some data is refused. {new_errors[0]}")
        tried.append(replace(moved, tried=unmarked(variation.label), notes=own_notes))
        marked_tried.append(variation.label)
    headlines = [
        name for name, (table, column) in HEADLINES.items() if any(row[column] for row in before.rows(table))
    ]
    simulated = any(run["simulated"] == "true" for run in before.rows("runs"))
    return WhatIf(tried, headlines, notes, simulated, marked_tried)
