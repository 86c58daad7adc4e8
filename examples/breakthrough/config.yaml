# Simulated turbidity over time. See docs/method/turbidity.md.

machines:
  pilot:
    type: disc-stack
    outer_radius_m: 0.076
    inner_radius_m: 0.036
    half_angle_deg: 38

materials:
  yeast:
    density_kg_m3: 1100
