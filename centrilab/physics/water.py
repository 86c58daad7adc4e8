"""Liquid water at atmospheric pressure, from the IAPWS formulations."""

from functools import lru_cache
from typing import Annotated

from centrilab.physics.dimensions import (
    Density,
    Temperature,
    Viscosity,
)

ATMOSPHERE = 101325.0


@lru_cache(maxsize=1024)
def water_properties(
    temperature: Temperature,
) -> tuple[Annotated[Density, "density"], Annotated[Viscosity, "viscosity"]]:
    """Density (kg/m³) and viscosity (Pa s) of water from 0 to 99.9 °C. The SI unit of temperature is K.

    >>> density, viscosity = water_properties(293.15)
    >>> round(density, 1), round(viscosity * 1000, 3)
    (998.2, 1.002)
    """
    from chemicals.iapws import iapws97_rho
    from chemicals.viscosity import mu_IAPWS

    if not 273.15 <= temperature <= 373.05:
        raise ValueError(f"water is not liquid at {temperature - 273.15:g} °C")
    density = iapws97_rho(temperature, ATMOSPHERE)  # type: ignore[no-untyped-call]
    return density, mu_IAPWS(temperature, density)
