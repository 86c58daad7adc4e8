"""Counts on one line, in equal classes between a stated least and greatest diameter."""

import re
from collections.abc import Iterator

import numpy as np

from centrilab.errors import InputError
from centrilab.files import limits
from centrilab.files.grid import Grid
from centrilab.files.numbers import NUMBER, Cell, Numbers, as_text
from centrilab.files.text import fold
from centrilab.instruments.headings import size_unit
from centrilab.instruments.labels import Header, label_lines, sample_name
from centrilab.instruments.layout import Layout
from centrilab.instruments.layouts.size_table import SizeTable
from centrilab.problems.error_codes import ErrorCode

_SIZE = r"(?:cell |particle )?(?:diameter|diam\.?|size)"
_LEAST = rf"^(?:min(?:imum|\.)?|smallest|lower) {_SIZE}|^{_SIZE} min(?:imum|\.)?"
_GREATEST = rf"^(?:max(?:imum|\.)?|largest|upper) {_SIZE}|^{_SIZE} max(?:imum|\.)?"
_CLASSES = r"^(?:number of|no\.? of|size) (?:bins|classes|channels)|^(?:bins|classes|channels)"
_COUNTS = re.compile(r"(?P<label>[^\W\d][^:=\t]{0,60}?) ?[:=\t]\s*(?P<counts>\d+(?:[,;\s]+\d+){4,})[,;\s]*")
_LINES_SEARCHED = 400


def _limit(header: Header, label: str) -> tuple[float, str] | None:
    """A stated diameter, and its unit if it has one."""
    stated = header.find(label)
    match = re.match(rf"({NUMBER})(.*)", stated.text) if stated else None
    if not stated or not match:
        return None
    return Numbers("decimal").read(match[1]), size_unit(f"{stated.unit} {match[2]}") or ""


def _lines_of_counts(grid: Grid) -> dict[int, re.Match[str]]:
    lines = ("\t".join(map(as_text, row)) for row in grid.rows[:_LINES_SEARCHED])
    if grid.separator == " ":
        lines = (line for line in grid.lines[:_LINES_SEARCHED])
    matches = {index: _COUNTS.fullmatch(line.strip()) for index, line in enumerate(lines)}
    return {index: match for index, match in matches.items() if match}


def tables_on_one_line(grid: Grid, layout: Layout, wanted: str = "") -> Iterator[SizeTable]:
    """The first line of counts by size, or the one whose label is `wanted`."""
    lines = label_lines(grid, range(len(grid.rows)))
    header = Header(lines, Numbers("decimal"))
    least = _limit(header, _LEAST)
    greatest = _limit(header, _GREATEST)
    if not least or not greatest:
        return
    counted = _lines_of_counts(grid)
    labels = {index: fold(match["label"]) for index, match in counted.items()}
    by_size = [
        index for index in counted if re.search(r"size|histogram|distribution|^counts?$", labels[index])
    ]
    if not by_size:
        return
    chosen = next((index for index in by_size if labels[index] == fold(wanted)), by_size[0])
    counts: list[Cell] = re.findall(r"\d+", counted[chosen]["counts"])
    limits.within(len(counts), limits.CHANNELS, "channels")
    declared = header.find(_CLASSES)
    if declared and declared.text != str(len(counts)):
        raise InputError(
            f"{grid.where(chosen)}: it has {len(counts)} counts, but announces {declared.text[:20]}.",
            ErrorCode.CUT_OFF,
        )
    spacing = np.geomspace if header.find("(?:spacing|scale)(?=.*log)") and least[0] > 0 else np.linspace
    edges = spacing(least[0], greatest[0], len(counts) + 1).tolist()
    yield SizeTable(
        grid,
        [f"lower size {least[1]}", f"upper size {greatest[1]}", f"counts in {counted[chosen]['label']}"],
        [list(cells) for cells in zip(edges, edges[1:], counts, strict=False)],
        list(range(len(counts))),
        lines,
        name=sample_name(lines, layout.labels.name),
        lines_across=[chosen] * 3,
        unused=[
            f"{grid.where(index)}, '{match['label']}': another series of numbers"
            for index, match in counted.items()
            if index != chosen
        ],
    )
