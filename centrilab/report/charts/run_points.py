"""Runs as the points of a figure, and how each is told from the others."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from centrilab.campaign.labels import marked
from centrilab.problems.warning import listed
from centrilab.report.charts.chart import Look, RunName, Series, ZoneStyles, numbered_look, zone_look
from centrilab.report.charts.headings import heading_of
from centrilab.report.digits import with_error
from centrilab.report.tables.column import RunQuantity
from centrilab.stages.results.run_results import RunRecord, RunSummary

OVERLAID = 6  # more runs than this share no figure of points: each has one in its result sheet
_MOST_BANDS = 4  # of flow, in one feed zone


class StyledRun(NamedTuple):
    """A run, and how it is drawn."""

    run: RunRecord
    look: Look


class FlowBand(NamedTuple):
    """The runs of one feed zone at like flows, and how they are drawn."""

    label: str
    runs: list[RunRecord]
    look: Look


def run_names(runs: Iterable[RunSummary]) -> list[RunName]:
    """The names by which points are tied to these runs."""
    return [RunName(run.trial, run.name) for run in runs]


def if_excluded(run: RunSummary) -> str:
    """What follows the name of a run, or of its series, to say that it is excluded."""
    return " (excluded)" if run.exclude else ""


def run_name(run: RunSummary, letters: int | None = None) -> str:
    """The run's name in a figure or on a page, cut to so many letters. It says if the run is excluded."""
    return run.name[:letters] + if_excluded(run)


def runs_in_words(runs: Sequence[RunSummary]) -> str:
    """Which runs of one trial a figure shows, and of what, so that its caption stands alone."""
    names = listed([run_name(run) for run in runs], OVERLAID)
    subjects = dict.fromkeys(f"{marked(run.material)} on {marked(run.machine)}" for run in runs)
    return (
        f"{'run' if len(runs) == 1 else 'runs'} {names} of trial {marked(runs[0].trial)} "
        f"({'; '.join(subjects)})"
    )


def excluded_look(run: RunSummary, look: Look) -> Look:
    """Among points that stand for many runs, an excluded run has a cross."""
    return replace(look, marker="X") if run.exclude else look


def values_note(run: RunSummary, *quantities: RunQuantity) -> str:
    """Those of the quantities that the run has, in words."""
    known = [(quantity, quantity.of(run)) for quantity in quantities if quantity.of(run).known]
    return "; ".join(
        f"{heading_of(quantity)}: {with_error(estimate.value, estimate.se, quantity.decimals)}"
        for quantity, estimate in known
    )


def distinct_looks(zones: Sequence[str], styles: ZoneStyles) -> list[Look]:
    """A look for each thing in these feed zones, which also differs from the others in black and white.

    Among several zones each keeps its colour and marker. With only one, colours and markers are free.
    """
    zones = [zone.casefold() for zone in zones]
    counts = Counter(zones)
    if len(zones) > 1 and len(counts) == 1:
        return [numbered_look(index) for index in range(len(zones))]
    earlier: Counter[str] = Counter()
    looks = []
    for zone in zones:
        look = zone_look(styles, zone)
        looks.append(look.shaded(earlier[zone]) if counts[zone] > 1 else look)
        earlier[zone] += 1
    return looks


def _band_label(runs: Sequence[RunRecord]) -> str:
    ends = dict.fromkeys(f"{run.flow_L_h:.4g}" for run in (runs[0], runs[-1]) if run.flow_L_h > 0)
    flows = f"{'–'.join(ends)} L/h" if ends else ""
    label = ", ".join(filter(None, [marked(runs[0].feed_zone), flows])) or "runs"
    return label + if_excluded(runs[0])


def _flow(run: RunRecord) -> float:
    return run.flow_L_h if run.flow_L_h > 0 else 0.0


def flow_bands(runs: Sequence[RunRecord], styles: ZoneStyles) -> list[FlowBand]:
    """For runs that are too many to name in a legend: each feed zone's, in a few bands of flow."""
    by_zone: dict[tuple[str, bool], list[RunRecord]] = {}
    for run in sorted(runs, key=_flow):
        by_zone.setdefault((run.feed_zone.casefold(), bool(run.exclude)), []).append(run)
    bands = []
    for _, members in sorted(by_zone.items()):
        flows = np.unique([_flow(run) for run in members])
        for band in np.array_split(flows, min(len(flows), _MOST_BANDS)):
            bands.append([run for run in members if band[0] <= _flow(run) <= band[-1]])
    looks = distinct_looks([band[0].feed_zone for band in bands], styles)
    return [FlowBand(_band_label(band), band, look) for band, look in zip(bands, looks, strict=True)]


def any_simulated(runs: Iterable[RunSummary]) -> bool:
    """Whether a figure of these runs must say that it is simulated."""
    return any(run.simulated for run in runs)


def run_label(run: RunSummary, among: Sequence[StyledRun]) -> str:
    """The run's name, and whichever of flow and feed zone tell it from the others."""
    zones_differ = len({other.feed_zone for other, _ in among}) > 1
    flows_differ = len(np.unique([other.flow_L_h for other, _ in among])) > 1
    parts = []
    if run.flow_L_h > 0 and (flows_differ or not zones_differ):
        parts.append(f"{run.flow_L_h:.4g} L/h")
    if zones_differ and run.feed_zone:
        parts.append(marked(run.feed_zone))
    name = run_name(run, 20)
    return f"{name}: {', '.join(parts)}" if parts else name


def by_zone(
    runs: Sequence[RunSummary], x: RunQuantity, y: RunQuantity, styles: ZoneStyles, bars: bool = True
) -> list[Series]:
    """One series of points for each feed zone. Among others, runs that break have open markers."""
    groups: dict[tuple[bool, str], list[RunSummary]] = {}
    for run in runs:
        if x.of(run).known and y.of(run).known:
            groups.setdefault((run.breaks, run.feed_zone.casefold()), []).append(run)
    is_mixed = len({breaks for breaks, _ in groups}) > 1
    series = []
    for (breaks, zone), members in sorted(groups.items()):
        look = zone_look(styles, zone)
        label = marked(members[0].feed_zone) or "runs"
        if breaks and is_mixed:
            look = replace(look, fill="none")
            label += ", breaks"
        across = [x.of(run).value for run in members]
        up = [y.of(run).value for run in members]
        errors = [y.of(run).se for run in members] if bars else None
        series.append(Series(label, "points", across, up, look, errors, runs=run_names(members)))
    return series
