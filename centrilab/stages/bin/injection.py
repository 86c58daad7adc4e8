"""When a tracer went in, and the signs that it went in at another time."""

from dataclasses import dataclass

import numpy as np

from centrilab.analysis.signals.pulses import find_pulse
from centrilab.analysis.signals.residence import ResidenceTimes
from centrilab.errors import InputError
from centrilab.instruments.loggers.probes import Probe
from centrilab.instruments.loggers.trace import Trace


@dataclass(frozen=True)
class Injection:
    """Its time is in seconds, on the trace's axis."""

    time: float
    assumption: str = ""  # empty if the time was given, or the record includes time 0
    width: float = 0.0  # of an inlet probe's pulse


def injection_at_inlet(inlet: Probe) -> Injection:
    """The centre of the inlet probe's pulse."""
    pulse = find_pulse(inlet.time, inlet.signal)
    if pulse is None or pulse.width > 0.5 * np.ptp(inlet.time):
        raise InputError(f"shows no pulse under '{inlet.heading}', so that gives no injection.", "bad_trace")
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
        return Injection(
            remark.time,
            f"The injection was taken to be at the remark '{remark.text[:40]}', at {remark.time:.0f} s.",
        )
    time = 0.0 if first < 0.25 * trace.time[-1] else first
    return Injection(time, f"The record does not show the injection, so it was taken to be at {time:g} s.")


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
            return (
                f"'{probe.heading}' shows an earlier, sharper pulse at {pulse.centre:.0f} s, but times are "
                f"counted from {injection.time:.0f} s. If that pulse is the injection, every time and volume "
                "here is wrong."
            )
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
    return (
        f"The injection was taken to be at the start of the record, and the tracer shows {delay:.0f} s "
        "later. If the logger was started first, every time and volume here is too large."
    )
