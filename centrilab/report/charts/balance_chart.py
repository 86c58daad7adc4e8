"""How well a trial's three streams balance."""

from collections.abc import Sequence

from centrilab.report.charts.chart import Chart, Panel, Series
from centrilab.report.charts.run_points import StyledRun, any_simulated, run_label, run_names


def balance_chart(runs: Sequence[StyledRun]) -> Chart | None:
    """The residuals of each run that has three streams."""
    series = [
        Series(
            run_label(run, runs),
            "both",
            run.efficiency.size_um,
            run.balance.residual,
            look,
            runs=run_names([run]),
        )
        for run, look in runs
        if run.balance and run.efficiency
    ]
    if not series:
        return None
    caption = (
        "The balance's residuals: the feed's share of each class, less what sediment and "
        "supernatant add up to. "
        "A smooth wave points to a sample that does not fit."
    )
    panel = Panel("Residual share", series, level=0)
    return Chart("balance", caption, "Size (µm)", [panel], any_simulated(run for run, _ in runs), "log")
