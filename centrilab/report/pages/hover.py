"""The unseen targets over a page's figure, which name a point's run and give its values.

Each is an SVG shape with a <title>, which browsers show without any script. figures.js shows the same text
at once and on a tap, and lights up the points and rows that share a `data-run`.
"""

from collections.abc import Iterator
from html import escape

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.report.charts.chart import Chart, RunName, Series
from centrilab.report.charts.layout import Frame, Layout, printable
from centrilab.report.digits import plain, with_error

_MOST_TARGETS = 1500  # in one figure: more could not be told apart, and would make the page heavy
_POINTS_PER_INCH = 72
_MOST_CORNERS = 30  # of a curve's target


def _target_count(series: Series) -> int:
    if series.kind == "points":
        return len(series.x)
    return 1 if series.runs else 0


def has_targets(chart: Chart) -> bool:
    """Whether the chart has few enough points for each to have a target."""
    return sum(_target_count(series) for panel in chart.panels for series in panel.series) <= _MOST_TARGETS


def _heading(series: Series, run: RunName | None) -> list[str]:
    return [f"Run {run.run}, trial {run.trial}", series.label] if run else [series.label]


def _short(value: float) -> str:
    return plain(float(f"{value:.4g}"))


def _values(chart: Chart, frame: Frame, series: Series, index: int) -> Iterator[str]:
    """The point's x and y in words. A name along an axis is given by the heading."""
    if not chart.categories:
        text = f"{chart.x_label}: {_short(series.x[index])}"
        if series.x_range and np.isfinite(series.x_range[0][index]):
            low, high = series.x_range
            text += f" ({_short(low[index])} to {_short(high[index])})"
        yield text
    if not chart.y_categories:
        error = np.nan if series.error is None else series.error[index]
        value = with_error(series.y[index], error) if error > 0 else _short(series.y[index])
        yield f"{frame.panel.y_label}: {value}"


def _shape(tag: str, geometry: str, run: RunName | None, lines: list[str]) -> str:
    of_run = f' data-run="{run.key}"' if run else ""
    title = escape("\n".join(printable(line) for line in lines if line), quote=False)
    return f"<{tag} {geometry}{of_run}><title>{title}</title></{tag}>"


def _visible(frame: Frame, series: Series, height: float) -> tuple[list[int], Array, Array]:
    """Which points lie within the panel, and where all lie in the SVG."""
    x = frame.x.place(series.x)
    y = frame.y.place(series.y)
    inside = (frame.x.start <= x) & (x <= frame.x.end) & (frame.y.start <= y) & (y <= frame.y.end)
    return np.flatnonzero(inside).tolist(), x * _POINTS_PER_INCH, (height - y) * _POINTS_PER_INCH


def targets(chart: Chart, layout: Layout) -> str:
    """An SVG group with a circle on each point, above a broad line along each curve of a run."""
    curves = []
    points = []
    for frame in layout.frames:
        for series in filter(_target_count, frame.panel.series):
            inside, x, y = _visible(frame, series, layout.height)
            if series.kind == "points":
                for index in inside:
                    run = series.run_of(index)
                    lines = [*_heading(series, run), *_values(chart, frame, series, index)]
                    points.append(
                        _shape("circle", f'cx="{x[index]:.1f}" cy="{y[index]:.1f}" r="5"', run, lines)
                    )
            elif inside:
                corners = [*inside[:: 1 + len(inside) // _MOST_CORNERS], inside[-1]]
                path = " ".join(f"{x[index]:.1f},{y[index]:.1f}" for index in corners)
                run = series.runs[0]
                curves.append(
                    _shape("polyline", f'points="{path}"', run, [*_heading(series, run), series.note])
                )
    return f'<g class="targets">{"".join([*curves, *points])}</g>'
