"""The columns of tables/runs.csv that come from a sample taken after shear."""

from centrilab.report.tables.column import RunQuantity
from centrilab.stages.results.measured_shear import inferred_over_measured, measured_over_feed

# fmt: off
DISSIPATION = RunQuantity(
    "dissipation_W_kg", "Energy dissipation", unit="W/kg",
    meaning="What the sheared sample went through, as stated.",
    value=lambda run: run.run.operation.dissipation_W_kg,
)
PRESSURE_DROP = RunQuantity(
    "pressure_drop_bar", "Pressure drop", unit="bar",
    meaning="Across the valve or device, as stated.",
    value=lambda run: run.run.operation.pressure_drop_bar,
)
MEASURED_MEDIAN = RunQuantity(
    "measured_sheared_median_um", "Measured sheared median", unit="µm", decimals=2, has_se=True,
    meaning="By volume, of the sample that was taken after the shear. Its error is from counting.",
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
