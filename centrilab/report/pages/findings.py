"""What a trial showed, in a few plain sentences."""

import math
from collections.abc import Sequence
from statistics import fmean, median

from centrilab.campaign.labels import Labels, marked
from centrilab.problems.warning import counted, listed
from centrilab.report.charts.run_points import run_name
from centrilab.report.digits import extent, plain, with_error
from centrilab.report.tables.column import RunQuantity
from centrilab.report.tables.measurement_quantities import MEASURED_MEDIAN
from centrilab.report.tables.result_quantities import (
    CUT_SIZE,
    FEED_GSD,
    FEED_MEDIAN,
    RELATIVE_YIELD,
    SHEARED_MEDIAN,
    K,
    N,
)
from centrilab.stages.invert.turbidity_miss import MISS
from centrilab.stages.results.measurement_results import ScatterResult
from centrilab.stages.results.run_results import RunRecord, RunSummary, Source

_MOST_ZONES = 4  # that a sentence names
_MOST_EXCLUDED = 8
_NO_ZONE = "no zone named"
_PARTS = {"level": "in its level", "size_scale": "in its size scale", "interval": "in each interval"}


def _span(runs: Sequence[RunSummary], quantity: RunQuantity) -> str:
    """One run's value with its error, or the range over several; empty if none has it."""
    estimates = [quantity.of(run) for run in runs if quantity.of(run).known]
    if not estimates:
        return ""
    if len(estimates) == 1:
        number = with_error(estimates[0].value, estimates[0].se, quantity.decimals)
    else:
        number = extent([estimate.value for estimate in estimates])
    return f"{number} {quantity.unit}".strip()


def _by_zone(runs: Sequence[RunSummary], quantity: RunQuantity) -> dict[str, list[RunSummary]]:
    """The runs that have this quantity, by marked feed zone."""
    zones: dict[str, list[RunSummary]] = {}
    for run in runs:
        if quantity.of(run).known:
            zones.setdefault(marked(run.feed_zone) or _NO_ZONE, []).append(run)
    return zones


def _percent(run: RunSummary) -> str:
    decimals = 2 if 0.999 < run.mass_yield.value < 1 else 1  # lest it read as 100 %
    return f"{with_error(run.mass_yield.value * 100, run.mass_yield.se * 100, decimals)} %"


def _which(run: RunSummary) -> str:
    flow = f", {plain(run.flow_L_h)} L/h" if run.flow_L_h > 0 else ""
    return f"(run {run.name}{', excluded' if run.exclude else ''}{flow})"


def _yield(runs: Sequence[RunSummary]) -> str:
    by_yield = sorted((run for run in runs if run.mass_yield.known), key=lambda run: run.mass_yield.value)
    if not by_yield:
        return ""
    lowest = f"{_percent(by_yield[0])} of the solids {_which(by_yield[0])}"
    if len(by_yield) == 1:
        return f"The machine captured {lowest}."
    return f"The machine captured from {lowest} to {_percent(by_yield[-1])} {_which(by_yield[-1])}."


def _sheared(runs: Sequence[RunSummary]) -> str:
    broken = [run for run in runs if run.breaks]
    zones = _by_zone(broken, SHEARED_MEDIAN)
    if not zones:
        return ""
    medians = _span(broken, SHEARED_MEDIAN)
    if 1 < len(zones) <= _MOST_ZONES:
        parts = [f"{_span(members, SHEARED_MEDIAN)} with {zone}" for zone, members in zones.items()]
        medians = f"{', '.join(parts[:-1])} and {parts[-1]}"
    feed = _span(broken, FEED_MEDIAN)
    before = f", against {feed} in the feed" if feed else ""
    place = "reached the discs" if any(run.operation.discs > 0 for run in broken) else "left the feed zone"
    return f"Going by the yields, the particles {place} with a median of {medians}{before}."


def _measured_breakup(runs: Sequence[RunSummary]) -> str:
    medians = _span(runs, MEASURED_MEDIAN)
    feed = _span(runs, FEED_MEDIAN)
    before = f", against {feed} in the feed" if feed else ""
    return f"After the shear, the samples had a median of {medians}{before}." if medians else ""


