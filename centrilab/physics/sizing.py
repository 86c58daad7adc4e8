"""Capacity, scale-up and scale-down, and the sediment space. Flows are in m³/s."""

import math
from typing import Annotated, Literal, NamedTuple

from centrilab.physics.checks import fraction, positive, refuse_if
from centrilab.physics.dimensions import (
    AREA,
    FLOW,
    NUMBER,
    TIME,
    Area,
    Flow,
    Fraction,
    Number,
    RotorVolume,
    Time,
    Velocity,
    Volume,
)
from centrilab.physics.elementwise import maximum, nearest_integer, where

Convention = Literal["complete-capture", "50-percent-cut"]
# A kind of machine, or its efficiency factor where that is known.
Kind = str | float
# The share of its Σ that each kind of machine achieves, from Letki's review. A basket has none there.
EFFICIENCY = {
    "disc-stack": (0.45, 0.73),
    "decanter": (0.54, 0.67),
    "tubular": (0.90, 0.98),
    "bottle": (1.0, 1.0),
}


class Span(NamedTuple):
    """A value for the middle of the efficiency factors, and for their ends."""

    value: float
    low: float
    high: float


def _factor(convention: Convention) -> int:
    if convention not in ("complete-capture", "50-percent-cut"):
        raise ValueError(f"the convention must be complete-capture or 50-percent-cut, not '{convention}'")
    return 1 if convention == "complete-capture" else 2


def capacity(
    velocity: Annotated[Velocity, "Under gravity."], sigma: Area, convention: Convention = "complete-capture"
) -> Flow:
    """An ideal machine's flow: v_g Σ for complete capture, or 2 v_g Σ for the 50 % cut.

    >>> round(capacity(1.655e-7, 233) * 1e6, 1)
    38.6
    """
    positive(velocity=velocity, sigma=sigma)
    return _factor(convention) * velocity * sigma


def sigma_needed(
    velocity: Annotated[Velocity, "Under gravity."], flow: Flow, convention: Convention = "complete-capture"
) -> Area:
    """The Σ (m²) with which an ideal machine has this capacity."""
    positive(flow=flow)
    return flow / capacity(velocity, 1.0, convention)


def efficiency_factor(kind: Kind) -> Annotated[Span, NUMBER]:
    """The efficiency factor of a disc-stack, decanter, tubular or bottle; a number stands for itself."""
    if not isinstance(kind, str):
        positive(efficiency=kind)
        return Span(kind, kind, kind)
    if kind not in EFFICIENCY:
        raise ValueError(
            f"an efficiency factor is known only for {', '.join(EFFICIENCY)}: "
            f"give that of a {kind} as a number"
        )
    low, high = EFFICIENCY[kind]
    return Span((low + high) / 2, low, high)


def scale_flow(flow: Flow, sigma: Area, kind: Kind, to_sigma: Area, to_kind: Kind) -> Annotated[Span, FLOW]:
    """The flow at which another machine does as well: Q₂ = Q₁ (Σ₂/Σ₁)(e₂/e₁), under either convention.

    Two machines of one kind are taken to be equally efficient.

    >>> round(scale_flow(1e-6, 100, "bottle", 1000, "disc-stack").high * 1e6, 1)
    7.3
    """
    positive(flow=flow, sigma=sigma, to_sigma=to_sigma)
    ideal = flow * to_sigma / sigma
    if isinstance(kind, str) and isinstance(to_kind, str) and kind == to_kind:
        return Span(ideal, ideal, ideal)
    old, new = efficiency_factor(kind), efficiency_factor(to_kind)
    alike = not (isinstance(kind, str) or isinstance(to_kind, str)) and kind == to_kind
    flows = (ideal * new.value / old.value, ideal * new.low / old.high, ideal * new.high / old.low)
    return Span(*(where(alike, ideal, flow) for flow in flows))


def _needed(wanted: float, per_unit: Span) -> Span:
    return Span(wanted / per_unit.value, wanted / per_unit.high, wanted / per_unit.low)


def scale_sigma(flow: Flow, sigma: Area, kind: Kind, to_flow: Flow, to_kind: Kind) -> Annotated[Span, AREA]:
    """The Σ (m²) with which another machine does as well at `to_flow`."""
    positive(to_flow=to_flow)
    return _needed(to_flow, scale_flow(flow, sigma, kind, 1.0, to_kind))


def scale_down_discs(
    flow: Flow,
    sigma: Area,
    kind: Kind,
    sigma_per_disc: Area,
    near_flow: Flow,
    to_kind: Kind = "disc-stack",
) -> tuple[Annotated[int, NUMBER, "discs"], Annotated[Span, FLOW, "flow"]]:
    """The discs that mimic a machine at about `near_flow`, and the exact flow for that many."""
    positive(sigma_per_disc=sigma_per_disc)
    needed = scale_sigma(flow, sigma, kind, near_flow, to_kind).value
    discs = nearest_integer(maximum(1.0, needed / sigma_per_disc))
    return discs, scale_flow(flow, sigma, kind, discs * sigma_per_disc, to_kind)


def scale_down_spin(
    flow: Flow, sigma: Area, kind: Kind, bottle_sigma: Area, volume: RotorVolume
) -> Annotated[Span, TIME]:
    """The time (s) at full speed for which a bottle mimics a machine.

    Each ramp counts as a third of its time.
    """
    positive(volume=volume)
    return _needed(volume, scale_flow(flow, sigma, kind, bottle_sigma, "bottle"))


def fill_time(
    space: RotorVolume, flow: Flow, feed_solids: Fraction, sediment_solids: Fraction, captured: Fraction = 1.0
) -> Time:
    """The time (s) to fill the sediment space (m³): V c_sediment / (Q c_feed E), with solids by volume.

    >>> round(fill_time(1.5e-3, 300 / 3.6e6, 0.02, 0.5, 0.9))
    500
    """
    positive(space=space, flow=flow, feed_solids=feed_solids, captured=captured)
    fraction(feed_solids=feed_solids, sediment_solids=sediment_solids, captured=captured)
    refuse_if(sediment_solids <= feed_solids, "the sediment must hold more solids than the feed")
    return space * sediment_solids / (flow * feed_solids * captured)


def discharge_loss(
    space: RotorVolume, sediment_solids: Fraction, discharged: RotorVolume | None = None
) -> Volume:
    """The liquid (m³) lost with a full sediment space: that within it, and whatever more is `discharged`."""
    positive(space=space)
    fraction(sediment_solids=sediment_solids)
    if discharged is None:
        discharged = space
    refuse_if(discharged < space, "a discharge must be at least as large as the sediment that it empties")
    return discharged - space * sediment_solids


def clarification(feed: Number, supernatant: Number, clarified: Number) -> Number:
    """The clarification, from optical densities: (feed − supernatant) / (feed − clarified).

    It is NaN unless the feed is more turbid than the clarified liquid.
    """
    return (feed - supernatant) / where(feed > clarified, feed - clarified, math.nan)
