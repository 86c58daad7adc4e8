"""Results as rows of a table, under the names of their columns."""

import math
from collections.abc import Mapping
from dataclasses import fields

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.estimate import Estimate
from centrilab.report.tables.column import se_name
from centrilab.report.tables.quantities import RUN_QUANTITIES, TAKEN_NAMES
from centrilab.report.tables.table import Row, Typed, Value
from centrilab.stages.results.campaign_results import (
    Contrast,
    MachineCalibration,
    MaterialLaw,
    ModelScore,
    Rank,
    Ranking,
    Ratio,
    ShearLaw,
    ZoneEffect,
    ZoneMean,
)
from centrilab.stages.results.measurement_results import CountResult
from centrilab.stages.results.run_results import RunRecord, RunSummary


def _cells(name: str, value: Estimate | Ratio | Value) -> dict[str, Value]:
    """A value under its column's name, with its error or interval. An unknown number is left out."""
    if isinstance(value, Estimate):
        return _cells(name, value.value) | _cells(se_name(name), value.se)
    if isinstance(value, Ratio):
        return {name: value.value, f"{name}_low": value.low, f"{name}_high": value.high}
    if isinstance(value, float) and not math.isfinite(value):
        return {}
    return {name: str(value) if isinstance(value, str) else value}


def fields_row(
    result: ModelScore | ZoneEffect | ZoneMean | Rank | Contrast | CountResult,
) -> dict[str, Value]:
    """The row of a result whose fields are named as its table's columns."""
    row: dict[str, Value] = {}
    for part in fields(result):
        row |= _cells(part.name, getattr(result, part.name))
    return row


def user_column(name: str) -> str:
    """The name of a user's column in our tables: as they typed it, unless a result has that."""
    return f"input_{name}" if name in TAKEN_NAMES else name


def run_row(run: RunSummary, flags: str) -> Row:
    """The run's conditions, results and flags, and the user's columns."""
    row: dict[str, Value] = {"flags": flags}
    for entry in RUN_QUANTITIES:
        row |= _cells(entry.name, entry.value(run))
    for name, text in run.inputs.extra.items():
        number = run.inputs.extra_numbers.get(name)
        row[user_column(name)] = text if number is None else Typed(number, text)
    return row


def _which_run(run: RunSummary) -> dict[str, Value]:
    return {"run": run.name, "simulated": run.simulated}


def _by_interval(run: RunRecord, columns: Mapping[str, Array]) -> list[Row]:
    rows = zip(*(values.tolist() for values in columns.values()), strict=True)
    return [_which_run(run) | dict(zip(columns, row, strict=True)) for row in rows]


def efficiency_rows(run: RunRecord) -> list[Row]:
    """The measured and the fitted grade efficiency, by size interval."""
    measured = run.efficiency
    if measured is None:
        return []
    x = run.settling.reduced(measured.size_um)
    fitted = run.fit.curve(x) if run.fit else np.full(len(x), np.nan)
    columns = {
        "size_um": measured.size_um,
        "lower_um": measured.lower_um,
        "upper_um": measured.upper_um,
        "grade_efficiency": measured.value,
        "grade_efficiency_se": measured.se,
        "d_over_dc": np.full(len(x), np.nan) if run.conditions.is_other_separator else x,
        "feed_counts": measured.feed_counts,
        "grade_efficiency_fitted": fitted,
        "residual": measured.value - fitted,
    }
    return _by_interval(run, columns)


def candidate_rows(run: RunRecord) -> list[Row]:
    """The fitted curves, best first."""
    rows: list[Row] = []
    for rank, candidate in enumerate(run.candidates, 1):
        x50, *shape = candidate.values
        x50_se, *shape_errors = candidate.errors
        row: dict[str, str | float | bool | None] = {
            **_which_run(run),
            "rank": rank,
            "curve": candidate.name,
            "delta_aic": candidate.score - run.candidates[0].score,
            "curve_d50_um": run.settling.size(x50),
            "curve_d50_se_um": float(run.settling.size_error(x50, x50_se)),
        }
        for name, value, se in zip(("steepness", "bypass"), shape, shape_errors, strict=False):
            row |= {name: float(value), se_name(name): float(se)}
        rows.append(row)
    return rows


def direct_rows(run: RunRecord) -> list[Row]:
    """The sheared feed's share in each interval where the supernatant shows it."""
    if run.direct is None:
        return []
    columns = {
        "lower_um": run.direct.edges[:-1],
        "upper_um": run.direct.edges[1:],
        "sheared_share": run.direct.shares,
        "sheared_share_se": run.direct.se,
    }
    return _by_interval(run, columns)


def setup_row(fitted: MachineCalibration, result: ModelScore | ZoneEffect) -> Row:
    """A result of a calibration, after its machine and disc position."""
    return fields_row(result) | {
        "machine": fitted.machine,
        "disc_position": fitted.disc_position,
        "simulated": fitted.simulated,
    }


def ranking_row(ranking: Ranking, result: Rank | Contrast) -> Row:
    """A result of a ranking, after what the ranking is for."""
    return fields_row(result) | {
        "machine": ranking.machine,
        "material": ranking.material,
        "speed_rpm": ranking.speed_rpm,
        "compared": ranking.compared,
        "measure": ranking.measure,
        "simulated": ranking.simulated,
    }


def law_row(fitted: MaterialLaw) -> Row:
    """The rib-velocity law of one material on one machine."""
    return {
        "machine": fitted.machine,
        "material": fitted.material,
        "exponent": fitted.law.exponent,
        "exponent_se": fitted.law.exponent_se,
        "runs": fitted.law.runs,
        "trials": fitted.law.trials,
        "rib_velocity_m_s": fitted.law.velocity,
        "typical_median_um": fitted.law.median_um,
        "turbidity_runs": fitted.turbidity_runs,
        "simulated": fitted.simulated,
    }


def shear_law_row(fitted: ShearLaw) -> Row:
    """The law's constants and range, or only why it has none."""
    row: dict[str, Value] = {
        "machine": fitted.machine,
        "material": fitted.material,
        "shear_driver": fitted.driver,
        "runs": fitted.runs,
        "unbroken_runs": fitted.unbroken_runs,
        "verdict": fitted.verdict,
        "simulated": fitted.simulated,
    }
    if fitted.law is None:
        return row
    return row | {
        "exponent_m": fitted.law.exponent.value,
        "exponent_m_se": fitted.law.exponent.se,
        "coefficient_C_um": fitted.law.coefficient.value,
        "coefficient_C_se_um": fitted.law.coefficient.se,
        "driver_min": fitted.lowest,
        "driver_max": fitted.highest,
    }
