"""The result tables: the name, title and columns of each."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict

from centrilab.problems.log import Problem
from centrilab.report.tables.quantities import FOR_PROGRAMS, RUN_COLUMNS, with_errors
from centrilab.report.tables.rows_of_results import (
    candidate_rows,
    direct_rows,
    efficiency_rows,
    fields_row,
    law_row,
    ranking_row,
    run_row,
    setup_row,
    shear_law_row,
    user_column,
)
from centrilab.report.tables.table import Row, Table
from centrilab.stages.calibrate.calibration_file import calibration_rows
from centrilab.stages.results.campaign_results import Calibrations, Comparison
from centrilab.stages.results.measurement_results import CountResult
from centrilab.stages.results.run_results import RunRecord, RunSummary
from centrilab.stages.results.trial_results import TracerTest, TrialRecord, TrialSummary

_MEASURED = ("feed_share", "sediment_share", "supernatant_share")
_ADJUSTED = ("feed_adjusted", "sediment_adjusted", "supernatant_adjusted")


def _table(name: str, title: str, columns: str, rows: Sequence[Row]) -> Table:
    """`columns` are parted by spaces. Their errors and `simulated` are added."""
    return Table(name, title, with_errors(*columns.split(), "simulated"), rows)


def user_columns(runs: Iterable[RunSummary]) -> list[str]:
    """The user's columns that any of the runs has, in the order in which they first appear."""
    return list(dict.fromkeys(user_column(name) for run in runs for name in run.inputs.extra))


def run_rows(trial: TrialSummary | TrialRecord) -> list[Row]:
    """Each run's row of tables/runs.csv. A number that is not known is left out."""
    codes_by_run: dict[str, list[str]] = {}
    for problem in trial.log.problems:
        codes_by_run.setdefault(problem.run, []).append(problem.code)
    rows = []
    for run in trial.runs:
        codes = codes_by_run.get(run.name, ["refused"] if run.refused else [])
        rows.append(run_row(run, flags=";".join(dict.fromkeys(codes))))
    return rows


def runs_table(trials: Sequence[TrialSummary]) -> Table:
    """Every run of the campaign."""
    columns = [*RUN_COLUMNS, *user_columns(run for trial in trials for run in trial.runs)]
    return Table("runs", "Every run", columns, [row for trial in trials for row in run_rows(trial)])


def counts_table(counts: Iterable[tuple[str, CountResult]]) -> Table:
    """Each of these counts, which come with their trial's name."""
    table = _table(
        "counts",
        "Each count",
        "trial run stream file sample dilution counts counts_per_s median_um off_by odd used why_not",
        [{"trial": trial, **fields_row(count), "used": count.used} for trial, count in counts],
    )
    table.columns.append("instrument")
    return table


def efficiency_table(trial: TrialRecord) -> Table:
    """The grade efficiency of each run, by size interval."""
    return _table(
        "grade_efficiency",
        "",
        "run size_um lower_um upper_um grade_efficiency d_over_dc feed_counts "
        "grade_efficiency_fitted residual",
        [row for run in trial.runs for row in efficiency_rows(run)],
    )


def candidates_table(runs: Sequence[RunRecord]) -> Table:
    """The curves that were fitted to each run, best first."""
    return _table(
        "curves",
        "Other curves, best first",
        "run rank curve delta_aic curve_d50_um steepness bypass",
        [row for run in runs for row in candidate_rows(run)],
    )


def direct_table(runs: Sequence[RunRecord]) -> Table:
    """The fine end of each run's sheared feed."""
    return _table(
        "sheared_feed",
        "The sheared feed's fine end, directly from the supernatant",
        "run lower_um upper_um sheared_share",
        [row for run in runs for row in direct_rows(run)],
    )


def tracer_row(test: TracerTest) -> dict[str, float]:
    """A tracer test's results, by column. The hold-up and V99 need a flow."""
    times = test.times
    row = {"mean_residence_time_s": times.mean, "variance_s2": times.variance, "t99_s": times.t99}
    if test.flow_L_h > 0:
        row |= {"flow_L_h": test.flow_L_h, "holdup_L": test.holdup_L, "v99_L": test.v99_L}
    return row | {
        "dispersion_number": times.dispersion_number,
        "baseline": times.baseline,
        "injection_s": test.injection_s,
    }


