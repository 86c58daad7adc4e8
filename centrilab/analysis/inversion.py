"""The median of the feed as it reaches the discs, from the yield."""

import math

from centrilab.analysis.curves import Curve
from centrilab.analysis.distribution import lognormal
from centrilab.analysis.roots import regula_falsi
from centrilab.analysis.separation import Settling, combined, predicted_yield, yield_gradient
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


def median_error(
    median: float,
    gsd: float,
    settling: Settling,
    curve: Curve,
    *,
    yield_se: float,
    gsd_se: float,
    scale_se: float,
) -> tuple[float, float]:
    """The standard error of ln median, and its degrees of freedom.

    It carries the errors of the yield, the curve, the gsd and, as `scale_se`, the densities.
    """

    def captured(median: float, gsd: float) -> float:
        return predicted_yield(lognormal(median, gsd), settling, curve)

    here, step = captured(median, gsd), 1e-5
    slope = (captured(median * math.exp(step), gsd) - here) / step
    by_gsd = (captured(median, gsd + step) - here) / step
    gradient = yield_gradient(lognormal(median, gsd), settling, curve)
    se, freedom = combined(curve, gradient, scale_se, yield_se, by_gsd * gsd_se)
    return se / slope if slope > 0 else math.nan, freedom
