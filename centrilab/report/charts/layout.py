"""Where each part of a chart lies on the page, in inches from the bottom left.

The margins are worked out here, since a layout engine would draw each figure twice. The legend lies
below the panels, where it can cover no data.
"""

import math
import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from matplotlib.font_manager import FontProperties, findfont, get_font

from centrilab.campaign.labels import unmarked
from centrilab.report.charts.chart import Chart, Numbers, Panel, Series
from centrilab.report.charts.scales import Axis, limits_around

FONT = "DejaVu Sans"  # it comes with matplotlib, so a figure is the same on every machine
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
RIGHT = 0.14
LEGEND_ROW = 0.175
LEGEND_KEY = 0.38  # the sample of a series, and the gap before its label
_LEFT = 0.72
_TOP = 0.22
_GAP = 0.13  # between panels
_LEAST_WIDTH = 4.7  # a narrower figure is no lower, or its labels would not fit
_LETTER = 0.07  # the mean width of a letter on an axis
_LEGEND_LETTER = 0.06
_LINE = 0.15  # of an axis's label
_MOST_NAMES = 40  # along the x axis: of more, only some are written


def printable(text: str) -> str:
    """The text on one line, with � for each control character, which would break an SVG file."""
    return _UNPRINTABLE.sub("\ufffd", re.sub("[\t\n\r]+", " ", unmarked(text)))


