"""Drawing a chart with matplotlib.

Margins are worked out here, not by a layout engine, which would draw each figure twice. The legend
lies below the axes, where it can cover no data.
"""

import io
import math
import re
import textwrap
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullLocator

from centrilab.report.charts.chart import BLACK, GREY, Chart, Panel, Series

_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "font.family": ["DejaVu Sans", "sans-serif"],
    "text.parse_math": False,  # users' names may hold $ and \
    "text.usetex": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titley": 1.0,  # or else the axes are measured once more, to place a title that they lack
    "axes.ymargin": 0.08,
    "axes.linewidth": 0.7,
    "axes.formatter.useoffset": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "centrilab",
    "pdf.fonttype": 42,
}
_DASHES: dict[str, Any] = {"long": (0, (7, 2)), "dashdotdot": (0, (5, 1.3, 1, 1.3, 1, 1.3))}
_METADATA: dict[str, Any] = {
    "svg": dict.fromkeys(("Creator", "Date", "Format", "Type")),
    "pdf": {"CreationDate": None},
}
_LEAST_WIDTH = 4.7  # inches: a narrower figure is no lower, or its labels would not fit
# The margins, the gap between panels and the height of a row of the legend, in inches.
_LEFT = 0.72
_RIGHT = 0.14
_TOP = 0.22
_GAP = 0.13
_LEGEND_ROW = 0.175


def _typeset(label: str) -> dict[str, Any]:
    """Arguments that set d_c and R_c with a subscript, unless the label has a user's own $."""
    if "$" in label or "\\" in label or "_c" not in label:
        return {"text": label}
    return {"text": re.sub(r"\b([dR])_c\b", r"$\\mathregular{\1_c}$", label), "parse_math": True}


def _pen(series: Series, monochrome: bool) -> dict[str, Any]:
    look = series.look
    colour = BLACK if monochrome and look.colour != GREY else look.colour
    pen: dict[str, Any] = {"color": colour, "linewidth": 1.2}
    pen["linestyle"] = "none" if series.kind == "points" else _DASHES.get(look.line, look.line)
    if series.kind == "region":
        pen |= {"linewidth": 7, "alpha": 0.2, "linestyle": "-"}
    elif series.kind != "line":
        size = 4.8 if series.kind == "points" else 3.5
        pen |= {"marker": look.marker, "markersize": size, "markeredgewidth": 0.8, "fillstyle": look.fill}
        if look.marker == "_":
            pen |= {"markersize": 13, "markeredgewidth": 1.2}
    return pen


def _plot(axes: Axes, series: Series, pen: dict[str, Any], crowded: bool) -> None:
    x = np.asarray(series.x, dtype=float)
    y = np.asarray(series.y, dtype=float)
    if series.kind == "region":
        axes.fill(x, y, color=pen["color"], alpha=pen["alpha"], linewidth=0)
        return
    if crowded and series.kind == "points":
        axes.plot(x, y, rasterized=True, alpha=0.5, **pen)[0].set_markersize(2.5)
        return
    axes.plot(x, y, zorder=2 if series.kind == "line" else 3, **pen)
    error = np.asarray([] if series.error is None else series.error, dtype=float)
    if not np.isfinite(error).any():
        return
    if series.kind == "line":
        axes.fill_between(x, y - error, y + error, color=pen["color"], alpha=0.16, linewidth=0)
    else:
        bars = np.column_stack([y - error, y + error, np.full(len(y), np.nan)]).ravel()
        axes.plot(np.repeat(x, 3), bars, color=pen["color"], linewidth=0.7)


def _log_ticks(low: float, high: float) -> list[float]:
    """Round numbers between the limits, as many as can be read."""
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for steps in ((1, 1.5, 2, 3, 4, 5, 6, 8), (1, 2, 3, 5), (1, 2, 5), (1, 3), (1,)):
        round_numbers = [step * 10.0**decade for decade in decades for step in steps]
        ticks = [tick for tick in round_numbers if low <= tick <= high]
        if len(ticks) <= 8:
            break
    if len(ticks) < 3 or high < 2.5 * low:
        evenly_spaced = MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(low, high)
        ticks = [tick for tick in evenly_spaced if low <= tick <= high]
    return ticks[:: 1 + len(ticks) // 9]


def _set_ticks(axis: Any, scale: str) -> None:
    low, high = axis.get_view_interval()
    axis.set_minor_locator(NullLocator())
    if scale == "linear":
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], min_n_ticks=3))
        return
    percentages = (0.1, 1, 5, 10, 20, 30, 50, 70, 80, 90, 95, 98, 99, 99.9)
    ticks = _log_ticks(low, high) if scale == "log" else [tick for tick in percentages if low <= tick <= high]
    if len(ticks) < 2:
        ticks = [float(f"{tick:.4g}") for tick in np.linspace(low, high, 7)[1::2]]
    axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])


def _probability(axes: Axes) -> None:
    from scipy.special import ndtr, ndtri

    axes.set_yscale(
        "function", functions=(lambda p: ndtri(np.clip(p / 100, 1e-5, 1 - 1e-5)), lambda z: 100 * ndtr(z))
    )


