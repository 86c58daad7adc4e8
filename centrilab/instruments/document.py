"""A file's content, decoded and cut into cells once for all the readers."""

from dataclasses import dataclass
from functools import cached_property

from centrilab.files.grid import Grid, text_lines
from centrilab.files.numbers import as_text
from centrilab.files.text import decode, fold
from centrilab.files.workbook import is_workbook, read_tabs
from centrilab.instruments.hints import NO_HINTS, Hints
from centrilab.instruments.layout import Layout
from centrilab.instruments.layouts.blocks import grid_of_numbers
from centrilab.problems.of_size_files import StruckOutButRead


@dataclass
class Document:
    """A file's bytes, with what the user says about them."""

    data: bytes
    layout: Layout
    hints: Hints = NO_HINTS

    @cached_property
    def text(self) -> str:
        """Empty for a workbook."""
        return "" if is_workbook(self.data) else decode(self.data, self.layout.encoding)

    @cached_property
    def grids(self) -> list[Grid]:
        """A grid for each visible tab of a workbook, or one for a text."""
        if not self.text:
            return [grid for grid in read_tabs(self.data) if not grid.marks.hidden]
        return [grid_of_numbers(text_lines(self.text), self.layout.separator)]

    @cached_property
    def opening(self) -> str:
        """The start of the file, folded for matching."""
        if self.text:
            return fold(self.text[:20_000])
        return fold(
            " ".join(as_text(cell) for grid in self.grids for row in grid.rows[:100] for cell in row[:200])
        )

    @property
    def struck_out_warnings(self) -> tuple[str, ...]:
        """A warning for each tab of a workbook that has cells with a line through them."""
        tabs = [] if self.text else [grid for grid in self.grids if grid.marks.struck]
        return tuple(StruckOutButRead(tab.name, min(tab.marks.struck)[0] + 1).message() for tab in tabs)

    def mentions(self, text: str) -> bool:
        """Whether the text stands near the start of the file."""
        return fold(text) in self.opening
