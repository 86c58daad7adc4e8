"""Runs of different trials that a `pair` label joins."""

import math
from collections.abc import Iterable, Sequence

from centrilab.analysis.breakup.pairing import Duty, share_label
from centrilab.files.numbers import as_text
from centrilab.stages.records import LabelledRun, RunSummary, column_key


def duty(run: RunSummary) -> Duty:
    """What must be alike in this run and one that it is compared with."""
    setup = (run.run.machine, run.run.material, run.run.disc_position.casefold())
    return Duty(run.run.name, setup, run["speed_rpm"], run["q_L_h_m2"], run.run.pair, run["feed_median_um"])


def can_be_compared(run: RunSummary) -> bool:
    """Whether the run counts, and has a yield, a speed and a q."""
    known = all(math.isfinite(run[name]) for name in ("yield", "speed_rpm", "q_L_h_m2"))
    return run.counts_in_comparisons and known


def design_of(run: RunSummary, column: str) -> str:
    """The run's entry in the compared column. An empty one, as for a zone without ribs, is its feed zone."""
    value = run.typed(column)
    return ("" if value is None else as_text(value)) or run.run.feed_zone


def _kind(run: RunSummary, column: str) -> tuple[str, str]:
    return design_of(run, column).casefold(), run.run.feed_zone.casefold()


def without_partner(trial: str, runs: Sequence[RunSummary], column: str) -> list[LabelledRun]:
    """The runs whose label picks no run of another design in this, their own trial.

    A partner that is excluded still counts: it shows that the label was meant for this trial.
    """
    return [
        LabelledRun(
            trial=trial, summary=RunSummary(**{name: getattr(run, name) for name in RunSummary.model_fields})
        )
        for run in runs
        if run.run.pair
        and can_be_compared(run)
        and run["yield"] > 0
        and not any(
            share_label(duty(run), duty(other)) and _kind(other, column) != _kind(run, column)
            for other in runs
        )
    ]


def join_trials(unpartnered: Iterable[LabelledRun], column: str) -> list[list[LabelledRun]]:
    """The sets of two designs or more that share a label, a machine and a material.

    Where machines or materials are what is compared, those may differ.
    """
    alike = [name for name in ("pair", "machine", "material") if name != column_key(column)]
    sets: dict[tuple[str, ...], list[LabelledRun]] = {}
    for member in unpartnered:
        sets.setdefault(tuple(getattr(member.summary.run, name) for name in alike), []).append(member)
    return [
        members for members in sets.values() if len({_kind(member.summary, column) for member in members}) > 1
    ]
