"""Simulated curves of turbidity over time, against their truth. The feed is 1 and the steady level 0.2."""

import numpy as np
import pytest

from centrilab.analysis.signals.breakthrough import steady_part
from centrilab.analysis.signals.time_curve import TimeCurve


def start(t):
    return 0.2 * (1 - np.exp(-t / 40))


def past(t):
    return np.maximum(t - 700, 0)


BREAKING = {
    "linear": lambda t: start(t) + past(t) / 1000,
    "gradual": lambda t: start(t) + (past(t) / 700) ** 2,
    "abrupt": lambda t: start(t) + 0.7 * (t > 700),
    "up to the feed": lambda t: start(t) + 0.8 * (1 - np.exp(-past(t) / 80)),
    "slow start": lambda t: start(np.maximum(t - 150, 0)) + past(t) / 1000,
    "turbid start": lambda t: 0.6 - 2 * start(t) + past(t) / 1000,
    "discharge": lambda t: np.where(t < 950, start(t) + past(t) / 500, 0.2),
}
STEADY = {"flat": lambda t: 0.2 + 0 * t, "start": start, "late": lambda t: start(np.maximum(t - 200, 0))}
UNSTEADY = {
    "rising": lambda t: 0.1 + t / 2000,
    "creeping": lambda t: 0.2 + t / 10000,
    "falling": lambda t: 0.6 - t / 3000,
    "still starting": lambda t: 0.4 * (1 - np.exp(-t / 900)),
    "swinging": lambda t: 0.3 + 0.1 * np.sin(t / 80),
    "full at once": lambda t: np.minimum(t / 600, 1),
}
SIZES = pytest.mark.parametrize(("points", "noise"), [(25, 0), (25, 0.003), (80, 0.006), (3000, 0.01)])


def simulate(shape, points, noise, trials=20):
    for seed in range(trials):
        random = np.random.default_rng(seed)
        time = (np.arange(points) + random.uniform(0, 0.7, points)) * 1200 / points
        od = shape(time) + random.normal(0, noise, points)
        if seed % 2:
            od[int(0.42 * points)] += 0.3
        yield steady_part(TimeCurve(time, od).without_spikes(), 1.0)


@SIZES
@pytest.mark.parametrize("name", BREAKING)
def test_level_and_breakthrough_are_recovered(name, points, noise):
    parts = list(simulate(BREAKING[name], points, noise))
    assert all(part and abs(part.od.value - 0.2) < 0.006 for part in parts)
    assert sum(abs(part.breakthrough_s.value - 700) < 2.5 * part.breakthrough_s.se for part in parts) >= 17


@SIZES
@pytest.mark.parametrize("name", STEADY)
def test_no_breakthrough_is_invented(name, points, noise):
    for part in simulate(STEADY[name], points, noise):
        assert part.od.value == pytest.approx(0.2, abs=0.005)
        assert not part.breakthrough_s.known


@SIZES
@pytest.mark.parametrize("name", UNSTEADY)
def test_a_curve_that_never_steadies_has_no_level(name, points, noise):
    assert not any(simulate(UNSTEADY[name], points, noise))
