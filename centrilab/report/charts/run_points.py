"""Runs as the points of a figure."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from centrilab.report.charts.chart import Series, zone_look
from centrilab.stages.records import RunSummary


def any_simulated(runs: Iterable[RunSummary]) -> bool:
    return any(run.run.simulated for run in runs)


def by_zone(runs: Sequence[RunSummary], x: str, y: str, styles: Mapping[str, int]) -> list[Series]:
    """One series for each feed zone, with bars for measured errors. Among others, runs that break are
    open.
    """
    groups: dict[tuple[bool, str], list[RunSummary]] = {}
    for run in runs:
        if math.isfinite(run[x] + run[y]):
            groups.setdefault((run.breaks, run.run.feed_zone.casefold()), []).append(run)
    mixed, series = len({breaks for breaks, _ in groups}) > 1, []
    for (breaks, zone), own in sorted(groups.items()):
        look, label = zone_look(styles, zone), own[0].run.feed_zone or "runs"
        if breaks and mixed:
            look, label = replace(look, fill="none"), f"{label}, breaks"
        errors = None if y in ("yield_predicted", "rc") else [run.se(y) for run in own]
        series.append(Series(label, "points", [run[x] for run in own], [run[y] for run in own], look, errors))
    return series
