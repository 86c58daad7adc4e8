"""A tracer test: from a logger's file to hold-up and V99."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from centrilab.analysis.signals.pulses import flat_top
from centrilab.analysis.signals.residence import ResidenceTimes, residence_times
from centrilab.campaign.account import Account, Place
from centrilab.campaign.folders import shown_name
from centrilab.campaign.tracer_settings import TracerSettings
from centrilab.errors import InputError, UndeterminedError
from centrilab.files.ledger import Ledger
from centrilab.instruments.document import Document
from centrilab.instruments.layout import Layout
from centrilab.instruments.loggers.trace import Trace, read_trace
from centrilab.problems.log import Log
from centrilab.problems.of_counts import SampledEarly, TracerInDoubt, TracerWithoutFlow
from centrilab.stages.bin.injection import (
    Injection,
    assumed_injection,
    earlier_pulse,
    injection_at_inlet,
    late_start,
)
from centrilab.stages.results.run_results import RunSummary
from centrilab.stages.results.trial_results import TracerTest


@dataclass(frozen=True)
class OptionNames:
    """How the user gives the injection's time and the inlet's column, for the advice in warnings."""

    injection: str
    inlet: str


IN_A_TRIAL = OptionNames(
    injection="`injection_s` under `tracer:` in trial.yaml",
    inlet="`inlet_column` under `tracer:` in trial.yaml",
)


def _top_doubts(trace: Trace) -> Iterator[str]:
    """Signs that the probe could not follow the pulse to its peak."""
    consequence = "so every result here is doubtful. Use less tracer, or a wider range."
    top = flat_top(trace.time, trace.signal)
    if top:
        yield (
            f"The top of the pulse is flat, at {top.level:g} from {top.start:.0f} to {top.end:.0f} s. "
            f"The probe was probably saturated, {consequence}"
        )
    peak = int(np.argmax(np.abs(trace.signal - trace.signal[0])))
    beside_peak = trace.time[max(peak - 1, 0) : peak + 2]
    if sum(beside_peak[0] < cell.time < beside_peak[-1] for cell in trace.dropped) >= 3:
        yield f"Readings are missing at the peak, and the top was drawn flat across them, {consequence}"


def _injection_doubts(
    trace: Trace, injection: Injection, times: ResidenceTimes, options: OptionNames
) -> Iterator[str]:
    """What speaks against an injection that was assumed. Dead time can be real, so nothing is shifted."""
    other_pulse = earlier_pulse(trace, injection, times)
    if other_pulse:
        yield f"{other_pulse} To count from it, name that column as {options.inlet}."
        return
    doubt = late_start(trace, injection, times) or injection.assumption
    if doubt:
        yield f"{doubt} Give its time as {options.injection}."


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
        raise InputError(f"gives no residence times from '{trace.heading}': {error}.", "bad_trace") from None

    warnings = [*trace.doubts, *_top_doubts(trace)]
    if not trace.inlet and settings.injection_s is None:
        warnings += _injection_doubts(trace, injection, times, options)
    if injection.width > 0.25 * times.mean:
        warnings.append(
            f"The inlet's pulse lasts {injection.width:.0f} s, which is long against the residence time. "
            "The spread and V99 include its width."
        )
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
    operation = run.run.operation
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
        account.add_all(map(TracerInDoubt, test.times.warnings), file=file)
        account.used(Place(shown_name(file), test.source), "as the tracer test")
        for part in test.unused:
            account.unused(Place(shown_name(file)), part)
        for run in runs:
            if _volume_before_sampling(run) < test.v99_L:
                account.add(
                    SampledEarly(_volume_before_sampling(run), test.v99_L, run.flow_L_h), run.run.name
                )
        all_simulated = bool(runs) and all(run.run.simulated for run in runs)
        return replace(test, simulated=test.simulated or all_simulated)
    return None
