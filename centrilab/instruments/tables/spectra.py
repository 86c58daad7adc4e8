"""Telling a spectrum from a size distribution, which it resembles: values against nm."""

import numpy as np

from centrilab.errors import InputError
from centrilab.files.grid import Grid
from centrilab.files.numbers import Cell, is_number
from centrilab.instruments import vocabulary as words
from centrilab.instruments.document import Document
from centrilab.instruments.headings import Columns, has, plain
from centrilab.instruments.layouts.size_table import SizeTable, is_monotone, rough_number
from centrilab.problems.error_codes import ErrorCode

_ROWS_SEARCHED = 300
_LEAST_POINTS = 4
_LIGHT_NM = (180, 3300)


def _spectrum() -> InputError:
    return InputError(
        "has no size channels: it is a spectrum, and its nm are wavelengths.", ErrorCode.NO_SIZE_CHANNELS
    )


def _is_axis(cells: list[Cell]) -> bool:
    """Whether these cells, after a heading of up to two more, are numbers in order."""
    start = next((index for index, cell in enumerate(cells[:3]) if is_number(cell)), 0)
    values = np.array([rough_number(cell) for cell in cells[start : start + _LEAST_POINTS]])
    return len(values) == _LEAST_POINTS and is_monotone(values) and bool((np.abs(np.diff(values)) > 0).all())


def _has_wavelength_axis(grid: Grid) -> bool:
    for index, row in enumerate(grid.rows[:_ROWS_SEARCHED]):
        for column, cell in enumerate(row[:50]):
            if not isinstance(cell, str) or not has(words.SPECTRUM_AXIS, plain(cell)):
                continue
            following = range(index + 1, min(index + 20, len(grid.rows)))
            below = [grid.cell(other, column) for other in following if any(grid.rows[other])]
            if _is_axis(below) or _is_axis(row[column + 1 : column + 9]):
                return True
    return False


def refuse_spectrum(document: Document) -> None:
    """Refuse a file in which a column or a row of wavelengths is headed as such."""
    if has(words.SPECTRUM_AXIS, document.opening) and any(map(_has_wavelength_axis, document.grids)):
        raise _spectrum()


def refuse_unnamed_spectrum(table: SizeTable, columns: Columns) -> None:
    """Refuse even steps through the wavelengths of light, unless the headings speak of particles."""
    if len(columns.sizes) != 1:
        return
    axis = table.rough(columns.axis)
    headings = [plain(heading) for heading in table.headings]
    if not (axis.min() >= _LIGHT_NM[0] and axis.max() <= _LIGHT_NM[1]):
        return
    is_even = len(axis) > 15 and np.ptp(np.diff(axis)) < 0.3 * abs(np.diff(axis).mean())
    is_sized = has(words.SIZE, headings[columns.axis]) and not (
        table.lines_across and table.headings[0] == "size"
    )
    is_counted = any(has(f"{words.VOLUME}|number|particles", heading) for heading in headings)
    is_optical = any(has(words.SPECTRAL, heading) for heading in headings)
    if not is_counted and (
        is_optical or (is_even and not is_sized and not has(r"um", headings[columns.axis]))
    ):
        raise _spectrum()
