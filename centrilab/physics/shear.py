"""Power and shear in a feed zone or a tank. Speeds are in rad/s."""

import math
from typing import Annotated

from centrilab.physics import elementwise
from centrilab.physics.arguments import (
    FeedFlow,
    LiquidDensity,
    LiquidViscosity,
    RotorSpeed,
)
from centrilab.physics.checks import positive
from centrilab.physics.dimensions import (
    Density,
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
    Volume,
)

Dissipated = Annotated[Power, "The power P that is dissipated."]
ShearedVolume = Annotated[Volume, "The volume V in which the power is dissipated."]
Gradient = Annotated[Rate, "The mean velocity gradient G."]


def feed_zone_power(
    flow: FeedFlow,
    density: Annotated[Density, "The feed's density ρ."],
    speed: RotorSpeed,
    radius: Annotated[
        Radius, "The effective radius r of discharge, which config.yaml calls distributor_radius_m."
    ],
) -> Annotated[Power, "The power that is dissipated in the feed zone."]:
    """The power (W) lost in bringing the feed up to the bowl's speed: ½ Q ρ ω² r².

    References
    ----------
    BSB 7 thesis, equation 5.15.

    Examples
    --------
    >>> round(feed_zone_power(300 / 3.6e6, 1000, 965, 0.0109), 2)
    4.61
    """
    positive(flow=flow, density=density, speed=speed, radius=radius)
    return 0.5 * flow * density * (speed * radius) ** 2


def velocity_gradient(
    power: Dissipated, volume: ShearedVolume, viscosity: LiquidViscosity
) -> Annotated[Rate, "The root-mean-square velocity gradient G."]:
    """The mean velocity gradient G (1/s): √(P / (V μ)).

    References
    ----------
    BSB 7 thesis, equation 5.10.

    Examples
    --------
    >>> round(velocity_gradient(4.61, 0.3e-3, 1e-3))
    3920
    """
    positive(power=power, volume=volume, viscosity=viscosity)
    return elementwise.sqrt(power / (volume * viscosity))


def kolmogorov_length(
    power: Dissipated, volume: ShearedVolume, density: LiquidDensity, viscosity: LiquidViscosity
) -> Annotated[Size, "The Kolmogorov length."]:
    """The size (m) of the smallest eddies: (ν³/ε)^¼, with ε the mean power per mass.

    Here ν = μ/ρ and ε = P/(ρ V). It holds for homogeneous, isotropic turbulence.

    References
    ----------
    BSB 7 thesis, equation 1.41.

    Examples
    --------
    >>> round(kolmogorov_length(1.0, 1e-3, 1000, 1e-3) * 1e6, 1)
    31.6
    """
    positive(power=power, volume=volume, density=density, viscosity=viscosity)
    return elementwise.power((viscosity / density) ** 3 * density * volume / power, 0.25)


def pressure_power(
    flow: FeedFlow, pressure_drop: Annotated[Pressure, "The measured pressure drop Δp."]
) -> Annotated[Power, "The power that is dissipated."]:
    """The power (W) lost across a measured pressure drop: Q Δp.

    References
    ----------
    BSB 7 thesis, equation 5.9.

    Examples
    --------
    >>> round(pressure_power(300 / 3.6e6, 0.5e5), 2)
    4.17
    """
    positive(flow=flow, pressure_drop=pressure_drop)
    return flow * pressure_drop


def stirrer_power(
    power_number: Annotated[Number, "The impeller's power number Po."],
    density: LiquidDensity,
    speed: Annotated[Speed, "The impeller's angular speed ω."],
    diameter: Annotated[Length, "The impeller's diameter D."],
) -> Annotated[Power, "The power that the stirrer gives to the liquid."]:
    """The power (W) of a stirrer in turbulent flow: Po ρ N³ D⁵, where N = ω/2π is in turns a second.

    Po is constant in a baffled vessel above an impeller Reynolds number of about 20,000.

    References
    ----------
    BSB 7 thesis, equation 3.2.

    Examples
    --------
    >>> round(stirrer_power(4.5, 1000, 20.944, 0.122), 1)
    4.5
    """
    positive(power_number=power_number, density=density, speed=speed, diameter=diameter)
    return power_number * density * (speed / (2 * math.pi)) ** 3 * diameter**5


def camp_number(
    gradient: Gradient, time: Annotated[Time, "The time t spent in the shear."]
) -> Annotated[Number, "The Camp number, or ageing parameter."]:
    """The shear that a suspension has aged under: G t.

    References
    ----------
    It is a definition, used in the BSB 7 thesis, section 3.1.

    Examples
    --------
    >>> round(camp_number(359, 1800))
    646200
    """
    positive(gradient=gradient, time=time)
    return gradient * time


def largest_aggregate(
    gradient: Gradient,
    coefficient: Annotated[
        SizeInAnyUnit, "C, the size at G = 1/s. Another unit of length gives the result in that unit."
    ],
    exponent: Annotated[Number, "The exponent m."],
) -> Annotated[Size, "The largest size that withstands the shear."]:
    """The largest stable size, C G^−m, in the unit of C. Both C and m come from trials of the material.

    References
    ----------
    It is an empirical power law. The BSB 7 thesis gives two cases of it in equations 1.47 and 1.48.

    Examples
    --------
    >>> round(largest_aggregate(400, 1e-3, 0.5) * 1e6)
    50
    """
    positive(gradient=gradient, coefficient=coefficient, exponent=exponent)
    return coefficient * elementwise.power(gradient, -exponent)
