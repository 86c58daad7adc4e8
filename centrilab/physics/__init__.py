"""Formulas: SI numbers in, SI numbers out. Speeds are in rad/s and angles in radians.

Each numeric argument may be a list, a numpy array or a pandas Series, and they are broadcast together.
The works that the References name are listed in the manual's bibliography.
"""

from centrilab.physics import disc_flow, filtration, optics, rotors, settling, shear, sigma, sizing, water
from centrilab.physics.interface import public
from centrilab.physics.sizing import Span

gap_number = public(disc_flow.gap_number)
stack_pressure_drop = public(disc_flow.stack_pressure_drop)

cake_radius = public(filtration.cake_radius)
cake_resistance = public(filtration.cake_resistance)
filtration_time = public(filtration.filtration_time)

extinction = public(optics.extinction)
line_start_diameter = public(optics.line_start_diameter)
specific_turbidity = public(optics.specific_turbidity)

complete_capture_size = public(rotors.complete_capture_size)
pelleted_share = public(rotors.pelleted_share)

critical_size = public(settling.critical_size)
g_level = public(settling.g_level)
hindered_drag = public(settling.hindered_drag)
hindered_factor = public(settling.hindered_factor)
recovery = public(settling.recovery)
relaxation_time = public(settling.relaxation_time)
reynolds_number = public(settling.reynolds_number)
settling_time = public(settling.settling_time)
spin_test_velocity = public(settling.spin_test_velocity)
stokes_velocity = public(settling.stokes_velocity)

camp_number = public(shear.camp_number)
feed_zone_power = public(shear.feed_zone_power)
kolmogorov_length = public(shear.kolmogorov_length)
largest_aggregate = public(shear.largest_aggregate)
pressure_power = public(shear.pressure_power)
stirrer_power = public(shear.stirrer_power)
velocity_gradient = public(shear.velocity_gradient)

sigma_bottle = public(sigma.sigma_bottle)
sigma_bowl = public(sigma.sigma_bowl)
sigma_disc_stack = public(sigma.sigma_disc_stack)
spacer_rib_factor = public(sigma.spacer_rib_factor)

capacity = public(sizing.capacity)
clarification = public(sizing.clarification)
discharge_loss = public(sizing.discharge_loss)
efficiency_factor = public(sizing.efficiency_factor)
fill_time = public(sizing.fill_time)
scale_down_discs = public(sizing.scale_down_discs)
scale_down_spin = public(sizing.scale_down_spin)
scale_flow = public(sizing.scale_flow)
scale_sigma = public(sizing.scale_sigma)
sigma_needed = public(sizing.sigma_needed)

water_properties = public(water.water_properties)

__all__ = [
    "Span",
    "cake_radius",
    "cake_resistance",
    "camp_number",
    "capacity",
    "clarification",
    "complete_capture_size",
    "critical_size",
    "discharge_loss",
    "efficiency_factor",
    "extinction",
    "feed_zone_power",
    "fill_time",
    "filtration_time",
    "g_level",
    "gap_number",
    "hindered_drag",
    "hindered_factor",
    "kolmogorov_length",
    "largest_aggregate",
    "line_start_diameter",
    "pelleted_share",
    "pressure_power",
    "recovery",
    "relaxation_time",
    "reynolds_number",
    "scale_down_discs",
    "scale_down_spin",
    "scale_flow",
    "scale_sigma",
    "settling_time",
    "sigma_bottle",
    "sigma_bowl",
    "sigma_disc_stack",
    "sigma_needed",
    "spacer_rib_factor",
    "specific_turbidity",
    "spin_test_velocity",
    "stack_pressure_drop",
    "stirrer_power",
    "stokes_velocity",
    "velocity_gradient",
    "water_properties",
]
