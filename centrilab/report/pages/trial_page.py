"""One trial's report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from centrilab.campaign.config import Report
from centrilab.report.charts.chart import Chart, RunName
from centrilab.report.charts.harvest_chart import harvest_runs
from centrilab.report.charts.picture_cache import PictureCache
from centrilab.report.charts.run_points import run_name
from centrilab.report.charts.trial_charts import overview_charts, sheet_charts
from centrilab.report.charts.turbidity_charts import tracer_chart
from centrilab.report.pages.dilutions import dilutions
from centrilab.report.pages.findings import caveats, findings, scatter_note
from centrilab.report.pages.gallery import Drawn, Gallery
from centrilab.report.pages.harvest_findings import harvest_findings
from centrilab.report.pages.problem_groups import grouped, tally
from centrilab.report.pages.provenance import CONVENTIONS, origins, setting_text, unused_lines, used_lines
from centrilab.report.pages.rendering import View, render
from centrilab.report.pages.run_names import sheet_id
from centrilab.report.tables.measurement_quantities import ASSAYS, THREE_STREAMS, TURBIDITY
from centrilab.report.tables.quantities import RUN_COLUMNS, RUN_QUANTITIES, reasons_for_gaps
from centrilab.report.tables.result_tables import (
    balance_table,
    candidates_table,
    counts_table,
    direct_table,
    run_rows,
    tracer_row,
    user_columns,
)
from centrilab.report.tables.rows_of_results import efficiency_rows
from centrilab.report.tables.table import Row, Table, is_known, shown
from centrilab.stages.results.run_results import RunRecord, RunSummary
from centrilab.stages.results.trial_results import TrialRecord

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
    "dissipation_W_kg",
    "pressure_drop_bar",
    "size_min_um",
    "size_max_um",
    "sigma_m2",
    "q_L_h_m2",
    "dc_um",
    "complete_capture_um",
    "rib_velocity_m_s",
    "power_kW_m3",
    "velocity_gradient_1_s",
    "kolmogorov_um",
)
_YIELDS = ("yield", "yield_od", "clarification", "yield_predicted", "rc", "relative_yield")
_CURVES = ("k", "n", "d50_um", "sharpness", "fit_error", "best_curve", "bypass", "corrected_d50_um")
_SIZES = (
    "feed_median_um",
    "sheared_median_um",
    "sheared_median_low_um",
    "sheared_median_high_um",
    "sheared_gsd",
    "measured_sheared_median_um",
    "measured_sheared_over_feed",
    "inferred_over_measured",
)
_OTHER_ESTIMATES = ("joint_median_um", "joint_gsd", "shape_median_um", "shape_gsd")
_EFFICIENCY = (
    "size_um",
    "d_over_dc",
    "feed_counts",
    "grade_efficiency",
    "grade_efficiency_fitted",
    "residual",
)
_AT_A_GLANCE = (
    "yield",
    "d50_um",
    "sheared_median_um",
    "measured_sheared_median_um",
    "lysis",
    "breakthrough_s",
)
_FROM_YIELD = {"yield", "k", "d50_um", "sheared_median_um", "joint_median_um"}
_OF_A_HARVEST = ("yield_od", "lysis", "discharge_interval_s")
# The first figure whose name starts so leads the page.
_LEADING = (
    "harvest",
    "sheared_feed",
    "grade_efficiency",
    "curves",
    "sheared_sizes",
    "lysis",
    "turbidity_time",
    "dilution_series",
    "yield",
    "",
)
_MOST_IN_FULL = 40  # with more runs, the sheets leave their tables and figures to the files beside the page
_NOT_ON_SHEETS = {"trial", "run", "simulated", "yield_from_turbidity"}
_NO_RESULTS = "This trial has no results. The problems below say why."


@dataclass(frozen=True)
class Sheet:
    """One run's result sheet."""

    run: RunRecord
    row: Row
    names: list[str]  # of the columns that it lists
    reasons: dict[str, str]  # why it lacks a value, by column
    dilutions: dict[str, str]
    tables: list[View]  # none if the page leaves them to their files
    files: dict[str, str]  # the address of each of its tables that holds something, by its title
    figures: list[Drawn]


def _sheet(run: RunRecord, row: Row, charts: Sequence[Chart], gallery: Gallery, in_full: bool) -> Sheet:
    reasons = reasons_for_gaps(run)
    names = [entry.name for entry in RUN_QUANTITIES if entry.name not in _NOT_ON_SHEETS]
    names = [name for name in names if is_known(row.get(name)) or name in reasons]
    names += user_columns([run])
    counts = counts_table((run.trial, count.result) for count in run.counts).without("trial")
    efficiency = Table("grade_efficiency", "Grade efficiency", list(_EFFICIENCY), efficiency_rows(run))
    tables = [counts, efficiency, candidates_table([run]), balance_table([run]), direct_table([run])]
    files = {
        table.title: f"{'../../tables/' if table is counts else ''}{table.name}.csv"
        for table in tables
        if table.rows
    }
    labels = gallery.settings.names
    views = [View(table.without("run", "simulated").labelled(labels)) for table in tables if in_full]
    return Sheet(run, row, names, reasons, dilutions(run), views, files, gallery.add(charts, in_full))


def _sheets(trial: TrialRecord, rows: Sequence[Row], gallery: Gallery) -> list[Sheet]:
    charts: dict[str, list[Chart]] = {run.name: [] for run in trial.runs}
    for name, chart in sheet_charts(trial):
        if chart:
            charts[name].append(chart)
    in_full = len(trial.runs) <= _MOST_IN_FULL
    return [
        _sheet(run, row, charts[run.name], gallery, in_full)
        for run, row in zip(trial.runs, rows, strict=True)
    ]


