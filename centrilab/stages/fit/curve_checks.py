"""What speaks against a run's grade efficiency, or against its curve."""

from collections.abc import Iterator

import numpy as np

from centrilab.analysis.curves.efficiency import Efficiency
from centrilab.analysis.curves.fitting import Fit, Points
from centrilab.analysis.curves.separation import predicted_yield
from centrilab.problems.doubt import Doubt
from centrilab.problems.of_fits import ContradictsItself, CutSizeExtrapolated, NegativeEfficiency, PoorFit
from centrilab.stages.fit.yields import feed_distribution
from centrilab.stages.results.run_results import RunRecord

DECISIVE = 10  # a difference in Akaike's criterion that leaves the worse curve no support
CONTRADICTION = 0.08  # in yield; the thesis's sound runs stay within 0.05


def efficiency_doubts(run: RunRecord) -> Iterator[Doubt]:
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


def fit_doubts(run: RunRecord, fit: Fit, points: Points, efficiency: Efficiency) -> Iterator[Doubt]:
    """What speaks against a fitted curve."""
    better = _clearly_better_curve(run, fit, points)
    is_beyond_counting = fit.chance < 0.001 and fit.misfit > 0.01
    has_errors = bool(run.balance or (run.binned and run.binned.counts))
    is_rough = not has_errors and fit.fit_error > 0.05
    if better or is_beyond_counting or is_rough:
        yield PoorFit(fit.fit_error, better)
    sizes = efficiency.size_um[efficiency.measured]
    d50_um = run.curve.d50_um.value
    if not sizes.min() <= d50_um <= sizes.max():
        yield CutSizeExtrapolated(d50_um, sizes.min(), sizes.max())


def contradictions(run: RunRecord) -> Iterator[Doubt]:
    """A warning if the run's own curve, applied to its own feed, misses its own yield."""
    curve, feed = run.own_curve, feed_distribution(run)
    if run.breaks or curve is None or feed is None:
        return
    by_curve = predicted_yield(feed, run.settling, curve)
    if abs(by_curve - run.mass_yield.value) > max(CONTRADICTION, 3 * run.mass_yield.se_or_zero):
        yield ContradictsItself(by_curve, run.mass_yield.value, excluded=bool(run.run.exclude))
