"""The equivalent settling area Σ of each kind of machine. Speeds are in rad/s and angles in radians."""

import math
from typing import Annotated, Literal

from centrilab.physics.arguments import (
    Bottom,
    DiscInner,
    DiscOuter,
    Discs,
    HalfAngle,
    RotorSpeed,
    StackSpeed,
    Surface,
)
from centrilab.physics.checks import conical, ordered, positive, refuse_if, require
from centrilab.physics.dimensions import (
    Area,
    Fraction,
    Length,
    Number,
    Radius,
    RotorVolume,
    Width,
)
from centrilab.physics.elementwise import log, power, tan
from centrilab.physics.settling import GRAVITY

BowlForm = Literal["ambler", "records", "thin-layer", "complete-capture"]

Ribs = Annotated[int, "The number of spacer ribs on one disc; 0 for point spacers."]
RibWidth = Annotated[Width, "The width b of a spacer rib."]
EquivalentArea = Annotated[Area, "The equivalent settling area Σ."]


def spacer_rib_factor(
    outer_radius: DiscOuter, inner_radius: DiscInner, ribs: Ribs, rib_width: RibWidth
) -> Annotated[Number, "The factor f."]:
    """The share of Σ that radial spacer ribs leave; 1 for point spacers.

    For z_L ribs, f = 1 − (3 z_L b / 4π R_o) (1 − (R_i/R_o)²) / (1 − (R_i/R_o)³).

    References
    ----------
    BSB 7 thesis, equation 1.21.

    Examples
    --------
    >>> round(spacer_rib_factor(0.076, 0.036, 8, 0.006), 4)
    0.8691
    """
    ordered(inner_radius, outer_radius)
    ratio = inner_radius / outer_radius
    factor = 1 - 3 * ribs * rib_width / (4 * math.pi * outer_radius) * (1 - ratio**2) / (1 - ratio**3)
    require(
        (factor > 0) & (factor <= 1), "{:g} spacer ribs of {:g} m do not fit on the disc", ribs, rib_width
    )
    return factor


def sigma_disc_stack(
    speed: StackSpeed,
    discs: Discs,
    outer_radius: DiscOuter,
    inner_radius: DiscInner,
    half_angle: HalfAngle,
    *,
    ribs: Ribs = 0,
    rib_width: RibWidth = 0.0,
    slip_exponent: Annotated[Number, "The exponent a, which is 1 if the liquid turns with the discs."] = 1.0,
) -> EquivalentArea:
    """Σ (m²) of a disc stack, for complete capture.

    Σ = 2π z cot θ (ω²/g)^a (R_o^(a+2) − R_i^(a+2)) f / (a + 2)

    θ is measured from the axis and f is `spacer_rib_factor`. An exponent a below 1 stands for
    liquid that slips behind the discs. That form is empirical, and holds with lengths in metres.

    References
    ----------
    BSB 7 thesis, equation 1.20 for a = 1, and equation 1.24 for slip. The second has no f there.

    Examples
    --------
    >>> round(sigma_disc_stack(979.13, 7, 0.076, 0.036, 0.66323, ribs=8, rib_width=0.006), 1)
    625.5
    """
    positive(speed=speed, discs=discs, slip_exponent=slip_exponent)
    conical(half_angle)
    factor = spacer_rib_factor(outer_radius, inner_radius, ribs, rib_width)
    exponent = slip_exponent + 2
    radial = (power(outer_radius, exponent) - power(inner_radius, exponent)) / exponent
    field = power(speed**2 / GRAVITY, slip_exponent)
    return 2 * math.pi * discs / tan(half_angle) * field * radial * factor


def sigma_bowl(
    speed: RotorSpeed,
    length: Annotated[Length, "The length L of the pond, along the axis."],
    outer_radius: Annotated[Radius, "The radius r₂ of the bowl's wall."],
    inner_radius: Surface = 0.0,
    form: Annotated[BowlForm, "The form of Σ to use."] = "ambler",
) -> EquivalentArea:
    """Σ (m²) of a tubular bowl, decanter or basket. The inner radius r₁ is that of the liquid's surface.

    Σ is 2π L ω²/g times ¾ r₂² + ¼ r₁² (`ambler`, derived for the 50 % cut), ½ r₂² + ½ r₁² (`records`),
    r₂² (`thin-layer`), or (r₂² − r₁²) / (2 ln(r₂/r₁)) (`complete-capture`). All meet for a shallow pond.
    A decanter's cone is not counted unless the length includes it.

    References
    ----------
    Letki (2000), Table 2 for Ambler's form and equation 29 for that of Records (1977). Worked examples,
    example 3, gives the forms for a thin layer and for complete capture.

    Examples
    --------
    >>> round(sigma_bowl(1675.5, 0.73, 0.127, form="thin-layer"))
    21178
    """
    positive(speed=speed, length=length)
    ordered(inner_radius, outer_radius)
    weights = {"ambler": 0.75, "records": 0.5, "thin-layer": 1.0}
    if form == "complete-capture":
        positive(inner_radius=inner_radius)
        squared = (outer_radius**2 - inner_radius**2) / (2 * log(outer_radius / inner_radius))
    elif form in weights:
        squared = weights[form] * outer_radius**2 + (1 - weights[form]) * inner_radius**2
    else:
        raise ValueError(f"the form must be {', '.join(weights)} or complete-capture, not '{form}'")
    return 2 * math.pi * length * speed**2 / GRAVITY * squared


def ramp_factor(ramp_up: float, ramp_down: float) -> float:
    """The mean of ω² over a spin, over its highest, for linear ramps that take these shares of the time."""
    overrun = (ramp_up < 0) | (ramp_down < 0) | (ramp_up + ramp_down > 1 + 1e-9)
    refuse_if(overrun, "the ramps must fit within the spin's whole time")
    return (3 - 2 * ramp_up - 2 * ramp_down) / 3


def sigma_bottle(
    speed: RotorSpeed,
    volume: Annotated[RotorVolume, "The volume V of liquid in the bottle."],
    outer_radius: Bottom,
    inner_radius: Surface,
    *,
    ramp_up: Annotated[Fraction, "The share x of the whole run that is spent speeding up."] = 0.0,
    ramp_down: Annotated[Fraction, "The share y of the whole run that is spent slowing down."] = 0.0,
) -> EquivalentArea:
    """Σ (m²) of a bottle or tube, derived for the 50 % cut. Its flow is its volume over the whole run's time.

    Σ = ω² V / (2 g ln(2 r₂ / (r₁ + r₂))) · (3 − 2x − 2y)/3, for linear ramps that take the fractions
    x and y of the run. The radii are those of the bottom and of the liquid's surface.

    References
    ----------
    Letki (2000), equation 35, solved for Σ. The factor for the ramps is derived here, as the mean of ω²
    over the run.

    Examples
    --------
    >>> round(sigma_bottle(1000, 50e-6, 0.1, 0.05), 2)
    8.86
    """
    positive(speed=speed, volume=volume)
    ordered(inner_radius, outer_radius)
    steady = speed**2 * volume / (2 * GRAVITY * log(2 * outer_radius / (inner_radius + outer_radius)))
    return steady * ramp_factor(ramp_up, ramp_down)
