"""Problems that have one cause, so that it is said once, with the runs and trials that it concerns."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from centrilab.problems.log import Problem
from centrilab.problems.warning import counted, listed

FIRST_FEW = 3  # of the trials, runs or files of a cause

_COLUMN = re.compile(r"\b(?:column|key) ('[^']*')")
# Where in a file it is, and what is offered in place of a wrong name, are no part of a cause.
_ASIDES = re.compile(r"\b(?:line|row)s? \d+| This costs the runs .*| Known: .*| Did you mean '.*'\?")
_NUMBER_OR_QUOTATION = re.compile(r"((?<!\w)'[^']*')|(?<![\w.])[-−+]?\d+(?:[.,]\d+)*(?:e[-+]?\d+)?")


def place(problem: Problem) -> str:
    """The file, and any line and column, that a problem's message starts with."""
    if problem.file and problem.message.startswith((f"{problem.file}, ", f"{problem.file}: ")):
        part, colon, _ = problem.message.removeprefix(problem.file).partition(": ")
        return problem.file + part if colon else problem.file
    return problem.file


def _without(text: str, *phrases: str) -> str:
    """The text without these phrases, where they are not parts of longer words."""
    for phrase in phrases:
        if phrase in text:
            text = re.sub(rf"(?<!\w){re.escape(phrase)}(?!\w)", "", text)
    return text


def sentence(problem: Problem) -> str:
    """What is the same in problems that differ only in their trial, run, file or row."""
    where = place(problem)
    text = _ASIDES.sub("", problem.message.removeprefix(f"{where}: "))
    names = {"run": problem.run, "Run": problem.run, "trial": problem.trial, "Trial": problem.trial}
    named = [
        phrase for noun, name in names.items() if name for phrase in (f"{noun} '{name}'", f"{noun} {name}")
    ]
    text = _without(text, *filter(None, [problem.file]), *named)
    return " ".join([problem.severity, problem.code, *_COLUMN.findall(where), text])


def gist(problem: Problem) -> str:
    """What is the same in problems that differ in their figures too. A quoted name is no figure."""
    return _NUMBER_OR_QUOTATION.sub(lambda match: match[1] or "#", sentence(problem))


@dataclass(frozen=True)
class Cause:
    """Problems that say the same."""

    problems: list[Problem]

    @property
    def first(self) -> Problem:
        """The problem that stands for them all."""
        return self.problems[0]

    @property
    def runs(self) -> dict[str, list[str]]:
        """The runs that it concerns, by trial. A trial that it concerns as a whole has none."""
        runs: dict[str, dict[str, None]] = {}
        for problem in self.problems:
            if problem.trial:
                runs.setdefault(problem.trial, {}).update(dict.fromkeys(problem.runs))
        return {trial: list(names) for trial, names in runs.items()}

    @property
    def extent(self) -> str:
        """Such as '117 runs in 39 trials'; empty if it concerns no trial."""
        runs = self.runs
        trials = counted(len(runs), "trial") if runs else ""
        return (
            f"{counted(sum(map(len, runs.values())), 'run')} in {trials}"
            if runs and all(runs.values())
            else trials
        )

    def __str__(self) -> str:
        """The first problem, and where else it is."""
        if len(self.problems) == 1:
            return str(self.first)
        trials = [
            f"{trial} ({'run' if len(runs) == 1 else 'runs'} {listed(runs, FIRST_FEW)})" if runs else trial
            for trial, runs in self.runs.items()
        ]
        files = list(dict.fromkeys(problem.file for problem in self.problems if problem.file))
        others = f"There are {len(self.problems)} like this"
        if trials:
            others += f", for {self.extent}: {listed(trials, FIRST_FEW)}"
        if len(files) > 1:
            others += f". The files are {listed(files, FIRST_FEW)}"
        return str(replace(self.first, message=f"{self.first.message} {others}."))


def causes(problems: Iterable[Problem], same: Callable[[Problem], str] = gist) -> dict[str, Cause]:
    """The causes, by what is the same in their problems: errors first, and otherwise as they were met."""
    found: dict[str, Cause] = {}
    for problem in sorted(problems, key=lambda problem: problem.severity):
        found.setdefault(same(problem), Cause([])).problems.append(problem)
    return found
