"""The flow between the discs. Speeds are in rad/s and angles in radians."""

import math
from typing import Annotated

from centrilab.physics.checks import conical, ordered, positive
from centrilab.physics.dimensions import (
    Angle,
    Density,
    Flow,
    KinematicViscosity,
    Length,
    Number,
    Pressure,
    Radius,
    Speed,
    Viscosity,
)


def gap_number(
    gap: Length, speed: Speed, half_angle: Angle, kinematic_viscosity: KinematicViscosity
) -> Number:
    """The gap number: λ = h √(ω sin θ / ν). The flow is parabolic below π; machines usually have 5 to 28.

    >>> round(gap_number(0.5e-3, 963.4, math.radians(38), 1e-6), 1)
    12.2
    """
    positive(gap=gap, speed=speed, kinematic_viscosity=kinematic_viscosity)
    conical(half_angle)
    return gap * math.sqrt(speed * math.sin(half_angle) / kinematic_viscosity)


def stack_pressure_drop(
    flow: Flow,
    speed: Speed,
    discs: int,
    outer_radius: Radius,
    inner_radius: Radius,
    half_angle: Angle,
    gap: Length,
    density: Annotated[Density, "Of the liquid."],
    viscosity: Viscosity,
) -> Pressure:
    """The pressure drop (Pa) across a disc stack, with no allowance for spacer ribs.

    Δp = ρ ω Q ln(R_o/R_i) / (π h z N), with N = (sinh λ − sin λ) / (λ (cosh λ + cos λ)).
    """
    positive(flow=flow, discs=discs, inner_radius=inner_radius, density=density)
    ordered(inner_radius, outer_radius)
    number = gap_number(gap, speed, half_angle, viscosity / density)
    near = min(number, 40.0)  # beyond which the ratio is 1
    shape = (math.sinh(near) - math.sin(near)) / (math.cosh(near) + math.cos(near)) / number
    return density * speed * flow * math.log(outer_radius / inner_radius) / (math.pi * gap * discs * shape)
