"""The result tables."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.problems.log import Problem
from centrilab.report.tables.quantities import FOR_PROGRAMS, QUANTITIES, RUN_COLUMNS, with_errors
from centrilab.report.tables.table import Table, Typed, Value
from centrilab.stages.calibrate.calibration_file import calibration_rows
from centrilab.stages.compare.compare_campaign import Comparison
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
        for name, text in run.run.extra.items():
            number = run.run.extra_numbers.get(name)
            given[own_column(name)] = text if number is None else Typed(number, text)
        given["flags"] = ";".join(flags.get(run.run.name) or ["refused"] * run.refused)
        return given | run.words | run.values

    return [row(run) for run in trial.runs]


def runs_table(trials: Sequence[TrialSummary]) -> Table:
    extra = {own_column(name): None for trial in trials for run in trial.runs for name in run.run.extra}
    return Table(
        "runs", "Every run", [*RUN_COLUMNS, *extra], [row for trial in trials for row in run_rows(trial)]
    )


def _by_interval(run: RunRecord, columns: Mapping[str, Array]) -> list[Row]:
    shared: dict[str, Value] = {"run": run.run.name, "simulated": run.run.simulated}
    rows = zip(*(values.tolist() for values in columns.values()), strict=True)
    return [shared | dict(zip(columns, row, strict=True)) for row in rows]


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
    return _by_interval(run, columns)


def efficiency_table(trial: TrialRecord) -> Table:
    columns = (
        "run size_um lower_um upper_um grade_efficiency d_over_dc feed_counts grade_efficiency_fitted "
        "residual"
    )
    return _table(
        "grade_efficiency", "", columns, [row for run in trial.runs for row in efficiency_rows(run)]
    )


def candidate_rows(run: RunRecord) -> list[Row]:
    """The fitted curves, best first."""
    rows: list[Row] = []
    for rank, one in enumerate(run.candidates, 1):
        row: dict[str, Value] = {
            "run": run.run.name,
            "rank": rank,
            "curve": one.name,
            "simulated": run.run.simulated,
        }
        row["delta_aic"] = one.score - run.candidates[0].score
        row["curve_d50_um"] = run.settling.size(one.values[0])
        row["curve_d50_se_um"] = float(run.settling.size_error(one.values[0], one.errors[0]))
        for name, value, se in zip(("steepness", "bypass"), one.values[1:], one.errors[1:], strict=False):
            row |= {name: float(value), f"{name}_se": float(se)}
        rows.append(row)
    return rows


def candidates_table(runs: Sequence[RunRecord]) -> Table:
    rows = [row for run in runs for row in candidate_rows(run)]
    return _table(
        "curves", "Other curves, best first", "run rank curve delta_aic curve_d50_um steepness bypass", rows
    )


def direct_rows(run: RunRecord) -> list[Row]:
    if (direct := run.direct) is None:
        return []
    columns = {"lower_um": direct.edges[:-1], "upper_um": direct.edges[1:]}
    return _by_interval(run, columns | {"sheared_share": direct.shares, "sheared_share_se": direct.se})


def direct_table(runs: Sequence[RunRecord]) -> Table:
    rows = [row for run in runs for row in direct_rows(run)]
    return _table(
        "sheared_feed",
        "The sheared feed's fine end, directly from the supernatant",
        "run lower_um upper_um sheared_share",
        rows,
    )


def _table(name: str, title: str, columns: str, rows: Sequence[Row]) -> Table:
    return Table(name, title, with_errors(*columns.split(), "simulated"), rows)


def calibration_tables(calibrations: Calibrations) -> list[Table]:
    main = _table(
        "calibration",
        "Calibration: k and n against ln q",
        (
            "machine disc_position parameter slope intercept runs scatter q_min_L_h_m2 q_max_L_h_m2 "
            "left_out_error source"
        ),
        [row for found in calibrations.fitted for row in calibration_rows(found)],
    )
    main.columns += FOR_PROGRAMS
    return [
        main,
        _table(
            "calibration_models",
            "How well each model predicts a run that it has not seen",
            "machine disc_position model left_out_error runs used",
            calibrations.models,
        ),
        _table(
            "zone_effect",
            "Does the feed zone change the curve where nothing breaks?",
            "machine disc_position feed_zone against runs k_shift n_shift p_value verdict",
            calibrations.zone_effects,
        ),
    ]


def comparison_tables(comparison: Comparison) -> list[Table]:
    laws: list[Row] = [
        {
            "machine": one.machine,
            "material": one.material,
            "exponent": one.law.exponent,
            "exponent_se": one.law.exponent_se,
            "runs": one.law.runs,
            "trials": one.law.trials,
            "rib_velocity_m_s": one.law.velocity,
            "typical_median_um": one.law.median_um,
            "simulated": one.simulated,
        }
        for one in comparison.laws
    ]
    place = "machine material speed_rpm compared"
    return [
        _table(
            "feed_zones",
            "Feed zones: means over runs",
            "machine material feed_zone speed_rpm runs sheared_median_um inverted_runs feed_median_um "
            "relative_yield pairs rib_velocity_m_s",
            comparison.feed_zones,
        ),
        _table(
            "ranking",
            "The designs in order",
            f"{place} rank design measure ratio against pairs",
            [row for ranking in comparison.rankings for row in ranking.ranks],
        ),
        _table(
            "differences",
            "Paired differences between designs",
            f"{place} design against pairs measure ratio ratio_low ratio_high verdict "
            "yield_ratio yield_ratio_low yield_ratio_high",
            [row for ranking in comparison.rankings for row in ranking.differences],
        ),
        _table(
            "breakup_law",
            "Sheared median as a power of the rib velocity",
            "machine material exponent runs trials rib_velocity_m_s typical_median_um",
            laws,
        ),
    ]


def problems_table(problems: Sequence[Problem]) -> Table:
    columns = ["trial", "run", "severity", "code", "file", "message"]
    return Table("problems", "Problems", columns, [asdict(problem) for problem in problems])
