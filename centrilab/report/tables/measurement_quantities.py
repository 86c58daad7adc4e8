"""The columns of each kind of measurement: counts, assays, sheared samples, sediment and turbidity."""

import math

from centrilab.report.tables.column import Quantity, RunQuantity
from centrilab.stages.results.run_results import RunSummary
from centrilab.stages.results.run_values import inferred_over_measured, measured_over_feed

# fmt: off
SIZE_LIMITS = [
    RunQuantity(
        "size_min_um", "Sizes counted from", unit="µm",
        meaning="Only the channels above this size count.",
        value=lambda run: run.operation.size_min_um,
    ),
    RunQuantity(
        "size_max_um", "Sizes counted up to", unit="µm",
        meaning="Only the channels below this size count.",
        value=lambda run: run.operation.size_max_um,
    ),
]

SCATTER = [
    RunQuantity(
        "count_errors_from", "Count errors",
        meaning="Whether the errors beyond Poisson's were learnt from repeats, assumed or given.",
        value=lambda run: run.scatter.source if run.scatter else "",
    ),
    RunQuantity(
        "count_error_level", "Error of level", decimals=4,
        meaning="The relative error that all sizes of one count share.",
        value=lambda run: run.scatter.errors.level if run.scatter else math.nan,
    ),
    RunQuantity(
        "count_error_size_scale", "Error of size scale", decimals=4,
        meaning="The relative error of one count's sizes.",
        value=lambda run: run.scatter.errors.size_scale if run.scatter else math.nan,
    ),
    RunQuantity(
        "count_error_interval", "Error of an interval", decimals=4,
        meaning="The relative error of each of 26 intervals on its own, beyond Poisson's.",
        value=lambda run: run.scatter.errors.interval if run.scatter else math.nan,
    ),
]

COUNTS = [
    Quantity("stream", "Stream", meaning="What was sampled."),
    Quantity("sample", "Sample", meaning="Which of the file's samples, if samples.csv picks one."),
    Quantity("dilution", "Dilution", meaning="The dilution factor, from samples.csv or else from the file."),
    Quantity(
        "counts", "Counts", decimals=0,
        meaning="The particles in all of the file's channels, with no blank taken off.",
    ),
    Quantity(
        "counts_per_s", "Count rate", unit="1/s", decimals=0,
        meaning="The count rate, where the time is known.",
    ),
    Quantity(
        "median_um", "Median", unit="µm", decimals=2,
        meaning="The median by volume, within the size limits, with no blank taken off.",
    ),
    Quantity(
        "off_by", "Off by", decimals=3,
        meaning="Its concentration over the mean of its other repeats that are used, less 1.",
    ),
    Quantity("instrument", "Instrument", meaning="What it was measured on."),
    Quantity("odd", "Odd", meaning="Whether it stands apart from its repeats, in concentration or size."),
    Quantity(
        "why_not", "Why not used",
        meaning="Why the count is not used: your reason under `exclude`, or else ours.",
    ),
]
# fmt: on
# fmt: off
DISSIPATION = RunQuantity(
    "dissipation_W_kg", "Energy dissipation", unit="W/kg",
    meaning="The dissipation that the sheared sample went through, as stated.",
    value=lambda run: run.operation.dissipation_W_kg,
)
PRESSURE_DROP = RunQuantity(
    "pressure_drop_bar", "Pressure drop", unit="bar",
    meaning="The pressure drop across the valve or device, as stated.",
    value=lambda run: run.operation.pressure_drop_bar,
)
MEASURED_MEDIAN = RunQuantity(
    "measured_sheared_median_um", "Measured sheared median", unit="µm", decimals=2, has_se=True,
    meaning="The median by volume of the sample that was taken after the shear. It has an error only if "
    "particles were counted.",
    value=lambda run: run.sizes.sheared_median_um,
)

SHEAR = [
    DISSIPATION,
    PRESSURE_DROP,
    MEASURED_MEDIAN,
    RunQuantity(
        "measured_sheared_over_feed", "Measured over feed median", decimals=2, has_se=True,
        meaning="The sheared sample's median over the feed's: 1 if nothing broke.",
        value=measured_over_feed,
    ),
    RunQuantity(
        "inferred_over_measured", "Inferred over measured median", decimals=2, has_se=True,
        meaning="The sheared median from the yield, over the sheared sample's.",
        value=inferred_over_measured,
    ),
]
# fmt: on
# fmt: off
THREE_STREAMS = [
    RunQuantity(
        "sediment_median_um", "Sediment median", unit="µm", decimals=2, has_se=True,
        meaning="Median size of the sediment, by volume.",
        value=lambda run: run.sizes.sediment_median_um,
    ),
    RunQuantity(
        "yield_sizes", "Yield from sizes", decimals=3, has_se=True,
        meaning="The split that the three streams' sizes give, before any measured yield joins the balance.",
        value=lambda run: run.split.from_sizes,
    ),
    RunQuantity(
        "balance_weights", "Weights",
        meaning="The law of errors that the balance's residuals make likeliest, and that it is weighted by.",
        value=lambda run: run.split.weights,
    ),
    RunQuantity(
        "yield_unweighted", "Unweighted", decimals=3, has_se=True,
        meaning="Σ (f − e)(c − e) / Σ (c − e)² over the three streams' shares, as textbooks give it.",
        value=lambda run: run.split.unweighted,
    ),
    RunQuantity(
        "balance_misplaced", "Misplaced", decimals=3,
        meaning="The share of the feed that would have to change size class for the three streams to "
        "balance: half the sum of the residuals, without their signs.",
        value=lambda run: run.split.misplaced,
    ),
    RunQuantity(
        "balance_joined", "Joined by",
        meaning="The source of a measured yield that joined the balance.",
        value=lambda run: run.split.joined,
    ),
]
BYPASS = [
    RunQuantity(
        "bypass", "Bypass", decimals=3, has_se=True,
        meaning="The share that is captured whatever its size, on the best curve that has a bypass.",
        value=lambda run: run.curve.bypass,
    ),
    RunQuantity(
        "corrected_d50_um", "d50 without the bypass", unit="µm", decimals=2, has_se=True,
        meaning="The cut size of the best curve with a bypass, once that is taken off. Use it where "
        "best_curve has a bypass, as is usual for a cyclone.",
        value=lambda run: run.curve.corrected_d50_um,
    ),
]
# fmt: on

