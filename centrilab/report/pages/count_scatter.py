"""A trial's count errors in words: what was learnt or assumed, and what one more repeat would gain."""

import math
from collections.abc import Sequence
from statistics import median

from centrilab.problems.doubt import counted
from centrilab.stages.results.count_results import ScatterResult
from centrilab.stages.results.run_results import RunSummary, Source

_PARTS = {"level": "in its level", "size_scale": "in its size scale", "interval": "in each interval"}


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


def _gain(runs: Sequence[RunSummary]) -> str:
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


def scatter_note(runs: Sequence[RunSummary]) -> str:
    """A few sentences for a trial's runs; empty if none has counts."""
    scatters = [run.scatter for run in runs if run.scatter]
    return f"{_origin(scatters)} {_gain(runs)}".strip() if scatters else ""
