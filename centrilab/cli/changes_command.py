"""`centrilab diff` and `centrilab what-if`."""

import json
import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from centrilab.cli.options import CampaignPath, Json, Plot
from centrilab.cli.output import save_chart
from centrilab.errors import InputError, SetupError

if TYPE_CHECKING:
    from centrilab.changes.comparison import Differences
    from centrilab.changes.what_if import WhatIf
    from centrilab.report.charts.chart import Chart

_NO_MOVE = 5e-4  # it would be shown as 0.0 %


def diff(
    old: Annotated[Path, typer.Argument(help="A copy of the earlier results folder, of any release.")],
    new: Annotated[Path, typer.Argument(help="The later results folder.")],
    as_json: Json = False,
) -> None:
    """Say what changed between two results folders: the inputs, the conclusions and the numbers.

    It compares the CSV files of tables/, apart from problems.csv. A table or column that only one side has is
    named, and not compared. The inputs come from inputs.csv, which the results of an earlier release may
    lack.

    A calibration counts as changed once a coefficient has moved by a tenth of its error. The numbers that
    moved most against their own standard error come first. Those without an error follow, by their relative
    change. A change of less than one part in a million is left out.

    With --json, `inputs`, `conclusions` and `warnings` are lists of texts. Each entry of `changes` has
    `table`, `trial`, `run`, `column`, `old`, `new`, `se` and `simulated`, and whatever else names the row.
    `old` or `new` is null where a cell is empty or a row is not there.
    """
    from centrilab.changes.comparison import compare
    from centrilab.changes.published import open_published
    from centrilab.changes.wording import as_values, report_lines

    differences = compare(open_published(old), open_published(new))
    print(json.dumps(as_values(differences)) if as_json else "\n".join(report_lines(differences)))


def _settings(typed: Sequence[str]) -> dict[str, Any]:
    """Each value is read as it would be in config.yaml."""
    from centrilab.files.yaml_text import read_yaml

    settings = {}
    for entry in typed:
        key, sign, value = (part.strip() for part in entry.partition("="))
        if not (key and sign and value):
            raise SetupError(f"--set {entry}: write KEY=VALUE, such as materials.soya.density_kg_m3=1101.")
        if key in settings:
            raise SetupError(f"--set gives {key} twice. All changes are tried together, so give one value.")
        try:
            settings[key] = read_yaml(f"value: {value}".encode(errors="replace"))["value"]
        except InputError as error:
            raise SetupError(f"--set {entry}: the value cannot be read. {error}") from None
    return settings


def _verdicts(differences: "Differences") -> str:
    kinds = [conclusion.kind for conclusion in differences.conclusions]
    counts = [f"{kinds.count(kind)} {kind}" for kind in ("flipped", "lost", "gained") if kind in kinds]
    return ", ".join(counts) or "stand"


def _move(differences: "Differences", headline: str) -> str:
    from centrilab.changes.what_if import is_lost, largest_move

    move = largest_move(differences, headline)
    size = f"{move * 100:+.1f} %" if abs(move) >= _NO_MOVE else ""
    if is_lost(differences, headline):
        return f"{size}, some lost" if size else "some lost"
    return size or "0"


