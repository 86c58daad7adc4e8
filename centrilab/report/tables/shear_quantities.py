"""The columns of tables/runs.csv that come from a sample taken after shear."""

from centrilab.report.tables.column import RunQuantity

SHEAR: list[RunQuantity] = []
