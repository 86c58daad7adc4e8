"""The unseen targets over a page's figure, which name a point's run and give its values.

Each is an SVG shape with a <title>, which browsers show without any script. figures.js shows the text of the
nearest one, and choice.js lights up the points and rows that share a `data-run`.
"""

from collections.abc import Iterator
from html import escape

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.campaign.labels import Labels
from centrilab.report.charts.chart import Chart, RunName, Series
from centrilab.report.charts.layout import Frame, Layout, printable
from centrilab.report.digits import plain, with_error

_MOST_TARGETS = 1500  # in one figure: more could not be told apart, and would make the page heavy
_POINTS_PER_INCH = 72
_STRAY = 0.2  # points: about how far a curve's target may lie from the curve
_HALF_DASH = 6.5  # points


def _is_of_points(series: Series) -> bool:
    """Whether each point has its own target, as where a line joins several runs."""
    return series.kind == "points" or (series.kind == "both" and len(series.runs) == len(series.x))


def _target_count(series: Series) -> int:
    if _is_of_points(series):
        return len(series.x)
    return 1 if series.runs else 0


def has_targets(chart: Chart) -> bool:
    """Whether the chart has few enough points for each to have a target."""
    return sum(_target_count(series) for panel in chart.panels for series in panel.series) <= _MOST_TARGETS


def _heading(series: Series, run: RunName | None, labels: Labels) -> list[str]:
    return [f"Run {run.run}, trial {labels.of(run.trial)}", series.label] if run else [series.label]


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


def _polyline(x: Array, y: Array, run: RunName | None, lines: list[str]) -> str:
    """A target along these points, with its corners closest where the curve bends most."""
    bends = np.cumsum(np.sqrt(np.hypot(np.diff(x, 2), np.diff(y, 2)) / (8 * _STRAY)))
    corners = [0, *(1 + np.flatnonzero(np.diff(np.floor(bends), prepend=0))), len(x) - 1]
    path = " ".join(f"{x[index]:.1f},{y[index]:.1f}" for index in corners)
    return _shape("polyline", f'points="{path}"', run, lines)


def targets(chart: Chart, layout: Layout, labels: Labels) -> str:
    """An SVG group with a circle on each point, above a broad line along each curve of a run.

    A dash, which marks a prediction, counts as a short line, so that it never hides the dot that lies on it.
    """
    curves = []
    points = []
    for frame in layout.frames:
        for series in filter(_target_count, frame.panel.series):
            inside, x, y = _visible(frame, series, layout.height)
            if _is_of_points(series):
                for index in inside:
                    run = series.run_of(index)
                    lines = [*_heading(series, run, labels), *_values(chart, frame, series, index)]
                    if series.look.marker == "_":
                        ends = np.array([x[index] - _HALF_DASH, x[index] + _HALF_DASH])
                        curves.append(_polyline(ends, np.full(2, y[index]), run, lines))
                    else:
                        place = f'cx="{x[index]:.1f}" cy="{y[index]:.1f}" r="5"'
                        points.append(_shape("circle", place, run, lines))
            elif inside:
                run = series.runs[0]
                lines = [*_heading(series, run, labels), series.note]
                for stretch in np.split(inside, np.flatnonzero(np.diff(inside) > 1) + 1):
                    curves.append(_polyline(x[stretch], y[stretch], run, lines))
    return f'<g class="targets">{"".join([*curves, *points])}</g>'
