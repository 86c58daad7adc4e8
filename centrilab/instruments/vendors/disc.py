"""A disc photosedimentometer's trace, as a sample. The file holds no constants, so its format must."""

import math
import warnings

from centrilab.analysis.signals.photosedimentometer import Photosedimentometer
from centrilab.errors import InputError, RangeWarning
from centrilab.instruments.document import Document
from centrilab.instruments.layout import Disc
from centrilab.instruments.loggers.trace import read_trace
from centrilab.instruments.sample import Sample
from centrilab.problems.error_codes import ErrorCode


def read_disc(document: Document, disc: Disc) -> list[Sample]:
    """The distribution of Stokes diameters that the trace gives."""
    trace = read_trace(document, disc.column, disc.time_column, disc.time_unit)
    instrument = Photosedimentometer(
        speed=disc.speed_rpm * math.pi / 30,
        start_radius=disc.start_radius_m,
        detector_radius=disc.detector_radius_m,
        density=disc.density_kg_m3,
        liquid_density=disc.liquid_density_kg_m3,
        viscosity=disc.viscosity_mPa_s / 1000,
        wavelength=disc.wavelength_nm / 1e9,
        refractive_index=disc.refractive_index,
        liquid_refractive_index=disc.liquid_refractive_index,
    )
    with warnings.catch_warnings(record=True, action="always", category=RangeWarning) as caught:
        try:
            sizes = instrument.sizes(trace.time - disc.injection_s, trace.signal)
        except ValueError as error:
            raise InputError(f"gives no sizes: {error}.", ErrorCode.BAD_TRACE) from None
    messages = (*trace.warnings, *(str(warning.message) for warning in caught or ()))
    note = f"The sizes are Stokes diameters, for particles of {disc.density_kg_m3:g} kg/m³."
    return [
        Sample(
            "",
            "",
            sizes,
            "shares",
            simulated=trace.simulated,
            notes=(note,),
            warnings=messages,
            source="the trace",
        )
    ]
