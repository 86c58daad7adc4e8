"""The columns of tables/runs.csv that come from solids contents and a released marker."""

from centrilab.report.tables.column import RunQuantity

ASSAYS: list[RunQuantity] = []
