"""Probit lines for each speed, where an F test prefers them to one line through all the runs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import fdtrc, fdtri, ndtri

from centrilab.analysis.arrays import Array
from centrilab.analysis.calibration.days import Days
from centrilab.analysis.estimate import t95
from centrilab.prediction.probit import PROBIT, RIVAL_LINKS, LinkFunction, ProbitLine

LEAST_SPAN = 1.05  # of q, highest over lowest, that gives a slope
_LEVEL = 0.05
_ROUNDING = 1e-10  # a sum of squares below this is no evidence


@dataclass(frozen=True)
class SpeedLines:
    """link(E) = a + b ln q at each speed, by least squares with one scatter.

    Each speed's a and b are sums of the fitted parameters, by its row of `intercepts` and of `slopes`.
    """

    ln_q: Array
    yields: Array
    groups: Sequence[int]  # each run's speed, by its index
    intercepts: Array
    slopes: Array
    link: LinkFunction = PROBIT

    @property
    def _design(self) -> Array:
        rows = list(self.groups)
        return np.asarray(self.intercepts[rows] + self.slopes[rows] * self.ln_q[:, None])

    @property
    def _linked(self) -> Array:
        return np.array([self.link.forward(share) for share in self.yields])

    @property
    def _parameters(self) -> Array:
        return np.asarray(np.linalg.lstsq(self._design, self._linked, rcond=None)[0])

    @property
    def _misses(self) -> Array:
        return np.asarray(self._linked - self._design @ self._parameters)

    @property
    def _squares(self) -> float:
        return float(self._misses @ self._misses)

    @property
    def dof(self) -> int:
        """The degrees of freedom of the scatter."""
        return len(self.ln_q) - int(self.slopes.shape[1])

    @property
    def has_own_slopes(self) -> bool:
        """Whether the speeds differ in b too."""
        return bool(np.ptp(self.slopes, axis=0).any())

    def beats(self, simpler: "SpeedLines") -> bool:
        """Whether an F test at 5 % prefers these lines to simpler ones."""
        gain, extra = simpler._squares - self._squares, simpler.dof - self.dof
        if self.dof < 1 or extra < 1 or gain < _ROUNDING:
            return False
        ratio = gain / extra / (max(self._squares, _ROUNDING) / self.dof)
        return bool(fdtrc(extra, self.dof, ratio) < _LEVEL)

    def line(self, shares: Mapping[int, float]) -> ProbitLine:
        """The line at a speed, from the share that each tested speed has in it."""
        a, b = (
            np.array(list(shares.values())) @ rows[list(shares)] for rows in (self.intercepts, self.slopes)
        )
        inverse = np.linalg.inv(self._design.T @ self._design)
        aa, ab, bb = float(a @ inverse @ a), float(a @ inverse @ b), float(b @ inverse @ b)
        return ProbitLine(
            self.link,
            slope=float(b @ self._parameters),
            intercept=float(a @ self._parameters),
            runs=len(self.ln_q),
            mean_ln_q=-ab / bb,
            spread_ln_q=1 / bb,
            margin=t95(self.dof) * math.sqrt(self._squares / self.dof),
            least_leverage=aa - ab**2 / bb,
        )

    def _misfit(self) -> float:
        fitted = [self.link.inverse(value) for value in self._design @ self._parameters]
        return float(np.sum((ndtri(fitted) - ndtri(self.yields)) ** 2))

    def rivals(self) -> list["SpeedLines"]:
        """The lines with other links that the runs cannot reject, by an F test at 1 %."""
        most = self._misfit() * (1 + fdtri(1, self.dof, 0.99) / self.dof)
        others = [replace(self, link=link) for link in RIVAL_LINKS]
        return [other for other in others if other._misfit() <= most]

    def days(self, trials: Sequence[str], line: ProbitLine) -> Days:
        """The scatter between trials, as that of the k which would explain it on this line."""
        return Days.from_residuals(trials, (self._misses / line.per_ln_k).tolist())


def speed_lines(q: Sequence[float], yields: Sequence[float], groups: Sequence[int]) -> SpeedLines | None:
    """A line for each speed; None where the runs do not show that one line is too few.

    Where slopes differ, a speed that was run at only one q takes the mean of the others'.
    """
    count, ln_q = max(groups) + 1, np.log(q)
    of_speed = [ln_q[np.array(groups) == index] for index in range(count)]
    spanned = np.array([len(own) > 0 and np.ptp(own) >= math.log(LEAST_SPAN) for own in of_speed])
    if count < 2 or not spanned.any() or not all(map(len, of_speed)):
        return None

    def lines(a: Array, b: Array) -> SpeedLines:
        return SpeedLines(ln_q, np.array(yields), groups, np.hstack([a, 0 * b]), np.hstack([0 * a, b]))

    shared, own = np.ones((count, 1)), np.eye(count)
    own_slopes = own[:, spanned]
    own_slopes[~spanned] = 1 / spanned.sum()
    best = pooled = lines(shared, shared)
    for richer in (lines(own, shared), lines(own, own_slopes)):
        if richer.beats(best):
            best = richer
    return None if best is pooled else best