def _shortened(text: str, most: int) -> str:
    """A text that is too long loses its middle, since its end often tells it from its neighbours."""
    text = printable(text)
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-((most - 1) // 2) :]}"


@cache
def _drawable() -> frozenset[int]:
    return frozenset(get_font(findfont(FontProperties(family=[FONT]))).get_charmap())


def missing_letters(chart: Chart) -> set[str]:
    """The letters in the chart that the font lacks. In PDF and PNG files they become boxes."""
    texts = [chart.x_label, *chart.categories, *chart.y_categories]
    texts += [panel.y_label for panel in chart.panels]
    texts += [series.label for series in chart.panels[0].series if series.in_legend]
    letters = set(printable("".join(texts)))
    return {letter for letter in letters if not letter.isascii() and ord(letter) not in _drawable()}


def missing_letters_notice(letters: set[str]) -> str:
    """What to tell the reader of these letters."""
    examples = " ".join(sorted(letters)[:12]) + (" …" if len(letters) > 12 else "")
    return (
        f"The figures' font lacks {examples}. Pages and SVG files take them from this computer's fonts, "
        "but PDF, PNG and Word figures show boxes in their place. For those, use names in other letters."
    )


@dataclass(frozen=True)
class Frame:
    """A panel and its two axes."""

    panel: Panel
    x: Axis
    y: Axis
    y_label: str  # wrapped


@dataclass(frozen=True)
class LegendEntry:
    """A series in the legend, at the left and the middle of its row."""

    label: str
    series: Series
    x: float
    y: float


@dataclass(frozen=True)
class Layout:
    """A whole figure. `x_label_y` is the top of the x axis's label."""

    width: float
    height: float
    frames: list[Frame]
    legend: list[LegendEntry]
    x_label: str  # wrapped
    x_label_y: float
    upright_names: bool  # whether the names along the x axis are turned


def _legend(panel: Panel, width: float) -> tuple[list[LegendEntry], float]:
    """The entries of the first panel's series, column by column, and the height that they take."""
    characters = int((width - 0.7) * 15)
    listed = [series for series in panel.series if series.in_legend]
    by_label = {textwrap.fill(_shortened(series.label, 240), characters): series for series in listed}
    if not by_label:
        return [], 0.04
    labels = list(by_label)
    widest = max(map(len, labels))
    count = max(1, min(len(labels), int((width - 0.2) / (0.6 + _LEGEND_LETTER * widest))))
    rows = math.ceil(len(labels) / count)
    columns = [labels[start : start + rows] for start in range(0, len(labels), rows)]
    lines = ["\n".join(column).split("\n") for column in columns]
    widths = [LEGEND_KEY + 0.2 + _LEGEND_LETTER * max(map(len, column)) for column in lines]
    height = max(map(len, lines)) * LEGEND_ROW + 0.1
    entries = []
    x = max(0.05, (width - sum(widths) + 0.2) / 2)
    for column, column_width in zip(columns, widths, strict=True):
        top = height - 0.05
        for label in column:
            depth = (label.count("\n") + 1) * LEGEND_ROW
            entries.append(LegendEntry(label, by_label[label], x, top - depth / 2))
            top -= depth
        x += column_width
    return entries, height


@dataclass(frozen=True)
class _XNames:
    """What stands below the x axis."""

    names: list[str]  # wrapped; none on an axis of numbers
    upright: bool
    height: float


def _x_names(categories: Sequence[str], length: float) -> _XNames:
    """Names lie flat, unless a word is too long for its room."""
    step = 1 + (len(categories) - 1) // _MOST_NAMES
    names = ["" if index % step else _shortened(name, 60) for index, name in enumerate(categories)]
    room = max(2, int(length * 13 / max(len(names), 1)))
    if any(len(word) > room for name in names for word in re.split("[ -]", name)):
        names = [textwrap.fill(name, 16) for name in names]
        return _XNames(names, True, 0.35 + _LETTER * _longest_line(names))
    names = [textwrap.fill(name, room) for name in names]
    further_lines = max((name.count("\n") for name in names), default=0)
    return _XNames(names, False, 0.46 + 0.14 * further_lines)


def _longest_line(texts: Sequence[str]) -> int:
    return max(map(len, "\n".join(texts).split("\n")))


def _x_values(chart: Chart) -> Iterator[Numbers]:
    """All that the x axis must hold."""
    yield [] if chart.x_level is None else [chart.x_level]
    for panel in chart.panels:
        for series in panel.series:
            yield series.x
            yield from series.x_range or ()


def _y_values(panel: Panel) -> Iterator[Numbers]:
    """All that the panel's y axis must hold."""
    yield [] if panel.level is None else [panel.level]
    crowded = panel.crowded
    for series in panel.series:
        yield series.y
        if series.error is not None and not (crowded and series.kind == "points"):
            yield np.subtract(series.y, series.error)
            yield np.add(series.y, series.error)


def _x_axis(chart: Chart, names: Sequence[str], left: float, right: float) -> Axis:
    if names:
        return Axis("linear", -0.5, len(names) - 0.5, left, right, names)
    low, high = limits_around(np.concatenate(list(_x_values(chart))), chart.x_scale, 0.05)
    return Axis(chart.x_scale, low, high, left, right)


def _y_axis(panel: Panel, names: Sequence[str], bottom: float, top: float) -> Axis:
    if names:
        return Axis("linear", len(names) - 0.5, -0.5, bottom, top, names)
    low, high = limits_around(np.concatenate(list(_y_values(panel))), panel.scale, 0.08, panel.limits)
    return Axis(panel.scale, low, high, bottom, top)


def lay_out(chart: Chart, width_mm: float) -> Layout:
    """The chart's layout at this width. Its height follows from what it holds."""
    width = width_mm / 25.4
    letters = 36 if any(len(name) > 30 for name in chart.y_categories) else 20  # on a line
    y_names = [textwrap.fill(_shortened(name, 2 * letters), letters) for name in chart.y_categories]
    for_names = len(y_names) * _LINE * max((name.count("\n") + 1 for name in y_names), default=0)
    heights = [max(panel.height * max(width, _LEAST_WIDTH) * 0.5, for_names) for panel in chart.panels]
    y_labels = [
        textwrap.fill(printable(panel.y_label), max(int(panel_height * 14.5), 12))
        for panel, panel_height in zip(chart.panels, heights, strict=True)
    ]
    further_lines = max(0, *(label.count("\n") - 1 for label in y_labels))
    left = max(_LEFT + _LINE * further_lines, 0.25 + _LETTER * _longest_line(y_names))
    x_label = textwrap.fill(printable(chart.x_label), max(int((width - left) * 14.5), 20))
    legend, legend_height = _legend(chart.panels[0], width)
    x_names = _x_names(chart.categories, width - left)
    below = legend_height + _LINE * x_label.count("\n")
    height = below + x_names.height + sum(heights) + _GAP * (len(heights) - 1) + _TOP
    x_axis = _x_axis(chart, x_names.names, left, width - RIGHT)
    frames = []
    top = height - _TOP
    for panel, panel_height, y_label in zip(chart.panels, heights, y_labels, strict=True):
        frames.append(Frame(panel, x_axis, _y_axis(panel, y_names, top - panel_height, top), y_label))
        top -= panel_height + _GAP
    return Layout(width, height, frames, legend, x_label, below + 0.19, x_names.upright)
