"""`centrilab size` and `centrilab scale`: how big a machine must be."""

from typing import Annotated, Any, Literal

import typer

from centrilab.cli.options import Json, measure, need, one_of
from centrilab.cli.output import TO_L_H, Answer, answering, rounded
from centrilab.cli.sigma_command import NO_SIGMA
from centrilab.errors import SetupError

Flow = Annotated[float | None, measure("m3/s", "300 L/h", "The feed's flow. Gives the Σ that it needs.")]
Sigma = Annotated[float | None, measure("m2", "625 m2", "The machine's Σ. Gives the flow that it allows.")]
Type = Literal["disc-stack", "tubular", "decanter", "basket", "bottle", "other"]


def _with_sigma(kind: str | None) -> str | None:
    if kind == "other":
        raise SetupError(NO_SIGMA)
    return kind


def _type_option(flag: str, about: str) -> Any:
    return typer.Option(
        flag, callback=_with_sigma, metavar="<disc-stack|tubular|decanter|basket|bottle>", help=about
    )


def _discharge(
    answer: Answer,
    space: float,
    flow: float,
    solids: float,
    sediment: float,
    captured: float,
    discharged: float | None,
) -> None:
    from centrilab.physics.sizing import discharge_loss, fill_time

    time = fill_time(space, flow, solids, sediment, captured)
    lost = discharge_loss(space, sediment, discharged)
    share = lost / (flow * time * (1 - solids))
    answer.add("Sediment space is full after", f"{rounded(time / 60, 3)} min", fill_time_s=time)
    text = f"{rounded(lost * 1000, 3)} L, or {rounded(share * 100, 2)} % of the feed's"
    answer.add("Liquid lost per discharge", text, liquid_lost_L=lost * 1000, liquid_lost_fraction=share)
    if time < 60:
        answer.warnings.append(
            "The sediment space fills within a minute, so it limits the machine before Σ does."
        )


def size(
    diameter: Annotated[float | None, measure("m", "1.5 um", "The size of the particles to capture.")] = None,
    density: Annotated[float | None, measure("kg/m3", "1.19 g/cm3", "The particles' density.")] = None,
    temperature: Annotated[
        float | None, measure("K", "20 degC", "The temperature, for a liquid that is water.")
    ] = None,
    liquid_density: Annotated[float | None, measure("kg/m3", "1002 kg/m3", "The liquid's density.")] = None,
    viscosity: Annotated[float | None, measure("Pa s", "1 mPa s", "The liquid's viscosity.")] = None,
    velocity: Annotated[
        float | None,
        measure("m/s", "1.65e-5 cm/s", "The settling velocity v_g, in place of the particles and liquid."),
    ] = None,
    hindered: Annotated[
        Literal["richardson-zaki", "barnea-mizrahi"] | None,
        typer.Option(help="The law of hindered settling. It needs --solids."),
    ] = None,
    flow: Flow = None,
    sigma: Sigma = None,
    convention: Annotated[
        Literal["complete-capture", "50-percent-cut"],
        typer.Option(help="Whether the flow is v_g Σ, for complete capture, or twice that."),
    ] = "complete-capture",
    machine_type: Annotated[
        Type | None, _type_option("--type", "The kind of machine, to allow for its efficiency factor.")
    ] = None,
    g_level: Annotated[
        float | None, measure("", "7400", "The g-level in the rotor, to check the Reynolds number there.")
    ] = None,
    solids: Annotated[float | None, measure("", "2 %", "The feed's solids, by volume.")] = None,
    sediment_space: Annotated[
        float | None, measure("m3", "1.5 L", "The volume that the bowl has for sediment.")
    ] = None,
    sediment_solids: Annotated[float | None, measure("", "50 %", "The sediment's solids, by volume.")] = None,
    captured: Annotated[
        float | None, measure("", "0.9", "The share of the solids that is captured. Default: 1.", "--yield")
    ] = None,
    discharged: Annotated[
        float | None, measure("m3", "2 L", "The volume of each discharge. Default: the sediment space.")
    ] = None,
    as_json: Json = False,
) -> None:
    """The Σ for a flow, or the flow for a Σ, by Stokes' law; and how soon the sediment space fills."""
    from centrilab.physics import settling, sizing
    from centrilab.physics.water import water_properties

    one_of(flow=flow, sigma=sigma)
    if diameter or velocity or not (sediment_space and flow):
        one_of(diameter=diameter, velocity=velocity)
    with answering(as_json) as answer:
        if diameter:
            need(density=density, temperature=temperature or (liquid_density and viscosity))
            water_density, water_viscosity = water_properties(temperature) if temperature else (0.0, 0.0)
            particle = (
                diameter,
                density or 0.0,
                liquid_density or water_density,
                viscosity or water_viscosity,
            )
            velocity = settling.stokes_velocity(*particle, g_level or 1.0) / (g_level or 1.0)
            if (density or 0.0) < (liquid_density or water_density):
                answer.add(
                    "Direction", "the particles are lighter than their liquid, so they rise", rises=True
                )
        if velocity and hindered:
            need(solids=solids)
            velocity *= settling.hindered_factor(solids or 0.0, hindered)
        if velocity:
            answer.add("Settling velocity v_g", f"{velocity:.3g} m/s", velocity_m_s=velocity)
            answer.add("Convention", convention, convention=convention)
            factor = sizing.efficiency_factor(machine_type) if machine_type else None
        if velocity and flow:
            ideal = sizing.sigma_needed(velocity, flow, convention)
            answer.add("Σ of an ideal machine", f"{rounded(ideal)} m²", sigma_m2=ideal)
            if factor:
                ends = (ideal / factor.value, ideal / factor.high, ideal / factor.low)
                answer.span(f"Σ of a real {machine_type}", "real_sigma{}_m2", "m²", ends)
        elif velocity and sigma:
            flow = sizing.capacity(velocity, sigma, convention)
            answer.add("Flow of an ideal machine", f"{rounded(flow * TO_L_H)} L/h", flow_L_h=flow * TO_L_H)
            if factor:
                answer.span(f"Flow of a real {machine_type}", "real_flow{}_L_h", "L/h", factor, flow * TO_L_H)
                flow *= factor.value
        if flow and (sediment_space or sediment_solids or discharged or captured):
            need(sediment_space=sediment_space, solids=solids, sediment_solids=sediment_solids)
            _discharge(
                answer,
                sediment_space or 0.0,
                flow,
                solids or 0.0,
                sediment_solids or 0.0,
                captured or 1.0,
                discharged,
            )


