"""What a harvest's runs show, in sentences: turbidity and lysis at each speed, and when to discharge."""

import math
from collections.abc import Iterable, Sequence

from centrilab.campaign.labels import Labels
from centrilab.report.charts.harvest_chart import (
    by_setting,
    harvest_runs,
    measured_minutes,
    minutes_per_litre,
    turbidity_scale,
)
from centrilab.stages.results.run_results import RunSummary


def _span(values: Iterable[float], unit: str = "", decimals: int | None = None) -> str:
    known = [value for value in values if math.isfinite(value)]
    if not known:
        return ""
    ends = [min(known), max(known)]
    texts = [f"{float(f'{end:.3g}'):g}" if decimals is None else f"{end:.{decimals}f}" for end in ends]
    return f"{' to '.join(dict.fromkeys(texts))} {unit}".strip()


def _speeds(runs: Sequence[RunSummary]) -> str:
    settings = by_setting(runs)
    spans = {label: _span((run.flow_L_h for run in own), "L/h") for label, own in settings.items()}
    same_flows = len(set(spans.values())) == 1
    parts = []
    for label, own in settings.items():
        turbidity = _span((run.turbidity.supernatant_od.value for run in own), turbidity_scale(runs))
        lysis = _span((run.assays.lysis.value * 100 for run in own), "% lysis", 1)
        flows = "" if same_flows else f" and {spans[label]}"
        parts.append(f"at {label}{flows}, {turbidity or 'not read'}{f', with {lysis}' if lysis else ''}")
    over = f"Over {next(iter(spans.values()))}, the" if same_flows else "The"
    return f"{over} supernatant's turbidity was: {'; '.join(parts)}."


def _discharges(runs: Sequence[RunSummary]) -> str:
    if measured := _span(map(measured_minutes, runs), "min"):
        return f"Going by the breakthrough, the longest discharge interval was {measured}."
    if filling := _span(map(minutes_per_litre, runs), "min", 1):
        return (
            f"The discharge interval is at most {filling} for each litre of sediment space, if the solids "
            "are by volume."
        )
    return (
        "The discharge interval is unknown: it needs the solids of all three streams, or turbidity over time."
    )


def harvest_findings(runs: Sequence[RunSummary], labels: Labels) -> list[str]:
    """Two sentences; or none, unless the runs are a harvest."""
    runs = harvest_runs(runs)
    return [labels.printed(_speeds(runs)), _discharges(runs)] if runs else []
