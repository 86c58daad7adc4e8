"""`centrilab predict` and `centrilab window`: their options."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from centrilab.cli.options import CampaignPath, Json, Plot, amount, measure, need, one_of
from centrilab.cli.output import answering
from centrilab.errors import InputError, SetupError

if TYPE_CHECKING:
    from centrilab.prediction.plan import Plan
    from centrilab.prediction.turbidity import Turbidity

MachineName = Annotated[str, typer.Option(help="The machine's name in the config.")]
MaterialName = Annotated[str, typer.Option(help="The material's name in the config.")]
Discs = Annotated[int | None, typer.Option(min=1, max=5000, help="The number of discs.")]
Temperature = Annotated[float | None, measure("degC", "16 degC", "The feed's temperature.", signed=True)]
Median = Annotated[
    float | None, measure("um", "1.5 um", "The feed's median size, by volume. Not for runs with only yields.")
]
Gsd = Annotated[
    float | None, measure("", "1.45", "The feed's geometric standard deviation. Default: the material's.")
]
Feed = Annotated[
    Path | None, typer.Option(metavar="FILE", help="An instrument's file, in place of --median.")
]
SampleName = Annotated[str, typer.Option(help="One of several samples in that file.")]
BreakupRule = Annotated[
    Literal["auto", "law", "none"],
    typer.Option(
        help="Where the sheared median comes from. auto takes the zone's runs at this speed, or else the "
        "rib-velocity law. none assumes that nothing breaks."
    ),
]
DiscPosition = Annotated[
    str | None, typer.Option(help="Where the discs sit. Default: the only position that is calibrated.")
]
GivenCurve = Annotated[
    tuple[float, float] | None,
    typer.Option(metavar="K N", help="This curve, in place of the calibration. It gives no range."),
]
Columns = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="COLUMN=NUMBER", help="Another column of runs.csv, such as a regressor."),
]
YieldFrom = Annotated[
    Literal["counts", "recorded", "solids", "turbidity"] | None,
    typer.Option(
        help="Which of the runs' yields is meant. Default: the material's, or else each run's best."
    ),
]


def _turbidity(text: str | None, option: str) -> "Turbidity | None":
    """A turbidity as it is typed. Without a unit, it is on the scale of the runs' readings."""
    from centrilab.campaign.sheets.heading_names import OD_SCALES
    from centrilab.files.numbers import split_unit
    from centrilab.prediction.turbidity import Turbidity

    if text is None:
        return None
    digits, unit = split_unit(text) or (text, "")
    if unit and unit.casefold() not in OD_SCALES:
        raise SetupError(f'{option}: "{text}" is no turbidity. Give it as in "50 NTU" or "0.2 OD".')
    try:
        value = amount(digits, "", "") / (1000 if unit.casefold() == "mau" else 1)
    except typer.BadParameter as error:
        raise SetupError(f"{option}: {error.message}") from None
    return Turbidity(value, OD_SCALES.get(unit.casefold(), ""))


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
    machine: MachineName,
    material: MaterialName,
    speed: Annotated[float, measure("rpm", "9350 rpm", "The bowl's speed.")],
    campaign: CampaignPath = Path("."),
    discs: Discs = None,
    temperature: Temperature = None,
    median: Median = None,
    gsd: Gsd = None,
    feed: Feed = None,
    sample: SampleName = "",
    flow: Annotated[float | None, measure("L/h", "5 L/min", "The feed's flow.")] = None,
    target_yield: Annotated[
        float | None, measure("", "90 %", "In place of --flow: find the flow for it.")
    ] = None,
    yield_from: YieldFrom = None,
    feed_zone: Annotated[
        str, typer.Option(help="The feed zone, for a material that breaks. Default: the reference design.")
    ] = "",
    breakup: BreakupRule = "auto",
    disc_position: DiscPosition = None,
    curve: GivenCurve = None,
    remove: Annotated[
        str | None,
        typer.Option(
            metavar="MATERIAL",
            help="A second material, which should leave with the supernatant. Without --flow, the flow is "
            "that at which recovery plus removal is greatest.",
        ),
    ] = None,
    remove_median: Annotated[
        float | None, measure("um", "0.4 um", "The second material's median size.")
    ] = None,
    remove_gsd: Annotated[float | None, measure("", "1.6", "Its geometric standard deviation.")] = None,
    remove_feed: Annotated[
        Path | None, typer.Option(metavar="FILE", help="An instrument's file with its sizes.")
    ] = None,
    columns: Columns = None,
    plot: Plot = None,
    plot_sizes: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the supernatant and the solids.")
    ] = None,
    as_json: Json = False,
) -> None:
    """The yield of a new run, or the flow for a target yield, from the campaign's calibration.

    It first works out whatever is out of date. For runs that have only yields, leave out --median.

    With --json, the answer has `yield`, its 95 % range as `yield_low` and `yield_high`, `flow_L_h`,
    `sigma_m2` and `q_L_h_m2`. `yield_from` names the yield that is meant. It is `mixed` where the runs'
    sources differ, and null for an answer from sizes. `notes` says what the range rests on, and `next_run`
    names the run that would best settle the answer.

    `outside` lists each condition that no run behind the answer had: `q`, `flow`, `discs`, `speed`,
    `temperature`, `viscosity`, `size` (the median over d_c), `machine`, `rib_velocity`, `feed_zone` or a
    regressor. `extrapolated` is true if there is any.
    """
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
            yield_from=yield_from,
        )
        to_remove = None
        if remove:
            sizes = read_feed(remove_feed, "", campaign, answer.warnings)
            to_remove = replace(plan, material=remove, feed=sizes, median_um=remove_median, gsd=remove_gsd)
        answer_question(answer, campaign, Question(plan, to_remove, flow, target_yield, plot, plot_sizes))


