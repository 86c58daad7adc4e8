"""A tracer test: from a logger's file to hold-up and V99."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from centrilab.analysis.tracer import residence_times
from centrilab.campaign.tracer_settings import TracerSettings
from centrilab.errors import InputError, UndeterminedError
from centrilab.instruments.document import Document
from centrilab.instruments.layout import Layout
from centrilab.instruments.trace import Trace, read_trace
from centrilab.problems.log import Log
from centrilab.stages.records import RunSummary, TracerTest


def _injection(trace: Trace) -> tuple[float, str]:
    """When the tracer went in, and what had to be assumed for that."""
    first, peak = trace.time[0], trace.time[np.argmax(np.abs(trace.signal - trace.signal[0]))]
    if not trace.by_clock and first <= max(1.5 * (trace.time[1] - first), 0):
        return 0.0, ""
    if remarks := [remark for remark in trace.remarks if remark[0] <= peak]:
        when, text = remarks[-1]
        return (
            when,
            f"The injection was taken to be at the remark '{text[:40]}', at {when:.0f} s.",
        )
    when = 0.0 if first < 0.25 * trace.time[-1] else float(first)
    return (
        when,
        f"The record does not show the injection, so it was taken to be at {when:g} s.",
    )


def tracer_test(data: bytes, settings: TracerSettings) -> TracerTest:
    """Raises InputError for a file that shows no pulse."""
    trace = read_trace(Document(data, Layout()), settings.column, settings.time_column, settings.time_unit)
    injection, assumed = _injection(trace) if settings.injection_s is None else (settings.injection_s, "")
    try:
        times = residence_times(trace.time - injection, trace.signal)
    except UndeterminedError as error:
        raise InputError(f"gives no residence times from '{trace.heading}': {error}.", "bad_trace") from None
    delay = times.time[np.argmax(times.exit_age > 0.2 * times.exit_age.max())]
    if settings.injection_s is None and not assumed and trace.time[0] >= 0 and delay > 0.3 * times.mean:
        assumed = (
            "The injection was taken to be at the start of the record, "
            f"and the tracer shows {delay:.0f} s later. "
            "If the logger was started first, every time and volume here is too large."
        )
    assumed += " Give its time as --injection, or as `injection_s` under `tracer:` in trial.yaml." * bool(
        assumed
    )
    values = {"mean_residence_time_s": times.mean, "variance_s2": times.variance, "t99_s": times.t99}
    if flow := settings.flow_L_h:
        values |= {"flow_L_h": flow, "holdup_L": flow * times.mean / 3600, "v99_L": flow * times.t99 / 3600}
    values |= {
        "dispersion_number": times.dispersion_number,
        "baseline": times.baseline,
        "injection_s": injection,
    }
    times = replace(times, warnings=(*trace.doubts, *filter(None, [assumed]), *times.warnings))
    return TracerTest(
        file=settings.file, signal=trace.heading, times=times, values=values, simulated=trace.simulated
    )


def with_flow(settings: TracerSettings, runs: Sequence[RunSummary], log: Log) -> TracerSettings:
    """Without a flow of its own, the test has that of the runs, if they share one."""
    flows = {run["flow_L_h"] for run in runs}
    if settings.flow_L_h:
        return settings
    if len(flows) == 1:
        log.note(f"{settings.file}: the tracer test was taken to be at the runs' flow.")
        return settings.model_copy(update={"flow_L_h": flows.pop()})
    message = (
        f"{settings.file}: the hold-up and V99 need the test's flow. "
        "Give `flow_L_h` under `tracer:` in trial.yaml."
    )
    log.warn("tracer_doubtful", message, file=settings.file)
    return settings


def check_sampling(test: TracerTest, runs: Sequence[RunSummary], log: Log) -> None:
    """Warn of each run that was sampled before V99 had passed through the machine."""
    for run in runs:
        passed = run.run.numbers.get("sampled_after_L", run["sampled_after_s"] * run["flow_L_h"] / 3600)
        if passed < (needed := test.values.get("v99_L", 0.0)):
            message = (
                f"It was sampled after {passed:.3g} L, but the tracer shows that {needed:.3g} L must "
                "pass first, so "
                f"the sample holds liquid from before. Wait {needed / run['flow_L_h'] * 3600:.0f} s "
                "at this flow."
            )
            log.warn("sampled_early", message, run.run.name)
