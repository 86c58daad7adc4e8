"""A plan's yield from the yields of earlier runs alone: Φ⁻¹(E) is a line in ln q."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from centrilab.errors import InputError
from centrilab.prediction.from_sizes import CurveModel
from centrilab.prediction.model import Prediction, YieldModel, beyond_ranges
from centrilab.prediction.plan import CampaignModels, Plan, checked, sheared_runs
from centrilab.prediction.probit import ProbitLine
from centrilab.problems import of_predictions
from centrilab.problems.of_predictions import Departure
from centrilab.problems.warning import DataWarning
from centrilab.stages.calibrate.terms import ranged_conditions
from centrilab.stages.results.run_results import RunSummary

_LEAST_SPAN = 1.05  # of q, highest over lowest, that gives a slope


def _is_sized(run: RunSummary) -> bool:
    return run.sizes.feed_median_um.known


def _labels(runs: Sequence[RunSummary]) -> list[str]:
    return [f"{run.trial}/{run.name}" for run in runs]


def _slowness(run: RunSummary) -> float:
    """Viscosity over density difference and hindrance: by Stokes' law, this acts on the yield as q does."""
    hindrance = run.conditions.hindered_factor if run.conditions.hindered_factor > 0 else 1.0
    difference = abs(float(run.settling.density_difference(np.array(1.0))))
    return run.conditions.viscosity_mPa_s / difference / hindrance


def runs_with_yields(plan: Plan, models: CampaignModels) -> list[RunSummary]:
    """The material's runs on the plan's machine or its stand-in, if the plan is to rest on their yields.

    It is, where it brings no sizes or curve, none can be inferred, and some of these runs have none either.
    """
    settled = checked(plan, models)
    breaks = models.config.materials[settled.material].shear_sensitive
    if plan.feed or plan.median_um is not None or plan.gsd or plan.curve:
        return []
    if breaks and (plan.breakup != "auto" or sheared_runs(settled, models)):
        return []
    of_material = [run for run in models.runs_with_yields if run.material == settled.material]
    for machine in (settled.machine, models.config.machines[settled.machine].calibration_from):
        runs = [run for run in of_material if run.machine == machine]
        if not all(map(_is_sized, runs)):
            return runs
    return []


def _having(runs: Sequence[RunSummary], column: str, wanted: str | None) -> list[RunSummary]:
    """The runs with this feed zone or disc position. If none is named, they must all have the same."""
    entries = {getattr(run.inputs, column).casefold(): getattr(run.inputs, column) for run in runs}
    if wanted is None and len(entries) == 1:
        return list(runs)
    if (wanted or "").casefold() not in entries:
        tried = ", ".join(f"'{entry}'" for entry in entries.values())
        raise InputError(f"the yields were measured with the {column.replace('_', ' ')} {tried}: name one.")
    return [run for run in runs if getattr(run.inputs, column).casefold() == (wanted or "").casefold()]


