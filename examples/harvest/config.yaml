# A cell harvest at three speeds and four flows, with turbidity, solids and lysis. The data are simulated.
machines:
  pilot:
    sigma_m2: 4000
    sigma_speed_rpm: 7500
materials:
  cells:
    density_kg_m3: 1060
    liquid_density_kg_m3: 1005
    viscosity_mPa_s: 1.05
