"""Tables of results, cut and split so that they fit an upright A4 page in Word."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from centrilab.report.digits import DASH
from centrilab.report.documents.word_file import TEXT_WIDTH_MM, WordColumn, WordFile
from centrilab.report.tables.quantities import quantity
from centrilab.report.tables.table import Row, Table, shown

MOST_ROWS = 100  # of one table's real rows, and as many of its simulated ones
_MOST_GROUPS = 6  # of machine and material, beyond which they share one table
_MOST_COLUMNS = 40
_LONGEST_TEXT = 200
_WIDEST = 22  # characters, beyond which text wraps
_CHARACTER_MM = 1.55
_RUN_KEYS = ("trial", "run")
_KEYS = ("machine", "disc_position", "material", "speed_rpm", "design", "against", "parameter", "feed_zone")
_KEYS_MM = 125  # leaves room for the widest column
_SHARED = ("trial", "machine", "material", "disc_position", "speed_rpm", "discs", "compared", "measure")


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…"


def _length(text: str) -> float:
    if text.isascii():
        return len(text)
    return sum(1.9 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def _column(name: str, rows: Sequence[Row], is_text: bool) -> WordColumn:
    about = quantity(name)
    label = _cut(about.label if about.label != name else name.replace("_", " "))
    heading = f"{label} ({about.unit})" if about.unit else label
    cells = [_cut(shown(row, name)) for row in rows]
    characters = max(map(_length, [*heading.split(), *cells]))
    return WordColumn(heading, cells, min(characters, _WIDEST) * _CHARACTER_MM + 4, is_text)


def _parts(columns: dict[str, WordColumn]) -> list[list[WordColumn]]:
    """The columns in groups that fit across a page. Each later one repeats those that name the row."""
    keys = [
        columns[name] for name in (_RUN_KEYS if "run" in columns else (*_KEYS, "measure")) if name in columns
    ]
    while sum(key.width_mm for key in keys) > _KEYS_MM:
        keys.pop()
    parts: list[list[WordColumn]] = [[]]
    for column in columns.values():
        if sum(placed.width_mm for placed in parts[-1]) + column.width_mm > TEXT_WIDTH_MM:
            parts.append([key for key in keys if key is not column])
        parts[-1].append(column)
    return parts


def _fact(row: Row, name: str) -> str:
    about = quantity(name)
    return f"{about.label}: {_cut(shown(row, name))} {about.unit}".strip()


def _add_group(word: WordFile, table: Table, simulated: bool, ending: str) -> None:
    """What all rows share goes in the caption, and a column that is all empty is dropped."""
    filled = table.without("exclude", "simulated").filled()
    shared = [name for name in filled if name in _SHARED and table.is_uniform(name)]
    names = [name for name in filled if name not in shared]
    if not names:
        names = shared
        shared = []
    rows = [{**row, "run": f"{row['run']}†"} if row.get("exclude") else row for row in table.rows]
    texts = table.texts()
    columns = {name: _column(name, rows, name in texts) for name in names[:_MOST_COLUMNS]}
    cells = [cell for column in columns.values() for cell in column.cells]
    reasons = dict.fromkeys(str(row["exclude"]) for row in table.rows if row.get("exclude"))
    label = ["Simulated data"] if simulated else []
    sentences = [table.title, *label]
    if shared:
        sentences.append("; ".join(_fact(rows[0], name) for name in shared))
    if any("±" in cell for cell in cells):
        sentences.append("± is one standard error")
    if DASH in cells:
        sentences.append("A dash is not known, or does not apply")
    if reasons:
        sentences.append(f"† Excluded: {_cut('; '.join(reasons))}")
    if len(names) > _MOST_COLUMNS:
        sentences.append(f"Only the first {_MOST_COLUMNS} columns are shown; {table.name}.csv has the rest")
    if ending:
        sentences.append(ending)
    for index, part in enumerate(_parts(columns)):
        caption = ["Continued", *label] if index else sentences
        word.table(part, ". ".join(caption) + ".", continued=index > 0)


def add_table(word: WordFile, table: Table, simulated: bool) -> None:
    """Add the table's real rows, or else its simulated ones. Each machine and material has its own."""
    rows = [row for row in table.rows if bool(row.get("simulated")) == simulated]
    groups: dict[object, list[Row]] = {}
    for row in rows[:MOST_ROWS]:
        key = (row.get("machine"), row.get("material")) if "run" in table.columns else None
        groups.setdefault(key, []).append(row)
    ending = ""
    if len(rows) > MOST_ROWS:
        ending = f"Only the first {MOST_ROWS} of {len(rows)} rows are shown; {table.name}.csv has the rest"
    if ending or len(groups) > _MOST_GROUPS:
        groups = {None: rows[:MOST_ROWS]}
    for group in groups.values():
        _add_group(word, replace(table, rows=group), simulated, ending)
