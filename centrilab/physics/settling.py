"""How single spheres settle, under gravity and in a rotor."""

import math

from centrilab.physics.checks import positive

GRAVITY = 9.80665


def critical_size(flow: float, sigma: float, density_difference: float, viscosity: float) -> float:
    """The smallest diameter (m) that an ideal machine captures completely: √(18 μ Q / (Δρ Σ g)).

    >>> round(critical_size(300 / 3.6e6, 625.5, 191.1, 1.109e-3) * 1e6, 2)
    1.19
    """
    positive(flow=flow, sigma=sigma, density_difference=density_difference, viscosity=viscosity)
    return math.sqrt(18 * viscosity * flow / (density_difference * sigma * GRAVITY))
