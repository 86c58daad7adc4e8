"""The reference of the published tables, from the functions that make them. Each is made with no rows."""

from collections.abc import Iterator
from dataclasses import replace

from centrilab.pipeline.inputs_record import INPUTS_COLUMNS
from centrilab.report.documents.writeup import writeup_layouts
from centrilab.report.tables import result_tables
from centrilab.report.tables.column import se_name
from centrilab.report.tables.quantities import QUANTITIES
from centrilab.report.tables.table import Table
from centrilab.stages.bin.bin_trial import empty_trial
from centrilab.stages.results.campaign_results import Calibrations, Comparison
from ext.markdown import codes, escaped, table


def published_tables() -> dict[str, list[Table]]:
    """By the folder of the results that they lie in."""
    efficiency = result_tables.efficiency_table(empty_trial(""))
    return {
        "tables": [
            result_tables.runs_table([]),
            result_tables.counts_table([]),
            *result_tables.calibration_tables(Calibrations()),
            *result_tables.comparison_tables(Comparison()),
            result_tables.problems_table([]),
        ],
        "trials/TRIAL": [
            replace(efficiency, title="The grade efficiency of each run, by size interval"),
            result_tables.candidates_table([]),
            result_tables.direct_table([]),
            result_tables.balance_table([]),
        ],
    }


def _columns(names: list[str]) -> str:
    """A standard error shares the row of its value."""
    errors = {se_name(name) for name in names}
    rows = []
    for about in (QUANTITIES[name] for name in names if name not in errors):
        both = [name for name in (about.name, se_name(about.name)) if name in names]
        rows.append([codes(both), escaped(about.label), about.unit, escaped(about.meaning)])
    return table(["Column", "Shown as", "Unit", "Meaning"], rows)


def parts() -> Iterator[str]:
    """A section for each table."""
    yield (
        "A column with `_se` in its name is the standard error of the one that it stands with. The columns "
        "of your own follow the others in tables/runs.csv."
    )
    for folder, tables in published_tables().items():
        for published in tables:
            stop = "" if published.title.endswith("?") else "."
            yield f"## {folder}/{published.name}.csv"
            yield from [escaped(published.title) + stop, _columns(published.columns)]
    yield from ["## inputs.csv", "What the results rest on. `centrilab diff` tells from it what was changed."]
    yield table(["Column", "Meaning"], ([f"`{name}`", text] for name, text in INPUTS_COLUMNS.items()))
    layouts = writeup_layouts()
    yield "## writeup"
    yield (
        "These tables are laid out like the thesis's, and each is written only if it has a row. Their "
        "columns are those of tables/runs.csv, and `*` stands for your own."
    )
    yield table(
        ["Table", "Holds", "Columns"],
        ([f"`{layout.name}`", escaped(layout.title), codes(layout.columns)] for layout in layouts),
    )
    explained = {*result_tables.runs_table([]).columns, "*"}
    yield "The table of residence times has these besides."
    yield _columns([name for layout in layouts for name in layout.columns if name not in explained])
