"""The campaign's figures of how each machine separates."""

import contextlib
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.calibration.lines import LN_Q, Calibration
from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.estimate import Estimate, t95
from centrilab.campaign.config import ReferenceCurve
from centrilab.campaign.folders import safe_name
from centrilab.campaign.labels import marked, unmarked
from centrilab.errors import UndeterminedError
from centrilab.files.numbers import as_text
from centrilab.report.charts.chart import (
    GREY,
    Chart,
    Look,
    Panel,
    Series,
    ZoneStyles,
    numbered_look,
    zone_look,
)
from centrilab.report.charts.efficiency_charts import EFFICIENCY, curves_chart, reduced_sizes
from centrilab.report.charts.headings import heading_of, label_of
from centrilab.report.charts.run_points import any_simulated, by_zone, run_names, values_note
from centrilab.report.charts.size_charts import SIZE
from centrilab.report.tables.column import RunQuantity
from centrilab.report.tables.condition_quantities import DISC_POSITION, DISCS, FEED_ZONE, SPEED, THROUGHPUT
from centrilab.report.tables.result_quantities import CUT_SIZE, K, N
from centrilab.report.tables.table import is_known
from centrilab.stages.pair_labels import design_of
from centrilab.stages.results.campaign_results import MachineCalibration, setup_name
from centrilab.stages.results.run_results import RunSummary

# What mean curves are told apart by, its name in the caption, and what follows its value in the legend.
_OVERLAYS = [
    (FEED_ZONE, "feed zone", ""),
    (DISCS, "disc count", " discs"),
    (DISC_POSITION, "disc position", ""),
    (SPEED, "speed", " rpm"),
]
_MOST_CURVES = 6
_NEW_RUN = "95 % prediction"
_REFERENCE_LOOK = Look("#D55E00", marker="", line="-.")
_REACH = 5  # how many times finer and coarser than the cut sizes the curves are drawn


def _file_name(*parts: str) -> str:
    return "_".join(safe_name(part) for part in parts if part)


def _middle_of_ranges(line: Calibration) -> dict[str, float]:
    return {term: fmean(ends) for term, ends in line.ranges.items()}


def _line_with_bands(line: Calibration, parameter: int) -> list[Series]:
    """The line of k (0) or n (1) against q, with the 95 % bands where its errors are known."""
    q = np.geomspace(line.q_range[0] / 1.03, line.q_range[1] * 1.03, 30)
    middle = _middle_of_ranges(line)
    rows = np.array([line.rows(middle | {LN_Q: math.log(value)})[parameter] for value in q])
    values = rows @ line.coefficients.ravel()
    variance = np.abs((rows @ line.covariance * rows).sum(axis=1))
    if not np.isfinite(variance).all():
        return [Series("calibration", "line", q, values)]
    of_line = t95(line.dof) * np.sqrt(variance)
    of_new_run = t95(line.dof) * np.sqrt(variance + line.scatter[parameter, parameter])
    dashed = Look(GREY, line="--")
    return [
        Series("line, 95 % confidence", "line", q, values, error=of_line),
        Series(_NEW_RUN, "line", q, values - of_new_run, dashed),
        Series(_NEW_RUN, "line", q, values + of_new_run, dashed),
    ]


def calibration_chart(fitted: MachineCalibration, runs: Sequence[RunSummary], styles: ZoneStyles) -> Chart:
    """k and n against q: the calibration, and those of the machine's runs that belong to it."""
    position = fitted.disc_position.casefold()
    members = [run for run in runs if run.disc_position.casefold() == position and not run.breaks]
    panels = []
    for index, (parameter, label) in enumerate([(K, "Position k"), (N, "Steepness n")]):
        points = by_zone(members, THROUGHPUT, parameter, styles)
        panels.append(
            Panel(
                label_of(parameter, label),
                [*points, *_line_with_bands(fitted.calibration, index)],
                height=0.62,
            )
        )
    has_bands = any(series.label == _NEW_RUN for series in panels[0].series)
    bands = ", with the 95 % bands of the line and of a new run on the same days" if has_bands else ""
    caption = f"k and n against q on {fitted.marked_setup}{bands}."
    other_terms = [term for term in fitted.calibration.terms if term != LN_Q]
    if other_terms:
        caption += f" The line is drawn for the middle of {', '.join(other_terms)}."
    name = _file_name("calibration", fitted.machine, fitted.disc_position)
    simulated = fitted.simulated or any_simulated(members)
    return Chart(name, caption, heading_of(THROUGHPUT, "Specific throughput q"), panels, simulated, "log")


def _calibrated_curves(line: Calibration, x: Array) -> list[Series]:
    """The curve at each end of the calibrated q, with any other term at its middle."""
    middle = _middle_of_ranges(line)
    ends = line.q_range if LN_Q in line.terms else [math.exp(middle[LN_Q])]
    series = []
    for index, q in enumerate(ends):
        with contextlib.suppress(UndeterminedError):
            curve = line.curve(middle | {LN_Q: math.log(q)})
            label = f"calibrated, q {q:.2f} (k {curve.k:.2f}, n {curve.n:.2f})"
            series.append(Series(label, "line", x, curve(x), Look(marker="").variant(index)))
    return series


def _with_true_curve(runs: Sequence[RunSummary]) -> list[RunSummary]:
    """The runs that have k and n against d/d_c, and in which nothing breaks."""
    return [
        run for run in runs if run.curve.k.known and not (run.breaks or run.conditions.is_other_separator)
    ]