def _lysis(runs: Sequence[RunSummary]) -> str:
    percentages = [run.assays.lysis.value * 100 for run in runs if run.assays.lysis.known]
    if not percentages:
        return ""
    span = " to ".join(dict.fromkeys(f"{end:.1f}" for end in (min(percentages), max(percentages))))
    return f"Going by the marker, {span} % of the cells were lysed."


def _turbidity(runs: Sequence[RunSummary]) -> str:
    times = [run.turbidity.breakthrough_s.value for run in runs if run.turbidity.breakthrough_s.known]
    if times:
        span = " to ".join(dict.fromkeys(f"{end:.0f}" for end in (min(times), max(times))))
        return f"Solids broke through after {span} s."
    lines = [run.turbidity.linearity for run in runs if run.turbidity.linearity.known]
    if not lines:
        return ""
    lowest = min(lines, key=lambda line: line.limit)
    return f"Turbidity was linear up to {'at least ' if lowest.is_lower_bound else ''}{lowest.limit:.3g}."


def _curve(runs: Sequence[RunSummary]) -> str:
    size = _span(runs, CUT_SIZE)
    if not size:
        return ""
    parameters = f"n {_span(runs, N)}"
    if _span(runs, K):
        parameters = f"k {_span(runs, K)} and {parameters}"
    return f"The cut size, of which half is captured, was {size}, with {parameters}."


def _pairs(runs: Sequence[RunSummary], reference: str) -> str:
    parts = []
    for zone, members in list(_by_zone(runs, RELATIVE_YIELD).items())[:_MOST_ZONES]:
        mean = fmean(run.relative.ratio.value for run in members)
        parts.append(f"{zone} gave {mean * 100:.0f} % ({counted(len(members), 'run')})")
    return (
        f"Of the yield of {marked(reference)} at the same duty, on average {' and '.join(parts)}."
        if parts
        else ""
    )


def _prediction(runs: Sequence[RunSummary]) -> str:
    runs = [run for run in runs if run.expected.rc.known]
    if not runs:
        return ""
    if any(run.breaks for run in runs):
        percentages = [run.expected.mass_yield.value * 100 for run in runs]
        lowest = f"{min(percentages):.0f}"
        highest = f"{max(percentages):.0f}"
        span = lowest if lowest == highest else f"{lowest} to {highest}"
        return f"With no breakup the yield would have been {span} %."
    worst = max(abs(run.mass_yield.value - run.expected.mass_yield.value) for run in runs)
    return f"The predicted yield is at most {worst * 100:.1f} percentage points from the measured one."


def _fragments(runs: Sequence[RunRecord]) -> str:
    sizes = [
        size
        for run in runs
        if run.breaks and run.efficiency
        for size in run.efficiency.size_um[run.gained_fines]
    ]
    if not sizes:
        return ""
    return f"Up to {max(sizes):.2g} µm, T is below zero: the machine made more fragments than it captured."


def findings(runs: Sequence[RunRecord], reference: str, labels: Labels) -> list[str]:
    """Sentences, the weightiest first, on the runs that count; where none does, on the excluded ones."""
    used = [run for run in runs if run.counts_in_comparisons] or [run for run in runs if not run.refused]
    sentences = [
        _yield(used),
        _sheared(used),
        _measured_breakup(used),
        _lysis(used),
        _turbidity(used),
        _curve(used),
        _pairs(used, reference),
        _fragments(used),
        _prediction(used),
    ]
    return [labels.printed(sentence) for sentence in sentences if sentence]


def _excluded(runs: Sequence[RunSummary]) -> str:
    """The runs that are excluded, each with why."""
    if len({run.exclude for run in runs}) == 1:
        return f"every run ({runs[0].exclude})"
    named = [f"{run.name} ({run.exclude})" for run in runs if run.exclude]
    more = " …" if len(named) > _MOST_EXCLUDED else ""
    return f"run {', '.join(named[:_MOST_EXCLUDED])}{more}"


