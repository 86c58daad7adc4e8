"""Drawing a chart with matplotlib.

Lines and texts go straight on the figure, at the places that `layout` gives. Matplotlib's own axes, ticks
and legends would take three quarters of the time, and reusing them would let one figure leak into the next.
"""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import matplotlib
import matplotlib.text
import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.transforms import Bbox, TransformedBbox

from centrilab.analysis.arrays import Array
from centrilab.report.charts.chart import BLACK, GREY, Chart, Numbers, Series
from centrilab.report.charts.layout import FONT, LEGEND_KEY, RIGHT, Frame, Layout, lay_out

_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "font.family": [FONT, "sans-serif"],
    "text.parse_math": False,  # users' names may hold $ and \
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "centrilab",
    "pdf.fonttype": 42,
}
_DASHES: dict[str, Any] = {"long": (0, (7, 2)), "dashdotdot": (0, (5, 1.3, 1, 1.3, 1, 1.3))}
_METADATA: dict[str, Any] = {
    "svg": dict.fromkeys(("Creator", "Date", "Format", "Type")),
    "pdf": {"CreationDate": None},
}
# In inches: a tick's length, its label's distance from the axis, and the least distance between ticks.
_TICK = 0.05
_TICK_LABEL = 0.095
_X_SPACING = 0.42
_Y_SPACING = 0.25


_LAYOUTS: dict[tuple[object, ...], Any] = {}
_MOST_LAYOUTS = 5000


class Text(matplotlib.text.Text):
    """A text that is measured once for all figures. Measuring the same ticks anew takes a third of the time.

    Matplotlib does not promise the method that this overrides. Without it, drawing is only slower.
    """

    def _get_layout(self, renderer: Any) -> Any:
        format_and_dpi = (type(getattr(renderer, "_renderer", renderer)), getattr(self.figure, "dpi", 0))
        lettering = (self.get_text(), self.get_fontsize(), self.get_fontstyle(), self.get_parse_math())
        alignment = (self.get_horizontalalignment(), self.get_verticalalignment())
        key = (*format_and_dpi, *lettering, *alignment, self.get_rotation(), self.get_rotation_mode())
        if len(_LAYOUTS) > _MOST_LAYOUTS:
            _LAYOUTS.clear()
        if key not in _LAYOUTS:
            _LAYOUTS[key] = super()._get_layout(renderer)  # type: ignore[misc]
        return _LAYOUTS[key]


def _axis_label(x: float, y: float, label: str, **style: Any) -> Text:
    """A label with d_c and R_c set with a subscript, unless it has a user's own $."""
    if "$" in label or "\\" in label or "_c" not in label:
        return Text(x, y, label, **style)
    return Text(x, y, re.sub(r"\b([dR])_c\b", r"$\\mathregular{\1_c}$", label), parse_math=True, **style)


def _pen(series: Series, monochrome: bool) -> dict[str, Any]:
    look = series.look
    colour = BLACK if monochrome and look.colour != GREY else look.colour
    pen: dict[str, Any] = {"color": colour, "linewidth": 1.2}
    pen["linestyle"] = "none" if series.kind == "points" else _DASHES.get(look.line, look.line)
    if series.kind == "region":
        pen |= {"linewidth": 7, "alpha": 0.2, "linestyle": "-", "solid_capstyle": "butt"}
    elif series.kind != "line":
        size = 4.8 if series.kind == "points" else 3.5
        pen |= {"marker": look.marker, "markersize": size, "markeredgewidth": 0.8, "fillstyle": look.fill}
        if look.marker == "_":
            pen |= {"markersize": 13, "markeredgewidth": 1.2}
    return pen


def _strokes(x: tuple[Numbers, Numbers], y: tuple[Numbers, Numbers], colour: str, width: float) -> Line2D:
    """Straight strokes, each from its first x and y to its second, as one line with gaps."""
    gaps = np.full(len(x[0]), np.nan)
    across = np.column_stack([*x, gaps]).ravel()
    up = np.column_stack([*y, gaps]).ravel()
    return Line2D(across, up, color=colour, linewidth=width)


def _area(x: Array, y: Array, colour: str, alpha: float) -> Polygon:
    return Polygon(np.column_stack([x, y]), color=colour, alpha=alpha, linewidth=0)


def _bands(x: Array, low: Array, high: Array, colour: str) -> Iterator[Polygon]:
    """The band along each stretch in which it is known."""
    known = np.flatnonzero(np.isfinite(x + low + high))
    for stretch in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
        if len(stretch) > 1:
            back = stretch[::-1]
            yield _area(np.append(x[stretch], x[back]), np.append(low[stretch], high[back]), colour, 0.16)


def _series(frame: Frame, series: Series, pen: dict[str, Any], crowded: bool) -> Iterator[Artist]:
    x = frame.x.place(series.x)
    y = frame.y.place(series.y)
    if not len(x):
        return
    if series.kind == "region":
        yield _area(x, y, pen["color"], pen["alpha"])
        return
    if crowded and series.kind == "points":
        small: dict[str, Any] = pen | {"markersize": 2.5, "alpha": 0.5}
        yield Line2D(x, y, rasterized=True, **small)
        return
    yield Line2D(x, y, zorder=2 if series.kind == "line" else 3, **pen)
    if series.joined:
        yield Line2D(x, y, color=pen["color"], linewidth=0.6, zorder=1.5)
    if series.x_range is not None:
        low, high = series.x_range
        yield _strokes((frame.x.place(low), frame.x.place(high)), (y, y), pen["color"], 1.4)
    if series.error is not None and np.isfinite(series.error).any():
        error = series.error if series.barred is None else np.where(series.barred, series.error, np.nan)
        below = frame.y.place(np.subtract(series.y, error))
        above = frame.y.place(np.add(series.y, error))
        if series.kind == "line":
            yield from _bands(x, below, above, pen["color"])
        else:
            yield _strokes((x, x), (below, above), pen["color"], 0.7)


