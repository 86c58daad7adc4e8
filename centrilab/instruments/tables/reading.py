"""One column of amounts as a sample: what the file leaves open is settled by what it prints."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.sizes.distribution import Basis, Distribution
from centrilab.errors import InputError
from centrilab.files.numbers import as_text, is_number
from centrilab.instruments import vocabulary as words
from centrilab.instruments.headings import Amount, Columns, has, plain
from centrilab.instruments.hints import Hints
from centrilab.instruments.labels import Header
from centrilab.instruments.layout import Layout
from centrilab.instruments.layouts.size_table import SizeTable, rough_number
from centrilab.instruments.sample import Kind, Sample, checked_sizes
from centrilab.instruments.tables import channels
from centrilab.instruments.tables.axis import Axis
from centrilab.instruments.tables.conversion import Remarks, as_amounts, beyond_sizes
from centrilab.instruments.tables.printed import Printed, disagreement, least_misfit, tolerance
from centrilab.instruments.tables.washing import with_washed_out
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.of_size_files import (
    EdgesUnnamed,
    OpenEndClass,
    PercentagesOff,
    SizeUnitAssumed,
    TotalDisagrees,
    how_to_give,
)

_ROLE_NAMES = {"size": "centres", "lower": "lower edges", "upper": "upper edges"}
_OPEN_SHARE = 0.1  # more than this in a class of assumed width is worth a warning
_CLEAR_MISFIT = 0.01
_TOTAL_COUNT = r"^(?:total (?:counts?|cells|particles|number)|gesamtanzahl|nombre total)"


@dataclass(frozen=True)
class Choice:
    """One way to read a column."""

    role: str  # of a lone size column
    unit: str
    basis: Basis


@dataclass(frozen=True)
class Reading:
    """A column of amounts, with all that the file and the user say about it."""

    table: SizeTable
    columns: Columns
    axis: Axis
    amount: Amount
    header: Header
    printed: Sequence[Printed]
    layout: Layout
    hints: Hints
    lone_size: str = ""  # what a size column is in this maker's files

    @property
    def stated_unit(self) -> str | None:
        """The unit of size that the layout or the file gives."""
        return self.layout.unit or self.axis.unit or self.header.size_unit()

    def _units(self) -> list[str]:
        unit = self.stated_unit or self.hints.known_unit()
        if unit:
            return [unit]
        if has(r"(?<![/\d])(?<!\d )\b[nm]m\b", plain(" ".join(self.table.headings))):
            message = f"its headings name a unit of size, but not over the size column. {how_to_give('unit')}"
            raise InputError(message, ErrorCode.BAD_UNIT)
        return ["um", "nm", "mm"] if any(figure.unit for figure in self.printed) else ["um"]

    def _bases(self) -> list[Basis]:
        basis = self.amount.basis or self.hints.known_basis()
        if basis:
            return [basis]
        if any(figure.basis for figure in self.printed):
            return ["volume", "number"]
        raise self._no_basis()

    def _no_basis(self) -> InputError:
        label = self.table.label(self.amount.index)
        message = f"does not say whether column {label} is by number or by volume. {how_to_give('basis')}"
        return InputError(message, ErrorCode.UNKNOWN_BASIS)

    def _edge_by_cumulative(self, values: Array) -> str:
        """Which edge the lone size is, going by a cumulative column that sums these amounts."""
        for other in self.columns.amounts:
            if not other.cumulative or other.basis not in (None, self.amount.basis):
                continue
            running = self.table.rough(other.index)[self.axis.order]
            steps = np.abs(np.diff(running)) / np.nanmax(running)
            shares = values / values.sum()
            as_upper, as_lower = np.abs(steps - shares[1:]).sum(), np.abs(steps - shares[:-1]).sum()
            if min(as_upper, as_lower) < min(0.05, 0.5 * max(as_upper, as_lower)):
                return "upper" if as_upper < as_lower else "lower"
        return ""

    def _roles(self, values: Array) -> list[str]:
        """What a lone size column may be, the likeliest first."""
        if "size" not in self.axis.sizes:
            return [""]
        if self.lone_size:
            return [self.lone_size]
        if self.amount.cumulative or np.isnan(values).any():
            return [""]
        sizes = self.axis.sizes["size"]
        is_sieve = has(f"{words.SIEVE}|{words.MESH}", plain(self.table.headings[self.axis.columns[0]]))
        if self.amount.retained or sizes[0] == 0:
            return ["lower"]
        if len(sizes) > 2 and np.allclose(sizes[1:3] / sizes[0], [3, 5]):
            return ["size"]  # the centres of equal classes from zero
        likeliest = self._edge_by_cumulative(values) or ("lower" if is_sieve else "size")
        return list(dict.fromkeys([likeliest, "size", "lower", "upper"]))

    def _classes(self, choice: Choice, values: Array, remarks: Remarks) -> channels.Classes:
        factor = 2 if self.axis.is_radius else 1
        sizes = {
            choice.role or role: channels.to_diameter(stated, choice.unit) * factor
            for role, stated in self.axis.sizes.items()
        }
        order = self.axis.order
        column = self.amount.index
        found = channels.classes(sizes, values, self.amount, lambda row: self.table.where(order[row], column))
        if not self._is_sieved(choice):
            return found
        return with_washed_out(found, self.amount, plain(self.table.headings[column]), self.header, remarks)

    def _misfit(self, choice: Choice, values: Array) -> float:
        classes = self._classes(choice, values, Remarks())
        try:
            sizes = checked_sizes(classes.edges, classes.amounts, choice.basis)
        except InputError:
            return math.inf
        misfit = least_misfit(self.printed, sizes, choice.unit)
        return misfit if misfit < tolerance(sizes) else math.inf

    def _choose(self, choices: list[Choice], values: Array) -> Choice:
        """The likeliest, unless another gives the printed figure far better."""
        if not self.printed or len(choices) == 1:
            return choices[0]
        misfits = {choice: self._misfit(choice, values) for choice in choices}
        least = min(misfits.values())
        fitting = [choice for choice in choices if misfits[choice] <= max(4 * least, _CLEAR_MISFIT)]
        is_basis_open = len({choice.basis for choice in choices}) > 1
        if is_basis_open and len({choice.basis for choice in fitting}) > 1:
            raise self._no_basis()
        return fitting[0]

    def _kind(self, sizes: Distribution, notes: list[str]) -> Kind:
        total = sizes.amounts.sum()
        is_whole = not (sizes.amounts % 1).any()
        is_one_whole = min(abs(total - 100), abs(total - 1) * 100) < 0.2
        if self.layout.kind:
            return self.amount.kind
        if self.amount.kind == "counts" and not is_whole and is_one_whole:
            notes.append(
                f"Its numbers add up to {total:.0f}, so they were taken as shares and not as counts."
            )
            return "shares"
        is_bare = not (self.amount.labelled or self.amount.percent or self.amount.cumulative)
        if is_bare and sizes.basis == "number" and is_whole and abs(total - 100) > 2:
            notes.append("Its whole numbers were taken as particles counted.")
            return "counts"
        return self.amount.kind

    def _explain(self, choice: Choice, likeliest: Choice, is_checked: bool) -> tuple[list[str], list[str]]:
        """The notes and the warnings on what was assumed."""
        notes = []
        warnings = []
        if choice.role and not self.lone_size:
            reason = ", which give the figure that it prints" if choice.role != likeliest.role else ""
            notes.append(
                f"Its one size column was taken as the {_ROLE_NAMES[choice.role]} of the channels{reason}."
            )
        heading = plain(self.table.headings[self.axis.columns[0]])
        if choice.role == "size" and has(words.EDGE, heading) and not is_checked:
            warnings.append(EdgesUnnamed().message())
        if self.axis.is_radius:
            notes.append("Its sizes are radii, and were doubled.")
        if self.amount.cumulative:
            notes.append("Its values are cumulative, and were turned into amounts per class.")
        unit = self.stated_unit
        hinted = self.hints.known_unit()
        if not unit and not hinted:
            taken = f"The file gives its sizes no unit: they were taken as {choice.unit.replace('um', 'µm')}"
            if is_checked and any(figure.unit for figure in self.printed):
                notes.append(f"{taken}, which gives the figure that it prints.")
            else:
                warnings.append(SizeUnitAssumed(choice.unit).message())
        if not self.amount.basis and not self.hints.basis:
            notes.append(f"It was taken as by {choice.basis}, which gives the figure that it prints.")
        return notes, warnings

    def sample(self, name: str) -> Sample:
        """The sample, without its header's dilution, volume and time."""
        remarks = Remarks(list(self.axis.remarks.notes), list(self.axis.remarks.warnings))
        is_by_number = (self.amount.basis or self.hints.known_basis()) == "number"
        amount, values = as_amounts(self.table, self.amount, is_by_number, remarks)
        values = values[self.axis.order]
        is_summed_beside = any(other.cumulative and other.labelled for other in self.columns.amounts)
        if self.axis.side and not is_summed_beside and self.layout.cumulative is None:
            amount = beyond_sizes(amount, self.table.headings[amount.index], values, self.axis.side, remarks)
            is_bare = not (amount.labelled or amount.percent or self.amount.cumulative or self.layout.kind)
            if amount.cumulative and is_bare and is_by_number and not (values % 1).any():
                amount = replace(amount, kind="counts")
        return replace(self, amount=amount)._sample(name, values, remarks)

    def _is_sieved(self, choice: Choice) -> bool:
        heading = plain(self.table.headings[self.axis.columns[0]])
        has_pan = "lower" in self.axis.sizes and self.axis.sizes["lower"][0] == 0
        is_weighed = has_pan and has(r"mass|weight", plain(self.table.headings[self.amount.index]))
        is_sieved = (
            self.amount.retained or is_weighed or has(f"{words.SIEVE}|{words.MESH}|{words.PHI}", heading)
        )
        return choice.basis == "volume" and is_sieved

    def _sample(self, name: str, values: Array, remarks: Remarks) -> Sample:
        choices = [Choice(*parts) for parts in product(self._roles(values), self._units(), self._bases())]
        choice = self._choose(choices, values)
        classes = self._classes(choice, values, remarks)
        sizes = checked_sizes(classes.edges, classes.amounts, choice.basis)
        _refuse_missing_channels(self.header, len(sizes.amounts))
        is_checked = bool(self.printed) and math.isfinite(self._misfit(choice, values))
        notes, warnings = self._explain(choice, choices[0], is_checked)
        if self.printed and not is_checked and sizes.amounts.any():
            warnings.append(disagreement(self.printed[0], sizes))
        if classes.open_amount > 0:
            share = classes.open_amount / sizes.amounts.sum()
            message = OpenEndClass(share).message()
            if share > _OPEN_SHARE and self.amount.kind == "shares":
                warnings.append(message)
            else:
                notes.append(message)
        kind = self._kind(sizes, notes)
        warnings += _total_warnings(self.table, replace(self.amount, kind=kind), values, self.header)
        return Sample(
            name,
            "table",
            sizes,
            kind,
            notes=(*notes, *dict.fromkeys(remarks.notes)),
            warnings=(*warnings, *dict.fromkeys(remarks.warnings)),
            stated_unit=self.stated_unit,
            source=self.table.source([*self.axis.columns, self.amount.index]),
        )


