"""What speaks against a run's grade efficiency, its curve or its sheared sample."""

from collections.abc import Iterator

import numpy as np

from centrilab.analysis.curves.efficiency import Efficiency
from centrilab.analysis.curves.fitting import Fit, Points
from centrilab.analysis.curves.separation import predicted_yield
from centrilab.problems.of_comparisons import ShearedCoarser
from centrilab.problems.of_fits import ContradictsItself, CutSizeExtrapolated, NegativeEfficiency, PoorFit
from centrilab.problems.warning import DataWarning
from centrilab.stages.fit.yields import feed_distribution
from centrilab.stages.results.run_results import RunRecord, RunSummary
from centrilab.stages.results.run_values import measured_over_feed

DECISIVE = 10  # a difference in Akaike's criterion that leaves the worse curve no support
CONTRADICTION = 0.08  # in yield; the thesis's sound runs stay within 0.05
_COARSER = 1.1  # times the feed's median


def efficiency_warnings(run: RunRecord) -> Iterator[DataWarning]:
    """A warning if T lies clearly below zero. Where particles break, that is a finding instead."""
    if run.efficiency and not run.breaks and (below := run.gained_fines).any():
        yield NegativeEfficiency(run.efficiency.value[below].min(), run.efficiency.size_um[below].max())


def _clearly_better_curve(run: RunRecord, fit: Fit, points: Points) -> str:
    """The name of a curve whose advantage over RRSB is both real and large enough to matter."""
    if not run.candidates:
        return ""
    best = run.candidates[0]
    rrsb = next(candidate for candidate in run.candidates if candidate.name == "RRSB")
    gap = np.abs(best(points.x) - fit.curve(points.x)).max()
    return best.name if rrsb.score - best.score > DECISIVE and gap > 0.02 else ""


def fit_warnings(run: RunRecord, fit: Fit, points: Points, efficiency: Efficiency) -> Iterator[DataWarning]:
    """What speaks against a fitted curve."""
    better = _clearly_better_curve(run, fit, points)
    is_beyond_counting = fit.p_value < 0.001 and fit.misfit > 0.01
    has_errors = bool(run.balance or (run.binned and run.binned.counts))
    is_rough = not has_errors and fit.fit_error > 0.05
    if better or is_beyond_counting or is_rough:
        yield PoorFit(fit.fit_error, better)
    sizes = efficiency.size_um[efficiency.measured]
    d50_um = run.curve.d50_um.value
    if not sizes.min() <= d50_um <= sizes.max():
        yield CutSizeExtrapolated(d50_um, sizes.min(), sizes.max())


def contradictions(run: RunRecord) -> Iterator[DataWarning]:
    """A warning if the run's own curve, applied to its own feed, misses its own yield."""
    curve, feed = run.own_curve, feed_distribution(run)
    if run.breaks or curve is None or feed is None:
        return
    by_curve = predicted_yield(feed, run.settling, curve)
    if abs(by_curve - run.mass_yield.value) > max(CONTRADICTION, 3 * run.mass_yield.se_or_zero):
        yield ContradictsItself(by_curve, run.mass_yield.value, excluded=bool(run.exclude))


def sheared_sample_warnings(run: RunSummary) -> Iterator[DataWarning]:
    """A warning if the sheared sample is clearly coarser than its feed."""
    ratio = measured_over_feed(run)
    if ratio.value > max(_COARSER, 1 + 2 * ratio.se_or_zero):
        yield ShearedCoarser(run.sizes.sheared_median_um.value, run.sizes.feed_median_um.value)
