"""Every column's name, label, unit, digits and meaning. Tables, pages and docs all draw on this."""

from collections.abc import Iterable

from centrilab.report.tables.column import Quantity, se_name
from centrilab.report.tables.condition_quantities import CONDITIONS
from centrilab.report.tables.measurement_quantities import (
    ASSAYS,
    BALANCE,
    BYPASS,
    COUNTS,
    SCATTER,
    SHEAR,
    SIZE_LIMITS,
    THREE_STREAMS,
    TURBIDITY,
)
from centrilab.report.tables.other_quantities import CONCLUSIONS, FLAGS, OTHERS
from centrilab.report.tables.result_quantities import RESULTS
from centrilab.stages.results.run_results import RunSummary

# Columns that only programs read, which no page shows.
FOR_PROGRAMS = [
    "regressors",
    "covariance",
    "scale_se",
    "calibrated_with",
    "format",
    "ranges",
    "rival_models",
    "residuals",
]


def _by_name(quantities: Iterable[Quantity]) -> dict[str, Quantity]:
    """The quantities, each followed by its standard error if it has one."""
    named = {}
    for entry in quantities:
        named[entry.name] = entry
        if entry.has_se:
            named[se_name(entry.name)] = entry.standard_error()
    return named


RUN_QUANTITIES = [
    *CONDITIONS,
    *RESULTS,
    *BYPASS,
    *THREE_STREAMS,
    *SHEAR,
    *ASSAYS,
    *TURBIDITY,
    *SIZE_LIMITS,
    *SCATTER,
]
RUN_COLUMNS = list(_by_name([*RUN_QUANTITIES, FLAGS]))
# A user's column of one of these names gets another in the results. Those of counts.csv and of the
# conclusions leave it its own.
TAKEN_NAMES = set(_by_name([*RUN_QUANTITIES, FLAGS, *OTHERS, *BALANCE]))
QUANTITIES = _by_name([*RUN_QUANTITIES, FLAGS, *OTHERS, *BALANCE, *COUNTS, *CONCLUSIONS])


def quantity(name: str) -> Quantity:
    """The entry for a column; a user's own column goes by its heading."""
    return QUANTITIES.get(name) or Quantity(name, name, meaning="Carried through from runs.csv.")


def with_errors(*names: str) -> list[str]:
    """The columns, each followed by its standard error if it has one."""
    columns = []
    for name in names:
        columns.append(name)
        if quantity(name).has_se:
            columns.append(se_name(name))
    return columns


def reasons_for_gaps(run: RunSummary) -> dict[str, str]:
    """Why the run lacks a value, by column, where it says so."""
    reasons = {entry.name: entry.why_none(run) for entry in RUN_QUANTITIES}
    return {name: reason for name, reason in reasons.items() if reason}


_WHY_EMPTY = {
    "too few pairs for an interval": ("ratio_low", "ratio_high", "yield_ratio_low", "yield_ratio_high"),
    "the runs give no scatter": ("sets_needed",),
    "too few runs": ("scatter", "left_out_error", "k_shift", "n_shift", "p_value"),
    "the machine is of another type": ("spin_time_s", "discs"),
    "it is a blank, or no dilution is given": ("dilution",),
    "it has no repeat to be compared with": ("off_by",),
    "there is only one q": ("slope",),
    "this curve has none": ("bypass",),
    "the config gives no rib radius": ("rib_velocity_m_s",),
    "the reference design, or no run to pair with": ("relative_yield",),
    "not measured: too little of the feed has this size": ("grade_efficiency", "residual"),
}


def why_empty(name: str) -> str:
    """Why a cell of this column is empty, where its row gives no reason of its own."""
    return next((reason for reason, names in _WHY_EMPTY.items() if name in names), "not known")
