"""What a trial showed, in a few plain sentences."""

from collections.abc import Sequence
from statistics import fmean

from centrilab.report.digits import count, extent, plain, with_error
from centrilab.report.tables.quantities import quantity
from centrilab.stages.records import RunSummary

_MOST_NAMED = 4


def _span(runs: Sequence[RunSummary], name: str) -> str:
    """One run's value with its error, or the range over several; empty if none has it."""
    known, about = [run for run in runs if name in run.values], quantity(name)
    if len(known) == 1:
        return f"{with_error(known[0][name], known[0].se(name), about.decimals)} {about.unit}".strip()
    return f"{extent([run[name] for run in known])} {about.unit}".strip() if known else ""


def _by_zone(runs: Sequence[RunSummary], name: str) -> dict[str, list[RunSummary]]:
    zones: dict[str, list[RunSummary]] = {}
    for run in runs:
        if name in run.values:
            zones.setdefault(run.run.feed_zone, []).append(run)
    return zones


def _yield(runs: Sequence[RunSummary]) -> str:
    known = sorted((run for run in runs if "yield" in run.values), key=lambda run: run["yield"])
    if not known:
        return ""
    low, high = (with_error(run["yield"] * 100, run.se("yield") * 100, 1) for run in (known[0], known[-1]))
    low_at, high_at = (f"run {run.run.name}, {plain(run['flow_L_h'])} L/h" for run in (known[0], known[-1]))
    if len(known) == 1:
        return f"The machine captured {low} % of the solids ({low_at})."
    return f"The machine captured from {low} % of the solids ({low_at}) to {high} % ({high_at})."


def _sheared(runs: Sequence[RunSummary]) -> str:
    broken = [run for run in runs if run.breaks]
    if not (zones := _by_zone(broken, "sheared_median_um")):
        return ""
    medians = _span(broken, "sheared_median_um")
    if 1 < len(zones) <= _MOST_NAMED:
        parts = [
            f"{_span(own, 'sheared_median_um')} with {zone or 'no zone named'}" for zone, own in zones.items()
        ]
        medians = f"{', '.join(parts[:-1])} and {parts[-1]}"
    feed = _span(broken, "feed_median_um")
    before = f", against {feed} in the feed" if feed else ""
    return f"Going by the yields, the particles reached the discs with a median of {medians}{before}."


def _curve(runs: Sequence[RunSummary]) -> str:
    if not (size := _span(runs, "d50_um")):
        return ""
    return (
        f"The cut size, of which half is captured, was {size}, "
        f"with k {_span(runs, 'k')} and n {_span(runs, 'n')}."
    )


def _pairs(runs: Sequence[RunSummary], reference: str) -> str:
    zones = _by_zone(runs, "relative_yield")
    parts = [
        (
            f"{zone or 'no zone named'} gave {fmean(run['relative_yield'] for run in own) * 100:.0f} % "
            f"({count(len(own), 'run')})"
        )
        for zone, own in list(zones.items())[:_MOST_NAMED]
    ]
    return f"Of the yield of {reference} at the same duty, on average {' and '.join(parts)}." if parts else ""


def _prediction(runs: Sequence[RunSummary]) -> str:
    known = [run for run in runs if "rc" in run.values]
    if not known:
        return ""
    if any(run.breaks for run in known):
        ends = [end(run["yield_predicted"] for run in known) for end in (min, max)]
        return (
            "With no breakup the yield would have been "
            f"{' to '.join(dict.fromkeys(f'{end:.0%}'[:-1] for end in ends))} %."
        )
    worst = max(abs(run["yield"] - run["yield_predicted"]) for run in known)
    return f"The predicted yield is at most {worst * 100:.1f} percentage points from the measured one."


def findings(runs: Sequence[RunSummary], reference: str) -> list[str]:
    """At most three sentences, on the runs that count; where none does, on those that are excluded."""
    used = [run for run in runs if run.counts_in_comparisons] or [run for run in runs if not run.refused]
    sentences = [_yield(used), _sheared(used), _curve(used), _pairs(used, reference), _prediction(used)]
    return list(filter(None, sentences))[:3] or ["This trial has no results. The problems below say why."]


def caveats(runs: Sequence[RunSummary]) -> list[str]:
    """What the findings rest on, where that is less than a measurement."""
    excluded = [f"{run.run.name} ({run.run.exclude})" for run in runs if run.run.exclude]
    notes = []
    if excluded:
        reasons = {run.run.exclude for run in runs}
        which = (
            f"every run ({reasons.pop()})"
            if len(reasons) == 1
            else f"run {', '.join(excluded[:8])}{' …' * (len(excluded) > 8)}"
        )
        notes.append(f"Left out of calibrations and comparisons: {which}.")
    if any(run.words.get("yield_source") == "recorded" for run in runs):
        notes.append("Recorded yields were taken as typed, with no raw counts to check them.")
    if assumed := [
        run for run in runs if run.words.get("gsd_source") == "assumed" and "curve_k" in run.values
    ]:
        notes.append(f"The feed's width is assumed (gsd {_span(assumed, 'feed_gsd')}).")
    return notes
