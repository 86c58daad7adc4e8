"""The answer of `centrilab window`."""

import json
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from centrilab.cli.output import rounded, save_chart
from centrilab.cli.predict_answer import current_models
from centrilab.errors import InputError, SetupError, UndeterminedError
from centrilab.prediction.flows import OperatingPoint
from centrilab.prediction.from_yields import ProbitModel
from centrilab.prediction.limits import Limits, limited_window, ranked, window_rows
from centrilab.prediction.plan import Plan
from centrilab.prediction.yield_sources import in_words


def _limit(point: OperatingPoint) -> str:
    return f"{point.limited_by}, ruled out" if point.limited_by and not point.flow_L_h else point.limited_by


def _table(points: Sequence[OperatingPoint], limits: Limits) -> str:
    rows = [["Feed zone", "Speed (rpm)", "Flow (L/h)", "Assured (L/h)", "Outside the runs"]]
    further = [f"{'Lysis (%)':>11}" * bool(limits.max_lysis) + f"  {'Limited by':<20}"]
    for point in points:
        flows = [rounded(flow, 3) if flow else "–" for flow in (point.flow_L_h, point.assured_flow_L_h)]
        outside = [", ".join(point.outside)]
        if point.assured_outside and point.assured_outside != point.outside:
            outside.append(f"assured: {', '.join(point.assured_outside)}")
        rows.append(
            [point.feed_zone or "any", f"{point.speed_rpm:.0f}", *flows, "; ".join(filter(None, outside))]
        )
        lysis = "–" if point.lysis is None else f"{point.lysis * 100:.1f}"
        further.append(f"{lysis:>11}" * bool(limits.max_lysis) + f"  {_limit(point):<20}")
    width = max(len(row[0]) for row in rows)
    lines = (
        f"{zone:<{width}}{speed:>13}{flow:>12}{assured:>15}{'' if limits.only_yield else more}  {outside}"
        for (zone, speed, flow, assured, outside), more in zip(rows, further, strict=True)
    )
    return "\n".join(line.rstrip() for line in lines)


def _setting(point: OperatingPoint) -> str:
    return f"{point.speed_rpm:.0f} rpm" + (f" with {point.feed_zone}" if point.feed_zone else "")


def _verdict(points: Sequence[OperatingPoint]) -> Iterator[str]:
    """Which setting allows the most flow, and how sure that is."""
    if not ranked(points):
        yield "No setting in the table meets the limits."
        return
    best, *others = ranked(points)
    assert best.flow_L_h is not None
    flow = f"{rounded(best.flow_L_h, 3)} L/h"
    if best.assured_flow_L_h:
        flow += f", or {rounded(best.assured_flow_L_h, 3)} L/h to be sure"
    yield f"{'Best is' if points[1:] else 'Run at'} {_setting(best)}, at up to {flow}."
    source = best.model.yield_from if best.model else None
    if isinstance(best.model, ProbitModel) and best.model.unlike_sources(best.flow_L_h):
        unlike = " or ".join(
            in_words(str(other.yield_from)) for other in best.model.unlike_sources(best.flow_L_h)
        )
        meant = in_words(str(source))
        yield f"That takes the yield {meant}; the yield {unlike} would answer very differently."
    if best.outside:
        yield "The flow is extrapolated: confirm it with a run."
    if best.limited_by and others and (others[0].flow_L_h or 0) >= (best.assured_flow_L_h or 0):
        yield f"The runs do not assure that it beats {_setting(others[0])}."


def _meaning(points: Sequence[OperatingPoint], limits: Limits) -> str:
    sources = {point.model.yield_from for point in points if point.model}
    source = "".join(f" {in_words(name)}" for name in sources if name and len(sources) == 1)
    if limits.only_yield:
        return (
            f"The flow gives a yield of {limits.target_yield:g}{source}. The assured flow does so at the low "
            "end of the 95 % range."
        )
    parts = []
    if limits.target_yield:
        parts.append(f"a yield of at least {limits.target_yield:g}{source}")
    if limits.max_turbidity:
        parts.append(f"a turbidity of at most {limits.max_turbidity.value:g} {limits.max_turbidity.scale}")
    if limits.max_lysis:
        parts.append(f"at most {limits.max_lysis * 100:g} % lysis")
    return (
        f"The flow is the highest with {' and '.join(map(str.strip, parts))}. The assured flow meets that at "
        "the worse end of each 95 % range."
    )


def print_window(
    place: Path,
    plan: Plan,
    speeds_rpm: Sequence[float],
    limits: Limits,
    warnings: list[str],
    plot: Path | None,
    as_json: bool,
) -> None:
    """Print the table or its JSON, and the warnings that the table does not show."""
    models = current_models(place, warnings)
    try:
        points = limited_window(models, plan, speeds_rpm, limits)
    except (InputError, UndeterminedError) as error:
        raise SetupError(" ".join([f"No window: {error}", *warnings])) from None
    if as_json:
        print(json.dumps(window_rows(points, warnings)))
    else:
        if not (speeds_rpm and limits.only_yield):
            print(" ".join(_verdict(points)))
        print(_table(points, limits))
        print(_meaning(points, limits))
        for note in dict.fromkeys(note for point in points for note in point.notes):
            print(note)
    said = [
        text for point in points for text in point.warnings if not text.startswith("This is extrapolated")
    ]
    for message in dict.fromkeys([*warnings, *said]):
        print(f"warning: {message}", file=sys.stderr)
    if plot:
        from centrilab.report.charts.prediction_charts import limits_chart, window_chart

        target = limits.target_yield if limits.only_yield else None
        chart = window_chart(points, target) if target else limits_chart(points)
        save_chart(chart, plot, models.config.report.names)
