"""How single spheres settle, under gravity and in a rotor."""

import math
from typing import Annotated, Literal

from centrilab.physics.checks import fraction, ordered, positive, require, warn_if
from centrilab.physics.dimensions import (
    Area,
    Density,
    DensityDifference,
    Flow,
    Force,
    Fraction,
    GLevel,
    Length,
    Number,
    Radius,
    Size,
    Speed,
    Time,
    Velocity,
    Viscosity,
)
from centrilab.physics.elementwise import exp, log, power, sqrt

GRAVITY = 9.80665
HinderedLaw = Literal["richardson-zaki", "barnea-mizrahi", "cube-root"]


def driving_difference(density_difference: float) -> float:
    """|Δρ|, which moves particles that sink and particles that rise alike. Zero is refused."""
    require(
        density_difference != 0, "the particles are as dense as their liquid, so they neither sink nor rise"
    )
    positive(density_difference=abs(density_difference))
    return abs(density_difference)


def critical_size(
    flow: Flow, sigma: Area, density_difference: DensityDifference, viscosity: Viscosity
) -> Size:
    """The diameter d_c (m) that settles or rises at Q/Σ under gravity: √(18 μ Q / (|Δρ| Σ g)).

    An ideal disc stack captures it completely. For a bottle's spin, see `complete_capture_size`.

    >>> round(critical_size(300 / 3.6e6, 625.5, 191.1, 1.109e-3) * 1e6, 2)
    1.19
    """
    positive(flow=flow, sigma=sigma, viscosity=viscosity)
    return sqrt(18 * viscosity * flow / (driving_difference(density_difference) * sigma * GRAVITY))


def g_level(speed: Speed, radius: Radius) -> GLevel:
    """The centrifugal acceleration in multiples of gravity: ω² r / g, with ω in rad/s.

    >>> round(g_level(979.13, 0.076))
    7430
    """
    positive(speed=speed, radius=radius)
    return speed**2 * radius / GRAVITY


def reynolds_number(
    velocity: Velocity, diameter: Size, liquid_density: Density, viscosity: Viscosity
) -> Number:
    """A particle's Reynolds number: ρ v d / μ."""
    positive(velocity=velocity, diameter=diameter, liquid_density=liquid_density, viscosity=viscosity)
    return liquid_density * velocity * diameter / viscosity


def stokes_velocity(
    diameter: Size,
    density: Annotated[Density, "Of the particle."],
    liquid_density: Density,
    viscosity: Viscosity,
    g_level: GLevel = 1.0,
) -> Velocity:
    """The velocity (m/s) at which a sphere settles, or rises if it is the lighter: |Δρ| d² g G / (18 μ).

    It is above zero either way. Warns above a Reynolds number of 1.

    >>> round(stokes_velocity(150e-6, 1020, 1000, 1.1e-3) * 100, 4)
    0.0223
    """
    positive(diameter=diameter, density=density, viscosity=viscosity, g_level=g_level)
    velocity = (
        driving_difference(density - liquid_density) * diameter**2 * GRAVITY * g_level / (18 * viscosity)
    )
    reynolds = reynolds_number(velocity, diameter, liquid_density, viscosity)
    message = "The particle's Reynolds number is {:.3g}. Above 1, Stokes' law overstates its velocity."
    warn_if(reynolds > 1, message, reynolds)
    return velocity


def relaxation_time(
    diameter: Size, density: Annotated[Density, "Of the particle."], viscosity: Viscosity
) -> Time:
    """The time constant (s) with which a sphere reaches its settling velocity: ρ_p d² / (18 μ)."""
    positive(diameter=diameter, density=density, viscosity=viscosity)
    return density * diameter**2 / (18 * viscosity)


def settling_time(
    velocity: Annotated[Velocity, "Under gravity."], speed: Speed, inner_radius: Radius, outer_radius: Radius
) -> Time:
    """The time (s) to settle from one radius to the other: g ln(r₂/r₁) / (v_g ω²), with v_g under gravity."""
    positive(velocity=velocity, speed=speed, inner_radius=inner_radius)
    ordered(inner_radius, outer_radius)
    return GRAVITY * log(outer_radius / inner_radius) / (velocity * speed**2)


def spin_test_velocity(time: Time, speed: Speed, inner_radius: Radius, outer_radius: Radius) -> Velocity:
    """v_g (m/s) of solids that a spin of this time just clears from one radius to the other."""
    positive(time=time)
    return settling_time(1.0, speed, inner_radius, outer_radius) / time


def hindered_factor(
    solids: Annotated[Fraction, "By volume."],
    law: HinderedLaw = "richardson-zaki",
    constant: Number | None = None,
) -> Number:
    """The settling velocity at a volume fraction c of solids, over that of a lone particle.

    Richardson–Zaki is (1 − c)^constant, with 4.6 unless given; flocculated yeast has 12 to 20.
    Barnea–Mizrahi is (1 − c)² / ((1 + c^⅓) exp(5c / 3(1 − c))). The cube-root law is
    1 / (1 + constant c^⅓), and needs its constant. Warns above c = 0.5, where particles start to pack.

    >>> round(hindered_factor(0.1), 3)
    0.616
    """
    require(
        (solids >= 0) & (solids < 1), "the solids fraction must be at least 0 and below 1, not {:g}", solids
    )
    warn_if(solids > 0.5, "Above 50 % solids by volume, particles pack rather than settle.")
    if law == "barnea-mizrahi":
        return (1 - solids) ** 2 / (1 + power(solids, 1 / 3)) * exp(-5 * solids / (3 * (1 - solids)))
    if law not in ("richardson-zaki", "cube-root"):
        raise ValueError(f"the law must be richardson-zaki, barnea-mizrahi or cube-root, not '{law}'")
    if constant is None and law == "cube-root":
        raise ValueError("the cube-root law must be given its constant")
    if constant is None:
        constant = 4.6
    positive(constant=constant)
    if law == "richardson-zaki":
        return power(1 - solids, constant)
    return 1 / (1 + constant * power(solids, 1 / 3))


def hindered_drag(diameter: Size, velocity: Velocity, viscosity: Viscosity, spacing: Length) -> Force:
    """The drag (N) on a sphere whose neighbours are `spacing` away: 3π μ d v (1 + 1.6 d/L)."""
    positive(diameter=diameter, velocity=velocity, viscosity=viscosity, spacing=spacing)
    return 3 * math.pi * viscosity * diameter * velocity * (1 + 1.6 * diameter / spacing)


def recovery(feed: Fraction, cake: Fraction, effluent: Fraction) -> Fraction:
    """The fraction of the solids recovered, from each stream's solids fraction: (c/f)(f − e)/(c − e).

    >>> round(recovery(0.05, 0.5, 0.01), 3)
    0.816
    """
    fraction(feed=feed, cake=cake, effluent=effluent)
    require(
        (effluent <= feed) & (feed <= cake) & (effluent < cake) & (feed > 0),
        "the feed's solids fraction must lie between the effluent's and the cake's",
    )
    return cake / feed * (feed - effluent) / (cake - effluent)
