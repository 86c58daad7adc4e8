"""What is known of single counts, and of their scatter."""

import math
from dataclasses import dataclass

from centrilab.analysis.sizes.count_errors import CountErrors
from centrilab.analysis.sizes.distribution import Distribution


@dataclass(frozen=True, slots=True)
class CountResult:
    """One size file, or one sample in it, as samples.csv lists it. Its fields are columns of counts.csv."""

    run: str  # empty if all the runs share it
    stream: str
    file: str
    sample: str = ""
    dilution: float = math.nan
    counts: float = math.nan
    counts_per_s: float = math.nan
    median_um: float = math.nan
    off_by: float = math.nan
    odd: bool = False  # it stands apart from its repeats
    why_not: str = ""  # it is used unless there is a reason here
    simulated: bool = False

    @property
    def used(self) -> bool:
        """Whether it is part of any result."""
        return not self.why_not


@dataclass(frozen=True)
class ShownCount:
    """A count with its sizes, for a run's sheet."""

    result: CountResult
    sizes: Distribution | None  # in intervals, on the footing of its stream's first file; None if unread
    is_counted: bool = False  # the amounts are particles, and not shares of the volume


@dataclass(frozen=True, slots=True)
class ScatterResult:
    """The errors beyond Poisson's that a run's counts were given, and where they came from."""

    errors: CountErrors
    given: tuple[str, ...]  # the names of those that config.yaml gives
    differences: int  # between the trial's consecutive repeats, which the others were learnt from
    yield_se_with_one_more: float = math.nan  # repeat of each sample; at best, if the errors were assumed

    @property
    def source(self) -> str:
        """given, learnt or assumed."""
        if len(self.given) == len(self.errors.__dataclass_fields__):
            return "given"
        return "learnt" if self.differences else "assumed"
