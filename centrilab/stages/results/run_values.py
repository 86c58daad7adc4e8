"""Values that are looked up in a run: by a column's name, or from its sheared sample."""

import math

from centrilab.analysis.estimate import UNKNOWN, Estimate
from centrilab.stages.results.run_results import RunSummary

DRIVERS = ("dissipation_W_kg", "pressure_drop_bar")  # the columns that say what a sample went through


def driver_of(run: RunSummary, driver: str) -> float:
    """The run's value of one of the `DRIVERS`; NaN if it is not stated."""
    return float(getattr(run.operation, driver))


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


def column_key(column: str) -> str:
    """A column's name for matching, whatever its letter case and spaces."""
    return column.casefold().replace(" ", "_")


def named_value(run: RunSummary, column: str) -> str | float | None:
    """A column of runs.csv, or a condition that follows from them; None if the run has none.

    Results do not count: only what is known of a run before it is made can explain it.
    """
    wanted = column_key(column)
    for name, value in (run.inputs.extra | run.inputs.extra_numbers).items():
        if column_key(name) == wanted:
            return value
    if wanted in ("machine", "material", "feed_zone", "disc_position"):
        return str(getattr(run.inputs, wanted))
    numbers = [run.sizes.feed_median_um.value] if wanted == "feed_median_um" else []
    for group in (run.conditions, run.operation):
        numbers += [getattr(group, name) for name in group.__dataclass_fields__ if name.casefold() == wanted]
    return next((number for number in numbers if isinstance(number, float) and math.isfinite(number)), None)
