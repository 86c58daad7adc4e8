"""Formulas: SI numbers in, SI numbers out. Speeds are in rad/s and angles in radians."""

from centrilab.physics.disc_flow import gap_number, stack_pressure_drop
from centrilab.physics.filtration import cake_radius, cake_resistance, filtration_time
from centrilab.physics.optics import extinction, line_start_diameter, specific_turbidity
from centrilab.physics.rotors import complete_capture_size, pelleted_share
from centrilab.physics.settling import (
    critical_size,
    g_level,
    hindered_drag,
    hindered_factor,
    recovery,
    relaxation_time,
    reynolds_number,
    settling_time,
    spin_test_velocity,
    stokes_velocity,
)
from centrilab.physics.shear import (
    camp_number,
    feed_zone_power,
    kolmogorov_length,
    largest_aggregate,
    pressure_power,
    stirrer_power,
    velocity_gradient,
)
from centrilab.physics.sigma import sigma_bottle, sigma_bowl, sigma_disc_stack, spacer_rib_factor
from centrilab.physics.sizing import (
    Span,
    capacity,
    clarification,
    discharge_loss,
    efficiency_factor,
    fill_time,
    scale_down_discs,
    scale_down_spin,
    scale_flow,
    scale_sigma,
    sigma_needed,
)
from centrilab.physics.water import water_properties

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
