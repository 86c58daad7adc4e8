machines:
  valve:
    type: other # needs no flow, speed or temperature
materials:
  precipitate:
    shear_sensitive: true
