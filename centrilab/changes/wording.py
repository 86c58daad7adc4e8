"""A comparison of results, in lines for people and in values for programs."""

from collections.abc import Sequence
from typing import Any

from centrilab.changes.cells import Change
from centrilab.changes.comparison import Differences
from centrilab.problems.warning import counted, listed

_MOST_LINES = 15
# How a column that names a row is worded, where its cell alone would not be understood.
_IN_A_ROW = {"speed_rpm": "at {} rpm", "compared": "", "measure": "({})", "against": "against {}"}


def _shown(value: float | str | None, digits: int) -> str:
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    return "nothing" if value is None else f"'{value}'"


def change_line(change: Change) -> str:
    """Such as 'runs, WS14 3: yield went from 0.478 to 0.51 (+6.7 %, 2.9 standard errors).'"""
    digits = next((n for n in range(4, 9) if _shown(change.old, n) != _shown(change.new, n)), 9)
    sizes = [] if change.relative is None else [f"{change.relative * 100:+.3g} %"]
    if change.in_errors is not None:
        sizes.append(f"{change.in_errors:.1f} standard errors")
    if change.simulated:
        sizes.append("simulated data")
    size = f" ({', '.join(sizes)})" if sizes else ""
    words = (_IN_A_ROW.get(column, "{}").format(cell) for column, cell in change.row.items() if cell)
    row = " ".join(filter(None, words))
    return (
        f"{change.table}, {row}: {change.column} went from "
        f"{_shown(change.old, digits)} to {_shown(change.new, digits)}{size}."
    )


def _runs_lines(differences: Differences) -> list[str]:
    fates = (("New", differences.runs_added), ("Gone", differences.runs_gone))
    return [f"{fate}: {counted(len(runs), 'run')} ({listed(runs, 5)})." for fate, runs in fates if runs]


def _section(title: str, lines: Sequence[str], total: int, if_none: str) -> list[str]:
    if not total:
        return [if_none] if if_none else []
    shown = lines[:_MOST_LINES]
    more = [f"There are {total - len(shown)} more, which --json lists."] if total > len(shown) else []
    return [title, *(f"  {line}" for line in (*shown, *more))]


def report_lines(differences: Differences) -> list[str]:
    """The inputs, then the conclusions, then the numbers."""
    inputs, moved, runs = (
        differences.inputs,
        differences.changes_of_remaining_runs(),
        _runs_lines(differences),
    )
    conclusions = [conclusion.sentence for conclusion in differences.conclusions]
    numbers = [*runs, *map(change_line, moved[:_MOST_LINES])]
    return [
        *_section(
            "Inputs that differ:",
            inputs,
            len(inputs),
            "No input differs." if differences.knows_inputs else "",
        ),
        *differences.notes,
        *_section(
            "Conclusions that changed:",
            conclusions,
            len(conclusions),
            "No order of designs, verdict or calibration changed.",
        ),
        *_section(
            "Numbers that moved, the largest against its own error first:",
            numbers,
            len(runs) + len(moved),
            "No number moved.",
        ),
    ]


def brief_lines(differences: Differences) -> list[str]:
    """At most five lines, for the end of a run; none if nothing differs."""
    inputs, conclusions, moved = (
        differences.inputs,
        differences.conclusions,
        differences.changes_of_remaining_runs(),
    )
    if not (inputs or differences.changes):
        return []
    lines = []
    if inputs:
        more = f" {counted(len(inputs) - 1, 'other input')} changed too." if inputs[1:] else ""
        lines.append(f"Since the last run: {inputs[0]}{more}")
    elif not differences.knows_inputs:
        lines.append("The earlier results did not record their inputs.")
    lines += [conclusion.sentence for conclusion in conclusions[:2]]
    if conclusions[2:]:
        lines[-1] += f" {counted(len(conclusions) - 2, 'other conclusion')} changed too."
    if not conclusions:
        lines.append("No order of designs, verdict or calibration changed.")
    if runs := _runs_lines(differences):
        lines.append(" ".join(runs))
    if moved:
        lines.append(
            f"{counted(len(moved), 'value')} moved, most of all in the table {change_line(moved[0])}"
        )
    elif not runs:
        lines.append("No number moved.")
    return [" ".join(line.split()) for line in lines]  # a name may hold a line break


def as_values(differences: Differences) -> dict[str, Any]:
    """For JSON."""
    return {
        "inputs": differences.inputs,
        "conclusions": [conclusion.sentence for conclusion in differences.conclusions],
        "changes": [
            {"table": change.table, "trial": None, "run": None, **change.row}
            | {"column": change.column, "old": change.old, "new": change.new, "se": change.se}
            | {"simulated": change.simulated}
            for change in differences.changes
        ],
        "warnings": differences.notes,
    }
