"""A plan's yield from the yields of earlier runs alone: Φ⁻¹(E) is a line in ln q."""

import contextlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from centrilab.errors import InputError
from centrilab.prediction.from_sizes import CurveModel
from centrilab.prediction.model import Prediction, YieldModel, beyond_ranges
from centrilab.prediction.plan import CampaignModels, Plan, checked, sheared_runs
from centrilab.prediction.probit import ProbitLine
from centrilab.prediction.speed_lines import LEAST_SPAN, speed_lines
from centrilab.prediction.speeds import nearest, tested_speeds, weights
from centrilab.prediction.yield_sources import MIXED, SOURCES, in_words, measured_by, sources_used, yield_by
from centrilab.problems import of_predictions
from centrilab.problems.of_predictions import Departure
from centrilab.problems.warning import DataWarning
from centrilab.stages.calibrate.terms import ranged_conditions
from centrilab.stages.results.run_results import RunSummary

_VERY_DIFFERENT = 1.5  # as a factor between the flows that two sources give for one yield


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
    It is too where it brings none and the yield's source is chosen.
    """
    settled = checked(plan, models)
    breaks = models.config.materials[settled.material].shear_sensitive
    source = plan.yield_from or models.config.materials[settled.material].yield_from
    if plan.feed or plan.median_um is not None or plan.gsd or plan.curve:
        if plan.yield_from not in (None, "counts"):
            raise InputError(
                f"the yield {in_words(str(source))} is predicted from the runs' yields alone. Give no sizes "
                "and no curve with it."
            )
        return []
    if not source and breaks and (plan.breakup != "auto" or sheared_runs(settled, models)):
        return []
    of_material = [run for run in models.runs_with_yields if run.material == settled.material]
    for machine in (settled.machine, models.config.machines[settled.machine].calibration_from):
        runs = [run for run in of_material if run.machine == machine]
        if source and runs and not measured_by(runs, source):
            others = [name for name in SOURCES if measured_by(runs, name)]
            raise InputError(
                f"no run of {settled.material} on {machine} has a yield {in_words(source)}. "
                f"They have: {', '.join(others) or 'none that can be chosen'}."
            )
        if runs and (source or not all(map(_is_sized, runs))):
            return runs
    if source:
        raise InputError(f"no run of {settled.material} on {settled.machine} has a yield {in_words(source)}.")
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

    def __init__(
        self, models: CampaignModels, plan: Plan, runs: Sequence[RunSummary], compare_sources: bool = True
    ) -> None:
        super().__init__(models, plan)
        settled = self.plan
        self._asked = plan, runs
        self._compare_sources = compare_sources
        source = plan.yield_from or self.material.yield_from
        self._lacking = [run for run in runs if source and not yield_by(run, source).known]
        runs = measured_by(runs, source) if source else runs
        unsized = [run for run in runs if not _is_sized(run)]
        self._sized = [run for run in runs if unsized and _is_sized(run)]
        runs = _having(unsized or runs, "disc_position", plan.disc_position)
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
        if not self._q or max(self._q) < LEAST_SPAN * min(self._q):
            raise InputError(
                f"a prediction from yields alone needs runs of {settled.material} at two or more values of "
                "q, with yields between 0 and 1. Add a run at another flow, or give the feed's sizes."
            )
        yields = [run.mass_yield.value for run in self.runs]
        self._sources = sources_used(self.runs)
        self.yield_from = MIXED if self._sources[1:] else self._sources[0]
        self._speeds = tested_speeds(run.speed_rpm for run in self.runs)
        has_speeds = all(run.speed_rpm > 0 for run in self.runs)
        groups = [nearest(self._speeds, run.speed_rpm) if has_speeds else 0 for run in self.runs]
        self._by_speed = by_speed = speed_lines(self._q, yields, groups)
        shares = weights(self._speeds, settled.speed_rpm) if by_speed else {}
        self.line_speeds = [self._speeds[index] for index in shares]  # none, if one line serves all
        self._own = [index for index, group in enumerate(groups) if not by_speed or group in shares]
        if by_speed:
            self.line = by_speed.line(shares)
            self._neighbours = [by_speed.line({index: 1.0}) for index in shares]
            self._rivals = [rival.line(shares) for rival in by_speed.rivals()]
        else:
            self.line = ProbitLine.through(self._q, yields)
            self._neighbours = []
            self._rivals = self.line.rivals(self._q, yields)
        if self.line.slope > -1e-9:
            raise InputError(
                f"the yields of {settled.material} do not fall as q rises, so they give no line. "
                f"Check the runs {', '.join(_labels(self.runs)[:10])}."
            )
        trials = [run.trial for run in self.runs]
        self._days = by_speed.days(trials, self.line) if by_speed else self.line.days(self._q, yields, trials)

    @property
    def simulated(self) -> bool:
        """Whether the answer rests on simulated runs."""
        return any(run.simulated for run in self.runs)

    @property
    def notes(self) -> tuple[str, ...]:
        """What the range rests on, where that is no cause for a warning."""
        notes = [self._days.note("The line through the yields")]
        if self._by_speed:
            slopes = "slope" if self._by_speed.has_own_slopes else "one slope for all"
            own = f"its own height{' and' if self._by_speed.has_own_slopes else ', with'} {slopes}"
            notes.insert(
                0,
                "The speeds differ by more than Σ explains, so for the yield "
                f"{in_words(str(self.yield_from))} each has a line of {own}.",
            )
        return tuple(notes)

    @property
    def own_runs(self) -> list[RunSummary]:
        """The runs at the speeds whose lines this plan takes; all, if one line serves all."""
        return [self.runs[index] for index in self._own]

    @property
    def equivalent_flows(self) -> list[float]:
        """For each of `own_runs`, the flow at which this plan would match it."""
        return [self._q[index] * self.sigma_m2 for index in self._own]

    @property
    def _q_range(self) -> tuple[float, float]:
        own = [self._q[index] for index in self._own]
        return min(own), max(own)

    def mass_yield(self, flow: float) -> float:
        """The yield at a flow."""
        return self.line.value(self.run_at(flow).conditions.q_L_h_m2)

    def _departures(self, run: RunSummary) -> list[Departure]:
        tried: dict[str, list[float]] = {"q": list(self._q_range)}
        for earlier in self.own_runs:
            for name, value in ranged_conditions(earlier).items():
                tried.setdefault(name, []).append(value)
        ranges = {name: (min(values), max(values)) for name, values in tried.items()}
        if self._by_speed:
            ranges["speed"] = (
                min(each.speed_rpm for each in self.runs),
                max(each.speed_rpm for each in self.runs),
            )
        outside = beyond_ranges(ranges, {"q": run.conditions.q_L_h_m2, **ranged_conditions(run)})
        if self.runs[0].machine != self.plan.machine:
            outside.append(Departure("machine"))
        return outside

    def yield_range(self, flow: float) -> tuple[float, float]:
        """The 95 % range of a new run. Outside the runs, it is the envelope of the rival lines' ranges."""
        run = self.run_at(flow)
        lines = [self.line, *self._neighbours, *(self._rivals if self._departures(run) else [])]
        lows, highs = zip(*(line.range(run.conditions.q_L_h_m2, self._days) for line in lines), strict=True)
        return min(lows), max(highs)

    @cached_property
    def _by_other_sources(self) -> list["ProbitModel"]:
        """The same plan by each other yield that gives a line."""
        plan, runs = self._asked
        others = []
        for source in SOURCES if self._compare_sources else ():
            if source != self.yield_from and measured_by(runs, source):
                with contextlib.suppress(InputError):
                    others.append(ProbitModel(self.models, replace(plan, yield_from=source), runs, False))
        return others

    def _in_short(self) -> tuple[str, list[float]]:
        yields = [run.mass_yield.value for run in self.runs]
        return in_words(str(self.yield_from)), [min(yields), max(yields)]

    def unlike_sources(self, flow: float) -> list["ProbitModel"]:
        """The plan by each other source that needs a very different flow for the yield at this one."""
        ln_q = math.log(self.run_at(flow).conditions.q_L_h_m2)
        height = self.line.intercept + self.line.slope * ln_q
        return [
            other
            for other in self._by_other_sources
            if abs((height - other.line.intercept) / other.line.slope - ln_q) > math.log(_VERY_DIFFERENT)
        ]

    def _source_warnings(self, flow: float) -> Iterator[DataWarning]:
        if self.yield_from == MIXED:
            yield of_predictions.YieldSourcesMixed(self._sources)
        for other in self.unlike_sources(flow):
            yield of_predictions.YieldSourcesDiffer(*self._in_short(), *other._in_short())
        if self._lacking:
            yield of_predictions.YieldsLeftOut(
                _labels(self._lacking), f"it needs yields {in_words(str(self.yield_from))}"
            )

    def _warnings(self, flow: float, outside: list[Departure]) -> Iterator[DataWarning]:
        yield from self._source_warnings(flow)
        if self.line_speeds[1:]:
            yield of_predictions.BetweenSpeeds(self.plan.speed_rpm, self.line_speeds)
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
        warnings = self._warnings(flow, outside)
        return self._prediction(run, self.mass_yield(flow), outside, next_run, warnings)


def yield_model(models: CampaignModels, plan: Plan) -> YieldModel:
    """The model from sizes and a calibration; or that from yields, where there are no sizes."""
    runs = runs_with_yields(plan, models)
    return ProbitModel(models, plan, runs) if runs else CurveModel(models, plan)