def caveats(runs: Sequence[RunRecord]) -> list[str]:
    """What the findings rest on, where that is less than a measurement."""
    notes = []
    if any(run.exclude for run in runs):
        notes.append(f"Excluded from calibrations and comparisons: {_excluded(runs)}.")
    unused = {
        count.result.file for run in runs for count in run.counts if not (count.result.used or run.refused)
    }
    if unused:
        notes.append(f"Not used: {listed(sorted(unused), 3)}. “What was read” says why.")
    if any(run.operation.size_min_um > 0 or run.operation.size_max_um > 0 for run in runs):
        notes.append(
            "Where size limits are given, the yields and medians hold only for the sizes between them."
        )
    if any(run.scatter and run.scatter.source == "assumed" for run in runs):
        notes.append("With no repeat counts, their scatter is assumed.")
    if any(run.capture.source is Source.RECORDED for run in runs):
        notes.append("Recorded yields were taken as typed, with no raw counts to check them.")
    turbid = [run for run in runs if run.yield_from_turbidity]
    if turbid:
        which = (
            "every run" if len(turbid) == len(runs) else f"run {listed([run_name(run) for run in turbid], 3)}"
        )
        notes.append(f"The yield is from turbidity in {which}, and not by mass.")
        if any(run.sheared.median_um.known for run in turbid):
            notes.append(f"There, the sheared median's interval allows for a miss of {MISS:g} in the yield.")
    assumed = [run for run in runs if run.sizes.gsd_source is Source.ASSUMED and run.expected.k.known]
    if assumed:
        notes.append(f"The feed's width is assumed (gsd {_span(assumed, FEED_GSD)}).")
    return notes


def _sizes(scatters: Sequence[ScatterResult]) -> str:
    parts = []
    for name, where in _PARTS.items():
        percent = median(getattr(scatter.errors, name) for scatter in scatters) * 100
        is_apart = name in scatters[0].given and scatters[0].source != "given"
        parts.append(f"{percent:.2g} % {where}{' (given in config.yaml)' if is_apart else ''}")
    return f"{parts[0]}, {parts[1]} and {parts[2]}"


def _origin(scatters: Sequence[ScatterResult]) -> str:
    first = scatters[0]
    if first.source == "given":
        return f"Beyond Poisson's, each count has the errors that config.yaml gives: {_sizes(scatters)}."
    if first.source == "learnt":
        return (
            f"The scatter of the counts was learnt from this trial's own repeats "
            f"({counted(first.differences, 'pair')} of them). Beyond Poisson's, a typical count has an "
            f"error of {_sizes(scatters)}."
        )
    return (
        "This trial has no repeat counts to learn from, so the scatter of its counts is assumed. Beyond "
        f"Poisson's, each has an error of {_sizes(scatters)}. That is what live cells show, with a margin; "
        "latex may scatter less. If you know your counter's errors, give them as analysis.count_errors in "
        "config.yaml."
    )


def _gain(runs: Sequence[RunRecord]) -> str:
    """What would narrow the errors."""
    odd = {
        count.result.file for run in runs for count in run.counts if count.result.odd and count.result.used
    }
    if odd:
        return (
            "A count that stands apart from its repeats widens these errors until it is left out: "
            f"{listed(sorted(odd), 3)}."
        )
    errors = [
        (run.mass_yield.se, run.scatter.yield_se_with_one_more)
        for run in runs
        if run.scatter
        and run.capture.source is Source.COUNTER
        and math.isfinite(run.scatter.yield_se_with_one_more)
    ]
    if not errors:
        return ""
    now, then = (median(column) for column in zip(*errors, strict=True))
    if any(run.scatter and run.scatter.source == "assumed" for run in runs):
        return (
            "One more repeat of each sample would replace the assumption, and could take a typical yield's "
            f"error from ± {now:.2g} to as little as ± {then:.2g}."
        )
    if then > 0.95 * now:
        return (
            f"One more repeat of each sample would hardly reduce a typical yield's error of ± {now:.2g}. It "
            "comes from dilution and drift, which repeats of one beaker do not average out."
        )
    return (
        f"One more repeat of each sample would take a typical yield's error from ± {now:.2g} to ± {then:.2g}."
    )


def scatter_note(runs: Sequence[RunRecord]) -> str:
    """A few sentences for a trial's runs; empty if none has counts."""
    scatters = [run.scatter for run in runs if run.scatter]
    return f"{_origin(scatters)} {_gain(runs)}".strip() if scatters else ""
