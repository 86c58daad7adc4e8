"""Which general figures a campaign has: those that its data give, and those that its config asks for."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from centrilab.campaign.config import Figure
from centrilab.campaign.folders import safe_name
from centrilab.errors import InputError, suggest
from centrilab.files.numbers import Numbers
from centrilab.problems.log import Log
from centrilab.problems.of_figures import FigureEmpty, FigureUnknownColumn
from centrilab.report.charts.chart import Chart, ZoneStyles
from centrilab.report.charts.grouped_charts import number, overlaid_chart, points_chart
from centrilab.report.tables.table import Row, Table, Value, is_known
from centrilab.stages.results.named_columns import column_key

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
        subject = f"{material} on {machine}"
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
    place: int, figure: Figure, rows: Sequence[Row], columns: dict[str, str], styles: ZoneStyles
) -> Iterator[Chart | None]:
    """One of the real runs that pass the filter, and one of the simulated."""
    conditions = []
    for heading, entries in figure.only.items():
        column = columns[column_key(heading)]
        rows = [row for row in rows if any(_matches(row.get(column), entry) for entry in entries)]
        conditions.append(f"{column} {' or '.join(entries)}")
    x, y, by = (columns.get(column_key(heading), "") for heading in (figure.x, figure.y, figure.by))
    subject = f"the runs with {', '.join(conditions)}" if conditions else "all machines and materials"
    for simulated in (False, True):
        name = f"figure_{place}_simulated" if simulated else f"figure_{place}"
        members = [row for row in rows if bool(row["simulated"]) == simulated]
        if figure.is_of_curves:
            yield overlaid_chart(name, subject, members, by, styles)
        else:
            yield points_chart(name, subject, members, x, y, by, styles)


def asked_figures(figures: Sequence[Figure], runs: Table, styles: ZoneStyles) -> AskedFigures:
    """The config's figures of these runs. One that cannot be drawn gives a warning."""
    columns = {column_key(name): name for name in reversed(runs.columns)}
    asked = AskedFigures()
    for place, figure in enumerate(figures, 1):
        unknown = [heading for heading in figure.columns if column_key(heading) not in columns]
        for heading in unknown:
            doubt = FigureUnknownColumn(place, heading, suggest(heading, runs.columns))
            asked.log.add(doubt, file="config.yaml")
        if unknown:
            continue
        charts = [chart for chart in _asked_charts(place, figure, runs.rows, columns, styles) if chart]
        if not charts:
            needed = "k and n" if figure.is_of_curves else f"{figure.x} and a number under {figure.y}"
            asked.log.add(FigureEmpty(place, needed), file="config.yaml")
        asked.charts += charts
    return asked