def scale(
    flow: Annotated[float, measure("m3/s", "300 L/h", "The flow at which the known machine does the job.")],
    sigma: Annotated[float, measure("m2", "625 m2", "The known machine's Σ.")],
    from_type: Annotated[Type, _type_option("--from", "The known machine's type.")] = "disc-stack",
    to_type: Annotated[Type, _type_option("--to", "The other machine's type.")] = "disc-stack",
    to_flow: Annotated[
        float | None, measure("m3/s", "5 m3/h", "The other machine's flow. Gives the Σ that it needs.")
    ] = None,
    to_sigma: Annotated[
        float | None, measure("m2", "12000 m2", "The other machine's Σ. Gives the flow that it allows.")
    ] = None,
    sigma_per_disc: Annotated[
        float | None,
        measure("m2", "89.4 m2", "The Σ of one disc. With --to-flow, gives the number of discs."),
    ] = None,
    volume: Annotated[
        float | None, measure("m3", "50 mL", "A bottle's volume. With --to-sigma, gives the spin's time.")
    ] = None,
    efficiency: Annotated[
        float | None, measure("", "0.55", "The known machine's efficiency factor, in place of its type's.")
    ] = None,
    to_efficiency: Annotated[float | None, measure("", "0.55", "The same for the other machine.")] = None,
    as_json: Json = False,
) -> None:
    """From one machine to another that does as well: up to the plant, or down to a few discs or a bottle."""
    from centrilab.physics import sizing

    one_of(to_flow=to_flow, to_sigma=to_sigma)
    stray_volume = volume and (to_type != "bottle" or to_flow or to_efficiency)
    stray_sigma_per_disc = sigma_per_disc and (to_type != "disc-stack" or to_sigma)
    if stray_volume or stray_sigma_per_disc:
        raise SetupError(
            "--volume goes with --to bottle and --to-sigma; --sigma-per-disc with a disc stack and --to-flow."
        )
    known = (flow, sigma, efficiency or from_type)
    other = to_efficiency or to_type
    with answering(as_json) as answer:
        if to_flow and sigma_per_disc:
            discs, exact = sizing.scale_down_discs(*known, sigma_per_disc, to_flow, other)
            answer.add("Discs", str(discs), discs=discs)
            answer.span("Flow", "flow{}_L_h", "L/h", exact, TO_L_H)
        elif to_flow:
            answer.span("Σ needed", "sigma{}_m2", "m²", sizing.scale_sigma(*known, to_flow, other))
        elif to_sigma and volume:
            answer.span(
                "Spin at full speed", "time{}_s", "s", sizing.scale_down_spin(*known, to_sigma, volume)
            )
        elif to_sigma:
            answer.span("Flow", "flow{}_L_h", "L/h", sizing.scale_flow(*known, to_sigma, other), TO_L_H)
        answer.add(
            "Convention",
            "equal Q/(e Σ), which holds for complete capture and the 50 % cut alike",
            convention="either",
        )
        alike = known[2] == other
        answer.add(
            "Efficiency factors e",
            "taken as equal" if alike else "the range is from their ends",
            equal_efficiency=alike,
        )
