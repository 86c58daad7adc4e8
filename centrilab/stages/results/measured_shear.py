"""What follows from the median of a run's sheared sample."""

import math

from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.stages.results.run_results import RunSummary

DRIVERS = ("dissipation_W_kg", "pressure_drop_bar")  # the columns that say what a sample went through


def driver_of(run: RunSummary, driver: str) -> float:
    """The run's value of one of the `DRIVERS`; NaN if it is not stated."""
    return float(getattr(run.run.operation, driver))


def _over(median: Estimate, other: Estimate) -> Estimate:
    if not (median.value > 0 and other.value > 0):
        return UNKNOWN
    ratio = median.value / other.value
    relative_se = math.hypot(median.se_or_zero / median.value, other.se_or_zero / other.value)
    return Estimate(ratio, ratio * relative_se)


def measured_over_feed(run: RunSummary) -> Estimate:
    """The sheared sample's median over the feed's, with such errors as they have."""
    return _over(run.sizes.sheared_median_um, run.sizes.feed_median_um)


def inferred_over_measured(run: RunSummary) -> Estimate:
    """The sheared median from the yield over the sample's, with such errors as they have."""
    return _over(run.sheared.median_um, run.sizes.sheared_median_um)
