"""When a tracer went in, and the signs that it went in at another time."""

from dataclasses import dataclass

import numpy as np

from centrilab.analysis.signals.pulses import find_pulse
from centrilab.analysis.signals.residence import ResidenceTimes
from centrilab.errors import InputError
from centrilab.instruments.loggers.probes import Probe
from centrilab.instruments.loggers.trace import Trace
from centrilab.problems.of_tracers import EarlierPulse, InjectionAtRemark, InjectionUnseen, LateStart
from centrilab.problems.refusals import Refusal


@dataclass(frozen=True)
class Injection:
    """When the tracer went in, in seconds on the trace's axis."""

    time: float
    assumption: str = ""  # empty if the time was given, or the record includes time 0
    width: float = 0.0  # of an inlet probe's pulse


def injection_at_inlet(inlet: Probe) -> Injection:
    """The centre of the inlet probe's pulse."""
    pulse = find_pulse(inlet.time, inlet.signal)
    if pulse is None or pulse.width > 0.5 * np.ptp(inlet.time):
        raise InputError(
            f"shows no pulse under '{inlet.heading}', so that gives no injection.", Refusal.BAD_TRACE
        )
    return Injection(pulse.centre, width=pulse.width)


def assumed_injection(trace: Trace) -> Injection:
    """Time 0 if the record includes it; else the last remark before the peak; else the record's start."""
    first = float(trace.time[0])
    if not trace.by_clock and first <= max(1.5 * (trace.time[1] - first), 0):
        return Injection(0.0)
    peak = trace.time[np.argmax(np.abs(trace.signal - trace.signal[0]))]
    remarks = [remark for remark in trace.remarks if remark.time <= peak]
    if remarks:
        remark = remarks[-1]
        return Injection(remark.time, InjectionAtRemark(remark.text, remark.time).message())
    time = 0.0 if first < 0.25 * trace.time[-1] else first
    return Injection(time, InjectionUnseen(time).message())


def earlier_pulse(trace: Trace, injection: Injection, times: ResidenceTimes) -> str:
    """A warning if another column has a sharper pulse before the signal's, away from the injection."""
    response = find_pulse(trace.time, trace.signal)
    if response is None:
        return ""
    tolerance = max(float(np.median(np.diff(trace.time))), 0.02 * times.mean)
    for probe in trace.other_probes:
        pulse = find_pulse(probe.time, probe.signal)
        if not pulse or not pulse.comes_back or abs(pulse.centre - injection.time) <= tolerance:
            continue
        if pulse.centre < response.centre and pulse.width < 0.5 * response.width:
            return EarlierPulse(probe.heading, pulse.centre, injection.time).message()
    return ""


def late_start(trace: Trace, injection: Injection, times: ResidenceTimes) -> str:
    """A warning if times count from the record's start, and nothing happens for long after it."""
    if trace.time[0] < injection.time:
        return ""
    height = times.exit_age / times.exit_age.max()
    shows = int(np.argmax(height > 0.2))
    delay = times.time[shows]
    rise = times.time[np.argmax(height > 0.8)] - times.time[max(shows - 1, 0)]
    if delay <= 0.3 * times.mean and delay <= max(3 * rise, 0.05 * times.mean):
        return ""
    return LateStart(float(delay)).message()
