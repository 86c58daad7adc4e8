"""The further columns of tables/runs.csv, in order: a run's results."""

from centrilab.report.tables.column import RunQuantity
from centrilab.stages.results.run_results import RunSummary, Source


def _why_no_curve(run: RunSummary) -> str:
    return run.curve.why_none


def _why_no_fit(run: RunSummary) -> str:
    if run.curve.source is Source.RECORDED:
        return "k and n were recorded, not fitted here"
    return run.curve.why_none


def _why_no_used_curve(run: RunSummary) -> str:
    return "" if run.expected.k.known else run.expected.why_none


def _why_no_interval(run: RunSummary) -> str:
    return "none of its inputs has a known error" if run.sheared.median_um.known else ""


# fmt: off
# Those that figures and findings refer to have a name.
YIELD = RunQuantity(
    "yield", "Yield", decimals=3, has_se=True,
    meaning="The fraction of the feed's solids that is captured.",
    value=lambda run: run.mass_yield,
    why_none=lambda run: run.capture.why_none,
)
TURBIDITY_YIELD = RunQuantity(
    "yield_od", "Turbidity yield", decimals=3, has_se=True,
    meaning="1 − supernatant OD / feed OD. Of a curve over time, it is that of the steady part.",
    value=lambda run: run.turbidity.mass_yield,
    why_none=lambda run: run.turbidity.why_none,
)
FEED_MEDIAN = RunQuantity(
    "feed_median_um", "Feed median", unit="µm", decimals=2, has_se=True,
    meaning="Median size of the feed, by volume.",
    value=lambda run: run.sizes.feed_median_um,
    why_none=lambda run: run.sizes.why_none,
)
FEED_GSD = RunQuantity(
    "feed_gsd", "Feed gsd", decimals=2, has_se=True,
    meaning="Geometric standard deviation of the feed, by volume.",
    value=lambda run: run.sizes.feed_gsd,
)
K = RunQuantity(
    "k", "k", decimals=3, has_se=True,
    meaning="The run's own k in T = 1 − exp(−(k d/d_c)^n): the curve's position.",
    value=lambda run: run.curve.k,
    why_none=_why_no_curve,
)
N = RunQuantity(
    "n", "n", decimals=3, has_se=True,
    meaning="The run's own n: the curve's steepness.",
    value=lambda run: run.curve.n,
    why_none=_why_no_curve,
)
CUT_SIZE = RunQuantity(
    "d50_um", "Cut size d50", unit="µm", decimals=2, has_se=True,
    meaning="The size of which half is captured, on the run's own curve.",
    value=lambda run: run.curve.d50_um,
    why_none=_why_no_curve,
)
PREDICTED_YIELD = RunQuantity(
    "yield_predicted", "Predicted yield", decimals=3, has_se=True,
    meaning="The yield that is predicted for the feed as measured, with no breakup.",
    value=lambda run: run.expected.mass_yield,
    why_none=lambda run: run.expected.why_none,
)
RC = RunQuantity(
    "rc", "R_c", decimals=3, has_se=True,
    meaning="Measured over predicted yield.",
    value=lambda run: run.expected.rc,
)
SHEARED_MEDIAN = RunQuantity(
    "sheared_median_um", "Sheared median", unit="µm", decimals=2, has_se=True,
    meaning="Median by volume of the feed that reaches the discs, from the yield. A "
    "self-check where nothing breaks.",
    value=lambda run: run.sheared.median_um,
    why_none=lambda run: run.sheared.why_none,
)
RELATIVE_YIELD = RunQuantity(
    "relative_yield", "Relative yield", decimals=3, has_se=True,
    meaning="Yield over that of the reference design at the same duty.",
    value=lambda run: run.relative.ratio,
    why_none=lambda run: run.relative.why_none,
)

