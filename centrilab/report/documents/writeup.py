"""Tables laid out like the thesis's, for writing up."""

from collections.abc import Callable, Sequence

from centrilab.report.documents.latex import document, latex
from centrilab.report.tables.quantities import with_errors
from centrilab.report.tables.result_tables import Row, own_column
from centrilab.report.tables.table import Table
from centrilab.stages.records import RunSummary

# Each table's title, which runs it has, and its columns. A star stands for the user's own columns.
_LAYOUTS: dict[str, tuple[str, Callable[[RunSummary], bool], str]] = {
    "table_2_3_curves": (
        "RRSB parameters of the grade-efficiency curve",
        lambda run: "k" in run.values,
        "discs flow_L_h disc_position k n fit_r fit_error",
    ),
    "table_3_3_yields": (
        "Predicted and measured yields of materials that break",
        lambda run: run.breaks and "rc" in run.values,
        "feed_zone flow_L_h yield_predicted yield",
    ),
    "table_3_4_self_check": (
        "Medians from the yield, against the feed's, where nothing breaks",
        lambda run: not run.breaks and "median_ratio" in run.values,
        "flow_L_h sheared_median_um feed_median_um",
    ),
    "table_3_5_sheared": (
        "Medians of the sheared feed, against the feed's",
        lambda run: run.breaks and "sheared_median_um" in run.values,
        "feed_zone flow_L_h sheared_median_um feed_median_um",
    ),
    "table_4_1_feed_zones": (
        "Yields of the feed zones with materials that break",
        lambda run: run.breaks and "yield" in run.values,
        (
            "feed_zone * flow_L_h temperature_C discs speed_rpm sigma_m2 q_L_h_m2 feed_median_um yield "
            "relative_yield"
        ),
    ),
    "table_A1_calibration_runs": (
        "Runs with particles that do not break",
        lambda run: not run.breaks and not run.refused,
        "feed_zone * flow_L_h temperature_C density_kg_m3 liquid_density_kg_m3 viscosity_mPa_s discs "
        "speed_rpm sigma_m2 "
        "q_L_h_m2 dc_um od_feed od_supernatant yield_od feed_median_um k n yield yield_predicted",
    ),
}


def writeup_tables(runs: Sequence[RunSummary], rows: Sequence[Row]) -> list[Table]:
    """Those that have any row, from each run and its row of runs.csv."""
    every = list(zip(runs, rows, strict=True))
    tables = []
    for name, (title, wanted, columns) in _LAYOUTS.items():
        if picked := [(run, row) for run, row in every if wanted(run)]:
            own = list({own_column(extra): None for run, _ in picked for extra in run.run.extra})
            names = [one for column in columns.split() for one in (own if column == "*" else [column])]
            names = with_errors("trial", "run", "machine", "material", *names, "exclude", "simulated")
            tables.append(Table(name, title, names, [row for _, row in picked]))
    return tables


def writeup_files(tables: Sequence[Table]) -> dict[str, bytes]:
    files = {f"writeup/{table.name}.csv": table.csv() for table in tables}
    files |= {f"writeup/{table.name}.tex": latex(table).encode(errors="replace") for table in tables}
    return files | ({"writeup/all.tex": document(tables).encode()} if tables else {})
