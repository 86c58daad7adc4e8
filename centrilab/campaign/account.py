"""The record of a trial's inputs: what was used and for what, and what was not and why."""

from dataclasses import dataclass, field

from centrilab.problems.log import Log


@dataclass(frozen=True)
class Place:
    """A file, or a part of one. Rows and columns count from 1; None stands for all of them."""

    file: str
    words: str = ""  # such as "line 3, column 'od'"; empty for the whole file
    tab: str = ""
    row: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        tab = f"tab '{self.tab}'" if self.tab else ""
        return ", ".join(filter(None, (self.file, tab, self.words)))


@dataclass(frozen=True)
class Entry:
    """One line of the record. An entry for a cell overrides those for its row, column and file."""

    place: Place
    used: bool
    detail: str  # what for, or why not
    needless: bool = False  # it was not used because it adds nothing, so that no data are lost


@dataclass
class Account(Log):
    """The log that is kept while a trial is read, with the record of its inputs."""

    entries: dict[Entry, None] = field(default_factory=dict)  # a set that keeps its order
    material_words: set[str] = field(default_factory=set)  # all that was looked up among the materials

    def used(self, place: Place, purpose: str) -> None:
        """Record that something was used, and what for."""
        self.entries[Entry(place, True, purpose)] = None

    def unused(self, place: Place, reason: str) -> None:
        """Record that something was left out, and why."""
        self.entries[Entry(place, False, reason)] = None

    def needless(self, place: Place, reason: str) -> None:
        """Record that something holds no data, or none that are not read elsewhere."""
        self.entries[Entry(place, False, reason, needless=True)] = None
