"""How single spheres settle, under gravity and in a rotor."""

import math
from typing import Annotated, Literal

from centrilab.physics.arguments import (
    Excess,
    FeedFlow,
    GravityVelocity,
    LiquidDensity,
    LiquidViscosity,
    ParticleDensity,
    ParticleDiameter,
    RotorSpeed,
    Sigma,
)
from centrilab.physics.checks import fraction, ordered, positive, require, warn_if
from centrilab.physics.dimensions import (
    Force,
    Fraction,
    GLevel,
    Length,
    Number,
    Radius,
    Size,
    Time,
    Velocity,
)
from centrilab.physics.elementwise import exp, log, power, sqrt

GRAVITY = 9.80665
HinderedLaw = Literal["richardson-zaki", "barnea-mizrahi", "cube-root"]

SlipVelocity = Annotated[Velocity, "The particle's velocity v through the liquid."]
StartRadius = Annotated[Radius, "The radius r₁ at which the particles start."]
EndRadius = Annotated[Radius, "The radius r₂ that the particles must reach."]


def driving_difference(density_difference: float) -> float:
    """|Δρ|, which moves particles that sink and particles that rise alike. Zero is refused."""
    require(
        density_difference != 0, "the particles are as dense as their liquid, so they neither sink nor rise"
    )
    positive(density_difference=abs(density_difference))
    return abs(density_difference)


def critical_size(
    flow: FeedFlow, sigma: Sigma, density_difference: Excess, viscosity: LiquidViscosity
) -> Annotated[Size, "The critical size d_c."]:
    """The diameter d_c (m) that settles or rises at Q/Σ under gravity: √(18 μ Q / (|Δρ| Σ g)).

    An ideal disc stack captures it completely. For a bottle's spin, see `complete_capture_size`.

    References
    ----------
    BSB 7 thesis, equation 1.17.

    Examples
    --------
    >>> round(critical_size(300 / 3.6e6, 625.5, 191.1, 1.109e-3) * 1e6, 2)
    1.19
    """
    positive(flow=flow, sigma=sigma, viscosity=viscosity)
    return sqrt(18 * viscosity * flow / (driving_difference(density_difference) * sigma * GRAVITY))


def g_level(
    speed: RotorSpeed, radius: Annotated[Radius, "The distance r from the axis."]
) -> Annotated[GLevel, "The g-level G, or relative centrifugal force."]:
    """The centrifugal acceleration in multiples of gravity: ω² r / g, with ω in rad/s.

    References
    ----------
    Letki (2000), equation 1.

    Examples
    --------
    >>> round(g_level(979.13, 0.076))
    7430
    """
    positive(speed=speed, radius=radius)
    return speed**2 * radius / GRAVITY


def reynolds_number(
    velocity: SlipVelocity,
    diameter: ParticleDiameter,
    liquid_density: LiquidDensity,
    viscosity: LiquidViscosity,
) -> Annotated[Number, "The Reynolds number."]:
    """A particle's Reynolds number: ρ v d / μ.

    Stokes' law holds below 1.

    References
    ----------
    It is a definition. Letki (2000) gives the limit of 1 among the assumptions of Σ.

    Examples
    --------
    >>> round(reynolds_number(2.23e-4, 150e-6, 1000, 1.1e-3), 2)
    0.03
    """
    positive(velocity=velocity, diameter=diameter, liquid_density=liquid_density, viscosity=viscosity)
    return liquid_density * velocity * diameter / viscosity


