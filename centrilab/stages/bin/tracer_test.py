"""A tracer test: from a logger's file to hold-up and V99."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from centrilab.analysis.signals.pulses import find_pulse, flat_top
from centrilab.analysis.signals.residence import ResidenceTimes, residence_times
from centrilab.campaign.account import Account, Place
from centrilab.campaign.folders import shown_name
from centrilab.campaign.trial_settings import TracerSettings
from centrilab.errors import InputError, UndeterminedError
from centrilab.files.ledger import Ledger
from centrilab.instruments.document import Document
from centrilab.instruments.layout import Layout
from centrilab.instruments.loggers.probes import Probe
from centrilab.instruments.loggers.trace import Trace, read_trace
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.log import Log
from centrilab.problems.of_counts import SampledEarly, TracerWarning, TracerWithoutFlow
from centrilab.problems.of_tracers import (
    EarlierPulse,
    InjectionAssumed,
    InletPulseWide,
    LateStart,
    ProbeSaturated,
)
from centrilab.stages.results.run_results import RunSummary
from centrilab.stages.results.trial_results import TracerTest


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
            f"shows no pulse under '{inlet.heading}', so that gives no injection.", ErrorCode.BAD_TRACE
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
        return Injection(remark.time, InjectionAssumed(remark.time, remark.text).message())
    time = 0.0 if first < 0.25 * trace.time[-1] else first
    return Injection(time, InjectionAssumed(time).message())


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


@dataclass(frozen=True)
class OptionNames:
    """How the user gives the injection's time and the inlet's column, for the advice in warnings."""

    injection: str
    inlet: str


IN_A_TRIAL = OptionNames(
    injection="`injection_s` under `tracer:` in trial.yaml",
    inlet="`inlet_column` under `tracer:` in trial.yaml",
)


def _top_warnings(trace: Trace) -> Iterator[str]:
    """Signs that the probe could not follow the pulse to its peak."""
    top = flat_top(trace.time, trace.signal)
    if top:
        yield ProbeSaturated((top.level, top.start, top.end)).message()
    peak = int(np.argmax(np.abs(trace.signal - trace.signal[0])))
    beside_peak = trace.time[max(peak - 1, 0) : peak + 2]
    if sum(beside_peak[0] < cell.time < beside_peak[-1] for cell in trace.dropped) >= 3:
        yield ProbeSaturated().message()


def _injection_warnings(
    trace: Trace, injection: Injection, times: ResidenceTimes, options: OptionNames
) -> Iterator[str]:
    """What speaks against an injection that was assumed. Dead time can be real, so nothing is shifted."""
    other_pulse = earlier_pulse(trace, injection, times)
    if other_pulse:
        yield f"{other_pulse} To count from it, name that column as {options.inlet}."
        return
    warning = late_start(trace, injection, times) or injection.assumption
    if warning:
        yield f"{warning} Give its time as {options.injection}."


def tracer_test(data: bytes, settings: TracerSettings, options: OptionNames = IN_A_TRIAL) -> TracerTest:
    """The residence times in a logger's file. Raises InputError for a file that shows no pulse."""
    document = Document(data, Layout())
    trace = read_trace(
        document, settings.column, settings.time_column, settings.time_unit, settings.inlet_column
    )
    if trace.inlet:
        injection = injection_at_inlet(trace.inlet)
    elif settings.injection_s is not None:
        injection = Injection(settings.injection_s)
    else:
        injection = assumed_injection(trace)
    try:
        times = residence_times(trace.time - injection.time, trace.signal)
    except UndeterminedError as error:
        raise InputError(
            f"gives no residence times from '{trace.heading}': {error}.", ErrorCode.BAD_TRACE
        ) from None

    warnings = [*trace.warnings, *_top_warnings(trace)]
    if not trace.inlet and settings.injection_s is None:
        warnings += _injection_warnings(trace, injection, times, options)
    if injection.width > 0.25 * times.mean:
        warnings.append(InletPulseWide(injection.width).message())
    return TracerTest(
        file=settings.file,
        signal=trace.heading,
        times=replace(times, warnings=(*warnings, *times.warnings)),
        injection_s=injection.time,
        flow_L_h=settings.flow_L_h or math.nan,
        simulated=trace.simulated,
        source=trace.source,
        unused=trace.unused,
    )


def _with_flow(settings: TracerSettings, runs: Sequence[RunSummary], log: Log) -> TracerSettings:
    """Without a flow of its own, the test has that of the runs, if they share one."""
    flows = {run.flow_L_h for run in runs if run.flow_L_h > 0}
    if settings.flow_L_h:
        return settings
    if len(flows) == 1:
        log.note(f"{settings.file}: the tracer test was taken to be at the runs' flow.")
        return settings.model_copy(update={"flow_L_h": flows.pop()})
    log.add(TracerWithoutFlow(), file=settings.file)
    return settings


def _volume_before_sampling(run: RunSummary) -> float:
    operation = run.operation
    if math.isfinite(operation.sampled_after_L):
        return operation.sampled_after_L
    return operation.sampled_after_s * operation.flow_L_h / 3600


def trial_tracer(
    settings: TracerSettings, ledger: Ledger, runs: Sequence[RunSummary], account: Account
) -> TracerTest | None:
    """A trial's tracer test, if it has one.

    Each run that was sampled before V99 had passed gets a warning.
    """
    file = settings.file
    if not file:
        return None
    with account.catching(file):
        test = tracer_test(ledger.read(file), _with_flow(settings, runs, account))
        account.add_all(map(TracerWarning, test.times.warnings), file=file)
        account.used(Place(shown_name(file), test.source), "as the tracer test")
        for part in test.unused:
            account.unused(Place(shown_name(file)), part)
        for run in runs:
            if _volume_before_sampling(run) < test.v99_L:
                account.add(SampledEarly(_volume_before_sampling(run), test.v99_L, run.flow_L_h), run.name)
        all_simulated = bool(runs) and all(run.simulated for run in runs)
        return replace(test, simulated=test.simulated or all_simulated)
    return None
