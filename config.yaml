# A centrilab campaign, with the machines and materials of the example.
# The manual, under docs/reference, lists every key.

trials: data # one folder for each trial, from this file's folder
results: results # written by centrilab, and safe to delete

machines:
  # The thesis's scaled-down Westfalia BSB 7. Its trials are real measurements.
  bsb7: &bsb7
    type: disc-stack
    outer_radius_m: 0.076 # of the discs
    inner_radius_m: 0.036
    half_angle_deg: 38 # between a disc and the axis
    gap_mm: 0.5
    spacer_ribs: 8 # 0 for point spacers
    spacer_rib_width_mm: 6
    # Without the geometry, give the maker's figure instead:
    # sigma_m2: 625
    # sigma_speed_rpm: 9350
    # calibration: ../latex/results/tables/calibration.csv # use another campaign's
    feed_zones: # a design needs an entry only for its geometry
      full-hermetic:
        rib_radius_m: 0.021
        # For power per volume, G and the Kolmogorov length:
        # distributor_radius_m: 0.0109
        # volume_L: 0.3
      hydro-hermetic:
        rib_radius_m: 0.0275
      semi-hermetic: {}
  # The simulated trials have a machine of their own, so that they never enter a real calibration.
  rig: *bsb7

materials:
  pvac: # polyvinyl acetate latex. It does not break, so its runs calibrate the machine
    density_kg_m3: 1190 # the liquid is water at the run's temperature unless given
    gsd: 1.45 # assumed; used only where no feed was sized
  soya: # protein precipitate. It breaks, so its runs are inverted for the sheared median
    density_kg_m3: 1092
    liquid_density_kg_m3: 1002
    viscosity_mPa_s: 1.0
    gsd: 1.4 # assumed
    shear_sensitive: true
    # sheared_gsd: 1.6 # the width of what reaches the discs, where it is not the feed's
    od_linear_limit: 0.25 # a reading above this is flagged
    # Standard errors, for the sheared median's interval. One that is not given counts as zero.
    # density_se_kg_m3: 10
    # gsd_se: 0.05
    # For aggregates that get lighter as they grow, in place of density_kg_m3:
    # density_law: {base_kg_m3: 1004, coefficient_kg_m3: 246, exponent: 0.408}

analysis:
  intervals: 26 # channels are merged into this many
  min_feed_counts: 10 # an interval with fewer is not measured
  dilution_cv: 0.01 # the relative error of each dilution
  # The errors of one count beyond Poisson's are learnt from each trial's repeats, unless you know them:
  # count_errors: {level: 0.02, size_scale: 0.002, interval: 0.03}
  estimator: weighted # or thesis, which is unweighted; a tabulated curve always gets that
  regressors: [] # terms of the calibration besides ln q, such as [ln Q]; auto takes those that the runs support
  reference_feed_zone: full-hermetic # the design that the others are compared with
  compare: feed_zone # the column of runs.csv whose entries are ranked, such as rib_body
  resolve: 0.05 # the least difference between designs that matters, as a fraction

report:
  formats: [svg] # of the figures' files; add pdf or png
  style: colour # or print, which is black and white
  width_mm: 120 # of each figure; its text stays at 9 pt
  # labels: {pvac: PVAc latex, bsb7: Westfalia BSB 7} # names to print in place of ids
  # template: faculty.docx # whose styles and page size the Word chapter takes
  # chapter: {runs: [V31], results: [measurements, differences]} # what the chapter shows, in order

# Only for a size file that centrilab does not recognise; see docs/reference/size-files.md.
# formats:
#   old-counter:
#     match: ELZONE 180 # text that these files hold
#     channel: 1 # a column, by number or heading; or else lower, upper, centre
#     amount: 2
#     basis: number
#     size_range_um: [0.6, 6.0] # where the file has only channel numbers
