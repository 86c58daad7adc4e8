"""Whether each run's sizes and concentration tell the same story, and what the lab should check if not."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.curves.free_level import STANDARD_ERRORS, FreeLevel, in_best_form
from centrilab.analysis.curves.strays import Strays, find_strays
from centrilab.analysis.curves.weighted import CountedIntervals
from centrilab.analysis.sizes.distribution import centres
from centrilab.problems.log import Log
from centrilab.problems.of_mishaps import StrayParticles, WrongLevel
from centrilab.stages.results.run_results import RunRecord


def _files(run: RunRecord, stream: str) -> list[str]:
    return [count.result.file for count in run.counts if count.result.stream == stream and count.result.used]


def warn_of_strays(run: RunRecord, strays: Strays | None, log: Log) -> None:
    """Name the supernatant's strays, if it has any, and the yield without them."""
    if strays:
        files = list(dict.fromkeys(_files(run, "supernatant")))
        warning = StrayParticles(
            files, strays.counts, strays.above_um, run.mass_yield.value, strays.yield_without
        )
        log.add(warning, run.name, files[0] if files else "")


def _counted(runs: Sequence[RunRecord]) -> Iterator[tuple[RunRecord, CountedIntervals, Array]]:
    """The runs whose T is the machine's own and comes from counts, with their channels' reduced sizes."""
    for run in runs:
        if (
            run.binned
            and run.binned.counts
            and run.efficiency
            and run.efficiency.measured.any()
            and not run.breaks
        ):
            counts = CountedIntervals.of(run.binned, run.efficiency.measured)
            yield run, counts, run.settling.reduced(centres(run.binned.edges))


def _together(fits: Sequence[tuple[RunRecord, FreeLevel]]) -> float:
    """Σz over its standard deviation. Two runs that share a feed have half of their errors in common."""
    feeds = [_files(run, "feed") for run, _ in fits]
    variance = sum(0.5 + 0.5 * feeds.count(feed) for feed in feeds)
    return sum(fit.z for _, fit in fits) / math.sqrt(variance) if fits else 0.0


def _check_levels(fits: Sequence[tuple[RunRecord, FreeLevel]], log: Log) -> None:
    """Warn of each run whose level is off; and of the others too, if together they are."""
    rest = []
    for run, fit in fits:
        if abs(fit.z) > STANDARD_ERRORS:
            log.add(WrongLevel(math.exp(fit.ln_level), fit.se, 1, run.mass_yield.value), run.name)
        else:
            rest.append((run, fit))
    # One run's gross slip must not speak against the others, so they have to lean the same way themselves.
    if abs(_together(fits)) > STANDARD_ERRORS and _together(rest) * np.sign(_together(fits)) > 1.5:
        weights = np.array([fit.se**-2 for _, fit in rest])
        ln_level = float(weights @ [fit.ln_level for _, fit in rest] / weights.sum())
        for run, _ in rest:
            warning = WrongLevel(math.exp(ln_level), weights.sum() ** -0.5, len(rest), run.mass_yield.value)
            log.add(warning, run.name)


def check_levels(runs: Sequence[RunRecord], log: Log) -> None:
    """Test the level and the coarse end of a trial's runs, those of one machine and material together."""
    groups: dict[tuple[str, str], list[tuple[RunRecord, CountedIntervals, Array]]] = {}
    for run, counts, x in _counted(runs):
        groups.setdefault((run.machine, run.material), []).append((run, counts, x))
    for group in groups.values():
        fits = []
        for (run, counts, _), fit in zip(group, in_best_form([member[1:] for member in group]), strict=True):
            if fit and run.binned:
                efficiency = 1 - fit.passing / math.exp(fit.ln_level)
                expected = counts.feed_by_channel * counts.ratio * fit.passing
                warn_of_strays(run, find_strays(run.binned, efficiency, expected), log)
                # A screen or a cyclone has a bypass as a rule, which is a level below 1.
                if fit.ln_level > 0 or not run.conditions.is_other_separator:
                    fits.append((run, fit))
        _check_levels(fits, log)
