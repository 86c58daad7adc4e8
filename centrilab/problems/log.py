"""The problems that were met. They are results like any other, and never stop the rest."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

from centrilab.errors import InputError
from centrilab.problems.warning import DataWarning

_RECENT = 50  # a problem or note that repeats one of so many before it is not kept again


@dataclass(frozen=True)
class Problem:
    """An error costs a result. A warning says why a result may be wrong, and what to do."""

    trial: str
    run: str
    severity: Literal["error", "warning"]
    code: str
    file: str
    message: str
    shared_by: tuple[str, ...] = ()  # the runs that it costs, if it is about several and so has no `run`

    @property
    def runs(self) -> tuple[str, ...]:
        """The runs that it is about."""
        return (self.run,) if self.run else self.shared_by

    def __str__(self) -> str:
        place = []
        if self.trial:
            place.append(f"trial {self.trial}")
        if self.run:
            place.append(f"run {self.run}")
        if not self.message.startswith(self.file):
            place.append(self.file)
        return f"{self.severity}: {', '.join(place) or 'campaign'}: {self.message} [{self.code}]"


@dataclass
class Log:
    """The problems of one trial, or of the campaign, and notes on how its inputs were read."""

    trial: str = ""
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def copy(self) -> "Log":
        """A log that starts with the same problems and notes."""
        return Log(self.trial, list(self.problems), list(self.notes))

    def _keep(self, problem: Problem) -> None:
        if problem not in self.problems[-_RECENT:]:
            self.problems.append(problem)

    def error(
        self, code: str, message: str, run: str = "", file: str = "", shared_by: Iterable[str] = ()
    ) -> None:
        """Keep an error."""
        self._keep(Problem(self.trial, run, "error", code, file, message, tuple(shared_by)))

    def add(self, warning: DataWarning, run: str = "", file: str = "") -> None:
        """Keep a warning. One about a file starts with the file's name."""
        message = warning.message()
        if file and file not in message:
            message = f"{file}: {message}"
        self._keep(Problem(self.trial, run, "warning", warning.code, file, message))

    def add_all(self, warnings: Iterable[DataWarning], run: str = "", file: str = "") -> None:
        """Keep each of several warnings."""
        for warning in warnings:
            self.add(warning, run, file)

    def note(self, message: str) -> None:
        """Keep a quiet note on how something was read."""
        if message and message not in self.notes[-_RECENT:]:
            self.notes.append(message)

    @contextmanager
    def catching(self, file: str, run: str = "", where: str = "") -> Iterator[None]:
        """Turn an InputError into an error about this file."""
        try:
            yield
        except InputError as error:
            if where:
                place = f"{file}, {where}:"
            elif ":" in str(error)[:30]:  # it starts with a line of its own, not with a verb
                place = f"{file}:"
            else:
                place = file
            self.error(error.code, f"{place} {error}".strip(), run, file)

    @property
    def errors(self) -> int:
        """How many errors there are."""
        return sum(problem.severity == "error" for problem in self.problems)
