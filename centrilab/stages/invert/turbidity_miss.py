"""What a yield from turbidity is known to miss of the mass yield."""

import math

from centrilab.stages.results.run_results import RunSummary

# Turbidity's yield less the counter's, over the runs of the thesis's Table A1.
MISS = 0.022  # rms
BIAS = 0.014  # the size of its mean, which no number of runs averages out


def mass_yield_se(run: RunSummary) -> float:
    """The error of the run's yield as a yield by mass, which is what the inversion takes it for."""
    return math.hypot(run.mass_yield.se_or_zero, MISS) if run.yield_from_turbidity else run.mass_yield.se


def shared_yield_se(run: RunSummary) -> float:
    """The part of that error that all yields from turbidity share."""
    return BIAS if run.yield_from_turbidity else 0.0
