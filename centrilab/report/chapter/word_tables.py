"""A table of results as one or more tables in Word."""

import math
import unicodedata
from dataclasses import replace

from centrilab.report.chapter.text import Reference, Text
from centrilab.report.chapter.word_file import WordColumn, WordFile
from centrilab.report.documents.printed_table import PrintedTable, printed_tables
from centrilab.report.tables.table import Table, shown

MOST_ROWS = 100  # of one table's real rows, and as many of its simulated ones
_MOST_COLUMNS = 40
_LONGEST_TEXT = 200
_WIDEST_MM = 34  # beyond which text wraps
_CHARACTER_MM = 0.18  # for each point of the type's size


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…"


def _length(text: str) -> float:
    """In digits' widths."""
    wide = 0 if text.isascii() else sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return len(text) + 0.9 * wide + 0.4 * sum(map(str.isupper, text)) - 0.4 * sum(map(text.count, " .il()"))


def _column(printed: PrintedTable, name: str, points: float) -> WordColumn:
    is_text = name in printed.texts
    unit = printed.table.about(name).unit
    heading = _cut(printed.label(name)) + (f" ({unit})" if unit else "")
    cells = [_cut(shown(row, name)) for row in printed.table.rows]
    width_mm = max(map(_length, [*heading.split(), *cells])) * points * _CHARACTER_MM + 3.5 + is_text
    return WordColumn(heading, cells, min(width_mm, _WIDEST_MM), is_text)


def _add_parts(word: WordFile, key: str, printed: PrintedTable, ending: str) -> None:
    if len(printed.values) > _MOST_COLUMNS:
        printed = replace(printed, values=printed.values[:_MOST_COLUMNS])
        ending += f" Only the first {_MOST_COLUMNS} columns are shown; {printed.table.name}.csv has the rest."
    columns = {name: _column(printed, name, word.table_points) for name in (*printed.keys, *printed.values)}
    widths = printed.squeezed({name: column.width_mm for name, column in columns.items()}, word.width_mm)
    for index, part in enumerate(printed.parts(widths, word.width_mm)):
        wraps = any(widths[name] == _WIDEST_MM for name in part)
        stretch = min(word.width_mm / sum(widths[name] for name in part), math.inf if wraps else 1.35)
        fitted = [replace(columns[name], width_mm=widths[name] * stretch) for name in part]
        caption = printed.subject if index else f"{printed.subject} {printed.notes}".strip() + ending
        word.table(key, fitted, caption, continued=index > 0)


class WordTables:
    """A table's real or simulated rows, which take a number for each machine and material."""

    def __init__(self, table: Table, key: str, remark: str = "") -> None:
        self._ending = f" {remark}" if remark else ""
        if len(table.rows) > MOST_ROWS:
            rest = f"; {table.name}.csv has the rest" if table.name else ""
            self._ending += f" Only the first {MOST_ROWS} of {len(table.rows)} rows are shown{rest}."
        printed = printed_tables(replace(table, rows=table.rows[:MOST_ROWS]))
        self._tables = {f"{key} {index}": one for index, one in enumerate(printed)}

    @property
    def reference(self) -> Text:
        """Such as: Table 4, Table 5 and Table 6."""
        first, *others = map(Reference, self._tables)
        pieces: Text = [first]
        for other in others:
            pieces += [" and " if other is others[-1] else ", ", other]
        return pieces

    def add(self, word: WordFile) -> None:
        """Write them."""
        for key, printed in self._tables.items():
            _add_parts(word, key, printed, self._ending)
