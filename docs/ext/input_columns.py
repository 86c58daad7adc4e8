"""The reference of the sheets' columns, from centrilab/campaign/sheets."""

import math
from collections.abc import Iterable, Iterator

from centrilab.campaign.sheets.columns import (
    ABOVE_ZERO,
    CURVE,
    LOGBOOK,
    LOOSE_STREAMS,
    RUNS,
    SAMPLES,
    STREAMS,
    TURBIDITY,
    Column,
    SheetKind,
)
from centrilab.campaign.sheets.meanings import MEANINGS
from centrilab.campaign.sheets.optional_columns import OPTIONAL_COLUMNS
from ext.allowed_values import range_in_words
from ext.markdown import codes, escaped, table


def _values(column: Column) -> str:
    if column.unit is None:
        return ""
    limits = {"gt": 0.0} if column.low == ABOVE_ZERO else {"ge": column.low}
    if math.isfinite(column.high):
        limits["le"] = column.high
    return ", ".join(filter(None, [column.unit, range_in_words(limits)]))


def _other_headings(column: Column) -> str:
    names = [name for name in f"{column.names}|{column.also}".split("|") if name]
    with_unit = column.symbols.split("|") if column.symbols else []
    if column.needs_unit:
        names, with_unit = [], [*names, *with_unit]
    groups = [", ".join(names), f"*with a unit:* {', '.join(with_unit)}" if with_unit else ""]
    return "; ".join(filter(None, groups))


def _table(kind: SheetKind, names: Iterable[str]) -> str:
    return table(
        ["Column", "Meaning", "Unit and range", "Other headings"],
        (
            [
                f"`{name}`",
                escaped(MEANINGS[kind.stem][name]),
                _values(kind.columns[name]),
                _other_headings(kind.columns[name]),
            ]
            for name in names
        ),
    )


def _streams() -> str:
    rows = []
    for stream in dict.fromkeys(STREAMS.values()):
        words = [word for word, meant in STREAMS.items() if meant == stream != word]
        sheets = [f"{kind.stem}.csv" for kind in (SAMPLES, TURBIDITY) if stream in kind.streams]
        rows.append([f"`{stream}`", ", ".join(sheets), ", ".join(words)])
    return table(["Stream", "In", "Other words"], rows)


def parts() -> Iterator[str]:
    """A section for each sheet, and one for the streams' names."""
    yield (
        "Letter case, accents and punctuation do not matter in a heading. A number is in the unit below, "
        "unless its heading or its cell gives [another](units.md). For headings of your own, use "
        "[aliases](config.md#aliases)."
    )
    yield from [f"## {RUNS.stem}.csv", "It has one row for each run, in the order in which they were made."]
    yield _table(RUNS, RUNS.columns)
    yield (
        "Any other column is carried through to the results, as `input_NAME` if a result has that name. It "
        "is flagged if it looks misspelt, or looks like a condition that trial.yaml or a default then "
        "supplied."
    )
    yield (
        f"These columns never cost a run: {codes(OPTIONAL_COLUMNS)}. A cell there that cannot be read is "
        "carried through as it was typed, and a warning says why. A heading with PCV or LDH gives way to a "
        "column that names the same thing more exactly, with a warning if they disagree."
    )
    yield from ["## The logbook", f"It has the columns of {RUNS.stem}.csv, and one more."]
    yield _table(LOGBOOK, (name for name in LOGBOOK.columns if name not in RUNS.columns))
    for kind in (SAMPLES, TURBIDITY, CURVE):
        yield f"## {kind.stem}.csv"
        needed = " and ".join(f"`{name}`" for name in kind.needed)
        yield f"It needs {needed}. An unknown column gives a warning."
        yield _table(kind, kind.columns)
    yield from ["## Streams", _streams()]
    yield (
        "`overflow` and `underflow` are read as a cyclone's, so for a screen write `coarse` and `fines`. "
        f"As headings, {codes(LOOSE_STREAMS)} give way to the other words."
    )
