"""The columns that are about counts: their scatter in tables/runs.csv, and each one in tables/counts.csv."""

import math

from centrilab.report.tables.column import Quantity, RunQuantity

# fmt: off
SIZE_LIMITS = [
    RunQuantity(
        "size_min_um", "Sizes counted from", unit="µm",
        meaning="Only the channels above it count.",
        value=lambda run: run.run.operation.size_min_um,
    ),
    RunQuantity(
        "size_max_um", "Sizes counted up to", unit="µm",
        meaning="Only the channels below it count.",
        value=lambda run: run.run.operation.size_max_um,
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
    Quantity("dilution", "Dilution", meaning="The factor, from samples.csv or else from the file."),
    Quantity("counts", "Counts", decimals=0, meaning="In all of the file's channels, with the blank."),
    Quantity("counts_per_s", "Count rate", unit="1/s", decimals=0, meaning="Where the time is known."),
    Quantity(
        "median_um", "Median", unit="µm", decimals=2,
        meaning="By volume, within the size limits, with no blank taken off.",
    ),
    Quantity(
        "off_by", "Off by", decimals=3,
        meaning="Its concentration over the mean of its other repeats that are used, less 1.",
    ),
    Quantity("odd", "Odd", meaning="Whether it stands apart from its repeats, in concentration or size."),
    Quantity("why_not", "Why not used", meaning="The reason under `exclude`, or else ours."),
]
# fmt: on
