"""Any table of sizes, Elzone's included: which tables and columns are read, and why the rest are not."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from centrilab.errors import InputError
from centrilab.files import limits
from centrilab.files.grid import Grid, is_rule
from centrilab.instruments import vocabulary as words
from centrilab.instruments.document import Document
from centrilab.instruments.headings import Amount, Columns, has, plain, size_unit, stated_basis
from centrilab.instruments.hints import Hints
from centrilab.instruments.labels import Header, name_in_column, with_header, without_names
from centrilab.instruments.layouts.across import tables_across
from centrilab.instruments.layouts.down import check_ends, tables_down
from centrilab.instruments.layouts.grouped import tables_grouped
from centrilab.instruments.layouts.one_line import tables_on_one_line
from centrilab.instruments.layouts.particle_list import is_particle_list, particle_sample
from centrilab.instruments.layouts.size_cells import size_cell
from centrilab.instruments.layouts.size_table import SizeTable
from centrilab.instruments.layouts.stacked import tables_stacked
from centrilab.instruments.sample import Kind, Sample
from centrilab.instruments.sieves import with_plain_sieves
from centrilab.instruments.tables.axis import read_axis
from centrilab.instruments.tables.conversion import code_of
from centrilab.instruments.tables.printed import least_misfit, printed_in, tolerance
from centrilab.instruments.tables.reading import Reading
from centrilab.instruments.tables.roles import basis_in_caption, by_intensity, judge
from centrilab.instruments.tables.sample_columns import (
    as_overlaid,
    is_one_cycle,
    overlaid_files,
    with_names_apart,
)
from centrilab.instruments.tables.spectra import refuse_unnamed_spectrum
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.of_size_files import ChordLengths, OtherTableRefused

_MOST_LISTED = 30
_SIEVE_WORDS = ("sieve", "mesh", "screen", "tyler", "astm", "sieb", "tamis", "pan")
_QUESTIONS = (ErrorCode.UNKNOWN_BASIS, ErrorCode.WHICH_COLUMN)  # refusals that an option settles


@dataclass(frozen=True)
class _Candidate:
    """A table that holds sizes. A list of particles has no columns of amounts."""

    table: SizeTable
    columns: Columns
    header: Header

    @property
    def is_labelled(self) -> bool:
        return any(amount.labelled for amount in self.columns.amounts)

    @property
    def has_unit(self) -> bool:
        """Whether the table itself gives its sizes a unit."""
        for index in self.columns.sizes.values():
            cell = size_cell(self.table.rows[0][index])
            if (
                size_unit(plain(self.table.headings[index]))
                or code_of(self.table, index)
                or (cell and cell.unit)
            ):
                return True
        return False

    @property
    def form(self) -> frozenset[str]:
        """What the tables of one series have in common: their headings, but for samples' names."""
        names = {amount.index for amount in self.columns.amounts if not amount.labelled}
        names = names if self.table.lines_across else set()
        return frozenset(plain(text) for index, text in enumerate(self.table.typed) if index not in names)

    def best_amounts(self, hints: Hints) -> list[Amount]:
        """Those on the basis that was asked for, if any; of them, the nearest to raw counts."""
        amounts = [amount for amount in self.columns.amounts if amount.basis == hints.known_basis()]
        amounts = amounts if amounts and hints.basis else self.columns.amounts
        if not self.is_labelled:
            return amounts
        rank = min(amount.rank for amount in amounts)
        best = [amount for amount in amounts if amount.rank == rank]
        if best[0].cumulative and len({(amount.direction, amount.retained) for amount in best}) > 1:
            return best[:1]
        is_weighed_twice = best[0].retained and len({amount.percent for amount in best}) > 1
        return [amount for amount in best if not (is_weighed_twice and amount.percent)]

    def rank(self, hints: Hints) -> tuple[object, ...]:
        if not self.columns.amounts:
            return (2,)
        best = self.best_amounts(hints)[0]
        has_edges = bool({"lower", "upper"} & set(self.columns.sizes))
        is_other_basis = bool(hints.basis) and best.basis != hints.known_basis()
        order = (is_other_basis, best.rank[:2], not has_edges, best.rank[2:])
        return (int(not self.columns.sizes), best.basis is None, *order, -len(self.table.rows))


