# Prediction from yields alone. The yields and their q are published; see the trial's notes.
machines:
  pilot: # assumed: it only turns each published q into a flow
    sigma_m2: 1000
    sigma_speed_rpm: 8000

materials:
  e-coli:
    density_kg_m3: 1090 # assumed; it plays no part while the liquid stays the same
