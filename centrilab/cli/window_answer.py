"""`centrilab window`: its answer."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from centrilab.cli.output import rounded, save_chart
from centrilab.cli.predict_answer import current_knowledge
from centrilab.errors import InputError, SetupError, UndeterminedError
from centrilab.prediction.plan import Plan
from centrilab.prediction.predictor import Predictor
from centrilab.prediction.window import OperatingPoint, operating_window


def _as_json(point: OperatingPoint, shared_warnings: Sequence[str]) -> dict[str, Any]:
    breakup = point.predictor.arriving.breakup if isinstance(point.predictor, Predictor) else None
    return {
        "feed_zone": point.feed_zone,
        "speed_rpm": point.speed_rpm,
        "flow_L_h": point.flow_L_h,
        "assured_flow_L_h": point.assured_flow_L_h,
        "extrapolated": bool(point.outside),
        "outside": list(point.outside),
        "assured_outside": list(point.assured_outside),
        "sheared_median_um": breakup and breakup.median_um,
        "simulated": bool(point.predictor and point.predictor.simulated),
        "notes": list(point.notes),
        "warnings": [*point.warnings, *shared_warnings],
    }


def _table(points: Sequence[OperatingPoint]) -> str:
    rows = [["Feed zone", "Speed (rpm)", "Flow (L/h)", "Assured (L/h)", "Outside the runs"]]
    for point in points:
        flows = [rounded(flow, 3) if flow else "–" for flow in (point.flow_L_h, point.assured_flow_L_h)]
        outside = [", ".join(point.outside)]
        if point.assured_outside and point.assured_outside != point.outside:
            outside.append(f"assured: {', '.join(point.assured_outside)}")
        rows.append(
            [point.feed_zone or "any", f"{point.speed_rpm:.0f}", *flows, "; ".join(filter(None, outside))]
        )
    width = max(len(row[0]) for row in rows)
    lines = (
        f"{zone:<{width}}{speed:>13}{flow:>12}{assured:>15}  {outside}"
        for zone, speed, flow, assured, outside in rows
    )
    return "\n".join(line.rstrip() for line in lines)


def print_window(
    place: Path,
    plan: Plan,
    speeds_rpm: Sequence[float],
    target: float,
    warnings: list[str],
    plot: Path | None,
    as_json: bool,
) -> None:
    """Print the table or its JSON, and the warnings that the table does not show."""
    knowledge = current_knowledge(place, warnings)
    try:
        points = operating_window(knowledge, plan, speeds_rpm, target)
    except (InputError, UndeterminedError) as error:
        raise SetupError(" ".join([f"No window: {error}", *warnings])) from None
    if as_json:
        print(json.dumps([_as_json(point, warnings) for point in points]))
    else:
        print(_table(points))
        print(
            f"The flow gives a yield of {target:g}. The assured flow does so at the low end of "
            "the 95 % range."
        )
        for note in dict.fromkeys(note for point in points for note in point.notes):
            print(note)
    said = [
        text for point in points for text in point.warnings if not text.startswith("This is extrapolated")
    ]
    for message in dict.fromkeys([*warnings, *said]):
        print(f"warning: {message}", file=sys.stderr)
    if plot:
        from centrilab.report.charts.window_chart import window_chart

        save_chart(window_chart(points, target), plot)
