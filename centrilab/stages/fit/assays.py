"""A run's yield from solids contents, and its lysis from a released marker."""

from centrilab.problems.log import Log
from centrilab.stages.results.assay_results import AssayResult
from centrilab.stages.results.run_results import RunRecord


def assays_of(run: RunRecord, log: Log) -> AssayResult:
    """What the run's assays give."""
    return AssayResult()
