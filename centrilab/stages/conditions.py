"""From a run's settings to Σ, q and how its particles settle."""

from collections.abc import Mapping
from dataclasses import dataclass

from centrilab.analysis.separation import Settling
from centrilab.campaign.machines import Machine
from centrilab.campaign.materials import Material
from centrilab.errors import InputError
from centrilab.physics.settling import critical_size
from centrilab.physics.water import water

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
        water_density, water_viscosity = water(numbers["temperature_C"] + 273.15)
    except ValueError as error:
        raise InputError(f"{error}. Give the liquid's density and viscosity.", "bad_value") from None
    source = "water" if not (density or viscosity) else "partly water"
    return density or water_density, viscosity or water_viscosity * 1000, source


def conditions(numbers: Mapping[str, float], machine: Machine, material: Material) -> Conditions:
    """`numbers` are the columns of runs.csv. A batch's own properties win over the material's."""
    liquid, viscosity, source = _liquid(numbers, material)
    solid = numbers.get("density_kg_m3", material.density_kg_m3)
    if solid is None:
        raise InputError("no density_kg_m3 is given, here or for the material.", "missing_value")
    if solid <= liquid:
        raise InputError(
            f"the solid ({solid:g} kg/m³) is lighter than its liquid ({liquid:.5g} kg/m³), "
            f"so it would not settle. "
            "Check both densities.",
            "solid_floats",
        )
    flow = numbers["flow_L_h"]
    sigma = machine.sigma(numbers["speed_rpm"], int(numbers.get("discs", 1)))
    settling = Settling(critical_size(flow * L_H, sigma, 1.0, viscosity / 1000) * 1e6, solid - liquid)
    values = {
        "flow_L_h": flow,
        "sigma_m2": sigma,
        "q_L_h_m2": flow / sigma,
        "dc_um": settling.critical_um,
        "density_kg_m3": solid,
        "liquid_density_kg_m3": liquid,
        "viscosity_mPa_s": viscosity,
    }
    if "discs" in numbers:
        values["flow_per_gap_L_h"] = flow / numbers["discs"]
    return Conditions(values, settling, source)


def flow_ratio(numbers: Mapping[str, float]) -> float:
    """The supernatant's flow over the feed's: 1 unless the solids stream takes liquid with it."""
    return numbers["supernatant_flow_L_h"] / numbers["flow_L_h"] if "supernatant_flow_L_h" in numbers else 1.0
