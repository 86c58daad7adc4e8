"""The first half of the methods: the machines, the materials, the samples, and what was left out."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from centrilab.campaign.machines import Machine
from centrilab.campaign.materials import Material
from centrilab.physics.bibliography import HUBER, IAPWS
from centrilab.problems.warning import counted
from centrilab.report.chapter.text import Text, named, phrase
from centrilab.report.chapter.word_tables import WordTables
from centrilab.report.chapter.writer import Writer
from centrilab.report.digits import plain, span
from centrilab.report.documents.printed_table import with_labels
from centrilab.report.tables.quantities import quantity
from centrilab.report.tables.table import Row, Table, Value
from centrilab.stages.results.measurement_results import CountResult
from centrilab.stages.results.run_results import RunSummary, Source
from centrilab.stages.results.trial_results import TrialSummary

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)

# Each heading, with the machine's setting and the factor that takes it to the heading's unit.
_GEOMETRY = {
    "Outer radius (mm)": ("outer_radius_m", 1000),
    "Inner radius (mm)": ("inner_radius_m", 1000),
    "Half angle (°)": ("half_angle_deg", 1),
    "Disc gap (mm)": ("gap_mm", 1),
    "Spacer ribs": ("spacer_ribs", 1),
    "Rib width (mm)": ("spacer_rib_width_mm", 1),
    "Length (mm)": ("length_m", 1000),
    "Volume (mL)": ("volume_mL", 1),
    "Tube diameter (mm)": ("tube_diameter_m", 1000),
    "Tube angle (°)": ("tube_angle_deg", 1),
    "Ramp up (s)": ("ramp_up_s", 1),
    "Ramp down (s)": ("ramp_down_s", 1),
    "Maker’s Σ (m²)": ("sigma_m2", 1),
    "Speed of that Σ (rpm)": ("sigma_speed_rpm", 1),
    "Efficiency factor": ("efficiency", 1),
}


def _grouped(members: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    groups: dict[K, list[T]] = {}
    for member in members:
        groups.setdefault(key(member), []).append(member)
    return groups


def _tables(writer: Writer, title: str, rows: Sequence[Row]) -> WordTables:
    """A table of these rows, in which `Data` says which are simulated, if any is."""
    columns = list(dict.fromkeys(name for row in rows for name in row))
    if all(row.get("Data") == "real" for row in rows):
        columns.remove("Data")
    return WordTables(with_labels(Table("", title, columns, rows), writer.labels), title)


def _kind(simulated: bool) -> dict[str, Value]:
    return {"Data": "simulated" if simulated else "real"}


def _geometry(name: str, machine: Machine) -> dict[str, Value]:
    sizes = {
        heading: getattr(machine, setting) * factor
        for heading, (setting, factor) in _GEOMETRY.items()
        if getattr(machine, setting)
    }
    return {"machine": name, "Type": machine.type.replace("-", " "), **sizes}


def _operation(writer: Writer, runs: Sequence[RunSummary]) -> Row:
    def heading(name: str) -> str:
        return replace(quantity(name), label=writer.labels.of_column(name, quantity(name).label)).heading

    return {
        "machine": runs[0].machine,
        "material": runs[0].material,
        **_kind(runs[0].simulated),
        "trials": len({run.trial for run in runs}),
        "runs": len(runs),
        heading("flow_L_h"): span(run.flow_L_h for run in runs),
        heading("supernatant_flow_L_h"): span(run.operation.supernatant_flow_L_h for run in runs),
        heading("speed_rpm"): span(run.speed_rpm for run in runs),
        "Active discs": span(run.operation.discs for run in runs),
        heading("spin_time_s"): span(run.operation.spin_time_s for run in runs),
        heading("spin_volume_mL"): span(run.operation.spin_volume_mL for run in runs),
        heading("temperature_C"): span(run.operation.temperature_C for run in runs),
    }


def _feed_zones(writer: Writer, name: str, runs: Sequence[RunSummary]) -> str:
    designs = []
    for zone in dict.fromkeys(filter(None, (run.feed_zone for run in runs))):
        geometry = writer.results.config.machines[name].feed_zone(zone)
        sizes = []
        if geometry.rib_radius_m:
            sizes.append(f"rib radius {geometry.rib_radius_m * 1000:g} mm")
        if geometry.distributor_radius_m:
            sizes.append(f"distributor radius {geometry.distributor_radius_m * 1000:g} mm")
            sizes.append(f"volume {geometry.volume_L:g} L")
        designs.append(writer.labels.of(zone) + (f" ({', '.join(sizes)})" if sizes else ""))
    verb = "feed zone was" if len(designs) == 1 else "feed zones were"
    return f"On {writer.labels.of(name)}, the {verb} {named(designs)}." if designs else ""


def describe_machines(writer: Writer) -> None:
    """Their geometry, their feed zones, and how they were operated."""
    by_machine = _grouped(writer.runs, lambda run: run.machine)
    machines = writer.results.config.machines
    rows = [
        _geometry(name, machines[name]) | _kind(all(run.simulated for run in runs))
        for name, runs in by_machine.items()
    ]
    geometry = _tables(writer, "Geometry of the equipment", rows)
    groups = _grouped(writer.runs, lambda run: (run.simulated, run.machine, run.material))
    operation = _tables(
        writer, "Operating conditions", [_operation(writer, groups[key]) for key in sorted(groups)]
    )
    writer.word.heading("Equipment", 2)
    writer.say(
        phrase(
            "{geometry} describes {machines}, and {operation} gives the conditions of the runs.",
            geometry=geometry.reference,
            machines=writer.names(by_machine),
            operation=operation.reference,
        ),
        *(_feed_zones(writer, name, runs) for name, runs in by_machine.items()),
    )
    geometry.add(writer.word)
    operation.add(writer.word)


def _is_water(writer: Writer, run: RunSummary, name: str) -> bool:
    """Whether this property of the run's liquid was given neither for its batch nor for its material."""
    material = writer.results.config.materials[run.material]
    is_given = math.isfinite(getattr(run.operation, name)) or getattr(material, name)
    return not is_given and math.isfinite(getattr(run.conditions, name))


