"""A page's problems, grouped by cause so that each is said once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from centrilab.problems.log import Problem
from centrilab.problems.warning import counted, listed


@dataclass(frozen=True)
class Statement:
    """One message, and what it is about."""

    about: str
    message: str


@dataclass(frozen=True)
class ProblemGroup:
    """The problems of one kind."""

    severity: str
    code: str
    statements: list[Statement]


def _named(noun: str, names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(filter(None, names)))
    if not distinct:
        return ""
    return f"{noun}s {listed(distinct, 8)}" if len(distinct) > 1 else f"{noun} {distinct[0]}"


def _about(problems: Sequence[Problem], with_trial: bool) -> str:
    """Such as 'Runs 1, 2' or 'Trial T1, run 3'. Of several trials, the runs are not named."""
    parts = [_named("trial", (problem.trial for problem in problems))] if with_trial else []
    if len({problem.trial for problem in problems}) == 1:
        parts.append(_named("run", (problem.run for problem in problems)))
    text = ", ".join(filter(None, parts))
    return text[:1].upper() + text[1:]


def grouped(problems: Iterable[Problem], with_trial: bool = False) -> list[ProblemGroup]:
    """Errors first, and like with like, so that 44 runs with one problem take one line."""
    kinds: dict[tuple[str, str], dict[str, list[Problem]]] = {}
    for problem in problems:
        by_message = kinds.setdefault((problem.severity, problem.code), {})
        by_message.setdefault(problem.message, []).append(problem)
    groups = []
    for (severity, code), by_message in kinds.items():
        statements = [Statement(_about(alike, with_trial), message) for message, alike in by_message.items()]
        groups.append(ProblemGroup(severity, code, statements))
    return sorted(groups, key=lambda group: group.severity)


def tally(problems: Sequence[Problem]) -> dict[str, str]:
    """Such as '2 warnings', by severity, for those that there are."""
    severities = [problem.severity for problem in problems]
    return {severity: counted(severities.count(severity), severity) for severity in sorted(set(severities))}
