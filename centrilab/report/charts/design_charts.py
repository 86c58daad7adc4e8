"""The campaign's figures of the feed zones."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean

import numpy as np

from centrilab.campaign.folders import safe_name
from centrilab.report.charts.chart import BARS, Chart, Look, Panel, Series, zone_look
from centrilab.report.charts.run_points import any_simulated, by_zone
from centrilab.report.digits import with_error
from centrilab.stages.compare.compare_campaign import MaterialLaw
from centrilab.stages.pair_labels import design_of
from centrilab.stages.records import RunSummary

Runs = Sequence[RunSummary]
_MOST_GROUPS = 8
_SHEARED = "Sheared median by volume (µm)"


def _by_design(
    runs: Runs, name: str, column: str, styles: Mapping[str, int]
) -> tuple[list[str], list[Series], str]:
    """The designs' names, each run side by side with its design's mean, and what was left out."""
    groups: dict[tuple[int, str], list[RunSummary]] = {}
    for run in runs:
        if name in run.values and (design := design_of(run, column)):
            groups.setdefault((-int(float(f"{run['speed_rpm']:.3g}")), design), []).append(run)
    shown = sorted(sorted(groups, key=lambda key: -len(groups[key]))[:_MOST_GROUPS])
    series = []
    for place, key in enumerate(shown):
        own = groups[key]
        x = place + (np.arange(len(own)) - (len(own) - 1) / 2) * min(0.07, 0.6 / len(own))
        for zone in dict.fromkeys(run.run.feed_zone for run in own):
            picked = [index for index, run in enumerate(own) if run.run.feed_zone == zone]
            y, se = [own[index][name] for index in picked], [own[index].se(name) for index in picked]
            series.append(Series(zone or "runs", "points", x[picked], y, zone_look(styles, zone), se))
        series.append(
            Series("mean", "line", [place - 0.36, place + 0.36], [fmean(run[name] for run in own)] * 2)
        )
    several = len({speed for speed, _ in shown}) > 1
    names = [f"{design} {-speed} rpm" if several else design for speed, design in shown]
    series.sort(key=lambda one: one.kind == "line")
    return (
        names,
        series,
        f" Only the {_MOST_GROUPS} groups with most runs are shown." * (len(groups) > _MOST_GROUPS),
    )


def _velocity(
    stem: str, place: str, runs: Runs, found: MaterialLaw | None, styles: Mapping[str, int]
) -> Chart | None:
    if not (series := by_zone(runs, "rib_velocity_m_s", "sheared_median_um", styles)):
        return None
    caption = f"Sheared median against rib velocity, for {place}, on log scales.{BARS}"
    if found:
        law, velocity = found.law, np.geomspace(*found.law.velocity_range, 20)
        label = f"power law, exponent {with_error(law.exponent, law.exponent_se, 2)}"
        series.append(Series(label, "line", velocity, law(velocity), Look()))
        caption += " The exponent is fitted within trials, and drawn through the mean of all runs."
    panels = [Panel(_SHEARED, series, scale="log")]
    return Chart(f"rib_velocity_{stem}", caption, "Rib velocity (m/s)", panels, any_simulated(runs), "log")


def design_charts(
    runs: Runs, laws: Sequence[MaterialLaw], column: str, styles: Mapping[str, int]
) -> Iterator[Chart | None]:
    """For the runs of one machine and material."""
    machine, material = runs[0].run.machine, runs[0].run.material
    stem, place = f"{safe_name(machine)}_{safe_name(material)}", f"{material} on {machine}"
    measures = [("relative_yield", "Yield over the reference design's", "Relative yield", 1.0)]
    for name, label, title, level in [
        *measures,
        *[("sheared_median_um", _SHEARED, "Sheared median", None)] * runs[0].breaks,
    ]:
        names, series, omitted = _by_design(runs, name, column, styles)
        if series:
            caption = f"{title} by design, for {place}. Each point is a run.{omitted}"
            caption += BARS * any(run.se(name) > 0 for run in runs)
            panels, stub = [Panel(label, series, level=level)], name.removesuffix("_um")
            yield Chart(f"{stub}_{stem}", caption, "Design", panels, any_simulated(runs), categories=names)
    if runs[0].breaks:
        law = next((one for one in laws if (one.machine, one.material) == (machine, material)), None)
        yield _velocity(stem, place, runs, law, styles)