def _property(
    runs: Sequence[RunSummary],
    value: Callable[[RunSummary], float],
    decimals: int,
    is_assumed: Callable[[RunSummary], bool],
) -> str:
    """The range of the values that were given or measured, and that of those that were assumed."""
    known = span((value(run) for run in runs if not is_assumed(run)), decimals)
    assumed = span((value(run) for run in runs if is_assumed(run)), decimals)
    return "; ".join(filter(None, [known, assumed and f"{assumed} (assumed)"]))


def _material(writer: Writer, runs: Sequence[RunSummary]) -> Row:
    return {
        "material": runs[0].material,
        **_kind(runs[0].simulated),
        "Particle density (kg/m³)": span((run.conditions.density_kg_m3 for run in runs), 0),
        "Liquid density (kg/m³)": _property(
            runs,
            lambda run: run.conditions.liquid_density_kg_m3,
            1,
            lambda run: _is_water(writer, run, "liquid_density_kg_m3"),
        ),
        "Viscosity (mPa s)": _property(
            runs,
            lambda run: run.conditions.viscosity_mPa_s,
            2,
            lambda run: _is_water(writer, run, "viscosity_mPa_s"),
        ),
        "Feed median (µm)": span((run.sizes.feed_median_um.value for run in runs), 2),
        "Feed’s geometric standard deviation": _property(
            runs, lambda run: run.sizes.feed_gsd.value, 2, lambda run: run.sizes.gsd_source is Source.ASSUMED
        ),
    }