def calibration_tables(calibrations: Calibrations) -> list[Table]:
    """The calibrations, the models that were tried, and the effect of the feed zone."""
    lines = _table(
        "calibration",
        "Calibration: k and n against ln q",
        "machine disc_position parameter slope intercept runs scatter q_min_L_h_m2 q_max_L_h_m2 "
        "left_out_error trials day_scatter source",
        [row for fitted in calibrations.fitted for row in calibration_rows(fitted)],
    )
    lines.columns += FOR_PROGRAMS
    models = _table(
        "calibration_models",
        "How well each model predicts a run that it has not seen",
        "machine disc_position model left_out_error runs used",
        [setup_row(fitted, model) for fitted in calibrations.fitted for model in fitted.models],
    )
    zone_effects = _table(
        "zone_effect",
        "Does the feed zone change the curve where nothing breaks?",
        "machine disc_position feed_zone against runs k_shift n_shift p_value verdict conclusion",
        [setup_row(fitted, effect) for fitted in calibrations.fitted for effect in fitted.zone_effects],
    )
    return [lines, models, zone_effects]


def comparison_tables(comparison: Comparison) -> list[Table]:
    """The feed zones' means, the designs' order and differences, and the laws of breakup."""
    rankings = comparison.rankings
    return [
        _table(
            "feed_zones",
            "Feed zones: means over runs",
            "machine material feed_zone speed_rpm runs sheared_median_um inverted_runs feed_median_um "
            "relative_yield pairs rib_velocity_m_s turbidity_runs",
            [fields_row(means) for means in comparison.feed_zones],
        ),
        _table(
            "ranking",
            "The designs in order",
            "machine material speed_rpm compared rank design measure ratio against pairs lysis_difference "
            "turbidity_runs",
            [ranking_row(ranking, rank) for ranking in rankings for rank in ranking.ranks],
        ),
        _table(
            "differences",
            "Paired differences between designs",
            "machine material speed_rpm compared design against pairs measure ratio ratio_low ratio_high "
            "lysis_difference lysis_difference_low lysis_difference_high "
            "verdict yield_ratio yield_ratio_low yield_ratio_high "
            "conclusion sets_needed hangs_on turbidity_runs",
            [ranking_row(ranking, contrast) for ranking in rankings for contrast in ranking.contrasts],
        ),
        _table(
            "breakup_law",
            "Sheared median as a power of the rib velocity",
            "machine material exponent runs trials rib_velocity_m_s typical_median_um turbidity_runs",
            [law_row(law) for law in comparison.laws],
        ),
        _table(
            "shear_law",
            "Measured median = C x^−m",
            "machine material shear_driver exponent_m coefficient_C_um driver_min driver_max runs "
            "unbroken_runs verdict",
            [shear_law_row(law) for law in comparison.shear_laws],
        ),
    ]


def problems_table(problems: Sequence[Problem]) -> Table:
    """Every error and warning."""
    columns = ["trial", "run", "severity", "code", "file", "message"]
    return Table("problems", "Problems", columns, [asdict(problem) for problem in problems])


def _rows(run: RunRecord) -> Iterator[Row]:
    if run.balance is None or run.efficiency is None:
        return
    columns = {
        "lower_um": run.efficiency.lower_um,
        "upper_um": run.efficiency.upper_um,
        **dict(zip(_MEASURED, run.balance.measured, strict=True)),
        "balance_residual": run.balance.residual,
        **dict(zip(_ADJUSTED, run.balance.adjusted, strict=True)),
    }
    for index in range(len(run.balance.residual)):
        numbers = {name: float(values[index]) for name, values in columns.items()}
        yield {"run": run.name, "simulated": run.simulated, **numbers}


def balance_table(runs: Sequence[RunRecord]) -> Table:
    """Each stream's shares as measured and as adjusted, with the residuals."""
    columns = ["run", "lower_um", "upper_um", *_MEASURED, "balance_residual", *_ADJUSTED, "simulated"]
    return Table(
        "balance", "The balance of three streams", columns, [row for run in runs for row in _rows(run)]
    )
