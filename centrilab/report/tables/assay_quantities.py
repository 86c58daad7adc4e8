"""The columns of tables/runs.csv that come from solids contents and a released marker."""

import math

from centrilab.report.tables.column import RunQuantity
from centrilab.stages.results.run_results import RunSummary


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
    meaning="The share of the feed's whole cells that were lysed, from a released marker.",
    value=lambda run: run.assays.lysis.value,
)

ASSAYS = [SOLIDS_YIELD, SOLIDS_BALANCE, LYSIS]
