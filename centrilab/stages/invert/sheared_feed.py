"""The estimates of the sheared feed that stand beside a run's sheared median."""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.breakup.other_estimates import LogNormal, directly, from_supernatant, from_yields
from centrilab.analysis.breakup.pairing import nominal_speeds
from centrilab.analysis.calibration.lines import SAME_Q
from centrilab.analysis.curves.separation import yield_gradient
from centrilab.analysis.estimate import Estimate, t95
from centrilab.analysis.sizes.distribution import Distribution
from centrilab.errors import UndeterminedError
from centrilab.problems.log import Log
from centrilab.problems.of_calibration import SupernatantDisagrees
from centrilab.stages.calibrate.terms import term_values
from centrilab.stages.invert.applied_curve import AppliedCurve
from centrilab.stages.pair_labels import duty
from centrilab.stages.results.run_results import LogNormalResult, RunRecord, RunSummary

_LEAST_GAP = 0.03  # in yield


def _result(feed: LogNormal) -> LogNormalResult:
    return LogNormalResult(Estimate(feed.median, feed.median_se), Estimate(feed.gsd, feed.gsd_se))


def _start(run: RunSummary) -> tuple[float, float]:
    return run.sheared.median_um.value, run.sizes.feed_gsd.value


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
    allowed = 1.5 * t95(applied.curve.freedom) * math.hypot(implied_se, captured.se)
    if abs(implied - captured.value) > max(_LEAST_GAP, allowed):
        log.add(SupernatantDisagrees(feed.median, implied, captured.value), run.run.name)
    return replace(run, sheared_by_shape=_result(feed))


@dataclass(frozen=True)
class Inverted:
    """A run that has a sheared median, and the curve behind it."""

    run: RunSummary
    applied: AppliedCurve


def _yield_errors(group: Sequence[Inverted], feed: Distribution) -> tuple[Array, Array]:
    """Each run's own variance in yield, and the covariance from the calibration's line and the densities."""
    variances, by_line, by_scale = [], [], []
    line = group[0].applied.calibrated.calibration if group[0].applied.calibrated else None
    for member in group:
        run, curve = member.run, member.applied.curve
        gradient = yield_gradient(feed, run.settling, curve)
        variance = run.mass_yield.se_or_zero**2
        by_scale.append(gradient[0] * curve.k * member.applied.scale_se)
        if line and curve.has_errors:
            variance += gradient @ line.scatter @ gradient
            by_line.append(gradient @ line.rows(term_values(run, line.terms)))
        variances.append(variance)
    shared = np.outer(by_scale, by_scale)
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
    """By run, one median and gsd for each set of a trial's runs that differ in q but not in how they shear."""
    speeds = nominal_speeds(member.run.speed_rpm for member in inverted)
    groups: dict[tuple[object, ...], list[Inverted]] = {}
    for member in inverted:
        run = member.run
        if run.counts_in_comparisons:
            shear = (*duty(run).setup, run.run.feed_zone.casefold(), speeds[run.speed_rpm])
            groups.setdefault((*shear, member.applied.calibrated is None), []).append(member)
    results = {}
    for group in groups.values():
        results |= dict.fromkeys((member.run.run.name for member in group), _fit_group(group))
    return results
