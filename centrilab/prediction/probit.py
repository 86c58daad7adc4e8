"""The probit line through yields against ln q, and its rivals with other link functions."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean, linear_regression

from scipy.special import expit, fdtri, logit, ndtr, ndtri

from centrilab.analysis.calibration.days import Days
from centrilab.analysis.estimate import t95


@dataclass(frozen=True)
class LinkFunction:
    """A function that maps a yield between 0 and 1 onto all real numbers, and its inverse."""

    forward: Callable[[float], float]
    inverse: Callable[[float], float]


PROBIT = LinkFunction(ndtri, ndtr)
# Logit and complementary log-log. They can fit a few yields about as well, and differ beyond them.
RIVAL_LINKS = (
    LinkFunction(logit, expit),
    LinkFunction(lambda share: math.log(-math.log1p(-share)), lambda y: -math.expm1(-math.exp(min(y, 50)))),
)


@dataclass(frozen=True)
class ProbitLine:
    """link(E) = intercept + slope ln q, by least squares. The link is Φ⁻¹, except in a rival line."""

    link: LinkFunction
    slope: float
    intercept: float
    runs: int
    mean_ln_q: float
    spread_ln_q: float  # the sum of squares about the mean
    margin: float  # Student's t for 95 %, times the scatter about the line; NaN with two runs
    least_leverage: float | None = None  # at the mean; 1/runs, unless the line is one of several

    @classmethod
    def through(
        cls, q: Sequence[float], yields: Sequence[float], link: LinkFunction = PROBIT
    ) -> "ProbitLine":
        """The line through yields between 0 and 1, at two or more values of q."""
        ln_q = [math.log(value) for value in q]
        linked = [float(link.forward(share)) for share in yields]
        slope, intercept = linear_regression(ln_q, linked)
        squares = sum((y - intercept - slope * x) ** 2 for x, y in zip(ln_q, linked, strict=True))
        dof = len(q) - 2
        margin = t95(dof) * math.sqrt(squares / dof) if dof else math.nan
        mean = fmean(ln_q)
        return cls(link, slope, intercept, len(q), mean, sum((x - mean) ** 2 for x in ln_q), margin)

    @property
    def slope_is_unsure(self) -> bool:
        """Whether the slope's 95 % interval holds zero."""
        return abs(self.slope) < self.margin / math.sqrt(self.spread_ln_q)

    def value(self, q: float) -> float:
        """The yield at q."""
        return float(self.link.inverse(self.intercept + self.slope * math.log(q)))

    def misfit(self, q: Sequence[float], yields: Sequence[float]) -> float:
        """The sum of squared residuals, in Φ⁻¹(E) whatever the line's link, so that lines compare."""
        return sum(float(ndtri(self.value(x)) - ndtri(y)) ** 2 for x, y in zip(q, yields, strict=True))

    def rivals(self, q: Sequence[float], yields: Sequence[float]) -> list["ProbitLine"]:
        """The lines with other links that this line's runs cannot reject, by an F test at 1 %."""
        dof = self.runs - 2
        lines = [self.through(q, yields, link) for link in RIVAL_LINKS]
        most = self.misfit(q, yields) * (1 + fdtri(1, dof, 0.99) / dof) if dof else math.inf
        return [line for line in lines if line.misfit(q, yields) <= most]

    @property
    def per_ln_k(self) -> float:
        """How far a shift in ln k moves the line. The curve depends on k and q only through k/√q."""
        return -2 * self.slope

    def days(self, q: Sequence[float], yields: Sequence[float], trials: Sequence[str]) -> Days:
        """The scatter between the trials of the line's runs, as that of the k which would explain it."""
        misses = [
            float(self.link.forward(share)) - self.intercept - self.slope * math.log(value)
            for value, share in zip(q, yields, strict=True)
        ]
        return Days.from_residuals(trials, [miss / self.per_ln_k for miss in misses])

    def range(self, q: float, days: Days | None = None) -> tuple[float, float]:
        """The 95 % range of one new run at q; with `days`, of one on another day."""
        centre = self.intercept + self.slope * math.log(q)
        leverage = (self.least_leverage or 1 / self.runs) + (
            math.log(q) - self.mean_ln_q
        ) ** 2 / self.spread_ln_q
        half = self.margin * math.sqrt(1 + leverage)
        if days and math.isfinite(half):
            half = max(half, self.per_ln_k * days.new_day.half_width)
        return float(self.link.inverse(centre - half)), float(self.link.inverse(centre + half))
