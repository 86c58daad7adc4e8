"""The columns that are no field of a run: those of the other tables, and the flags."""

from centrilab.report.tables.column import Quantity

# fmt: off
FLAGS = Quantity("flags", "Flags", meaning="The codes of the run's problems, parted by semicolons.")

OTHERS = [
    Quantity("runs", "Runs", meaning="How many runs the row rests on."),
    Quantity("inverted_runs", "Inverted", meaning="How many of them have a sheared median."),
    Quantity("pairs", "Pairs", meaning="How many paired comparisons the row rests on."),
    Quantity("parameter", "Parameter", meaning="Which of the curve's parameters the row is for, k or n."),
    Quantity(
        "slope", "Slope", decimals=4, has_se=True,
        meaning="The parameter's slope against ln q, with q in L/(h m²). Empty with one q.",
    ),
    Quantity(
        "intercept", "Intercept", decimals=4, has_se=True,
        meaning="The value at ln q = 0; with one q, the mean.",
    ),
    Quantity(
        "scatter", "Scatter", decimals=3,
        meaning="Standard deviation between runs, beyond their own errors.",
    ),
    Quantity(
        "day_scatter", "Scatter between days", decimals=3,
        meaning="Standard deviation of ln k between trials: theirs, pooled with an assumed 0.02.",
    ),
    Quantity("q_min_L_h_m2", "Lowest q", unit="L/(h m²)", decimals=3, meaning="The lowest calibrated q."),
    Quantity("q_max_L_h_m2", "Highest q", unit="L/(h m²)", decimals=3, meaning="The highest calibrated q."),
    Quantity(
        "left_out_error", "Leave-one-out error", decimals=3,
        meaning="The rms error of each run's yield as the other runs predict it.",
    ),
    Quantity("source", "Taken from", meaning="The file, where another campaign made the calibration."),
    Quantity(
        "regressors", "Regressors",
        meaning="Each further term's coefficient, lowest and highest value, as JSON.",
    ),
    Quantity(
        "covariance", "Covariance",
        meaning="This parameter's rows of the coefficients' covariance and the scatter, as JSON.",
    ),
    Quantity(
        "scale_se", "Shared error of k",
        meaning="The relative error that the density of the calibrating material gives.",
    ),
    Quantity("calibrated_with", "Calibrated with", meaning="The materials of its runs, as JSON."),
    Quantity(
        "ranges", "Ranges",
        meaning="The lowest and highest flow, discs, speed, temperature and median over d_c, as JSON.",
    ),
    Quantity("rival_models", "Rival models", meaning="Other models that the runs cannot reject, as JSON."),
    Quantity("residuals", "Residuals", meaning="How far a typical run lies from the line, as JSON."),
    Quantity("format", "Format", meaning="The version of this table's layout."),
    Quantity("model", "Model", meaning="What k and n are regressed on."),
    Quantity("used", "In use", meaning="Whether this model, or this count, is used."),
    Quantity(
        "k_shift", "Shift in k", decimals=3, has_se=True,
        meaning="How far the feed zone moves k, at equal q.",
    ),
    Quantity(
        "n_shift", "Shift in n", decimals=2, has_se=True,
        meaning="How far the feed zone moves n, at equal q.",
    ),
    Quantity(
        "p_value", "p", decimals=3,
        meaning="The chance of so large a shift if the feed zone has no effect.",
    ),
    Quantity(
        "verdict", "Verdict",
        meaning="What the data show. Where there is a conclusion, that says more. For a shear law, it says "
        "why there is none, or what is unchecked.",
    ),
    Quantity("compared", "Compared", meaning="The column of runs.csv that tells the designs apart."),
    Quantity("rank", "Rank", meaning="The place in the order. In a control, it is no merit."),
    Quantity("design", "Design", meaning="The entry in the compared column."),
    Quantity("against", "Against", meaning="The design that it is compared with."),
    Quantity(
        "measure", "Measure",
        meaning="What is ranked: the sheared median or else the yield; a measured sheared median; lysis.",
    ),
    Quantity(
        "ratio", "Ratio", decimals=2,
        meaning="The design over the one that it is compared with, within matched sets.",
    ),
    Quantity(
        "ratio_low", "95 % from", decimals=2,
        meaning="Lower end of the ratio's interval. Empty where the runs give no error.",
    ),
    Quantity("ratio_high", "95 % to", decimals=2, meaning="Upper end of the ratio's interval."),
    Quantity(
        "lysis_difference", "Difference in lysis", decimals=4,
        meaning="The design less the one that it is compared with, where a lysis of 0 or less has no ratio.",
    ),
    Quantity("lysis_difference_low", "95 % from", decimals=4, meaning="Lower end of the difference."),
    Quantity("lysis_difference_high", "95 % to", decimals=4, meaning="Upper end of the difference."),
    Quantity("yield_ratio", "Yield ratio", decimals=2, meaning="The same sets' ratio of yields."),
    Quantity("yield_ratio_low", "95 % from", decimals=2, meaning="Lower end of the yield ratio's interval."),
    Quantity("yield_ratio_high", "95 % to", decimals=2, meaning="Upper end of the yield ratio's interval."),
    Quantity(
        "exponent", "Exponent", decimals=2, has_se=True,
        meaning="The power of the rib velocity that the sheared median follows, with one intercept for each "
        "trial.",
    ),
    Quantity("trials", "Trials", meaning="How many trials the row rests on."),
    Quantity(
        "typical_median_um", "Median there", unit="µm", decimals=2,
        meaning="The sheared median at this rib velocity, for a typical batch.",
    ),
    Quantity("shear_driver", "x", meaning="The column of runs.csv that is the x of median = C x^−m."),
    Quantity(
        "exponent_m", "m", decimals=3, has_se=True,
        meaning="The m of median = C x^−m. It is above 0 if the median falls with x.",
    ),
    Quantity(
        "coefficient_C_um", "C", unit="µm", decimals=2, has_se=True,
        meaning="The law's median at x = 1 W/kg or 1 bar, which may lie far outside the runs.",
    ),
    Quantity(
        "driver_min", "Lowest x",
        meaning="The lowest x of the fitted runs, in its own unit. The law holds from here.",
    ),
    Quantity(
        "driver_max", "Highest x",
        meaning="The highest x of the fitted runs, in its own unit. The law holds up to here.",
    ),
    Quantity(
        "unbroken_runs", "Unbroken, left out",
        meaning="How many runs were left out, since their median is above 0.9 of the feed's, or within two "
        "standard errors of it.",
    ),
    Quantity("curve", "Curve", meaning="The form of the grade-efficiency curve."),
    Quantity(
        "delta_aic", "ΔAIC", decimals=1,
        meaning="Akaike's criterion less the best curve's. Below 2 is as good; above 10 is ruled out.",
    ),
    Quantity(
        "curve_d50_um", "d50", unit="µm", decimals=2, has_se=True,
        meaning="The curve's cut size, apart from any bypass.",
    ),
    Quantity(
        "steepness", "Steepness", decimals=2, has_se=True,
        meaning="RRSB's n, the log-normal's 1/ln gsd, the power law's exponent, or Molerus–Hoffmann's a.",
    ),
    Quantity(
        "bypass", "Bypass", decimals=3, has_se=True,
        meaning="The fraction that is captured whatever its size.",
    ),
    Quantity(
        "sheared_share", "Share of sheared feed", decimals=3, has_se=True,
        meaning="The interval's share of the sheared feed: (1 − E) ΔF_supernatant / (1 − T), where 1 − T is "
        "at least 0.1.",
    ),
    Quantity(
        "mean_residence_time_s", "Mean residence time", unit="s", decimals=1,
        meaning="The mean time that the liquid stays: the first moment of E(t).",
    ),
    Quantity("variance_s2", "Variance", unit="s²", decimals=0, meaning="The variance of the residence time."),
    Quantity(
        "t99_s", "99 % has left after", unit="s", decimals=0,
        meaning="The time from the injection until 99 % of the tracer has left.",
    ),
    Quantity("holdup_L", "Hold-up", unit="L", decimals=2, meaning="Flow times mean residence time."),
    Quantity(
        "v99_L", "V99", unit="L", decimals=1,
        meaning="The volume passed when 99 % has left: the least to run before sampling.",
    ),
    Quantity(
        "dispersion_number", "Dispersion number", decimals=3,
        meaning="Of a closed vessel: 0 is plug flow.",
    ),
    Quantity("baseline", "Baseline", meaning="In the signal's own unit."),
    Quantity(
        "injection_s", "Injection at", unit="s",
        meaning="On the file's time axis; from its first reading, if that is a clock.",
    ),
    Quantity("severity", "Severity", meaning="An error costs a result; a warning says why one may be wrong."),
    Quantity("code", "Code", meaning="The kind of problem."),
    Quantity("file", "File", meaning="The file concerned, from the trial's folder."),
    Quantity("message", "Message", meaning="What was found, and what to do."),
    Quantity("size_um", "Size", unit="µm", decimals=3, meaning="The mean of the interval's edges."),
    Quantity("lower_um", "From", unit="µm", decimals=3, meaning="The interval's lower edge."),
    Quantity("upper_um", "To", unit="µm", decimals=3, meaning="The interval's upper edge."),
    Quantity("d_over_dc", "d/d_c", decimals=3, meaning="Reduced size; with a density law, √(v_g/q)."),
    Quantity(
        "feed_counts", "Feed counts", decimals=0,
        meaning="Particles counted in the feed, less the blank.",
    ),
    Quantity(
        "grade_efficiency", "T", decimals=3, has_se=True,
        meaning="The fraction of this size that is captured. Empty if not measured.",
    ),
    Quantity("grade_efficiency_fitted", "T fitted", decimals=3, meaning="The run's RRSB curve at this size."),
    Quantity("residual", "Residual", decimals=3, meaning="T less T fitted."),
]

CONCLUSIONS = [
    Quantity(
        "conclusion", "Conclusion",
        meaning="What the 95 % interval says: differ; barely shown; alike, within analysis.resolve; or "
        "cannot tell.",
    ),
    Quantity(
        "sets_needed", "Sets needed", decimals=0,
        meaning="How many matched sets in all would find a difference of analysis.resolve four times in "
        "five.",
    ),
    Quantity(
        "hangs_on", "Hangs on trial",
        meaning="Up to eight trials, without any one of which the conclusion would be another.",
    ),
    Quantity(
        "turbidity_runs", "Yields from turbidity",
        meaning="How many of the row's runs have no other yield than that from turbidity.",
    ),
]
# fmt: on
