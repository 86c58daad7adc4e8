"""The columns of tables/runs.csv, in order, and the field of a run that each one shows."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from centrilab.analysis.estimate import Estimate
from centrilab.stages.results.run_results import RunSummary, Source


@dataclass(frozen=True)
class RunField:
    """How to get a column's value from a run, and the reason why it has none."""

    value: Callable[[RunSummary], Estimate | float | str | bool]
    why_none: Callable[[RunSummary], str] = lambda run: ""


def _first_known(*values: float) -> float:
    return next(filter(math.isfinite, values), math.nan)


def _why_no_curve(run: RunSummary) -> str:
    return run.curve.why_none


def _why_no_fit(run: RunSummary) -> str:
    return (
        "k and n were recorded, not fitted here"
        if run.curve.source is Source.RECORDED
        else run.curve.why_none
    )


def _why_no_used_curve(run: RunSummary) -> str:
    return "" if run.expected.k.known else run.expected.why_none


def _why_no_interval(run: RunSummary) -> str:
    return "none of its inputs has a known error" if run.sheared.median_um.known else ""


FIELDS: dict[str, RunField] = {
    "trial": RunField(lambda run: run.trial),
    "run": RunField(lambda run: run.run.name),
    "simulated": RunField(lambda run: run.run.simulated),
    "machine": RunField(lambda run: run.run.machine),
    "material": RunField(lambda run: run.run.material),
    "feed_zone": RunField(lambda run: run.run.feed_zone),
    "disc_position": RunField(lambda run: run.run.disc_position),
    "flow_L_h": RunField(lambda run: run.flow_L_h),
    "supernatant_flow_L_h": RunField(lambda run: run.run.operation.supernatant_flow_L_h),
    "speed_rpm": RunField(lambda run: run.speed_rpm),
    "rcf": RunField(lambda run: run.run.operation.rcf),
    "discs": RunField(lambda run: run.run.operation.discs),
    "temperature_C": RunField(lambda run: run.run.operation.temperature_C),
    "spin_time_s": RunField(lambda run: run.run.operation.spin_time_s),
    "spin_volume_mL": RunField(lambda run: run.run.operation.spin_volume_mL),
    "sampled_after_s": RunField(lambda run: run.run.operation.sampled_after_s),
    "sampled_after_L": RunField(lambda run: run.run.operation.sampled_after_L),
    "solids_fraction": RunField(
        lambda run: _first_known(run.conditions.solids_fraction, run.run.operation.solids_fraction)
    ),
    "hindered_factor": RunField(lambda run: run.conditions.hindered_factor),
    "density_kg_m3": RunField(
        lambda run: _first_known(run.conditions.density_kg_m3, run.run.operation.density_kg_m3)
    ),
    "liquid_density_kg_m3": RunField(
        lambda run: _first_known(run.conditions.liquid_density_kg_m3, run.run.operation.liquid_density_kg_m3)
    ),
    "viscosity_mPa_s": RunField(
        lambda run: _first_known(run.conditions.viscosity_mPa_s, run.run.operation.viscosity_mPa_s)
    ),
    "sigma_m2": RunField(lambda run: run.conditions.sigma_m2),
    "q_L_h_m2": RunField(lambda run: run.conditions.q_L_h_m2),
    "flow_per_gap_L_h": RunField(lambda run: run.conditions.flow_per_gap_L_h),
    "equivalent_flow_m_s": RunField(lambda run: run.conditions.equivalent_flow_m_s),
    "gap_number": RunField(lambda run: run.conditions.gap_number),
    "stack_pressure_kPa": RunField(lambda run: run.conditions.stack_pressure_kPa),
    "dc_um": RunField(lambda run: run.conditions.dc_um),
    "rib_velocity_m_s": RunField(lambda run: run.conditions.rib_velocity_m_s),
    "power_kW_m3": RunField(lambda run: run.conditions.power_kW_m3),
    "velocity_gradient_1_s": RunField(lambda run: run.conditions.velocity_gradient_1_s),
    "kolmogorov_um": RunField(lambda run: run.conditions.kolmogorov_um),
    "yield": RunField(lambda run: run.mass_yield, lambda run: run.capture.why_none),
    "yield_source": RunField(lambda run: run.capture.source),
    "od_feed": RunField(lambda run: run.turbidity.feed_od),
    "od_supernatant": RunField(lambda run: run.turbidity.supernatant_od),
    "yield_od": RunField(lambda run: run.turbidity.mass_yield, lambda run: run.turbidity.why_none),
    "clarification": RunField(lambda run: run.turbidity.clarification),
    "feed_median_um": RunField(lambda run: run.sizes.feed_median_um, lambda run: run.sizes.why_none),
    "feed_source": RunField(lambda run: run.sizes.median_source),
    "feed_gsd": RunField(lambda run: run.sizes.feed_gsd),
    "gsd_source": RunField(lambda run: run.sizes.gsd_source),
    "supernatant_median_um": RunField(lambda run: run.sizes.supernatant_median_um),
    "k": RunField(lambda run: run.curve.k, _why_no_curve),
    "n": RunField(lambda run: run.curve.n, _why_no_curve),
    "estimator": RunField(lambda run: run.curve.source),
    "fit_error": RunField(lambda run: run.curve.fit_error, _why_no_fit),
    "fit_r": RunField(lambda run: run.curve.fit_r),
    "best_curve": RunField(lambda run: run.curve.best_curve),
    "d50_um": RunField(lambda run: run.curve.d50_um, _why_no_curve),
    "sharpness": RunField(lambda run: run.curve.sharpness, _why_no_curve),
    "curve_k": RunField(lambda run: run.expected.k, _why_no_used_curve),
    "curve_n": RunField(lambda run: run.expected.n, _why_no_used_curve),
    "curve_source": RunField(lambda run: run.expected.source),
    "yield_predicted": RunField(lambda run: run.expected.mass_yield, lambda run: run.expected.why_none),
    "rc": RunField(lambda run: run.expected.rc),
    "supernatant_median_predicted_um": RunField(lambda run: run.expected.supernatant_median_um),
    "sheared_median_um": RunField(lambda run: run.sheared.median_um, lambda run: run.sheared.why_none),
    "sheared_median_low_um": RunField(lambda run: run.sheared.low_um, _why_no_interval),
    "sheared_median_high_um": RunField(lambda run: run.sheared.high_um, _why_no_interval),
    "interval_omits": RunField(lambda run: run.sheared.interval_omits),
    "joint_median_um": RunField(
        lambda run: run.sheared_jointly.median_um, lambda run: run.sheared_jointly.why_none
    ),
    "joint_gsd": RunField(lambda run: run.sheared_jointly.gsd, lambda run: run.sheared_jointly.why_none),
    "shape_median_um": RunField(
        lambda run: run.sheared_by_shape.median_um, lambda run: run.sheared_by_shape.why_none
    ),
    "shape_gsd": RunField(lambda run: run.sheared_by_shape.gsd, lambda run: run.sheared_by_shape.why_none),
    "median_ratio": RunField(lambda run: run.sheared.over_feed),
    "relative_yield": RunField(lambda run: run.relative.ratio, lambda run: run.relative.why_none),
    "reference_run": RunField(lambda run: run.relative.reference_runs),
    "pair": RunField(lambda run: run.run.pair),
    "exclude": RunField(lambda run: run.run.exclude),
}
