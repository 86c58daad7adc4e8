"""The columns of tables/runs.csv that come from turbidity over time, and dilution series."""

from centrilab.report.tables.column import RunQuantity

TURBIDITY: list[RunQuantity] = []
