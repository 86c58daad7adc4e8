"""Which sample each column belongs to: by a name in its heading, as one cycle, or as one of several files."""

import re
from dataclasses import dataclass, replace

import numpy as np

from centrilab.analysis.sizes.distribution import Basis
from centrilab.files.text import fold
from centrilab.instruments import vocabulary as words
from centrilab.instruments.headings import (
    amount_in,
    has,
    is_channel_number,
    plain,
    size_code,
    size_role,
    size_unit,
)
from centrilab.instruments.labels import Header
from centrilab.instruments.layouts.size_cells import size_cell
from centrilab.instruments.layouts.size_table import SizeTable, is_monotone
from centrilab.instruments.names import cut, qualified, without_name
from centrilab.instruments.sample import Sample
from centrilab.problems.of_size_files import HeaderOfAnotherFile

_Wording = tuple[str, str]  # the plain words before a name, and after it
_MOST_COMPARED = 50
_ONE_CYCLE = r"(counts?|number|anzahl)?\W*((cycle|zyklus)\W*\d+|mean|average)\W*(counts?)?\W*"
_MOST_CYCLES = 100


def _value_columns(table: SizeTable, meanings: list[str]) -> list[int]:
    """The columns of numbers beside the sizes. A list of particles has none."""
    sized = [index for index, meaning in enumerate(meanings) if size_role(plain(meaning))]
    axis = table.rough(sized[0] if sized else 0)
    if not is_monotone(axis) and not (np.isnan(axis).any() and size_cell(table.rows[0][0])):
        return []
    columns = []
    for index, meaning in enumerate(meanings):
        values = table.rough(index)
        if size_code(plain(meaning)):
            continue
        if index in (0, *sized[:1]) or is_channel_number(plain(meaning)) or np.isnan(values).all():
            continue
        runs_with_sizes = is_monotone(values) and np.nansum(np.diff(values) * np.diff(axis)) >= 0
        is_size = index in sized and runs_with_sizes
        if not (is_size and (size_unit(plain(meaning)) or not cut(meaning).is_coded)):
            columns.append(index)
    return columns


def _wording(heading: str) -> _Wording:
    parts = cut(heading)
    before, after = (
        " ".join(re.findall(r"[^\s()\[\]]+", plain(part))) for part in (parts.before, parts.after)
    )
    return before, after


def _shared_meaning(heading: str, others: list[_Wording], is_basis_given: bool) -> str | None:
    """`Volume test Count` beside `Feed Count` is a count: the wording that samples share is the meaning."""
    own_before, own_after = own = _wording(heading)
    for before, after in others:
        if not f"{own_before} ".startswith(f"{before} ".lstrip()) or not own_after.endswith(after):
            continue
        amount = amount_in(0, f"{before} {after}".strip())
        if not amount or not (amount.basis or is_basis_given):
            continue
        if amount == amount_in(0, plain(without_name(heading))) and not _is_other(without_name(heading)):
            continue
        if (before, after) != own or (amount.basis and without_name(heading) == heading):
            rest = f"{own_before.removeprefix(before)} {own_after.removesuffix(after)}"
            return qualified(f"{before} {after}", rest)
    return None


def _is_other(heading: str) -> bool:
    """Whether the heading's words would make the column something else than amounts."""
    text = plain(heading)
    return has(f"{words.IGNORED}|{words.OPTICAL}|{words.MESH}", text) or size_role(text) is not None


def _is_name_alone(table: SizeTable, index: int, is_odd_in_order: bool) -> bool:
    """Whether a heading such as `OD_0_162` or `Time zero` is a name, unlike `Settling time (s)` or `A_SD`."""
    heading = table.headings[index]
    parts = cut(heading)
    text = plain(heading)
    if not parts.name or text == "od" or has(f"{words.SCATTER}|{words.LIGHT}", text):
        return False
    if has(r"[(\[][^)\]]*[a-z][)\]]$", text):
        return False
    return parts.is_coded or not (is_odd_in_order and is_monotone(table.rough(index)))


def _is_alike(table: SizeTable, index: int, other: int) -> bool:
    """Whether a column could hold the same sort of amounts as another."""
    values = np.nan_to_num(table.rough(index))
    others = np.nan_to_num(table.rough(other))
    is_same_total = abs(values.sum() - others.sum()) <= 0.02 * others.sum()
    return bool(is_same_total or (np.ptp(values) > 0 and (values % 1).any() == (others % 1).any()))


def _are_names(table: SizeTable, meanings: dict[int, str], basis: Basis | None) -> bool:
    """Whether the words for amounts in these headings are only parts of names."""
    amounts = {i: amount for i, text in meanings.items() if (amount := amount_in(0, plain(text)))}
    amounts = {i: amount for i, amount in amounts.items() if not _is_other(meanings[i])}
    parts = {i: cut(meanings[i]) for i in amounts}
    if not amounts or not all(part.name for part in parts.values()):
        return False
    within = [i for i, part in parts.items() if amount_in(0, plain(f"{part.before} {part.after}")) is None]
    bare = [
        i
        for i, text in meanings.items()
        if i not in amounts and table.headings[i] and not (_is_other(text) or has(words.SUMMARY, plain(text)))
    ]
    has_bare_sample = any(_is_alike(table, index, next(iter(amounts))) for index in bare[:_MOST_COMPARED])
    are_distinct = len({part.own_words for part in parts.values()}) == len(parts)
    are_coded = all(part.is_coded or "_" in meanings[i] for i, part in parts.items())
    disagree = len(set(amounts.values())) > 1 and are_distinct and are_coded
    if basis is None:
        return (has_bare_sample or disagree) and any("_" in parts[i].name for i in within)
    is_contradicted = are_coded and any(amounts[i].basis != basis for i in within)
    return has_bare_sample or disagree or (is_contradicted and len(set(amounts.values())) == 1)


def with_names_apart(table: SizeTable, basis: Basis | None) -> SizeTable:
    """The table, with only the meaning in its headings. `basis` is what is known without the headings."""
    typed = table.headings
    meanings = [without_name(heading) for heading in typed]
    columns = _value_columns(table, meanings)
    named = [index for index in columns if cut(typed[index]).name]
    owners: dict[_Wording, set[tuple[str, ...]]] = {}
    for index in named:
        owners.setdefault(_wording(typed[index]), set()).add(cut(typed[index]).own_words)
    wordings = sorted(owners)[:_MOST_COMPARED]
    for index in named:
        others = [wording for wording in wordings if owners[wording] != {cut(typed[index]).own_words}]
        if len(owners[_wording(typed[index])]) > 1:  # other samples have this very wording
            others = [_wording(typed[index])]
        meanings[index] = _shared_meaning(typed[index], others, basis is not None) or meanings[index]
    open_columns = [index for index in named if meanings[index] == typed[index]]
    is_any_unordered = not all(is_monotone(table.rough(index)) for index in columns)
    for index in open_columns:
        if _is_other(typed[index]) and _is_name_alone(table, index, is_any_unordered):
            parts = cut(typed[index])
            meanings[index] = parts.after.strip() if has(r"^ [(\[]?%[)\]]?$", parts.after) else ""
    if _are_names(table, {index: meanings[index] for index in columns}, basis):
        for index in open_columns:
            meanings[index] = meanings[index] if _is_other(meanings[index]) else ""
    if meanings == typed:
        return table  # with the numbers that it has read
    return replace(table, headings=meanings)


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
    names = {}
    name = ""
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
