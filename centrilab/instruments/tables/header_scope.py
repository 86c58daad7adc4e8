"""Which columns a header speaks for: it may cover several cycles, or only one of several files."""

import re
from dataclasses import dataclass, replace

import numpy as np

from centrilab.files.text import fold
from centrilab.instruments.headings import plain
from centrilab.instruments.labels import Header
from centrilab.instruments.layouts.size_table import SizeTable
from centrilab.instruments.names import cut
from centrilab.instruments.sample import Sample
from centrilab.problems.of_size_files import HeaderOfAnotherFile

_ONE_CYCLE = r"(counts?|number|anzahl)?\W*((cycle|zyklus)\W*\d+|mean|average)\W*(counts?)?\W*"
_MOST_CYCLES = 100


def is_one_cycle(table: SizeTable, column: int, header: Header) -> bool:
    """Whether a column holds one cycle: its heading says so, or it is one of those that add up to another."""
    cycles = header.cycles()
    if not 1 < cycles <= _MOST_CYCLES:
        return False
    if re.fullmatch(_ONE_CYCLE, plain(table.typed[column])):
        return True
    width = len(table.headings)
    for first in range(max(column - cycles + 1, 1), min(column, width - cycles) + 1):
        total = sum(table.rough(index) for index in range(first, first + cycles))
        beside = [index for index in (first - 1, first + cycles) if 0 < index < width]
        if any(np.array_equal(total, table.rough(index), equal_nan=True) for index in beside):
            return True
    return False


@dataclass(frozen=True)
class Overlay:
    """Several files in one table, each named over the first of its columns."""

    names: dict[int, str]  # by column
    described: str  # the one that the header is about


def overlaid_files(table: SizeTable, header: Header) -> Overlay | None:
    """The files of a table whose header's `File name` stands over only some of the columns."""
    stated = header.find("^file name")
    if not stated:
        return None
    described = stated.text.split("\t")[0]
    own = next((heading for heading in table.typed if fold(heading).startswith(f"{described} ")), None)
    if own is None:
        return None
    file_words = own.split()[: len(described.split())]
    quantity = " ".join(own.split()[len(file_words) :])
    names, name = {}, ""
    for index, heading in enumerate(" ".join(heading.split()) for heading in table.typed):
        if cut(heading).name and heading.endswith(f" {quantity}"):
            name = heading.removesuffix(quantity).strip()
        if name:
            names[index] = name
    return Overlay(names, " ".join(file_words)) if len(set(names.values())) > 1 else None


def as_overlaid(sample: Sample, overlay: Overlay, column: int) -> Sample:
    """The sample under its file's name. The header's time is that of one file alone."""
    name = overlay.names.get(column, sample.name)
    sample = replace(sample, name=name, heading=sample.name)
    if name == overlay.described or sample.kind == "shares":
        return sample
    warning = HeaderOfAnotherFile(overlay.described).message()
    return replace(sample, time_s=None, warnings=(*sample.warnings, warning))