def _refuse_missing_channels(header: Header, channels: int) -> None:
    """Refuse a table with fewer channels than its header announces."""
    declared = header.find(r"\b(?:size bins|number of channels|channels)")
    if declared and declared.text.isdecimal() and len(declared.text) < 9 and channels < int(declared.text):
        raise InputError(
            f"is cut off: it announces {declared.text} channels and has {channels}.", ErrorCode.CUT_OFF
        )


def _total_warnings(table: SizeTable, amount: Amount, values: Array, header: Header) -> list[str]:
    """What suggests that rows were lost, or that the values are not amounts per class."""
    if amount.cumulative or amount.density:
        return []
    total = float(np.nansum(values))
    warnings = []
    cell = table.totals[amount.index] if amount.index < len(table.totals) else ""
    stated = header.find(_TOTAL_COUNT)
    if cell == "" and stated and amount.kind == "counts":
        cell = stated.text.split("\t")[0]
        total *= amount.scale
    if is_number(cell) and abs(rough_number(cell, table.numbers) - total) > 0.01 * total:
        warnings.append(TotalDisagrees(total, as_text(cell)).message())
    if "%" in table.headings[amount.index] and abs(total - 100) > 5 and abs(total - 1) > 0.02:
        warnings.append(PercentagesOff(total).message())
    return warnings
