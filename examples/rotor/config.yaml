# Four bench rotors, two swinging and two at a fixed angle. docs/method/rotors.md explains the example.

trials: data
results: results

machines: # the volumes are nominal; they change Σ and the flow, but no size
  sw-40:
    type: bottle # a swinging rotor
    outer_radius_m: 0.1588 # of the tube's bottom
    inner_radius_m: 0.0667 # of the liquid's surface
    volume_mL: 14
  mls-50: {type: bottle, outer_radius_m: 0.0958, inner_radius_m: 0.0475, volume_mL: 5}
  type-45:
    type: bottle
    outer_radius_m: 0.1038
    inner_radius_m: 0.0359
    volume_mL: 94
    tube_diameter_m: 0.038 # these two make it a fixed-angle rotor
    tube_angle_deg: 24 # from the axis
  f-45:
    type: bottle
    outer_radius_m: 0.082
    inner_radius_m: 0.054
    volume_mL: 1.5
    tube_diameter_m: 0.011
    tube_angle_deg: 45

materials:
  vesicles:
    density_kg_m3: 1150
    liquid_density_kg_m3: 1000
    viscosity_mPa_s: 1.55
    gsd: 1.4
