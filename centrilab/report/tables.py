"""The result tables."""

import math
from collections import ChainMap
from collections.abc import Mapping, Sequence
from dataclasses import asdict

import numpy as np

from centrilab.analysis.calibration import LN_Q
from centrilab.campaign.problems import Problem
from centrilab.report.quantities import QUANTITIES, RUN_COLUMNS, with_errors
from centrilab.report.table import Table, Value
from centrilab.stages.compare import Comparison
from centrilab.stages.records import RECORDED, Calibrations, RunRecord, RunSummary, TrialRecord, TrialSummary

Row = Mapping[str, Value]
_TEXTS = ("machine", "material", "feed_zone", "disc_position", "pair", "exclude", "simulated")


def own_column(name: str) -> str:
    """A user's column keeps its name, unless a result has it."""
    return f"input_{name}" if name in QUANTITIES else name


def run_rows(trial: TrialSummary | TrialRecord) -> list[Row]:
    """Each run's conditions, results, flags and own columns."""
    flags: dict[str, dict[str, None]] = {}
    for problem in trial.log.problems:
        flags.setdefault(problem.run, {})[problem.code] = None

    def row(run: RunSummary) -> Row:
        given: dict[str, Value] = {"trial": trial.name, "run": run.run.name}
        given |= {name: getattr(run.run, name) for name in _TEXTS}
        given |= {name: value for name, value in run.run.numbers.items() if name not in RECORDED}
        given |= {own_column(name): text for name, text in run.run.extra.items()}
        given["flags"] = ";".join(flags.get(run.run.name) or ["refused"] * run.refused)
        return ChainMap(run.values, run.words, given)  # type: ignore[arg-type]

    return [row(run) for run in trial.runs]


def runs_table(trials: Sequence[TrialSummary]) -> Table:
    extra = {own_column(name): None for trial in trials for run in trial.runs for name in run.run.extra}
    return Table(
        "runs", "Every run", [*RUN_COLUMNS, *extra], [row for trial in trials for row in run_rows(trial)]
    )


def efficiency_rows(run: RunRecord) -> list[Row]:
    if (curve := run.efficiency) is None:
        return []
    x = run.settling.reduced(curve.size_um)
    fitted = run.fit.curve(x) if run.fit else np.full(len(x), np.nan)
    columns = {
        "size_um": curve.size_um,
        "lower_um": curve.lower_um,
        "upper_um": curve.upper_um,
        "grade_efficiency": curve.value,
        "grade_efficiency_se": curve.se,
        "d_over_dc": x,
        "feed_counts": curve.feed_counts,
        "grade_efficiency_fitted": fitted,
        "residual": curve.value - fitted,
    }
    shared: dict[str, Value] = {"run": run.run.name, "simulated": run.run.simulated}
    return [shared | {name: float(values[i]) for name, values in columns.items()} for i in range(len(x))]


def efficiency_table(trial: TrialRecord) -> Table:
    columns = with_errors(
        "run",
        "size_um",
        "lower_um",
        "upper_um",
        "grade_efficiency",
        "d_over_dc",
        "feed_counts",
        "grade_efficiency_fitted",
        "residual",
        "simulated",
    )
    return Table(
        "grade_efficiency",
        "Grade efficiency",
        columns,
        [row for run in trial.runs for row in efficiency_rows(run)],
    )


def calibration_table(calibrations: Calibrations) -> Table:
    rows: list[Row] = []
    for found in calibrations.fitted:
        line = found.calibration
        errors = np.sqrt(np.diag(line.covariance)).reshape(2, -1)
        errors[errors < 1e-9] = math.nan
        for index, parameter in enumerate("kn"):
            row: dict[str, Value] = {
                "machine": found.machine,
                "disc_position": found.disc_position,
                "parameter": parameter,
                "intercept": float(line.coefficients[index, 0]),
                "intercept_se": float(errors[index, 0]),
                "runs": line.runs,
                "scatter": math.sqrt(line.scatter[index, index]),
                "q_min_L_h_m2": line.q_range[0],
                "q_max_L_h_m2": line.q_range[1],
                "simulated": found.simulated,
            }
            if LN_Q in line.terms:
                row |= {"slope": float(line.coefficients[index, 1]), "slope_se": float(errors[index, 1])}
            rows.append(row)
    columns = with_errors(
        "machine",
        "disc_position",
        "parameter",
        "slope",
        "intercept",
        "runs",
        "scatter",
        "q_min_L_h_m2",
        "q_max_L_h_m2",
        "simulated",
    )
    return Table("calibration", "Calibration: k and n against ln q", columns, rows)


def comparison_tables(comparison: Comparison) -> list[Table]:
    zones = with_errors(
        "machine",
        "material",
        "feed_zone",
        "speed_rpm",
        "runs",
        "sheared_median_um",
        "inverted_runs",
        "feed_median_um",
        "relative_yield",
        "pairs",
        "simulated",
    )
    return [Table("feed_zones", "Feed zones: means over runs", zones, comparison.feed_zones)]


def problems_table(problems: Sequence[Problem]) -> Table:
    columns = ["trial", "run", "severity", "code", "file", "message"]
    return Table("problems", "Problems", columns, [asdict(problem) for problem in problems])
