"""The flow that meets a target yield, that assures it, or that best parts two materials."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from centrilab.analysis.roots import regula_falsi
from centrilab.errors import InputError
from centrilab.prediction.from_yields import AnyPredictor

_DECADES = 8  # searched on either side of the calibrated flows


def _check_target(target: float) -> None:
    if not 0 < target < 1:
        raise InputError(f"the target yield must be a fraction between 0 and 1, not {target:g}.")


def flow_for_yield(predictor: AnyPredictor, target: float) -> float | None:
    """The flow (L/h) that gives this yield; None if none does."""
    _check_target(target)

    def miss(ln_flow: float) -> float:
        return predictor.mass_yield(math.exp(ln_flow)) - target

    here = math.log(predictor.middle_flow)
    step = 0.5 if miss(here) > 0 else -0.5
    with contextlib.suppress(InputError):  # a flow that the machine cannot have, as when a spin is all ramps
        for _ in range(int(2 * _DECADES * math.log(10))):
            if miss(here + step) * step <= 0:
                return math.exp(regula_falsi(miss, here, here + step))
            here += step
    return None


def required_flow(predictor: AnyPredictor, target: float) -> float:
    """As `flow_for_yield`, but raises InputError if there is none."""
    flow = flow_for_yield(predictor, target)
    if flow is None:
        raise InputError(f"no flow gives a yield of {target:g}.")
    return flow


def assured_flow(predictor: AnyPredictor, target: float) -> float | None:
    """The highest flow (L/h) at which the low end of the range meets this yield; None if there is none.

    The range widens where the runs end, so its low end can step. The search goes down from the flow for the
    target.
    """
    too_high = flow_for_yield(predictor, target)
    if too_high is None or math.isnan(predictor.yield_range(too_high)[0]):
        return None

    def is_assured(flow: float) -> bool:
        return predictor.yield_range(flow)[0] >= target

    for step in [1.03] * 40 + [1.3] * 25:
        assured = too_high / step
        if is_assured(assured):
            for _ in range(16):
                middle = math.sqrt(assured * too_high)
                assured, too_high = (middle, too_high) if is_assured(middle) else (assured, middle)
            return assured
        too_high = assured
    return None


@dataclass(frozen=True)
class BestFlow:
    """The flow at which one material's yield most exceeds another's."""

    flow_L_h: float
    is_peak: bool  # false where the machine cannot go further, and the gap is still growing


def _peak(gap: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import minimize_scalar

    return float(minimize_scalar(lambda ln: -gap(ln), bounds=(low, high), options={"xatol": 1e-7}).x)


def best_flow(product: AnyPredictor, other: AnyPredictor) -> BestFlow:
    """The highest peak of the product's yield less the other material's, wherever it lies."""

    def gap(ln_flow: float) -> float:
        return product.mass_yield(math.exp(ln_flow)) - other.mass_yield(math.exp(ln_flow))

    # Finer near the calibrated flows, where k and n change and there can be a second peak.
    offsets = np.union1d(
        np.linspace(-1, 1, 16 * _DECADES + 1) * _DECADES * math.log(10), np.linspace(-1.5, 1.5, 41)
    )
    gaps = {}
    for ln_flow in math.log(product.middle_flow) + offsets:
        with contextlib.suppress(InputError):
            gaps[float(ln_flow)] = gap(ln_flow)
    places, values = list(gaps), list(gaps.values())
    if max(values) < 1e-3:
        raise InputError(
            f"{other.plan.material} settles at least as fast as {product.plan.material}. "
            "Name the faster one as the material."
        )
    peaks = [
        _peak(gap, places[index - 1], places[index + 1])
        for index in range(1, len(places) - 1)
        if values[index - 1] < values[index] >= values[index + 1] and values[index] > 0.9 * max(values)
    ]
    best = max([*peaks, places[0], places[-1]], key=gap)
    return BestFlow(math.exp(best), best in peaks)
