"""Looking up what a user names in the config, as a regressor or as the column to compare."""

import math

from centrilab.stages.results.run_results import RunSummary


def column_key(column: str) -> str:
    """A column's name for matching, whatever its letter case and spaces."""
    return column.casefold().replace(" ", "_")


def named_value(run: RunSummary, column: str) -> str | float | None:
    """A column of runs.csv, or a condition that follows from them; None if the run has none.

    Results do not count: only what is known of a run before it is made can explain it.
    """
    wanted = column_key(column)
    for name, value in (run.run.extra | run.run.extra_numbers).items():
        if column_key(name) == wanted:
            return value
    if wanted in ("machine", "material", "feed_zone", "disc_position"):
        return str(getattr(run.run, wanted))
    numbers = [run.sizes.feed_median_um.value] if wanted == "feed_median_um" else []
    for group in (run.conditions, run.run.operation):
        numbers += [getattr(group, name) for name in group.__dataclass_fields__ if name.casefold() == wanted]
    return next((number for number in numbers if isinstance(number, float) and math.isfinite(number)), None)
