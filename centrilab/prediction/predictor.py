"""A plan's yield at any flow, with its range and with all that lies outside the runs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from centrilab.analysis.calibration.lines import FOLLOWED, LN_Q, Calibration
from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.curves.separation import split
from centrilab.analysis.estimate import Estimate
from centrilab.analysis.sizes.distribution import Distribution, lognormal
from centrilab.campaign.machines import rad_per_s
from centrilab.campaign.run import Operation, Run
from centrilab.physics.settling import g_level, reynolds_number
from centrilab.prediction.arriving import arriving_at_discs
from centrilab.prediction.expected_breakup import Breakup
from centrilab.prediction.outside import departures, next_run
from centrilab.prediction.plan import CampaignModels, Plan, calibration_for, checked
from centrilab.prediction.yield_line import YieldLine, YieldPoint
from centrilab.problems import of_predictions
from centrilab.problems.of_predictions import Departure
from centrilab.problems.warning import DataWarning
from centrilab.stages.calibrate.terms import ranged_conditions
from centrilab.stages.conditions import L_H, run_conditions
from centrilab.stages.invert.applied_curve import scale_error
from centrilab.stages.results.run_results import RunSummary, SizesResult

_USUAL_Q = 0.5  # L/(h m²): where to start a search, if no calibration says


@dataclass(frozen=True)
class Prediction:
    """A run to be expected. The range is 95 %, for one new run; NaN where the curve has no errors."""

    run: RunSummary  # its conditions
    curve: Curve | None  # none from yields alone, and no sizes either
    mass_yield: float
    yield_low: float
    yield_high: float
    outside: tuple[str, ...]  # the conditions that no run behind the answer had
    next_run: str
    supernatant: Distribution | None  # in shares of the feed's volume
    solids: Distribution | None
    warnings: tuple[str, ...]

    @property
    def flow_L_h(self) -> float:
        """The feed's flow."""
        return self.run.flow_L_h

    @property
    def extrapolated(self) -> bool:
        """Whether anything lies outside the runs."""
        return bool(self.outside)


class Predictor:
    """One plan, at any flow in L/h. Raises InputError where the plan cannot be followed."""

    def __init__(self, models: CampaignModels, plan: Plan) -> None:
        self.models = models
        self.plan = checked(plan, models)
        self.machine = models.config.machines[self.plan.machine]
        self.material = models.config.materials[self.plan.material]
        self.calibrated = None if plan.curve else calibration_for(self.plan, models.calibrations)
        self.arriving = arriving_at_discs(self.plan, models)
        self.median_um = self.arriving.sizes.percentile(50)
        self.sigma_m2 = self.machine.sigma({**plan.numbers, "flow_L_h": 1e-9})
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
    def calibrated_flows(self) -> tuple[float, float]:
        """The flows at which this plan has the lowest and the highest calibrated q; a usual q without any."""
        low, high = self.calibrated.calibration.q_range if self.calibrated else (math.nan, math.nan)
        if math.isnan(low):
            low = high = _USUAL_Q
        most = self.machine.fastest_flow(self.plan.numbers) / 2
        return min(low * self.sigma_m2, most), min(high * self.sigma_m2, most)

    @property
    def middle_flow(self) -> float:
        """The flow in the middle of the calibrated range."""
        return math.sqrt(math.prod(self.calibrated_flows))

    def run_at(self, flow: float) -> RunSummary:
        """The planned run's conditions at a flow."""
        plan = self.plan
        operation = Operation.from_columns({**plan.numbers, "flow_L_h": flow})
        return RunSummary(
            Run(
                "",
                plan.machine,
                plan.material,
                operation,
                feed_zone=plan.feed_zone,
                extra_numbers=dict(plan.numbers),
            ),
            run_conditions(operation, self.machine, self.material, plan.feed_zone),
            breaks=self.material.shear_sensitive,
            sizes=SizesResult(feed_median_um=Estimate(self.median_um)),
        )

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
                yield of_predictions.NoRange(setup)
            elif self._lacks_slope(outside):
                yield of_predictions.NoSlope(setup)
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
        names = tuple(departure.name for departure in outside)
        return Prediction(
            run,
            point.curve,
            point.value,
            *self.yield_range(flow),
            names,
            next_run(self.plan, names, flow, self.median_um, self._pilot_speed(run)),
            *split(self.arriving.sizes, run.settling, point.curve, most=point.value),
            tuple(warning.message() for warning in self._warnings(run, point, outside)),
        )

    def by_law_at(self, speed_rpm: float) -> "Predictor":
        """The same plan at another speed, with breakup by the rib-velocity law."""
        return Predictor(self.models, replace(self.plan.at_speed(speed_rpm), breakup="law"))
