"""From a table's columns of numbers to class edges and amounts."""

import math
from collections.abc import Callable

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.distribution import log_edges
from centrilab.errors import InputError
from centrilab.instruments.headings import Amount
from centrilab.instruments.layout import LENGTHS, VOLUMES, Layout

Where = Callable[[int], str]  # names the line of a row


def to_diameter(values: Array, unit: str) -> Array:
    """Diameters in µm from diameters or particle volumes."""
    return np.cbrt(6 / math.pi * values * VOLUMES[unit]) if unit in VOLUMES else values * LENGTHS[unit]


def _fail(where: str, what: str) -> InputError:
    return InputError(f"{where}: {what}", "bad_channels")


def _scale(sizes: Array) -> tuple[Callable[[Array], Array], Callable[[Array], Array]]:
    """The scale on which the sizes are most evenly spaced (log, diameter or volume), and its inverse."""
    scales: list[tuple[Callable[[Array], Array], Callable[[Array], Array]]] = [
        (np.log, np.exp),
        (np.positive, np.positive),
        (lambda d: d**3, np.cbrt),
    ]
    if sizes[0] <= 0:
        scales.pop(0)
    unevenness = [np.diff(forward(sizes)).std() / np.diff(forward(sizes)).mean() for forward, _ in scales]
    best = int(np.argmin(unevenness))
    return scales[best if unevenness[best] < 0.5 * unevenness[0] else 0]


def edges_around(sizes: Array, role: str) -> Array:
    """The edges of classes of which only the lower edge, the upper edge or the centre is given."""
    forward, back = _scale(sizes)
    on_scale = forward(sizes)
    first, last = 2 * on_scale[0] - on_scale[1], 2 * on_scale[-1] - on_scale[-2]
    if role == "lower":
        return np.append(sizes, back(last))
    if role == "upper":
        return np.append(np.maximum(back(first), 0.0), sizes)
    padded = np.concatenate([[first], on_scale, [last]])
    return np.maximum(back((padded[:-1] + padded[1:]) / 2), 0.0)


def _edges_between(lower: Array, upper: Array, where: Where) -> Array:
    if (lower >= upper).all():
        lower, upper = upper, lower
    gaps = np.abs(lower[1:] - upper[:-1]) > np.maximum(0.25 * (upper - lower)[1:], 0.003 * lower[1:])
    if gaps.any():
        row = int(np.argmax(gaps))
        raise _fail(
            where(row + 1),
            f"a channel ends at {upper[row]:g} µm but the next starts at {lower[row + 1]:g} µm. "
            f"Are rows missing?",
        )
    return np.append(lower, upper[-1])


def numbered_edges(channels: Array, layout: Layout) -> Array:
    """The edges of log-spaced channels that have only numbers."""
    if layout.size_range_um is None:
        raise InputError(
            "has channel numbers but no sizes. Give the outer edges of the first and last channel as "
            "`size_range_um: [smallest, largest]` under `formats:` in config.yaml.",
            "no_size_range",
        )
    first = int(channels[0] > 0)
    total = layout.channels or len(channels)
    if channels[-1] - first >= total or channels[0] < 0:
        raise InputError(
            f"lists channels {channels[0]:g} to {channels[-1]:g}, which is not the whole range. Give the "
            "instrument's number of `channels` under `formats:` in config.yaml.",
            "no_size_range",
        )
    low, high = layout.size_range_um
    return low * (high / low) ** ((np.append(channels, channels[-1] + 1) - first) / total)


def _direction(values: Array, amount: Amount, where: Where) -> str:
    direction = amount.direction or ("above" if values[0] > values[-1] else "below")
    wrong = np.diff(values) * (1 if direction == "above" else -1) > 0
    if wrong.any():
        raise _fail(
            where(int(np.argmax(wrong)) + 1),
            f"the heading says cumulative ({direction}), but the values are not. If they are amounts per "
            "class, set `cumulative: false` under `formats:` in config.yaml.",
        )
    return direction


def classes(sizes: dict[str, Array], values: Array, amount: Amount, where: Where) -> tuple[Array, Array, str]:
    """Edges, amounts per class, and the role that the sizes were given. Rows are in rising size.

    An empty amount is NaN. It may stand only at an end of a lone size column, whose row then holds
    just the outer edge.
    """
    role = next(name for name in ("lower", "upper", "centre", "size") if name in sizes)
    both = "lower" in sizes and "upper" in sizes
    own, empty = sizes[role], np.flatnonzero(np.isnan(values))
    outer = {"lower": [len(own) - 1], "upper": [0], "size": [0, len(own) - 1]}.get(role, [])
    if len(empty) and (both or len(empty) > 1 or empty[0] not in outer):
        raise _fail(where(int(empty[0])), "the amount is missing. Is the file cut off or damaged?")
    if len(own) < 2:
        raise _fail(where(0), "a size table needs at least two rows. Is the file cut off?")
    if len(empty):
        role = "lower" if empty[0] else "upper"
        edges, values = own, np.delete(values, empty)
    else:
        edges = _edges_between(own, sizes["upper"], where) if both else edges_around(own, role)
    if amount.cumulative:
        above = _direction(values, amount, where) == "above"
        if (
            not both
            and not len(empty)
            and (role, above, values[-1 if above else 0])
            in (
                ("lower", False, 0),
                ("upper", True, 0),
            )
        ):
            return own, np.abs(np.diff(values)), role  # the values stand at the edges themselves
        values = np.abs(np.diff(values, append=0) if above else np.diff(values, prepend=0))
    elif amount.density:
        values = values * np.diff(np.log10(log_edges(edges)) if amount.density == "log" else edges)
    return edges, values * amount.scale, role
