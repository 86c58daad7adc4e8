"""`centrilab sigma`: a machine's equivalent settling area."""

import math
from typing import Annotated, Literal

import typer

from centrilab.cli.options import Json, measure, need
from centrilab.cli.output import TO_L_H, Answer, answering, rounded
from centrilab.errors import SetupError

app = typer.Typer(
    no_args_is_help=True, help="The equivalent settling area Σ of a machine.", rich_markup_mode=None
)

Speed = Annotated[float, measure("rad/s", "6000 rpm", "The rotor's speed.")]
Outer = Annotated[float, measure("m", "15.7 cm", "The outer radius of the discs or the bowl.")]
Inner = Annotated[float, measure("m", "6 cm", "The inner radius of the discs.")]
NO_SIGMA = (
    "A separator of type other, such as a screen, cyclone or filter, has no Σ, so it cannot be sized or "
    "scaled by one. Its trials give its cut size and curve."
)
_WORDING = {"complete-capture": "complete capture, Q = v_g Σ", "50-percent-cut": "the 50 % cut, Q = 2 v_g Σ"}


def _say(answer: Answer, sigma: float, convention: str, speed: float, radius: float) -> None:
    from centrilab.physics.settling import g_level

    answer.add("Σ", f"{rounded(sigma)} m²", sigma_m2=sigma)
    answer.add("Derived for", _WORDING[convention], convention=convention)
    level = g_level(speed, radius)
    answer.add("At the outer radius", f"{rounded(level)} g", g_level=level)


@app.command("disc-stack")
def disc_stack(
    discs: Annotated[int, typer.Option(min=1, help="The number of discs.")],
    speed: Speed,
    outer_radius: Outer,
    inner_radius: Inner,
    half_angle: Annotated[float, measure("deg", "40 deg", "The angle between a disc and the axis.")],
    ribs: Annotated[int, typer.Option(min=0, help="Spacer ribs on each disc.")] = 0,
    rib_width: Annotated[float | None, measure("m", "6 mm", "The width of each rib.")] = None,
    slip_exponent: Annotated[
        float, typer.Option(max=1, help="Below 1 for liquid that slips behind the discs.")
    ] = 1.0,
    as_json: Json = False,
) -> None:
    """A stack of conical discs."""
    from centrilab.physics.sigma import sigma_disc_stack

    if ribs or rib_width:
        need(ribs=ribs or None, rib_width=rib_width)
    with answering(as_json) as answer:
        geometry = (discs, outer_radius, inner_radius, math.radians(half_angle))
        sigma = sigma_disc_stack(
            speed, *geometry, ribs=ribs, rib_width=rib_width or 0.0, slip_exponent=slip_exponent
        )
        _say(answer, sigma, "complete-capture", speed, outer_radius)


def bowl(
    speed: Speed,
    length: Annotated[float, measure("m", "73 cm", "The length of the liquid, along the axis.")],
    outer_radius: Outer,
    inner_radius: Annotated[float | None, measure("m", "6 cm", "The radius of the liquid's surface.")] = None,
    form: Annotated[
        Literal["ambler", "records", "thin-layer", "complete-capture"] | None,
        typer.Option(help="The formula. Default: ambler, or thin-layer without an inner radius."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Σ of a tubular bowl, a decanter or a basket, which share one formula."""
    from centrilab.physics.sigma import sigma_bowl

    form = form or ("ambler" if inner_radius else "thin-layer")
    if form != "thin-layer":
        need(inner_radius=inner_radius)
    with answering(as_json) as answer:
        sigma = sigma_bowl(speed, length, outer_radius, inner_radius or 0.0, form)
        _say(answer, sigma, "50-percent-cut" if form == "ambler" else "complete-capture", speed, outer_radius)
        answer.add("Form", form, form=form)


app.command("tubular", help="A tubular bowl.")(bowl)
app.command("decanter", help="A decanter's cylindrical part.")(bowl)
app.command("basket", help="A solid-wall basket.")(bowl)


@app.command()
def bottle(
    speed: Speed,
    volume: Annotated[float, measure("m3", "50 mL", "The liquid's volume.")],
    outer_radius: Annotated[float, measure("m", "15 cm", "The radius at the bottom.")],
    inner_radius: Annotated[float, measure("m", "6 cm", "The radius of the liquid's surface.")],
    time: Annotated[float | None, measure("s", "10 min", "The whole run, ramps included.")] = None,
    ramp_up: Annotated[float | None, measure("s", "30 s", "The time to reach the speed.")] = None,
    ramp_down: Annotated[float | None, measure("s", "45 s", "The time to stop.")] = None,
    tube_diameter: Annotated[
        float | None, measure("m", "29 mm", "The tube's diameter, in a fixed-angle rotor.")
    ] = None,
    tube_angle: Annotated[
        float | None,
        measure("rad", "34 deg", "The tube's angle from the axis, in a fixed-angle rotor.", signed=True),
    ] = None,
    as_json: Json = False,
) -> None:
    """A bottle or tube in a bench centrifuge."""
    from centrilab.physics.rotors import capture_path, capture_sigma
    from centrilab.physics.sigma import ramp_factor, sigma_bottle

    if ramp_up or ramp_down:
        need(time=time)
    with answering(as_json) as answer:
        up, down = ((ramp or 0.0) / (time or 1.0) for ramp in (ramp_up, ramp_down))
        sigma = sigma_bottle(speed, volume, outer_radius, inner_radius, ramp_up=up, ramp_down=down)
        _say(answer, sigma, "50-percent-cut", speed, outer_radius)
        path = capture_path(outer_radius, inner_radius, tube_diameter, tube_angle)
        complete = capture_sigma(speed, volume, path) * ramp_factor(up, down)
        answer.add("Σ for complete capture", f"{rounded(complete)} m²", complete_capture_sigma_m2=complete)
        if time:
            flow = volume / time * TO_L_H
            answer.add("Flow, V/t", f"{rounded(flow)} L/h", flow_L_h=flow)


@app.command(hidden=True, context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def other() -> None:
    """Refuse a separator that has no Σ."""
    raise SetupError(NO_SIGMA)
