"""What each column of each sheet means: for the manual, and for the hints in a drafted workbook."""

from centrilab.campaign.sheets.columns import CURVE, LOGBOOK, RUNS, SAMPLES, TURBIDITY

_NOTES = "Any remark of your own. It is passed over."
_RUNS = {
    "run": "The run's name, which is the same in every sheet of the trial. It is always needed.",
    "machine": "One of the machines in config.yaml. It is needed, here or in trial.yaml.",
    "material": "One of the materials in config.yaml. It is needed, here or in trial.yaml.",
    "feed_zone": "The design of the feed zone. It may be any name, and need not be in config.yaml.",
    "disc_position": (
        "Where the active discs sit in the stack, as any text. Each position has its own calibration."
    ),
    "pair": (
        "A label that this run shares with a run of the reference design, or that run's name. It overrides "
        "the automatic pairing. A label with no partner in its own trial joins runs of other trials."
    ),
    "exclude": (
        "A reason to keep the run out of calibrations and comparisons. It is still worked out and shown. "
        "`NA`, `no` and `FALSE` are no reasons."
    ),
    "simulated": "`true` marks the run as simulated wherever it is shown.",
    "guessed": (
        "What `centrilab init` guessed. Check the row, then clear this cell. The row is flagged until you do."
    ),
    "flow_L_h": (
        "The feed's flow. Flow, speed and temperature are needed, here or in trial.yaml. Only a run that "
        "records just `k` and `n`, or one on a machine of type `other`, does without them."
    ),
    "speed_rpm": "The bowl's speed.",
    "rcf": (
        "The speed as a multiple of gravity at the machine's outer radius, in place of `speed_rpm`. Where "
        "both stand in one row, the speed wins."
    ),
    "discs": (
        "The number of active discs in this run. It is needed for a disc stack that is given by its geometry."
    ),
    "temperature_C": "The feed's temperature. It sets the density and viscosity of a liquid that is water.",
    "supernatant_flow_L_h": (
        "The supernatant's flow, for a machine whose stream of solids is not negligible."
    ),
    "density_kg_m3": "The density of this batch's particles, in place of the material's.",
    "liquid_density_kg_m3": "The density of this batch's liquid, in place of the material's.",
    "viscosity_mPa_s": "The viscosity of this batch's liquid, in place of the material's.",
    "solids_fraction": "This batch's solids by volume, in place of the material's.",
    "spin_time_s": "For a bottle, the time of the whole run with its ramps. It takes the place of the flow.",
    "spin_volume_mL": "For a bottle, the volume that it held, if that is not the machine's `volume_mL`.",
    "sampled_after_s": (
        "The time at this flow before the samples were drawn. The run is flagged if a tracer test shows "
        "that this was too soon."
    ),
    "sampled_after_L": (
        "The volume that passed before the samples were drawn. The run is flagged if this is less than the "
        "V99 of a tracer test."
    ),
    "yield": (
        "A recorded yield, for a run whose raw files are lost. Raw files win over this and every other "
        "recorded result, and a disagreement is flagged. Write a fraction, or give the % sign."
    ),
    "yield_se": "The standard error of the recorded yield.",
    "feed_median_um": "The feed's recorded median size, by volume.",
    "feed_gsd": "The feed's recorded geometric standard deviation.",
    "k": "The recorded position of the run's own curve, T = 1 − exp(−(k d/d_c)^n).",
    "n": "The recorded steepness of that curve.",
    "od_feed": "The feed's recorded optical density.",
    "od_supernatant": "The supernatant's recorded optical density.",
    "feed_solids": (
        "The feed's suspended solids, as a fraction (0.04), a percentage (4 %) or a concentration (40 g/L). "
        "A run's three must be all by mass, all by volume or all concentrations. If any bare number of a "
        "trial is above 1, none of its bare numbers is read. The headings `Feed PCV` and `PCV` mean this "
        "column."
    ),
    "supernatant_solids": (
        "The supernatant's suspended solids. With the feed's, they give a yield without any sizes. The "
        "heading `Centrate PCV` means this column."
    ),
    "sediment_solids": (
        "The sediment's solids. Without them, the yield from solids is approximate, with a warning. The "
        "heading `Sediment PCV` means this column."
    ),
    "marker_feed": (
        "A marker that lysed cells release, such as LDH, in the feed's liquid. A run's three markers give "
        "its lysis, and may be in any one unit. The heading `LDH feed` means this column."
    ),
    "marker_supernatant": (
        "The marker in the supernatant. The headings `LDH supernatant` and `LDH` mean this column, but `LDH "
        "(%)` is only carried through."
    ),
    "marker_total": "The marker in fully lysed feed. The heading `LDH total` means this column.",
    "dissipation_W_kg": (
        "The energy dissipation that a `sheared` sample went through. It is used for the shear law."
    ),
    "pressure_drop_bar": (
        "The pressure drop that a `sheared` sample went through. It is used for the shear law."
    ),
    "feed_dilution": (
        "The dilution of those of the feed's counts and readings that state none themselves, and of "
        "`od_feed`. A warning says so where it multiplies a recorded optical density, or serves both counts "
        "and turbidity."
    ),
    "supernatant_dilution": "The same for the supernatant's counts and readings, and for `od_supernatant`.",
    "size_min_um": (
        "Only the whole channels above this size count, in every stream of the run and in its yield. Use it "
        "to cut off noise."
    ),
    "size_max_um": "Only the whole channels below this size count. Use it to cut off bubbles.",
    "curve_k": (
        "With `curve_n`, the curve by which this run is predicted and inverted, in place of the calibration."
    ),
    "curve_n": "The steepness that goes with `curve_k`.",
}
_SAMPLES = {
    "file": (
        "The size file's path, from the trial's folder. Of a path on another computer, the ending is looked "
        "for in that folder."
    ),
    "run": (
        "The run's name, as in the sheet of runs. A feed or blank with no run serves every run of the trial."
    ),
    "stream": (
        "Where the sample was taken: `feed`, `supernatant`, `sediment`, `sheared` or `blank`. A `sheared` "
        "sample is one taken after a pump, valve or other shear, and needs no supernatant."
    ),
    "dilution": (
        "How many times the sample was diluted before it was counted. `50` and `1:50` are 50, and `1+50` is "
        "51. It overrides the file's own."
    ),
    "volume_mL": "The volume that was counted. It overrides the file's own.",
    "time_s": "The time for which the sample was counted. It overrides the file's own.",
    "sample": "Picks one from a file of several, by its name or as `#3` for the third.",
    "format": "The name of a reader, or of a format that config.yaml describes. It is seldom needed.",
    "basis": (
        "What the amounts measure, for a file that does not say or holds several: `number`, `area`, "
        "`volume`, or `mass`, which is read as volume. Where the file says otherwise, the file wins, with a "
        "warning."
    ),
    "unit": (
        "The unit of the sizes, for a file that does not say: `nm`, `um` or `mm`. Any other text is left "
        "out, with a warning."
    ),
    "column": (
        "The column of the amounts, by heading or number. In a list of particles, it is the column of their "
        "sizes."
    ),
    "instrument": (
        "What the sample was measured on, where there was more than one instrument. Letter case does not "
        "matter. An empty cell means the instrument that the run's other files of that format name. If they "
        "name none, it is an instrument of its own."
    ),
    "exclude": (
        "A reason to leave this count out. It is still shown, and need not be readable. `no`, `N`, `FALSE`, "
        "`0`, `NA` and `-` are no reasons."
    ),
    "notes": _NOTES,
    "guessed": _RUNS["guessed"],
}
_TURBIDITY = {
    "run": (
        "The run's name, as in the sheet of runs. A feed, blank or clarified liquid with no run serves "
        "every run of the trial."
    ),
    "stream": (
        "What was read: `feed`, `supernatant`, `blank` or `clarified`. The blank is taken off the others, "
        "and `clarified` is a fully spun reference."
    ),
    "od": (
        "The reading, as an optical density or a turbidity. Headings such as `OD660`, `A600`, `NTU` and "
        "`FNU` mean it too. Repeats are averaged."
    ),
    "time_s": (
        "The time since the feed was turned on. Readings at four or more times are a curve over time, and "
        "those at fewer are repeats."
    ),
    "dilution": (
        "How many times the sample was diluted before it was read. One sample at four or more dilutions is "
        "a dilution series."
    ),
    "exclude": "A reason to leave this reading out.",
    "notes": _NOTES,
}
_CURVE = {
    "run": "The run's name, as in the sheet of runs.",
    "size_um": "The particle size.",
    "grade_efficiency": "The fraction of that size that is captured.",
    "notes": _NOTES,
}

# By the sheet's stem, and then by the column's name.
MEANINGS = {
    RUNS.stem: _RUNS,
    LOGBOOK.stem: {"trial": "The trial's name. It must be filled in every row.", **_RUNS},
    SAMPLES.stem: _SAMPLES,
    TURBIDITY.stem: _TURBIDITY,
    CURVE.stem: _CURVE,
}