@dataclass
class _Attempt:
    """One try at a document, with the layouts from the `first` on."""

    first: int = 0
    layouts: list[int] = field(default_factory=list)  # those that found a table, or refused one
    tables: list[SizeTable] = field(default_factory=list)


def _candidate(table: SizeTable, document: Document) -> _Candidate | None:
    layout = document.layout
    hints = document.hints
    header = Header(table.header + table.inherited, replace(table.numbers, point="decimal"))
    basis = layout.basis or basis_in_caption(table) or stated_basis(header.basis()) or hints.known_basis()
    table = with_names_apart(table, basis)
    if not layout.amount and is_particle_list(table, hints.column):
        return _Candidate(table, Columns(), header)
    columns = judge(table, layout, hints.column)
    refuse_unnamed_spectrum(table, columns)
    if not columns.amounts:
        if columns.sizes and any(has(words.INTENSITY, plain(heading)) for heading in table.headings):
            raise by_intensity()
        return None
    for place, amount in enumerate(columns.amounts):
        if amount.basis is None:
            stated = (
                Header(table.sample_headers.get(amount.index, []), table.numbers).basis() or header.basis()
            )
            if has(words.INTENSITY, stated or plain(without_names([table.caption])[0])):
                raise by_intensity()
            columns.amounts[place] = replace(amount, basis=stated_basis(stated))
    return _Candidate(table, columns, header)


def _layouts(grid: Grid, document: Document) -> Iterator[Iterator[SizeTable]]:
    """The tables that each layout finds, the most particular layout first."""
    layout = document.layout
    column = document.hints.column
    if any(word in document.opening for word in _SIEVE_WORDS):
        grid = with_plain_sieves(grid)
    yield tables_grouped(grid, layout)
    yield tables_stacked(grid, layout)
    yield tables_down(grid, layout, bool(column))
    yield tables_on_one_line(grid, layout, column)
    yield tables_across(grid, layout)


def _candidates(
    grid: Grid, document: Document, attempt: _Attempt, refusals: list[InputError]
) -> list[_Candidate]:
    """The tables of the first layout that finds any. Why others hold no sizes is added to `refusals`."""
    for number, tables in enumerate(_layouts(grid, document)):
        if number < attempt.first:
            continue
        attempt.layouts.append(number)
        candidates = []
        for table in tables:
            try:
                candidate = _candidate(table, document)
            except InputError as refusal:
                refusals.append(refusal)
                attempt.tables.append(table)
                continue
            if candidate:
                candidates.append(candidate)
                attempt.tables.append(table)
        if candidates or refusals:
            return candidates
        attempt.layouts.pop()
    return []


def _unused_columns(candidate: _Candidate, used: set[int], chosen: Amount) -> list[str]:
    table = candidate.table
    unused = []
    amounts = {amount.index for amount in candidate.columns.amounts}
    for index, heading in enumerate(table.headings):
        if index in used or all(row[index] == "" for row in table.rows):
            continue
        if index in amounts:
            why = f"{table.label(chosen.index)} was read instead"
        elif index in candidate.columns.sizes.values() or index == candidate.columns.channel:
            why = "the classes are known without it"
        elif has(words.INTENSITY, plain(heading)):
            why = "intensity is no amount of particles"
        else:
            why = "it was not taken for sizes or amounts"
        unused.append(f"column {table.label(index)}: {why}")
    return unused


