"""Sizes from a line-start disc photosedimentometer."""

import math
import warnings
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from centrilab.analysis.roots import regula_falsi
from centrilab.analysis.signals.noise import above_noise, noise, pulse_end, smoothed
from centrilab.analysis.sizes.distribution import Distribution
from centrilab.errors import RangeWarning, UndeterminedError
from centrilab.physics.optics import extinction, line_start_diameter
from centrilab.physics.settling import g_level, stokes_velocity
from centrilab.problems.of_size_files import DiscTraceEndsEarly, DiscTraceStartsLate

_CHANNELS = 128


@dataclass(frozen=True, kw_only=True)
class Photosedimentometer:
    """A line-start disc photosedimentometer and its sample.

    Parameters
    ----------
    speed : float, in rad/s
        The disc's speed.
    start_radius : float, in m
        The radius at which the particles start.
    detector_radius : float, in m
        The radius of the detector.
    density : float, in kg/m³
        The particles' density.
    liquid_density : float, in kg/m³
        The spin fluid's mean density.
    viscosity : float, in Pa s
        The spin fluid's mean viscosity.
    wavelength : float, in m
        The light's wavelength in vacuum.
    refractive_index : float
        The particles' refractive index.
    liquid_refractive_index : float, default 1.334
        The spin fluid's refractive index.
    """

    speed: float
    start_radius: float
    detector_radius: float
    density: float
    liquid_density: float
    viscosity: float
    wavelength: float
    refractive_index: float
    liquid_refractive_index: float = 1.334

    def sizes(self, time: ArrayLike, turbidity: ArrayLike) -> Distribution:
        """Turn a trace into a distribution, whose density over d is the turbidity over K(d).

        Parameters
        ----------
        time : array, in s
            The readings' times from the injection. Readings up to then are the baseline; without any, it is
            zero.
        turbidity : array
            The readings, in any unit.

        Returns
        -------
        Distribution
            The Stokes diameters in µm, by volume.

        Raises
        ------
        UndeterminedError
            If the trace shows no peak, or has fewer than eight readings after the injection.
        """
        seconds = np.asarray(time, dtype=float)
        signal = np.asarray(turbidity, dtype=float)
        if (seconds > 0).sum() < 8:
            raise UndeterminedError("fewer than eight readings follow the injection")
        signal = signal - (signal[seconds <= 0].mean() if (seconds <= 0).any() else 0.0)
        seconds, signal = seconds[seconds > 0], signal[seconds > 0]
        smooth, floor = above_noise(signal)
        if (smooth > 1.5 * floor).sum() < 5:
            raise UndeterminedError("the trace shows no peak above its baseline")
        for end, warning in ((0, DiscTraceStartsLate()), (-1, DiscTraceEndsEarly())):
            if signal[end] > max(0.02 * smooth.max(), 5 * floor):
                warnings.warn(warning.message(), RangeWarning, stacklevel=2)
        # Noise beyond the peak would pass as particles: early readings span many sizes, and late ones
        # have a small K.
        first = int(np.argmax(smoothed(signal, 3) > max(2.5 * noise(signal), 5e-4 * smooth.max())))
        kept = slice(first, pulse_end(smooth, floor) + 1)
        difference = self.density - self.liquid_density
        size = line_start_diameter(
            seconds[kept], self.speed, self.start_radius, self.detector_radius, difference, self.viscosity
        )[::-1]
        index = self.liquid_refractive_index
        density = signal[kept][::-1] / extinction(
            size, self.refractive_index / index, self.wavelength / index
        )
        below = np.append(0.0, np.cumsum(np.diff(size) * (density[1:] + density[:-1]) / 2))
        edges = np.geomspace(size[0], size[-1], _CHANNELS + 1)
        amounts = np.maximum(np.diff(np.interp(edges, size, below)), 0.0)
        distribution = Distribution(edges * 1e6, amounts / amounts.sum(), "volume")
        level = g_level(self.speed, self.detector_radius)
        # Called for its warning, if the large particles are beyond Stokes' law.
        stokes_velocity(
            distribution.percentile(90) / 1e6, self.density, self.liquid_density, self.viscosity, level
        )
        return distribution

    def matching_density(self, time: ArrayLike, turbidity: ArrayLike, counted: Distribution) -> float:
        """Find the particle density at which a trace has a counter's median by volume.

        Parameters
        ----------
        time : array, in s
            The readings' times from the injection. Readings up to then are the baseline; without any, it is
            zero.
        turbidity : array
            The readings, in any unit.
        counted : Distribution
            The same particles, as a counter measured them.

        Returns
        -------
        float, in kg/m³
            The particles' density.

        Raises
        ------
        UndeterminedError
            If no density makes the two medians agree.
        """
        target = counted.to("volume").percentile(50)

        def miss(ln_difference: float) -> float:
            tried = replace(self, density=self.liquid_density + math.exp(ln_difference))
            return math.log(tried.sizes(time, turbidity).percentile(50) / target)

        with warnings.catch_warnings(action="ignore", category=RangeWarning):
            miss(0.0)  # a trace that shows nothing says so itself
            try:
                density = self.liquid_density + math.exp(regula_falsi(miss, 0.0, 10.0, 1e-8))
            except UndeterminedError:
                raise UndeterminedError("no density makes the two medians agree") from None
        replace(self, density=density).sizes(time, turbidity)  # for the warnings that hold there
        return density
