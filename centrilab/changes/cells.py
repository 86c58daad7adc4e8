"""The cells that differ between two versions of a table."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from centrilab.changes.published import ROW_NAMES, Cells

_ROUNDING = 1e-6  # a smaller relative change comes from where a fit stopped
_NOUGHT = 1e-9
_FOR_PROGRAMS = {"covariance", "ranges", "rival_models", "residuals", "format"}
_INTERVAL_IN_ERRORS = 2 * 1.96


@dataclass(frozen=True)
class Change:
    """One cell of a table. `old` or `new` is None where the cell is empty, or its row is not there."""

    table: str
    row: Mapping[str, str]  # the cells that name the row, such as its trial and run
    column: str
    old: float | str | None
    new: float | str | None
    se: float | None = None  # of the old value, or else of the new
    simulated: bool = False

    @property
    def relative(self) -> float | None:
        """The change as a fraction of the old value, if both are numbers."""
        if isinstance(self.old, float) and isinstance(self.new, float) and self.old:
            return (self.new - self.old) / abs(self.old)
        return None

    @property
    def in_errors(self) -> float | None:
        """The size of the change in standard errors, if it has one."""
        if isinstance(self.old, float) and isinstance(self.new, float) and self.se:
            return abs(self.new - self.old) / self.se
        return None

    @property
    def is_of_an_error(self) -> bool:
        """Whether the cell is a standard error or the end of an interval."""
        return self.column.removesuffix("_um").endswith(("_se", "_low", "_high"))


@dataclass(frozen=True)
class RowPair:
    """A row before and after. One side is empty if the row is new, or gone."""

    names: Mapping[str, str]
    old: Cells
    new: Cells


def number(cell: str) -> float | None:
    """The cell's number, if it holds one."""
    try:
        value = float(cell)
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def _value(cell: str) -> float | str | None:
    value = number(cell)
    return (cell or None) if value is None else value


def _turned_round(row: Cells) -> Cells:
    """A row of differences.csv for A against B, as it would read for B against A."""
    turned = dict(row) | {"design": row["against"], "against": row["design"]}
    for name in ("ratio", "yield_ratio", "lysis_difference"):
        for end, other_end in (("", ""), ("_low", "_high"), ("_high", "_low")):
            if value := number(row.get(name + other_end, "")):
                turned[name + end] = repr(-value if name == "lysis_difference" else 1 / value)
    return turned


def paired_rows(table: str, old: Sequence[Cells], new: Sequence[Cells]) -> list[RowPair]:
    """The rows of both versions, matched by their names."""
    names = [name for name in ROW_NAMES[table] if all(name in rows[0] for rows in (old, new) if rows)]

    def named(row: Cells) -> tuple[str, ...]:
        return tuple(row[name] for name in names)

    def by_name(rows: Sequence[Cells]) -> dict[tuple[tuple[str, ...], int], Cells]:
        seen: Counter[tuple[str, ...]] = Counter()
        indexed = {}
        for row in rows:
            seen[named(row)] += 1
            indexed[named(row), seen[named(row)]] = row
        return indexed

    if table == "differences":  # the worse design stands first, so two that change places swap columns
        present = set(map(named, new))
        old = [_turned_round(row) if named(_turned_round(row)) in present else row for row in old]
    before, after = by_name(old), by_name(new)
    return [
        RowPair(dict(zip(names, key[0], strict=True)), before.get(key, {}), after.get(key, {}))
        for key in after | before
    ]


def _standard_error(row: Cells, column: str) -> float | None:
    """From the column's own error, or else from its 95 % interval."""
    stem, unit = (column.removesuffix("_um"), "_um") if column.endswith("_um") else (column, "")
    se, low, high = (number(row.get(f"{stem}_{kind}{unit}", "")) for kind in ("se", "low", "high"))
    return se or (None if low is None or high is None else (high - low) / _INTERVAL_IN_ERRORS)


def changed_cells(table: str, pair: RowPair) -> Iterator[Change]:
    """The cells that differ, in the columns that both versions have."""
    columns = [name for name in pair.new or pair.old if name in (pair.old or pair.new)]
    simulated = (pair.new or pair.old).get("simulated") == "true"
    for column in columns:
        before, after = pair.old.get(column, ""), pair.new.get(column, "")
        if before == after or column in pair.names or column in _FOR_PROGRAMS:
            continue
        old, new = _value(before), _value(after)
        are_numbers = isinstance(old, float) and isinstance(new, float)
        if are_numbers and math.isclose(float(before), float(after), rel_tol=_ROUNDING, abs_tol=_NOUGHT):
            continue
        se = _standard_error(pair.old, column) or _standard_error(pair.new, column)
        yield Change(table, pair.names, column, old, new, se, simulated)
