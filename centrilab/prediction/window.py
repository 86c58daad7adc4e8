"""The operating window: for each feed zone and speed, the flow that meets a target yield."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from centrilab.errors import InputError, Names
from centrilab.prediction.flows import assured_flow, flow_for_yield
from centrilab.prediction.from_yields import AnyPredictor, predictor_for, runs_with_yields
from centrilab.prediction.plan import CampaignModels, Plan, checked, sheared_runs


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
    predictor: AnyPredictor | None = None  # none where the campaign cannot say

    @property
    def notes(self) -> tuple[str, ...]:
        """What the assured flow rests on, where that is no cause for a warning."""
        return self.predictor.notes if self.predictor else ()


def _feed_zones(plan: Plan, models: CampaignModels) -> list[str]:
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


def _operating_point(predictor: AnyPredictor, zone: str, target: float) -> OperatingPoint:
    flow, assured = flow_for_yield(predictor, target), assured_flow(predictor, target)
    predictions = {value: predictor.at(value) for value in (flow, assured) if value}
    warnings = dict.fromkeys(text for prediction in predictions.values() for text in prediction.warnings)
    return OperatingPoint(
        zone,
        predictor.plan.speed_rpm,
        flow,
        assured,
        predictions[flow].outside if flow else (),
        predictions[assured].outside if assured else (),
        tuple(warnings),
        predictor,
    )


def operating_window(
    models: CampaignModels, plan: Plan, speeds_rpm: Sequence[float], target: float
) -> list[OperatingPoint]:
    """A point for each feed zone and speed. Raises InputError if the campaign can answer for none."""
    points, refusals = [], []
    for zone in _feed_zones(plan, models):
        for speed in speeds_rpm:
            zone_plan = replace(plan.at_speed(speed), feed_zone=zone)
            checked(zone_plan, models)
            try:
                predictor = predictor_for(models, zone_plan)
            except InputError as error:
                refusals.append(error)
                points.append(
                    OperatingPoint(
                        zone,
                        speed,
                        warnings=(f"No answer for {zone or 'any zone'} at {speed:g} rpm: {error}",),
                    )
                )
            else:
                points.append(_operating_point(predictor, zone, target))
    if len(refusals) == len(points):
        raise refusals[0]
    return points
