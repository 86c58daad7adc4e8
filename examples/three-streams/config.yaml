# A screen has no Σ, so it needs no geometry, and its material needs no density.
machines:
  screen:
    type: other
materials:
  quartz: {}
