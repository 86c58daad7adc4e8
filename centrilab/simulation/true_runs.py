"""One simulated run: what the counter is expected to see, and the truth behind it."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from centrilab.analysis.arrays import Array
from centrilab.errors import SetupError
from centrilab.physics.settling import critical_size
from centrilab.physics.sigma import sigma_disc_stack
from centrilab.physics.water import water_properties
from centrilab.simulation.truth import Truth

_PARTS = 8  # each channel is integrated over this many

MACHINE = {
    "outer_radius_m": 0.076,
    "inner_radius_m": 0.036,
    "half_angle_deg": 38,
    "spacer_ribs": 8,
    "spacer_rib_width_mm": 6,
}
LATEX = {"density_kg_m3": 1190}
PRECIPITATE = {"density_kg_m3": 1092, "liquid_density_kg_m3": 1002, "viscosity_mPa_s": 1.0}


@dataclass(frozen=True)
class TrueRun:
    """The count rates that a run's samples are drawn from, and its true values for truth.csv."""

    edges: Array
    feed: Array  # counts a second in each channel, at the feed's dilution
    supernatant: Array
    blank: Array
    facts: dict[str, float]


def _duty(truth: Truth, flow: float, breaks: bool) -> tuple[float, float]:
    """q in L/(h m²) and the critical size d_c in µm, at a flow in L/h."""
    outer, inner, angle, ribs, width = MACHINE.values()
    sigma = sigma_disc_stack(
        truth.speed_rpm * math.pi / 30,
        truth.discs,
        outer,
        inner,
        math.radians(angle),
        ribs=int(ribs),
        rib_width=width / 1000,
    )
    if breaks:
        solid = PRECIPITATE["density_kg_m3"]
        liquid = PRECIPITATE["liquid_density_kg_m3"]
        viscosity = PRECIPITATE["viscosity_mPa_s"] / 1000
    else:
        solid = LATEX["density_kg_m3"]
        liquid, viscosity = water_properties(truth.temperature_C + 273.15)
    return flow / sigma, critical_size(flow / 3.6e6, sigma, solid - liquid, viscosity) * 1e6


def _passed(x: Array, k: float, n: float, curve: str) -> Array:
    """1 − T. The log-normal curve has the RRSB curve's cut size and sharpness."""
    passed: Array
    if curve == "rrsb":
        passed = np.exp(-((k * x) ** n))
    else:
        spread = math.log(math.log(0.25) / math.log(0.75)) / n / 1.34898
        passed = ndtr(-np.log(x * k / math.log(2) ** (1 / n)) / spread)
    return passed


def true_run(
    truth: Truth, flow: float, sheared_median: float | None, random: np.random.Generator, day: float = 1.0
) -> TrueRun:
    """A run of latex, or of precipitate that breaks to `sheared_median`.

    Its yield is that within the size window. `day` is the factor on k that its trial shares.
    """
    breaks = sheared_median is not None
    q, dc = _duty(truth, flow, breaks)
    k = day * (truth.k_slope * math.log(q) + truth.k_intercept + truth.k_scatter * random.normal())
    n = truth.n_slope * math.log(q) + truth.n_intercept + truth.n_scatter * random.normal()
    if k < 0.05 or not 0.2 < n < 50:
        raise SetupError(
            f"At {flow:g} L/h (q = {q:.3g}) the truth gives k = {k:.2f} and n = {n:.2f}, which is no curve."
        )
    median = truth.breaking_feed_median_um if breaks else truth.feed_median_um
    gsd = truth.breaking_gsd if breaks else truth.gsd
    window = truth.breaking_window_um if breaks else truth.window_um
    fine = np.geomspace(*window, truth.channels * _PARTS + 1)
    size = np.sqrt(fine[:-1] * fine[1:])

    def volume(middle: float) -> Array:
        shares: Array = np.diff(ndtr(np.log(fine / middle) / math.log(gsd)))
        return shares

    def number(amounts: Array) -> Array:
        particles: Array = (amounts / size**3).reshape(-1, _PARTS).sum(axis=1)
        return particles

    feed = volume(median)
    supernatant = volume(sheared_median or median) * _passed(size / dc, k, n, truth.curve)
    scale = truth.count_rate_per_s / number(feed).sum()
    dust = number(np.ones(len(size)))
    facts = {"flow_L_h": flow, "dc_um": dc, "k": k, "n": n, "yield": 1 - supernatant.sum() / feed.sum()}
    facts |= {"feed_median_um": median, "sheared_median_um": sheared_median or math.nan}
    blank = dust / dust.sum() * truth.blank_rate_per_s
    return TrueRun(fine[::_PARTS], number(feed) * scale, number(supernatant) * scale, blank, facts)
