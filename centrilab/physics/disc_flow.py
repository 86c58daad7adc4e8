"""The flow between the discs. Speeds are in rad/s and angles in radians."""

import math
from typing import Annotated

from centrilab.physics.checks import conical, ordered, positive
from centrilab.physics.dimensions import (
    Angle,
    Density,
    DiscSpeed,
    Flow,
    KinematicViscosity,
    Number,
    Pressure,
    Radius,
    Viscosity,
    Width,
)
from centrilab.physics.elementwise import cos, cosh, log, minimum, sin, sinh, sqrt


def gap_number(
    gap: Width, speed: DiscSpeed, half_angle: Angle, kinematic_viscosity: KinematicViscosity
) -> Number:
    """The gap number: λ = h √(ω sin θ / ν). The flow is parabolic below π; machines usually have 5 to 28.

    >>> round(gap_number(0.5e-3, 963.4, 0.6632, 1e-6), 1)
    12.2
    """
    positive(gap=gap, speed=speed, kinematic_viscosity=kinematic_viscosity)
    conical(half_angle)
    return gap * sqrt(speed * sin(half_angle) / kinematic_viscosity)


def stack_pressure_drop(
    flow: Flow,
    speed: DiscSpeed,
    discs: int,
    outer_radius: Radius,
    inner_radius: Radius,
    half_angle: Angle,
    gap: Width,
    density: Annotated[Density, "Of the liquid."],
    viscosity: Viscosity,
) -> Pressure:
    """The pressure drop (Pa) across a disc stack, with no allowance for spacer ribs.

    Δp = ρ ω Q ln(R_o/R_i) / (π h z N), with N = (sinh λ − sin λ) / (λ (cosh λ + cos λ)).
    """
    positive(flow=flow, discs=discs, inner_radius=inner_radius, density=density)
    ordered(inner_radius, outer_radius)
    number = gap_number(gap, speed, half_angle, viscosity / density)
    near = minimum(number, 40.0)  # beyond which the ratio is 1
    shape = (sinh(near) - sin(near)) / (cosh(near) + cos(near)) / number
    return density * speed * flow * log(outer_radius / inner_radius) / (math.pi * gap * discs * shape)
