"""The estimates that stand beside a run's sheared median."""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.breakup.other_estimates import LogNormal, directly, from_supernatant, from_yields
from centrilab.analysis.breakup.pairing import nominal_speeds
from centrilab.analysis.calibration.lines import SAME_Q
from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.curves.separation import yield_gradient
from centrilab.analysis.estimate import t95
from centrilab.analysis.sizes.distribution import Distribution
from centrilab.errors import UndeterminedError
from centrilab.problems.log import Log
from centrilab.stages.calibrate.calibrate_campaign import term_values
from centrilab.stages.invert.relative_yields import duty
from centrilab.stages.records import MachineCalibration, RunRecord

_LEAST_GAP = 0.03  # in yield


def _store(run: RunRecord, prefix: str, found: LogNormal) -> None:
    run.put(f"{prefix}_median_um", found.median, found.median_se)
    run.put(f"{prefix}_gsd", found.gsd, found.gsd_se)


def check_supernatant(run: RunRecord, curve: Curve, scale_se: float, log: Log) -> None:
    """What the supernatant's sizes say of the sheared feed, and whether that squares with the yield."""
    if run.binned is None:
        return
    with contextlib.suppress(UndeterminedError):
        run.direct = directly(run.binned, (1 - run["yield"], run.se("yield")), run.settling, curve, scale_se)
    if run.binned.counts is None:
        return
    try:
        near = (run["sheared_median_um"], run["feed_gsd"])
        found, implied, se = from_supernatant(run.binned, run.settling, curve, scale_se, near)
    except UndeterminedError as error:
        run.reasons |= dict.fromkeys(("shape_median_um", "shape_gsd"), str(error))
        return
    _store(run, "shape", found)
    if abs(implied - run["yield"]) > max(
        _LEAST_GAP, 1.5 * t95(curve.freedom) * math.hypot(se, run.se("yield"))
    ):
        cause = (
            "Particles probably broke again in the discharge, which changes their sizes but not the yield"
            if implied < run["yield"]
            else "The sheared feed may not be log-normal, or a dilution is wrong"
        )
        message = (
            f"The supernatant's sizes point to a sheared median of {found.median:.2f} µm and a yield of "
            f"{implied:.2f}, but the yield is {run['yield']:.2f}. {cause}. The median from the yield is used."
        )
        log.warn("supernatant_disagrees", message, run.run.name)


@dataclass(frozen=True)
class Inverted:
    run: RunRecord
    curve: Curve
    calibration: MachineCalibration | None  # none where the curve was given
    scale_se: float


def _errors(group: Sequence[Inverted], feed: Distribution) -> tuple[Array, Array]:
    """Each run's own variance in yield, and the covariance from the calibration's line and the densities."""
    own, by_line, by_scale = [], [], []
    for one in group:
        run = one.run
        gradient = yield_gradient(feed, run.settling, one.curve)
        own.append(run.values.get("yield_se", 0.0) ** 2)
        by_scale.append(gradient[0] * one.curve.k * one.scale_se)
        if one.calibration and one.curve.has_errors:
            line = one.calibration.calibration
            own[-1] += gradient @ line.scatter @ gradient
            by_line.append(gradient @ line.rows(term_values(run, line.terms)))
    shared = np.outer(by_scale, by_scale)
    return np.array(own), shared + np.array(by_line) @ line.covariance @ np.array(
        by_line
    ).T if by_line else shared


def fit_jointly(inverted: Sequence[Inverted]) -> None:
    """One median and gsd for each set of a trial's runs that differ in q but not in how they shear."""
    groups: dict[tuple[object, ...], list[Inverted]] = {}
    speeds = nominal_speeds(one.run["speed_rpm"] for one in inverted)
    for one in inverted:
        if one.run.counts_in_comparisons:
            setup = (*duty(one.run).setup, one.run.run.feed_zone.casefold(), speeds[one.run["speed_rpm"]])
            groups.setdefault((*setup, one.calibration is None), []).append(one)
    for group in groups.values():
        runs = [one.run for one in group]
        if max(run["q_L_h_m2"] for run in runs) <= (1 + SAME_Q) * min(run["q_L_h_m2"] for run in runs):
            continue
        try:
            found = from_yields(
                np.array([run["yield"] for run in runs]),
                partial(_errors, group),
                [(one.run.settling, one.curve) for one in group],
                (runs[0]["sheared_median_um"], runs[0]["feed_gsd"]),
            )
        except UndeterminedError as error:
            for run in runs:
                run.reasons |= dict.fromkeys(("joint_median_um", "joint_gsd"), str(error))
        else:
            for run in runs:
                _store(run, "joint", found)
