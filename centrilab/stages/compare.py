"""Compare: the feed zones, across trials."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev

from pydantic import Field

from centrilab.campaign.config import Config
from centrilab.stages.records import Record, RunSummary, TrialSummary, se_name

Row = dict[str, str | float | bool]


class Comparison(Record):
    """Rows of the tables across trials, under the names of report/quantities.py."""

    feed_zones: list[Row] = Field(default_factory=list)


def _mean(runs: Sequence[RunSummary], name: str) -> Row:
    """The arithmetic mean; with three runs or more, also its standard error from their scatter."""
    values = [run[name] for run in runs if name in run.values]
    row: Row = {name: fmean(values)} if values else {}
    if len(values) > 2 and stdev(values) > 0:
        row[se_name(name)] = stdev(values) / math.sqrt(len(values))
    return row


def _zone_row(runs: Sequence[RunSummary]) -> Row:
    first = runs[0].run
    row: Row = {
        "machine": first.machine,
        "material": first.material,
        "feed_zone": first.feed_zone,
        "speed_rpm": runs[0]["speed_rpm"],
        "runs": len(runs),
        "inverted_runs": sum("sheared_median_um" in run.values for run in runs),
        "pairs": sum("relative_yield" in run.values for run in runs),
        "simulated": any(run.run.simulated for run in runs),
    }
    for name in ("sheared_median_um", "feed_median_um", "relative_yield"):
        row |= _mean(runs, name)
    return row


def compare_campaign(trials: Sequence[TrialSummary], config: Config) -> Comparison:
    """Compare the runs that have a yield and are not excluded."""
    groups: dict[tuple[str, str, float, str], list[RunSummary]] = {}
    for trial in trials:
        for run in trial.runs:
            if run.counts_in_comparisons and "yield" in run.values:
                key = (run.run.machine, run.run.material, -run["speed_rpm"], run.run.feed_zone.casefold())
                groups.setdefault(key, []).append(run)
    return Comparison(feed_zones=[_zone_row(runs) for _, runs in sorted(groups.items())])