def stokes_velocity(
    diameter: ParticleDiameter,
    density: ParticleDensity,
    liquid_density: LiquidDensity,
    viscosity: LiquidViscosity,
    g_level: Annotated[GLevel, "The acceleration G, in multiples of gravity."] = 1.0,
) -> Annotated[Velocity, "The terminal velocity."]:
    """The velocity (m/s) at which a sphere settles, or rises if it is the lighter: |Δρ| d² g G / (18 μ).

    It is above zero either way. Warns above a Reynolds number of 1.

    References
    ----------
    Letki (2000), equations 19 and 20; BSB 7 thesis, equations 1.1 and 1.2.

    Examples
    --------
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
    diameter: ParticleDiameter, density: ParticleDensity, viscosity: LiquidViscosity
) -> Annotated[Time, "The time in which a sphere at rest reaches 63 % of its settling velocity."]:
    """The time constant (s) with which a sphere reaches its settling velocity: ρ_p d² / (18 μ).

    References
    ----------
    It is derived here from the forces on a sphere with Stokes' drag. Worked examples, example 1, has the
    density difference in place of the particle's density ρ_p.

    Examples
    --------
    >>> round(relaxation_time(150e-6, 1020, 1.1e-3) * 1000, 1)
    1.2
    """
    positive(diameter=diameter, density=density, viscosity=viscosity)
    return density * diameter**2 / (18 * viscosity)


def settling_time(
    velocity: GravityVelocity, speed: RotorSpeed, inner_radius: StartRadius, outer_radius: EndRadius
) -> Annotated[Time, "The time at full speed."]:
    """The time (s) to settle from one radius to the other: g ln(r₂/r₁) / (v_g ω²), with v_g under gravity.

    References
    ----------
    Worked examples, examples 2 and 5.

    Examples
    --------
    >>> round(settling_time(1.65e-7, 785.4, 0.031, 0.047))
    40
    """
    positive(velocity=velocity, speed=speed, inner_radius=inner_radius)
    ordered(inner_radius, outer_radius)
    return GRAVITY * log(outer_radius / inner_radius) / (velocity * speed**2)


def spin_test_velocity(
    time: Annotated[Time, "The time t at full speed that just clears the liquid."],
    speed: RotorSpeed,
    inner_radius: StartRadius,
    outer_radius: EndRadius,
) -> Annotated[Velocity, "The settling velocity v_g under gravity."]:
    """v_g (m/s) of solids that a spin of this time just clears from one radius to the other.

    v_g = g ln(r₂/r₁) / (ω² t)

    References
    ----------
    Worked examples, example 5.

    Examples
    --------
    >>> round(spin_test_velocity(40, 785.4, 0.031, 0.047) * 1e7, 2)
    1.65
    """
    positive(time=time)
    return settling_time(1.0, speed, inner_radius, outer_radius) / time


def hindered_factor(
    solids: Annotated[Fraction, "The fraction c of solids, by volume."],
    law: Annotated[HinderedLaw, "The correlation to use."] = "richardson-zaki",
    constant: Annotated[
        Number | None, "The exponent of Richardson–Zaki, or the constant of the cube-root law."
    ] = None,
) -> Annotated[Number, "The factor by which the settling velocity falls."]:
    """The settling velocity at a volume fraction c of solids, over that of a lone particle.

    Richardson–Zaki is (1 − c)^constant, with 4.6 unless given; flocculated yeast has 12 to 20.
    Barnea–Mizrahi is (1 − c)² / ((1 + c^⅓) exp(5c / 3(1 − c))). The cube-root law is
    1 / (1 + constant c^⅓), and needs its constant. Warns above c = 0.5, where particles start to pack.

    References
    ----------
    BSB 7 thesis, equations 1.28 (Richardson–Zaki) and 1.29 (Barnea–Mizrahi). The scan has lost the
    numerator of 1.29, so the usual form is taken. Hindered-settling excerpt, equation 11.19, gives the
    cube-root law.

    Examples
    --------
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


def hindered_drag(
    diameter: ParticleDiameter,
    velocity: SlipVelocity,
    viscosity: LiquidViscosity,
    spacing: Annotated[Length, "The mean distance L between neighbouring particles."],
) -> Annotated[Force, "The drag on one sphere."]:
    """The drag (N) on a sphere whose neighbours are `spacing` away: 3π μ d v (1 + 1.6 d/L).

    The coefficient 1.6 is that of particles in a rectangular array.

    References
    ----------
    Hindered-settling excerpt, equation 11.18.

    Examples
    --------
    >>> round(hindered_drag(1e-6, 1e-3, 1e-3, 1.6e-6) * 1e12, 2)  # twice Stokes' drag
    18.85
    """
    positive(diameter=diameter, velocity=velocity, viscosity=viscosity, spacing=spacing)
    return 3 * math.pi * viscosity * diameter * velocity * (1 + 1.6 * diameter / spacing)


def recovery(
    feed: Annotated[Fraction, "The fraction f of solids in the feed."],
    cake: Annotated[Fraction, "The fraction c of solids in the cake or sediment, on the feed's basis."],
    effluent: Annotated[Fraction, "The fraction e of solids in the effluent, on the feed's basis."],
) -> Annotated[Fraction, "The share of the feed's solids that reaches the cake."]:
    """The fraction of the solids recovered, from each stream's solids fraction: (c/f)(f − e)/(c − e).

    References
    ----------
    It is a mass balance: Letki (2000), equation 12.

    Examples
    --------
    >>> round(recovery(0.05, 0.5, 0.01), 3)
    0.816
    """
    fraction(feed=feed, cake=cake, effluent=effluent)
    require(
        (effluent <= feed) & (feed <= cake) & (effluent < cake) & (feed > 0),
        "the feed's solids fraction must lie between the effluent's and the cake's",
    )
    return cake / feed * (feed - effluent) / (cake - effluent)
