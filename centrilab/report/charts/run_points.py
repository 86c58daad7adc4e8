"""Runs as the points of a figure, and how each is told from the others."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from centrilab.report.charts.chart import Look, Series, ZoneStyles, zone_look
from centrilab.report.tables.column import RunQuantity
from centrilab.stages.results.run_results import RunRecord, RunSummary

OVERLAID = 6  # more runs than this share no figure of points: each has one in its result sheet


class StyledRun(NamedTuple):
    """A run, and how it is drawn."""

    run: RunRecord
    look: Look


def any_simulated(runs: Iterable[RunSummary]) -> bool:
    """Whether a figure of these runs must say that it is simulated."""
    return any(run.run.simulated for run in runs)


def run_label(run: RunSummary, among: Sequence[StyledRun]) -> str:
    """The run's name, and whichever of flow and feed zone tell it from the others."""
    zones_differ = len({other.run.feed_zone for other, _ in among}) > 1
    flows_differ = len(np.unique([other.flow_L_h for other, _ in among])) > 1
    parts = []
    if run.flow_L_h > 0 and (flows_differ or not zones_differ):
        parts.append(f"{run.flow_L_h:.4g} L/h")
    if zones_differ and run.run.feed_zone:
        parts.append(run.run.feed_zone)
    name = run.run.name[:20]
    return f"{name}: {', '.join(parts)}" if parts else name


def by_zone(
    runs: Sequence[RunSummary], x: RunQuantity, y: RunQuantity, styles: ZoneStyles, bars: bool = True
) -> list[Series]:
    """One series of points for each feed zone. Among others, runs that break have open markers."""
    groups: dict[tuple[bool, str], list[RunSummary]] = {}
    for run in runs:
        if x.of(run).known and y.of(run).known:
            groups.setdefault((run.breaks, run.run.feed_zone.casefold()), []).append(run)
    is_mixed = len({breaks for breaks, _ in groups}) > 1
    series = []
    for (breaks, zone), members in sorted(groups.items()):
        look = zone_look(styles, zone)
        label = members[0].run.feed_zone or "runs"
        if breaks and is_mixed:
            look = replace(look, fill="none")
            label += ", breaks"
        across = [x.of(run).value for run in members]
        up = [y.of(run).value for run in members]
        errors = [y.of(run).se for run in members] if bars else None
        series.append(Series(label, "points", across, up, look, errors))
    return series
