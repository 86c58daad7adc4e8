"""The shear law of each machine, material and stated driver."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from centrilab.analysis.breakup.shear_law import fit_power_law, is_unbroken, starts_flat
from centrilab.errors import UndeterminedError
from centrilab.problems.doubt import counted
from centrilab.problems.log import Log
from centrilab.problems.of_shear import MedianRisesWithShear, ShearThresholdSuspected
from centrilab.stages.results.campaign_results import ShearLaw
from centrilab.stages.results.measured_shear import DRIVERS, driver_of, measured_over_feed
from centrilab.stages.results.run_results import RunSummary


def _shear_law(sampled: Sequence[RunSummary], driver: str, log: Log) -> ShearLaw:
    """The law of one machine and material, over those of its sampled runs in which particles broke."""
    stated = [run for run in sampled if driver_of(run, driver) > 0]
    broken = [run for run in stated if not is_unbroken(measured_over_feed(run))]
    without_feed = [run for run in broken if not run.sizes.feed_median_um.known]
    x = np.array([driver_of(run, driver) for run in broken])
    medians = np.array([run.sizes.sheared_median_um.value for run in broken])
    errors = np.array([run.sizes.sheared_median_um.se for run in broken])
    result = ShearLaw(
        stated[0].run.machine,
        stated[0].run.material,
        driver,
        runs=len(broken),
        unbroken_runs=len(stated) - len(broken),
        simulated=any(run.run.simulated for run in stated),
    )
    try:
        law = fit_power_law(x, medians, errors)
    except UndeterminedError as error:
        return replace(result, verdict=f"no law: {error}")

    remarks = ["fitted"]
    if without_feed:
        remarks.append(f"{counted(len(without_feed), 'run')} with no feed median may lie below the threshold")
    if len(stated) < len(sampled):
        remarks.append(f"{counted(len(sampled) - len(stated), 'run')} with no {driver} left out")
    if without_feed and starts_flat(x, medians):
        names = [f"run {run.run.name} of trial {run.trial}" for run in without_feed]
        log.add(ShearThresholdSuspected(result.subject, driver, names))
    if law.exponent.value < -max(law.exponent.se_or_zero, 1e-9):
        log.add(MedianRisesWithShear(result.subject, driver))
    return replace(result, law=law, lowest=float(x.min()), highest=float(x.max()), verdict="; ".join(remarks))


def shear_laws(runs: Sequence[RunSummary], log: Log) -> list[ShearLaw]:
    """A law, or why there is none, wherever a run that counts has a sheared sample and states a driver."""
    groups: dict[tuple[str, str], list[RunSummary]] = {}
    for run in runs:
        if run.counts_in_comparisons and run.sizes.sheared_median_um.known:
            groups.setdefault((run.run.machine, run.run.material), []).append(run)
    return [
        _shear_law(sampled, driver, log)
        for _, sampled in sorted(groups.items())
        for driver in DRIVERS
        if any(driver_of(run, driver) > 0 for run in sampled)
    ]
