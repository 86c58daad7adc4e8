"""The assumptions that a campaign's results rest on, each with another value that it might have."""

import statistics
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from centrilab.campaign.config import Config
from centrilab.campaign.labels import marked
from centrilab.campaign.materials import Material
from centrilab.changes.cells import number
from centrilab.changes.published import Cells, Published

_STEP = 0.1  # of the density difference and the viscosity, as a fraction; of a gsd, as it stands
_ALIKE = 1.02  # viscosities within this ratio can be replaced by one value
_MOST_TRIALS = 20


@dataclass(frozen=True)
class Variation:
    """Other settings, or a trial left out. One with neither could not be tried, and its label says why."""

    label: str  # with its ids marked, if it can be tried
    settings: Mapping[str, Any] = field(default_factory=dict)
    without_trial: str = ""


def _numbers(runs: Sequence[Cells], column: str) -> list[float]:
    return [value for run in runs if (value := number(run.get(column, ""))) is not None]


def _of_material(name: str, material: Material, runs: Sequence[Cells]) -> Iterator[Variation]:
    """Its density, viscosity and widths, each moved in one direction.

    A density law has its coefficient moved. Water's viscosity is tried only if one value suits all the runs.
    """

    def changed(what: str, key: str, old: float, new: float, unit: str = "") -> Variation:
        new = float(f"{new:.5g}")
        label = f"{marked(name)}: {what} {new:g}{unit} for {old:.5g}"
        return Variation(label, {f"materials.{name}.{key}": new})

    liquids, viscosities = _numbers(runs, "liquid_density_kg_m3"), _numbers(runs, "viscosity_mPa_s")
    if law := material.density_law:
        old = law.coefficient_kg_m3
        yield changed("density law's coefficient", "density_law.coefficient_kg_m3", old, old * (1 + _STEP))
    elif (solid := material.density_kg_m3) and liquids:
        step = material.density_se_kg_m3 or _STEP * (solid - statistics.median(liquids))
        yield changed("density", "density_kg_m3", solid, solid + step, " kg/m³")
    if viscosities and (material.viscosity_mPa_s or max(viscosities) <= _ALIKE * min(viscosities)):
        old = material.viscosity_mPa_s or statistics.median(viscosities)
        yield changed("viscosity", "viscosity_mPa_s", old, old * (1 + _STEP), " mPa s")
    elif viscosities:
        yield Variation(f"The viscosity of {name} was not tried, since each run has its own.")
    step = material.gsd_se or _STEP
    sources = {run.get("gsd_source") for run in runs}
    if material.gsd and "assumed" in sources:
        yield changed("gsd", "gsd", material.gsd, material.gsd + step)
    widths = _numbers(runs, "sheared_gsd")
    if material.shear_sensitive and widths and (material.sheared_gsd or "assumed" not in sources):
        old = material.sheared_gsd or statistics.median(widths)
        yield changed("sheared gsd", "sheared_gsd", old, old + step)


def _of_trials(runs: Sequence[Cells]) -> Iterator[Variation]:
    sizes = Counter(run["trial"] for run in runs)
    largest = dict(sizes.most_common(_MOST_TRIALS))
    if len(sizes) > 1:
        yield from (
            Variation(f"without trial {marked(trial)}", without_trial=trial)
            for trial in sizes
            if trial in largest
        )
    if len(sizes) > _MOST_TRIALS:
        yield Variation(
            f"Of {len(sizes)} trials, only the {_MOST_TRIALS} with most runs were left out in turn."
        )


def variations(config: Config, results: Published) -> Iterator[Variation]:
    """One for each assumption that the runs use, and one for each trial."""
    runs = results.rows("runs")
    for name, material in config.materials.items():
        if own := [run for run in runs if run.get("material") == name]:
            yield from _of_material(name, material, own)
    analysis = config.analysis
    if results.rows("counts"):
        error = min(2 * analysis.dilution_cv, 0.5) or 0.01
        label = f"dilution error {error * 100:g} % for {analysis.dilution_cv * 100:g} %"
        yield Variation(label, {"analysis.dilution_cv": error})
        other = "thesis" if analysis.estimator == "weighted" else "weighted"
        yield Variation(f"estimator {other} for {analysis.estimator}", {"analysis.estimator": other})
    yield from _of_trials(runs)
