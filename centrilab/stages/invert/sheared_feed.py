"""The estimates of the sheared feed that stand beside a run's sheared median."""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.breakup.inversion import sheared_median
from centrilab.analysis.breakup.other_estimates import LogNormal, directly, from_supernatant, from_yields
from centrilab.analysis.breakup.pairing import nominal_speeds
from centrilab.analysis.calibration.lines import SAME_Q
from centrilab.analysis.curves.separation import yield_gradient
from centrilab.analysis.curves.strays import CAPTURED, Strays, find_strays
from centrilab.analysis.estimate import Estimate, t95
from centrilab.analysis.sizes.binning import Binned
from centrilab.analysis.sizes.distribution import Distribution, centres, lognormal, particle_volumes
from centrilab.analysis.sizes.grids import regrid
from centrilab.errors import UndeterminedError
from centrilab.problems.log import Log
from centrilab.problems.of_mishaps import ShearedWidthDiffers, SupernatantDisagrees
from centrilab.problems.warning import DataWarning
from centrilab.stages.calibrate.terms import term_values
from centrilab.stages.fit.level_checks import warn_of_strays
from centrilab.stages.invert.applied_curve import AppliedCurve
from centrilab.stages.invert.turbidity_miss import mass_yield_se, shared_yield_se
from centrilab.stages.pair_labels import duty
from centrilab.stages.results.run_results import LogNormalResult, RunRecord, RunSummary

_LEAST_GAP = 0.03  # in yield
_SLIP = 1.4  # a factor in concentration that a shift between days seldom explains


def _result(feed: LogNormal) -> LogNormalResult:
    return LogNormalResult(Estimate(feed.median, feed.median_se), Estimate(feed.gsd, feed.gsd_se))


def _start(run: RunSummary) -> tuple[float, float]:
    return run.sheared.median_um.value, run.sheared.gsd.value


def _other_width(run: RunRecord, applied: AppliedCurve, feed: LogNormal) -> DataWarning | None:
    """A warning if the supernatant shows another width than was used, and that matters to the median."""
    median, used = run.sheared.median_um.value, run.sheared.gsd
    if abs(feed.gsd - used.value) <= 3 * math.hypot(feed.gsd_se, used.se_or_zero):
        return None
    try:
        other = sheared_median(run.mass_yield.value, feed.gsd, run.settling, applied.curve)
    except UndeterminedError:
        return None
    if abs(math.log(other / median)) <= 0.5 * math.log(run.sheared.high_um / median):
        return None
    return ShearedWidthDiffers(feed.gsd, feed.gsd_se, used.value, other, median)


def _disagreement(
    run: RunRecord, applied: AppliedCurve, feed: LogNormal, implied: Estimate
) -> DataWarning | None:
    """What the supernatant's shape, and the yield that it implies, have to say against the sheared median."""
    captured = run.mass_yield
    gap = abs(implied.value - captured.value) / math.hypot(implied.se_or_zero, captured.se_or_zero, 1e-9)
    level = (1 - captured.value) / max(1 - implied.value, 1e-9)
    disagrees = SupernatantDisagrees(feed.median, implied.value, captured.value, level)
    if not 1 / _SLIP < level < _SLIP and gap > 2:
        return disagrees
    is_apart = abs(implied.value - captured.value) > _LEAST_GAP and gap > 1.5 * t95(applied.curve.dof)
    return _other_width(run, applied, feed) or (disagrees if is_apart else None)


def _strays(run: RunRecord, binned: Binned, applied: AppliedCurve, feed: LogNormal) -> Strays | None:
    """Of the sizes that are captured completely, the supernatant should hold at most this curve's limit."""
    assert binned.counts is not None
    efficiency = applied.curve(run.settling.reduced(centres(binned.edges)))
    sheared = lognormal(feed.median, feed.gsd)
    volume = regrid(sheared.edges_um, sheared.shares, binned.edges) * binned.feed.sum()
    expected = volume / particle_volumes(binned.edges) * binned.counts.supernatant.neat * (1 - CAPTURED)
    return find_strays(binned, efficiency, expected)


