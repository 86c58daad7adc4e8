"""From how a run was operated to its Σ, q and critical size."""

import math
from dataclasses import asdict, dataclass, replace

import numpy as np

from centrilab.analysis.curves.separation import BY_SIZE_ALONE, Settling
from centrilab.campaign.machines import FeedZone, Machine, rad_per_s
from centrilab.campaign.materials import Material
from centrilab.campaign.run import Operation
from centrilab.errors import InputError
from centrilab.physics import shear
from centrilab.physics.disc_flow import gap_number, stack_pressure_drop
from centrilab.physics.settling import critical_size, hindered_factor
from centrilab.physics.water import water_properties
from centrilab.problems.error_codes import ErrorCode
from centrilab.stages.results.run_results import Conditions, Source

L_H = 1 / 3.6e6  # one litre an hour, in m³/s


@dataclass(frozen=True)
class _Liquid:
    density: float  # kg/m³
    viscosity_mPa_s: float
    source: Source

    @property
    def viscosity(self) -> float:
        return self.viscosity_mPa_s / 1000


def _batch_or_material(of_batch: float, of_material: float | None) -> float | None:
    return of_batch if math.isfinite(of_batch) else of_material


def _liquid(operation: Operation, material: Material) -> _Liquid:
    """The liquid as given, with water at the run's temperature for what is not."""
    density = _batch_or_material(operation.liquid_density_kg_m3, material.liquid_density_kg_m3)
    viscosity = _batch_or_material(operation.viscosity_mPa_s, material.viscosity_mPa_s)
    if density and viscosity:
        return _Liquid(density, viscosity, Source.GIVEN)
    try:
        water_density, water_viscosity = water_properties(operation.temperature_C + 273.15)
    except ValueError as error:
        raise InputError(f"{error}. Give the liquid's density and viscosity.", ErrorCode.BAD_VALUE) from None
    source = Source.PARTLY_WATER if density or viscosity else Source.WATER
    return _Liquid(density or water_density, viscosity or water_viscosity * 1000, source)


def _settling(
    unit_size_um: float, operation: Operation, material: Material, liquid_density: float
) -> tuple[Settling, float]:
    """How fast each size moves, and the particles' density at d_c."""
    law = None if math.isfinite(operation.density_kg_m3) else material.density_law
    solid = law.base_kg_m3 if law else _batch_or_material(operation.density_kg_m3, material.density_kg_m3)
    if solid is None:
        raise InputError("no density_kg_m3 is given, here or for the material.", ErrorCode.MISSING_VALUE)
    if law and solid < liquid_density:
        raise InputError(
            f"by the density law, the largest particles ({solid:g} kg/m³) are lighter than their liquid "
            f"({liquid_density:.5g} kg/m³) and the smallest denser, so some would rise and some sink. "
            "Check the law and the liquid's density.",
            ErrorCode.SOLID_FLOATS,
        )
    if not law and solid == liquid_density:
        raise InputError(
            f"the particles are as dense as their liquid ({solid:g} kg/m³), so they neither sink nor rise. "
            "Check both densities.",
            ErrorCode.SOLID_FLOATS,
        )
    if law:
        settling = Settling(unit_size_um, solid - liquid_density, law.coefficient_kg_m3, law.exponent)
        return settling, liquid_density + float(settling.density_difference(np.array(settling.critical_um)))
    return Settling(unit_size_um, abs(solid - liquid_density)), solid


def _hindrance(operation: Operation, material: Material) -> tuple[float, float]:
    """The solids fraction, and the factor by which it slows settling; NaN for a material that is not
    hindered.
    """
    if not material.hindered_settling:
        return math.nan, math.nan
    solids = _batch_or_material(operation.solids_fraction, material.solids_fraction)
    if solids is None:
        raise InputError(
            "hindered settling needs a solids_fraction, here or for the material.", ErrorCode.MISSING_VALUE
        )
    return solids, hindered_factor(solids, material.hindered_settling, material.hindered_constant)