def _assumptions(name: str, material: Material, runs: Sequence[RunSummary]) -> Iterator[str]:
    if material.shear_sensitive:
        yield f"The particles of {name} were taken to break under shear."
    elif any(run.curve.n.known or run.expected.k.known for run in runs):
        yield f"The particles of {name} were assumed not to break."
    by_law = [run for run in runs if run.settling.coefficient]
    if (law := material.density_law) and by_law:
        unless = ", except where a batch’s own was given" * any(
            run.operation.density_kg_m3 > 0 for run in runs
        )
        yield (
            f"The density of {name} was taken to fall with the size d in µm, as {law.base_kg_m3:g} kg/m³ "
            f"plus {law.coefficient_kg_m3:g} kg/m³ times d to the power −{law.exponent:g}{unless}; the "
            "table gives it at the critical size."
        )
    if material.density_se_kg_m3:
        yield f"The density of {name} was given a standard error of {material.density_se_kg_m3:g} kg/m³."
    if material.gsd_se:
        yield f"The geometric standard deviation of {name} was given a standard error of {material.gsd_se:g}."


def describe_materials(writer: Writer) -> None:
    """Their densities, viscosity and sizes, and which of these were assumed."""
    groups = _grouped(writer.runs, lambda run: (run.simulated, run.material))
    rows = [_material(writer, groups[key]) for key in sorted(groups)]
    table = _tables(writer, "Properties of the materials", rows)
    by_material = _grouped(writer.runs, lambda run: run.material)
    materials = {name: writer.results.config.materials[name] for name in by_material}
    is_used = any(run.has_duty for run in writer.runs)
    has_errors = any(material.density_se_kg_m3 for material in materials.values())
    writer.word.heading("Materials", 2)
    writer.say(
        phrase(
            "{table} gives the properties of the materials, over the range of the runs.",
            table=table.reference,
        ),
        *(
            sentence
            for name, material in materials.items()
            for sentence in _assumptions(writer.labels.of(name), material, by_material[name])
        ),
        writer.if_any(
            lambda run: run.conditions.liquid_source in (Source.WATER, Source.PARTLY_WATER),
            "In {runs}, the liquid’s density or viscosity was not given, and was assumed to be that of "
            "water at the run’s temperature {density}{viscosity}.",
            density=IAPWS,
            viscosity=HUBER,
        ),
        writer.if_any(
            lambda run: run.sizes.gsd_source is Source.ASSUMED and run.sizes.feed_gsd.known,
            "The feed’s geometric standard deviation was assumed, and not measured, in {runs}.",
        ),
        "Densities and viscosities that are not marked as assumed were taken as given. "
        f"{'Any other' if has_errors else 'Their'} uncertainty is not included in the error bars." * is_used,
    )
    table.add(writer.word)


def _counts(writer: Writer) -> Iterator[tuple[str, str, CountResult]]:
    """Each count, after its trial and its material."""
    for trial in writer.results.trials:
        materials = {run.name: run.material for run in trial.runs}
        shared = named(materials.values()) if len(set(materials.values())) == 1 else "several"
        for count in trial.counts:
            yield trial.name, materials.get(count.run, shared), count


def _sizing(material: str, counts: Sequence[tuple[str, CountResult]]) -> Row:
    first = counts[0][1]
    by_run = _grouped(counts, lambda listed: (listed[0], listed[1].run))
    # The same files may be listed for several runs, and are then one sample.
    samples = {
        tuple(sorted((trial, count.file, count.sample) for trial, count in of_run))
        for of_run in by_run.values()
    }
    apertures = [plain(count.aperture_um) for _, count in counts if math.isfinite(count.aperture_um)]
    if len(apertures) < len(counts):
        apertures.append("not recorded")
    return {
        "material": material,
        "stream": first.stream,
        **_kind(first.simulated),
        "Instrument": named(count.instrument for _, count in counts),
        "Samples": len(samples),
        "Repeats of each": span(map(len, samples)),
        "Dilution factor": span(count.dilution for _, count in counts),
        "Aperture (µm)": ", ".join(dict.fromkeys(apertures)),
        "Particles in a count": span((count.counts for _, count in counts), 0),
    }


