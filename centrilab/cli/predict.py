"""`centrilab predict`: its options."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from centrilab.cli.options import CampaignPath, Json, Plot, amount, measure, need, one_of
from centrilab.cli.output import answering
from centrilab.errors import SetupError


def _extra(given: list[str]) -> dict[str, float]:
    pairs = [text.partition("=") for text in given]
    return {name.strip(): amount(value, "", "", signed=True) for name, _, value in pairs}


def predict(
    machine: Annotated[str, typer.Option(help="Its name in the config.")],
    material: Annotated[str, typer.Option(help="Its name in the config.")],
    speed: Annotated[float, measure("rpm", "9350 rpm")],
    campaign: CampaignPath = Path("."),
    discs: Annotated[int | None, typer.Option(min=1, max=5000)] = None,
    temperature: Annotated[float | None, measure("degC", "16 degC", signed=True)] = None,
    median: Annotated[float | None, measure("um", "1.5 um", "Of the feed, by volume.")] = None,
    gsd: Annotated[float | None, measure("", "1.45", "Default: the material's.")] = None,
    feed: Annotated[
        Path | None, typer.Option(metavar="FILE", help="An instrument's file, in place of --median.")
    ] = None,
    sample: Annotated[str, typer.Option(help="One of several in that file.")] = "",
    flow: Annotated[float | None, measure("L/h", "5 L/min")] = None,
    target_yield: Annotated[float | None, measure("", "90 %", "In place of --flow: solve for it.")] = None,
    feed_zone: Annotated[
        str, typer.Option(help="For a material that breaks. Default: the reference design.")
    ] = "",
    breakup: Annotated[
        Literal["auto", "law", "none"],
        typer.Option(help="auto: the zone's runs at this speed, or else the rib-velocity law."),
    ] = "auto",
    disc_position: Annotated[str | None, typer.Option(help="Default: the only one calibrated.")] = None,
    remove: Annotated[
        str | None, typer.Option(metavar="MATERIAL", help="A second one, to leave with the supernatant.")
    ] = None,
    remove_median: Annotated[float | None, measure("um", "0.4 um")] = None,
    remove_gsd: Annotated[float | None, measure("", "1.6")] = None,
    remove_feed: Annotated[Path | None, typer.Option(metavar="FILE")] = None,
    given: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="COLUMN=NUMBER", help="Another column of runs.csv, such as a regressor."
        ),
    ] = None,
    plot: Plot = None,
    plot_sizes: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the supernatant and the solids.")
    ] = None,
    as_json: Json = False,
) -> None:
    """The yield of a new run, or the flow for a target yield, from the campaign's calibration."""
    if not remove or flow or target_yield:
        one_of(flow=flow, target_yield=target_yield)
    if (feed and (median or gsd)) or (remove_feed and (remove_median or remove_gsd)):
        raise SetupError("A feed is either a file, or a median and gsd.")
    if remove_median or remove_gsd or remove_feed:
        need(remove=remove)
    from dataclasses import replace

    from centrilab.cli import prediction
    from centrilab.stages.predict import Plan

    typed = {"speed_rpm": speed, "discs": discs, "temperature_C": temperature}
    numbers = _extra(given or []) | {name: float(value) for name, value in typed.items() if value is not None}
    with answering(as_json) as answer:
        plan = Plan(
            machine=machine,
            material=material,
            numbers=numbers,
            feed=prediction.read_feed(feed, sample, campaign, answer),
            median_um=median,
            gsd=gsd,
            feed_zone=feed_zone,
            disc_position=disc_position,
            breakup=breakup,
        )
        sizes = prediction.read_feed(remove_feed, "", campaign, answer)
        other = (
            replace(plan, material=remove, feed=sizes, median_um=remove_median, gsd=remove_gsd)
            if remove
            else None
        )
        prediction.answer_plan(answer, campaign, plan, other, flow, target_yield, plot, plot_sizes)
