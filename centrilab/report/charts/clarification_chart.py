"""Bench spins and machines on one figure."""

import math
from collections.abc import Iterator, Sequence

from centrilab.campaign.folders import safe_name
from centrilab.problems.doubt import counted
from centrilab.report.charts.chart import Chart, Look, Panel, Series
from centrilab.report.charts.run_points import any_simulated, run_names
from centrilab.stages.results.run_results import RunSummary

_MARKERS = "oPX*<>d"  # black, since across trials a colour means a feed zone


def _by_machine(runs: Sequence[RunSummary]) -> list[Series]:
    groups: dict[tuple[str, bool], list[RunSummary]] = {}
    for run in runs:
        groups.setdefault((run.run.machine, run.run.simulated), []).append(run)
    series = []
    for index, ((machine, simulated), members) in enumerate(sorted(groups.items())):
        flows_nm_s = [run.conditions.equivalent_flow_m_s * 1e9 for run in members]
        percentages = [run.turbidity.clarification * 100 for run in members]
        look = Look(marker=_MARKERS[index % len(_MARKERS)], fill="full" if index % 2 else "none")
        label = f"{machine} (simulated)" if simulated else machine
        series.append(Series(label, "points", flows_nm_s, percentages, look, runs=run_names(members)))
    return series


def clarification_charts(runs: Sequence[RunSummary]) -> Iterator[Chart]:
    """One for each material that has a clarified reference."""
    by_material: dict[str, list[RunSummary]] = {}
    for run in runs:
        if math.isfinite(run.turbidity.clarification) and math.isfinite(run.conditions.equivalent_flow_m_s):
            by_material.setdefault(run.run.material, []).append(run)
    for material, members in sorted(by_material.items()):
        on_scale = [run for run in members if 0.0005 < run.turbidity.clarification < 0.9995]
        if not on_scale:
            continue
        caption = (
            f"Clarification of {material}, on a probability scale, "
            "against flow over Σ and the efficiency factor e. "
            "Machines that perform alike fall on one line."
        )
        off_scale = len(members) - len(on_scale)
        if off_scale:
            caption += f" Off the scale, at or beyond 0 or 100 %: {counted(off_scale, 'run')}."
        name = f"clarification_{safe_name(material)}"
        panels = [Panel("Clarification (%)", _by_machine(on_scale), scale="probability")]
        yield Chart(name, caption, "Q/(e Σ) (nm/s)", panels, any_simulated(on_scale), "log")