def _size_limits(writer: Writer) -> Text:
    def is_limited(run: RunSummary) -> bool:
        has_sizes = writer.streams(run) or run.curve.is_fitted
        return bool(has_sizes) and (run.operation.size_min_um > 0 or run.operation.size_max_um > 0)

    operations = [run.operation for run in writer.having(is_limited)]
    limits = {
        "below": span(operation.size_min_um for operation in operations),
        "above": span(operation.size_max_um for operation in operations),
    }
    return writer.if_any(
        is_limited,
        "In {runs}, sizes {limits} were left out, so what follows from the size measurements holds only for "
        "the other sizes.",
        limits=" or ".join(f"{side} {sizes} µm" for side, sizes in limits.items() if sizes),
    )


def describe_samples(writer: Writer) -> None:
    """The apertures, dilutions and repeats of the size files, and which runs have none."""
    used = [listed for listed in _counts(writer) if listed[2].used]
    groups = _grouped(used, lambda listed: (listed[2].simulated, listed[1], listed[2].stream))
    rows = [_sizing(key[1], [(trial, count) for trial, _, count in groups[key]]) for key in sorted(groups)]
    table = _tables(writer, "Size measurements", rows) if rows else None
    writer.word.heading("Samples", 2)
    writer.say(
        writer.if_any(
            writer.streams,
            "Samples were sized in {runs}. {table} gives their repeats, dilutions and apertures.",
            table=table.reference if table else "",
        ),
        writer.if_any(lambda run: run.sizes.sediment_median_um.known, "The sediment was sized in {runs}."),
        _size_limits(writer),
        writer.if_any(
            lambda run: run.sizes.sheared_median_um.known, "A sample was sized after the shear in {runs}."
        ),
        writer.if_any(
            lambda run: not writer.streams(run),
            "No size file was analysed for {runs}, so no aperture, dilution or repeat is known for the "
            "sizes there.",
        ),
        writer.if_any(
            lambda run: run.turbidity.mass_yield.known,
            "The turbidity of feed and supernatant was read in {runs}.",
        ),
    )
    if table:
        table.add(writer.word)


def _left_out(trial: TrialSummary) -> Iterator[Row]:
    def row(run: str, what: str, reason: str) -> Row:
        return {"trial": trial.name, "run": run, **_kind(trial.simulated), "Left out": what, "Reason": reason}

    analysed = {run.name for run in trial.runs if not run.refused}
    errors = [problem for problem in trial.log.problems if problem.severity == "error"]
    causes: dict[tuple[str, str], str] = {}
    for problem in errors:
        for name in problem.runs or [""]:
            if name and name not in analysed:
                what = "the run, which gave no results"
            else:
                what = (problem.file or "an input") if analysed or trial.tracer else "the trial"
            causes.setdefault((name, what), problem.message)
    for (name, what), message in causes.items():
        yield row(name, what, message)
    for run in trial.runs:
        if run.exclude and run.name in analysed:
            yield row(run.name, "the run", run.exclude)
    for count in trial.counts:
        if not count.used and (count.run in analysed or (analysed and not count.run)):
            yield row(count.run, f"{count.file} {count.sample}".strip(), count.why_not)


def describe_exclusions(writer: Writer) -> None:
    """Each trial, run and count that was left out, with why."""
    rows = [row for trial in writer.results.trials for row in _left_out(trial)]
    writer.word.heading("Data that were left out", 2)
    if not rows:
        writer.say("No run and no count was left out.")
        return
    table = _tables(writer, "Data that were left out", rows)
    unused = sum(not count.used for _, _, count in _counts(writer))
    sentences: list[str | Text] = [
        phrase("{table} lists the runs and files that were left out, and why.", table=table.reference),
        writer.if_any(
            lambda run: run.exclude,
            "Calibrations and comparisons were made without {runs}, marked † in the tables of runs.",
        ),
        f"The results were calculated without {counted(unused, 'size measurement')}." if unused else "",
    ]
    writer.say(*sentences)
    table.add(writer.word)
