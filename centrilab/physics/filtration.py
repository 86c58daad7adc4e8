"""Filtration through an incompressible cake, on a medium of no resistance."""

import math
from typing import Annotated

from centrilab.physics.checks import ordered, positive, require
from centrilab.physics.dimensions import (
    Area,
    Concentration,
    Density,
    Length,
    Pressure,
    Radius,
    Rate,
    Speed,
    Time,
    Volume,
)
from centrilab.physics.elementwise import log, sqrt


def cake_resistance(
    time: Time,
    volume: Annotated[Volume, "Of filtrate."],
    area: Area,
    pressure: Pressure,
    solids: Concentration,
) -> Rate:
    """μα (1/s) from a test at constant pressure: t = μα ρ₀ (V/A)² / (2 Δp).

    `solids` is ρ₀, in kg for each m³ of filtrate. Divide by the viscosity for α in m/kg.

    >>> round(cake_resistance(1920, 250e-6, 8.3e-4, 1.01e5, 16) / 1e8, 2)
    2.67
    """
    positive(time=time, volume=volume, area=area, pressure=pressure, solids=solids)
    return 2 * pressure * time / (solids * (volume / area) ** 2)


def cake_radius(
    volume: Annotated[Volume, "Of filtrate."],
    solids: Concentration,
    cake_density: Concentration,
    radius: Annotated[Radius, "Of the basket."],
    height: Length,
) -> Radius:
    """The radius (m) of the cake's surface once `volume` has been filtered in a basket.

    `cake_density` is the mass of solids in each m³ of cake.
    """
    positive(volume=volume, solids=solids, cake_density=cake_density, radius=radius, height=height)
    squared = radius**2 - solids * volume / (cake_density * math.pi * height)
    require(squared > 0, "the cake must fit in the basket")
    return sqrt(squared)


def filtration_time(
    resistance: Annotated[Rate, "μα, as cake_resistance gives it."],
    cake_density: Concentration,
    liquid_density: Density,
    speed: Speed,
    radius: Annotated[Radius, "Of the basket."],
    cake_radius: Radius,
    liquid_radius: Radius,
) -> Time:
    """The time (s) to build a cake in a basket of radius R₀, with the liquid's surface at R₁.

    t = μα ρ_c R_c² ((R₀/R_c)² − 1 − 2 ln(R₀/R_c)) / (2 ρ ω² (R₀² − R₁²))
    """
    positive(
        resistance=resistance,
        cake_density=cake_density,
        liquid_density=liquid_density,
        speed=speed,
        cake_radius=cake_radius,
    )
    ordered(cake_radius, radius)
    require((liquid_radius >= 0) & (liquid_radius <= cake_radius), "the liquid must cover the cake")
    ratio = radius / cake_radius
    drive = 2 * liquid_density * speed**2 * (radius**2 - liquid_radius**2)
    return resistance * cake_density * cake_radius**2 * (ratio**2 - 1 - 2 * log(ratio)) / drive
