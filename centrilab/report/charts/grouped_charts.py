"""General figures from the rows of runs.csv: y against x, or curves overlaid, grouped by any column."""

import math
from collections.abc import Sequence
from statistics import fmean

from centrilab.analysis.curves.rrsb import Curve
from centrilab.files.numbers import as_text
from centrilab.report.charts.chart import (
    BARS,
    Chart,
    Look,
    Panel,
    RunName,
    Series,
    ZoneStyles,
    numbered_look,
    zone_look,
)
from centrilab.report.charts.efficiency_charts import curves_chart, reduced_sizes
from centrilab.report.tables.column import se_name
from centrilab.report.tables.quantities import quantity
from centrilab.report.tables.table import Row, Value, is_known, shown

MOST_GROUPS = 7  # as many as there are colours
_MOST_NAMES = 24  # along an axis
_MOST_CURVES = 14  # with more runs, each group has one mean curve


def number(value: Value) -> float:
    """A cell's number, or NaN if it holds none."""
    return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else math.nan


def _text(row: Row, column: str) -> str:
    value = row.get(column)
    if not is_known(value):
        return "not given"
    if isinstance(value, bool) or quantity(column).decimals is not None:
        return shown({column: value}, column)
    return value if isinstance(value, str) else as_text(number(value))


def _groups(rows: Sequence[Row], by: str, most: int) -> tuple[dict[str, list[Row]], str]:
    """The largest groups, in the order of their values; and a sentence on any that are left out."""
    if not by:
        return {"runs": list(rows)}, ""
    spellings: dict[str, str] = {}
    groups: dict[str, list[Row]] = {}
    for row in rows:
        text = _text(row, by)
        groups.setdefault(spellings.setdefault(text.casefold(), text), []).append(row)

    def order(text: str) -> tuple[float, str]:
        value = number(groups[text][0].get(by))
        return (value if math.isfinite(value) else math.inf, text)

    largest = sorted(groups, key=lambda text: -len(groups[text]))[:most]
    note = ""
    if len(groups) > most:
        note = f" Of {len(groups)} entries under {quantity(by).label}, the {most} with most runs are shown."
    return {text: groups[text] for text in sorted(largest, key=order)}, note


def _look(by: str, group: str, index: int, styles: ZoneStyles) -> Look:
    if not by:
        return Look()
    return zone_look(styles, group) if by == "feed_zone" else numbered_look(index)


def _label(by: str, group: str, members: Sequence[Row]) -> str:
    """A group of numbers says what they are."""
    if math.isnan(number(members[0].get(by))):
        return group
    about = quantity(by)
    return f"{about.label} {group} {about.unit}".strip()


def _names(rows: Sequence[Row]) -> list[RunName]:
    return [RunName(str(row["trial"]), str(row["run"])) for row in rows]


def points_chart(
    name: str, subject: str, rows: Sequence[Row], x: str, y: str, by: str, styles: ZoneStyles
) -> Chart | None:
    """Each run that has both columns, as a point. A column of words gives an axis of names."""
    rows = [row for row in rows if math.isfinite(number(row.get(y))) and is_known(row.get(x))]
    if not rows:
        return None
    caption = f"{quantity(y).label} against {quantity(x).label}, for {subject}. Each point is a run."
    places: dict[str, int] = {}
    if any(math.isnan(number(row[x])) for row in rows):
        columns, note = _groups(rows, x, _MOST_NAMES)
        rows = [row for members in columns.values() for row in members]
        places = {text: place for place, text in enumerate(columns)}
        caption += note
    folded = {text.casefold(): place for text, place in places.items()}
    groups, note = _groups(rows, by, MOST_GROUPS)
    series = [
        Series(
            _label(by, group, members),
            "points",
            [folded[_text(row, x).casefold()] if places else number(row[x]) for row in members],
            [number(row[y]) for row in members],
            _look(by, group, index, styles),
            [number(row.get(se_name(y))) for row in members],
            in_legend=bool(by),
            runs=_names(members),
        )
        for index, (group, members) in enumerate(groups.items())
    ]
    caption += note
    if any(is_known(row.get(se_name(y))) for row in rows):
        caption += BARS
    panels = [Panel(quantity(y).heading, series, level=1.0 if y == "relative_yield" else None)]
    simulated = bool(rows[0]["simulated"])
    return Chart(name, caption, quantity(x).heading, panels, simulated, categories=list(places))


def overlaid_chart(name: str, subject: str, rows: Sequence[Row], by: str, styles: ZoneStyles) -> Chart | None:
    """The RRSB curve of each run that has k and n; of many runs, each group's curve of mean k and n."""
    rows = [row for row in rows if is_known(row.get("k")) and is_known(row.get("n"))]
    if not rows:
        return None
    groups, note = _groups(rows, by, MOST_GROUPS)
    is_averaged = len(rows) > _MOST_CURVES
    x = reduced_sizes(70)
    curves = []
    for index, (group, members) in enumerate(groups.items()):
        for part in [members] if is_averaged else [[row] for row in members]:
            curve = Curve(fmean(number(row["k"]) for row in part), fmean(number(row["n"]) for row in part))
            look = _look(by, group, index, styles)
            runs = _names(part) if len(part) == 1 else []
            curves.append(Series(_label(by, group, members), "line", x, curve(x), look, runs=runs))
    what = "The curve of each group's mean k and n" if is_averaged else "Each run's RRSB curve"
    return curves_chart(name, f"{what}, for {subject}.{note}", curves, bool(rows[0]["simulated"]))