RESULTS = [
    YIELD,
    RunQuantity(
        "yield_source", "Yield from",
        meaning="Where the yield is from: counter, three streams, recorded, solids or turbidity.",
        value=lambda run: run.capture.source,
    ),
    RunQuantity(
        "yield_from_turbidity", "Yield from turbidity",
        meaning="Whether the run has no other yield, so that all that follows from it is approximate.",
        value=lambda run: run.yield_from_turbidity,
    ),
    RunQuantity(
        "od_feed", "Feed OD", decimals=3, has_se=True,
        meaning="Optical density of the feed, after blank and dilution.",
        value=lambda run: run.turbidity.feed_od,
    ),
    RunQuantity(
        "od_supernatant", "Supernatant OD", decimals=3, has_se=True,
        meaning="Optical density of the supernatant, after blank and dilution.",
        value=lambda run: run.turbidity.supernatant_od,
    ),
    TURBIDITY_YIELD,
    RunQuantity(
        "clarification", "Clarification", decimals=3,
        meaning="(feed OD − supernatant OD) / (feed OD − clarified OD).",
        value=lambda run: run.turbidity.clarification,
    ),
    FEED_MEDIAN,
    RunQuantity(
        "feed_source", "Feed median from",
        meaning="Whether the feed's median was measured or recorded.",
        value=lambda run: run.sizes.median_source,
    ),
    FEED_GSD,
    RunQuantity(
        "gsd_source", "gsd from",
        meaning="Whether the feed's gsd was measured, recorded, or assumed from the material.",
        value=lambda run: run.sizes.gsd_source,
    ),
    RunQuantity(
        "supernatant_median_um", "Supernatant median", unit="µm", decimals=2, has_se=True,
        meaning="Median size of the supernatant, by volume.",
        value=lambda run: run.sizes.supernatant_median_um,
    ),
    K,
    N,
    RunQuantity(
        "estimator", "k and n from",
        meaning="How k and n were found: weighted, thesis or recorded.",
        value=lambda run: run.curve.source,
    ),
    RunQuantity(
        "fit_error", "Fit error", decimals=3,
        meaning="√(Σ residual² / (points − 2)).",
        value=lambda run: run.curve.fit_error,
        why_none=_why_no_fit,
    ),
    RunQuantity(
        "fit_r", "r", decimals=3,
        meaning="The fit's correlation: √(1 − Σ residual² / Σ (T − mean T)²).",
        value=lambda run: run.curve.fit_r,
    ),
    RunQuantity(
        "best_curve", "Best curve",
        meaning="The form of curve with the lowest Akaike criterion. RRSB is what is calibrated.",
        value=lambda run: run.curve.best_curve,
    ),
    CUT_SIZE,
    RunQuantity(
        "sharpness", "Sharpness", decimals=3, has_se=True,
        meaning="d25/d75 of the run's own curve; 1 is a perfect cut.",
        value=lambda run: run.curve.sharpness,
        why_none=_why_no_curve,
    ),
    RunQuantity(
        "curve_k", "k used", decimals=3, has_se=True,
        meaning="The k behind the prediction and the inversion.",
        value=lambda run: run.expected.k,
        why_none=_why_no_used_curve,
    ),
    RunQuantity(
        "curve_n", "n used", decimals=3, has_se=True,
        meaning="The n behind the prediction and the inversion.",
        value=lambda run: run.expected.n,
        why_none=_why_no_used_curve,
    ),
    RunQuantity(
        "curve_source", "Curve used",
        meaning="Where that curve is from: the calibration, the mean of one q, or runs.csv.",
        value=lambda run: run.expected.source,
    ),
    PREDICTED_YIELD,
    RC,
    RunQuantity(
        "supernatant_median_predicted_um", "Predicted supernatant median", unit="µm", decimals=2,
        meaning="The supernatant's predicted median by volume, with no breakup.",
        value=lambda run: run.expected.supernatant_median_um,
    ),
    SHEARED_MEDIAN,
    RunQuantity(
        "sheared_median_low_um", "95 % from", unit="µm", decimals=2,
        meaning="Lower end of the sheared median's 95 % interval.",
        value=lambda run: run.sheared.low_um,
        why_none=_why_no_interval,
    ),
    RunQuantity(
        "sheared_median_high_um", "95 % to", unit="µm", decimals=2,
        meaning="Upper end of the sheared median's 95 % interval.",
        value=lambda run: run.sheared.high_um,
        why_none=_why_no_interval,
    ),
    RunQuantity(
        "sheared_gsd", "gsd used", decimals=2,
        meaning="The width behind the sheared median: the material's sheared_gsd, or else the feed's.",
        value=lambda run: run.sheared.gsd.value,
        why_none=lambda run: run.sheared.why_none,
    ),
    RunQuantity(
        "interval_omits", "Interval leaves out",
        meaning="What has no known error, and so counts as exact.",
        value=lambda run: run.sheared.interval_omits,
    ),
    RunQuantity(
        "joint_median_um", "Median, runs together", unit="µm", decimals=2, has_se=True,
        meaning="The sheared median fitted with the gsd to the yields at several q.",
        value=lambda run: run.sheared_jointly.median_um,
        why_none=lambda run: run.sheared_jointly.why_none,
    ),
    RunQuantity(
        "joint_gsd", "gsd, runs together", decimals=2, has_se=True,
        meaning="The sheared feed's gsd, from the fit to the yields at several q.",
        value=lambda run: run.sheared_jointly.gsd,
        why_none=lambda run: run.sheared_jointly.why_none,
    ),
    RunQuantity(
        "shape_median_um", "Median, from supernatant", unit="µm", decimals=2, has_se=True,
        meaning="The sheared median from the shape of the supernatant's counts.",
        value=lambda run: run.sheared_by_shape.median_um,
        why_none=lambda run: run.sheared_by_shape.why_none,
    ),
    RunQuantity(
        "shape_gsd", "gsd, from supernatant", decimals=2, has_se=True,
        meaning="The sheared feed's gsd, from the shape of the supernatant's counts.",
        value=lambda run: run.sheared_by_shape.gsd,
        why_none=lambda run: run.sheared_by_shape.why_none,
    ),
    RunQuantity(
        "median_ratio", "Sheared / feed median", decimals=2, has_se=True,
        meaning="The sheared median over the feed's. It is 1 where nothing breaks.",
        value=lambda run: run.sheared.over_feed,
    ),
    RELATIVE_YIELD,
    RunQuantity(
        "reference_run", "Reference run",
        meaning="The run or runs behind the relative yield.",
        value=lambda run: run.relative.reference_runs,
    ),
    RunQuantity(
        "pair", "Pair",
        meaning="The label that overrides the automatic pairing.",
        value=lambda run: run.pair,
    ),
    RunQuantity(
        "exclude", "Excluded",
        meaning="Why the run stays out of calibrations and comparisons.",
        value=lambda run: run.exclude,
    ),
]
# fmt: on