_STREAMS = ("feed", "sediment", "supernatant")
BALANCE = [
    *(
        Quantity(f"{stream}_share", stream.title(), decimals=4, meaning=f"The {stream}'s share, as measured.")
        for stream in _STREAMS
    ),
    *(
        Quantity(
            f"{stream}_adjusted",
            f"{stream.title()}, adjusted",
            decimals=4,
            meaning=f"The {stream}'s share, once balanced.",
        )
        for stream in _STREAMS
    ),
    Quantity(
        "balance_residual",
        "Residual",
        decimals=4,
        meaning="What the measured shares miss the balance by: f − E c − (1 − E) e, for feed, sediment "
        "and supernatant.",
    ),
]


def _solids_balance(run: RunSummary) -> str | float:
    if not run.assays.mass_yield.known:
        return math.nan
    return "approximate" if run.assays.lacks_sediment else "three streams"


SOLIDS_YIELD = RunQuantity(
    "solids_yield",
    "Yield by solids",
    decimals=3,
    meaning="The mass yield from the streams' solids contents.",
    value=lambda run: run.assays.mass_yield.value,
)
SOLIDS_BALANCE = RunQuantity(
    "solids_balance",
    "Solids balance",
    meaning="`three streams`, or `approximate` where solids_yield lacks the sediment's solids.",
    value=_solids_balance,
)
LYSIS = RunQuantity(
    "lysis",
    "Lysis",
    decimals=3,
    meaning="The share of the feed's whole cells that were lysed, from a released marker: "
    "(supernatant − feed) / (total − feed). It has no error.",
    value=lambda run: run.assays.lysis.value,
)

ASSAYS = [SOLIDS_YIELD, SOLIDS_BALANCE, LYSIS]


def _why_no_breakthrough(run: RunSummary) -> str:
    if not run.turbidity.over_time or run.turbidity.breakthrough_s.known:
        return ""
    return "no lasting rise was seen" if run.turbidity.steady else "the turbidity has no steady part"


def _kind_of_limit(run: RunSummary) -> str:
    line = run.turbidity.linearity
    if not line.known:
        return ""
    kind = "lower bound" if line.is_lower_bound else "measured"
    return kind if line in run.turbidity.series.values() else f"{kind}, from another run"


# fmt: off
TURBIDITY: list[RunQuantity] = [
    RunQuantity(
        "steady_from_s", "Steady from", unit="s", decimals=0,
        meaning="Start of the steady turbidity that gives the yield.",
        value=lambda run: run.turbidity.steady.start_s if run.turbidity.steady else math.nan,
    ),
    RunQuantity(
        "steady_to_s", "Steady to", unit="s", decimals=0,
        meaning="End of the steady turbidity that gives the yield.",
        value=lambda run: run.turbidity.steady.end_s if run.turbidity.steady else math.nan,
    ),
    RunQuantity(
        "breakthrough_s", "Breakthrough", unit="s", decimals=0, has_se=True,
        meaning="When the supernatant's turbidity began a lasting rise, since the feed was turned on. Empty "
        "if it did not.",
        value=lambda run: run.turbidity.breakthrough_s,
        why_none=_why_no_breakthrough,
    ),
    RunQuantity(
        "discharge_interval_s", "Discharge interval", unit="s", decimals=0,
        meaning="The longest time between discharges: breakthrough less two standard errors.",
        value=lambda run: run.turbidity.discharge_interval_s,
    ),
    RunQuantity(
        "sediment_held_L", "Sediment held", unit="L", decimals=2,
        meaning="The space that fills by the time of breakthrough. It needs the feed's and the sediment's "
        "solids, by volume. Compare it with the maker's sediment space.",
        value=lambda run: run.turbidity.sediment_held_L,
    ),
    RunQuantity(
        "od_linear_limit", "OD linear up to", decimals=3,
        meaning="The highest reading of a dilution series within 5 % of its straight line, as the "
        "instrument shows it, with the blank.",
        value=lambda run: run.turbidity.linearity.limit,
    ),
    RunQuantity(
        "od_linear_limit_kind", "That limit is",
        meaning="measured; or a lower bound, where the series never bends.",
        value=_kind_of_limit,
    ),
]
# fmt: on
