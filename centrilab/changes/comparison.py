"""Two sets of results compared: their inputs, their conclusions and their numbers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from centrilab.changes.cells import Change, RowPair, changed_cells, paired_rows
from centrilab.changes.conclusions import Conclusion, changed_conclusions
from centrilab.changes.published import ROW_NAMES, Cells, Published
from centrilab.problems.warning import counted, listed


@dataclass(frozen=True)
class Differences:
    """All that differs between two sets of results.

    It is made by `diff_results` and `what_if`, and may gain fields.

    Attributes
    ----------
    inputs : list of str
        A sentence for each input that differs.
    conclusions : list
        The verdicts, rankings and calibrations that changed. Each has a `sentence` and a `kind`, which is
        "flipped", "lost", "gained" or "calibration".
    changes : list
        The cells that changed, with the largest against its own error first. Each has a `table`, a `row`
        (the cells that name it), a `column`, the values `old` and `new`, and a standard error `se`. The
        last three are None where there is no value.
    notes : list of str
        What could not be compared.
    tried : str
        The assumption that `what_if` changed.
    """

    inputs: list[str]
    conclusions: list[Conclusion]
    changes: list[Change]
    notes: list[str] = field(default_factory=list)
    runs_added: list[str] = field(default_factory=list)
    runs_gone: list[str] = field(default_factory=list)
    tried: str = ""
    knows_inputs: bool = True  # whether both sets of results record theirs

    def changes_of_remaining_runs(self) -> list[Change]:
        """The changes, but for those of the runs that came or went."""
        whole = {*self.runs_added, *self.runs_gone}
        return [
            change
            for change in self.changes
            if f"{change.row.get('trial')} {change.row.get('run')}" not in whole
        ]


def _input_sentence(kind: str, trial: str, name: str, old: str | None, new: str | None) -> str:
    if kind == "trial":
        return f"The trial {trial} is {'new' if old is None else 'gone'}."
    if kind == "file":
        fate = (
            "is read now, and was not" if old is None else "is no longer read" if new is None else "changed"
        )
        return f"The file {name}{f' of trial {trial}' if trial else ''} {fate}."
    subject = f"The version of {name}" if kind == "program" else f"The setting {name}"
    return f"{subject} changed from {old or 'not given'} to {new or 'not given'}."


def _differing_inputs(old: Sequence[Cells], new: Sequence[Cells]) -> Iterator[str]:
    """A sentence for each setting, trial, file or program that differs.

    Programs are compared by their version numbers, which may not tell two builds apart.
    """
    before, after = (
        {(row["kind"], row["trial"], row["name"]): row["value"] for row in rows} for rows in (old, new)
    )
    trials, materials = set(), set()  # those on both sides; the others are named once, or through their runs
    for kind, trial, name in before.keys() & after.keys():
        trials.add(trial)
        materials.add(name.rpartition(".")[0] if kind == "setting" else "")
    for key in after | before:
        kind, trial, name = key
        if before.get(key) == after.get(key) or (kind == "file" and trial not in trials):
            continue
        if name.startswith("materials.") and not any(name.startswith(f"{both}.") for both in materials):
            continue
        yield _input_sentence(kind, trial, name, before.get(key), after.get(key))


def _uncompared(table: str, old: Sequence[Cells], new: Sequence[Cells]) -> Iterator[str]:
    for side, rows, others in (("old", old, new), ("new", new, old)):
        lone = [name for name in rows[0] if name not in others[0]] if rows and others else []
        if filled := [name for name in lone if any(row[name] for row in rows)]:
            yield f"Only the {side} {table}.csv has {counted(len(filled), 'column')}: {listed(filled, 3)}."


def _size(change: Change) -> tuple[bool, float, bool, float]:
    """Numbers with an error come first, then the other numbers, and last the errors themselves."""
    is_number = change.relative is not None
    return change.is_of_an_error, -(change.in_errors or 0), not is_number, -abs(change.relative or 0)


def _run_names(pairs: Mapping[str, Sequence[RowPair]], is_new: bool) -> list[str]:
    return [
        f"{pair.names['trial']} {pair.names['run']}"
        for pair in pairs.get("runs", ())
        if not (pair.old if is_new else pair.new)
    ]


def compare(old: Published, new: Published) -> Differences:
    """What differs. A table or column that only one side has is named, and not compared."""
    inputs, notes, pairs = [], [], {}
    unrecorded = [side for side, results in (("old", old), ("new", new)) if "inputs" not in results.files]
    if unrecorded:
        notes.append(
            f"The {' and the '.join(unrecorded)} results do not record their inputs in inputs.csv, so it is "
            "not known which inputs differ."
        )
    elif old.files["inputs"] != new.files["inputs"]:
        inputs = list(_differing_inputs(old.rows("inputs"), new.rows("inputs")))
    for table in ROW_NAMES:
        if (table in old.files) != (table in new.files):
            notes.append(f"Only the {'old' if table in old.files else 'new'} results have {table}.csv.")
        elif old.files.get(table) != new.files.get(table):
            before, after = old.rows(table), new.rows(table)
            pairs[table] = paired_rows(table, before, after)
            notes += _uncompared(table, before, after)
    changes = [change for table in pairs for pair in pairs[table] for change in changed_cells(table, pair)]
    return Differences(
        inputs,
        changed_conclusions(pairs, changes),
        sorted(changes, key=_size),
        notes,
        runs_added=_run_names(pairs, is_new=True),
        runs_gone=_run_names(pairs, is_new=False),
        knows_inputs=not unrecorded,
    )
