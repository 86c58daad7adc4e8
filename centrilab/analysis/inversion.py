"""The median of the feed as it reaches the discs, from the yield."""

import math

from centrilab.analysis.curves import Curve
from centrilab.analysis.distribution import lognormal
from centrilab.analysis.roots import regula_falsi
from centrilab.analysis.separation import Settling, predicted_yield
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
