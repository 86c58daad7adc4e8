"""Residence times, from the response to a pulse of tracer."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from centrilab.analysis.arrays import Array
from centrilab.analysis.roots import regula_falsi
from centrilab.analysis.signals import above_noise, noise, pulse_end, smoothed
from centrilab.errors import UndeterminedError

CUT_OFF = 0.01  # of the peak: a record that ends higher has lost its tail


@dataclass(frozen=True)
class ResidenceTimes:
    """Times are in seconds from the injection. Times the flow, `mean` is the hold-up and `t99` is V99."""

    time: Array
    exit_age: Array  # E(t) as measured, in 1/s
    baseline: float
    mean: float
    variance: float
    t99: float
    dispersion_number: float  # NaN where the spread is wider than a stirred tank's
    warnings: tuple[str, ...] = ()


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
    if (before := int((time < 0).sum())) >= 3:
        return before
    risen = np.abs(signal - signal[0]) > max(6 * noise(signal), 0.01 * np.ptp(signal))
    return max(before, int(np.argmax(risen)) // 2, 1)


def _baseline(time: Array, signal: Array) -> tuple[Array, list[str]]:
    """The level before the pulse; a line to the end of the record, if that has settled at another."""
    lead, part, sigma = _lead_in(time, signal), max(len(time) // 8, 2), noise(signal)
    start, (earlier, end) = signal[:lead].mean(), signal[-2 * part :].reshape(2, part).mean(axis=1)
    span, places = np.ptp(smoothed(signal, 3)), time[-2 * part :].reshape(2, part).mean(axis=1)
    slack = 4 * sigma * math.sqrt(2 / part) + 2e-4 * span
    off = signal - end
    inside = off[0] > 0 if off.max() >= -off.min() else off.min() < off[0] - 0.05 * span and off[0] < 0
    if (
        time[0] >= 0 and lead < 3 and inside and abs(off[0]) > 4.5 * sigma + 1e-3 * span
    ):  # it starts within the pulse
        if abs(earlier - end) <= slack:
            return np.full(len(time), end), []
        return np.zeros(len(time)), ["No stretch of the record shows the baseline, so it was taken as zero."]
    line = start + (end - start) * (time - time[:lead].mean()) / (places[1] - time[:lead].mean())
    settled = min(abs(earlier - end), abs(earlier - line[-2 * part : -part].mean())) <= slack
    if not settled or abs(end - start) > 0.05 * span + 4.5 * sigma / math.sqrt(lead):
        return np.full(len(time), start), []
    if abs(end - start) <= 4.5 * sigma * math.sqrt(1 / lead + 1 / part) + 1e-3 * span:
        return np.full(
            len(time), (start * lead + end * part) / (lead + part) if sigma > 1e-4 * span else start
        ), []
    return line, [
        (
            f"The baseline drifts by {abs(end - start) / span * 100:.1f} % of the peak, "
            "so it was drawn as a line."
        )
    ]


def _exponential(time: Array, signal: Array) -> tuple[float, float]:
    """The height at the first time and the time constant that fit best, by least squares."""
    time, span = time - time[0], time[-1] - time[0]
    step = len(time) // 2000 + 1
    shapes = np.exp(-time[::step] / (constants := span * np.geomspace(0.01, 3, 300))[:, None])
    products, norms = shapes @ smoothed(signal, step)[::step], (shapes**2).sum(axis=1)
    best = int(np.argmax(products / np.sqrt(norms)))
    return max(products[best] / norms[best], 0.0), constants[best]


def _without_noise(time: Array, signal: Array) -> tuple[Array, Array, float]:
    """The curve with its tail, from where it sinks into the noise, replaced by a fitted exponential.

    Also returns how high the record ends, over the peak, if it ends above the noise.
    """
    smooth, floor = above_noise(signal)
    if not smooth.max() > 1.5 * floor:
        raise UndeterminedError("the signal shows no pulse above its noise")
    last, peak = pulse_end(smooth, floor), smooth.max()
    left = smooth[-1] / peak if last >= len(time) - 2 else 0.0
    first = int(np.flatnonzero(smooth[: last + 1] >= min(5 * max(floor, smooth[last]), peak / 2))[-1])
    if left > CUT_OFF or last - first < 3:
        return time[: last + 3], signal[: last + 3], left
    stop = last + 2 * (last - first)
    height, constant = _exponential(time[first:stop], signal[first:stop])
    later = time[last] + constant * np.linspace(0.02, 14, 700)
    tail = height * np.exp((time[first] - later) / constant)
    return np.append(time[: last + 1], later), np.append(signal[: last + 1], tail), left


def residence_times(time: ArrayLike, signal: ArrayLike) -> ResidenceTimes:
    """E(t) and its moments, for a pulse injected at time 0 (s). The pulse may go up or down."""
    seconds, values = np.asarray(time, dtype=float), np.asarray(signal, dtype=float)
    if (
        seconds.shape != values.shape
        or not np.isfinite(seconds + values).all()
        or (np.diff(seconds) < 0).any()
    ):
        raise ValueError("time and signal must be finite and equally long, with the time rising")
    if len(np.unique(seconds[seconds > 0])) < 8:
        raise UndeterminedError("fewer than eight readings follow the injection")
    baseline, notes = _baseline(seconds, values)
    rough = smoothed(values - baseline, 3)
    pulse = (values - baseline) * (1 if rough.max() >= -rough.min() else -1)
    if np.abs(pulse[seconds < 0]).max(initial=0) > max(0.2 * pulse.max(), 6 * noise(pulse)):
        notes.append(
            "Tracer shows before the injection, which spoils the baseline. Check the injection's time."
        )
    if smoothed(pulse, 5).min() < -max(0.05 * pulse.max(), 3 * noise(pulse)):
        notes.append(
            "The signal falls well below its baseline, so the results are doubtful. "
            "Log some before the injection."
        )
    at_injection = np.interp(0.0, seconds, pulse)
    if seconds[1] > seconds[0] > 0:
        at_injection = max(
            pulse[0] - (pulse[1] - pulse[0]) * min(seconds[0] / (seconds[1] - seconds[0]), 2), 0.0
        )
    seconds, pulse = np.append(0.0, seconds[seconds > 0]), np.append(at_injection, pulse[seconds > 0])
    t, curve, left = _without_noise(seconds, pulse)
    passed = np.append(0.0, np.cumsum(np.diff(t) * (curve[1:] + curve[:-1]) / 2))
    if not passed[-1] > 0:
        raise UndeterminedError("the signal shows no pulse above its baseline")
    mean = float(np.trapezoid(t * curve, t) / passed[-1])
    variance = float(np.trapezoid((t - mean) ** 2 * curve, t) / passed[-1])
    end = int(np.argmax(passed >= 0.99 * passed[-1]))
    t99 = float(np.interp(0.99 * passed[-1], passed[end - 1 : end + 1], t[end - 1 : end + 1]))
    if left > CUT_OFF:
        notes.append(
            f"The tail is cut off: the record ends at {left * 100:.0f} % of the peak, so the mean, "
            "the hold-up "
            "and V99 are too low. Log for longer."
        )
    number = dispersion_number(variance / mean**2)
    if math.isnan(number):
        notes.append("The spread is as wide as a stirred tank's, or wider, so there is no dispersion number.")
    return ResidenceTimes(
        seconds, pulse / passed[-1], float(baseline[0]), mean, variance, t99, number, tuple(notes)
    )
