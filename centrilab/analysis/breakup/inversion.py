"""The median of the feed as it reaches the discs, from the yield."""

import math

from centrilab.analysis.arrays import Array
from centrilab.analysis.calibration.days import Days, Uncertainty
from centrilab.analysis.calibration.regression import Residuals
from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.curves.separation import Settling, combined, predicted_yield, yield_gradient
from centrilab.analysis.estimate import t95
from centrilab.analysis.roots import regula_falsi
from centrilab.analysis.sizes.distribution import lognormal
from centrilab.errors import UndeterminedError


def sheared_median(measured_yield: float, gsd: float, settling: Settling, curve: Curve) -> float:
    """The median (µm) of the log-normal feed for which the curve predicts the measured yield."""
    refusal = UndeterminedError(f"no median gives a yield of {measured_yield:.3f}")
    if not 0 < measured_yield < 1:
        raise refusal
    centre = math.log(settling.critical_um)

    def miss(ln_median: float) -> float:
        return predicted_yield(lognormal(math.exp(ln_median), gsd), settling, curve) - measured_yield

    try:
        return math.exp(regula_falsi(miss, centre - 7, centre + 7))
    except UndeterminedError:
        raise refusal from None


def yield_half_width(
    curve: Curve, gradient: Array, residuals: Residuals, yield_se: float, other_se: float
) -> float:
    """Half the 95 % range of a run's measured yield about the yield of the calibrated curve.

    The residuals measure counting error and scatter together, and a few runs cannot part the two. So
    the line, the scatter and as much of the yield's error as a calibrating run has are scaled by observed
    over expected residual variance, and take Student's t (Hartung and Knapp, Stat. Med. 20, 2001, 1771).
    The rest is known, and takes the normal factor. The range is never less than that of the known errors.
    """
    observed, expected, run_error = (
        float(gradient @ covariance @ gradient)
        for covariance in (residuals.observed, residuals.expected, residuals.run_error)
    )
    known = yield_se**2 + other_se**2
    counting = min(yield_se**2, run_error)
    scaled = (curve.se_along(gradient) ** 2 + counting) * observed / expected
    normal = t95(math.inf)
    squared = t95(curve.dof) ** 2 * scaled + normal**2 * (known - counting)
    return math.sqrt(max(squared, normal**2 * known))


def median_error(
    median: float,
    gsd: float,
    settling: Settling,
    curve: Curve,
    *,
    yield_se: float,
    gsd_se: float,
    scale_se: float,
    residuals: Residuals | None = None,
    days: Days | None = None,
) -> Uncertainty:
    """The standard error of ln median, and half its 95 % interval.

    It carries the errors of the yield, the curve, the gsd and, as `scale_se`, the densities.
    `residuals` and `days` are those of the calibration that gave the curve.
    """

    def captured(median: float, gsd: float) -> float:
        return predicted_yield(lognormal(median, gsd), settling, curve)

    yield_at_median = captured(median, gsd)
    step = 1e-5
    slope = (captured(median * math.exp(step), gsd) - yield_at_median) / step
    by_gsd = (captured(median, gsd + step) - yield_at_median) / step
    if not slope > 0:
        return Uncertainty(math.nan, math.nan)
    gradient = yield_gradient(lognormal(median, gsd), settling, curve)
    se, dof = combined(curve, gradient, scale_se, yield_se, by_gsd * gsd_se)
    half_width = t95(dof) * se
    per_ln_k = gradient[0] * curve.k
    other_se = math.hypot(per_ln_k * scale_se, by_gsd * gsd_se)
    if residuals and math.isfinite(yield_se):
        half_width = yield_half_width(curve, gradient, residuals, yield_se, other_se)
    error = Uncertainty(se, half_width)
    if days and se > 0:  # the day's shift alone makes no interval
        error = days.widen(error, per_ln_k, math.hypot(other_se, yield_se if yield_se > 0 else 0.0))
    return Uncertainty(error.se / slope, error.half_width / slope)