def _mark(results: Sequence[str]) -> list[str]:
    """The column that marks a yield from turbidity, if any of these results follows from the yield."""
    return ["yield_from_turbidity"] if _FROM_YIELD.intersection(results) else []


def _results(runs: Sequence[RunRecord], table: Table, zones_differ: bool) -> list[View]:
    """The tables that have something to show."""
    refused = dict.fromkeys(RUN_COLUMNS, "an input was refused")
    reasons = [refused if run.refused else reasons_for_gaps(run) for run in runs]
    sizes_title = "Sizes, by volume"
    if not any(run.breaks for run in runs) and any(run.sheared.median_um.known for run in runs):
        sizes_title += ". Nothing breaks, so the sheared median should match the feed's"
    which_run = ["run", "feed_zone"] if zones_differ else ["run"]
    layouts: list[tuple[str, list[str], Sequence[str]]] = [
        ("Yields, as fractions", [*which_run, "flow_L_h"], _YIELDS),
        ("Each run's own curve", ["run"], _CURVES),
        (sizes_title, which_run, _SIZES),
        ("Other estimates of the sheared feed", which_run, _OTHER_ESTIMATES),
    ]
    further = {
        "The balance of three streams": THREE_STREAMS,
        "Solids and lysis": ASSAYS,
        "Turbidity over time, and its linearity": TURBIDITY,
    }
    layouts += [(title, which_run, [entry.name for entry in entries]) for title, entries in further.items()]
    return [
        View(replace(table, title=title, columns=[*leading, *results, *_mark(results)]), reasons)
        for title, leading, results in layouts
        if replace(table, columns=list(results)).filled()
    ]


def _rows(trial: TrialRecord) -> list[Row]:
    """The runs' rows. An excluded run says so after its name."""
    rows: list[Row] = [
        {**row, "run": run_name(run), "run_key": RunName(run.trial, run.name).key}
        for run, row in zip(trial.runs, run_rows(trial), strict=True)
    ]
    if all(row.get("complete_capture_um") == row.get("dc_um") for row in rows):  # as in a disc stack
        rows = [{**row, "complete_capture_um": None} for row in rows]
    return rows


def _at_a_glance(runs: Sequence[RunSummary], table: Table, differing: Sequence[str]) -> View:
    """The few columns that stand beside the leading figure."""
    which_run = ["run", *(name for name in ("feed_zone", "flow_L_h") if name in differing)]
    results = replace(table, columns=list(_AT_A_GLANCE)).filled()
    if harvest_runs(runs):
        which_run += ["speed_rpm"] if "speed_rpm" in differing else []
        results = replace(table, columns=list(_OF_A_HARVEST)).filled()
    if not any(run.breaks for run in runs):  # where the sheared median is only a check
        results = [name for name in results if name != "sheared_median_um"]
    return View(
        replace(table, columns=[*which_run, *results, *_mark(results)]),
        [reasons_for_gaps(run) for run in runs],
    )


def _leading(figures: Sequence[Drawn]) -> Drawn | None:
    return next((figure for start in _LEADING for figure in figures if figure.name.startswith(start)), None)


def trial_report(
    trial: TrialRecord, settings: Report, versions: Mapping[str, str], pictures: PictureCache
) -> dict[str, bytes]:
    """report.html and its figures, by their paths in the trial's results folder."""
    labels = settings.names
    conditions = Table("", "", [*_CONDITIONS, *user_columns(trial.runs)], _rows(trial)).labelled(labels)
    rows = conditions.rows
    shared = [name for name in conditions.filled() if conditions.is_uniform(name)]
    differing = [name for name in conditions.filled() if name not in shared]
    omitted = [run.sheared.interval_omits for run in trial.runs if run.sheared.interval_omits]

    gallery = Gallery(settings, pictures)
    figures = gallery.add(overview_charts(trial))
    sheets = _sheets(trial, rows, gallery)
    tracer_figures = gallery.add([tracer_chart(trial.tracer)]) if trial.tracer else []
    lead = _leading([*figures, *tracer_figures])
    page = render(
        "trial.html",
        trial=trial,
        name=labels.of(trial.name),
        sheet_id=sheet_id,
        simulated=[run_name(run) for run in trial.runs if run.simulated],
        problems=grouped(trial.log.problems, trials=[trial]),
        shared={name: shown(rows[0], name) for name in shared},
        conditions=View(replace(conditions, columns=["run", *differing])),
        findings=[
            *harvest_findings(trial.runs, labels),
            *(findings(trial.runs, trial.reference_feed_zone, labels) or [_NO_RESULTS]),
        ],
        caveats=caveats(trial.runs),
        results=_results(trial.runs, conditions, zones_differ="feed_zone" in differing),
        scatter_note=scatter_note(trial.runs),
        omitted=list(dict.fromkeys(omitted)),
        origins=origins(trial.runs),
        settings={name: setting_text(value) for name, value in trial.settings.items()},
        versions=versions,
        conventions=CONVENTIONS,
        lead=lead,
        glance=_at_a_glance(trial.runs, conditions, differing),
        tally=tally(trial.log.problems),
        used=used_lines(trial.inputs),
        left_out=unused_lines([entry for entry in trial.inputs if not entry.needless]),
        needless=unused_lines([entry for entry in trial.inputs if entry.needless]),
        notices=gallery.notices,
        sheets_in_full=len(trial.runs) <= _MOST_IN_FULL,
        figures=[figure for figure in figures if figure is not lead],
        tracer=[figure for figure in tracer_figures if figure is not lead],
        tracer_row=tracer_row(trial.tracer) if trial.tracer else {},
        sheets=sheets,
    )
    return {"report.html": page, **gallery.files}
