"""The equivalent settling area Σ of each kind of machine. Speeds are in rad/s and angles in radians."""

import math

from centrilab.physics.checks import ordered, positive
from centrilab.physics.settling import GRAVITY


def spacer_rib_factor(outer_radius: float, inner_radius: float, ribs: int, rib_width: float) -> float:
    """The share of Σ that radial spacer ribs leave; 1 for point spacers.

    f = 1 − (3 z b / 4π R_o) (1 − (R_i/R_o)²) / (1 − (R_i/R_o)³)

    >>> round(spacer_rib_factor(0.076, 0.036, 8, 0.006), 4)
    0.8691
    """
    ordered(inner_radius, outer_radius)
    ratio = inner_radius / outer_radius
    factor = 1 - 3 * ribs * rib_width / (4 * math.pi * outer_radius) * (1 - ratio**2) / (1 - ratio**3)
    if not 0 < factor <= 1:
        raise ValueError(f"{ribs} spacer ribs of {rib_width:g} m do not fit on the disc")
    return factor


def sigma_disc_stack(
    speed: float,
    discs: int,
    outer_radius: float,
    inner_radius: float,
    half_angle: float,
    *,
    ribs: int = 0,
    rib_width: float = 0.0,
    slip_exponent: float = 1.0,
) -> float:
    """Σ (m²) of a disc stack, for complete capture.

    Σ = 2π z cot θ (ω²/g)^a (R_o^(a+2) − R_i^(a+2)) f / (a + 2)

    θ is measured from the axis and f is `spacer_rib_factor`. An exponent a below 1 stands for
    liquid that slips behind the discs. That form is empirical, and holds with lengths in metres.

    >>> round(sigma_disc_stack(979.13, 7, 0.076, 0.036, math.radians(38), ribs=8, rib_width=0.006), 1)
    625.5
    """
    positive(speed=speed, discs=discs, slip_exponent=slip_exponent)
    if not 0 < half_angle < math.pi / 2:
        raise ValueError(f"the half angle must lie between 0° and 90°, not {math.degrees(half_angle):g}°")
    factor = spacer_rib_factor(outer_radius, inner_radius, ribs, rib_width)
    power = slip_exponent + 2
    radial = (outer_radius**power - inner_radius**power) / power
    field = (speed**2 / GRAVITY) ** slip_exponent
    return 2 * math.pi * discs / math.tan(half_angle) * field * radial * factor