def with_supernatant_estimates(run: RunRecord, applied: AppliedCurve, log: Log) -> RunRecord:
    """The run with what its supernatant's sizes say of the sheared feed, checked against its yield."""
    binned, captured = run.binned, run.mass_yield
    if binned is None:
        return run
    with contextlib.suppress(UndeterminedError):
        passed = (1 - captured.value, captured.se)
        run = replace(run, direct=directly(binned, passed, run.settling, applied.curve, applied.scale_se))
    if binned.counts is None:
        return run
    try:
        feed, implied, implied_se = from_supernatant(
            binned, run.settling, applied.curve, applied.scale_se, _start(run)
        )
    except UndeterminedError as error:
        return replace(run, sheared_by_shape=LogNormalResult(why_none=str(error)))
    warning = _disagreement(run, applied, feed, Estimate(implied, implied_se))
    log.add_all([warning] if warning else [], run.name)
    warn_of_strays(run, _strays(run, binned, applied, feed), log)
    return replace(run, sheared_by_shape=_result(feed))


@dataclass(frozen=True)
class Inverted:
    """A run that has a sheared median, and the curve behind it."""

    run: RunSummary
    applied: AppliedCurve


def _yield_errors(group: Sequence[Inverted], feed: Distribution) -> tuple[Array, Array]:
    """Each run's own variance in yield, and the covariance from the line, the densities and turbidity."""
    variances, by_line, by_scale = [], [], []
    line = group[0].applied.calibrated.calibration if group[0].applied.calibrated else None
    for member in group:
        run, curve = member.run, member.applied.curve
        gradient = yield_gradient(feed, run.settling, curve)
        variance = float(np.nan_to_num(mass_yield_se(run))) ** 2 - shared_yield_se(run) ** 2
        by_scale.append(gradient[0] * curve.k * member.applied.scale_se)
        if line and curve.has_errors:
            variance += gradient @ line.scatter @ gradient
            by_line.append(gradient @ line.rows(term_values(run, line.terms)))
        variances.append(variance)
    by_turbidity = [shared_yield_se(member.run) for member in group]
    shared = np.outer(by_scale, by_scale) + np.outer(by_turbidity, by_turbidity)
    if line and by_line:
        shared = shared + np.array(by_line) @ line.covariance @ np.array(by_line).T
    return np.array(variances), shared


def _fit_group(group: Sequence[Inverted]) -> LogNormalResult:
    throughputs = [member.run.conditions.q_L_h_m2 for member in group]
    if max(throughputs) <= (1 + SAME_Q) * min(throughputs):
        return LogNormalResult()
    yields = np.array([member.run.mass_yield.value for member in group])
    curves = [(member.run.settling, member.applied.curve) for member in group]
    try:
        return _result(from_yields(yields, partial(_yield_errors, group), curves, _start(group[0].run)))
    except UndeterminedError as error:
        return LogNormalResult(why_none=str(error))


def fit_jointly(inverted: Sequence[Inverted]) -> dict[str, LogNormalResult]:
    """By run, one median and gsd for each set of runs that differ in q but not in how they shear."""
    speeds = nominal_speeds(member.run.speed_rpm for member in inverted)
    groups: dict[tuple[object, ...], list[Inverted]] = {}
    for member in inverted:
        run = member.run
        if run.counts_in_comparisons:
            shear = (*duty(run).setup, run.feed_zone.casefold(), speeds[run.speed_rpm])
            groups.setdefault((*shear, member.applied.calibrated is None), []).append(member)
    results: dict[str, LogNormalResult] = {}
    for group in groups.values():
        results |= dict.fromkeys((member.run.name for member in group), _fit_group(group))
    return results