def _draw_panel(axes: Axes, chart: Chart, panel: Panel, monochrome: bool) -> None:
    if chart.x_scale == "log":
        axes.set_xscale("log")
    if panel.scale == "log":
        axes.set_yscale("log")
    elif panel.scale == "probability":
        _probability(axes)
    for series in panel.series:
        _plot(axes, series, _pen(series, monochrome), panel.crowded)
    if panel.level is not None:
        axes.axhline(panel.level, color=GREY, linewidth=0.6, zorder=1)
    axes.set_ylim(*panel.limits)
    _set_ticks(axes.yaxis, panel.scale)
    characters = int(axes.get_position().height * axes.figure.bbox.height / axes.figure.dpi * 14)
    label = textwrap.fill(panel.y_label, max(characters, 12))
    axes.yaxis.label.update(_typeset(label))
    wide = "\n" not in label and max(len(f"{tick:.6g}") for tick in axes.get_yticks()) > 4
    axes.yaxis.set_label_coords(-(0.55 if wide else 0.42) / (axes.bbox.width / axes.figure.dpi), 0.5)


@dataclass(frozen=True)
class _Legend:
    """The series of the first panel, by their wrapped labels."""

    entries: dict[str, Series]
    columns: int
    height: float  # inches


def _plan_legend(panel: Panel, width: float) -> _Legend:
    characters = int((width - 0.7) * 15)
    listed = [series for series in panel.series if series.in_legend]
    entries = {textwrap.fill(series.label[:80], characters): series for series in listed}
    longest = max(map(len, entries), default=1)
    columns = max(1, min(len(entries), int((width - 0.2) / (0.6 + 0.064 * longest))))
    rows = math.ceil(sum(label.count("\n") + 1 for label in entries) / columns)
    return _Legend(entries, columns, rows * _LEGEND_ROW + 0.1 if entries else 0.04)


def _draw_legend(figure: Figure, legend: _Legend, monochrome: bool) -> None:
    handles = [Line2D([], [], **_pen(series, monochrome)) for series in legend.entries.values()]
    # Matplotlib hides a label that starts with an underscore.
    labels = [f"\u200b{label}" if label.startswith("_") else label for label in legend.entries]
    figure.legend(
        handles,
        labels,
        loc="lower center",
        ncols=legend.columns,
        frameon=False,
        fontsize=8,
        handlelength=2.6,
        columnspacing=1.2,
        borderaxespad=0.1,
    )


@dataclass(frozen=True)
class _XLabels:
    """What stands below the x axis."""

    categories: list[str]  # wrapped; none on an axis of numbers
    rotation: int
    height: float  # inches


def _plan_x_labels(categories: Sequence[str], width: float) -> _XLabels:
    """Names lie flat, unless a word is too long for its room."""
    room = max(4, int((width - _LEFT) * 13 / max(len(categories), 1)))
    if any(len(word) > room for name in categories for word in re.split("[ -]", name)):
        names = [textwrap.fill(name[:60], 16) for name in categories]
        longest = max(len(line) for name in names for line in name.split("\n"))
        return _XLabels(names, 90, 0.35 + 0.07 * longest)
    names = [textwrap.fill(name[:60], room) for name in categories]
    further_lines = max((name.count("\n") for name in names), default=0)
    return _XLabels(names, 0, 0.46 + 0.14 * further_lines)


def _share_x_axis(stack: Sequence[Axes], scale: str, labels: _XLabels) -> None:
    """Give all panels the same limits and ticks, which only the lowest labels."""
    names = labels.categories
    spans = [axes.get_xlim() for axes in stack]
    limits = (-0.5, len(names) - 0.5) if names else (min(map(min, spans)), max(map(max, spans)))
    for axes in stack:
        axes.set_xlim(*limits)
        if names:
            axes.set_xticks(range(len(names)), names, rotation=labels.rotation)
        else:
            _set_ticks(axes.xaxis, scale)
        if axes is not stack[-1]:
            axes.tick_params(labelbottom=False)


def _figure(chart: Chart, width: float, monochrome: bool) -> Figure:
    legend = _plan_legend(chart.panels[0], width)
    x_labels = _plan_x_labels(chart.categories, width)
    heights = [panel.height * max(width, _LEAST_WIDTH) * 0.5 for panel in chart.panels]
    height = x_labels.height + legend.height + sum(heights) + _GAP * (len(heights) - 1) + _TOP
    figure = Figure(figsize=(width, height))
    top = height - _TOP
    stack = []
    for panel, panel_height in zip(chart.panels, heights, strict=True):
        bottom = top - panel_height
        box = (_LEFT / width, bottom / height, 1 - (_LEFT + _RIGHT) / width, panel_height / height)
        stack.append(figure.add_axes(box))
        _draw_panel(stack[-1], chart, panel, monochrome)
        top -= panel_height + _GAP
    _share_x_axis(stack, chart.x_scale, x_labels)
    stack[-1].xaxis.label.update(_typeset(chart.x_label))
    stack[-1].xaxis.set_label_coords(0.5, -(x_labels.height - 0.19) / heights[-1])
    if legend.entries:
        _draw_legend(figure, legend, monochrome)
    if chart.simulated:
        top_right = (1 - _RIGHT / width, 1 - 0.04 / height)
        figure.text(*top_right, "Simulated data", ha="right", va="top", style="italic")
    return figure


def draw(
    chart: Chart, formats: Sequence[str], width_mm: float = 120, monochrome: bool = False
) -> dict[str, bytes]:
    """The chart as a file of each format. The figure is built once for all of them."""
    files = {}
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(action="ignore"):  # such as a missing glyph
        figure = _figure(chart, width_mm / 25.4, monochrome)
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