def _with_disc_flow(
    conditions: Conditions, operation: Operation, machine: Machine, liquid: _Liquid
) -> Conditions:
    """With what the geometry says of the flow between the discs."""
    if machine.type != "disc-stack" or math.isnan(operation.discs):
        return conditions
    conditions = replace(conditions, flow_per_gap_L_h=operation.flow_L_h / operation.discs)
    outer, inner = machine.outer_radius_m, machine.inner_radius_m
    if not (machine.gap_mm and machine.half_angle_deg and outer and inner and inner < outer):
        return conditions
    gap = machine.gap_mm / 1000
    angle = math.radians(machine.half_angle_deg)
    speed = rad_per_s(operation.speed_rpm)
    pressure = stack_pressure_drop(
        operation.flow_L_h * L_H,
        speed,
        int(operation.discs),
        outer,
        inner,
        angle,
        gap,
        liquid.density,
        liquid.viscosity,
    )
    return replace(
        conditions,
        gap_number=gap_number(gap, speed, angle, liquid.viscosity / liquid.density),
        stack_pressure_kPa=pressure / 1000,
    )


def _with_feed_zone(
    conditions: Conditions, operation: Operation, zone: FeedZone, liquid: _Liquid
) -> Conditions:
    """With what the design's geometry says of the shear."""
    speed = rad_per_s(operation.speed_rpm)
    if zone.rib_radius_m:
        conditions = replace(conditions, rib_velocity_m_s=speed * zone.rib_radius_m)
    if not (zone.distributor_radius_m and zone.volume_L):
        return conditions
    power = shear.feed_zone_power(operation.flow_L_h * L_H, liquid.density, speed, zone.distributor_radius_m)
    volume = zone.volume_L / 1000
    return replace(
        conditions,
        power_kW_m3=power / volume / 1000,
        velocity_gradient_1_s=shear.velocity_gradient(power, volume, liquid.viscosity),
        kolmogorov_um=shear.kolmogorov_length(power, volume, liquid.density, liquid.viscosity) * 1e6,
    )


def _is_complete(operation: Operation, machine: Machine, material: Material) -> bool:
    needed = [operation.flow_L_h, operation.speed_rpm]
    if machine.needs_discs:
        needed.append(operation.discs)
    if not (material.liquid_density_kg_m3 and material.viscosity_mPa_s):
        needed.append(operation.temperature_C)
    return all(map(math.isfinite, needed))


def run_conditions(operation: Operation, machine: Machine, material: Material, feed_zone: str) -> Conditions:
    """A run's conditions; none are known for one that has only k and n.

    A batch's own properties win over the material's. Raises InputError for a run that cannot be.
    """
    if machine.type == "other":
        return Conditions(settling=BY_SIZE_ALONE, is_other_separator=True)
    if not _is_complete(operation, machine, material):
        return Conditions()
    liquid = _liquid(operation, material)
    numbers = {name: value for name, value in asdict(operation).items() if math.isfinite(value)}
    try:
        sigma = machine.sigma(numbers)
        capture_sigma = machine.complete_capture_sigma(numbers)
    except ValueError as error:
        raise InputError(f"{error}.", ErrorCode.BAD_VALUE) from None
    flow = operation.flow_L_h * L_H
    solids, hindrance = _hindrance(operation, material)
    effective_sigma = sigma * hindrance if math.isfinite(hindrance) else sigma
    unit_size_um = critical_size(flow, effective_sigma, 1.0, liquid.viscosity) * 1e6
    settling, density = _settling(unit_size_um, operation, material, liquid.density)
    dc_um = settling.critical_um
    conditions = Conditions(
        settling=settling,
        spins_in_tubes=machine.type == "bottle",
        sigma_m2=sigma,
        q_L_h_m2=operation.flow_L_h / sigma,
        dc_um=dc_um,
        complete_capture_um=dc_um
        if capture_sigma == sigma
        else settling.size(math.sqrt(sigma / capture_sigma)),
        density_kg_m3=density,
        liquid_density_kg_m3=liquid.density,
        viscosity_mPa_s=liquid.viscosity_mPa_s,
        liquid_source=liquid.source,
        solids_fraction=solids,
        hindered_factor=hindrance,
        equivalent_flow_m_s=flow / (machine.efficiency_factor * sigma),
    )
    conditions = _with_disc_flow(conditions, operation, machine, liquid)
    return _with_feed_zone(conditions, operation, machine.feed_zone(feed_zone), liquid)
