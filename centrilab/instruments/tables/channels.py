"""From a table's columns of numbers to class edges and amounts."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.sizes.distribution import log_edges
from centrilab.errors import InputError
from centrilab.instruments.headings import Amount
from centrilab.instruments.layout import LENGTHS, VOLUMES
from centrilab.problems.error_codes import ErrorCode

Where = Callable[[int], str]  # names the place of a row
_Scale = Callable[[Array], Array]
_OPEN_RATIO = 50  # a top class that is wider than this, among far narrower ones, has no real upper edge


@dataclass(frozen=True)
class Classes:
    """Edges in µm, and the amounts between them."""

    edges: Array
    amounts: Array
    open_amount: float = 0.0  # what lies beyond the stated sizes, in a class whose width is assumed


def to_diameter(values: Array, unit: str) -> Array:
    """Diameters in µm from diameters or particle volumes."""
    if unit in VOLUMES:
        return np.asarray(np.cbrt(6 / math.pi * values * VOLUMES[unit]))
    return np.asarray(values * LENGTHS[unit])


def _fail(where: str, what: str) -> InputError:
    return InputError(f"{where}: {what}", ErrorCode.BAD_CHANNELS)


def _scale(sizes: Array) -> tuple[_Scale, _Scale]:
    """The scale on which the sizes are most evenly spaced (log, diameter or volume), and its inverse."""
    scales: list[tuple[_Scale, _Scale]] = [
        (np.log, np.exp),
        (np.positive, np.positive),
        (lambda d: d**3, np.cbrt),
    ]
    if sizes[0] <= 0:
        scales.pop(0)
    unevenness = [np.diff(forward(sizes)).std() / np.diff(forward(sizes)).mean() for forward, _ in scales]
    best = int(np.argmin(unevenness))
    return scales[best if unevenness[best] < 0.5 * unevenness[0] else 0]


def _edges_around(sizes: Array, role: str) -> Array:
    """The edges of classes of which only the lower edge, the upper edge or the centre is given."""
    if role == "lower" and sizes[0] == 0 and len(sizes) > 2:  # a pan says nothing of the sieves' spacing
        return np.append(0.0, _edges_around(sizes[1:], role))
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
    if np.isnan(upper[:-1]).any():
        raise _fail(where(int(np.argmax(np.isnan(upper)))), "a size is missing. Is the file damaged?")
    width = np.fmin(upper - lower, 10 * (upper - lower)[np.maximum(np.arange(len(lower)) - 1, 0)])
    gaps = np.abs(lower[1:] - upper[:-1]) > np.fmax(0.25 * width[1:], 0.003 * lower[1:])
    if gaps.any():
        row = int(np.argmax(gaps))
        raise _fail(
            where(row + 1),
            f"a channel ends at {upper[row]:g} µm but the next starts at {lower[row + 1]:g} µm. "
            f"Are rows missing?",
        )
    return np.append(lower, upper[-1])


def _closed(edges: Array) -> tuple[Array, bool]:
    """The edges with an open top class made as wide as the one below it, and whether it was open."""
    is_open = not np.isfinite(edges[-1])
    if len(edges) > 3 and edges[-3] > 0:
        is_open = is_open or edges[-1] / edges[-2] > _OPEN_RATIO * edges[-2] / edges[-3]
    return (_edges_around(edges[:-1], "lower"), True) if is_open and len(edges) > 2 else (edges, False)


def _is_above(values: Array, amount: Amount, where: Where) -> bool:
    """Whether cumulative values are of what is larger."""
    direction = amount.direction or ("above" if values[0] > values[-1] else "below")
    wrong = np.diff(values) * (1 if direction == "above" else -1) > 0
    if wrong.any():
        raise _fail(
            where(int(np.argmax(wrong)) + 1),
            f"the heading says cumulative ({direction}), but the values are not. Correct one or the other.",
        )
    return direction == "above"


def _remainder(values: Array, amount: Amount) -> float:
    """What cumulative shares leave of the whole."""
    is_share = amount.percent or (amount.kind == "shares" and (amount.basis is None or not amount.labelled))
    whole = 1.0 if values.max() <= 1.005 else 100.0
    rest = whole - float(values.max())
    return rest if is_share and rest > 5e-4 * whole else 0.0


def _between_sizes(sizes: Array, values: Array, amount: Amount, is_above: bool) -> Classes:
    """Cumulative values that stand at their sizes, with a class at each end for what lies beyond."""
    smaller, larger = (
        (_remainder(values, amount), values[-1]) if is_above else (values[0], _remainder(values, amount))
    )
    edges = sizes
    amounts = np.abs(np.diff(values))
    if smaller > 0 and sizes[0] > 0:
        edges = np.append(_edges_around(sizes, "upper")[0], edges)
        amounts = np.append(smaller, amounts)
    if larger > 0:
        edges = np.append(edges, _edges_around(sizes, "lower")[-1])
        amounts = np.append(amounts, larger)
    return Classes(edges, amounts * amount.scale, float(max(smaller, larger)) * amount.scale)


def _stand_at_sizes(role: str, values: Array, amount: Amount, is_above: bool) -> bool:
    """Whether cumulative values are those at the lone size, and not running sums that take in its class."""
    if role == "lower" and not is_above:
        return bool(values[0] == 0 or amount.direction)
    if role == "upper" and is_above:
        return bool(values[-1] == 0 or amount.direction)
    return role != "centre"


def _per_class(values: Array, edges: Array, density: str) -> Array:
    """Amounts from densities. For a bare q3, the scale is the one on which they make up a whole."""
    linear: Array = values * np.diff(edges)
    log: Array = values * np.diff(np.log10(log_edges(edges)))
    if density != "unknown":
        return log if density == "log" else linear
    for amounts, factor in ((values, 1), (linear, 1), (log, 1), (log, math.log(10))):
        if any(abs(amounts.sum() * factor / whole - 1) < 0.02 for whole in (1, 100)):
            return amounts
    return linear


def classes(sizes: dict[str, Array], values: Array, amount: Amount, where: Where) -> Classes:
    """The classes that sizes in µm and their values describe. Rows are in rising size.

    An empty amount is NaN. It may stand only in an end row, which then holds just the outer edge.
    """
    if len(values) < 2:
        raise _fail(where(0), "a size table needs at least two rows. Is the file cut off?")
    edges = _edges_between(sizes["lower"], sizes["upper"], where) if len(sizes) == 2 else None
    role = "lower" if edges is not None else next(iter(sizes))
    stated = sizes[role]
    empty = np.flatnonzero(np.isnan(values))
    if edges is not None and np.isnan(edges[-1]) and (len(empty) or amount.cumulative):
        edges = None  # a closing row
    if amount.cumulative and stated[0] == 0 and list(empty) == [0] and edges is None:
        stated = stated[1:]  # nothing passes the pan
        values = values[1:]
        empty = empty[:0]
    outer = {"lower": [len(stated) - 1], "upper": [0], "size": [0, len(stated) - 1]}.get(role, [])
    if len(empty) and (edges is not None or len(empty) > 1 or empty[0] not in outer):
        raise _fail(where(int(empty[0])), "the amount is missing. Is the file cut off or damaged?")
    if len(stated) < 2 + (not np.isfinite(stated[-1])):
        raise _fail(where(0), "a size table needs at least two sizes. Is the file cut off?")
    if len(empty):
        edges = stated
        values = np.delete(values, empty)
    is_above = amount.cumulative and _is_above(values, amount, where)
    is_open = False
    if edges is None and not np.isfinite(stated[-1]):
        edges = np.append(_edges_around(stated[:-1], role), np.inf)
    elif edges is None:
        if amount.cumulative and _stand_at_sizes(role, values, amount, is_above):
            return _between_sizes(stated, values, amount, is_above)
        edges = _edges_around(stated, role)
        is_open = amount.retained
    edges, was_open = _closed(edges)
    if amount.cumulative:
        values = np.abs(np.diff(values, append=0) if is_above else np.diff(values, prepend=0))
    elif amount.density:
        values = _per_class(values, edges, amount.density)
    values = values * amount.scale
    return Classes(edges, values, float(values[-1]) if is_open or was_open else 0.0)
