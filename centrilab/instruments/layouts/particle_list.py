"""A row for each particle, as image analysis gives it."""

import math

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.errors import InputError
from centrilab.files.table_finder import named_column
from centrilab.instruments import vocabulary as words
from centrilab.instruments.headings import amount_in, has, plain, size_role, size_unit
from centrilab.instruments.hints import Hints
from centrilab.instruments.labels import Header
from centrilab.instruments.layout import Layout
from centrilab.instruments.layouts.size_table import SizeTable
from centrilab.instruments.sample import Sample, checked_sizes
from centrilab.instruments.tables.channels import to_diameter
from centrilab.instruments.tables.conversion import Remarks, as_sizes, code_of
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.of_size_files import ParticlesWithoutSize, SizeUnitAssumed, how_to_give

CLASSES_PER_DECADE = 40  # every list is binned on the edges 10^(k/40) µm
_LEAST_PARTICLES = 10
_MEASURE = r"length|width|major|minor|perim|area|volume|länge|breite|fläche"
_LONG = r"length|major|länge"
_SHORT = r"width|breadth|minor|breite"
_SHAPE = r"circ|round|aspect|solid|convex|spher|elong|intens|^[xy]m?\b|centroid|position|angle"


def _is_running_number(values: Array) -> bool:
    ordered = np.sort(values)
    return bool(
        (ordered % 1 == 0).all() and (np.diff(ordered) > 0).all() and np.ptp(ordered) < 2 * len(values)
    )


def _size_columns(table: SizeTable) -> list[int]:
    headings = [plain(heading) for heading in table.headings]
    if "mean" in headings and {"min", "max"} <= set(headings):  # ImageJ's grey values
        headings = ["" if heading in ("min", "max") else heading for heading in headings]
    return [
        index
        for index, heading in enumerate(headings)
        if size_role(heading) and not has(f"{_SHAPE}|pore|thickness|time", heading.replace("circle", ""))
    ]


def _is_scattered(values: Array) -> bool:
    steps = np.diff(values)
    return bool(min((steps > 0).mean(), (steps < 0).mean()) > 0.2)


def _is_grid(values: Array) -> bool:
    """Whether sorted sizes are those of classes: none repeats, and their steps change smoothly."""
    steps = np.abs(np.diff(values[values > 0]))
    return bool(len(steps) < 3 or (steps.all() and np.median(np.abs(np.diff(np.log(steps)))) < 0.5))


def is_particle_list(table: SizeTable, column: str) -> bool:
    """Whether the rows are particles, sorted or not, and not classes."""
    if table.lines_across:
        return False
    headings = list(map(plain, table.headings))
    is_measured_twice = any(has(_LONG, text) for text in headings) and any(
        has(_SHORT, text) for text in headings
    )
    if len(table.rows) < _LEAST_PARTICLES and not is_measured_twice:
        return False
    sizes = _size_columns(table)
    measures: list[int] = []
    others: list[int] = []
    for index, heading in enumerate(headings):
        if index in sizes or has(_SHAPE, heading) or _is_running_number(table.rough(index)):
            continue
        amount = amount_in(index, heading)
        if amount and (amount.percent or amount.cumulative or amount.basis == "number" or amount.retained):
            return False
        (measures if has(_MEASURE, heading) else others).append(index)
    if is_measured_twice and not others and not any(has(words.VOLUME, headings[i]) for i in measures):
        return True
    if len(table.rows) < _LEAST_PARTICLES:
        return False
    if not sizes:
        is_numbered = _is_running_number(table.rough(0)) and "area" in headings
        return bool(measures and (column or is_numbered))
    values = table.rough(sizes[0])
    if _is_scattered(values):
        return True
    grow_with_size = all(np.corrcoef(values, table.rough(index))[0, 1] > 0.7 for index in measures)
    return not _is_grid(values) and grow_with_size and (bool(measures) or not others)


def _chosen_column(table: SizeTable, column: str) -> int:
    candidates = _size_columns(table)
    if column:
        index = named_column(column, table.typed)
        heading = plain(table.headings[index])
        if index not in candidates and (has(_SHAPE, heading) or _is_running_number(table.rough(index))):
            raise InputError(f"its column {table.label(index)} holds no sizes.", ErrorCode.NO_SIZE_CHANNELS)
        return index
    if not candidates:
        raise InputError(f"lists particles, but no diameter. {how_to_give('column')}", ErrorCode.WHICH_COLUMN)
    if len(candidates) > 1:
        listed = ", ".join(table.label(index) for index in candidates[:8])
        message = f"lists particles with several sizes: {listed}. {how_to_give('column')}"
        raise InputError(message, ErrorCode.WHICH_COLUMN)
    return candidates[0]


def particle_sample(table: SizeTable, header: Header, layout: Layout, hints: Hints) -> Sample:
    """The particles, counted in classes that every list shares."""
    index = _chosen_column(table, hints.column)
    heading = plain(table.headings[index])
    notes = [f"Its particles were counted in {CLASSES_PER_DECADE} classes to a decade of size."]
    warnings: list[str] = []
    is_area = has(words.AREA, heading) and not size_role(heading)
    stated = (
        layout.unit or size_unit(heading.replace("m2", "m") if is_area else heading) or header.size_unit()
    )
    if code_of(table, index) and not layout.unit:
        stated = "um"
    unit = stated or hints.known_unit() or "um"
    if not stated and has(words.FOREIGN_UNIT, heading):
        raise InputError(
            f"its sizes, {table.label(index)}, are not in nm, µm or mm. Convert them.", ErrorCode.BAD_UNIT
        )
    if not stated and not hints.unit:
        warnings.append(SizeUnitAssumed("um").message())
    values = as_sizes(table, index, table.values(index), Remarks(notes, warnings), bool(layout.unit))
    if (values < 0).any():
        raise InputError(
            f"{table.where(int(np.argmax(values < 0)), index)}: a size is negative.", ErrorCode.BAD_VALUE
        )
    if not (values > 0).any():
        raise InputError(f"its column {table.label(index)} holds no sizes.", ErrorCode.NO_SIZE_CHANNELS)
    if not (values > 0).all():
        warnings.append(ParticlesWithoutSize(int((~(values > 0)).sum())).message())
    values = values[values > 0]
    if is_area:
        values = np.sqrt(4 / math.pi * values)
        notes.append("Each size is the diameter of the circle with the particle's area.")
    elif has("volume", heading) and not size_role(heading) and unit in ("nm", "um", "mm"):
        values = np.cbrt(6 / math.pi * values)
        notes.append("Each size is the diameter of the sphere with the particle's volume.")
    diameters = to_diameter(values, unit) * (2 if has(words.RADIUS, heading) else 1)
    steps = np.floor(np.log10(np.maximum(diameters, 1e-30)) * CLASSES_PER_DECADE + 1e-9).astype(int)
    edges = [10 ** (step / CLASSES_PER_DECADE) for step in range(steps.min(), steps.max() + 2)]
    others = [table.label(other) for other in range(len(table.headings)) if other != index]
    return Sample(
        table.name,
        "table",
        checked_sizes(edges, np.bincount(steps - steps.min()).astype(float), "number"),
        "counts",
        notes=tuple(notes),
        warnings=tuple(warnings),
        source=table.source([index]),
        unused=tuple(f"column {label}: the sizes are those of {table.label(index)}" for label in others),
        from_particle_list=True,
        stated_unit=stated,
    )
