"""The campaign's figures of how each machine separates."""

import contextlib
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.calibration.lines import LN_Q
from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.estimate import t95
from centrilab.campaign.config import ReferenceCurve
from centrilab.campaign.folders import safe_name
from centrilab.errors import UndeterminedError
from centrilab.files.numbers import as_text
from centrilab.report.charts.chart import GREY, Chart, Look, Panel, Series, zone_look
from centrilab.report.charts.run_points import any_simulated, by_zone
from centrilab.report.charts.trial_charts import EFFICIENCY, REDUCED, stokes_series
from centrilab.stages.calibrate.calibrate_campaign import setup_name
from centrilab.stages.records import MachineCalibration, RunSummary

Runs = Sequence[RunSummary]
Styles = Mapping[str, int]
_OVERLAYS = {
    "feed_zone": ("feed zone", ""),
    "discs": ("disc count", " discs"),
    "disc_position": ("disc position", ""),
    "speed_rpm": ("speed", " rpm"),
}
_MOST_CURVES = 6
_REFERENCE_LOOK = Look("#D55E00", marker="", line="-.")


def _line(found: MachineCalibration, index: int) -> list[Series]:
    line = found.calibration
    q = np.geomspace(line.q_range[0] / 1.03, line.q_range[1] * 1.03, 30)
    middle = {term: fmean(ends) for term, ends in line.ranges.items()}
    rows = np.array([line.rows(middle | {LN_Q: math.log(one)})[index] for one in q])
    values, variance = rows @ line.coefficients.ravel(), np.abs((rows @ line.covariance * rows).sum(axis=1))
    if not np.isfinite(variance).all():
        return [Series("calibration", "line", q, values)]
    reach = t95(line.freedom) * np.sqrt(variance + line.scatter[index, index])
    return [
        Series("line, 95 % confidence", "line", q, values, error=t95(line.freedom) * np.sqrt(variance)),
        *(
            Series("95 % prediction", "line", q, values + side * reach, Look(GREY, line="--"))
            for side in (-1, 1)
        ),
    ]


def calibration_chart(found: MachineCalibration, runs: Runs, styles: Styles) -> Chart:
    own = [
        run
        for run in runs
        if run.run.disc_position.casefold() == found.disc_position.casefold() and not run.breaks
    ]
    panels = [
        Panel(label, [*by_zone(own, "q_L_h_m2", name, styles), *_line(found, index)], height=0.62)
        for index, (name, label) in enumerate((("k", "Position k"), ("n", "Steepness n")))
    ]
    caption = (
        f"k and n against q on {setup_name(found.machine, found.disc_position)}, "
        "with the 95 % bands of the line and of a new run."
    )
    if others := [term for term in found.calibration.terms if term != LN_Q]:
        caption += f" The line is drawn for the middle of {', '.join(others)}."
    name = "_".join(safe_name(part) for part in ("calibration", found.machine, found.disc_position) if part)
    return Chart(
        name,
        caption,
        "Specific throughput q (L/(h m²))",
        panels,
        found.simulated or any_simulated(own),
        "log",
    )


def _calibrated_curves(fitted: MachineCalibration, x: Array) -> list[Series]:
    """The curve at each end of the calibrated q, with any other term at its middle."""
    line, series = fitted.calibration, []
    middle = {term: fmean(ends) for term, ends in line.ranges.items()}
    ends = line.q_range if LN_Q in line.terms else [math.exp(middle[LN_Q])]
    for index, q in enumerate(ends):
        with contextlib.suppress(UndeterminedError):
            curve = line.curve(middle | {LN_Q: math.log(q)})
            label = f"calibrated, q {q:.2f} (k {curve.k:.2f}, n {curve.n:.2f})"
            series.append(Series(label, "line", x, curve(x), Look(marker="").variant(index)))
    return series