def _contents(chart: Chart, frame: Frame, monochrome: bool) -> Iterator[Artist]:
    """All that lies within a panel."""
    thin: dict[str, Any] = {"color": GREY, "linewidth": 0.6, "zorder": 1}
    if frame.panel.level is not None:
        yield Line2D([frame.x.start, frame.x.end], frame.y.place([frame.panel.level] * 2), **thin)
    if chart.x_level is not None:
        yield Line2D(frame.x.place([chart.x_level] * 2), [frame.y.start, frame.y.end], **thin)
    crowded = frame.panel.crowded
    for series in frame.panel.series:
        yield from _series(frame, series, _pen(series, monochrome), crowded)


def _y_axis(frame: Frame) -> Iterator[Artist]:
    left = frame.x.start
    ticks = frame.y.ticks(_Y_SPACING)
    places = frame.y.place(list(ticks))
    x = ([left] * (len(ticks) + 1), [left] + [left - _TICK] * len(ticks))
    yield _strokes(x, ([frame.y.start, *places], [frame.y.end, *places]), "black", 0.7)
    for place, label in zip(places, ticks.values(), strict=True):
        middle = "center" if "\n" in label else "center_baseline"
        yield Text(left - _TICK_LABEL, place, label, ha="right", va=middle)
    label = frame.y_label
    is_wide = "\n" not in label and max(map(len, ticks.values()), default=0) > 4
    upright = {"ha": "center", "va": "bottom", "rotation": 90, "rotation_mode": "anchor"}
    yield _axis_label(left - (0.55 if is_wide else 0.42), (frame.y.start + frame.y.end) / 2, label, **upright)


def _x_axes(layout: Layout) -> Iterator[Artist]:
    """All panels have the same ticks, which only the lowest labels."""
    axis = layout.frames[0].x
    ticks = axis.ticks(_X_SPACING)
    places = axis.place(list(ticks))
    for frame in layout.frames:
        bottom = frame.y.start
        y = ([bottom] * (len(ticks) + 1), [bottom] + [bottom - _TICK] * len(ticks))
        yield _strokes(([axis.start, *places], [axis.end, *places]), y, "black", 0.7)
    top = layout.frames[-1].y.start - _TICK_LABEL
    for place, label in zip(places, ticks.values(), strict=True):
        yield Text(place, top, label, ha="center", va="top", rotation=90 if layout.upright_names else 0)
    middle = (axis.start + axis.end) / 2
    yield _axis_label(middle, layout.x_label_y, layout.x_label, ha="center", va="top")


def _surroundings(chart: Chart, layout: Layout, monochrome: bool) -> Iterator[Artist]:
    """All that lies around the panels."""
    for frame in layout.frames:
        yield from _y_axis(frame)
    yield from _x_axes(layout)
    for entry in layout.legend:
        key = np.linspace(entry.x, entry.x + LEGEND_KEY - 0.09, 3)
        yield Line2D(key, [entry.y] * 3, markevery=[1], **_pen(entry.series, monochrome))
        middle = "center" if "\n" in entry.label else "center_baseline"
        yield Text(entry.x + LEGEND_KEY, entry.y, entry.label, va=middle, fontsize=8)
    if chart.simulated:
        right = layout.width - RIGHT
        yield Text(right, layout.height - 0.04, "Simulated data", ha="right", va="top", style="italic")


def _figure(chart: Chart, layout: Layout, monochrome: bool) -> Figure:
    figure = Figure(figsize=(layout.width, layout.height))
    inches = figure.dpi_scale_trans
    for frame in layout.frames:
        box = TransformedBbox(Bbox([[frame.x.start, frame.y.start], [frame.x.end, frame.y.end]]), inches)
        for artist in _contents(chart, frame, monochrome):
            artist.set_transform(inches)
            artist.set_clip_box(box)
            figure.add_artist(artist)
    for artist in _surroundings(chart, layout, monochrome):
        artist.set_transform(inches)
        figure.add_artist(artist)
    return figure


@cache
def _own_style() -> dict[Any, Any]:
    """Ours over Matplotlib's defaults, since a user's matplotlibrc is for their own figures."""
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        return {name: value for name, value in dict.items(matplotlib.rcParams) if name != "backend"}


def _changes_of_style() -> dict[Any, Any]:
    """Only the settings that differ from those in force, since Matplotlib is slow to check each."""
    in_force = dict(dict.items(matplotlib.rcParams))
    return {name: value for name, value in _own_style().items() if in_force[name] != value}


def draw(
    chart: Chart, formats: Sequence[str], width_mm: float = 120, monochrome: bool = False
) -> dict[str, bytes]:
    """The chart as a file of each format. The figure is built once for all of them."""
    files = {}
    # A letter that the font lacks is reported once, by `lettering.missing_letters`.
    with matplotlib.rc_context(_changes_of_style()), warnings.catch_warnings(action="ignore"):
        figure = _figure(chart, lay_out(chart, width_mm), monochrome)
        for extension in formats:
            out = io.BytesIO()
            figure.savefig(
                out,
                format=extension,
                dpi=300 if extension == "png" else 200,
                metadata=_METADATA.get(extension),
            )
            files[extension] = out.getvalue()
    return files
