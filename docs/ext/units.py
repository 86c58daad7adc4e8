"""The table of accepted units, from the list that sheets and commands are read with."""

from collections.abc import Iterator

from centrilab.files.units import units_by_quantity
from ext.markdown import escaped, table


def parts() -> Iterator[str]:
    """One row for each quantity."""
    yield "These are the usual units of each quantity. Other common spellings are understood too."
    yield table(
        ["Quantity", "Units"], ([name, escaped(units)] for name, units in units_by_quantity().items())
    )
