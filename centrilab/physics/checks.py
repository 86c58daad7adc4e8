"""Argument checks that the formulas share. Each takes numbers or arrays."""

import inspect
import math
import warnings
from typing import Any

import numpy as np

from centrilab.errors import RangeWarning
from centrilab.physics.elementwise import degrees


def _first_case(faulty: Any, message: str, values: tuple[Any, ...]) -> str:
    """The message, filled in with the values at the first fault. For an array, it says where that is."""
    if np.size(faulty) == 1:
        return message.format(*(np.asarray(value).item() for value in values))
    index = tuple(np.argwhere(faulty)[0].tolist())
    text = message.format(*(np.broadcast_to(value, faulty.shape)[index] for value in values))
    count, position = np.count_nonzero(faulty), index[0] if len(index) == 1 else index
    place = f"at position {position}" + (f", the first of {count} such values" if count > 1 else "")
    sentence, stop, rest = f"{text} ".partition(". ")
    return f"{sentence.rstrip()} ({place}){stop}{rest}".rstrip()


def require(holds: Any, message: str, *values: Any) -> None:
    """Raise ValueError unless a condition holds everywhere. `values` fill the braces of the message."""
    if holds is not True and not np.all(holds):
        raise ValueError(_first_case(np.logical_not(holds), message, values))


def refuse_if(faulty: Any, message: str) -> None:
    """Raise ValueError if a condition holds anywhere. Unlike `require`, it lets a NaN pass."""
    if faulty is not False:
        require(np.logical_not(faulty), message)


def warn_if(faulty: Any, message: str, *values: Any) -> None:
    """Give one RangeWarning, at the caller's own line, if a condition holds anywhere."""
    if faulty is False or not np.any(faulty):
        return
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("centrilab.physics", "centrilab.api")):
        frame, level = frame.f_back, level + 1
    warnings.warn(_first_case(faulty, message, values), RangeWarning, stacklevel=level)


def positive(**values: float | np.ndarray) -> None:
    """Refuse any named value that is not a finite number above zero."""
    for name, value in values.items():
        holds = (value > 0) & (value < math.inf)
        if holds is not True:
            require(holds, "{} must be above zero, not {:g}", name.replace("_", " "), value)


def ordered(inner_radius: float, outer_radius: float) -> None:
    """Refuse radii that are negative or swapped."""
    require(
        (inner_radius >= 0) & (inner_radius < outer_radius),
        "the inner radius ({:g} m) must be below the outer radius ({:g} m)",
        inner_radius,
        outer_radius,
    )


def fraction(**values: float) -> None:
    """Refuse any named value outside 0 to 1."""
    for name, value in values.items():
        holds = (value >= 0) & (value <= 1)
        require(holds, "{} must lie between 0 and 1, not {:g}", name.replace("_", " "), value)


def conical(half_angle: float) -> None:
    """Refuse a half angle, in radians, that makes no cone."""
    holds = (half_angle > 0) & (half_angle < math.pi / 2)
    require(holds, "the half angle must lie between 0° and 90°, not {:g}°", degrees(half_angle))