def _mean_curve(runs: Sequence[RunSummary]) -> Curve:
    return Curve(fmean(run.curve.k.value for run in runs), fmean(run.curve.n.value for run in runs))


def reference_charts(
    machine: str,
    calibrations: Sequence[MachineCalibration],
    runs: Sequence[RunSummary],
    reference: ReferenceCurve,
) -> Iterator[Chart]:
    """The reference curve beside each calibration's; without one, beside the mean curve of the runs."""
    x = reduced_sizes(120)
    label = f"{reference.label} (k {reference.k:g}, n {reference.n:g})"
    reference_line = Series(label, "line", x, Curve(reference.k, reference.n)(x), _REFERENCE_LOOK)

    def chart(position: str, curves: list[Series], what: str, simulated: bool) -> Chart:
        name = _file_name("reference_curve", machine, position)
        setup = setup_name(marked(machine), position)
        caption = f"The reference curve, {reference.label}, on {setup}, beside {what}."
        return curves_chart(name, caption, [*curves, reference_line], simulated)

    for fitted in calibrations:
        what = "the calibrated curve over its range of q, in L/(h m²)"
        yield chart(fitted.disc_position, _calibrated_curves(fitted.calibration, x), what, fitted.simulated)
    runs = _with_true_curve(runs)
    if runs and not calibrations:
        mean = _mean_curve(runs)
        curves = [Series(f"runs (k {mean.k:.2f}, n {mean.n:.2f})", "line", x, mean(x), Look(marker=""))]
        yield chart("", curves, "the curve of the runs' mean k and n", any_simulated(runs))


def _commonest_groups(runs: Sequence[RunSummary], by: RunQuantity) -> dict[str | float, list[RunSummary]]:
    """The runs by their value of this condition, in its order, for its commonest values."""
    groups: dict[str | float, list[RunSummary]] = {}
    for run in runs:
        value = by.value(run)
        if not isinstance(value, Estimate) and value and is_known(value):
            groups.setdefault(value, []).append(run)
    sizes = Counter({value: len(members) for value, members in groups.items()})
    commonest = sorted(value for value, _ in sizes.most_common(_MOST_CURVES))
    return {value: groups[value] for value in commonest}


def overlay_charts(machine: str, runs: Sequence[RunSummary], styles: ZoneStyles) -> Iterator[Chart]:
    """The mean curve of each feed zone, disc count, disc position and speed, where there are several."""
    runs = _with_true_curve(runs)
    x = reduced_sizes(70)
    for condition, what, unit in _OVERLAYS:
        curves = []
        for index, (value, members) in enumerate(_commonest_groups(runs, condition).items()):
            look = zone_look(styles, str(value)) if condition is FEED_ZONE else Look(marker="").variant(index)
            q = fmean(run.conditions.q_L_h_m2 for run in members)
            mean_q = f"; q {q:.2f}" if math.isfinite(q) else ""
            entry = marked(str(value)) if condition is FEED_ZONE else as_text(value)
            label = f"{entry}{unit} ({len(members)}{mean_q})"
            curves.append(Series(label, "line", x, _mean_curve(members)(x), look))
        if len(curves) > 1:
            caption = (
                f"The curve of the mean k and n for each {label_of(condition, what)} on {marked(machine)}. "
                "In brackets are the number of runs and their mean q in L/(h m²), which also moves the curve."
            )
            name = f"curves_by_{condition.name}_{safe_name(machine)}"
            yield curves_chart(name, caption, curves, any_simulated(runs))


def _efficiency(run: RunSummary, sizes_um: Array) -> Array:
    """T = 1 − exp(−ln 2 (d/d50)^n)."""
    ln_power = run.curve.n.value * np.log(sizes_um / run.curve.d50_um.value)
    efficiency: Array = -np.expm1(-math.log(2) * np.exp(np.minimum(ln_power, 50)))
    return efficiency


def _label(run: RunSummary, compared: str) -> str:
    label = ", ".join(map(marked, dict.fromkeys(filter(None, [run.machine, design_of(run, compared)]))))
    return f"{label} (simulated)" if run.simulated else label


def separator_charts(runs: Sequence[RunSummary], compared: str) -> Iterator[Chart]:
    """For each material, the curve of every run on such a machine, by machine and compared column."""
    by_material: dict[str, list[RunSummary]] = {}
    for run in runs:
        if run.conditions.is_other_separator and run.curve.d50_um.value > 0 and run.curve.n.known:
            by_material.setdefault(run.material, []).append(run)
    for material, members in sorted(by_material.items()):
        cuts = [run.curve.d50_um.value for run in members]
        sizes = np.geomspace(min(cuts) / _REACH, max(cuts) * _REACH, 120)
        labels = sorted({_label(run, compared) for run in members}, key=unmarked)
        curves = []
        for run in members:
            label = _label(run, compared)
            line = Series(label, "line", sizes, _efficiency(run, sizes), numbered_look(labels.index(label)))
            curves.append(replace(line, runs=run_names([run]), note=values_note(run, CUT_SIZE, N)))
        caption = (
            f"The fitted curve of each run with {marked(material)} on a separator that has no Σ. "
            "It may reach beyond the measured sizes, and shows no bypass."
        )
        panels = [Panel(EFFICIENCY, curves, (0, 1.03), level=0.5)]
        yield Chart(f"separators_{safe_name(material)}", caption, SIZE, panels, any_simulated(members), "log")
