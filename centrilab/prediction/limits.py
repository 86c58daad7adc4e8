"""The window under limits on yield, turbidity and lysis: which sets the flow, and which speed is best."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from centrilab.errors import InputError
from centrilab.prediction.flows import OperatingPoint, feed_zones, operating_point, operating_window
from centrilab.prediction.from_sizes import CurveModel
from centrilab.prediction.from_yields import runs_with_yields, yield_model
from centrilab.prediction.lysis import LysisModel
from centrilab.prediction.plan import CampaignModels, Plan, checked
from centrilab.prediction.speeds import tested_speeds
from centrilab.prediction.turbidity import Turbidity, TurbidityModel
from centrilab.problems import of_predictions
from centrilab.stages.results.run_results import RunSummary


@dataclass(frozen=True)
class Limits:
    """What a run must meet. Raises InputError for limits that make no sense."""

    target_yield: float | None = None
    max_turbidity: Turbidity | None = None
    max_lysis: float | None = None
    feed_turbidity: Turbidity | None = None

    def __post_init__(self) -> None:
        if self.target_yield is None and self.only_yield:
            raise InputError("give a target yield, or a limit on turbidity or on lysis.")
        if self.feed_turbidity and not self.max_turbidity:
            raise InputError("the feed's turbidity has no effect without a limit on turbidity.")
        for name, share in (("target yield", self.target_yield), ("limit on lysis", self.max_lysis)):
            if share is not None and not 0 < share < 1:
                raise InputError(f"the {name} must be a fraction between 0 and 1, not {share:g}.")
        for turbidity in (self.max_turbidity, self.feed_turbidity):
            if turbidity and not 0 < turbidity.value < math.inf:
                raise InputError(f"a turbidity must be above zero, not {turbidity.value:g}.")

    @property
    def only_yield(self) -> bool:
        """Whether there is no limit on turbidity or lysis."""
        return self.max_turbidity is None and self.max_lysis is None


def _lysed_runs(models: CampaignModels, plan: Plan) -> list[RunSummary]:
    """The runs that show the plan's lysis. Another machine's do not, since its feed zone is another."""
    settled, zone = checked(plan, models), plan.feed_zone.casefold()
    runs = [
        run
        for run in models.runs_with_lysis
        if (run.machine, run.material) == (settled.machine, settled.material)
        and (not zone or run.feed_zone.casefold() == zone)
        and run.speed_rpm > 0
    ]
    if not runs:
        where = f"{settled.machine} with {plan.feed_zone}" if zone else settled.machine
        raise InputError(
            f"no run of {settled.material} on {where} has a lysis. It needs marker_feed, marker_supernatant "
            "and marker_total in runs.csv."
        )
    return runs


def _runs_behind(models: CampaignModels, plan: Plan, limits: Limits) -> list[RunSummary]:
    if limits.max_lysis:
        return _lysed_runs(models, plan)
    return runs_with_yields(replace(plan, yield_from="turbidity") if limits.max_turbidity else plan, models)


def _zones(models: CampaignModels, plan: Plan, limits: Limits) -> list[str]:
    """Each zone that was run, since lysis and fines depend on it whatever the config says of breakup."""
    tried = {run.feed_zone.casefold(): run.feed_zone for run in _runs_behind(models, plan, limits)}
    if plan.feed_zone or len(tried) < 2:
        return feed_zones(plan, models)
    return [zone for zone in tried.values() if zone]


def _together(points: dict[str, OperatingPoint]) -> OperatingPoint:
    """The point that meets the limits of all these points, each of which meets one."""
    name = min(points, key=lambda name: points[name].flow_L_h or 0)
    assured = min(points.values(), key=lambda point: point.assured_flow_L_h or 0).assured_flow_L_h
    flow, models = points[name].flow_L_h, [point.model for point in points.values() if point.model]
    at_flow, at_assured = ([model.at(value) for model in models if value] for value in (flow, assured))
    return replace(
        points[name],
        assured_flow_L_h=assured,
        outside=tuple(dict.fromkeys(name for at in at_flow for name in at.outside)),
        assured_outside=tuple(dict.fromkeys(name for at in at_assured for name in at.outside)),
        warnings=tuple(dict.fromkeys(text for at in (*at_flow, *at_assured) for text in at.warnings)),
        limited_by=name,
    )


def _under_lysis(lysis: LysisModel, limit: float, flow: float | None) -> tuple[float | None, bool]:
    """The highest flow up to this one that meets the limit, and whether it is lysis that decides.

    Lysis that rises with flow rules the speed out, if the limit needs under half the lowest tested flow.
    """
    if lysis.slope > 0 and (flow is None or lysis.flow_at(limit) < flow):
        highest = lysis.flow_at(limit)
        # A line in ln Q falls below any limit in the end, which no run has shown.
        return highest if highest >= lysis.tested_flows[0] / 2 else None, True
    flow = flow or lysis.tested_flows[1]
    return (flow, False) if lysis.value(flow) <= limit else (None, True)


def _assured_under_lysis(lysis: LysisModel, limit: float, flow: float) -> float | None:
    flows = (flow / 1.005**step for step in range(500 if lysis.slope > 0 else 1))
    return next((lower for lower in flows if lysis.high(lower) <= limit), None)


def _with_lysis(
    points: dict[str, OperatingPoint], plan: Plan, lysis: LysisModel, limit: float
) -> OperatingPoint:
    others = _together(points) if points else OperatingPoint(plan.feed_zone, plan.speed_rpm, limited_by="")
    if points and not others.flow_L_h:
        return others
    flow, decides = _under_lysis(lysis, limit, others.flow_L_h)
    highest = others.assured_flow_L_h if points else flow
    assured = _assured_under_lysis(lysis, limit, min(flow, highest)) if flow and highest else None
    point = replace(others, flow_L_h=flow, assured_flow_L_h=assured)
    if points:
        point = _together(
            {name: replace(each, flow_L_h=flow, assured_flow_L_h=assured) for name, each in points.items()}
        )
    outside, assured_outside = (lysis.departures(value, dict(plan.numbers)) for value in (flow, assured))
    warnings = [of_predictions.OutsideTheRuns(outside, plan.machine).message()] if outside else []
    if any(departure.name == "speed" for departure in outside):
        warnings.append(of_predictions.LysisOfAnotherSpeed().message())
    if lysis.between:
        warnings.append(of_predictions.BetweenSpeeds(plan.speed_rpm, lysis.between).message())
    if any(run.simulated for run in lysis.runs):
        warnings.append(of_predictions.RestsOnSimulation().message())
    notes = []
    if flow and not (points or decides):
        notes.append("Where lysis stays below its limit, the flow is the highest that was tested.")
    if flow and lysis.slope < 0:
        notes.append(
            f"At {plan.speed_rpm:.0f} rpm, lysis rises as the flow falls: stay above "
            f"{lysis.flow_at(limit):.3g} L/h."
        )
    if flow and not assured and highest:
        notes.append(
            "Where no flow is assured, the runs are too few or scatter too much to assure the lysis."
        )
    # Where the speed is ruled out, the lysis is that at the best flow that the other limits allow.
    tried = lysis.tested_flows[0] if lysis.slope > 0 else others.flow_L_h or lysis.tested_flows[1]
    return replace(
        point,
        outside=tuple(dict.fromkeys([*point.outside, *(departure.name for departure in outside)])),
        assured_outside=tuple(
            dict.fromkeys([*point.assured_outside, *(each.name for each in assured_outside if assured)])
        ),
        warnings=tuple(dict.fromkeys([*point.warnings, *warnings])),
        limited_by="lysis" if decides else others.limited_by,
        lysis=lysis.value(flow or tried),
        other_notes=tuple(notes),
        rests_on_simulation=any(run.simulated for run in lysis.runs),
    )


def _point(models: CampaignModels, plan: Plan, limits: Limits) -> OperatingPoint:
    points: dict[str, OperatingPoint] = {}
    turbidity = None
    if limits.target_yield:
        points["yield"] = operating_point(yield_model(models, plan), plan.feed_zone, limits.target_yield)
    if limits.max_turbidity:
        turbidity = TurbidityModel(models, plan, limits.max_turbidity, limits.feed_turbidity)
        points["turbidity"] = operating_point(turbidity.model, plan.feed_zone, turbidity.target)
    if limits.max_lysis:
        lysis = LysisModel(_lysed_runs(models, plan), plan.speed_rpm)
        point = _with_lysis(points, plan, lysis, limits.max_lysis)
    else:
        point = _together(points)
    # The yield that the answer means is the target's, whichever limit sets the flow.
    point = replace(point, model=next((each.model for each in points.values()), None))
    if turbidity is None:
        return point
    return replace(
        point,
        turbidity=turbidity.value(point.flow_L_h) if point.flow_L_h else None,
        other_notes=(turbidity.note, *point.other_notes, *turbidity.model.notes),
        warnings=(*point.warnings, *turbidity.warnings),
    )


def limited_window(
    models: CampaignModels, plan: Plan, speeds_rpm: Sequence[float], limits: Limits
) -> list[OperatingPoint]:
    """A point for each feed zone and speed; with no speeds, for each that was tested.

    Raises InputError if the campaign can answer for none.
    """
    if limits.max_turbidity and (plan.feed or plan.median_um or plan.gsd or plan.curve):
        raise InputError("a limit on turbidity rests on the runs' own feed, so give no sizes and no curve.")
    if plan.yield_from and not limits.target_yield and plan.yield_from != "turbidity":
        raise InputError("the yield's source has no effect without a target yield.")
    speeds = speeds_rpm or tested_speeds(run.speed_rpm for run in _runs_behind(models, plan, limits))
    if not speeds:
        raise InputError("give a speed. Only a window from yields alone takes the speeds of its runs.")
    if limits.only_yield:
        assert limits.target_yield is not None
        return operating_window(models, plan, speeds, limits.target_yield)
    points, refusals = [], []
    for zone in _zones(models, plan, limits):
        for speed in speeds:
            zone_plan = replace(plan.at_speed(speed), feed_zone=zone)
            checked(zone_plan, models)
            try:
                points.append(_point(models, zone_plan, limits))
            except InputError as error:
                refusals.append(error)
                points.append(OperatingPoint.refused(zone, speed, error))
    if len(refusals) == len(points):
        raise refusals[0]
    return points


def ranked(points: Sequence[OperatingPoint]) -> list[OperatingPoint]:
    """The points that have a flow: the highest first, and of equal flows that with the least lysis."""
    return sorted(
        (point for point in points if point.flow_L_h),
        key=lambda point: (-(point.flow_L_h or 0), point.lysis or 0),
    )


def window_rows(points: Sequence[OperatingPoint], shared_warnings: Sequence[str]) -> list[dict[str, Any]]:
    """The points as programs get them."""
    best = next(iter(ranked(points)), None)
    rows = []
    for point in points:
        breakup = point.model.arriving.breakup if isinstance(point.model, CurveModel) else None
        rows.append(
            {
                "feed_zone": point.feed_zone,
                "speed_rpm": point.speed_rpm,
                "flow_L_h": point.flow_L_h,
                "assured_flow_L_h": point.assured_flow_L_h,
                "limited_by": point.limited_by or None,
                "best": point is best,
                "yield_from": point.model.yield_from if point.model else None,
                "turbidity": point.turbidity,
                "lysis": point.lysis,
                "extrapolated": bool(point.outside),
                "outside": list(point.outside),
                "assured_outside": list(point.assured_outside),
                "sheared_median_um": breakup and breakup.median_um,
                "simulated": point.simulated,
                "notes": list(point.notes),
                "warnings": [*point.warnings, *shared_warnings],
            }
        )
    return rows
