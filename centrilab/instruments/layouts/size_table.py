"""The one table that every layout is turned into."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.errors import InputError
from centrilab.files.grid import Grid
from centrilab.files.numbers import Cell, Numbers, is_number
from centrilab.instruments.labels import sample_name
from centrilab.instruments.layout import Layout
from centrilab.instruments.scales import scale_of

DECIMAL_REMEDY = "Set `decimal: point` or `decimal: comma` under `formats:` in config.yaml."
_ANY_MARK = Numbers(comma="decimal")


def rough_number(cell: Cell, numbers: Numbers = _ANY_MARK) -> float:
    """A cell's number, good enough to judge a table's shape by; NaN if it holds none."""
    try:
        return numbers.read(cell) if is_number(cell) else np.nan
    except InputError:
        return np.nan


def is_monotone(values: Array) -> bool:
    """Whether the known values only rise, or only fall, and are not all alike."""
    steps = np.diff(values[~np.isnan(values)])
    return bool(steps.any() and ((steps >= 0).all() or (steps <= 0).all()))


@dataclass
class SizeTable:
    """A row for each size, and a column for each quantity or sample, however the file had them."""

    grid: Grid
    headings: list[str]
    rows: list[list[Cell]]
    places: list[int]  # each row's row in the grid; or its column, if the table lay across the page
    header: list[str] = field(default_factory=list)  # the table's own `Label: value` lines
    inherited: list[str] = field(default_factory=list)  # those of the table before it
    name: str = ""
    caption: str = ""  # a title that may say what columns without a telling heading hold
    decimal: str | None = None
    lines_across: list[int] = field(default_factory=list)  # each column's row in the grid
    sample_names: dict[int, str] = field(default_factory=dict)  # by column
    sample_headers: dict[int, list[str]] = field(default_factory=dict)  # by column
    totals: list[Cell] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    typed: list[str] = field(default_factory=list)  # the headings with their scales and samples' names
    _rough: dict[int, Array] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        if not self.typed:
            self.typed = self.headings
            self.headings = [scale_of(heading).rest for heading in self.typed]

    def take_title(self, layout: Layout) -> None:
        """Take the name and the caption from the header, and the decimal mark from the layout."""
        self.name = sample_name(self.header, layout.labels.name)
        self.caption = next((line for line in reversed(self.header) if line), "")
        self.decimal = layout.decimal

    @cached_property
    def numbers(self) -> Numbers:
        """The reader of this table's numbers, which knows its decimal mark."""
        return Numbers.for_cells(chain(*self.rows), self.grid.separator, self.decimal, DECIMAL_REMEDY)

    def rough(self, column: int) -> Array:
        """A column's numbers for judging what it holds, with NaN for any other cell."""
        if column not in self._rough:
            marks = self.numbers
            lenient = replace(marks, comma=marks.comma or "decimal", point=marks.point or "decimal")
            cells = [row[column] for row in self.rows]
            values = marks.read_plain(cells) or [rough_number(cell, lenient) for cell in cells]
            self._rough[column] = np.array(values)
        return self._rough[column]

    def read(self, cell: Cell, row: int, column: int) -> float:
        """A cell's number, or NaN if it is empty. Anything else is refused with its place."""
        try:
            return np.nan if cell == "" else self.numbers.read(cell)
        except InputError as error:
            raise InputError(f"{self.where(row, column)}: {error}", error.code) from None

    def values(self, column: int) -> Array:
        """A column's numbers, with NaN for an empty cell."""
        cells = [row[column] for row in self.rows]
        plain = self.numbers.read_plain(cells)
        return np.array(plain or [self.read(cell, row, column) for row, cell in enumerate(cells)])

    def where(self, row: int, column: int) -> str:
        """A cell's place in the file."""
        if self.lines_across:
            return f"{self.grid.where(self.lines_across[column])}, column {self.places[row] + 1}"
        return self.grid.where(self.places[row])

    def label(self, column: int) -> str:
        """A column as a message names it."""
        heading = self.typed[column] or self.sample_names.get(column)
        return f"'{heading[:80]}'" if heading else f"no. {column + 1}"

    def extent(self, columns: list[int] | None = None) -> str:
        """The tab and the lines that the table takes up, or that these of its columns do."""
        word = "line" if self.grid.lines else "row"
        lines = self.places
        if self.lines_across:
            lines = [self.lines_across[column] for column in columns] if columns else self.lines_across
        if self.lines_across and columns and len(set(lines)) > 1:
            text = f"{word}s {_listed([str(line + 1) for line in sorted(set(lines))])}"
        else:
            text = self.grid.where(min(lines), max(lines))
        return f"tab '{self.grid.name}', {text}" if self.grid.name else text

    def source(self, columns: list[int]) -> str:
        """Which tab, lines and columns gave a sample."""
        if len(set(self.lines_across)) > 1:
            return f"{self.extent(columns)}, across the page"
        word = "columns" if len(columns) > 1 else "column"
        return f"{self.extent(columns)}, {word} {_listed([self.label(column) for column in columns])}"


def _listed(words: list[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]
