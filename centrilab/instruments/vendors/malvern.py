"""Malvern Mastersizer 2000 and 3000: one record to a row, with the class edges as headings."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from centrilab.analysis.sizes.distribution import Basis, Distribution
from centrilab.errors import InputError, naming
from centrilab.files import limits
from centrilab.files.grid import Grid
from centrilab.files.numbers import Cell, Numbers, as_text, is_number
from centrilab.files.table_finder import runs
from centrilab.files.text import fold
from centrilab.instruments.document import Document
from centrilab.instruments.layouts.size_table import DECIMAL_REMEDY, is_monotone, rough_number
from centrilab.instruments.sample import Sample, checked_sizes
from centrilab.instruments.tables.selection import read_tables
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.of_size_files import ClassesMissing, EdgesAssumed, MedianDisagrees

_MODEL_2000 = r"result between user sizes|d \(0[.,]5\)"
_MODEL_3000 = r"d[xvn] ?\(50\)|record number|sample ?name"
_SURELY_3000 = r"d[xvn] ?\(50\)|record number"
_LEAST_EDGES = 8
_EDGES_OF_3000 = 101


def _labelled(labels: Sequence[str], row: Sequence[Cell], pattern: str) -> Cell:
    return next((cell for label, cell in zip(labels, row, strict=False) if re.fullmatch(pattern, label)), "")


def _basis(labels: Sequence[str], row: Sequence[Cell]) -> Basis:
    stated = fold(as_text(_labelled(labels, row, r"result (transform )?type|distribution type")))
    if stated.startswith("number") or (not stated and _labelled(labels, row, r"dn ?\(50\)") != ""):
        return "number"
    if stated.startswith("length"):
        raise InputError(
            "is by length, which centrilab does not read. Export it by volume.", ErrorCode.UNKNOWN_BASIS
        )
    return "area" if stated.startswith("surface") else "volume"


def _are_shares_per_class(cells: Sequence[Cell], is_named: bool, document: Document) -> bool:
    """Whether a first record is a Mastersizer's. Other tables with sizes across are left to their layout."""
    values = np.nan_to_num([rough_number(cell) for cell in cells])
    if is_monotone(values) and values.sum() > 110:
        return False
    if is_named:
        return True
    agrees = document.hints.known_basis() in (None, "volume") and document.hints.known_unit() in (None, "um")
    is_padded = len(values) > 0 and (values[-1] == 0 or cells[0] == "")
    return bool(agrees and is_padded and abs(values.sum() - 100) < 5)


def _is_no_record(row: list[Cell], grid: Grid, columns: range) -> bool:
    is_blank = not any(row) or (len(row) > columns[-1] and set(row[columns[0] : columns[-1] + 1]) == {""})
    if is_blank or as_text(row[0]).casefold() in ("total", "sum"):
        return True
    return len(row) == 1 and not is_number(row[0]) and not grid.ends_within(len(grid.rows) - 1)  # a remark


def _record(
    labels: list[str], row: list[Cell], edges: list[float], cells: list[Cell], numbers: Numbers
) -> Sample:
    amounts = [numbers.read(cell) for cell in cells]
    sizes = checked_sizes(edges, amounts, _basis(labels, row))
    printed = _labelled(labels, row, r"d[xvn] ?\(50\)|d \(0[.,]5\)")
    median = numbers.read(printed) if is_number(printed) else 0.0
    warnings = []
    if median and abs(sizes.percentile(50) / median - 1) > 0.03:
        warnings.append(MedianDisagrees(sizes.percentile(50), median).message())
    if 1.05 < sum(amounts) < 95:
        warnings.append(ClassesMissing(sum(amounts)).message())
    return Sample(
        as_text(_labelled(labels, row, r"sample ?name")), "", sizes, "shares", warnings=tuple(warnings)
    )


