"""A sample that was taken after shear, against its feed."""

from collections.abc import Iterator

from centrilab.problems.doubt import Doubt
from centrilab.problems.of_shear import ShearedCoarser
from centrilab.stages.results.measured_shear import measured_over_feed
from centrilab.stages.results.run_results import RunSummary

_COARSER = 1.1  # times the feed's median


def sheared_sample_doubts(run: RunSummary) -> Iterator[Doubt]:
    """A warning if the sheared sample is clearly coarser than its feed."""
    ratio = measured_over_feed(run)
    if ratio.value > max(_COARSER, 1 + 2 * ratio.se_or_zero):
        yield ShearedCoarser(run.sizes.sheared_median_um.value, run.sizes.feed_median_um.value)
