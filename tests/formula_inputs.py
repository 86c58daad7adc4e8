"""Sound inputs for every formula of `centrilab.physics`."""

import inspect
import math

from centrilab import physics

FORMULAS = sorted(set(physics.__all__) - {"Span"})

# For each input, what is typed and what that is in SI.
_INPUTS = {
    "gap spacing rib_width tube_diameter": ("5 mm", 0.005),
    "height length outer_radius radius detector_radius": ("20 cm", 0.2),
    "inner_radius start_radius liquid_radius": ("50 mm", 0.05),
    "cake_radius": ("0.1 m", 0.1),
    "diameter coefficient": ("2 µm", 2e-6),
    "wavelength": ("450 nm", 4.5e-7),
    "speed": ("3000 rpm", 100 * math.pi),
    "half_angle tube_angle": ("45°", math.pi / 4),
    "flow": ("360 L/h", 1e-4),
    "to_flow near_flow": ("3.6 m3/h", 1e-3),
    "density": ("1.2 g/cm3", 1200),
    "liquid_density cake_density": ("1 kg/L", 1000),
    "density_difference": ("-100 kg/m3", -100),
    "solids": ("16 g/L", 16),
    "viscosity": ("2 cP", 0.002),
    "kinematic_viscosity": ("2 cSt", 2e-6),
    "time": ("2 min", 120),
    "volume space": ("500 mL", 5e-4),
    "discharged": ("1 L", 1e-3),
    "area sigma to_sigma sigma_per_disc bottle_sigma": ("20000 cm2", 2),
    "pressure pressure_drop": ("0.2 MPa", 2e5),
    "power": ("0.5 kW", 500),
    "resistance gradient": ("3900 1/s", 3900),
    "velocity": ("3.6 mm/h", 1e-6),
    "temperature": ("68 degF", 293.15),
    "g_level": ("100 x g", 100),
    "relative_index constant power_number exponent slip_exponent": ("1.1", 1.1),
    "feed feed_solids ramp_up ramp_down": ("10 %", 0.1),
    "cake sediment_solids captured": ("0.5", 0.5),
    "effluent supernatant": ("0.05", 0.05),
    "clarified": ("0.01", 0.01),
    "discs ribs": ("8", 8),
    "kind": ("60 %", 0.6),
    "to_kind": ("tubular", "tubular"),
    "law": ("cube-root", "cube-root"),
    "form": ("records", "records"),
    "convention": ("50-percent-cut", "50-percent-cut"),
}
INPUTS = {name: value for names, value in _INPUTS.items() for name in names.split()}
OWN_INPUTS = {
    "hindered_factor": {"solids": ("10 %", 0.1)},
    "line_start_diameter": {"density_difference": ("0.1 g/mL", 100)},
}


def inputs_of(name):
    """For each of a formula's arguments, what is typed and what that is in SI."""
    known = INPUTS | OWN_INPUTS.get(name, {})
    return {argument: known[argument] for argument in inspect.signature(getattr(physics, name)).parameters}
