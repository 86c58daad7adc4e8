"""The short table of all runs, which the campaign's page shows and the workbook opens on."""

from dataclasses import replace

from centrilab.report.tables.table import Table

_MOST_COLUMNS = 12  # besides the marks
_WHICH = ("trial", "run", "machine", "material", "feed_zone")
# In the order in which they matter. A campaign that lacks one has room for a later one.
_VALUES = (
    "flow_L_h",
    "speed_rpm",
    "yield",
    "d50_um",
    "sheared_median_um",
    "measured_sheared_median_um",
    "lysis",
    "clarification",
    "k",
    "n",
    "rc",
    "feed_median_um",
)
MARKS = ("simulated", "exclude", "yield_from_turbidity", "flags")


def overview_table(runs: Table, compared: str) -> Table:
    """A dozen of the columns of runs.csv that hold something, and those that say how far to trust a run.

    `compared` is the column that tells the designs apart.
    """
    wanted = [name for name in dict.fromkeys([*_WHICH, compared, *_VALUES]) if name in runs.columns]
    columns = replace(runs, columns=wanted).filled()[:_MOST_COLUMNS]
    marks = [name for name in replace(runs, columns=list(MARKS)).filled() if name not in columns]
    return replace(runs, name="overview", title="Every run, in short", columns=[*columns, *marks])
