"""The texts of axes that stand for a column, and so take its label from `report.labels`."""

from centrilab.campaign.labels import marked_column
from centrilab.report.tables.column import Quantity
from centrilab.report.tables.condition_quantities import FLOW


def label_of(column: Quantity, usual: str = "") -> str:
    """The column's label, marked. `usual` is for a figure that words it otherwise than a table."""
    return marked_column(column.name, usual or column.label)


def heading_of(column: Quantity, usual: str = "", unit: str = "") -> str:
    """The same with its unit, or with `unit` in its place."""
    unit = unit or column.unit
    return f"{label_of(column, usual)} ({unit})" if unit else label_of(column, usual)


FLOW_AXIS = heading_of(FLOW, "Flow Q")
YIELD_AXIS = f"{marked_column('yield', 'Mass yield')} (fraction)"
RUN_AXIS = marked_column("run", "Run")
