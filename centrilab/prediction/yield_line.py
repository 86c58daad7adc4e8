"""One model's yield against flow, kept within what is physically possible."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from centrilab.analysis.calibration.days import Uncertainty
from centrilab.analysis.calibration.lines import Calibration
from centrilab.analysis.curves.rrsb import Curve, stokes
from centrilab.analysis.curves.separation import (
    combined,
    predicted_yield,
    yield_gradient,
    yield_interval,
)
from centrilab.analysis.estimate import t95, welch_satterthwaite
from centrilab.analysis.sizes.distribution import Distribution, lognormal
from centrilab.prediction.arriving import Breakup
from centrilab.stages.calibrate.terms import term_values
from centrilab.stages.results.run_results import RunSummary

_SEARCH_POINTS = 33


@dataclass(frozen=True)
class YieldPoint:
    """A yield with the 95 % range of a new run, which is NaN where the curve has no errors."""

    value: float
    low: float
    high: float
    curve: Curve
    limited_by: str = ""  # "ideal machine" or "lower flow", where the curve alone would give more


@dataclass(frozen=True)
class YieldLine:
    """The yield of one feed by one model. It never rises with the flow, nor passes the ideal machine's."""

    run_at: Callable[[float], RunSummary]  # the planned run at a flow in L/h
    model: Calibration | Curve
    followed_flows: tuple[float, float]  # beyond these, k and n are held
    sizes: Distribution
    breakup: Breakup | None
    scale_se: float  # the relative error of k from the densities

    def _curve(self, run: RunSummary) -> Curve:
        if isinstance(self.model, Curve):
            return self.model
        slowest, fastest = self.followed_flows
        flow = min(max(run.flow_L_h, slowest), fastest)
        held = run if flow == run.flow_L_h else self.run_at(flow)
        # The scatter of sheared medians already holds that of the curve, with which they were inverted.
        return self.model.curve(
            term_values(run, self.model.terms),
            new_run=not (self.breakup and self.breakup.error > 0),
            held=term_values(held, self.model.terms),
        )

    def _unlimited(self, flow: float) -> float:
        run = self.run_at(flow)
        return predicted_yield(self.sizes, run.settling, self._curve(run))

    @cached_property
    def _dips(self) -> list[tuple[float, float]]:
        """The flow and yield at each point from which the model would rise.

        It cannot, where k and n are held.
        """
        if isinstance(self.model, Curve) or not self.model.terms:
            return []
        flows = np.geomspace(*self.followed_flows, _SEARCH_POINTS)
        flows = np.sort([*flows, flows[0] * 1.0001, flows[-1] / 1.0001])  # to see the slope at each end
        yields = [self._unlimited(flow) for flow in flows]
        dips = []
        for index in range(len(flows) - 1):
            before = max(index - 1, 0)
            if yields[index] < yields[index + 1] and yields[index] <= yields[before]:
                from scipy.optimize import minimize_scalar

                bounds = (flows[before], flows[index + 1])
                best = minimize_scalar(self._unlimited, bounds=bounds, options={"xatol": 1e-7 * bounds[0]})
                dips += [(float(best.x), float(best.fun)), (float(flows[index]), yields[index])]
        return dips

    def _ideal(self, run: RunSummary) -> float:
        if run.conditions.spins_in_tubes:  # a rotor can pellet more than (d/d_c)²
            return 1.0
        return float(self.sizes.shares @ stokes(run.settling.reduced(self.sizes.centres_um)))

    def _limits(self, run: RunSummary) -> dict[str, float]:
        at_lower_flows = [value for flow, value in self._dips if flow <= run.flow_L_h]
        return {"ideal machine": self._ideal(run), "lower flow": min(at_lower_flows, default=1.0)}

    def value(self, flow: float) -> float:
        """The yield at a flow in L/h."""
        run = self.run_at(flow)
        return min(predicted_yield(self.sizes, run.settling, self._curve(run)), *self._limits(run).values())

    def _error(self, run: RunSummary, curve: Curve, unlimited: float) -> Uncertainty:
        """The yield's error for a new run on another day."""
        gradient = yield_gradient(self.sizes, run.settling, curve)
        se, dof = combined(curve, gradient, self.scale_se)
        if curve.dof < 3:  # so few runs show no correlation, and one by chance could cancel the errors
            se = max(se, math.hypot(gradient[0] * curve.k_se, gradient[1] * curve.n_se))
        if self.breakup and self.breakup.error > 0:
            step = 1e-4
            coarser = lognormal(self.breakup.median_um * (1 + step), self.breakup.gsd)
            slope = (predicted_yield(coarser, run.settling, curve) - unlimited) / step
            parts = [(se, dof), (slope * self.breakup.error, self.breakup.dof)]
            se, dof = welch_satterthwaite(parts)
        error = Uncertainty(se, t95(dof) * se)
        days = None if isinstance(self.model, Curve) else self.model.unseen_days
        if days is None:
            return error
        # A day's shift is in the scatter of the sheared medians too, so theirs counts towards it.
        per_ln_k = gradient[0] * curve.k
        return days.widen(error, per_ln_k, per_ln_k * self.scale_se)

    def point(self, flow: float) -> YieldPoint:
        """The yield at a flow in L/h, with its range."""
        run = self.run_at(flow)
        curve = self._curve(run)
        unlimited = predicted_yield(self.sizes, run.settling, curve)
        limits = self._limits(run)
        limit = min(limits, key=lambda name: limits[name])
        value = min(unlimited, limits[limit])
        limited_by = limit if value < unlimited - 1e-6 else ""
        if not curve.has_errors:
            return YieldPoint(value, math.nan, math.nan, curve, limited_by)
        low, high = yield_interval(unlimited, self._error(run, curve, unlimited).half_width)
        if math.isnan(low):  # all is captured, or nothing, to the last digit
            return YieldPoint(value, value, value, curve, limited_by)
        return YieldPoint(
            value, low * value / unlimited, min(high, limits["ideal machine"]), curve, limited_by
        )
