"""Malvern Mastersizer 2000 and 3000: one record to a row, with the class edges as headings."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, groupby

from centrilab.analysis.distribution import Basis, Distribution
from centrilab.errors import InputError
from centrilab.files import limits
from centrilab.files.grid import Grid
from centrilab.files.numbers import Cell, Numbers, as_text, is_number
from centrilab.files.text import fold
from centrilab.instruments.document import Document
from centrilab.instruments.sample import Sample, checked_sizes
from centrilab.instruments.table import REMEDY, read_tables

_MODEL_2000 = r"result between user sizes|d \(0[.,]5\)"
_MODEL_3000 = r"d[xvn] ?\(50\)|record number|sample ?name"
_LEAST_EDGES = 8


def _longest_numeric_run(row: Sequence[Cell]) -> list[int]:
    runs = [list(run) for numeric, run in groupby(range(len(row)), lambda i: is_number(row[i])) if numeric]
    return max(runs, key=len, default=[])


def _labelled(labels: Sequence[str], row: Sequence[Cell], pattern: str) -> Cell:
    return next((cell for label, cell in zip(labels, row, strict=False) if re.fullmatch(pattern, label)), "")


def _basis(labels: Sequence[str], row: Sequence[Cell]) -> Basis:
    stated = fold(as_text(_labelled(labels, row, r"result (transform )?type|distribution type")))
    if stated.startswith("number") or (not stated and _labelled(labels, row, r"dn ?\(50\)") != ""):
        return "number"
    if stated.startswith("length"):
        raise InputError("is by length, which centrilab does not read. Export it by volume.", "unknown_basis")
    return "area" if stated.startswith("surface") else "volume"


def _records(grid: Grid, document: Document, model: str) -> list[Sample]:
    """The 2000 puts each value under its class's upper edge, and the 3000 under the lower one."""
    top = next(
        (i for i, row in enumerate(grid.rows[:30]) if re.search(model, fold(" ".join(map(as_text, row))))),
        None,
    )
    if top is None:
        return []
    labels = [fold(as_text(cell)) for cell in grid.rows[top]]
    below = next((i for i in range(top + 1, len(grid.rows)) if any(cell != "" for cell in grid.rows[i])), top)
    start = below if any("result between user sizes" in label for label in labels) else top
    columns = _longest_numeric_run(grid.rows[start])
    if len(columns) < _LEAST_EDGES:
        return []
    first = next((i for i, label in enumerate(labels) if "result between user sizes" in label), columns[0])
    beside = [as_text(cell) for cell in grid.rows[start][max(columns[0] - 2, 0) : columns[-1] + 3]]
    if first != columns[0] or sum(map(is_number, beside)) > len(columns):
        raise InputError(f"{grid.where(start)}: one of the class edges is not a number.", "bad_channels")
    cells = chain.from_iterable(row[columns[0] : columns[-1] + 1] for row in grid.rows[start : start + 20])
    numbers = Numbers.for_cells(cells, grid.separator, document.layout.decimal, REMEDY)
    edges = [numbers.read(grid.rows[start][column]) for column in columns]
    samples: list[Sample] = []
    for index, row in enumerate(grid.rows[start + 1 :], start + 1):
        values = row[columns[0] : columns[-1] + 1]
        if (
            row in (grid.rows[top], grid.rows[start])
            or (len(row) > columns[-1] and set(values) == {""})
            or not any(row)
            or as_text(row[0]).casefold() in ("total", "sum")
        ):
            continue
        if len(values) < len(columns) - (model == _MODEL_3000) or (
            grid.ends_mid_line and index == len(grid.rows) - 1 and len(row) <= columns[-1]
        ):
            if len(row) == 1 and not is_number(row[0]) and not grid.ends_mid_line:
                continue  # a remark below the records
            raise InputError(f"is cut off in the middle of {grid.where(index)}.", "cut_off")
        upper = model == _MODEL_2000 or values[0] == ""
        try:
            amounts = [numbers.read(cell) for cell in (values[1:] if upper else values[: len(columns) - 1])]
            sizes = checked_sizes(edges, amounts, _basis(labels, row))
            own = _labelled(labels, row, r"d[xvn] ?\(50\)|d \(0[.,]5\)")
            median = numbers.read(own) if is_number(own) else 0.0
        except InputError as error:
            raise InputError(f"{grid.where(index)}: {error}", error.code) from None
        doubt = f"Its classes give a median of {sizes.percentile(50):.3g} µm, but it states {median:g}."
        warnings = (doubt,) * bool(median and abs(sizes.percentile(50) / median - 1) > 0.03)
        if 1.05 < sum(amounts) < 95:
            warnings += (f"Its percentages add up to {sum(amounts):.3g}, not 100. Are classes missing?",)
        name = as_text(_labelled(labels, row, r"sample ?name")) or f"record {len(samples) + 1}"
        samples.append(Sample(name, "", sizes, "shares", warnings=warnings))
        limits.within(len(samples), limits.SAMPLES, "samples")
    return samples


def read_2000(document: Document) -> list[Sample]:
    if not re.search(_MODEL_2000, document.opening):
        return []
    return [sample for grid in document.grids for sample in _records(grid, document, _MODEL_2000)]


def _without_padding(sample: Sample) -> Sample:
    edges, amounts = sample.sizes.edges_um, sample.sizes.amounts
    if len(amounts) == 101 and amounts[-1] == 0:
        return replace(sample, sizes=Distribution(edges[:-1], amounts[:-1], sample.sizes.basis))
    return sample


def read_3000(document: Document) -> list[Sample]:
    if re.search(r"% (volume|number) in\b", document.opening):  # its table of two columns, by lower edge
        layout = document.layout.model_copy(update={"lower": "size"})
        return [_without_padding(sample) for sample in read_tables(document.grids, layout)]
    if not re.search(_MODEL_3000, document.opening):
        return []
    return [sample for grid in document.grids for sample in _records(grid, document, _MODEL_3000)]
