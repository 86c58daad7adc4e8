"""Power and shear in a feed zone or a tank. Speeds are in rad/s."""

import math
from typing import Annotated

from centrilab.physics import elementwise
from centrilab.physics.checks import positive
from centrilab.physics.dimensions import (
    Density,
    Flow,
    Length,
    Number,
    Power,
    Pressure,
    Radius,
    Rate,
    Size,
    SizeInAnyUnit,
    Speed,
    Time,
    Viscosity,
    Volume,
)


def feed_zone_power(
    flow: Flow, density: Density, speed: Speed, radius: Annotated[Radius, "Of the distributor."]
) -> Power:
    """The power (W) lost in bringing the feed up to speed at the distributor's radius: ½ Q ρ ω² r².

    >>> round(feed_zone_power(300 / 3.6e6, 1000, 965, 0.0109), 2)
    4.61
    """
    positive(flow=flow, density=density, speed=speed, radius=radius)
    return 0.5 * flow * density * (speed * radius) ** 2


def velocity_gradient(power: Power, volume: Volume, viscosity: Viscosity) -> Rate:
    """The mean velocity gradient G (1/s): √(P / (V μ)).

    >>> round(velocity_gradient(4.61, 0.3e-3, 1e-3))
    3920
    """
    positive(power=power, volume=volume, viscosity=viscosity)
    return elementwise.sqrt(power / (volume * viscosity))


def kolmogorov_length(
    power: Power, volume: Volume, density: Annotated[Density, "Of the liquid."], viscosity: Viscosity
) -> Size:
    """The size (m) of the smallest eddies: (ν³/ε)^¼, with ε the mean power per mass.

    >>> round(kolmogorov_length(1.0, 1e-3, 1000, 1e-3) * 1e6, 1)
    31.6
    """
    positive(power=power, volume=volume, density=density, viscosity=viscosity)
    return elementwise.power((viscosity / density) ** 3 * density * volume / power, 0.25)


def pressure_power(flow: Flow, pressure_drop: Pressure) -> Power:
    """The power (W) lost across a measured pressure drop: Q Δp."""
    positive(flow=flow, pressure_drop=pressure_drop)
    return flow * pressure_drop


def stirrer_power(power_number: Number, density: Density, speed: Speed, diameter: Length) -> Power:
    """The power (W) of a stirrer in turbulent flow: Po ρ N³ D⁵, where N = ω/2π is in turns a second."""
    positive(power_number=power_number, density=density, speed=speed, diameter=diameter)
    return power_number * density * (speed / (2 * math.pi)) ** 3 * diameter**5


def camp_number(gradient: Rate, time: Time) -> Number:
    """The shear that a suspension has aged under: G t."""
    positive(gradient=gradient, time=time)
    return gradient * time


def largest_aggregate(
    gradient: Rate, coefficient: Annotated[SizeInAnyUnit, "C: the size at G = 1/s."], exponent: Number
) -> Size:
    """The largest stable size, C G^−m, in the unit of C. Both C and m come from trials of the material."""
    positive(gradient=gradient, coefficient=coefficient, exponent=exponent)
    return coefficient * elementwise.power(gradient, -exponent)
