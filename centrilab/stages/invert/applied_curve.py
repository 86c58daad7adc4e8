"""The curve that a run is predicted and inverted with, and what it expects of the run."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from centrilab.analysis.calibration.days import Days
from centrilab.analysis.calibration.lines import LN_Q
from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.curves.separation import combined, predicted_yield, split, yield_gradient
from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.errors import UndeterminedError
from centrilab.problems import of_calibration
from centrilab.problems.warning import DataWarning
from centrilab.stages.calibrate.terms import term_values
from centrilab.stages.fit.yields import feed_distribution
from centrilab.stages.results.campaign_results import MachineCalibration, setup_name
from centrilab.stages.results.run_results import ExpectedResult, RunRecord, RunSummary, Source


@dataclass(frozen=True)
class AppliedCurve:
    """A curve for one run, with what it rests on."""

    curve: Curve
    source: Source
    calibrated: MachineCalibration | None  # none where the curve was given
    density_scale_se: float  # the relative error of k from the densities

    @property
    def days(self) -> Days | None:
        """The days to allow for. A given curve is taken as that of the run's own day."""
        return self.calibrated.calibration.unseen_days if self.calibrated else None

    @property
    def day_se(self) -> float:
        """The relative error of k on another day, as far as the curve's own error falls short of it."""
        if not (self.days and self.curve.has_errors):
            return 0.0
        return math.sqrt(max(self.days.new_day.se**2 - (self.curve.k_se / self.curve.k) ** 2, 0.0))

    @property
    def scale_se(self) -> float:
        """The relative error of k that the curve's covariance lacks: the densities' and the day's."""
        return math.hypot(self.density_scale_se, self.day_se)


def scale_error(run: RunSummary, calibrated: MachineCalibration | None, density_se: float) -> float:
    """The relative error of k from the densities: the run's own, and that of what calibrated the machine.

    The two cancel for the very material that the calibration was made with.
    """
    of_run = run.settling.scale_error(density_se)
    if calibrated is None:
        return of_run
    return 0.0 if calibrated.materials == [run.material] else math.hypot(of_run, calibrated.scale_se)


def applied_curve(run: RunSummary, calibrated: MachineCalibration | None, density_se: float) -> AppliedCurve:
    """The curve given in runs.csv, or else the calibration's.

    Raises UndeterminedError if there is neither.
    """
    if run.inputs.given_curve:
        return AppliedCurve(
            Curve(*run.inputs.given_curve), Source.GIVEN, None, scale_error(run, None, density_se)
        )
    if calibrated is None:
        raise UndeterminedError(f"there is no calibration for {setup_name(run.machine, run.disc_position)}")
    line = calibrated.calibration
    source = Source.CALIBRATION if LN_Q in line.terms else Source.ONE_Q
    curve = line.curve(term_values(run, line.terms))
    return AppliedCurve(curve, source, calibrated, scale_error(run, calibrated, density_se))


def calibration_warnings(run: RunSummary, calibrated: MachineCalibration) -> Iterator[DataWarning]:
    """What speaks against using this calibration for this run."""
    line = calibrated.calibration
    outside = line.outside(term_values(run, line.terms))
    if outside:
        q = run.conditions.q_L_h_m2 if LN_Q in outside else None
        yield of_calibration.CalibrationExtrapolated(outside, q, line.q_range)
    if calibrated.machine != run.machine:
        yield of_calibration.CalibrationStandsIn(calibrated.machine)
    if calibrated.simulated and not run.simulated:
        yield of_calibration.SimulatedCalibration(setup_name(run.machine, run.disc_position))


def with_expected_yield(run: RunRecord, applied: AppliedCurve) -> RunRecord:
    """The run with E = Σ T ΔF_feed on this curve, and R_c, which is its own yield over that."""
    curve = applied.curve
    k = Estimate(curve.k, math.hypot(curve.k_se, curve.k * applied.day_se))
    expected = ExpectedResult(k, Estimate(curve.n, curve.n_se), applied.source)
    feed = feed_distribution(run)
    if feed is None:
        return replace(
            run,
            used_curve=curve,
            expected=replace(expected, why_none="the feed's median or gsd is not known"),
        )
    predicted = predicted_yield(feed, run.settling, curve)
    gradient = yield_gradient(feed, run.settling, curve)
    median = run.sizes.feed_median_um
    from_feed = gradient[0] * curve.k * median.se / median.value
    se = combined(curve, gradient, applied.scale_se, from_feed)[0] if curve.has_errors else math.nan
    rc = UNKNOWN
    if predicted > 0:
        ratio = run.mass_yield.value / predicted
        rc = Estimate(ratio, math.hypot(run.mass_yield.se_or_zero, ratio * se) / predicted)
    supernatant, _ = split(feed, run.settling, curve)
    expected = replace(
        expected, mass_yield=Estimate(predicted, se), rc=rc, supernatant_median_um=supernatant.percentile(50)
    )
    return replace(run, used_curve=curve, expected=expected, predicted_supernatant=supernatant)