class ProbitModel(YieldModel):
    """The yield of a feed like that of the runs, from a probit line through their yields."""

    def __init__(self, models: CampaignModels, plan: Plan, runs: Sequence[RunSummary]) -> None:
        super().__init__(models, plan)
        settled = self.plan
        self._sized = [run for run in runs if _is_sized(run)]
        runs = _having([run for run in runs if not _is_sized(run)], "disc_position", plan.disc_position)
        zones = {run.feed_zone.casefold() for run in runs}
        zone = plan.feed_zone
        if self.material.shear_sensitive and not zone and len(zones) > 1:
            zone = settled.feed_zone
        if zone and (self.material.shear_sensitive or zone.casefold() in zones):
            runs = _having(runs, "feed_zone", zone)
        self.plan = replace(settled, feed_zone=zone, breakup=plan.breakup)
        self.runs = [run for run in runs if 0 < run.mass_yield.value < 1]
        self._off_scale = [run for run in runs if not 0 < run.mass_yield.value < 1]

        slowness = _slowness(self.run_at(1e-9))
        self._q = [run.conditions.q_L_h_m2 * _slowness(run) / slowness for run in self.runs]
        if not self._q or max(self._q) < _LEAST_SPAN * min(self._q):
            raise InputError(
                f"a prediction from yields alone needs runs of {settled.material} at two or more values of "
                "q, with yields between 0 and 1. Add a run at another flow, or give the feed's sizes."
            )
        yields = [run.mass_yield.value for run in self.runs]
        self.line = ProbitLine.through(self._q, yields)
        self._rivals = self.line.rivals(self._q, yields)
        if self.line.slope > -1e-9:
            raise InputError(
                f"the yields of {settled.material} do not fall as q rises, so they give no line. "
                f"Check the runs {', '.join(_labels(self.runs)[:10])}."
            )
        self._days = self.line.days(self._q, yields, [run.trial for run in self.runs])

    @property
    def simulated(self) -> bool:
        """Whether the answer rests on simulated runs."""
        return any(run.simulated for run in self.runs)

    @property
    def notes(self) -> tuple[str, ...]:
        """What the range rests on, where that is no cause for a warning."""
        return (self._days.note("The line through the yields"),)

    @property
    def equivalent_flows(self) -> list[float]:
        """For each run, the flow at which this plan would match it."""
        return [q * self.sigma_m2 for q in self._q]

    @property
    def _q_range(self) -> tuple[float, float]:
        return min(self._q), max(self._q)

    def mass_yield(self, flow: float) -> float:
        """The yield at a flow."""
        return self.line.value(self.run_at(flow).conditions.q_L_h_m2)

    def _departures(self, run: RunSummary) -> list[Departure]:
        tried: dict[str, list[float]] = {"q": self._q}
        for earlier in self.runs:
            for name, value in ranged_conditions(earlier).items():
                tried.setdefault(name, []).append(value)
        ranges = {name: (min(values), max(values)) for name, values in tried.items()}
        outside = beyond_ranges(ranges, {"q": run.conditions.q_L_h_m2, **ranged_conditions(run)})
        if self.runs[0].machine != self.plan.machine:
            outside.append(Departure("machine"))
        return outside

    def yield_range(self, flow: float) -> tuple[float, float]:
        """The 95 % range of a new run. Outside the runs, it is the envelope of the rival lines' ranges."""
        run = self.run_at(flow)
        lines = [self.line, *self._rivals] if self._departures(run) else [self.line]
        lows, highs = zip(*(line.range(run.conditions.q_L_h_m2, self._days) for line in lines), strict=True)
        return min(lows), max(highs)

    def _warnings(self, outside: list[Departure]) -> Iterator[DataWarning]:
        if outside:
            yield of_predictions.OutsideTheRuns(outside, self.runs[0].machine)
        if math.isnan(self.line.margin):
            yield of_predictions.NoRange("two yields")
        if self.line.slope_is_unsure:
            yield of_predictions.YieldsShowNoTrend()
        if self._off_scale:
            yield of_predictions.YieldsLeftOut(
                _labels(self._off_scale), "it needs yields above 0 and below 1"
            )
        if self._sized:
            yield of_predictions.YieldsLeftOut(
                _labels(self._sized), "a feed that was sized may be another feed"
            )
        if self.simulated:
            yield of_predictions.RestsOnSimulation()

    def at(self, flow: float) -> Prediction:
        """The prediction at a flow. It has no curve and no sizes."""
        run, plan = self.run_at(flow), self.plan
        outside = self._departures(run)
        duty = f"{plan.material} on {plan.machine} at {plan.speed_rpm:.0f} rpm and {flow:.4g} L/h"
        next_run = f"{duty}, with the plan's other conditions." if outside else ""
        return self._prediction(run, self.mass_yield(flow), outside, next_run, self._warnings(outside))


def yield_model(models: CampaignModels, plan: Plan) -> YieldModel:
    """The model from sizes and a calibration; or that from yields, where there are no sizes."""
    runs = runs_with_yields(plan, models)
    return ProbitModel(models, plan, runs) if runs else CurveModel(models, plan)