def reference_charts(
    machine: str, calibrations: Sequence[MachineCalibration], runs: Runs, reference: ReferenceCurve
) -> Iterator[Chart]:
    """The reference curve beside each calibration's; without one, beside the mean curve of the runs."""
    x = np.linspace(0.01, 3, 120)
    label = f"{reference.label} (k {reference.k:g}, n {reference.n:g})"
    drawn = Series(label, "line", x, Curve(reference.k, reference.n)(x), _REFERENCE_LOOK)

    def chart(position: str, series: list[Series], what: str, simulated: bool) -> Chart:
        name = "_".join(safe_name(part) for part in ("reference_curve", machine, position) if part)
        caption = (
            f"The reference curve, {reference.label}, on {setup_name(machine, position)}, beside {what}."
        )
        panel = Panel(EFFICIENCY, [*series, drawn, stokes_series(3)], (0, 1.03))
        return Chart(name, caption, REDUCED, [panel], simulated)

    for fitted in calibrations:
        what = "the calibrated curve over its range of q, in L/(h m²)"
        yield chart(fitted.disc_position, _calibrated_curves(fitted, x), what, fitted.simulated)
    runs = [run for run in runs if "k" in run.values and not run.breaks]
    if runs and not calibrations:
        mean = Curve(fmean(run["k"] for run in runs), fmean(run["n"] for run in runs))
        series = [Series(f"runs (k {mean.k:.2f}, n {mean.n:.2f})", "line", x, mean(x), Look(marker=""))]
        yield chart("", series, "the curve of the runs' mean k and n", any_simulated(runs))


def _parity(
    name: str, caption: str, runs: Runs, y: str, labels: tuple[str, str], styles: Styles
) -> Chart | None:
    if not (points := by_zone(runs, "yield", y, styles)):
        return None
    every = [value for series in points for value in (*series.x, *series.y)]
    ends = [min(every) - 0.02, max(every) + 0.02]
    equal = Series("equal", "line", ends, ends, Look(GREY, line=":"))
    return Chart(
        name, caption, labels[0], [Panel(labels[1], [*points, equal], height=1.2)], any_simulated(runs)
    )


def yield_charts(machine: str, runs: Runs, styles: Styles) -> Iterator[Chart | None]:
    stem, measured = safe_name(machine), "Measured mass yield (fraction)"
    breaking = " For a material that breaks, the prediction is with no breakup." * any(
        run.breaks for run in runs
    )
    caption = f"Predicted against measured yield on {machine}.{breaking}"
    labels = (measured, "Predicted mass yield (fraction)")
    yield _parity(f"predicted_{stem}", caption, runs, "yield_predicted", labels, styles)
    if points := by_zone(runs, "flow_per_gap_L_h", "rc", styles):
        caption = (
            "Measured over predicted yield, R_c, against the flow through each disc gap on "
            f"{machine}.{breaking}"
        )
        panels = [Panel("Yield ratio R_c", points, level=1)]
        yield Chart(f"rc_{stem}", caption, "Flow per disc gap (L/h)", panels, any_simulated(runs))
    counted = [run for run in runs if run.words.get("yield_source") != "turbidity"]
    caption = f"The yield by turbidity against that by the counter, or as recorded, on {machine}."
    yield _parity(
        f"turbidity_{stem}", caption, counted, "yield_od", (measured, "Turbidity yield (fraction)"), styles
    )


def overlay_charts(machine: str, runs: Runs, styles: Styles) -> Iterator[Chart]:
    """The mean curve of each feed zone, disc count, disc position and speed, where there are several."""
    runs, x = [run for run in runs if "k" in run.values and not run.breaks], np.linspace(0.01, 3, 70)
    for column, (what, unit) in _OVERLAYS.items():
        values = [run.typed(column) or "" for run in runs]
        values = ["" if isinstance(value, float) and math.isnan(value) else value for value in values]
        commonest = [value for value, _ in Counter(filter(None, values)).most_common(_MOST_CURVES)]
        series = []
        for index, value in enumerate(sorted(commonest)):
            own = [run for run, other in zip(runs, values, strict=True) if other == value]
            look = (
                zone_look(styles, str(value))
                if column == "feed_zone"
                else replace(Look().variant(index), marker="")
            )
            curve = Curve(fmean(run["k"] for run in own), fmean(run["n"] for run in own))
            q = fmean(run["q_L_h_m2"] for run in own)
            mean_q = f"; q {q:.2f}" if math.isfinite(q) else ""
            label = f"{as_text(value)}{unit} ({len(own)}{mean_q})"
            series.append(Series(label, "line", x, curve(x), look))
        if len(series) > 1:
            caption = (
                f"The curve of the mean k and n for each {what} on {machine}. "
                "In brackets are the number of runs "
                "and their mean q in L/(h m²), which also moves the curve."
            )
            panels = [Panel(EFFICIENCY, [*series, stokes_series(3)], (0, 1.03))]
            yield Chart(
                f"curves_by_{column}_{safe_name(machine)}", caption, REDUCED, panels, any_simulated(runs)
            )
