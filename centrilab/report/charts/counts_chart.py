"""A run's repeats and blank, over one another."""

from collections.abc import Sequence
from pathlib import PurePosixPath

import numpy as np

from centrilab.report.charts.chart import GREY, Chart, Look, Panel, Series, numbered_look
from centrilab.report.charts.run_points import run_name
from centrilab.report.charts.size_charts import DENSITY, SIZE
from centrilab.stages.results.measurement_results import ShownCount
from centrilab.stages.results.run_results import RunRecord

_ODD = "#D55E00"
_COLOURS = {"feed": "#222222", "supernatant": "#0072B2", "sediment": "#009E73", "sheared": "#CC79A7"}
_BLANK = "#E69F00"


def _label(count: ShownCount) -> str:
    result = count.result
    name = result.sample or PurePosixPath(result.file).name
    if not result.used:
        return f"not used: {name}"
    return f"odd: {PurePosixPath(result.file).name} {result.sample}".strip() if result.odd else name


def _series(count: ShownCount, place: int) -> Series:
    """Each stream has its colour, and each of its repeats its line. Only the odd one has markers."""
    assert count.sizes is not None
    result = count.result
    amounts = count.sizes.per_decade * (count.sizes.amounts.sum() if count.is_counted else 1)
    colour = _ODD if result.odd else _COLOURS.get(result.stream, _BLANK) if result.used else GREY
    look = Look(colour, "o" if result.used else "x", numbered_look(place).line)
    is_marked = result.odd or not result.used
    y = np.where(amounts > 0, amounts, np.nan) if count.is_counted else amounts
    return Series(_label(count), "both" if is_marked else "line", count.sizes.centres_um, y, look)


def _all_series(counts: Sequence[ShownCount]) -> list[Series]:
    streams = [count.result.stream for count in counts]
    return [_series(count, streams[:index].count(streams[index])) for index, count in enumerate(counts)]


def counts_chart(name: str, run: RunRecord) -> Chart | None:
    """Every count on the run's instrument. Files that hold no counts are drawn only if some are repeats."""
    read = [count for count in run.counts if count.sizes and count.sizes.amounts.sum() > 0]
    read = [count for count in read if count.result.instrument == run.instrument]
    counted = [count for count in read if count.is_counted]
    others = [count for count in read if not count.is_counted]
    panels = []
    if counted:
        panels.append(Panel("Counts per decade of size", _all_series(counted), scale="log"))
    elif len(others) > len({count.result.stream for count in others}):
        panels.append(Panel(DENSITY, _all_series(others), (0, None)))
    else:
        return None
    streams = ", ".join(dict.fromkeys(count.result.stream for count in counted or others))
    caption = f"The single measurements of run {run_name(run)}: {streams}."
    if counted:
        caption += (
            " Each is scaled to the dilution and the counted volume or time of its stream's first file."
        )
    if any(count.result.odd for count in counted or others):
        caption += " Circles mark a repeat that stands apart from the others. It is still used."
    return Chart(name, caption, SIZE, panels, run.simulated, "log")
