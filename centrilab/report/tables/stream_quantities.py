"""The columns of tables/runs.csv that come from a sediment sample, or belong to other separators."""

from centrilab.report.tables.column import Quantity, RunQuantity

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
        meaning="Half the sum of the balance's residuals, without their signs, as a share of the feed.",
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
        meaning="The cut size of that curve, once its bypass is taken off.",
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
        Quantity(f"{stream}_adjusted", f"{stream.title()}, adjusted", decimals=4, meaning="Once balanced.")
        for stream in _STREAMS
    ),
    Quantity("balance_residual", "Residual", decimals=4, meaning="f − E c − (1 − E) e, as measured."),
]
