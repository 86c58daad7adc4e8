"""Bench spins and machines on one figure."""

from collections.abc import Iterator, Sequence

from centrilab.campaign.folders import safe_name
from centrilab.report.charts.chart import Chart, Look, Panel, Series
from centrilab.report.charts.run_points import any_simulated
from centrilab.report.digits import count
from centrilab.stages.records import RunSummary

_MARKERS = "oPX*<>d"  # black, since a colour always means a feed zone


def clarification_charts(runs: Sequence[RunSummary]) -> Iterator[Chart]:
    """One for each material that has a clarified reference."""
    known = [run for run in runs if {"clarification", "equivalent_flow_m_s"} <= run.values.keys()]
    for material in sorted({run.run.material for run in known}):
        own = [run for run in known if run.run.material == material]
        shown = [run for run in own if 0.0005 < run["clarification"] < 0.9995]
        series = []
        for index, (machine, simulated) in enumerate(
            sorted({(run.run.machine, run.run.simulated) for run in shown})
        ):
            points = [run for run in shown if (run.run.machine, run.run.simulated) == (machine, simulated)]
            x, y = (
                [run["equivalent_flow_m_s"] * 1e9 for run in points],
                [run["clarification"] * 100 for run in points],
            )
            look = Look(marker=_MARKERS[index % len(_MARKERS)], fill="full" if index % 2 else "none")
            series.append(Series(machine + " (simulated)" * simulated, "points", x, y, look))
        caption = (
            f"Clarification of {material}, on a probability scale, "
            "against flow over Σ and the efficiency factor e. "
            "Machines that perform alike fall on one line."
        )
        if len(shown) < len(own):
            caption += f" Off the scale, at or beyond 0 or 100 %: {count(len(own) - len(shown), 'run')}."
        if series:
            panels = [Panel("Clarification (%)", series, scale="probability")]
            yield Chart(
                f"clarification_{safe_name(material)}",
                caption,
                "Q/(e Σ) (nm/s)",
                panels,
                any_simulated(shown),
                "log",
            )
