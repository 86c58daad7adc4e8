"""What a curve does to a feed."""

import math
from dataclasses import dataclass, replace

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.curves.rrsb import Curve, rrsb_gradient
from centrilab.analysis.estimate import welch_satterthwaite
from centrilab.analysis.roots import regula_falsi
from centrilab.analysis.sizes.distribution import Distribution


@dataclass(frozen=True)
class Settling:
    """Turns a size into the reduced size x = √(v_g(d)/q), which is d/d_c where density is constant.

    The density difference is `excess` + `coefficient` d^−`exponent`, in kg/m³ with d in µm.
    """

    unit_size: float  # the critical size, in µm, for a density difference of 1 kg/m³
    excess: float
    coefficient: float = 0.0
    exponent: float = 0.0

    def density_difference(self, size_um: Array) -> Array:
        """Δρ in kg/m³, between particles of these sizes and their liquid."""
        difference: Array = self.excess + self.coefficient * size_um**-self.exponent
        return difference

    def reduced(self, size_um: Array) -> Array:
        """The reduced size of each size in µm: x = d √Δρ / `unit_size`."""
        x: Array = size_um * np.sqrt(self.density_difference(size_um)) / self.unit_size
        return x

    def size(self, x: float) -> float:
        """The size in µm that has the reduced size x."""
        if not self.coefficient:
            return x * self.unit_size / math.sqrt(self.excess)
        return math.exp(regula_falsi(lambda ln: math.log(float(self.reduced(np.exp(ln))) / x), -60, 60))

    def size_error(self, x: float, se: float) -> float:
        """The standard error in µm of the size that has the reduced size x, from that of x."""
        return (self.size(x * 1.001) - self.size(x)) / 0.001 * se / x

    @property
    def critical_um(self) -> float:
        """The critical size d_c in µm, at which x = 1."""
        return self.size(1.0)

    def scale_error(self, density_se: float) -> float:
        """The relative error of x, and so of k, that an error in the density makes near the cut."""
        return 0.5 * density_se / float(self.density_difference(np.array(self.critical_um)))


# For a separator that has no critical size: the reduced size is the size in µm.
BY_SIZE_ALONE = Settling(unit_size=1.0, excess=1.0)


def predicted_yield(feed: Distribution, settling: Settling, curve: Curve) -> float:
    """E = Σ T ΔF_feed, for a feed by volume."""
    return float(feed.shares @ curve(settling.reduced(feed.centres_um)))


def yield_gradient(feed: Distribution, settling: Settling, curve: Curve) -> Array:
    """∂E/∂k and ∂E/∂n."""
    gradient: Array = rrsb_gradient(settling.reduced(feed.centres_um), curve.k, curve.n) @ feed.shares
    return gradient


def combined(curve: Curve, gradient: Array, scale_se: float, *others: float) -> tuple[float, float]:
    """A standard error and its degrees of freedom (Welch–Satterthwaite).

    Its parts are the curve's own, along this gradient in k and n; a relative error `scale_se` of k;
    and others. A part that is not known counts as zero.
    """
    curve_se = curve.se_along(gradient) if curve.has_errors else 0.0
    exact = [gradient[0] * curve.k * scale_se, *(part for part in others if math.isfinite(part))]
    return welch_satterthwaite([(curve_se, curve.dof), (math.hypot(*exact), math.inf)])


def yield_interval(value: float, half_width: float) -> tuple[float, float]:
    """The 95 % interval of a predicted yield, formed on the logit scale so that it stays in 0 to 1."""
    if not (0 < value < 1 and half_width > 0):
        return math.nan, math.nan
    factor = math.exp(min(half_width / (value * (1 - value)), 50))
    return value / (value + (1 - value) * factor), value / (value + (1 - value) / factor)


def split(
    feed: Distribution, settling: Settling, curve: Curve, most: float = 1.0
) -> tuple[Distribution, Distribution]:
    """The supernatant and the solids, in shares of the feed's volume.

    T is scaled down to a yield of `most`.
    """
    captured = curve(settling.reduced(feed.centres_um))
    if feed.shares @ captured > most:
        captured = captured * most / (feed.shares @ captured)
    return replace(feed, amounts=feed.shares * (1 - captured)), replace(feed, amounts=feed.shares * captured)
