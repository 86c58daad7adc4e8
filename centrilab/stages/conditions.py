"""From a run's settings to Σ, q and how its particles settle."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from centrilab.analysis.curves.separation import Settling
from centrilab.campaign.machines import FeedZone, Machine, rad_per_s
from centrilab.campaign.materials import Material
from centrilab.errors import InputError
from centrilab.physics import shear
from centrilab.physics.disc_flow import gap_number, stack_pressure_drop
from centrilab.physics.settling import critical_size, hindered_factor
from centrilab.physics.water import water_properties

L_H = 1 / 3.6e6  # one litre an hour, in m³/s


@dataclass(frozen=True)
class Conditions:
    values: dict[str, float]
    settling: Settling
    liquid_source: str


def _liquid(numbers: Mapping[str, float], material: Material) -> tuple[float, float, str]:
    density = numbers.get("liquid_density_kg_m3", material.liquid_density_kg_m3)
    viscosity = numbers.get("viscosity_mPa_s", material.viscosity_mPa_s)
    if density and viscosity:
        return density, viscosity, "given"
    try:
        water_density, water_viscosity = water_properties(numbers["temperature_C"] + 273.15)
    except ValueError as error:
        raise InputError(f"{error}. Give the liquid's density and viscosity.", "bad_value") from None
    source = "water" if not (density or viscosity) else "partly water"
    return density or water_density, viscosity or water_viscosity * 1000, source


def _density(numbers: Mapping[str, float], material: Material, liquid: float) -> tuple[float, float, float]:
    """The density difference, as `Settling` takes it."""
    law = None if "density_kg_m3" in numbers else material.density_law
    solid = law.base_kg_m3 if law else numbers.get("density_kg_m3", material.density_kg_m3)
    if solid is None:
        raise InputError("no density_kg_m3 is given, here or for the material.", "missing_value")
    if solid < liquid or (solid == liquid and not law):
        raise InputError(
            f"the solid ({solid:g} kg/m³{', for the largest particles' * bool(law)}) is lighter than its "
            f"liquid ({liquid:.5g} kg/m³), so it would not settle. Check both densities.",
            "solid_floats",
        )
    return (solid - liquid, law.coefficient_kg_m3, law.exponent) if law else (solid - liquid, 0.0, 0.0)


def _hindered(numbers: Mapping[str, float], material: Material) -> dict[str, float]:
    if not material.hindered_settling:
        return {}
    if (solids := numbers.get("solids_fraction", material.solids_fraction)) is None:
        raise InputError(
            "hindered settling needs a solids_fraction, here or for the material.", "missing_value"
        )
    factor = hindered_factor(solids, material.hindered_settling, material.hindered_constant)
    return {"solids_fraction": solids, "hindered_factor": factor}


def _between_discs(
    machine: Machine, flow: float, speed: float, discs: int, density: float, viscosity: float
) -> dict[str, float]:
    """The arguments are in SI."""
    if not (machine.gap_mm and machine.half_angle_deg and machine.outer_radius_m and machine.inner_radius_m):
        return {}
    if machine.inner_radius_m >= machine.outer_radius_m:  # unchecked where the maker's Σ is given
        return {}
    gap, angle, radii = (
        machine.gap_mm / 1000,
        math.radians(machine.half_angle_deg),
        (machine.outer_radius_m, machine.inner_radius_m),
    )
    return {
        "gap_number": gap_number(gap, speed, angle, viscosity / density),
        "stack_pressure_kPa": stack_pressure_drop(flow, speed, discs, *radii, angle, gap, density, viscosity)
        / 1000,
    }


def _feed_zone(
    zone: FeedZone, flow: float, speed: float, density: float, viscosity: float
) -> dict[str, float]:
    """What the design's geometry gives. The arguments are in SI."""
    values = {"rib_velocity_m_s": speed * zone.rib_radius_m} if zone.rib_radius_m else {}
    if zone.distributor_radius_m and zone.volume_L:
        power, volume = (
            shear.feed_zone_power(flow, density, speed, zone.distributor_radius_m),
            zone.volume_L / 1000,
        )
        values["power_kW_m3"] = power / volume / 1000
        values["velocity_gradient_1_s"] = shear.velocity_gradient(power, volume, viscosity)
        values["kolmogorov_um"] = shear.kolmogorov_length(power, volume, density, viscosity) * 1e6
    return values


def conditions(
    numbers: Mapping[str, float], machine: Machine, material: Material, feed_zone: str
) -> Conditions:
    """`numbers` are the columns of runs.csv. A batch's own properties win over the material's."""
    needed = {"flow_L_h", "speed_rpm", *(["discs"] if machine.needs_discs else [])}
    if not (material.liquid_density_kg_m3 and material.viscosity_mPa_s):
        needed.add("temperature_C")
    if not needed <= numbers.keys():  # a run with only k and n
        return Conditions({}, Settling(math.nan, 1.0), "")
    liquid, viscosity, source = _liquid(numbers, material)
    flow, speed = numbers["flow_L_h"], numbers["speed_rpm"]
    try:
        sigma = machine.sigma(numbers)
    except ValueError as error:
        raise InputError(f"{error}.", "bad_value") from None
    hindered = _hindered(numbers, material)
    unit_size = (
        critical_size(flow * L_H, sigma * hindered.get("hindered_factor", 1.0), 1.0, viscosity / 1000) * 1e6
    )
    settling = Settling(unit_size, *_density(numbers, material, liquid))
    critical = settling.critical_um
    values = {
        "flow_L_h": flow,
        "sigma_m2": sigma,
        "q_L_h_m2": flow / sigma,
        "dc_um": critical,
        "density_kg_m3": liquid + float(settling.density_difference(np.array(critical))),
        "liquid_density_kg_m3": liquid,
        "viscosity_mPa_s": viscosity,
    }
    values |= hindered
    if machine.efficiency_factor > 0:
        values["equivalent_flow_m_s"] = flow * L_H / (machine.efficiency_factor * sigma)
    if "discs" in numbers and machine.type == "disc-stack":
        values["flow_per_gap_L_h"] = flow / numbers["discs"]
        values |= _between_discs(
            machine, flow * L_H, rad_per_s(speed), int(numbers["discs"]), liquid, viscosity / 1000
        )
    values |= _feed_zone(machine.feed_zone(feed_zone), flow * L_H, rad_per_s(speed), liquid, viscosity / 1000)
    return Conditions(values, settling, source)


def flow_ratio(numbers: Mapping[str, float]) -> float:
    """The supernatant's flow over the feed's: 1 unless the solids stream takes liquid with it."""
    return numbers["supernatant_flow_L_h"] / numbers["flow_L_h"] if "supernatant_flow_L_h" in numbers else 1.0
