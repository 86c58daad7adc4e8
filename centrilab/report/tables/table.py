"""A table of results, and its CSV."""

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from centrilab.campaign.labels import Labels
from centrilab.report.digits import DASH, with_error, with_interval
from centrilab.report.tables.column import Quantity, se_name
from centrilab.report.tables.quantities import FOR_PROGRAMS, quantity

Value = str | float | bool | None
Row = Mapping[str, Value]  # by the names of its columns
_OF_IDS = ("trial", "machine", "material", "feed_zone", "design", "against")  # columns that take labels
# The columns that have a 95 % interval beside them, each with the value that would mean no difference.
_WITH_INTERVAL = {"ratio": 1, "yield_ratio": 1, "lysis_difference": 0}
_SIGNED_NUMBER = re.compile(r"[+-](\d+\.?\d*|\.\d+)")


class Typed(float):
    """A number in a user's own column: a number in the workbook, and elsewhere the text that they typed."""

    text: str

    def __new__(cls, value: float, text: str) -> "Typed":
        number = super().__new__(cls, value)
        number.text = text
        return number


def is_known(value: Value) -> bool:
    """Whether a cell holds anything."""
    if isinstance(value, float):
        return math.isfinite(value)
    return value is not None and value != ""


def inert(text: str) -> str:
    """Text that a spreadsheet will not run: an apostrophe goes before anything that looks like a formula."""
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return f"'{text}" if is_formula and not _SIGNED_NUMBER.fullmatch(text) else text


_inert_cell = lru_cache(maxsize=1000)(inert)  # most texts stand in many rows


def _csv_cell(value: Value) -> str:
    if isinstance(value, str):
        return _inert_cell(value)
    if value is None or not math.isfinite(value):
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    return value.text if isinstance(value, Typed) else f"{value:.9g}"


def shown(row: Row, name: str) -> str:
    """A cell for people: a value with its error or its interval, or a dash."""
    value = row.get(name)
    if value is None or not is_known(value):
        return DASH
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Typed):
        return value.text
    if isinstance(value, str):
        return value
    low, high = row.get(f"{name}_low"), row.get(f"{name}_high")
    if (
        name in _WITH_INTERVAL
        and isinstance(low, float)
        and isinstance(high, float)
        and low < high < math.inf
    ):
        return with_interval(value, low, high, _WITH_INTERVAL[name])
    se = row.get(se_name(name))
    return with_error(value, se if isinstance(se, float) else math.nan, quantity(name).decimals)


def _labelled(row: Row, labels: Labels) -> Row:
    cells = {name: labels.of(cell) for name in _OF_IDS if isinstance(cell := row.get(name), str)}
    if isinstance(trials := row.get("hangs_on"), str):
        cells["hangs_on"] = ", ".join(map(labels.of, trials.split(", ")))
    if isinstance(column := row.get("compared"), str):
        cells["compared"] = labels.of_column(column, column)
    return {**row, **cells}


@dataclass
class Table:
    """Rows, and which of their columns to give. `name` is that of its file or sheet."""

    name: str
    title: str
    columns: list[str]
    rows: Sequence[Row] = field(default_factory=list)
    labels: Labels = field(default_factory=Labels)

    def labelled(self, labels: Labels) -> "Table":
        """The table for people, with labels in place of ids. Its CSV file is made without them."""
        if not labels.given:
            return self
        return replace(self, rows=[_labelled(row, labels) for row in self.rows], labels=labels)

    def about(self, name: str) -> Quantity:
        """A column's unit and meaning, and its label, which is the user's if they gave one."""
        about = quantity(name)
        label = self.labels.of_column(name, about.label)
        if name in _WITH_INTERVAL and any(is_known(row.get(f"{name}_low")) for row in self.rows):
            label += " (95 % interval)"
        return replace(about, label=label)

    def csv(self) -> bytes:
        """The table as a CSV file, in UTF-8."""
        out = io.StringIO()
        writer = csv.writer(out, lineterminator="\n")
        writer.writerow(map(inert, self.columns))
        writer.writerows([_csv_cell(row.get(name)) for name in self.columns] for row in self.rows)
        return out.getvalue().encode(errors="replace")

    def without(self, *names: str) -> "Table":
        """The same table without these columns."""
        return replace(self, columns=[name for name in self.columns if name not in names])

    def texts(self) -> set[str]:
        """The columns of words, as against numbers."""
        return {
            name for name in self.columns if any(isinstance(row.get(name), str | bool) for row in self.rows)
        }

    def is_uniform(self, name: str) -> bool:
        """Whether people see the same in every row of this column."""
        return len({shown(row, name) for row in self.rows}) == 1

    def filled(self) -> list[str]:
        """The columns to show people: those that hold something, with errors folded into their values.

        A conclusion takes the place of the verdict, which says less.
        """
        errors = {se_name(name) for name in self.columns}
        errors |= {
            f"{name}_{end}" for name in _WITH_INTERVAL if name in self.columns for end in ("low", "high")
        }
        unsaid = {"verdict"} if "conclusion" in self.columns else set()
        if not any(row.get("turbidity_runs") for row in self.rows):
            unsaid.add("turbidity_runs")
        return [
            name
            for name in self.columns
            if name not in errors
            and name not in unsaid
            and name not in FOR_PROGRAMS
            and any(is_known(row.get(name)) and row.get(name) is not False for row in self.rows)
        ]
