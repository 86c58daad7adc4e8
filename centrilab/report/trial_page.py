"""One trial's report."""

from collections.abc import Mapping
from dataclasses import dataclass

from centrilab.report.pages import Drawn, Gallery, View, grouped, render
from centrilab.report.quantities import RUN
from centrilab.report.table import Table, Value, is_known, shown
from centrilab.report.tables import candidates_table, direct_table, efficiency_rows, own_column, run_rows
from centrilab.report.trial_charts import overview_charts, sheet_charts
from centrilab.stages.records import RunRecord, TrialRecord

_CONDITIONS = (
    "machine",
    "material",
    "feed_zone",
    "disc_position",
    "flow_L_h",
    "supernatant_flow_L_h",
    "speed_rpm",
    "discs",
    "temperature_C",
    "sigma_m2",
    "q_L_h_m2",
    "dc_um",
    "exclude",
)
_YIELDS = ("flow_L_h", "yield", "yield_od", "yield_predicted", "rc", "relative_yield")
_SIZES = ("feed_median_um", "sheared_median_um", "k", "n", "d50_um", "sharpness", "fit_error")
_CURVE = ("size_um", "d_over_dc", "feed_counts", "grade_efficiency", "grade_efficiency_fitted", "residual")
_NOT_ON_SHEETS = {"trial", "run", "simulated", "flags"}


@dataclass(frozen=True)
class Sheet:
    """One run's result sheet."""

    run: RunRecord
    row: Mapping[str, Value]
    names: list[str]
    curve: View
    others: list[View]
    figures: list[Drawn]


def _sheet(run: RunRecord, row: Mapping[str, Value], figures: list[Drawn]) -> Sheet:
    names = [
        name
        for name in RUN
        if name not in _NOT_ON_SHEETS and (is_known(row.get(name)) or name in run.reasons)
    ]
    points = efficiency_rows(run)
    why = dict.fromkeys(
        ("grade_efficiency", "residual"), "not measured: too little of the feed has this size"
    )
    curve = View(Table("", "Grade efficiency", list(_CURVE), points), [why] * len(points))
    others = [
        View(table.without("run", "simulated")) for table in (candidates_table([run]), direct_table([run]))
    ]
    return Sheet(run, row, [*names, *map(own_column, run.run.extra)], curve, others, figures)


def trial_report(trial: TrialRecord) -> dict[str, bytes]:
    """report.html and its figures, by their paths in the trial's results folder."""
    rows, gallery = run_rows(trial), Gallery()
    reasons = [
        dict.fromkeys(_YIELDS + _SIZES, "an input was refused") if run.refused else run.reasons
        for run in trial.runs
    ]
    extra = list(dict.fromkeys(own_column(name) for run in trial.runs for name in run.run.extra))
    conditions = Table("", "", [*_CONDITIONS, *extra], rows).filled()
    shared = [name for name in conditions if len({shown(row, name) for row in rows}) == 1]
    zone = ["feed_zone"] * ("feed_zone" in conditions and "feed_zone" not in shared)
    figures = gallery.add(overview_charts(trial))
    own: dict[str, list[Drawn]] = {}
    for name, chart in sheet_charts(trial):
        own.setdefault(name, []).extend(gallery.add([chart]))
    page = render(
        "trial.html",
        trial=trial,
        simulated=[run.run.name for run in trial.runs if run.run.simulated],
        problems=grouped(trial.log.problems),
        shared={name: shown(rows[0], name) for name in shared},
        conditions=View(Table("", "", ["run", *(name for name in conditions if name not in shared)], rows)),
        yields=View(Table("", "Yields, as fractions", ["run", *zone, *_YIELDS], rows), reasons),
        sizes=View(Table("", "Sizes, by volume, and the run's own curve", ["run", *_SIZES], rows), reasons),
        figures=figures,
        sheets=[
            _sheet(run, row, own.get(run.run.name, [])) for run, row in zip(trial.runs, rows, strict=True)
        ],
    )
    return {"report.html": page, **gallery.files}
