"""What a plan leaves of the conditions that were run, and the one run that would settle it."""

import math
from collections.abc import Mapping, Sequence

from centrilab.analysis.calibration.lines import LN_FLOW, LN_Q
from centrilab.prediction.plan import Plan
from centrilab.problems.of_predictions import Departure
from centrilab.stages.calibrate.terms import term_values
from centrilab.stages.results.campaign_results import MachineCalibration
from centrilab.stages.results.run_results import RunSummary

# How far past an end of its range each condition may lie, as a share or in its own unit: rounding.
# Viscosity is in d_c already, so it counts only when it is quite unlike the runs'.
_RELATIVE_SLACK = {"q": 0.01, "flow": 0.01, "speed": 0.01, "size": 0.02, "viscosity": 0.5}
_ABSOLUTE_SLACK = {"temperature": 0.5}
_REGRESSED = {LN_FLOW: "flow", "ln discs": "discs", "ln speed_rpm": "speed"}
_OF_BREAKUP = {"rib_velocity", "feed_zone"}


def _is_within(name: str, value: float, ends: tuple[float, float]) -> bool:
    slack = abs(value) * _RELATIVE_SLACK.get(name, 0.0) + _ABSOLUTE_SLACK.get(name, 0.0)
    return ends[0] - slack <= value <= ends[1] + slack


def beyond_ranges(ranges: Mapping[str, tuple[float, float]], planned: Mapping[str, float]) -> list[Departure]:
    """Each planned condition that lies outside its range by more than rounding."""
    return [
        Departure(name, planned[name], *ends)
        for name, ends in ranges.items()
        if name in planned and not _is_within(name, planned[name], ends)
    ]


def departures(
    calibrated: MachineCalibration, run: RunSummary, planned: Mapping[str, float]
) -> list[Departure]:
    """Each way in which a planned run, with these conditions, lies outside the runs behind a calibration."""
    line = calibrated.calibration
    terms = term_values(run, line.terms)
    outside = {}
    for term in line.outside(terms):
        name = "q" if term == LN_Q else _REGRESSED.get(term, term.removeprefix("ln "))
        numbers = (terms[term], *line.ranges[term])
        outside[name] = Departure(name, *(map(math.exp, numbers) if term.startswith("ln ") else numbers))
    outside |= {departure.name: departure for departure in beyond_ranges(calibrated.ranges, planned)}
    return list(outside.values())


def next_run(
    plan: Plan, outside: Sequence[str], flow_L_h: float, median_um: float, pilot_speed_rpm: float
) -> str:
    """The one further run that would best settle an answer; empty if nothing lies outside.

    The models differ most, and the lines are least sure, at the plan itself, so the run is made there. If
    only the breakup is in doubt, it needs the material; otherwise particles that do not break, which
    calibrate. `pilot_speed_rpm` gives the plan's rib velocity on a machine that stands in; NaN if none does.
    """
    if not outside:
        return ""
    discs = f" with {plan.numbers['discs']:g} discs" if "discs" in plan.numbers else ""
    duty = f"{plan.machine}{discs} at {plan.speed_rpm:.0f} rpm and {flow_L_h:.4g} L/h"
    if "temperature" in outside:
        duty += f", at {plan.numbers['temperature_C']:g} °C"
    if set(outside) <= _OF_BREAKUP:
        return f"{plan.material} through the {plan.feed_zone} feed zone, on {duty}."
    advice = f"Particles that do not break and settle like {median_um:.2g} µm {plan.material}, on {duty}."
    if math.isfinite(pilot_speed_rpm):
        advice += f" Without that machine: {plan.material} on the pilot at {pilot_speed_rpm:.0f} rpm, "
        advice += "which has the same rib velocity."
    return advice
