"""Tables laid out like the thesis's, for writing up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from centrilab.campaign.labels import Labels
from centrilab.report.documents.latex import document, latex
from centrilab.report.documents.printed_table import with_labels
from centrilab.report.tables.quantities import with_errors
from centrilab.report.tables.result_tables import user_columns
from centrilab.report.tables.table import Row, Table, Value
from centrilab.stages.results.run_results import RunSummary
from centrilab.stages.results.trial_results import TracerSummary, TrialSummary


@dataclass(frozen=True)
class _Layout:
    title: str
    has_run: Callable[[RunSummary], bool]
    columns: str  # parted by spaces; a star stands for the user's columns


_LAYOUTS = {
    "table_2_3_curves": _Layout(
        "RRSB parameters of the grade-efficiency curve",
        lambda run: run.curve.k.known,
        "discs flow_L_h disc_position k n fit_r fit_error",
    ),
    "table_2_4_supernatants": _Layout(
        "Measured and predicted yields and supernatant medians",
        lambda run: not run.breaks and run.sizes.supernatant_median_um.known and run.expected.rc.known,
        "flow_L_h flow_per_gap_L_h dc_um yield supernatant_median_um yield_predicted "
        "supernatant_median_predicted_um",
    ),
    "table_3_3_yields": _Layout(
        "Predicted and measured yields of materials that break",
        lambda run: run.breaks and run.expected.rc.known,
        "feed_zone flow_L_h yield_predicted yield",
    ),
    "table_3_4_self_check": _Layout(
        "Medians from the yield, against the feed's, where nothing breaks",
        lambda run: not run.breaks and run.sheared.over_feed.known,
        "flow_L_h sheared_median_um feed_median_um",
    ),
    "table_3_5_sheared": _Layout(
        "Medians of the sheared feed, against the feed's",
        lambda run: run.breaks and run.sheared.median_um.known,
        "feed_zone flow_L_h sheared_median_um feed_median_um",
    ),
    "table_4_1_feed_zones": _Layout(
        "Yields of the feed zones with materials that break",
        lambda run: run.breaks and run.mass_yield.known,
        "feed_zone * flow_L_h temperature_C discs speed_rpm sigma_m2 q_L_h_m2 feed_median_um yield "
        "relative_yield",
    ),
    "table_A1_calibration_runs": _Layout(
        "Runs with particles that do not break",
        lambda run: not run.breaks and not run.refused,
        "feed_zone * flow_L_h temperature_C density_kg_m3 liquid_density_kg_m3 viscosity_mPa_s discs "
        "speed_rpm sigma_m2 q_L_h_m2 dc_um od_feed od_supernatant yield_od feed_median_um k n "
        "yield yield_predicted",
    ),
}


def _tracer_row(trial: TrialSummary, test: TracerSummary) -> Row:
    """A tracer test. It has no machine or disc position of its own, so these are of the trial's runs."""
    row: dict[str, Value] = {"trial": trial.name, "exclude": "", "simulated": test.simulated}
    for column in ("machine", "material", "disc_position"):
        row[column] = ", ".join(
            dict.fromkeys(filter(None, (getattr(run.inputs, column) for run in trial.runs)))
        )
    return row | {
        "flow_L_h": test.flow_L_h,
        "mean_residence_time_s": test.times.mean,
        "holdup_L": test.flow_L_h * test.times.mean / 3600,
        "v99_L": test.flow_L_h * test.times.t99 / 3600,
    }


def _tracer_layout() -> Table:
    columns = "trial machine material disc_position flow_L_h mean_residence_time_s holdup_L v99_L"
    title = "Residence times from tracer tests"
    return Table("table_2_2_residence_times", title, [*columns.split(), "exclude", "simulated"])


def _in_full(columns: Sequence[str]) -> list[str]:
    return with_errors(
        "trial", "run", "machine", "material", *columns, "yield_from_turbidity", "exclude", "simulated"
    )


def writeup_layouts() -> list[Table]:
    """Every table, with no rows. A star stands for the user's columns."""
    of_runs = [
        Table(name, layout.title, _in_full(layout.columns.split())) for name, layout in _LAYOUTS.items()
    ]
    return [_tracer_layout(), *of_runs]


def tracer_tables(trials: Sequence[TrialSummary]) -> list[Table]:
    """The table of residence times, if any trial has a tracer test."""
    rows = [_tracer_row(trial, trial.tracer) for trial in trials if trial.tracer]
    return [replace(_tracer_layout(), rows=rows)] if rows else []


def writeup_tables(runs: Sequence[RunSummary], rows: Sequence[Row]) -> list[Table]:
    """Those that have any row, from each run and its row of runs.csv."""
    tables = []
    for name, layout in _LAYOUTS.items():
        its_rows = [row for run, row in zip(runs, rows, strict=True) if layout.has_run(run)]
        if not its_rows:
            continue
        columns = []
        for column in layout.columns.split():
            columns += user_columns(filter(layout.has_run, runs)) if column == "*" else [column]
        tables.append(Table(name, layout.title, _in_full(columns), its_rows))
    return tables


def writeup_files(tables: Sequence[Table], labels: Labels) -> dict[str, bytes]:
    """Each table as CSV and LaTeX, and a document that shows them all, by their paths in the results."""
    files = {f"writeup/{table.name}.csv": table.csv() for table in tables}
    files |= {
        f"writeup/{table.name}.tex": latex(with_labels(table, labels)).encode(errors="replace")
        for table in tables
    }
    if tables:
        files["writeup/all.tex"] = document(tables).encode()
    return files
