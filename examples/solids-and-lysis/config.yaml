# Yield from solids contents, and lysis from a released marker. The numbers are invented.
machines:
  pilot:
    sigma_m2: 2000
    sigma_speed_rpm: 8000

materials:
  cells:
    density_kg_m3: 1060
