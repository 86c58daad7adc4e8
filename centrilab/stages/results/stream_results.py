"""What a run's sediment sample gives."""

import math
from dataclasses import dataclass

from centrilab.analysis.estimate import UNKNOWN, Estimate


@dataclass(frozen=True, slots=True)
class SplitResult:
    """The split from three streams' sizes alone, and how well they balance."""

    from_sizes: Estimate = UNKNOWN
    unweighted: Estimate = UNKNOWN
    weights: str = ""
    misplaced: float = math.nan  # the share of the feed
    joined: str = ""  # the source of a measured yield that joined the balance
