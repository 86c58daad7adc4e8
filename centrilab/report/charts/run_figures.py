"""The general figures of runs: those that a campaign's data give, and those that its config asks for."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from centrilab.analysis.curves.rrsb import Curve
from centrilab.campaign.config import Figure
from centrilab.campaign.folders import safe_name
from centrilab.campaign.labels import marked, marked_column
from centrilab.errors import InputError, suggest
from centrilab.files.numbers import Numbers, as_text
from centrilab.problems.log import Log
from centrilab.problems.of_figures import FigureEmpty, FigureUnknownColumn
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
from centrilab.report.charts.headings import heading_of, label_of
from centrilab.report.tables.column import se_name
from centrilab.report.tables.quantities import quantity
from centrilab.report.tables.table import Row, Table, Value, is_known, shown
from centrilab.stages.results.run_values import column_key

MOST_GROUPS = 7  # as many as there are colours
_MOST_NAMES = 24  # along an axis
_OF_IDS = ("trial", "machine", "material", "feed_zone")  # columns whose entries take labels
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
        under = label_of(quantity(by))
        note = f" Of {len(groups)} entries under {under}, the {most} with most runs are shown."
    return {text: groups[text] for text in sorted(largest, key=order)}, note


def _look(by: str, group: str, index: int, styles: ZoneStyles) -> Look:
    if not by:
        return Look()
    return zone_look(styles, group) if by == "feed_zone" else numbered_look(index)


def _entry(column: str, text: str, of_ids: Collection[str]) -> str:
    return marked(text) if column in of_ids else text


def _label(by: str, group: str, members: Sequence[Row], of_ids: Collection[str]) -> str:
    """A group of numbers says what they are."""
    if math.isnan(number(members[0].get(by))):
        return _entry(by, group, of_ids)
    about = quantity(by)
    return f"{label_of(about)} {group} {about.unit}".strip()


def _names(rows: Sequence[Row]) -> list[RunName]:
    return [RunName(str(row["trial"]), str(row["run"])) for row in rows]


def points_chart(
    name: str,
    subject: str,
    rows: Sequence[Row],
    x: str,
    y: str,
    by: str,
    styles: ZoneStyles,
    of_ids: Collection[str] = _OF_IDS,
) -> Chart | None:
    """Each run that has both columns, as a point. A column of words gives an axis of names."""
    rows = [row for row in rows if math.isfinite(number(row.get(y))) and is_known(row.get(x))]
    if not rows:
        return None
    caption = f"{label_of(quantity(y))} against {label_of(quantity(x))}, for {subject}. Each point is a run."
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
            _label(by, group, members, of_ids),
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
    panels = [Panel(heading_of(quantity(y)), series, level=1.0 if y == "relative_yield" else None)]
    simulated = bool(rows[0]["simulated"])
    return Chart(
        name,
        caption,
        heading_of(quantity(x)),
        panels,
        simulated,
        categories=[_entry(x, text, of_ids) for text in places],
    )


def overlaid_chart(
    name: str, subject: str, rows: Sequence[Row], by: str, styles: ZoneStyles, of_ids: Collection[str]
) -> Chart | None:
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
            curves.append(Series(_label(by, group, members, of_ids), "line", x, curve(x), look, runs=runs))
    what = "The curve of each group's mean k and n" if is_averaged else "Each run's RRSB curve"
    return curves_chart(name, f"{what}, for {subject}.{note}", curves, bool(rows[0]["simulated"]))


_WITHIN = 0.02  # a filter's number matches this closely, so that q 0.64 finds 0.6397


def _varies(rows: Sequence[Row], column: str) -> bool:
    values = [number(row[column]) for row in rows]
    return bool(values) and max(values) > 1.05 * min(values)


def _having(rows: Sequence[Row], *columns: str) -> list[Row]:
    return [row for row in rows if all(is_known(row.get(column)) for column in columns)]


def _spans_trials(rows: Sequence[Row]) -> bool:
    return len({row["trial"] for row in rows}) > 1


def usual_charts(rows: Sequence[Row], styles: ZoneStyles) -> Iterator[Chart | None]:
    """For each machine and material, yields against q, and the feed of each trial."""
    groups: dict[tuple[str, str, bool], list[Row]] = {}
    for row in rows:
        groups.setdefault((str(row["machine"]), str(row["material"]), bool(row["simulated"])), []).append(row)
    for (machine, material, simulated), members in sorted(groups.items()):
        stem = f"{safe_name(machine)}_{safe_name(material)}"
        if simulated and (machine, material, False) in groups:
            stem += "_simulated"
        subject = f"{marked(material)} on {marked(machine)}"
        q = "q_L_h_m2"
        yields = _having(members, "yield", q)
        if _varies(yields, q):
            yield points_chart(f"yield_by_q_{stem}", subject, yields, q, "yield", "feed_zone", styles)
        ratios = _having(members, "relative_yield", q)
        if _varies(ratios, q):
            name = f"relative_yield_by_q_{stem}"
            yield points_chart(name, subject, ratios, q, "relative_yield", "feed_zone", styles)
        feeds = [row for row in _having(members, "feed_median_um") if row.get("feed_source") != "assumed"]
        if _spans_trials(feeds):
            yield points_chart(f"feed_batches_{stem}", subject, feeds, "trial", "feed_median_um", "", styles)


def _matches(cell: Value, wanted: str) -> bool:
    if isinstance(cell, bool):
        return wanted.casefold() in (("true", "yes") if cell else ("false", "no"))
    if isinstance(cell, str):
        return cell.casefold() == wanted.casefold()
    try:
        return math.isclose(number(cell), Numbers().read(wanted), rel_tol=_WITHIN)
    except InputError:
        return False


@dataclass
class AskedFigures:
    """The figures of `report.figures`, and why any is missing."""

    charts: list[Chart] = field(default_factory=list)
    log: Log = field(default_factory=Log)


def _asked_charts(
    place: int,
    figure: Figure,
    rows: Sequence[Row],
    columns: dict[str, str],
    styles: ZoneStyles,
    compared: str,
) -> Iterator[Chart | None]:
    """One of the real runs that pass the filter, and one of the simulated."""
    of_ids = [*_OF_IDS, columns.get(column_key(compared), compared)]
    conditions = []
    for heading, entries in figure.only.items():
        column = columns[column_key(heading)]
        rows = [row for row in rows if any(_matches(row.get(column), entry) for entry in entries)]
        wanted = " or ".join(_entry(column, entry, of_ids) for entry in entries)
        conditions.append(f"{marked_column(column, column)} {wanted}")
    x, y, by = (columns.get(column_key(heading), "") for heading in (figure.x, figure.y, figure.by))
    subject = f"the runs with {', '.join(conditions)}" if conditions else "all machines and materials"
    for simulated in (False, True):
        name = f"figure_{place}_simulated" if simulated else f"figure_{place}"
        members = [row for row in rows if bool(row["simulated"]) == simulated]
        if figure.is_of_curves:
            yield overlaid_chart(name, subject, members, by, styles, of_ids)
        else:
            yield points_chart(name, subject, members, x, y, by, styles, of_ids)


def asked_figures(figures: Sequence[Figure], runs: Table, styles: ZoneStyles, compared: str) -> AskedFigures:
    """The config's figures of these runs. One that cannot be drawn gives a warning."""
    columns = {column_key(name): name for name in reversed(runs.columns)}
    asked = AskedFigures()
    for place, figure in enumerate(figures, 1):
        unknown = [heading for heading in figure.columns if column_key(heading) not in columns]
        for heading in unknown:
            warning = FigureUnknownColumn(place, heading, suggest(heading, runs.columns))
            asked.log.add(warning, file="config.yaml")
        if unknown:
            continue
        charts = [
            chart for chart in _asked_charts(place, figure, runs.rows, columns, styles, compared) if chart
        ]
        if not charts:
            needed = "k and n" if figure.is_of_curves else f"{figure.x} and a number under {figure.y}"
            asked.log.add(FigureEmpty(place, needed), file="config.yaml")
        asked.charts += charts
    return asked