def _table(answer: "WhatIf") -> Iterator[str]:
    rows = [["What if", *answer.headlines, "Verdicts"]]
    for differences in answer.tried:
        moves = [_move(differences, headline) for headline in answer.headlines]
        rows.append([differences.tried, *moves, _verdicts(differences)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for label, *cells, verdicts in rows:
        yield "  ".join([label.ljust(widths[0]), *map(str.rjust, cells, widths[1:]), verdicts])


def _lines(answer: "WhatIf", is_users_own: bool) -> Iterator[str]:
    from centrilab.changes.wording import report_lines

    flipping = [
        differences
        for differences in answer.tried
        if any(conclusion.kind == "flipped" for conclusion in differences.conclusions)
    ]
    if not answer.tried:
        yield "This campaign has no assumption that could be tried. Name a key of config.yaml with --set."
    elif is_users_own:
        yield f"With this change, {'a' if flipping else 'no'} ranking or verdict flips."
    else:
        number = len(flipping) or "none"
        yield f"Of the {len(answer.tried)} changes tried, {number} flipped a ranking or verdict."
    if answer.tried:
        yield from [
            "",
            *_table(answer),
            "",
            "Each figure is the largest change in any run or pair of designs.",
        ]
    if answer.simulated:
        yield "Some or all of these runs are simulated."
    yield from answer.notes
    for differences in answer.tried:
        verdicts = [entry.sentence for entry in differences.conclusions if entry.kind != "calibration"]
        if is_users_own:
            yield from ["", *report_lines(differences)]
        elif verdicts or differences.notes:
            yield from [
                "",
                f"{differences.tried}:",
                *(f"  {line}" for line in (*verdicts, *differences.notes)),
            ]


def _values(answer: "WhatIf") -> dict[str, Any]:
    from centrilab.changes.what_if import largest_move
    from centrilab.changes.wording import as_values

    values: dict[str, Any] = {"inputs": [], "conclusions": [], "changes": [], "warnings": list(answer.notes)}
    tried = []
    for differences in answer.tried:
        own = as_values(differences)
        own["changes"] = [change | {"tried": differences.tried} for change in own["changes"]]
        for name in values:
            values[name] += own[name]
        moves = {headline: largest_move(differences, headline) for headline in answer.headlines}
        tried.append({"tried": differences.tried, "largest_moves": moves, "conclusions": own["conclusions"]})
    return values | {"tried": tried, "simulated": answer.simulated}


def _chart(answer: "WhatIf") -> "Chart":
    from centrilab.changes.what_if import largest_move
    from centrilab.report.charts.chart import Chart, Panel, Series, numbered_look

    def label(tried: str, differences: "Differences") -> str:
        verdicts = _verdicts(differences)
        return tried + ("" if verdicts == "stand" else f" (verdicts: {verdicts})")

    series = []
    for index, headline in enumerate(answer.headlines):
        moves = [100 * largest_move(differences, headline) for differences in answer.tried]
        moves = [move if abs(move) >= 100 * _NO_MOVE else math.nan for move in moves]
        offset = 0.12 * (
            index - (len(answer.headlines) - 1) / 2
        )  # so that equal moves do not hide each other
        places = [place + offset for place in range(len(moves))]
        series.append(Series(headline, "points", moves, places, numbered_look(index)))
    return Chart(
        "what_if",
        "How far each headline moves with each assumption.",
        "Largest change (%), where there is any",
        [Panel("", series, height=max(0.45, 0.12 * len(answer.tried)))],
        answer.simulated,
        y_categories=list(map(label, answer.marked_tried, answer.tried)),
        x_level=0.0,
    )


def what_if(
    campaign: CampaignPath = Path("."),
    typed: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="KEY=VALUE", help="A key of config.yaml by its dotted path. May be repeated."
        ),
    ] = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Say how far the results rest on each assumption and each trial. Changes no input or result.

    Changes given with --set are tried together, and are reported as `diff` would report them. Without --set,
    each assumption is changed in turn, and each trial is left out in turn.

    With --json, the answer has the lists of `diff`, and each change says under `tried` what caused it. A
    further list, `tried`, gives each attempt's `largest_moves` as fractions.
    """
    from centrilab.campaign.config import open_campaign
    from centrilab.changes.what_if import what_if

    opened = open_campaign(campaign)
    answer = what_if(opened, _settings(typed or []))
    print(json.dumps(_values(answer)) if as_json else "\n".join(_lines(answer, bool(typed))), flush=True)
    if plot and not (answer.tried and answer.headlines):
        raise SetupError(f"--plot {plot}: there is nothing to draw.")
    if plot:
        save_chart(_chart(answer), plot, opened.config.report.names)
