# Fat that rises in a small cream separator. The machine and its data are simulated.

trials: data
results: results

machines:
  separator:
    type: disc-stack
    outer_radius_m: 0.05
    inner_radius_m: 0.018
    half_angle_deg: 40

materials:
  milk-fat:
    density_kg_m3: 900 # below the liquid's, so the globules rise
    liquid_density_kg_m3: 1020 # skim milk at 50 °C
    viscosity_mPa_s: 1.0
    gsd: 1.6
