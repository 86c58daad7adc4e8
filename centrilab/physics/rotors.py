"""A batch spin in a swinging or a fixed-angle rotor. Speeds are in rad/s and angles in radians."""

import math
from typing import Annotated

from centrilab.physics.arguments import (
    Bottom,
    Excess,
    LiquidViscosity,
    ParticleDiameter,
    RotorSpeed,
    Surface,
)
from centrilab.physics.checks import ordered, positive, require
from centrilab.physics.dimensions import (
    Angle,
    Fraction,
    Size,
    Time,
    Width,
)
from centrilab.physics.elementwise import asin, cos, degrees, expm1, log, minimum, sqrt, where
from centrilab.physics.settling import GRAVITY, driving_difference

_ROUNDING = 1.05  # a vertical tube spans its two radii exactly, and catalogues round all three

SpinTime = Annotated[Time, "The time t at full speed. Add a third of each ramp's time."]
TubeDiameter = Annotated[Width | None, "The tube's diameter D. Only for a fixed-angle rotor."]
TubeAngle = Annotated[Angle | None, "The tube's angle θ from the axis. Only for a fixed-angle rotor."]


def capture_path(
    outer_radius: float, inner_radius: float, tube_diameter: float | None, tube_angle: float | None
) -> float:
    """The s ω² t that clears a tube: ln(r₂/r₁) if it swings, and D / (r_mean cos θ) at a fixed angle."""
    positive(inner_radius=inner_radius)
    ordered(inner_radius, outer_radius)
    if tube_diameter is None and tube_angle is None:
        return log(outer_radius / inner_radius)
    if tube_diameter is None or tube_angle is None:
        raise ValueError(
            "a fixed-angle rotor needs both the tube's diameter and its angle, and a swinging one neither"
        )
    positive(tube_diameter=tube_diameter)
    require(
        (tube_angle >= 0) & (tube_angle < math.pi / 2),
        "the tube's angle from the axis must be at least 0° and below 90°, "
        "not {:g}°. A swinging rotor needs no angle or diameter",
        degrees(tube_angle),
    )
    across = tube_diameter / cos(tube_angle)
    require(
        across <= _ROUNDING * (outer_radius - inner_radius),
        "a tube of diameter {:g} m at {:g}° from the axis is {:.3g} m across, which does not fit between the "
        "radii of {:g} and {:g} m. Check them. For so little liquid, leave out the tube's angle and diameter",
        tube_diameter,
        degrees(tube_angle),
        across,
        inner_radius,
        outer_radius,
    )
    return across / ((inner_radius + outer_radius) / 2)


def capture_sigma(speed: float, volume: float, path: float) -> float:
    """A tube's Σ (m²) for complete capture at full speed: ω² V / (g `path`), with its `capture_path`."""
    return speed**2 * volume / (GRAVITY * path)


def complete_capture_size(
    speed: RotorSpeed,
    time: SpinTime,
    outer_radius: Bottom,
    inner_radius: Surface,
    density_difference: Excess,
    viscosity: LiquidViscosity,
    *,
    tube_diameter: TubeDiameter = None,
    tube_angle: TubeAngle = None,
) -> Annotated[Size, "The smallest diameter d that is captured completely."]:
    """The smallest diameter (m) that a spin in a swinging or fixed-angle rotor captures completely.

    With s = |Δρ| d² / (18 μ), it has s ω² t = ln(r₂/r₁) in a swinging rotor, and s ω² t r_mean cos θ = D
    in a tube of diameter D at a fixed angle θ.
    It is the same for particles that rise.

    References
    ----------
    Livshits et al., whose paper was not opened. The formula reproduces their calculated sizes, as others
    have transcribed them.

    Examples
    --------
    >>> round(complete_capture_size(932.6, 1800, 0.1588, 0.0667, 150, 1.55e-3) * 1e9)
    321
    """
    positive(speed=speed, time=time, viscosity=viscosity)
    path = capture_path(outer_radius, inner_radius, tube_diameter, tube_angle)
    return sqrt(18 * viscosity * path / (driving_difference(density_difference) * speed**2 * time))


def pelleted_share(
    diameter: ParticleDiameter,
    speed: RotorSpeed,
    time: SpinTime,
    outer_radius: Bottom,
    inner_radius: Surface,
    density_difference: Excess,
    viscosity: LiquidViscosity,
    *,
    tube_diameter: TubeDiameter = None,
    tube_angle: TubeAngle = None,
) -> Annotated[Fraction, "The share of the particles of this size that is captured."]:
    """The share of one size that a spin brings to the pellet, or to the surface if it rises.

    With x = |Δρ| d² ω² t / (18 μ), a swinging rotor pellets r₂ (1 − exp(−x)) / (r₂ − r₁), and floats
    r₁ (exp(x) − 1) / (r₂ − r₁). A fixed-angle rotor gives (2/π)(asin u + u √(1 − u²)) either way,
    with u = x r_mean cos θ / D. Each ends at 1.

    References
    ----------
    Livshits et al., whose paper was not opened. The formula reproduces their calculated shares, as others
    have transcribed them. The form for particles that rise is derived here from Stokes' law.

    Examples
    --------
    >>> round(pelleted_share(150e-9, 932.6, 1800, 0.1588, 0.0667, 150, 1.55e-3), 2)
    0.3
    """
    positive(diameter=diameter, speed=speed, time=time, viscosity=viscosity)
    path = capture_path(outer_radius, inner_radius, tube_diameter, tube_angle)
    travel = driving_difference(density_difference) * diameter**2 * speed**2 * time / (18 * viscosity)
    travel = minimum(travel, path)
    if tube_diameter is not None:
        crossed = travel / path
        share = 2 / math.pi * (asin(crossed) + crossed * sqrt(1 - crossed**2))
    else:
        cleared = where(density_difference < 0, inner_radius * expm1(travel), -outer_radius * expm1(-travel))
        share = cleared / (outer_radius - inner_radius)
    return where(travel < path, share, 1.0)