def _samples(candidate: _Candidate, document: Document, lone_size: str, may_check: bool) -> Iterator[Sample]:
    table = candidate.table
    layout = document.layout
    hints = document.hints
    if not candidate.columns.amounts:
        sample = particle_sample(table, candidate.header, layout, hints)
        yield with_header(sample, candidate.header, layout.labels)
        return
    limits.within(len(table.rows), limits.CHANNELS + 1, "channels")
    amounts = candidate.best_amounts(hints)
    if not table.lines_across:
        check_ends(table, amounts[-1].index, candidate.header)
    has_closing_edge = bool(np.isnan(table.rough(amounts[0].index)).any())
    axis = read_axis(table, candidate.columns, layout, has_closing_edge)
    used = {*axis.columns, *(amount.index for amount in amounts)}
    unused = (*table.unused, *_unused_columns(candidate, used, amounts[0])[:_MOST_LISTED])
    is_one_of_many = len(amounts) > 1 or (bool(hints.column) and len(table.headings) > len(used))
    files = overlaid_files(table, candidate.header)
    for amount in amounts:
        lines = table.sample_headers.get(amount.index, [])
        if not (is_one_of_many or table.lines_across):
            lines = []
        header = candidate.header.under(lines)
        printed = printed_in(without_names(lines))
        if not printed and len(amounts) == 1 and may_check:
            printed = printed_in(without_names(table.header))
        name = table.name
        if len(amounts) > 1 or (amount.index in table.sample_names and not amount.labelled):
            label = table.sample_names.get(amount.index) or name_in_column(lines) or table.typed[amount.index]
            name = f"{name} {label}".strip()
        reading = Reading(table, candidate.columns, axis, amount, header, printed, layout, hints, lone_size)
        sample = replace(reading.sample(name), unused=unused)
        sample = with_header(sample, header, layout.labels, is_one_cycle(table, amount.index, header))
        yield as_overlaid(sample, files, amount.index) if files else sample


def _gives_printed(
    candidate: _Candidate, document: Document, lone_size: str, lines: list[str]
) -> bool | None:
    """Whether a table gives the median that these lines print; None if they print none, or it is refused."""
    printed = [figure for figure in printed_in(without_names(lines)) if figure.statistic == "median"]
    try:
        sample = next(_samples(candidate, document, lone_size, may_check=True)) if printed else None
    except InputError:
        return None
    if sample is None or not sample.sizes.amounts.any():
        return None
    return least_misfit(printed, sample.sizes, sample.stated_unit or "um") < tolerance(sample.sizes)


def _best(named: list[_Candidate], document: Document, lone_size: str) -> _Candidate:
    """The table with a unit that is nearest to raw counts, unless only another gives the printed median."""
    ranked = sorted(named, key=lambda candidate: (not candidate.has_unit, candidate.rank(document.hints)))
    best = ranked[0]
    rivals = [other for other in ranked if other.form != best.form and other.has_unit == best.has_unit]
    lines = [line for candidate in named[:_MOST_LISTED] for line in candidate.table.header]
    if rivals and not document.hints.basis and _gives_printed(best, document, lone_size, lines) is False:
        fitting = (one for one in rivals[:_MOST_LISTED] if _gives_printed(one, document, lone_size, lines))
        return next(fitting, best)
    return best


def _choose(candidates: list[_Candidate], document: Document, lone_size: str) -> list[_Candidate]:
    """Of several tables about one sample, those like the best."""
    labelled = [candidate for candidate in candidates if candidate.is_labelled]
    if labelled and any(one.has_unit for one in labelled) >= any(one.has_unit for one in candidates):
        candidates = labelled
    by_name: dict[str, list[_Candidate]] = {}
    for candidate in candidates:
        by_name.setdefault(candidate.table.name, []).append(candidate)
    chosen = []
    for named in by_name.values():
        form = _best(named, document, lone_size).form
        chosen += [other for other in named if other.form == form]
    return chosen


def _lines(table: SizeTable) -> list[int]:
    return table.lines_across or table.places


