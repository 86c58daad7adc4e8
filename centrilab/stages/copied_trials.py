"""Trials that are copies of one another, as a folder that was duplicated for a backup is."""

import math
from collections.abc import Iterable, Iterator

from centrilab.problems.log import Log, Problem
from centrilab.problems.of_names import CopiedTrial
from centrilab.stages.results.run_results import RunSummary

_TELLING = 3  # numbers that are the same in both. Fewer may agree by rounding


def _results(run: RunSummary) -> list[float]:
    """A run's own results, with such errors as they have."""
    sizes = run.sizes
    results = (
        run.mass_yield,
        run.curve.k,
        run.curve.n,
        sizes.supernatant_median_um,
        sizes.sheared_median_um,
        run.assays.lysis,
    )
    return [number for result in results for number in (result.value, result.se) if math.isfinite(number)]


def copied_trials(runs: Iterable[RunSummary]) -> Iterator[Problem]:
    """A warning for each trial that repeats runs of an earlier one, conditions and results alike."""
    firsts: dict[str, str] = {}
    shared: dict[tuple[str, str], list[RunSummary]] = {}
    for run in runs:
        if run.counts_in_comparisons and _results(run):
            what = repr((run.machine, run.material, run.feed_zone, run.operation, _results(run)))
            first = firsts.setdefault(what, run.trial)
            if first != run.trial:
                shared.setdefault((run.trial, first), []).append(run)
    for (trial, first), copies in shared.items():
        if len(copies) > 1 or len(_results(copies[0])) >= _TELLING:
            log = Log(trial)
            log.add(CopiedTrial(first, [run.name for run in copies]))
            yield from log.problems
