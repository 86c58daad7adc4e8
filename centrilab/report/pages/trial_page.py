"""One trial's report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from centrilab.campaign.config import Report
from centrilab.report.charts.tracer_chart import tracer_chart
from centrilab.report.charts.trial_charts import overview_charts, sheet_charts
from centrilab.report.pages.findings import caveats, findings
from centrilab.report.pages.provenance import CONVENTIONS, origins, setting_text
from centrilab.report.pages.rendering import Drawn, Gallery, View, grouped, render
from centrilab.report.tables.quantities import RUN
from centrilab.report.tables.result_tables import (
    candidates_table,
    direct_table,
    efficiency_rows,
    own_column,
    run_rows,
)
from centrilab.report.tables.table import Table, Value, is_known, shown
from centrilab.stages.records import RunRecord, TrialRecord

_CONDITIONS = (
    "machine",
    "material",
    "feed_zone",
    "disc_position",
    "flow_L_h",
    "supernatant_flow_L_h",
    "spin_time_s",
    "speed_rpm",
    "discs",
    "temperature_C",
    "solids_fraction",
    "hindered_factor",
    "sigma_m2",
    "q_L_h_m2",
    "dc_um",
    "rib_velocity_m_s",
    "power_kW_m3",
    "velocity_gradient_1_s",
    "kolmogorov_um",
)
_YIELDS = ("yield", "yield_od", "clarification", "yield_predicted", "rc", "relative_yield")
_CURVES = ("k", "n", "d50_um", "sharpness", "fit_error", "best_curve")
_SIZES = ("feed_median_um", "sheared_median_um", "sheared_median_low_um", "sheared_median_high_um")
_BESIDE = ("joint_median_um", "joint_gsd", "shape_median_um", "shape_gsd")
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
    curve = View(Table("", "Grade efficiency", list(_CURVE), efficiency_rows(run)))
    others = [
        View(table.without("run", "simulated")) for table in (candidates_table([run]), direct_table([run]))
    ]
    return Sheet(run, row, [*names, *map(own_column, run.run.extra)], curve, others, figures)


def _results(trial: TrialRecord, rows: Sequence[Mapping[str, Value]], zone: list[str]) -> list[View]:
    """The tables that have something to show."""
    refused = dict.fromkeys(RUN, "an input was refused")
    reasons = [refused if run.refused else run.reasons for run in trial.runs]
    purpose = (
        ""
        if any(run.breaks for run in trial.runs)
        else ". Nothing breaks, so the sheared median should match the feed's"
    )
    parts = {
        "Yields, as fractions": ([*zone, "flow_L_h"], _YIELDS),
        "Each run's own curve": ([], _CURVES),
        f"Sizes, by volume{purpose}": (zone, _SIZES),
        "Other estimates of the sheared feed": (zone, _BESIDE),
    }
    return [
        View(Table("", title, ["run", *keys, *names], rows), reasons)
        for title, (keys, names) in parts.items()
        if Table("", "", list(names), rows).filled()
    ]


def trial_report(trial: TrialRecord, settings: Report, versions: Mapping[str, str]) -> dict[str, bytes]:
    """report.html and its figures, by their paths in the trial's results folder."""
    rows, gallery = run_rows(trial), Gallery(settings)
    if not all(run.run.exclude for run in trial.runs):
        rows = [{**row, "run": f"{row['run']}{' (excluded)' * bool(row['exclude'])}"} for row in rows]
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
        findings=findings(trial.runs, trial.settings.get("analysis", {}).get("reference_feed_zone", "")),
        caveats=caveats(trial.runs),
        results=_results(trial, rows, zone),
        omitted=list(dict.fromkeys(filter(None, (run.words.get("interval_omits") for run in trial.runs)))),
        origins=origins(trial.runs),
        settings={name: setting_text(value) for name, value in trial.settings.items()},
        versions=versions,
        conventions=CONVENTIONS,
        figures=figures,
        tracer=gallery.add([tracer_chart(trial.tracer)] if trial.tracer else []),
        sheets=[
            _sheet(run, row, own.get(run.run.name, [])) for run, row in zip(trial.runs, rows, strict=True)
        ],
    )
    return {"report.html": page, **gallery.files}
