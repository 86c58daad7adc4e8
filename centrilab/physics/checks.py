"""Argument checks that the formulas share."""

import math


def positive(**values: float) -> None:
    """Refuse any named value that is not a finite number above zero."""
    for name, value in values.items():
        if not 0 < value < math.inf:
            raise ValueError(f"{name.replace('_', ' ')} must be above zero, not {value:g}")


def ordered(inner_radius: float, outer_radius: float) -> None:
    """Refuse radii that are negative or swapped."""
    if not 0 <= inner_radius < outer_radius:
        raise ValueError(
            f"the inner radius ({inner_radius:g} m) must be below the outer radius ({outer_radius:g} m)"
        )


def fraction(**values: float) -> None:
    """Refuse any named value outside 0 to 1."""
    for name, value in values.items():
        if not 0 <= value <= 1:
            raise ValueError(f"{name.replace('_', ' ')} must lie between 0 and 1, not {value:g}")


def conical(half_angle: float) -> None:
    """Refuse a half angle, in radians, that makes no cone."""
    if not 0 < half_angle < math.pi / 2:
        raise ValueError(f"the half angle must lie between 0° and 90°, not {math.degrees(half_angle):g}°")
