"""A plan's yield from its feed's sizes and a curve, with its range and all that lies outside the runs."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from centrilab.analysis.calibration.lines import FOLLOWED, LN_FLOW, LN_Q, Calibration
from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.curves.separation import split
from centrilab.analysis.sizes.distribution import lognormal
from centrilab.campaign.machines import rad_per_s
from centrilab.physics.settling import g_level, reynolds_number
from centrilab.prediction.arriving import Breakup, arriving_at_discs
from centrilab.prediction.model import Prediction, YieldModel, beyond_ranges
from centrilab.prediction.plan import CampaignModels, Plan, calibration_for
from centrilab.prediction.yield_line import YieldLine, YieldPoint
from centrilab.problems import of_predictions
from centrilab.problems.of_predictions import Departure
from centrilab.problems.warning import DataWarning
from centrilab.stages.calibrate.terms import ranged_conditions, term_values
from centrilab.stages.conditions import L_H
from centrilab.stages.invert.applied_curve import scale_error
from centrilab.stages.results.campaign_results import MachineCalibration
from centrilab.stages.results.run_results import RunSummary

_REGRESSED = {LN_FLOW: "flow", "ln discs": "discs", "ln speed_rpm": "speed"}
_OF_BREAKUP = {"rib_velocity", "feed_zone"}
_USUAL_Q = 0.5  # L/(h m²): where to start a search, if no calibration says


def departures(
    calibrated: MachineCalibration, run: RunSummary, planned: Mapping[str, float]
) -> list[Departure]:
    """Each way in which a planned run, with these conditions, lies outside the runs behind a calibration."""
    line = calibrated.calibration
    terms = term_values(run, line.terms)
    outside = {}
    for term in line.outside(terms):
        name = "q" if term == LN_Q else _REGRESSED.get(term, term.removeprefix("ln "))
        numbers = (terms[term], *line.ranges[term])
        outside[name] = Departure(name, *(map(math.exp, numbers) if term.startswith("ln ") else numbers))
    outside |= {departure.name: departure for departure in beyond_ranges(calibrated.ranges, planned)}
    return list(outside.values())


def next_run(
    plan: Plan, outside: Sequence[str], flow_L_h: float, median_um: float, pilot_speed_rpm: float
) -> str:
    """The one further run that would best settle an answer; empty if nothing lies outside.

    The models differ most, and the lines are least sure, at the plan itself, so the run is made there. If
    only the breakup is in doubt, it needs the material; otherwise particles that do not break, which
    calibrate. `pilot_speed_rpm` gives the plan's rib velocity on a machine that stands in; NaN if none does.
    """
    if not outside:
        return ""
    discs = f" with {plan.numbers['discs']:g} discs" if "discs" in plan.numbers else ""
    duty = f"{plan.machine}{discs} at {plan.speed_rpm:.0f} rpm and {flow_L_h:.4g} L/h"
    if "temperature" in outside:
        duty += f", at {plan.numbers['temperature_C']:g} °C"
    if set(outside) <= _OF_BREAKUP:
        return f"{plan.material} through the {plan.feed_zone} feed zone, on {duty}."
    advice = f"Particles that do not break and settle like {median_um:.2g} µm {plan.material}, on {duty}."
    if math.isfinite(pilot_speed_rpm):
        advice += f" Without that machine: {plan.material} on the pilot at {pilot_speed_rpm:.0f} rpm, "
        advice += "which has the same rib velocity."
    return advice


class CurveModel(YieldModel):
    """The yield from the feed's sizes and a grade efficiency curve, calibrated or given."""

    def __init__(self, models: CampaignModels, plan: Plan) -> None:
        super().__init__(models, plan)
        self.calibrated = None if plan.curve else calibration_for(self.plan, models.calibrations)
        self.arriving = arriving_at_discs(self.plan, models)
        self.median_um = self.arriving.sizes.percentile(50)
        model = self.calibrated.calibration if self.calibrated else plan.curve
        assert model is not None
        self._model: Calibration | Curve = model
        self.line = self._line(model, self.arriving.breakup)

    @property
    def simulated(self) -> bool:
        """Whether the answer rests on simulated runs."""
        calibration_is = bool(self.calibrated and self.calibrated.simulated)
        return calibration_is or any(run.simulated for run in self.arriving.runs)

    @property
    def notes(self) -> tuple[str, ...]:
        """What the range rests on, where that is no cause for a warning."""
        return (self.calibrated.days_note,) if self.calibrated else ()

    @property
    def _q_range(self) -> tuple[float, float]:
        low, high = self.calibrated.calibration.q_range if self.calibrated else (math.nan, math.nan)
        return (_USUAL_Q, _USUAL_Q) if math.isnan(low) else (low, high)

    def _line(self, model: Calibration | Curve, breakup: Breakup | None) -> YieldLine:
        lowest, highest = self.calibrated_flows
        sizes = lognormal(breakup.median_um, breakup.gsd) if breakup else self.arriving.sizes
        # Sheared medians were inverted with these same densities, so their error cancels.
        scale_se = (
            0.0
            if breakup
            else scale_error(self.run_at(lowest), self.calibrated, self.material.density_se_kg_m3)
        )
        return YieldLine(
            self.run_at, model, (lowest / FOLLOWED, highest * FOLLOWED), sizes, breakup, scale_se
        )

    def _lines(self, model: Calibration | Curve) -> list[YieldLine]:
        """A model's line, and that with the feed zone's own exponent if it has one."""
        breakup = self.arriving.breakup
        lines = [self.line if model is self._model else self._line(model, breakup)]
        if breakup and breakup.rival_median_um:
            lines.append(self._line(model, replace(breakup, median_um=breakup.rival_median_um)))
        return lines

    @cached_property
    def _lines_inside(self) -> list[YieldLine]:
        return self._lines(self._model)

    @cached_property
    def _lines_outside(self) -> list[YieldLine]:
        """With those of every other model that the runs cannot reject."""
        known = {"ln q", "ln Q", *self.plan.numbers, *(f"ln {name}" for name in self.plan.numbers)}
        rivals = (
            [rival for rival in self.calibrated.rivals if set(rival.terms) <= known]
            if self.calibrated
            else []
        )
        return self._lines_inside + [line for rival in rivals for line in self._lines(rival)]

    @cached_property
    def _broken_line(self) -> YieldLine | None:
        """For a feed that is expected not to break, the line if it does."""
        breakup = self.arriving.possible_breakup
        return self._line(self._model, breakup) if breakup else None

    def _departures(self, run: RunSummary) -> list[Departure]:
        outside = []
        machines = {run.machine for run in self.arriving.runs}
        if self.calibrated:
            outside += departures(self.calibrated, run, ranged_conditions(run))
            machines.add(self.calibrated.made_on or self.calibrated.machine)
        if any(name.casefold() != self.plan.machine.casefold() for name in machines):
            outside.append(Departure("machine"))
        breakup = self.arriving.breakup or self.arriving.possible_breakup
        if breakup:
            outside += map(Departure, breakup.outside)
        return outside

    def _lacks_slope(self, outside: list[Departure]) -> bool:
        """Whether the plan changes q or the flow, where the runs do not show what that does to the curve."""
        if self.calibrated is None:
            return False
        terms = {
            term for model in (self.calibrated.calibration, *self.calibrated.rivals) for term in model.terms
        }
        names = {departure.name for departure in outside}
        return ("q" in names and LN_Q not in terms) or ("flow" in names and not terms)

    def mass_yield(self, flow: float) -> float:
        """The yield at a flow."""
        return self.line.value(flow)

    def yield_range(self, flow: float) -> tuple[float, float]:
        """The 95 % range of a new run. Outside the runs, it is the envelope of the rival models' ranges."""
        outside = self._departures(self.run_at(flow))
        points = [line.point(flow) for line in (self._lines_outside if outside else self._lines_inside)]
        if math.isnan(points[0].low) or self._lacks_slope(outside):
            return math.nan, math.nan
        points = [point for point in points if math.isfinite(point.low)]
        low = min(point.low for point in points)
        if self._broken_line:
            low = min(low, self._broken_line.point(flow).low)
        slowest = self.line.followed_flows[0]
        if flow < slowest:  # what is assured at a flow is assured at any lower one
            low = max(low, self.yield_range(slowest)[0])
        return low, max(point.high for point in points)

    def _pilot_speed(self, run: RunSummary) -> float:
        """The speed at which the machine that stands in has this run's rib velocity; NaN if there is none."""
        for pilot in self.arriving.runs:
            if pilot.machine != self.plan.machine and pilot.feed_zone == self.plan.feed_zone:
                return pilot.speed_rpm * run.conditions.rib_velocity_m_s / pilot.conditions.rib_velocity_m_s
        return math.nan

    def _reynolds_number(self, run: RunSummary) -> float:
        """Of a particle of the critical size, at the rotor's edge."""
        level = g_level(rad_per_s(self.plan.speed_rpm), self.machine.outer_radius_m or math.nan)
        velocity = run.conditions.q_L_h_m2 * L_H * level
        return reynolds_number(
            velocity,
            run.conditions.dc_um / 1e6,
            run.conditions.liquid_density_kg_m3,
            run.conditions.viscosity_mPa_s / 1000,
        )

    def _warnings(
        self, run: RunSummary, point: YieldPoint, outside: list[Departure]
    ) -> Iterator[DataWarning]:
        calibrated = self.calibrated
        if outside:
            stand_in = self.machine.calibration_from or (calibrated.made_on if calibrated else "")
            yield of_predictions.OutsideTheRuns(outside, stand_in)
        if calibrated is None:
            yield of_predictions.CurveGiven()
        else:
            setup = calibrated.setup
            slowest, fastest = self.line.followed_flows
            if calibrated.calibration.terms and not slowest <= run.flow_L_h <= fastest:
                yield of_predictions.CurveHeld()
            if not point.curve.has_errors:
                yield of_predictions.NoRange("no errors", setup)
            elif self._lacks_slope(outside):
                yield of_predictions.NoRange("no slope", setup)
            if calibrated.unknown_ranges:
                yield of_predictions.RangesUnknown(setup, calibrated.unknown_ranges)
        if point.limited_by:
            yield of_predictions.YieldLimited(point.limited_by)
        if self.machine.outer_radius_m and self._reynolds_number(run) > 1:
            yield of_predictions.PastStokes(self._reynolds_number(run))
        flows = [tried.flow_L_h for tried in self.arriving.runs]
        if flows and not min(flows) / 2 <= run.flow_L_h <= max(flows) * 1.25:
            yield of_predictions.BreakupAtOtherFlows(min(flows), max(flows))
        yield from self.arriving.warnings
        if self.simulated:
            yield of_predictions.RestsOnSimulation()

    def at(self, flow: float) -> Prediction:
        """The prediction at a flow."""
        run, point = self.run_at(flow), self.line.point(flow)
        outside = self._departures(run)
        names = [departure.name for departure in outside]
        supernatant, solids = split(self.arriving.sizes, run.settling, point.curve, most=point.value)
        prediction = self._prediction(
            run,
            point.value,
            outside,
            next_run(self.plan, names, flow, self.median_um, self._pilot_speed(run)),
            self._warnings(run, point, outside),
        )
        return replace(prediction, curve=point.curve, supernatant=supernatant, solids=solids)

    def by_law_at(self, speed_rpm: float) -> "CurveModel":
        """The same plan at another speed, with breakup by the rib-velocity law."""
        return CurveModel(self.models, replace(self.plan.at_speed(speed_rpm), breakup="law"))