def _records(grid: Grid, document: Document, model: str) -> list[Sample]:
    """The 2000 puts each value under its class's upper edge, and the 3000 under the lower one."""
    lines = (fold(" ".join(map(as_text, row))) for row in grid.rows[:30])
    top = next((index for index, line in enumerate(lines) if re.search(model, line)), None)
    if top is None:
        return []
    labels = [fold(as_text(cell)) for cell in grid.rows[top]]
    below = next((i for i in range(top + 1, len(grid.rows)) if any(cell != "" for cell in grid.rows[i])), top)
    start = below if any("result between user sizes" in label for label in labels) else top
    columns = max(runs(grid.rows[start], is_number), key=len, default=range(0))
    if len(columns) < _LEAST_EDGES:
        return []
    span = slice(columns[0], columns[-1] + 1)
    is_named = model == _MODEL_2000 or re.search(_SURELY_3000, " ".join(labels)) is not None
    if start == top and not _are_shares_per_class(grid.rows[below][span], is_named, document):
        return []
    first = next((i for i, label in enumerate(labels) if "result between user sizes" in label), columns[0])
    beside = [as_text(cell) for cell in grid.rows[start][max(columns[0] - 2, 0) : columns[-1] + 3]]
    if first != columns[0] or sum(map(is_number, beside)) > len(columns):
        raise InputError(
            f"{grid.where(start)}: one of the class edges is not a number.", ErrorCode.BAD_CHANNELS
        )
    cells = chain.from_iterable(row[span] for row in grid.rows[start : start + 20])
    numbers = Numbers.for_cells(cells, grid.separator, document.layout.decimal, DECIMAL_REMEDY)
    edges = [numbers.read(cell) for cell in grid.rows[start][span]]
    assumed = () if is_named or len(edges) == _EDGES_OF_3000 else (EdgesAssumed().message(),)
    tab = f"tab '{grid.name}', " if grid.name else ""
    samples: list[Sample] = []
    for index, row in enumerate(grid.rows[start + 1 :], start + 1):
        if row in (grid.rows[top], grid.rows[start]) or _is_no_record(row, grid, columns):
            continue
        values = row[span]
        is_cut = grid.ends_within(index) and len(row) <= columns[-1]
        if is_cut or len(values) < len(columns) - (model == _MODEL_3000):
            raise grid.cut_off(index)
        is_under_upper = model == _MODEL_2000 or values[0] == ""
        with naming(grid.where(index)):
            sample = _record(
                labels, row, edges, values[1:] if is_under_upper else values[: len(edges) - 1], numbers
            )
        samples.append(
            replace(
                sample,
                name=sample.name or f"record {len(samples) + 1}",
                warnings=sample.warnings + assumed,
                source=f"{tab}{grid.where(index)}, under the edges in {grid.where(start)}",
            )
        )
        limits.within(len(samples), limits.SAMPLES, "samples")
    return samples


def _all_records(document: Document, model: str) -> list[Sample]:
    by_tab = [(grid, _records(grid, document, model)) for grid in document.grids]
    unused = tuple(
        f"tab '{grid.name}': it has no records with size classes"
        for grid, samples in by_tab
        if not samples and any(map(any, grid.rows))
    )
    return [replace(sample, unused=unused) for _, samples in by_tab for sample in samples]


def read_2000(document: Document) -> list[Sample]:
    """The records of a Mastersizer 2000."""
    if not re.search(_MODEL_2000, document.opening):
        return []
    return _all_records(document, _MODEL_2000)


def _without_padding(sample: Sample) -> Sample:
    edges = sample.sizes.edges_um
    amounts = sample.sizes.amounts
    if len(amounts) == 101 and amounts[-1] == 0:
        return replace(sample, sizes=Distribution(edges[:-1], amounts[:-1], sample.sizes.basis))
    return sample


def read_3000(document: Document) -> list[Sample]:
    """The records of a Mastersizer 3000, or its table of one record."""
    if re.search(r"% (volume|number) in\b", document.opening):  # its table of two columns, by lower edge
        return [_without_padding(sample) for sample in read_tables(document, lone_size="lower")]
    if not re.search(_MODEL_3000, document.opening):
        return []
    return _all_records(document, _MODEL_3000)
