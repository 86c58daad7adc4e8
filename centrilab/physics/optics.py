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

Diameters = Annotated[Sizes, "The sphere's diameter d."]
RelativeIndex = Annotated[Number, "m, the particle's refractive index over the liquid's."]
LightWavelength = Annotated[
    Wavelength, "The wavelength λ in the liquid: that in vacuum over the liquid's refractive index."
]


def extinction(
    diameter: Diameters, relative_index: RelativeIndex, wavelength: LightWavelength
) -> Annotated[Numbers, "K, the light that a sphere takes from the beam over the light that falls on it."]:
    """The extinction coefficient: K = 2 − (4/p) sin p + (4/p²)(1 − cos p), with p = 2π d (m − 1) / λ.

    It holds for spheres that do not absorb, with m near 1, and warns above m = 1.25 and below d = λ.

    References
    ----------
    BSB 7 thesis, equation 2.11. The scan lacks the factor 2 in p.

    Examples
    --------
    >>> round(float(extinction(5e-6, 1.1, 0.5e-6)), 3)  # p = 2π
    2.0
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
    diameter: Diameters, relative_index: RelativeIndex, wavelength: LightWavelength
) -> Annotated[Turbidities, "The turbidity over the volume fraction."]:
    """The turbidity (1/m) for each unit volume fraction of spheres: 3K / (2d).

    K is `extinction`, whose range it shares.

    References
    ----------
    BSB 7 thesis, equation 2.12.

    Examples
    --------
    >>> round(float(specific_turbidity(5e-6, 1.1, 0.5e-6)))
    600000
    """
    turbidity: np.ndarray = 1.5 * extinction(diameter, relative_index, wavelength) / diameter
    return turbidity


def line_start_diameter(
    time: Annotated[Times, "The time t since the injection."],
    speed: Annotated[Speed, "The disc's angular speed ω."],
    start_radius: Annotated[Radius, "The radius R_s at which the particles start."],
    detector_radius: Annotated[Radius, "The radius R_d of the detector."],
    density_difference: Annotated[
        DensityDifference, "Δρ, the particles' density less the spin fluid's mean density."
    ],
    viscosity: Annotated[Viscosity, "The spin fluid's mean dynamic viscosity μ."],
) -> Annotated[Sizes, "The Stokes diameter d."]:
    """The size (m) that passes the detector at each time: √(18 μ ln(R_d/R_s) / (Δρ ω² t)).

    References
    ----------
    BSB 7 thesis, equation 2.4.

    Examples
    --------
    >>> round(float(line_start_diameter(100, 600, 0.04, 0.048, 190, 1e-3)) * 1e6, 2)
    0.69
    """
    positive(density_difference=density_difference, viscosity=viscosity, time=time)
    velocity = settling_time(1.0, speed, start_radius, detector_radius) / time
    diameter: np.ndarray = np.sqrt(18 * viscosity * velocity / (density_difference * GRAVITY))
    return diameter
