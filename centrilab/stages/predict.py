"""Predict: the yield of a run that has not been made."""

import contextlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from centrilab.analysis.distribution import Distribution, lognormal
from centrilab.analysis.roots import regula_falsi
from centrilab.analysis.separation import combined, predicted_yield, split, yield_gradient, yield_interval
from centrilab.campaign.config import Config, defined, spelled
from centrilab.campaign.machines import rad_per_s
from centrilab.campaign.runs import Run
from centrilab.campaign.sheets.columns import RUN_COLUMNS
from centrilab.errors import InputError, UndeterminedError, suggest
from centrilab.physics.settling import g_level, reynolds_number
from centrilab.stages.calibrate import setup_name, term_values
from centrilab.stages.compare import MaterialLaw
from centrilab.stages.conditions import conditions
from centrilab.stages.expected_breakup import Breakup, expected_breakup
from centrilab.stages.invert import GROWN, range_warning, scale_error
from centrilab.stages.records import Calibrations, MachineCalibration, RunSummary

_SETTABLE = ("density_kg_m3", "liquid_density_kg_m3", "viscosity_mPa_s", "solids_fraction", "spin_volume_mL")
NO_PEAK = "The best flow lies at the end of what the calibration reaches, and is no true peak."


@dataclass(frozen=True)
class Knowledge:
    """What a campaign has learnt."""

    config: Config
    calibrations: Calibrations
    laws: Sequence[MaterialLaw]
    inverted: Sequence[RunSummary]  # the runs that broke, and count


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A run to be made. `numbers` holds columns of runs.csv, apart from the flow."""

    machine: str
    material: str
    numbers: Mapping[str, float]
    feed: Distribution | None = None
    median_um: float | None = None
    gsd: float | None = None
    feed_zone: str = ""
    disc_position: str | None = None
    breakup: Literal["auto", "law", "none"] = "auto"


@dataclass(frozen=True)
class Expected:
    """A run to be expected. The range is 95 %, for one new run; NaN where the calibration has no errors."""

    flow_L_h: float
    mass_yield: float
    yield_low: float
    yield_high: float
    extrapolated: bool
    supernatant: Distribution  # in shares of the feed's volume
    solids: Distribution
    warnings: tuple[str, ...]
    details: dict[str, float] = field(repr=False)  # its conditions, k and n


def _check_numbers(plan: Plan, known: Knowledge) -> None:
    terms = {
        term.removeprefix("ln ") for found in known.calibrations.fitted for term in found.calibration.terms
    }
    usable = {"speed_rpm", "discs", "temperature_C", *_SETTABLE, *terms} - {"q", "Q"}
    for name, value in plan.numbers.items():
        if name not in usable:
            raise InputError(f"'{name}' plays no part in a prediction. {suggest(name, sorted(usable))}")
        if name in RUN_COLUMNS and not RUN_COLUMNS[name].low <= value <= RUN_COLUMNS[name].high:
            raise InputError(
                f"{name} must lie between {RUN_COLUMNS[name].low:g} and {RUN_COLUMNS[name].high:g}, not "
                f"at {value:g}."
            )


def _calibration(known: Knowledge, machine: str, position: str | None) -> MachineCalibration:
    own = [found for found in known.calibrations.fitted if found.machine == machine]
    if found := (
        own[0] if position is None and len(own) == 1 else known.calibrations.find(machine, position or "")
    ):
        return found
    if not own:
        raise InputError(f"{machine} has no calibration. It needs runs with a material that does not break.")
    positions = ", ".join(f"'{one.disc_position}'" for one in own)
    raise InputError(f"{machine} is calibrated at the disc positions {positions}: name one of them.")


class Forecast:
    """One plan, at any flow. Raises InputError where the plan cannot be followed."""

    def __init__(self, known: Knowledge, plan: Plan) -> None:
        _check_numbers(plan, known)
        config = known.config
        machine, material = (
            defined(plan.machine, config.machines, "machine"),
            defined(plan.material, config.materials, "material"),
        )
        self.known, self.plan = known, replace(plan, machine=machine, material=material)
        self.machine, self.material = config.machines[machine], config.materials[material]
        self.calibration, self.notes = _calibration(known, machine, plan.disc_position), list[str]()
        if self.machine.needs_discs and "discs" not in plan.numbers:
            raise InputError(
                f"{machine} is given by its geometry, so it needs the number of discs (--discs)."
            )
        if "temperature_C" not in plan.numbers and not (
            self.material.liquid_density_kg_m3 and self.material.viscosity_mPa_s
        ):
            raise InputError(f"{material} is in water, so it needs the temperature (--temperature).")
        self.runs = [
            run for run in known.inverted if (run.run.machine, run.run.material) == (machine, material)
        ]
        self.law = next(
            (one.law for one in known.laws if (one.machine, one.material) == (machine, material)), None
        )
        if self.law and not self.law.exponent_se > 0:  # too few runs to say how well it holds
            self.law = None
        self.zone, feed = self._zone(), self._feed()
        self.breakup = self._breakup(feed)
        if self.breakup:
            feed = lognormal(self.breakup.median, self.breakup.gsd)
        if feed is None:
            raise InputError(f"the feed of {material} is needed: --median with --gsd, or --feed.")
        self.feed: Distribution = feed
        self.simulated = self.calibration.simulated or bool(
            self.breakup and any(run.run.simulated for run in self.runs)
        )
        self.notes += ["This rests on simulated data."] * self.simulated

    def _zone(self) -> str:
        named = {run.run.feed_zone for run in self.runs}
        zones = sorted({*self.machine.feed_zones, *named, *self.known.calibrations.zones} - {""})
        if self.plan.feed_zone and spelled(self.plan.feed_zone, zones) not in zones:
            raise InputError(
                f"the feed zone '{self.plan.feed_zone}' is unknown. {suggest(self.plan.feed_zone, zones)}"
            )
        return self.plan.feed_zone or (
            named.pop() if len(named) == 1 else self.known.config.analysis.reference_feed_zone
        )

    def _feed(self) -> Distribution | None:
        if self.plan.feed:
            if not self.plan.feed.amounts.sum() > 0:
                raise InputError("the feed holds no particles.")
            return self.plan.feed.to("volume")
        if self.plan.median_um is None:
            return None
        gsd = self.plan.gsd or self.material.gsd or (self.runs[0]["feed_gsd"] if self.runs else 0.0)
        if not gsd:
            raise InputError(
                f"the feed's width is needed: give --gsd, or a gsd for {self.plan.material} in config.yaml."
            )
        if not (1 < gsd <= 10 and 1e-3 <= self.plan.median_um <= 1e4):
            raise InputError(
                "the feed's median must lie between 0.001 and 10,000 µm, and its gsd between 1 and 10."
            )
        return lognormal(self.plan.median_um, gsd)

    def _breakup(self, feed: Distribution | None) -> Breakup | None:
        if not self.material.shear_sensitive:
            return None
        if self.plan.breakup == "none" or not (self.runs or self.plan.feed_zone):
            self.notes.append(
                f"{self.plan.material} breaks, but no breakup is allowed for here: expect a lower yield."
            )
            return None
        velocity, speed = self.run(self.some_flow)["rib_velocity_m_s"], self.plan.numbers["speed_rpm"]
        try:
            found = expected_breakup(
                self.runs, self.zone, speed, velocity, self.law, self.plan.breakup == "law"
            )
        except UndeterminedError as error:
            raise InputError(f"{error}. Choose with --feed-zone, or give --breakup none.") from None
        if feed and feed.percentile(50) <= found.median:
            self.notes.append(
                f"The feed is already finer than the {found.median:.2f} µm that the feed zone leaves, "
                "so it is taken not to break."
            )
            return None
        if feed:
            self.notes.append(
                "The feed's own sizes play no part, since the feed zone breaks it to those of the "
                "campaign's runs."
            )
        if grown := sum(run["median_ratio"] > GROWN for run in self.runs):
            self.notes.append(
                f"In {grown} of the runs behind this, the sheared median is above the feed's. "
                "Check them first."
            )
        if found.extrapolated:
            self.notes.append(
                "The rib-velocity law is extrapolated: no run had such a speed with this feed zone."
            )
        if self.law and self.law.exponent > 0:
            self.notes.append("By the rib-velocity law, a faster bowl breaks less. Doubt the runs behind it.")
        if not found.error > 0 or found.batches < 3:
            self.notes.append(
                "The range leaves out how breakup varies between batches: the trials are too few to show it."
            )
        return found

    @property
    def some_flow(self) -> float:
        """The flow (L/h) in the middle of the calibrated range."""
        middle = math.sqrt(math.prod(self.calibration.calibration.q_range))
        return middle * self.machine.sigma({**self.plan.numbers, "flow_L_h": 1e-9})

    def run(self, flow: float) -> RunSummary:
        numbers = {**self.plan.numbers, "flow_L_h": flow}
        found = conditions(numbers, self.machine, self.material, self.zone)
        run = Run(
            "",
            self.plan.machine,
            self.plan.material,
            numbers,
            self.zone,
            extra_numbers=dict(self.plan.numbers),
        )
        return RunSummary(
            run=run, settling=found.settling, breaks=self.material.shear_sensitive, values=found.values
        )

    def at(self, flow: float) -> Expected:
        """Raises UndeterminedError for a flow so far out that the calibration gives no curve."""
        run, line, sheared = self.run(flow), self.calibration.calibration, self.breakup
        terms = term_values(run, line.terms)
        # Sheared medians were inverted with these densities, and their scatter holds that of the curve.
        has_scatter = bool(sheared and sheared.error > 0)
        curve = line.curve(terms, new_run=not has_scatter)
        value, gradient = (
            predicted_yield(self.feed, run.settling, curve),
            yield_gradient(self.feed, run.settling, curve),
        )
        se, freedom = combined(
            curve, gradient, 0.0 if sheared else scale_error(run, self.calibration, self.known.config)
        )
        if sheared and has_scatter:
            larger = predicted_yield(lognormal(sheared.median * 1.0001, sheared.gsd), run.settling, curve)
            part = (larger - value) / 1e-4 * sheared.error
            se, own = math.hypot(se, part), se
            freedom = se**4 / max(own**4 / freedom + part**4 / sheared.freedom, 1e-300)
        low, high = yield_interval(value, se, freedom) if curve.has_errors else (math.nan, math.nan)
        outside = range_warning(self.calibration, terms)
        if outside and self._rises(run, terms, value):
            outside += (
                " So far out, the calibration has the yield rise with the flow, which cannot be: "
                "do not use it."
            )
        setup = setup_name(self.calibration.machine, self.calibration.disc_position)
        no_range = "" if curve.has_errors else f"There is no range: the calibration of {setup} has no errors."
        return Expected(
            flow,
            value,
            low,
            high,
            bool(outside or (sheared and sheared.extrapolated)),
            *split(self.feed, run.settling, curve),
            tuple(filter(None, (outside, no_range, self._too_fast(run), *self.notes))),
            {**run.values, "k": curve.k, "n": curve.n},
        )

    def _rises(self, run: RunSummary, terms: Mapping[str, float], value: float) -> bool:
        slower = self.run(run["flow_L_h"] * 0.999)
        curve = self.calibration.calibration.curve(term_values(slower, terms))
        return predicted_yield(self.feed, slower.settling, curve) < value - 1e-9

    def _too_fast(self, run: RunSummary) -> str:
        """Whether a particle of the critical size is past Stokes' law at the rotor's edge."""
        if not self.machine.outer_radius_m:
            return ""
        velocity = run["q_L_h_m2"] / 3.6e6 * g_level(rad_per_s(run["speed_rpm"]), self.machine.outer_radius_m)
        reynolds = reynolds_number(
            velocity, run["dc_um"] / 1e6, run["liquid_density_kg_m3"], run["viscosity_mPa_s"] / 1000
        )
        return f"At the critical size Re is {reynolds:.2g}. Above 1, Stokes' law overstates settling." * (
            reynolds > 1
        )

    def sweep(self, flows: Sequence[float]) -> list[Expected]:
        """At each of the flows that the calibration gives a curve for."""
        found = []
        for flow in flows:
            with contextlib.suppress(UndeterminedError, InputError):
                found.append(self.at(float(flow)))
        return found

    def for_yield(self, target: float) -> Expected:
        """At the flow that gives this yield. The search goes outward from the calibrated range."""
        if not 0 < target < 1:
            raise InputError(f"the target yield must be a fraction between 0 and 1, not {target:g}.")
        here = self.at(self.some_flow)
        step = 1.2 if here.mass_yield > target else 1 / 1.2
        for _ in range(50):
            if not (beyond := self.sweep([here.flow_L_h * step])):
                break
            if (beyond[0].mass_yield - target) * (here.mass_yield - target) <= 0:
                flow = regula_falsi(
                    lambda flow: self.at(flow).mass_yield - target, here.flow_L_h, beyond[0].flow_L_h
                )
                return self.at(flow)
            here = beyond[0]
        raise InputError(
            f"no flow gives a yield of {target:g}: the calibration reaches {here.mass_yield:.3f}, "
            f"at {here.flow_L_h:.3g} L/h."
        )

    def at_speed(self, speed_rpm: float) -> "Forecast":
        """The same plan at another speed, with breakup by the law."""
        return Forecast(
            self.known,
            replace(self.plan, numbers={**self.plan.numbers, "speed_rpm": speed_rpm}, breakup="law"),
        )


def best_flow(product: Forecast, other: Forecast) -> tuple[float, bool]:
    """The flow at which the product's yield most exceeds the other's, and whether that is a true peak.

    The search spans a factor of 30 either side of the calibrated range's middle.
    """
    flows, peak = product.some_flow * np.geomspace(1 / 30, 30, 61), True
    for _ in range(3):
        pairs = [(one, *other.sweep([one.flow_L_h])) for one in product.sweep(list(flows))]
        gaps = [
            (pair[0].mass_yield - pair[1].mass_yield, pair[0].flow_L_h) for pair in pairs if len(pair) == 2
        ]
        best = gaps.index(max(gaps))
        peak = peak and (0 < best < len(gaps) - 1 or len(flows) < 61)
        flows = np.geomspace(gaps[max(best - 1, 0)][1], gaps[min(best + 1, len(gaps) - 1)][1], 21)
    if gaps[best][0] < 1e-3:
        raise InputError(
            f"{other.plan.material} settles at least as fast as {product.plan.material}. "
            "Name the faster one as the material."
        )
    return gaps[best][1], peak
