"""How spheres dim a beam, by anomalous diffraction, and the sizes that a disc photosedimentometer sees."""

import math
from typing import Annotated

import numpy as np

from centrilab.physics.checks import positive, require, warn_if
from centrilab.physics.dimensions import (
    DensityDifference,
    Number,
    Numbers,
    Radius,
    Sizes,
    Speed,
    Times,
    Turbidities,
    Viscosity,
    Wavelength,
)
from centrilab.physics.settling import GRAVITY, settling_time


def extinction(
    diameter: Sizes, relative_index: Number, wavelength: Annotated[Wavelength, "In the liquid."]
) -> Numbers:
    """The extinction coefficient: K = 2 − (4/p) sin p + (4/p²)(1 − cos p), with p = 2π d (m − 1) / λ.

    m is the particle's refractive index over the liquid's, and λ the wavelength in the liquid. It holds
    for spheres that do not absorb, with m near 1, and warns above m = 1.25 and below d = λ.
    """
    positive(wavelength=wavelength, diameter=diameter)
    require(relative_index > 1, "the particles must have a higher refractive index than their liquid")
    warn_if(
        relative_index > 1.25,
        "A relative index of {:.2f} is too high for the extinction formula.",
        relative_index,
    )
    too_small = np.less(diameter, wavelength)
    warn_if(
        too_small.any(),
        "Below {:.2g} µm, the wavelength in the liquid, the extinction formula is rough.",
        np.max(too_small * wavelength, initial=0.0) * 1e6,
    )
    p = 2 * math.pi * diameter * (relative_index - 1) / wavelength
    coefficient: np.ndarray = np.where(
        p < 0.01, p**2 / 2, 2 - 4 / p * np.sin(p) + 8 / p**2 * np.sin(p / 2) ** 2
    )
    return coefficient


def specific_turbidity(
    diameter: Sizes, relative_index: Number, wavelength: Annotated[Wavelength, "In the liquid."]
) -> Turbidities:
    """The turbidity (1/m) for each unit volume fraction of spheres: 3K / (2d)."""
    turbidity: np.ndarray = 1.5 * extinction(diameter, relative_index, wavelength) / diameter
    return turbidity


def line_start_diameter(
    time: Times,
    speed: Speed,
    start_radius: Radius,
    detector_radius: Radius,
    density_difference: DensityDifference,
    viscosity: Viscosity,
) -> Sizes:
    """The size (m) that passes the detector at each time: √(18 μ ln(R_d/R_s) / (Δρ ω² t))."""
    positive(density_difference=density_difference, viscosity=viscosity, time=time)
    velocity = settling_time(1.0, speed, start_radius, detector_radius) / time
    diameter: np.ndarray = np.sqrt(18 * viscosity * velocity / (density_difference * GRAVITY))
    return diameter
