"""Large particles in a supernatant that the machine cannot have let through, such as bubbles or fluff."""

from dataclasses import dataclass

import numpy as np
from scipy.special import pdtrc

from centrilab.analysis.arrays import Array
from centrilab.analysis.curves.efficiency import passed
from centrilab.analysis.sizes.binning import Binned

CAPTURED = 0.999  # the T above which next to nothing should pass
_P_VALUE = 0.001


@dataclass(frozen=True)
class Strays:
    """What the supernatant holds of the sizes that are captured completely."""

    above_um: float
    counts: float
    yield_without: float


def find_strays(binned: Binned, efficiency: Array, expected: Array) -> Strays | None:
    """The strays, if there are more than the blank and the curve allow and they matter to the yield.

    `efficiency` is the curve's T in each channel, and `expected` the supernatant's counts by it.
    """
    assert binned.counts is not None
    stream, blank = binned.counts.supernatant, binned.counts.blank
    beyond = efficiency > CAPTURED
    counted = stream.counts[beyond].sum()
    if counted < 1:
        return None
    # A blank with none of these sizes does not show that there are none, so it is given one more count.
    per_count = blank.variance.sum() / blank.rate.sum() if blank.rate.sum() > 0 else 0.0
    allowed = expected[beyond].sum() + (blank.rate[beyond].sum() + per_count) * stream.exposure
    ratio, se = (value[0] for value in passed(binned, [0, len(beyond)]))
    effect = binned.supernatant[beyond].sum() / binned.feed.sum()
    if pdtrc(round(counted) - 1, allowed) >= _P_VALUE or not effect > 0.5 * se:
        return None
    return Strays(float(binned.edges[np.argmax(beyond)]), float(counted), float(1 - ratio + effect))
