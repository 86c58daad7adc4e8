"""Problems with the data. They are results like any other, and never stop the rest."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

from centrilab.errors import InputError


@dataclass(frozen=True)
class Problem:
    """An error costs a result. A warning says why a result may be wrong, and what to do."""

    trial: str
    run: str
    severity: Literal["error", "warning"]
    code: str
    file: str
    message: str

    def __str__(self) -> str:
        place = [self.trial and f"trial {self.trial}", self.run and f"run {self.run}"]
        place += [self.file] * (not self.message.startswith(self.file))
        return (
            f"{self.severity}: {', '.join(filter(None, place)) or 'campaign'}: {self.message} [{self.code}]"
        )


@dataclass
class Log:
    """The problems of one trial, or of the campaign, and notes on how its inputs were read."""

    trial: str = ""
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def _add(self, problem: Problem) -> None:
        if problem not in self.problems[-50:]:
            self.problems.append(problem)

    def error(self, code: str, message: str, run: str = "", file: str = "") -> None:
        self._add(Problem(self.trial, run, "error", code, file, message))

    def warn(self, code: str, message: str, run: str = "", file: str = "") -> None:
        self._add(Problem(self.trial, run, "warning", code, file, message))

    def note(self, message: str) -> None:
        if message and message not in self.notes:
            self.notes.append(message)

    @contextmanager
    def catching(self, file: str, run: str = "", where: str = "") -> Iterator[None]:
        """Turn an InputError into an error about this file."""
        try:
            yield
        except InputError as error:
            place = f"{file}, {where}:" if where else f"{file}:" if ":" in str(error)[:30] else file
            self.error(error.code, f"{place} {error}".strip(), run, file)

    @property
    def errors(self) -> int:
        return sum(problem.severity == "error" for problem in self.problems)
