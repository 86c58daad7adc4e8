"""Filtration through an incompressible cake, on a medium of no resistance."""

import math
from typing import Annotated

from centrilab.physics.arguments import (
    LiquidDensity,
    RotorSpeed,
)
from centrilab.physics.checks import ordered, positive, require
from centrilab.physics.dimensions import (
    Area,
    Concentration,
    Length,
    Pressure,
    Radius,
    Rate,
    Time,
    Volume,
)
from centrilab.physics.elementwise import log, sqrt

SlurrySolids = Annotated[Concentration, "The mass ρ₀ of solids for each volume of filtrate."]
CakeDensity = Annotated[Concentration, "The mass ρ_c of solids in each volume of cake."]
BasketRadius = Annotated[Radius, "The basket's radius R₀."]


def cake_resistance(
    time: Annotated[Time, "The time t that the test took."],
    volume: Annotated[Volume, "The volume V of filtrate."],
    area: Annotated[Area, "The filter's area A."],
    pressure: Annotated[Pressure, "The pressure drop Δp across the cake."],
    solids: SlurrySolids,
) -> Annotated[Rate, "μα, the liquid's viscosity times the cake's specific resistance."]:
    """μα (1/s) from a test at constant pressure: t = μα ρ₀ (V/A)² / (2 Δp).

    Divide by the viscosity for α in m/kg.

    References
    ----------
    Worked examples, example 6.

    Examples
    --------
    >>> round(cake_resistance(1920, 250e-6, 8.3e-4, 1.01e5, 16) / 1e8, 2)
    2.67
    """
    positive(time=time, volume=volume, area=area, pressure=pressure, solids=solids)
    return 2 * pressure * time / (solids * (volume / area) ** 2)


def cake_radius(
    volume: Annotated[Volume, "The volume V of filtrate."],
    solids: SlurrySolids,
    cake_density: CakeDensity,
    radius: BasketRadius,
    height: Annotated[Length, "The basket's height H."],
) -> Annotated[Radius, "The radius R_c of the cake's surface."]:
    """The radius (m) of the cake's surface once `volume` has been filtered in a basket.

    R_c = √(R₀² − ρ₀ V / (ρ_c π H))

    References
    ----------
    It is a mass balance of the solids, as in Worked examples, example 6.

    Examples
    --------
    >>> round(cake_radius(1.6, 16, 1090, 0.51, 0.45), 3)
    0.493
    """
    positive(volume=volume, solids=solids, cake_density=cake_density, radius=radius, height=height)
    squared = radius**2 - solids * volume / (cake_density * math.pi * height)
    require(squared > 0, "the cake must fit in the basket")
    return sqrt(squared)


def filtration_time(
    resistance: Annotated[Rate, "μα, as cake_resistance gives it."],
    cake_density: CakeDensity,
    liquid_density: LiquidDensity,
    speed: RotorSpeed,
    radius: BasketRadius,
    cake_radius: Annotated[Radius, "The radius R_c of the finished cake's surface."],
    liquid_radius: Annotated[Radius, "The radius R₁ of the liquid's surface."],
) -> Annotated[Time, "The time t of filtration."]:
    """The time (s) to build a cake in a basket of radius R₀, with the liquid's surface at R₁.

    t = μα ρ_c R_c² ((R₀/R_c)² − 1 − 2 ln(R₀/R_c)) / (2 ρ ω² (R₀² − R₁²))

    It holds for an incompressible cake on a medium of no resistance.

    References
    ----------
    Worked examples, example 6.

    Examples
    --------
    >>> round(filtration_time(2.67e8, 1090, 1000, 55.5, 0.51, 0.4934, 0.455) / 60)
    8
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
