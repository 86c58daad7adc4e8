# A lab's folders as they were kept: one logbook, and counts named by habit. docs/how-to/old-folders.md explains it.
# All its counts are simulated, and truth.csv has the true values.

machines:
  rig:
    type: disc-stack
    outer_radius_m: 0.076
    inner_radius_m: 0.036
    half_angle_deg: 38
    gap_mm: 0.5
    spacer_ribs: 8
    spacer_rib_width_mm: 6
    feed_zones:
      full-hermetic:
        rib_radius_m: 0.021
      hydro-hermetic:
        rib_radius_m: 0.0275
      semi-hermetic: {}
materials:
  pvac:
    density_kg_m3: 1190
    gsd: 1.45
  soya:
    density_kg_m3: 1092
    liquid_density_kg_m3: 1002
    viscosity_mPa_s: 1.0
    gsd: 1.4
    shear_sensitive: true
    od_linear_limit: 0.25
analysis:
  reference_feed_zone: full-hermetic
logbook: logbook.xlsx
file_names:
- '{trial} {stream}{run}{repeat}.txt'
- '{trial} {stream}{repeat}.txt'
aliases:
  headings:
    Inlet: feed_zone
  stream:
    F: feed
    S: supernatant
    B: blank
  feed_zone:
    FH: full-hermetic
    HH: hydro-hermetic
  material:
    latex: pvac
