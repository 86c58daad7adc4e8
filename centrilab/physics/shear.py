"""Power and shear in a feed zone or a tank. Speeds are in rad/s."""

import math

from centrilab.physics.checks import positive


def feed_zone_power(flow: float, density: float, speed: float, radius: float) -> float:
    """The power (W) lost in bringing the feed up to speed at the distributor's radius: ½ Q ρ ω² r².

    >>> round(feed_zone_power(300 / 3.6e6, 1000, 965, 0.0109), 2)
    4.61
    """
    positive(flow=flow, density=density, speed=speed, radius=radius)
    return 0.5 * flow * density * (speed * radius) ** 2


def velocity_gradient(power: float, volume: float, viscosity: float) -> float:
    """The mean velocity gradient G (1/s): √(P / (V μ)).

    >>> round(velocity_gradient(4.61, 0.3e-3, 1e-3))
    3920
    """
    positive(power=power, volume=volume, viscosity=viscosity)
    return math.sqrt(power / (volume * viscosity))


def kolmogorov_length(power: float, volume: float, density: float, viscosity: float) -> float:
    """The size (m) of the smallest eddies: (ν³/ε)^¼, with ε the mean power per mass.

    >>> round(kolmogorov_length(1.0, 1e-3, 1000, 1e-3) * 1e6, 1)
    31.6
    """
    positive(power=power, volume=volume, density=density, viscosity=viscosity)
    return ((viscosity / density) ** 3 * density * volume / power) ** 0.25
