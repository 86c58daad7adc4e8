"""The columns of tables/runs.csv that come from a sediment sample."""

from centrilab.report.tables.column import RunQuantity

THREE_STREAMS: list[RunQuantity] = []
