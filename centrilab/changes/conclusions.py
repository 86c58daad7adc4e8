"""The rankings, verdicts and calibrations that changed, as sentences."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from centrilab.changes.cells import Change, RowPair, number

_WORTH_SAYING = 0.1  # standard errors by which a calibration's coefficient moves
_SUBJECTS = {
    "differences": "The verdict on {design} against {against}",
    "zone_effect": "The verdict on whether {feed_zone} changes the curve",
    "shear_law": "The verdict on the shear law",
}
Pairs = Mapping[str, Sequence[RowPair]]  # by the name of the table


@dataclass(frozen=True)
class Conclusion:
    """A verdict or ranking that flipped, one that was lost or gained, or a calibration that moved."""

    kind: Literal["flipped", "lost", "gained", "calibration"]
    sentence: str


def _duty(pair: RowPair) -> str:
    """Such as 'soya, bsb7, 9350 rpm', with a word for simulated data."""
    row = pair.new or pair.old
    parts = [row.get(name, "") for name in ("measure", "material", "machine", "disc_position")]
    parts.append(f"{row['speed_rpm']} rpm" if row.get("speed_rpm") else "")
    parts.append("simulated" if row.get("simulated") == "true" else "")
    return ", ".join(filter(None, parts))


def _rankings(pairs: Sequence[RowPair]) -> Iterator[Conclusion]:
    by_duty: dict[str, list[RowPair]] = {}
    for pair in pairs:
        by_duty.setdefault(_duty(pair), []).append(pair)
    for duty, ranked in by_duty.items():
        old, new = (
            [row["design"] for row in sorted(filter(None, rows), key=lambda row: number(row["rank"]) or 0)]
            for rows in ([pair.old for pair in ranked], [pair.new for pair in ranked])
        )
        # One that comes or goes whole is told by its verdicts.
        if [design for design in old if design in new] != [design for design in new if design in old]:
            sentence = f"The ranking ({duty}) changed from {', '.join(old)} to {', '.join(new)}."
            yield Conclusion("flipped", sentence)


def _verdicts(table: str, pairs: Sequence[RowPair]) -> Iterator[Conclusion]:
    for pair in pairs:
        subject = f"{_SUBJECTS[table].format_map(pair.names)} ({_duty(pair)})"
        has_both = all("conclusion" in row for row in (pair.old, pair.new) if row)
        old, new = (row.get("conclusion" if has_both else "verdict", "") for row in (pair.old, pair.new))
        if not pair.new:
            yield Conclusion("lost", f"{subject} is gone. It was '{old}'.")
        elif not pair.old:
            yield Conclusion("gained", f"{subject} is new: '{new}'.")
        elif old != new:
            yield Conclusion("flipped", f"{subject} changed from '{old}' to '{new}'.")


def _calibrations(pairs: Pairs, changes: Sequence[Change]) -> Iterator[Conclusion]:
    for pair in pairs.get("calibration", ()):
        if pair.names["parameter"] != "k":
            continue
        subject = f"The calibration ({_duty(pair)})"
        if not (pair.old and pair.new):
            yield Conclusion("calibration", f"{subject} is {'new' if pair.new else 'gone'}.")
            continue
        old_terms, new_terms = (row.get("regressors", "") for row in (pair.old, pair.new))
        moves = [
            change
            for change in changes
            if change.table == "calibration"
            and change.column in ("slope", "intercept")
            and {**change.row, "parameter": "k"} == pair.names
        ]
        largest = max(moves, key=lambda change: change.in_errors or 0, default=None)
        if bool(old_terms) != bool(new_terms):
            yield Conclusion(
                "calibration", f"{subject} {'now has' if new_terms else 'lost its'} further terms."
            )
        elif largest and (largest.in_errors or 0) >= _WORTH_SAYING:
            yield Conclusion(
                "calibration",
                f"{subject} moved: the {largest.column} of {largest.row['parameter']} went from "
                f"{largest.old:.4g} to {largest.new:.4g}, which is {largest.in_errors:.1f} standard errors.",
            )


def changed_conclusions(pairs: Pairs, changes: Sequence[Change]) -> list[Conclusion]:
    """Those that flipped come first."""
    verdicts = [found for table in _SUBJECTS for found in _verdicts(table, pairs.get(table, ()))]
    conclusions = [*_rankings(pairs.get("ranking", ())), *verdicts, *_calibrations(pairs, changes)]
    return sorted(conclusions, key=lambda conclusion: conclusion.kind != "flipped")
