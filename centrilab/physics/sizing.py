"""Capacity, scale-up and scale-down, and the sediment space. Flows are in m³/s."""

import math
from typing import Annotated, Literal, NamedTuple

from centrilab.physics.arguments import (
    FeedFlow,
    GravityVelocity,
    Sigma,
)
from centrilab.physics.checks import fraction, positive, refuse_if
from centrilab.physics.dimensions import (
    AREA,
    FLOW,
    NUMBER,
    TIME,
    Area,
    Flow,
    Fraction,
    Named,
    Number,
    RotorVolume,
    Time,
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

Cut = Annotated[Convention, "Whether the particles are to be captured completely, or half of them."]
KnownFlow = Annotated[Flow, "The flow Q₁ of the machine whose performance is known."]
KnownSigma = Annotated[Area, "The equivalent settling area Σ₁ of the known machine."]
KnownKind = Annotated[Kind, "The known machine's kind, or its efficiency factor e₁."]
OtherKind = Annotated[Kind, "The other machine's kind, or its efficiency factor e₂."]
Space = Annotated[RotorVolume, "The volume V of the sediment space."]
SedimentSolids = Annotated[Fraction, "The fraction of solids in the sediment, by volume."]


class Span(NamedTuple):
    """A value for the middle of the efficiency factors, and for their ends.

    Attributes
    ----------
    value : float or array
        The result for the middle of each efficiency factor's range, in the unit that the formula gives.
    low : float or array
        The lowest result that the factors' ranges allow.
    high : float or array
        The highest result that they allow.
    """

    value: float
    low: float
    high: float


def _factor(convention: Convention) -> int:
    if convention not in ("complete-capture", "50-percent-cut"):
        raise ValueError(f"the convention must be complete-capture or 50-percent-cut, not '{convention}'")
    return 1 if convention == "complete-capture" else 2


def capacity(
    velocity: GravityVelocity, sigma: Sigma, convention: Cut = "complete-capture"
) -> Annotated[Flow, "The flow Q that an ideal machine can treat."]:
    """An ideal machine's flow: v_g Σ for complete capture, or 2 v_g Σ for the 50 % cut.

    References
    ----------
    Worked examples, examples 3 to 5, for complete capture; Letki (2000), equation 24, for the 50 % cut.

    Examples
    --------
    >>> round(capacity(1.655e-7, 233) * 1e6, 1)
    38.6
    """
    positive(velocity=velocity, sigma=sigma)
    return _factor(convention) * velocity * sigma


def sigma_needed(
    velocity: GravityVelocity, flow: FeedFlow, convention: Cut = "complete-capture"
) -> Annotated[Area, "The equivalent settling area Σ that is needed."]:
    """The Σ (m²) with which an ideal machine has this capacity.

    Σ = Q / v_g for complete capture, and half of that for the 50 % cut.

    References
    ----------
    It is `capacity` solved for Σ, as in Worked examples, example 5.

    Examples
    --------
    >>> round(sigma_needed(1.655e-7, 1000 / 3.6e6), -1)
    1680.0
    """
    positive(flow=flow)
    return flow / capacity(velocity, 1.0, convention)


def efficiency_factor(
    kind: Annotated[Kind, "The kind of machine, or its efficiency factor."],
) -> Annotated[Span, NUMBER, "The middle and the ends of the factor's published range."]:
    """The efficiency factor of a disc-stack, decanter, tubular or bottle; a number stands for itself.

    It is the share of its Σ that a machine achieves. No factor is known for a basket.

    References
    ----------
    Letki (2000), Table 1, with data from Axelsson (1985). The bottle's 1 stands below equation 37.

    Examples
    --------
    >>> efficiency_factor("tubular").low
    0.9
    """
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


def scale_flow(
    flow: KnownFlow,
    sigma: KnownSigma,
    kind: KnownKind,
    to_sigma: Annotated[Area, "The other machine's equivalent settling area Σ₂."],
    to_kind: OtherKind,
) -> Annotated[Span, FLOW, "The other machine's flow Q₂, with its range."]:
    """The flow at which another machine does as well: Q₂ = Q₁ (Σ₂/Σ₁)(e₂/e₁), under either convention.

    Two machines of one kind are taken to be equally efficient.

    References
    ----------
    Letki (2000), equation 34.

    Examples
    --------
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


def scale_sigma(
    flow: KnownFlow,
    sigma: KnownSigma,
    kind: KnownKind,
    to_flow: Annotated[Flow, "The flow Q₂ that the other machine must treat."],
    to_kind: OtherKind,
) -> Annotated[Span, AREA, "The other machine's equivalent settling area Σ₂, with its range."]:
    """The Σ (m²) with which another machine does as well at `to_flow`.

    Σ₂ = Σ₁ (Q₂/Q₁)(e₁/e₂), where e is `efficiency_factor`.

    References
    ----------
    Letki (2000), equation 37.

    Examples
    --------
    >>> round(scale_sigma(1e-6, 100, "tubular", 1e-5, "tubular").value)
    1000
    """
    positive(to_flow=to_flow)
    return _needed(to_flow, scale_flow(flow, sigma, kind, 1.0, to_kind))


def scale_down_discs(
    flow: KnownFlow,
    sigma: KnownSigma,
    kind: KnownKind,
    sigma_per_disc: Annotated[Area, "The Σ of one disc of the small machine, at its speed."],
    near_flow: Annotated[Flow, "The flow at which the small machine should roughly run."],
    to_kind: OtherKind = "disc-stack",
) -> tuple[
    Annotated[int, NUMBER, Named("discs"), "The number of discs."],
    Annotated[Span, FLOW, Named("flow"), "The flow for that many discs, with its range."],
]:
    """The discs that mimic a machine at about `near_flow`, and the exact flow for that many.

    The Σ from `scale_sigma` is rounded to whole discs, at least one, and `scale_flow` gives their flow.

    References
    ----------
    It is derived here from Letki (2000), equations 34 and 37.

    Examples
    --------
    >>> discs, flow = scale_down_discs(1e-3, 7200, "disc-stack", 100, 1e-4)
    >>> discs, round(flow.value * 3.6e6)
    (7, 350)
    """
    positive(sigma_per_disc=sigma_per_disc)
    needed = scale_sigma(flow, sigma, kind, near_flow, to_kind).value
    discs = nearest_integer(maximum(1.0, needed / sigma_per_disc))
    return discs, scale_flow(flow, sigma, kind, discs * sigma_per_disc, to_kind)


def scale_down_spin(
    flow: KnownFlow,
    sigma: KnownSigma,
    kind: KnownKind,
    bottle_sigma: Annotated[Area, "The bottle's Σ₂ at full speed, with no ramps."],
    volume: Annotated[RotorVolume, "The volume V of liquid in the bottle."],
) -> Annotated[Span, TIME, "The time t at full speed, with its range."]:
    """The time (s) at full speed for which a bottle mimics a machine.

    Each ramp counts as a third of its time.

    t = V Σ₁ e₁ / (Q₁ Σ₂), where e is `efficiency_factor`.

    References
    ----------
    It is derived here from Letki (2000), equation 34, with V/t as the bottle's flow.

    Examples
    --------
    >>> round(scale_down_spin(1e-4, 1000, 0.5, 10, 50e-6).value)
    25
    """
    positive(volume=volume)
    return _needed(volume, scale_flow(flow, sigma, kind, bottle_sigma, "bottle"))


def fill_time(
    space: Space,
    flow: FeedFlow,
    feed_solids: Annotated[Fraction, "The fraction of solids in the feed, by volume."],
    sediment_solids: SedimentSolids,
    captured: Annotated[Fraction, "The yield E, which is the share of the solids that is captured."] = 1.0,
) -> Annotated[Time, "The time until the sediment space is full."]:
    """The time (s) to fill the sediment space (m³): V c_sediment / (Q c_feed E), with solids by volume.

    References
    ----------
    It is a balance of the solids' volume, derived here.

    Examples
    --------
    >>> round(fill_time(1.5e-3, 300 / 3.6e6, 0.02, 0.5, 0.9))
    500
    """
    positive(space=space, flow=flow, feed_solids=feed_solids, captured=captured)
    fraction(feed_solids=feed_solids, sediment_solids=sediment_solids, captured=captured)
    refuse_if(sediment_solids <= feed_solids, "the sediment must hold more solids than the feed")
    return space * sediment_solids / (flow * feed_solids * captured)


def discharge_loss(
    space: Space,
    sediment_solids: SedimentSolids,
    discharged: Annotated[
        RotorVolume | None, "The whole volume of one discharge; that of the sediment space unless given."
    ] = None,
) -> Annotated[Volume, "The liquid that is lost with each discharge."]:
    """The liquid (m³) lost with a full sediment space: that within it, and whatever more is `discharged`.

    The loss is the discharged volume less V c_sediment.

    References
    ----------
    It is a balance of volumes, derived here.

    Examples
    --------
    >>> round(discharge_loss(1.5e-3, 0.6) * 1000, 2)
    0.6
    """
    positive(space=space)
    fraction(sediment_solids=sediment_solids)
    if discharged is None:
        discharged = space
    refuse_if(discharged < space, "a discharge must be at least as large as the sediment that it empties")
    return discharged - space * sediment_solids


def clarification(
    feed: Annotated[Number, "The feed's optical density."],
    supernatant: Annotated[Number, "The supernatant's optical density."],
    clarified: Annotated[Number, "The optical density of a fully clarified sample."],
) -> Annotated[Number, "The share of the removable turbidity that was removed."]:
    """The clarification, from optical densities: (feed − supernatant) / (feed − clarified).

    It is NaN unless the feed is more turbid than the clarified liquid.

    References
    ----------
    It is a definition.

    Examples
    --------
    >>> round(clarification(1.1, 0.2, 0.1), 2)
    0.9
    """
    return (feed - supernatant) / where(feed > clarified, feed - clarified, math.nan)
