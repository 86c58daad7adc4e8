"""Liquid water at atmospheric pressure, from the IAPWS formulations."""

from functools import lru_cache
from typing import Annotated

import numpy as np

from centrilab.physics.checks import require
from centrilab.physics.dimensions import (
    Density,
    Named,
    Temperature,
    Viscosity,
)

ATMOSPHERE = 101325.0


@lru_cache(maxsize=1024)
def _iapws(temperature: float) -> tuple[float, float]:
    from chemicals.iapws import iapws97_rho
    from chemicals.viscosity import mu_IAPWS

    density = iapws97_rho(temperature, ATMOSPHERE)  # type: ignore[no-untyped-call]
    return density, mu_IAPWS(temperature, density)


def water_properties(
    temperature: Annotated[Temperature, "The water's temperature."],
) -> tuple[
    Annotated[Density, Named("density"), "The density at atmospheric pressure."],
    Annotated[Viscosity, Named("viscosity"), "The dynamic viscosity."],
]:
    """Density (kg/m³) and viscosity (Pa s) of water from 0 to 99.9 °C. The SI unit of temperature is K.

    References
    ----------
    IAPWS (2007) for the density and Huber et al. (2009) for the viscosity, as the package chemicals
    implements them.

    Examples
    --------
    >>> density, viscosity = water_properties(293.15)
    >>> round(density, 1), round(viscosity * 1000, 3)
    (998.2, 1.002)
    """
    is_liquid = (temperature >= 273.15) & (temperature <= 373.05)
    require(is_liquid, "water is not liquid at {:g} °C", temperature - 273.15)
    if isinstance(temperature, float | int):
        return _iapws(temperature)
    return np.vectorize(_iapws, otypes=[float, float])(temperature)
