"""What a run's solids contents and released marker give."""

from dataclasses import dataclass

from centrilab.analysis.estimate import UNKNOWN, Estimate


@dataclass(frozen=True, slots=True)
class AssayResult:
    """The yield from solids contents, and the share of the cells that were lysed."""

    mass_yield: Estimate = UNKNOWN
    lysis: Estimate = UNKNOWN
    lacks_sediment: bool = False  # the yield is from feed and supernatant alone, and so approximate
