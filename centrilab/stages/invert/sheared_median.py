"""A run's sheared median: the size at the discs that gives its yield."""

import math
from collections.abc import Iterator
from dataclasses import replace

from centrilab.analysis.breakup.inversion import median_error, sheared_median
from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.estimate import Estimate
from centrilab.campaign.materials import Material
from centrilab.errors import UndeterminedError
from centrilab.problems.of_calibration import MedianGrew, NoShearedMedian
from centrilab.problems.of_comparisons import ShearedMediansDisagree
from centrilab.problems.warning import DataWarning
from centrilab.stages.calibrate.terms import term_values
from centrilab.stages.invert.applied_curve import AppliedCurve
from centrilab.stages.invert.turbidity_miss import mass_yield_se, shared_yield_se
from centrilab.stages.results.run_results import ErrorInMean, RunSummary, ShearedResult
from centrilab.stages.results.run_values import inferred_over_measured

GROWN = 1.1  # times the feed's median
_DISAGREE = 1.15  # the larger of the measured and the inferred median, over the smaller


def _error_in_mean(
    run: RunSummary, median: Estimate, gsd: float, applied: AppliedCurve, gsd_se: float
) -> ErrorInMean:
    """The median's error, parted into the run's own, its day's, and what all runs share.

    In a mean, the days' shift falls with the number of trials, and not of runs. The calibration's error is
    no less than the scatter between days over the root of its trials.
    """

    def se_from(curve: Curve, scale_se: float, gsd_se: float = 0.0, yield_se: float = 0.0) -> float:
        error = median_error(
            median.value, gsd, run.settling, curve, yield_se=yield_se, gsd_se=gsd_se, scale_se=scale_se
        )
        return median.value * error.se

    exact = Curve(applied.curve.k, applied.curve.n)
    shared, of_day = se_from(exact, applied.density_scale_se, gsd_se, shared_yield_se(run)), 0.0
    if applied.calibrated:
        line = applied.calibrated.calibration
        of_line = se_from(line.curve(term_values(run, line.terms), new_run=False), 0.0)
        per_ln_k = se_from(exact, 1.0)
        shared = math.hypot(shared, max(of_line, per_ln_k * line.days.mean_se))
        of_day = per_ln_k * line.days.scatter
    return ErrorInMean(math.sqrt(max(median.se**2 - shared**2 - of_day**2, 0.0)), shared, of_day)


def _with_errors(
    run: RunSummary, median_um: float, gsd: Estimate, applied: AppliedCurve, material: Material
) -> ShearedResult:
    """The median with its error and its interval.

    The material's `gsd_se` says how well the width at the discs is known, so it counts whether or not the
    feed was sized.
    """
    gsd_se = math.hypot(gsd.se_or_zero, material.gsd_se)
    error = median_error(
        median_um,
        gsd.value,
        run.settling,
        applied.curve,
        yield_se=mass_yield_se(run),
        gsd_se=gsd_se,
        scale_se=applied.density_scale_se,
        residuals=applied.calibrated.calibration.residuals if applied.calibrated else None,
        days=applied.days,
    )
    median = Estimate(median_um, median_um * error.se)
    feed = run.sizes.feed_median_um
    ratio = median_um / feed.value
    ratio_se = ratio * math.hypot(error.se, feed.se_or_zero / feed.value) if error.se else math.nan
    result = ShearedResult(median, over_feed=Estimate(ratio, ratio_se), gsd=Estimate(gsd.value, gsd_se))
    if not median.has_error:
        return result
    reach = math.exp(min(error.half_width, 50))
    has_error = {
        "yield": math.isfinite(mass_yield_se(run)),
        "calibration": applied.curve.has_errors,
        "gsd": gsd_se > 0,
        "density": material.density_se_kg_m3 > 0,
    }
    return replace(
        result,
        low_um=median_um / reach,
        high_um=median_um * reach,
        interval_omits=", ".join(name for name, known in has_error.items() if not known),
        in_mean=_error_in_mean(run, median, gsd.value, applied, material.gsd_se),
    )


def sheared_median_of(run: RunSummary, applied: AppliedCurve, material: Material) -> ShearedResult:
    """The median of the log-normal feed for which the curve predicts the run's yield."""
    if not run.mass_yield.known:
        return ShearedResult(why_none="there is no yield")
    gsd = Estimate(material.sheared_gsd) if material.sheared_gsd else run.sizes.feed_gsd
    if not gsd.known:
        return ShearedResult(why_none="the feed was not sized and the material has no gsd")
    try:
        median_um = sheared_median(run.mass_yield.value, gsd.value, run.settling, applied.curve)
    except UndeterminedError as error:
        return ShearedResult(why_none=str(error))
    return _with_errors(run, median_um, gsd, applied, material)


def median_warnings(run: RunSummary) -> Iterator[DataWarning]:
    """A warning if a yield gives no sheared median, one that is too large, or one unlike the measured."""
    sheared, feed_median = run.sheared, run.sizes.feed_median_um.value
    if run.mass_yield.known and not sheared.median_um.known:
        yield NoShearedMedian(sheared.why_none)
    least = sheared.low_um if sheared.median_um.has_error else sheared.median_um.value
    if run.breaks and least > GROWN * feed_median:
        yield MedianGrew(sheared.median_um.value, feed_median)
    ratio = inferred_over_measured(run)
    if ratio.known:
        allowed = max(math.log(_DISAGREE), 3 * ratio.se_or_zero / ratio.value)
        if abs(math.log(ratio.value)) > allowed:
            yield ShearedMediansDisagree(run.sizes.sheared_median_um.value, sheared.median_um.value)
