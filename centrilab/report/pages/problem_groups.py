"""A page's problems, grouped by cause so that each is said once, with links to their runs."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from centrilab.problems.catalogue import meanings
from centrilab.problems.causes import Cause, causes, place, sentence
from centrilab.problems.log import Problem
from centrilab.problems.warning import counted
from centrilab.report.charts.run_points import run_name
from centrilab.report.pages.run_names import sheet_id
from centrilab.stages.results.trial_results import TrialRecord, TrialSummary

_MOST_NAMED = 8  # trials or runs, before a message
_MOST_LINES = 200  # of one kind of problem


@dataclass(frozen=True)
class Phrase:
    """Some words, which are a link if they have an address."""

    text: str
    address: str = ""


@dataclass(frozen=True)
class Statement:
    """One message, and what it is about."""

    about: list[Phrase]
    message: str
    count: int  # of the problems that it stands for
    places: list[list[Phrase]]  # of the first of those, unless `about` and the message tell them all


@dataclass(frozen=True)
class ProblemGroup:
    """The problems of one kind."""

    severity: str
    code: str
    statements: list[Statement]
    is_cut_short: bool  # it has more statements than a page holds
    table: str  # the address of the table of all problems

    @property
    def anchor(self) -> str:
        """The id of its explanation."""
        return f"{self.severity}-{self.code}"

    @property
    def meaning(self) -> str:
        """When its code is given."""
        return " Or: ".join(meanings(self.severity, self.code))


def _series(noun: str, names: Sequence[Phrase]) -> list[Phrase]:
    """Such as 'run 1' or 'runs 1, 2 and 7 more'."""
    phrases = [Phrase(f"{noun}s " if names[1:] else f"{noun} "), names[0]]
    for name in names[1:_MOST_NAMED]:
        phrases += [Phrase(", "), name]
    more = len(names) - _MOST_NAMED
    return [*phrases, Phrase(f" and {more} more")] if more > 0 else phrases


class _Links:
    """The names of trials and runs, as one page links to them."""

    def __init__(
        self, trials: Sequence[TrialSummary | TrialRecord], of_campaign: bool, unreported: Collection[str]
    ) -> None:
        self._of_campaign = of_campaign
        self._trials = {trial.name: trial for trial in trials if trial.id not in unreported}
        self._runs = {(trial.name, run.name): run for trial in trials for run in trial.runs}

    def _page(self, trial: str) -> str:
        is_elsewhere = self._of_campaign and trial in self._trials
        return f"trials/{self._trials[trial].id}/report.html" if is_elsewhere else ""

    def _run(self, trial: str, name: str) -> Phrase:
        run = self._runs.get((trial, name))
        if run is None:  # its row was refused, or there is none, so it has no sheet
            return Phrase(name)
        return Phrase(run_name(run), f"{self._page(trial)}#{sheet_id(run)}" if trial in self._trials else "")

    def about(self, cause: Cause) -> list[Phrase]:
        """Such as 'runs 1, 2' or 'trial T1, run 3'. Of several trials, the runs are only counted."""
        runs = cause.runs
        trials = [Phrase(trial, self._page(trial)) for trial in runs]
        if len(runs) > 1:
            return [*_series("trial", trials), Phrase(f" ({cause.extent})")]
        phrases = _series("trial", trials) if trials and self._of_campaign else []
        for trial, names in runs.items():
            if names and not all(
                problem.shared_by for problem in cause.problems
            ):  # or the message names them
                phrases += [Phrase(", ")] if phrases else []
                phrases += _series("run", [self._run(trial, name) for name in names])
        return phrases


def _place(problem: Problem, links: _Links) -> list[Phrase]:
    about = links.about(Cause([problem]))
    return [*about, Phrase(f"{': ' if about and problem.file else ''}{place(problem)}")]


def _statement(cause: Cause, links: _Links, most_places: int) -> Statement:
    runs = cause.runs
    is_told = len(runs) <= 1 and sum(map(len, runs.values())) <= _MOST_NAMED
    is_told = is_told and len({place(problem) for problem in cause.problems}) == 1
    listed = [] if is_told or len(cause.problems) == 1 else cause.problems[:most_places]
    about = links.about(cause)
    if about:
        about[0] = Phrase(about[0].text.capitalize())
    return Statement(
        about, cause.first.message, len(cause.problems), [_place(problem, links) for problem in listed]
    )


def grouped(
    problems: Iterable[Problem],
    with_trial: bool = False,
    trials: Sequence[TrialSummary | TrialRecord] = (),
    unreported: Collection[str] = (),
) -> list[ProblemGroup]:
    """Errors first, and like with like, so that 44 runs with one problem take one line.

    `with_trial` is for the campaign's page. The `trials` and their runs are linked to, but for those whose
    ids are `unreported`.
    """
    links = _Links(trials, with_trial, unreported)
    kinds: dict[tuple[str, str], list[Cause]] = {}
    for cause in causes(problems, same=sentence).values():
        kinds.setdefault((cause.first.severity, cause.first.code), []).append(cause)
    table = "tables/problems.csv" if with_trial else "../../tables/problems.csv"
    groups = []
    for (severity, code), alike in kinds.items():
        most_places = max(_MOST_LINES // len(alike), 3)
        statements = [_statement(cause, links, most_places) for cause in alike[:_MOST_LINES]]
        groups.append(ProblemGroup(severity, code, statements, len(alike) > _MOST_LINES, table))
    return groups


def tally(problems: Sequence[Problem]) -> dict[str, str]:
    """Such as '2 warnings', by severity, for those that there are."""
    severities = [problem.severity for problem in problems]
    return {severity: counted(severities.count(severity), severity) for severity in sorted(set(severities))}
