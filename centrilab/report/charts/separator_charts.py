"""The curves of screens, cyclones and filters, which have no d_c, against size."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.campaign.folders import safe_name
from centrilab.report.charts.chart import Chart, Panel, Series, numbered_look
from centrilab.report.charts.run_points import any_simulated, run_names, values_note
from centrilab.report.charts.size_charts import SIZE
from centrilab.report.tables.result_quantities import CUT_SIZE, N
from centrilab.stages.pair_labels import design_of
from centrilab.stages.results.run_results import RunSummary

_REACH = 5  # how many times finer and coarser than the cut sizes the curves are drawn


def _efficiency(run: RunSummary, sizes_um: Array) -> Array:
    """T = 1 − exp(−ln 2 (d/d50)^n)."""
    ln_power = run.curve.n.value * np.log(sizes_um / run.curve.d50_um.value)
    efficiency: Array = -np.expm1(-math.log(2) * np.exp(np.minimum(ln_power, 50)))
    return efficiency


def _label(run: RunSummary, compared: str) -> str:
    label = ", ".join(dict.fromkeys(filter(None, [run.run.machine, design_of(run, compared)])))
    return f"{label} (simulated)" if run.run.simulated else label


def separator_charts(runs: Sequence[RunSummary], compared: str) -> Iterator[Chart]:
    """For each material, the curve of every run on such a machine, by machine and compared column."""
    by_material: dict[str, list[RunSummary]] = {}
    for run in runs:
        if run.conditions.is_other_separator and run.curve.d50_um.value > 0 and run.curve.n.known:
            by_material.setdefault(run.run.material, []).append(run)
    for material, members in sorted(by_material.items()):
        cuts = [run.curve.d50_um.value for run in members]
        sizes = np.geomspace(min(cuts) / _REACH, max(cuts) * _REACH, 120)
        labels = sorted({_label(run, compared) for run in members})
        curves = []
        for run in members:
            label = _label(run, compared)
            line = Series(label, "line", sizes, _efficiency(run, sizes), numbered_look(labels.index(label)))
            curves.append(replace(line, runs=run_names([run]), note=values_note(run, CUT_SIZE, N)))
        caption = (
            f"The fitted curve of each run with {material} on a separator that has no Σ. "
            "It may reach beyond the measured sizes, and shows no bypass."
        )
        panels = [Panel("Grade efficiency T", curves, (0, 1.03), level=0.5)]
        yield Chart(f"separators_{safe_name(material)}", caption, SIZE, panels, any_simulated(members), "log")
