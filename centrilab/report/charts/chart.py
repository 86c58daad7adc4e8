"""What a figure shows, apart from how it is drawn. The same description gives the figure and its data."""

import hashlib
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.campaign.labels import Labels
from centrilab.report.tables.table import Row, Table

Numbers = Array | Sequence[float]
Scale = Literal["linear", "log", "probability"]
ZoneStyles = Mapping[str, int]  # each feed zone's place in the campaign, by its name in lower case

BARS = " Bars are one standard error."
BLACK, GREY = "#222222", "#888888"
# Okabe and Ito's colours, which people with any common colour blindness can tell apart.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "os^Dv<>PX"
_LINES = ("-", "--", "-.", ":", "long", "dashdotdot")
_FILLS = ("full", "none", "left", "right", "top", "bottom")
_SHADES = ((0, 0.0), (0, 0.5), (255, 0.35), (0, 0.25))  # towards black or white, and by what share


@dataclass(frozen=True)
class Look:
    """How a series is drawn."""

    colour: str = BLACK
    marker: str = "o"
    line: str = "-"
    fill: str = "full"

    def variant(self, index: int) -> "Look":
        """The same colour and marker, told apart by line and filling: for runs of one feed zone."""
        return replace(self, line=_LINES[index % len(_LINES)], fill=_FILLS[index % len(_FILLS)])

    def shaded(self, index: int) -> "Look":
        """The variant, in a darker or lighter shade of the colour."""
        towards, share = _SHADES[index % len(_SHADES)]
        channels = [round(value + share * (towards - value)) for value in bytes.fromhex(self.colour[1:])]
        return replace(self.variant(index), colour=f"#{bytes(channels).hex()}")


def zone_look(styles: ZoneStyles, zone: str) -> Look:
    """A feed zone's colour and marker, which are the same in every figure of a campaign."""
    index = styles.get(zone.casefold())
    return Look(marker="h") if index is None else numbered_look(index)


def numbered_look(index: int) -> Look:
    """A look that differs from its neighbours' in colour, marker and line."""
    return Look(_COLOURS[index % len(_COLOURS)], _MARKERS[index % len(_MARKERS)], _LINES[index % len(_LINES)])


@dataclass(frozen=True)
class RunName:
    """Which run a point or a table's row belongs to."""

    trial: str
    run: str

    @property
    def key(self) -> str:
        """The same for a run's points and rows on a page, and safe in an attribute."""
        return hashlib.sha256(repr((self.trial, self.run)).encode()).hexdigest()[:10]


@dataclass(frozen=True)
class Series:
    """Points or a line. Series with one label share a legend entry."""

    label: str
    kind: Literal["points", "line", "both", "region"]
    x: Numbers
    y: Numbers
    look: Look = field(default_factory=Look)
    error: Numbers | None = None  # half an error bar, or half a band about a line
    in_legend: bool = True
    runs: Sequence[RunName] = ()  # the run of each point, or the one run of them all
    x_range: tuple[Numbers, Numbers] | None = None  # the low and high ends of a bar across each point
    note: str = ""  # a curve's values, for hovering
    barred: Sequence[bool] | None = None  # which points show their error bar, if not all do
    joined: bool = False  # a thin line leads from point to point

    def run_of(self, index: int) -> RunName | None:
        """The run of this point, if it has one."""
        if not self.runs:
            return None
        return self.runs[index if len(self.runs) > 1 else 0]


@dataclass(frozen=True)
class Panel:
    """One pair of axes. `height` is relative to the usual one."""

    y_label: str
    series: Sequence[Series]
    limits: tuple[float | None, float | None] = (None, None)
    height: float = 1.0
    scale: Scale = "linear"
    level: float | None = None  # a thin line across, as at zero

    @property
    def crowded(self) -> bool:
        """Whether its markers shrink, lose their bars and are drawn as one image."""
        return sum(len(series.x) for series in self.series if series.kind == "points") > 300


@dataclass(frozen=True)
class Chart:
    """Panels one above the other, on one x axis. Its texts hold marked ids until it is `labelled`."""

    name: str
    caption: str
    x_label: str
    panels: Sequence[Panel]
    simulated: bool  # whether any of its data are, which the figure then says
    x_scale: Scale = "linear"
    categories: Sequence[str] = ()  # names for x = 0, 1, 2 …
    y_categories: Sequence[str] = ()  # names for y = 0, 1, 2 …, from the top down
    x_level: float | None = None  # a thin upright line, as at a ratio of 1

    @property
    def shown_caption(self) -> str:
        """The caption, without a word of bars where a crowded figure has none."""
        return self.caption.replace(BARS, "") if self.panels[0].crowded else self.caption

    def labelled(self, labels: Labels) -> "Chart":
        """The chart as it is printed, with a label for each marked id. Its name and its runs keep the ids."""
        legend = labels.told_apart(series.label for panel in self.panels for series in panel.series)
        names = labels.told_apart([*self.categories, *self.y_categories])
        panels = [
            replace(
                panel,
                y_label=labels.printed(panel.y_label),
                series=[
                    replace(series, label=legend[series.label], note=labels.printed(series.note))
                    for series in panel.series
                ],
            )
            for panel in self.panels
        ]
        return replace(
            self,
            caption=labels.printed(self.caption),
            x_label=labels.printed(self.x_label),
            panels=panels,
            categories=[names[name] for name in self.categories],
            y_categories=[names[name] for name in self.y_categories],
        )

    def data(self) -> Table:
        """Every point, with ids in place of labels, for the CSV file beside the figure."""
        chart = self.labelled(Labels())
        rows = [
            row for panel in chart.panels for series in panel.series for row in chart._rows(panel, series)
        ]
        columns = ["series", "x", "y", "plus_minus", "x_quantity", "y_quantity", "simulated"]
        if any("x_low" in row for row in rows):
            columns += ["x_low", "x_high"]
        return Table(self.name, chart.caption, columns, rows)

    def _rows(self, panel: Panel, series: Series) -> Iterator[Row]:
        for index in np.flatnonzero(np.isfinite(series.y)).tolist():
            x = float(series.x[index])
            y = float(series.y[index])
            row: dict[str, str | float | bool] = {
                "series": series.label,
                "x": self.categories[round(x)] if self.categories else x,
                "y": self.y_categories[round(y)] if self.y_categories else y,
                "plus_minus": math.nan if series.error is None else float(series.error[index]),
                "x_quantity": self.x_label,
                "y_quantity": panel.y_label,
                "simulated": self.simulated,
            }
            if series.x_range is not None:
                row["x_low"] = float(series.x_range[0][index])
                row["x_high"] = float(series.x_range[1][index])
            yield row
