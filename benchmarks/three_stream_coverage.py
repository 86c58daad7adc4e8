"""How often the 95 % intervals of a three-stream balance hold the truth. Run it with the tests on the path:

PYTHONPATH=tests python benchmarks/three_stream_coverage.py
"""

import numpy as np
from three_streams import true_streams

from centrilab.analysis.curves.separation import BY_SIZE_ALONE
from centrilab.analysis.sizes.distribution import Distribution, particle_volumes
from centrilab.analysis.sizes.stream_sizes import Sizing
from centrilab.campaign.config import Analysis
from centrilab.campaign.materials import Material
from centrilab.campaign.run import Run
from centrilab.problems.log import Log
from centrilab.stages.fit.fit_trial import fit_runs
from centrilab.stages.results.run_results import Conditions, RunRecord

LASER = np.geomspace(1, 400, 41)
SIEVES = np.geomspace(3, 200, 13)


def proportional(shares, edges, random):
    return Sizing(Distribution(edges, shares * random.lognormal(0, 0.04, len(shares)), "volume"))


def constant(shares, edges, random):
    noisy = np.maximum(shares + random.normal(0, 0.002, len(shares)), 0)
    return Sizing(Distribution(edges, noisy, "volume"))


def multinomial(shares, edges, random):
    return Sizing(Distribution(edges, random.multinomial(5000, shares), "volume"))


def counted(shares, edges, random):
    numbers = shares / particle_volumes(edges)
    volumes = random.poisson(2e6 * numbers / numbers.sum()) * particle_volumes(edges)
    return Sizing(Distribution(edges, volumes, "volume"), counted_um3=volumes.sum())


def coverage(measure, edges, repeats, seed=1):
    """The shares of runs whose split and d50 lie within 1.96 standard errors, and that get a warning."""
    random = np.random.default_rng(seed)
    outcomes = []
    for _ in range(repeats):
        d50 = random.uniform(15, 35)
        split, shares = true_streams(d50, n=random.uniform(1.5, 3), edges=edges)
        feed, sediment, supernatant = (measure(stream, edges, random) for stream in shares)
        conditions = Conditions(BY_SIZE_ALONE, is_other_separator=True)
        run = RunRecord(
            Run("r", "m", "s"), conditions, False, feed=feed, sediment=sediment, supernatant=supernatant
        )
        log = Log()
        [run] = fit_runs([run], {"s": Material()}, Analysis(), log)
        results = ((run.mass_yield, split), (run.curve.d50_um, d50))
        outcomes.append([abs(result.value - truth) <= 1.96 * result.se for result, truth in results])
        outcomes[-1].append(bool(log.problems))
    return np.mean(outcomes, axis=0)


if __name__ == "__main__":
    for name, edges in (("40 channels", LASER), ("12 sieves", SIEVES)):
        for measure in (proportional, constant, multinomial, counted):
            split, d50, warned = coverage(measure, edges, 400)
            print(f"{name}, {measure.__name__} errors: split {split:.1%}, d50 {d50:.1%}, warned {warned:.1%}")
