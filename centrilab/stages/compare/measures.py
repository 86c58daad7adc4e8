"""The results by which designs are ranked."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from centrilab.stages.results.run_results import RunSummary


@dataclass(frozen=True)
class Measure:
    """A result of a run, and which way is better."""

    name: str  # in the tables and sentences
    of: Callable[[RunSummary], float]
    best: str  # what comes first, in words
    lower_is_better: bool = False
    may_be_zero: bool = False  # or below, by the scatter of an assay

    def is_known(self, run: RunSummary) -> bool:
        """Whether the run has a value that can be ranked."""
        return math.isfinite(self.of(run)) if self.may_be_zero else self.of(run) > 0


BY_YIELD = Measure("yield", lambda run: run.mass_yield.value, "highest yield")
BY_INFERRED_MEDIAN = Measure("sheared median", lambda run: run.sheared.median_um.value, "gentlest")
BY_MEASURED_MEDIAN = Measure(
    "measured sheared median", lambda run: run.sizes.sheared_median_um.value, "largest measured median"
)
BY_LYSIS = Measure(
    "lysis", lambda run: run.assays.lysis.value, "least lysis", lower_is_better=True, may_be_zero=True
)

# Each gives a ranking of its own. The inferred median follows from the yield, and takes its place.
MEASURED = (BY_YIELD, BY_MEASURED_MEDIAN, BY_LYSIS)
