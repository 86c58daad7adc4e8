"""The record of a trial's inputs, as its page shows it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from centrilab.campaign.account import Entry, Place
from centrilab.problems.doubt import listed


@dataclass(frozen=True)
class RecordLine:
    """A part of one or more files, and what it was used for or why it was not."""

    files: str
    part: str
    detail: str


def _part(place: Place) -> str:
    return str(replace(place, file=""))


def used_lines(entries: Sequence[Entry]) -> list[RecordLine]:
    """What gave each number, file by file."""
    used = sorted((entry for entry in entries if entry.used), key=lambda entry: entry.place.file)
    return [RecordLine(entry.place.file, _part(entry.place), entry.detail) for entry in used]


def left_out_lines(entries: Sequence[Entry]) -> list[RecordLine]:
    """What was left out. The same part of many files, for one reason, takes one line."""
    files: dict[tuple[str, str], list[str]] = {}
    for entry in entries:
        if not entry.used:
            files.setdefault((_part(entry.place), entry.detail), []).append(entry.place.file)
    lines = []
    for (part, reason), names in files.items():
        is_of_whole_files = not part and ":" not in reason  # then each must be named
        lines.append(RecordLine(listed(names, len(names) if is_of_whole_files else 3), part, reason))
    return lines