def window(
    machine: MachineName,
    material: MaterialName,
    campaign: CampaignPath = Path("."),
    speed: Annotated[
        list[float] | None,
        measure(
            "rpm",
            "9350 rpm",
            "Give it once for each speed. From yields alone, the default is each tested one.",
        ),
    ] = None,
    target_yield: Annotated[float | None, measure("", "90 %", "The least yield.")] = None,
    yield_from: YieldFrom = None,
    max_turbidity: Annotated[
        str | None,
        typer.Option(metavar="VALUE", help='The supernatant\'s highest turbidity. Such as "50 NTU".'),
    ] = None,
    feed_turbidity: Annotated[
        str | None,
        typer.Option(
            metavar="VALUE", help="The feed's turbidity, for that limit. Default: the mean of the runs."
        ),
    ] = None,
    max_lysis: Annotated[float | None, measure("", "5 %", "The highest lysis.")] = None,
    discs: Discs = None,
    temperature: Temperature = None,
    median: Median = None,
    gsd: Gsd = None,
    feed: Feed = None,
    sample: SampleName = "",
    feed_zone: Annotated[str, typer.Option(help="Only this feed zone. Default: each of the machine's.")] = "",
    breakup: BreakupRule = "auto",
    disc_position: DiscPosition = None,
    curve: GivenCurve = None,
    columns: Columns = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """For each feed zone and speed, the flow that meets limits on yield, turbidity and lysis.

    Give any of --target-yield, --max-turbidity and --max-lysis. The assured flow meets each limit at the
    worse end of its 95 % range. For a target yield alone, --plot draws lines of equal yield over flow and
    speed.

    With --json, the answer is a list of rows, each with `feed_zone`, `speed_rpm`, `flow_L_h` and
    `assured_flow_L_h`. `best` marks the row with the highest flow. `limited_by` is `yield`, `turbidity` or
    `lysis`, and `flow_L_h` is null where that limit rules the speed out. Where lysis is the only limit and is
    not reached, the flow is the highest that was tested, and `limited_by` is null.

    `turbidity` and `lysis` give the expected values of those that have a limit. `yield_from`, `notes`,
    `outside` and `extrapolated` are as for `predict`, and `assured_outside` is the `outside` of the assured
    flow.
    """
    if target_yield is None and max_turbidity is None and max_lysis is None:
        raise SetupError("Give at least one of --target-yield, --max-turbidity and --max-lysis.")
    _check_feed(feed, median, gsd)
    from centrilab.cli.predict_answer import read_feed
    from centrilab.cli.window_answer import print_window
    from centrilab.prediction.limits import Limits

    try:
        limits = Limits(
            target_yield,
            _turbidity(max_turbidity, "--max-turbidity"),
            max_lysis,
            _turbidity(feed_turbidity, "--feed-turbidity"),
        )
    except InputError as error:
        raise SetupError(f"No window: {error}") from None

    warnings: list[str] = []
    plan = replace(
        _plan(
            machine,
            material,
            {"speed_rpm": speed[0] if speed else None, "discs": discs, "temperature_C": temperature},
            columns,
            curve,
        ),
        feed=read_feed(feed, sample, campaign, warnings),
        median_um=median,
        gsd=gsd,
        feed_zone=feed_zone,
        disc_position=disc_position,
        breakup=breakup,
        yield_from=yield_from,
    )
    print_window(campaign, plan, list(dict.fromkeys(speed or [])), limits, warnings, plot, as_json)
