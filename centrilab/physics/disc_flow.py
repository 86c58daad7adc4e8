"""The flow between the discs. Speeds are in rad/s and angles in radians."""

import math
from typing import Annotated

from centrilab.physics.arguments import (
    DiscInner,
    DiscOuter,
    Discs,
    FeedFlow,
    Gap,
    HalfAngle,
    LiquidDensity,
    LiquidViscosity,
    StackSpeed,
)
from centrilab.physics.checks import conical, ordered, positive
from centrilab.physics.dimensions import (
    KinematicViscosity,
    Number,
    Pressure,
)
from centrilab.physics.elementwise import cos, cosh, log, minimum, sin, sinh, sqrt


def gap_number(
    gap: Gap,
    speed: StackSpeed,
    half_angle: HalfAngle,
    kinematic_viscosity: Annotated[KinematicViscosity, "The liquid's kinematic viscosity ν."],
) -> Annotated[Number, "The gap number λ."]:
    """The gap number: λ = h √(ω sin θ / ν). The flow is parabolic below π; machines usually have 5 to 28.

    References
    ----------
    BSB 7 thesis, equation 1.22.

    Examples
    --------
    >>> round(gap_number(0.5e-3, 963.4, 0.6632, 1e-6), 1)
    12.2
    """
    positive(gap=gap, speed=speed, kinematic_viscosity=kinematic_viscosity)
    conical(half_angle)
    return gap * sqrt(speed * sin(half_angle) / kinematic_viscosity)


def stack_pressure_drop(
    flow: FeedFlow,
    speed: StackSpeed,
    discs: Discs,
    outer_radius: DiscOuter,
    inner_radius: DiscInner,
    half_angle: HalfAngle,
    gap: Gap,
    density: LiquidDensity,
    viscosity: LiquidViscosity,
) -> Annotated[Pressure, "The pressure drop Δp."]:
    """The pressure drop (Pa) across a disc stack, with no allowance for spacer ribs.

    Δp = ρ ω Q ln(R_o/R_i) / (π h z N), with N = (sinh λ − sin λ) / (λ (cosh λ + cos λ)).

    λ is `gap_number`.

    References
    ----------
    BSB 7 thesis, equations 5.4 and 5.5.

    Examples
    --------
    >>> round(stack_pressure_drop(300 / 3.6e6, 963.4, 72, 0.076, 0.036, 0.6632, 0.5e-3, 1000, 1e-3), -2)
    6500.0
    """
    positive(flow=flow, discs=discs, inner_radius=inner_radius, density=density)
    ordered(inner_radius, outer_radius)
    number = gap_number(gap, speed, half_angle, viscosity / density)
    near = minimum(number, 40.0)  # beyond which the ratio is 1
    shape = (sinh(near) - sin(near)) / (cosh(near) + cos(near)) / number
    return density * speed * flow * log(outer_radius / inner_radius) / (math.pi * gap * discs * shape)
