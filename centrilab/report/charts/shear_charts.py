"""A trial's figures of measured breakup."""

from collections.abc import Iterator, Sequence

from centrilab.report.charts.chart import Chart
from centrilab.report.charts.run_points import StyledRun


def shear_charts(runs: Sequence[StyledRun]) -> Iterator[Chart | None]:
    """The figures that these runs give. One with nothing to show is None."""
    yield None
