"""Residence times, from the response to a pulse of tracer."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from centrilab.analysis.arrays import Array
from centrilab.analysis.roots import regula_falsi
from centrilab.analysis.signals.noise import above_noise, noise, pulse_end, smoothed
from centrilab.errors import UndeterminedError
from centrilab.problems.of_tracers import (
    BaselineDrifts,
    BaselineNotLevel,
    BaselineUnseen,
    NoDispersionNumber,
    SignalBelowBaseline,
    TailCutOff,
    TracerBeforeInjection,
)
from centrilab.problems.warning import DataWarning

CUT_OFF = 0.01  # of the peak: a record that ends higher has lost its tail


@dataclass(frozen=True)
class ResidenceTimes:
    """What `residence_times` found in a tracer test.

    It is made by that function, and may gain fields.

    Attributes
    ----------
    time : array, in s
        The times from the injection on.
    exit_age : array, in 1/s
        The distribution E(t) of residence times, as measured.
    baseline : float
        The signal without tracer, in the signal's own unit.
    mean : float, in s
        The mean residence time. Times the flow, it is the hold-up.
    variance : float, in s²
        The variance of the residence times.
    t99 : float, in s
        The time by which 99 % of the tracer has left. Times the flow, it is V99.
    dispersion_number : float
        That of a closed vessel; NaN where the spread is wider than a stirred tank's.
    warnings : tuple of str
        A message for each doubt about the record.
    """

    time: Array
    exit_age: Array
    baseline: float
    mean: float
    variance: float
    t99: float
    dispersion_number: float
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Response:
    """A pulse over a baseline of zero, from the injection on."""

    time: Array
    height: Array
    end_height: float  # of the record, over the peak; 0 if it ends in the noise


def dispersion_number(relative_variance: float) -> float:
    """D of a closed vessel, from σ²/t_m² = 2D − 2D² (1 − e^(−1/D)). NaN unless that lies between 0 and 1."""

    def miss(ln: float) -> float:
        return 2 * math.exp(ln) + 2 * math.exp(2 * ln) * math.expm1(-math.exp(-ln)) - relative_variance

    try:
        return math.exp(regula_falsi(miss, -25, 8))
    except UndeterminedError:
        return math.nan


def _lead_in(time: Array, signal: Array) -> int:
    """How many points show the baseline: those before the injection, or else well before the rise."""
    before = int((time < 0).sum())
    if before >= 3:
        return before
    risen = np.abs(signal - signal[0]) > max(6 * noise(signal), 0.01 * np.ptp(signal))
    return max(before, int(np.argmax(risen)) // 2, 1)


def _starts_within_pulse(signal: Array, end_level: float, span: float) -> bool:
    """Whether the first reading is off the final level, on the side to which the pulse goes."""
    offset = signal - end_level
    if abs(offset[0]) <= 4.5 * noise(signal) + 1e-3 * span:
        return False
    if offset.max() >= -offset.min():
        return bool(offset[0] > 0)
    return bool(offset.min() + 0.05 * span < offset[0] < 0)


def _baseline(time: Array, signal: Array) -> tuple[Array, list[DataWarning]]:
    """The level before the pulse; a line to the end of the record, if that has settled at another."""
    sigma = noise(signal)
    span = float(np.ptp(smoothed(signal, 3)))
    lead = _lead_in(time, signal)
    eighth = max(len(time) // 8, 2)
    start = signal[:lead].mean()
    before_end = signal[-2 * eighth : -eighth].mean()
    end = signal[-eighth:].mean()
    slack = 4 * sigma * math.sqrt(2 / eighth) + 2e-4 * span

    if time[0] >= 0 and lead < 3 and _starts_within_pulse(signal, end, span):
        if abs(before_end - end) <= slack:
            return np.full(len(time), end), []
        if abs(before_end - end) < min(0.01 * span, abs(end) / 20):  # it is settling, but not towards zero
            return np.full(len(time), end), [BaselineNotLevel()]
        return np.zeros(len(time)), [BaselineUnseen()]

    start_time = time[:lead].mean()
    line = start + (end - start) * (time - start_time) / (time[-eighth:].mean() - start_time)
    settled = min(abs(before_end - end), abs(before_end - line[-2 * eighth : -eighth].mean())) <= slack
    drift = abs(end - start)
    if not settled or drift > 0.05 * span + 4.5 * sigma / math.sqrt(lead):
        return np.full(len(time), start), []
    if drift <= 4.5 * sigma * math.sqrt(1 / lead + 1 / eighth) + 1e-3 * span:
        level = (start * lead + end * eighth) / (lead + eighth) if sigma > 1e-4 * span else start
        return np.full(len(time), level), []
    return line, [BaselineDrifts(drift / span)]


def _exponential(time: Array, signal: Array) -> tuple[float, float]:
    """The height at the first time and the time constant that fit best, by least squares."""
    elapsed = time - time[0]
    step = len(time) // 2000 + 1
    constants = elapsed[-1] * np.geomspace(0.01, 3, 300)
    shapes = np.exp(-elapsed[::step] / constants[:, None])
    products = shapes @ smoothed(signal, step)[::step]
    norms = (shapes**2).sum(axis=1)
    best = int(np.argmax(products / np.sqrt(norms)))
    return max(products[best] / norms[best], 0.0), constants[best]


def _without_noise(time: Array, signal: Array) -> _Response:
    """The curve with its tail, from where it sinks into the noise, replaced by a fitted exponential."""
    smooth, floor = above_noise(signal)
    peak = smooth.max()
    if not peak > 1.5 * floor:
        raise UndeterminedError("the signal shows no pulse above its noise")
    last = pulse_end(smooth, floor)
    end_height = smooth[-1] / peak if last >= len(time) - 2 else 0.0
    first = int(np.flatnonzero(smooth[: last + 1] >= min(5 * max(floor, smooth[last]), peak / 2))[-1])
    if end_height > CUT_OFF or last - first < 3:
        return _Response(time[: last + 3], signal[: last + 3], end_height)
    stop = last + 2 * (last - first)
    height, constant = _exponential(time[first:stop], signal[first:stop])
    later = time[last] + constant * np.linspace(0.02, 14, 700)
    tail = height * np.exp((time[first] - later) / constant)
    return _Response(np.append(time[: last + 1], later), np.append(signal[: last + 1], tail), end_height)


def _baseline_warnings(time: Array, pulse: Array) -> Iterator[DataWarning]:
    if np.abs(pulse[time < 0]).max(initial=0) > max(0.2 * pulse.max(), 6 * noise(pulse)):
        yield TracerBeforeInjection()
    if smoothed(pulse, 5).min() < -max(0.05 * pulse.max(), 3 * noise(pulse)):
        yield SignalBelowBaseline()


def _from_injection(time: Array, pulse: Array) -> tuple[Array, Array]:
    """The times and heights from time 0 on. A record that starts later is drawn back by two steps at most."""
    at_injection = np.interp(0.0, time, pulse)
    if time[1] > time[0] > 0:
        steps_back = min(time[0] / (time[1] - time[0]), 2)
        at_injection = max(pulse[0] - (pulse[1] - pulse[0]) * steps_back, 0.0)
    return np.append(0.0, time[time > 0]), np.append(at_injection, pulse[time > 0])


def residence_times(time: ArrayLike, signal: ArrayLike) -> ResidenceTimes:
    """Find the residence times from the response to a pulse of tracer.

    Noise below the baseline is kept, since clipping it would bias the moments. A record that is cut off is
    flagged, and not extended.

    Parameters
    ----------
    time : array, in s
        The readings' times, rising, with the injection at 0.
    signal : array
        The readings, in any unit. The pulse may go up or down.

    Returns
    -------
    ResidenceTimes
        E(t) and its moments.

    Raises
    ------
    UndeterminedError
        If the record shows no pulse, or has fewer than eight readings after the injection.
    """
    seconds = np.asarray(time, dtype=float)
    values = np.asarray(signal, dtype=float)
    if (
        seconds.shape != values.shape
        or not np.isfinite(seconds + values).all()
        or (np.diff(seconds) < 0).any()
    ):
        raise ValueError("time and signal must be finite and equally long, with the time rising")
    if len(np.unique(seconds[seconds > 0])) < 8:
        raise UndeterminedError("fewer than eight readings follow the injection")
    baseline, warnings = _baseline(seconds, values)
    rough = smoothed(values - baseline, 3)
    pulse = (values - baseline) * (1 if rough.max() >= -rough.min() else -1)
    warnings += _baseline_warnings(seconds, pulse)
    seconds, pulse = _from_injection(seconds, pulse)
    response = _without_noise(seconds, pulse)
    t = response.time
    curve = response.height
    passed = np.append(0.0, np.cumsum(np.diff(t) * (curve[1:] + curve[:-1]) / 2))
    if not passed[-1] > 0:
        raise UndeterminedError("the signal shows no pulse above its baseline")
    mean = float(np.trapezoid(t * curve, t) / passed[-1])
    if not mean > 0:
        raise UndeterminedError("the signal shows no pulse after the injection")
    variance = float(np.trapezoid((t - mean) ** 2 * curve, t) / passed[-1])
    end = int(np.argmax(passed >= 0.99 * passed[-1]))
    t99 = float(np.interp(0.99 * passed[-1], passed[end - 1 : end + 1], t[end - 1 : end + 1]))
    if response.end_height > CUT_OFF:
        warnings.append(TailCutOff(response.end_height))
    number = dispersion_number(variance / mean**2)
    if math.isnan(number):
        warnings.append(NoDispersionNumber())
    return ResidenceTimes(
        time=seconds,
        exit_age=pulse / passed[-1],
        baseline=float(baseline[0]),
        mean=mean,
        variance=variance,
        t99=t99,
        dispersion_number=number,
        warnings=tuple(warning.message() for warning in warnings),
    )
