"""Columns of runs.csv that may as well be a user's own: solids, markers, size limits and the like.

They are carried through to the results as typed, and read where they can be. None of them costs a run.
"""

import contextlib
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from centrilab.campaign.account import Account
from centrilab.campaign.sheets.columns import RUN_COLUMNS
from centrilab.campaign.sheets.harvest_headings import harvest_column
from centrilab.campaign.sheets.values import Value, is_empty, read_cell, read_number
from centrilab.errors import InputError
from centrilab.files.units import is_unit_of
from centrilab.problems.of_agreement import Stated, ValuesDisagree
from centrilab.problems.of_assays import ColumnOnlyCarried

_SOLIDS = ("feed_solids", "supernatant_solids", "sediment_solids")
_MARKERS = ("marker_feed", "marker_supernatant", "marker_total")
DILUTIONS = ("feed_dilution", "supernatant_dilution")
OPTIONAL_COLUMNS = (
    *_SOLIDS,
    *_MARKERS,
    "dissipation_W_kg",
    "pressure_drop_bar",
    "size_min_um",
    "size_max_um",
    *DILUTIONS,
)

_CONCENTRATION = "kg/L"
_DENSEST_KG_L = 25
_BASES = {"by mass": r"w/w|m/m|wt\.?", "by volume": r"v/v|vol\.?", "as a concentration": r"w/v|m/v"}


def is_optional(value: Value) -> bool:
    """Whether a cell stands in one of these columns."""
    return value.heading.known and value.heading.name in (*OPTIONAL_COLUMNS, "rcf")


def is_harvests(value: Value) -> bool:
    """Whether a cell stands under a heading such as PCV or LDH, which never spoils a column of our names."""
    return value.heading.known and value.heading.loose and harvest_column(value.heading.typed) is not None


def _solids_unit(value: Value) -> tuple[str, str]:
    """A solids content's unit and its basis, as '%' and 'by mass' for wt%. The basis may be unsaid."""
    unit = value.digits_and_unit()[1]
    for basis, pattern in _BASES.items():
        rest, matches = re.subn(pattern, "", unit, flags=re.IGNORECASE)
        if matches:
            return rest.strip("()[], -"), basis
    return unit, "as a concentration" if unit and is_unit_of(unit, _CONCENTRATION) else ""


def _number(value: Value, account: Account, run: str) -> float | None:
    """Solids are read as a fraction or in kg/L, a marker in whatever unit it has, and the rest as usual."""
    column = RUN_COLUMNS[value.heading.name]
    if value.heading.name in DILUTIONS:
        return read_cell(value, column, account, run)
    digits, unit = value.digits_and_unit()
    if value.heading.name in _MARKERS:
        unit = ""
    elif value.heading.name in _SOLIDS:
        unit = _solids_unit(value)[0]
        if unit and is_unit_of(unit, _CONCENTRATION):
            column = replace(column, unit=_CONCENTRATION, high=_DENSEST_KG_L)
    if value.uncalculated and not column.is_result:
        raise InputError("it is a formula with no stored result.")
    return read_number(
        replace(value, cell=digits, heading=replace(value.heading, unit=unit)), column, account, run
    )


def _is_bare_above_one(value: Value) -> bool:
    try:
        return not _solids_unit(value)[0] and value.numbers.read(value.digits_and_unit()[0]) > 1
    except InputError:
        return False


def _unlike_units(values: Mapping[str, Value]) -> dict[str, str]:
    """Why a run's solids, or its markers, cannot be set against each other; by column."""
    causes: dict[str, str] = {}
    solids = {name: _solids_unit(values[name])[1] for name in _SOLIDS if name in values}
    bases = set(solids.values())
    if len(bases - {""}) > 1 or bases == {"", "as a concentration"}:
        cause = "A run's solids must be all by mass, all by volume, or all concentrations such as g/L."
        causes |= dict.fromkeys(solids, cause)
    markers = {name: values[name].digits_and_unit()[1].casefold() for name in _MARKERS if name in values}
    if len(set(markers.values())) > 1:
        causes |= dict.fromkeys(markers, "A run's three markers must have one and the same unit, or none.")
    return causes


class OptionalColumns:
    """Reads these columns for the runs of one trial. `cells` are all those of its sheet and settings."""

    def __init__(self, cells: Iterable[Value], account: Account) -> None:
        self.account = account
        solids = [value for value in cells if is_optional(value) and value.heading.name in _SOLIDS]
        # If one bare number is no fraction, the others need not be either: 0.5 beside 4 and 25 is not half.
        self.above_one = {
            is_harvests(value): value.text for value in solids[::-1] if _is_bare_above_one(value)
        }
        self.unread: dict[tuple[str, str], ColumnOnlyCarried] = {}  # by file and heading

    def _leave(self, value: Value, run: str, cause: str) -> None:
        self.account.used(value.place, "carried through to the results, with no effect on them")
        first = ColumnOnlyCarried(value.heading.typed, [], cause)
        self.unread.setdefault((value.place.file, value.heading.typed), first).runs.append(run)

    def numbers(self, values: Mapping[str, Value], run: str) -> dict[str, float]:
        """The numbers that a run's cells give, by column."""
        numbers = {}
        for name, value in values.items():
            if not is_optional(value) or is_empty(value.cell):
                continue
            no_fraction = self.above_one.get(False) or self.above_one.get(is_harvests(value))
            if no_fraction and name in _SOLIDS and not _solids_unit(value)[0]:
                cause = f"The solids include {no_fraction}, which is no fraction."
                self._leave(value, run, f"{cause} Give each its unit, as in '{value.heading.typed} (%)'.")
                continue
            try:
                number = _number(value, self.account, run)
            except InputError as error:
                self._leave(value, run, f"At {value.place.words}: {error}")
                continue
            if number is not None:
                numbers[name] = number
        for only_harvests in (True, False):
            for name, cause in _unlike_units({name: values[name] for name in numbers}).items():
                if is_harvests(values[name]) or not only_harvests:
                    self._leave(values[name], run, cause)
                    del numbers[name]
        return numbers

    def compare(self, values: Mapping[str, Value], numbers: Mapping[str, float], run: str) -> None:
        """Warn where a PCV or LDH that gave way to another column contradicts it."""
        for value in values.values():
            meant = None if value.heading.known else harvest_column(value.heading.typed)
            if meant is None or meant.name not in numbers:
                continue
            heading = replace(value.heading, name=meant.name, unit=meant.unit, known=True)
            with contextlib.suppress(InputError):
                number = _number(replace(value, heading=heading), Account(), run)
                used = Stated(numbers[meant.name], str(values[meant.name].place))
                if number is not None and not used.agrees_with(
                    other := Stated(number, str(value.place)), 0.01
                ):
                    advice = f"If '{heading.typed}' is of another sample, name that in its heading."
                    self.account.add(ValuesDisagree(meant.name, used, other, advice), run, value.place.file)

    def warn(self) -> None:
        """Give one warning for each column in which something was not read."""
        for (file, _), warning in self.unread.items():
            self.account.add(warning, file=file)
