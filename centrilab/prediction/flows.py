"""The flow that meets a target yield, assures it or best parts two materials; and the operating window."""

import contextlib
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from centrilab.analysis.roots import regula_falsi
from centrilab.errors import InputError, Names
from centrilab.prediction.from_yields import runs_with_yields, yield_model
from centrilab.prediction.model import YieldModel
from centrilab.prediction.plan import CampaignModels, Plan, checked, sheared_runs

_DECADES = 8  # searched on either side of the calibrated flows


def _check_target(target: float) -> None:
    if not 0 < target < 1:
        raise InputError(f"the target yield must be a fraction between 0 and 1, not {target:g}.")


def flow_for_yield(model: YieldModel, target: float) -> float | None:
    """The flow (L/h) that gives this yield; None if none does."""
    _check_target(target)

    def miss(ln_flow: float) -> float:
        return model.mass_yield(math.exp(ln_flow)) - target

    here = math.log(model.middle_flow)
    step = 0.5 if miss(here) > 0 else -0.5
    with contextlib.suppress(InputError):  # a flow that the machine cannot have, as when a spin is all ramps
        for _ in range(int(2 * _DECADES * math.log(10))):
            if miss(here + step) * step <= 0:
                return math.exp(regula_falsi(miss, here, here + step))
            here += step
    return None


def required_flow(model: YieldModel, target: float) -> float:
    """As `flow_for_yield`, but raises InputError if there is none."""
    flow = flow_for_yield(model, target)
    if flow is None:
        raise InputError(f"no flow gives a yield of {target:g}.")
    return flow


def assured_flow(model: YieldModel, target: float) -> float | None:
    """The highest flow (L/h) at which the low end of the range meets this yield; None if there is none.

    The range widens where the runs end, so its low end can step. The search goes down from the flow for the
    target.
    """
    too_high = flow_for_yield(model, target)
    if too_high is None or math.isnan(model.yield_range(too_high)[0]):
        return None

    def is_assured(flow: float) -> bool:
        return model.yield_range(flow)[0] >= target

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


def best_flow(product: YieldModel, other: YieldModel) -> BestFlow:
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


@dataclass(frozen=True)
class OperatingPoint:
    """One feed zone at one speed. A flow that does not exist is None."""

    feed_zone: str  # empty where no breakup is allowed for, so that all zones are alike
    speed_rpm: float
    flow_L_h: float | None = None
    assured_flow_L_h: float | None = None
    outside: tuple[str, ...] = ()  # at the flow
    assured_outside: tuple[str, ...] = ()  # at the assured flow
    warnings: tuple[str, ...] = ()
    model: YieldModel | None = None  # none where the campaign cannot say
    limited_by: str = "yield"  # or turbidity or lysis; empty where there is no answer, or nothing limits
    turbidity: float | None = None  # of the supernatant, where it has a limit
    lysis: float | None = None
    other_notes: tuple[str, ...] = ()
    rests_on_simulation: bool = False  # by its lysis

    @classmethod
    def refused(cls, zone: str, speed_rpm: float, error: InputError) -> "OperatingPoint":
        """A point for which the campaign has no answer."""
        warning = f"No answer for {zone or 'any zone'} at {speed_rpm:g} rpm: {error}"
        return cls(zone, speed_rpm, warnings=(warning,), limited_by="")

    @property
    def simulated(self) -> bool:
        """Whether it rests on simulated runs."""
        return self.rests_on_simulation or bool(self.model and self.model.simulated)

    @property
    def notes(self) -> tuple[str, ...]:
        """What the assured flow rests on, where that is no cause for a warning."""
        return tuple(dict.fromkeys([*self.other_notes, *(self.model.notes if self.model else ())]))


def feed_zones(plan: Plan, models: CampaignModels) -> list[str]:
    """The plan's own zone; or else each that its machine has, or that the material was run with."""
    settled = checked(plan, models)
    if plan.feed_zone:
        return [plan.feed_zone]
    breaks = models.config.materials[settled.material].shear_sensitive
    with_yields = runs_with_yields(plan, models)
    if breaks and with_yields:
        return list(dict.fromkeys(run.feed_zone for run in with_yields if run.feed_zone)) or [""]
    if settled.breakup == "none" or not breaks:
        return [""]
    described = Names(models.config.machines[settled.machine].feed_zones)
    runs = [run for run in sheared_runs(settled, models) if run.machine == settled.machine]
    tried = [described.find(run.feed_zone) or run.feed_zone for run in runs]
    return list(dict.fromkeys([*described.names, *filter(None, tried)])) or [""]


def operating_point(model: YieldModel, zone: str, target: float) -> OperatingPoint:
    """The flow that meets a target yield, and the flow that assures it."""
    flow, assured = flow_for_yield(model, target), assured_flow(model, target)
    predictions = {value: model.at(value) for value in (flow, assured) if value}
    warnings = dict.fromkeys(text for prediction in predictions.values() for text in prediction.warnings)
    return OperatingPoint(
        zone,
        model.plan.speed_rpm,
        flow,
        assured,
        predictions[flow].outside if flow else (),
        predictions[assured].outside if assured else (),
        tuple(warnings),
        model,
    )


def operating_window(
    models: CampaignModels, plan: Plan, speeds_rpm: Sequence[float], target: float
) -> list[OperatingPoint]:
    """A point for each feed zone and speed. Raises InputError if the campaign can answer for none."""
    points, refusals = [], []
    for zone in feed_zones(plan, models):
        for speed in speeds_rpm:
            zone_plan = replace(plan.at_speed(speed), feed_zone=zone)
            checked(zone_plan, models)
            try:
                model = yield_model(models, zone_plan)
            except InputError as error:
                refusals.append(error)
                points.append(OperatingPoint.refused(zone, speed, error))
            else:
                points.append(operating_point(model, zone, target))
    if len(refusals) == len(points):
        raise refusals[0]
    return points