def _share_lines(table: SizeTable, others: list[SizeTable]) -> bool:
    lines = set(_lines(table))
    return any(other.grid.name == table.grid.name and not lines.isdisjoint(_lines(other)) for other in others)


def _starts_within(table: SizeTable, others: list[SizeTable]) -> bool:
    """Whether a table starts amid the rows of another, and so is only a damaged piece of it."""
    start = min(_lines(table))
    return any(
        other.grid.name == table.grid.name and min(_lines(other)) < start <= max(_lines(other))
        for other in others
    )


def read_tables(document: Document, lone_size: str = "", only: Kind | None = None) -> list[Sample]:
    """Every sample in a document's tables, or only those of one kind. If one layout fails, the next is tried.

    `lone_size` is the edge that a maker's one size column holds.
    """
    attempt = failed = _Attempt()
    try:
        return _read(document, failed, lone_size, only)
    except InputError as error:
        refusal = error
    while attempt.layouts and refusal.code != ErrorCode.TOO_LARGE:
        attempt = _Attempt(min(attempt.layouts) + 1)
        samples: list[Sample] = []
        question = None
        try:
            samples = _read(document, attempt, lone_size, only)
        except InputError as error:
            question = error if error.code in _QUESTIONS else None
        if not attempt.tables or _starts_within(attempt.tables[0], failed.tables):
            continue
        is_same = bool(failed.tables) and all(_share_lines(table, attempt.tables) for table in failed.tables)
        if samples and (is_same or refusal.code not in _QUESTIONS):
            warnings = () if is_same else (OtherTableRefused(str(refusal)).message(),)
            return [replace(sample, warnings=sample.warnings + warnings) for sample in samples]
        if question and is_same and refusal.code not in _QUESTIONS:
            refusal = question
    raise refusal


def _read(document: Document, attempt: _Attempt, lone_size: str, only: Kind | None) -> list[Sample]:
    candidates: list[_Candidate] = []
    refusals: list[InputError] = []
    unused = []
    for grid in document.grids:
        of_grid: list[InputError] = []
        in_grid = _candidates(grid, document, attempt, of_grid)
        for candidate in in_grid if only else ():
            candidate.columns.amounts = [one for one in candidate.columns.amounts if one.kind == only]
        in_grid = [candidate for candidate in in_grid if candidate.columns.amounts or not only]
        for candidate in in_grid:
            candidate.table.name = candidate.table.name or (grid.name if len(document.grids) > 1 else "")
        if not in_grid and not all(map(is_rule, grid.rows)):
            unused.append(f"tab '{grid.name}': it has no table of sizes and amounts")
        else:
            unused += [
                f"another table: it {refusal}"
                for refusal in of_grid
                if refusal.code == ErrorCode.UNKNOWN_BASIS
            ]
        candidates += in_grid
        refusals += of_grid
    if not candidates and refusals:
        raise refusals[0]
    chosen = _choose(candidates, document, lone_size)
    kept = set(map(id, chosen))
    passed_over = [candidate.table for candidate in candidates if id(candidate) not in kept]
    why = "another is nearer to raw counts, has a unit of size or gives the printed median"
    unused += [f"the table in {table.extent()}: {why}" for table in passed_over]
    if len(chosen) == 1:
        chosen[0].table.header += chosen[0].table.inherited
    # Figures that stand below their tables would be taken for those of the next one.
    may_check = bool(chosen and printed_in(chosen[0].table.header))
    warnings = (ChordLengths().message(),) if chosen and has(words.CHORD, document.opening) else ()
    samples = []
    for candidate in chosen:
        for sample in _samples(candidate, document, lone_size, may_check):
            left = (*sample.unused, *unused[:_MOST_LISTED])
            samples.append(replace(sample, unused=left, warnings=sample.warnings + warnings))
            limits.within(len(samples), limits.SAMPLES, "samples")
    return samples
