"""On simulated traces only: no real one is at hand."""

import math

import miepython
import numpy as np
import pytest
from helpers import CONFIG, analyse, one_trial
from pytest import approx

from centrilab import Photosedimentometer, RangeWarning, lognormal

DISC = {
    "speed": 3000 * math.pi / 30,
    "start_radius": 0.040,
    "detector_radius": 0.048,
    "liquid_density": 1020,
    "viscosity": 1.4e-3,
}
OPTICS = {"wavelength": 690e-9, "refractive_index": 1.1 * 1.334}
FORMAT = """
formats:
  disc:
    match: disc trace
    photosedimentometer: {speed_rpm: 3000, start_radius_m: 0.040, detector_radius_m: 0.048,
      density_kg_m3: 1190, liquid_density_kg_m3: 1020, viscosity_mPa_s: 1.4,
      wavelength_nm: 690, refractive_index: 1.4674}
"""
pytestmark = pytest.mark.filterwarnings("ignore:Below")


def trace(median, gsd=1.3):
    """The cross-section, by Mie theory, of the particles that lie within a thin beam at each time."""
    time = np.arange(0.5, 900, 0.5)

    def size_at(radius):
        return np.sqrt(18 * 1.4e-3 * math.log(radius / 0.040) / (170 * DISC["speed"] ** 2 * time))

    size, in_beam = size_at(0.048), size_at(0.04801) - size_at(0.04799)
    number = np.exp(-0.5 * (np.log(size / median / 1e-6) / math.log(gsd)) ** 2) / size**4
    grid = np.geomspace(size.min(), size.max(), 200)
    mie = np.interp(size, grid, miepython.efficiencies_mx(1.1, math.pi * grid * 1.334 / 690e-9)[0])
    signal = number * in_beam * size**2 * mie
    return time, signal / signal.max()


def test_the_distribution_and_the_density_come_back():
    time, signal = trace(2.0)
    noisy = signal + np.random.default_rng(1).normal(0, 0.002, len(time))
    sizes = Photosedimentometer(density=1190, **DISC, **OPTICS).sizes(time, noisy)
    assert (sizes.percentile(50), sizes.gsd) == approx((2.0, 1.3), rel=0.02)
    found = Photosedimentometer(density=1500, **DISC, **OPTICS).matching_density(
        time, noisy, lognormal(2.0, 1.3).to("number")
    )
    assert found == approx(1190, abs=5)


def test_a_trace_that_ends_early_is_flagged():
    time, signal = trace(2.0)
    with pytest.warns(RangeWarning, match="ends early"):
        Photosedimentometer(density=1190, **DISC, **OPTICS).sizes(time[:200], signal[:200])


def test_traces_serve_as_a_trials_size_files(tmp_path):
    files = {"runs.csv": "run,flow_L_h,yield\nr1,300,0.8\n"}
    for name, median in (("f.txt", 2.0), ("s.txt", 1.5)):
        rows = "".join(f"{t}\t{value:.5f}\n" for t, value in zip(*trace(median), strict=True))
        files[name] = f"Simulated disc trace\nTime (s)\tTurbidity\n{rows}"
    run = analyse(one_trial(tmp_path, files, CONFIG + FORMAT)).run
    assert (run.feed_median_um, run.supernatant_median_um) == approx((2.0, 1.5), rel=0.02)
    assert run.simulated
