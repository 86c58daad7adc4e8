"""`centrilab predict` and `centrilab window`: their options."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from centrilab.cli.options import CampaignPath, Json, Plot, amount, measure, need, one_of
from centrilab.cli.output import answering
from centrilab.errors import SetupError

if TYPE_CHECKING:
    from centrilab.prediction.plan import Plan

Name = Annotated[str, typer.Option(help="Its name in the config.")]
Discs = Annotated[int | None, typer.Option(min=1, max=5000)]
Temperature = Annotated[float | None, measure("degC", "16 degC", signed=True)]
Median = Annotated[
    float | None, measure("um", "1.5 um", "Of the feed, by volume. Not for runs with only yields.")
]
Gsd = Annotated[float | None, measure("", "1.45", "Default: the material's.")]
Feed = Annotated[
    Path | None, typer.Option(metavar="FILE", help="An instrument's file, in place of --median.")
]
SampleName = Annotated[str, typer.Option(help="One of several in that file.")]
BreakupRule = Annotated[
    Literal["auto", "law", "none"],
    typer.Option(help="auto: the zone's runs at this speed, or else the rib-velocity law."),
]
DiscPosition = Annotated[str | None, typer.Option(help="Default: the only one calibrated.")]
GivenCurve = Annotated[
    tuple[float, float] | None, typer.Option(metavar="K N", help="This curve, in place of the calibration.")
]
Columns = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="COLUMN=NUMBER", help="Another column of runs.csv, such as a regressor."),
]


def _plan(
    machine: str,
    material: str,
    conditions: dict[str, float | None],
    columns: list[str] | None,
    curve: tuple[float, float] | None,
) -> "Plan":
    from centrilab.analysis.curves.rrsb import Curve
    from centrilab.prediction.plan import Plan

    pairs = [text.partition("=") for text in columns or []]
    numbers = {name.strip(): amount(value, "", "", signed=True) for name, _, value in pairs}
    numbers |= {name: float(value) for name, value in conditions.items() if value is not None}
    return Plan(machine=machine, material=material, numbers=numbers, curve=Curve(*curve) if curve else None)


def _check_feed(file: Path | None, median: float | None, gsd: float | None) -> None:
    if file and (median or gsd):
        raise SetupError("A feed is either a file, or a median and gsd.")


def predict(
    machine: Name,
    material: Name,
    speed: Annotated[float, measure("rpm", "9350 rpm")],
    campaign: CampaignPath = Path("."),
    discs: Discs = None,
    temperature: Temperature = None,
    median: Median = None,
    gsd: Gsd = None,
    feed: Feed = None,
    sample: SampleName = "",
    flow: Annotated[float | None, measure("L/h", "5 L/min")] = None,
    target_yield: Annotated[float | None, measure("", "90 %", "In place of --flow: solve for it.")] = None,
    feed_zone: Annotated[
        str, typer.Option(help="For a material that breaks. Default: the reference design.")
    ] = "",
    breakup: BreakupRule = "auto",
    disc_position: DiscPosition = None,
    curve: GivenCurve = None,
    remove: Annotated[
        str | None, typer.Option(metavar="MATERIAL", help="A second one, to leave with the supernatant.")
    ] = None,
    remove_median: Annotated[float | None, measure("um", "0.4 um")] = None,
    remove_gsd: Annotated[float | None, measure("", "1.6")] = None,
    remove_feed: Annotated[Path | None, typer.Option(metavar="FILE")] = None,
    columns: Columns = None,
    plot: Plot = None,
    plot_sizes: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the supernatant and the solids.")
    ] = None,
    as_json: Json = False,
) -> None:
    """The yield of a new run, or the flow for a target yield, from the campaign's calibration."""
    if not remove or flow or target_yield:
        one_of(flow=flow, target_yield=target_yield)
    _check_feed(feed, median, gsd)
    _check_feed(remove_feed, remove_median, remove_gsd)
    if remove_median or remove_gsd or remove_feed:
        need(remove=remove)
    from centrilab.cli.predict_answer import Question, answer_question, read_feed

    with answering(as_json) as answer:
        plan = replace(
            _plan(
                machine,
                material,
                {"speed_rpm": speed, "discs": discs, "temperature_C": temperature},
                columns,
                curve,
            ),
            feed=read_feed(feed, sample, campaign, answer.warnings),
            median_um=median,
            gsd=gsd,
            feed_zone=feed_zone,
            disc_position=disc_position,
            breakup=breakup,
        )
        to_remove = None
        if remove:
            sizes = read_feed(remove_feed, "", campaign, answer.warnings)
            to_remove = replace(plan, material=remove, feed=sizes, median_um=remove_median, gsd=remove_gsd)
        answer_question(answer, campaign, Question(plan, to_remove, flow, target_yield, plot, plot_sizes))


def window(
    machine: Name,
    material: Name,
    speed: Annotated[list[float], measure("rpm", "9350 rpm", "Give it once for each speed.")],
    target_yield: Annotated[float, measure("", "90 %")],
    campaign: CampaignPath = Path("."),
    discs: Discs = None,
    temperature: Temperature = None,
    median: Median = None,
    gsd: Gsd = None,
    feed: Feed = None,
    sample: SampleName = "",
    feed_zone: Annotated[str, typer.Option(help="Default: each of the machine's.")] = "",
    breakup: BreakupRule = "auto",
    disc_position: DiscPosition = None,
    curve: GivenCurve = None,
    columns: Columns = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """For each feed zone and speed, the flow that meets a target yield, and the flow that assures it."""
    _check_feed(feed, median, gsd)
    from centrilab.cli.predict_answer import print_window, read_feed

    warnings: list[str] = []
    plan = replace(
        _plan(
            machine,
            material,
            {"speed_rpm": speed[0], "discs": discs, "temperature_C": temperature},
            columns,
            curve,
        ),
        feed=read_feed(feed, sample, campaign, warnings),
        median_um=median,
        gsd=gsd,
        feed_zone=feed_zone,
        disc_position=disc_position,
        breakup=breakup,
    )
    print_window(campaign, plan, list(dict.fromkeys(speed)), target_yield, warnings, plot, as_json)
