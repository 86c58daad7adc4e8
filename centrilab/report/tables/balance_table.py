"""The balance of three streams, class by class."""

from collections.abc import Iterator, Sequence

from centrilab.report.tables.table import Row, Table
from centrilab.stages.results.run_results import RunRecord

_MEASURED = ("feed_share", "sediment_share", "supernatant_share")
_ADJUSTED = ("feed_adjusted", "sediment_adjusted", "supernatant_adjusted")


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
        yield {"run": run.run.name, "simulated": run.run.simulated, **numbers}


def balance_table(runs: Sequence[RunRecord]) -> Table:
    """Each stream's shares as measured and as adjusted, with the residuals."""
    columns = ["run", "lower_um", "upper_um", *_MEASURED, "balance_residual", *_ADJUSTED, "simulated"]
    return Table(
        "balance", "The balance of three streams", columns, [row for run in runs for row in _rows(run)]
    )
