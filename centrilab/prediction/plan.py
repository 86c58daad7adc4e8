"""A run to be made, and what the campaign knows that bears on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.sizes.distribution import Distribution
from centrilab.campaign.config import Config, defined
from centrilab.campaign.sheets.columns import RUN_COLUMNS
from centrilab.errors import InputError, Names, suggest
from centrilab.prediction.yield_sources import SOURCES
from centrilab.stages.results.campaign_results import Calibrations, MachineCalibration, MaterialLaw
from centrilab.stages.results.run_results import RunSummary

_SETTABLE = ("density_kg_m3", "liquid_density_kg_m3", "viscosity_mPa_s", "solids_fraction", "spin_volume_mL")


@dataclass(frozen=True)
class CampaignModels:
    """What a campaign has learnt."""

    config: Config
    calibrations: Calibrations
    laws: Sequence[MaterialLaw]
    sheared_runs: Sequence[RunSummary]  # the runs that broke, have a sheared median, and count
    runs_with_yields: Sequence[RunSummary] = ()  # the runs that have a q and a yield, and count
    runs_with_lysis: Sequence[RunSummary] = ()


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A run to be made, at any flow. `numbers` holds its other columns of runs.csv."""

    machine: str
    material: str
    numbers: Mapping[str, float]
    feed: Distribution | None = None
    median_um: float | None = None  # with `gsd`, in place of `feed`
    gsd: float | None = None
    feed_zone: str = ""
    disc_position: str | None = None
    breakup: Literal["auto", "law", "none"] = "auto"
    curve: Curve | None = None  # in place of the calibration
    yield_from: str | None = None  # in place of the material's

    @property
    def speed_rpm(self) -> float:
        """The bowl's speed."""
        return self.numbers["speed_rpm"]

    def at_speed(self, speed_rpm: float) -> "Plan":
        """The same plan at another speed."""
        return replace(self, numbers={**self.numbers, "speed_rpm": speed_rpm})


def _check_numbers(plan: Plan, models: CampaignModels) -> None:
    fitted = models.calibrations.fitted
    regressors = {term.removeprefix("ln ") for entry in fitted for term in entry.calibration.terms}
    usable = {"speed_rpm", "discs", "temperature_C", *_SETTABLE, *regressors} - {"q", "Q"}
    for name, value in plan.numbers.items():
        if name not in usable:
            raise InputError(f"'{name}' plays no part in a prediction. {suggest(name, sorted(usable))}")
        column = RUN_COLUMNS.get(name)
        if column and not column.low <= value <= column.high:
            raise InputError(f"{name} must lie between {column.low:g} and {column.high:g}, not at {value:g}.")
    if plan.yield_from is not None and plan.yield_from not in SOURCES:
        raise InputError(f"a yield is from one of {', '.join(SOURCES)}, not from '{plan.yield_from}'.")
    if plan.curve and not (0.01 <= plan.curve.k <= 100 and 0.1 <= plan.curve.n <= 100):
        raise InputError("a curve's k must lie between 0.01 and 100, and its n between 0.1 and 100.")


def _feed_zone(plan: Plan, models: CampaignModels) -> str:
    """The plan's own; or else the only one that was run; or else the reference design."""
    tried = {run.feed_zone for run in sheared_runs(plan, models)}
    if not plan.feed_zone:
        return tried.pop() if len(tried) == 1 else models.config.analysis.reference_feed_zone
    described = models.config.machines[plan.machine].feed_zones
    zones = Names(sorted({*described, *tried, *models.calibrations.zones} - {""}))
    if zones.find(plan.feed_zone) is None:
        raise InputError(f"the feed zone '{plan.feed_zone}' is unknown. {zones.suggest(plan.feed_zone)}")
    return plan.feed_zone


def checked(plan: Plan, models: CampaignModels) -> Plan:
    """The plan with its names as the config spells them. Raises InputError for what is wrong or missing."""
    _check_numbers(plan, models)
    config = models.config
    plan = replace(
        plan,
        machine=defined(plan.machine, config.machines, "machine"),
        material=defined(plan.material, config.materials, "material"),
    )
    material = config.materials[plan.material]
    if config.machines[plan.machine].type == "other":
        raise InputError(
            f"{plan.machine} is of `type: other`, which has no Σ, so its yield cannot be carried to another "
            "flow or speed. Only a centrifuge's can."
        )
    if config.machines[plan.machine].needs_discs and "discs" not in plan.numbers:
        raise InputError(f"{plan.machine} is given by its geometry, so it needs the number of discs.")
    if "temperature_C" not in plan.numbers and not (
        material.liquid_density_kg_m3 and material.viscosity_mPa_s
    ):
        raise InputError(f"{plan.material} is in water, so it needs the temperature.")
    if "solids_fraction" in plan.numbers and not material.hindered_settling:
        raise InputError(f"solids_fraction has no effect unless {plan.material} has hindered_settling.")
    has_sheared_runs = bool(sheared_runs(plan, models))
    return replace(
        plan,
        feed_zone=_feed_zone(plan, models),
        breakup=plan.breakup if has_sheared_runs or plan.feed_zone else "none",
    )


def sheared_runs(plan: Plan, models: CampaignModels) -> list[RunSummary]:
    """The runs that show how the material breaks: on the plan's machine, or else on its stand-in."""
    of_material = [run for run in models.sheared_runs if run.material == plan.material]
    for machine in (plan.machine, models.config.machines[plan.machine].calibration_from):
        runs = [run for run in of_material if run.machine == machine]
        if runs:
            return runs
    return []


def calibration_for(plan: Plan, calibrations: Calibrations) -> MachineCalibration:
    """That of the plan's machine and disc position, or of the machine that stands in for it."""
    candidates = calibrations.of_machine(plan.machine)
    if not candidates:
        raise InputError(
            f"{plan.machine} has no calibration. It needs runs with a material that does not break, "
            "or `calibration_from` in config.yaml, or a curve's k and n. To predict from yields alone, give "
            "no sizes, and a material that was run at two or more flows on it or on its `calibration_from`."
        )
    if plan.disc_position is None and len(candidates) == 1:
        return candidates[0]
    calibration = calibrations.find(plan.machine, plan.disc_position or "")
    if calibration is None:
        positions = ", ".join(f"'{candidate.disc_position}'" for candidate in candidates)
        raise InputError(f"{plan.machine} is calibrated at the disc positions {positions}: name one of them.")
    return calibration
