"""The columns of tables/runs.csv that come from turbidity over time, and dilution series."""

import math

from centrilab.report.tables.column import RunQuantity
from centrilab.stages.results.run_results import RunSummary


def _why_no_breakthrough(run: RunSummary) -> str:
    if not run.turbidity.over_time or run.turbidity.breakthrough_s.known:
        return ""
    return "no lasting rise was seen" if run.turbidity.steady else "the turbidity has no steady part"


def _kind_of_limit(run: RunSummary) -> str:
    line = run.turbidity.linearity
    if not line.known:
        return ""
    kind = "lower bound" if line.is_lower_bound else "measured"
    return kind if line in run.turbidity.series.values() else f"{kind}, from another run"


# fmt: off
TURBIDITY: list[RunQuantity] = [
    RunQuantity(
        "steady_from_s", "Steady from", unit="s", decimals=0,
        meaning="Start of the steady turbidity that gives the yield.",
        value=lambda run: run.turbidity.steady.start_s if run.turbidity.steady else math.nan,
    ),
    RunQuantity(
        "steady_to_s", "Steady to", unit="s", decimals=0,
        meaning="Its end.",
        value=lambda run: run.turbidity.steady.end_s if run.turbidity.steady else math.nan,
    ),
    RunQuantity(
        "breakthrough_s", "Breakthrough", unit="s", decimals=0, has_se=True,
        meaning="When the supernatant's turbidity began a lasting rise, since the feed was turned on.",
        value=lambda run: run.turbidity.breakthrough_s,
        why_none=_why_no_breakthrough,
    ),
    RunQuantity(
        "discharge_interval_s", "Discharge interval", unit="s", decimals=0,
        meaning="The longest time between discharges: breakthrough less two standard errors.",
        value=lambda run: run.turbidity.discharge_interval_s,
    ),
    RunQuantity(
        "sediment_held_L", "Sediment held", unit="L", decimals=2,
        meaning="The space that fills by the time of breakthrough, if the solids contents are by volume.",
        value=lambda run: run.turbidity.sediment_held_L,
    ),
    RunQuantity(
        "od_linear_limit", "OD linear up to", decimals=3,
        meaning="The highest reading of a dilution series within 5 % of its straight line.",
        value=lambda run: run.turbidity.linearity.limit,
    ),
    RunQuantity(
        "od_linear_limit_kind", "That limit is",
        meaning="measured; or a lower bound, where the series never bends.",
        value=_kind_of_limit,
    ),
]
# fmt: on
