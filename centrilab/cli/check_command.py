"""`centrilab check`: every problem in the inputs, with nothing written."""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from centrilab.campaign.account import Entry, Place
from centrilab.campaign.config import open_campaign
from centrilab.campaign.folders import shown_name
from centrilab.campaign.survey import survey
from centrilab.files.ledger import Ledger, passed_over
from centrilab.problems.causes import FIRST_FEW, causes
from centrilab.problems.warning import counted, listed
from centrilab.report.chapter.template import read_template
from centrilab.stages.bin.bin_trial import bin_trial
from centrilab.stages.calibrate.calibration_file import borrowed_calibrations
from centrilab.stages.copied_trials import copied_trials
from centrilab.stages.fit.fit_trial import fit_trial


def _litter(names: Iterable[str]) -> Iterator[Entry]:
    for name in names:
        yield Entry(Place(shown_name(name)), False, "hidden, left by another program, or a link to a folder")


def _print_record(title: str, entries: Iterable[Entry]) -> None:
    print(title)
    for entry in sorted(entries, key=lambda entry: entry.place.file):
        print(f"  {'used' if entry.used else 'not used':<10}{entry.place}: {entry.detail}")


def check(place: Path, with_record: bool, each: bool = False) -> int:
    """Print the problems, and the record if it is wanted. Gives 1 if anything would be refused, else 0."""
    campaign = open_campaign(place)
    contents = survey(campaign)
    account = contents.account
    borrowed = borrowed_calibrations(campaign.config.machines, campaign.results, Ledger(campaign.root))
    template = read_template(campaign.config.report.template, Ledger(campaign.root))
    problems = account.problems + borrowed.problems + template.log.problems
    if with_record:
        _print_record("Campaign", [*account.entries, *_litter(contents.litter)])
    for note in account.notes:
        print(f"note: {note}", file=sys.stderr)
    runs = []
    notes: dict[str, list[str]] = {}  # the trials that have each
    for source in contents.trials.values():
        trial = bin_trial(source, campaign.config)
        trial = fit_trial(trial, campaign.config.materials, campaign.config.analysis, fit_curves=with_record)
        for note in trial.log.notes:
            notes.setdefault(note, []).append(trial.name)
        if with_record:
            _print_record(
                f"Trial {trial.name}",
                [*trial.inputs, *_litter(passed_over(source.root) if source.has_folder else ())],
            )
        runs += [run.summary() for run in trial.runs]
        problems += trial.log.problems
    problems += copied_trials(runs)
    for note, trials in notes.items():
        which = listed(trials, len(trials) if each else FIRST_FEW)
        print(f"note: {'trials' if trials[1:] else 'trial'} {which}: {note}", file=sys.stderr)
    lines = problems if each else list(causes(problems).values())
    for line in lines:
        print(line, file=sys.stderr)
    errors = sum(problem.severity == "error" for problem in problems)
    print(
        f"Checked {counted(len(contents.trials), 'trial')} with {counted(len(runs), 'run')}: "
        f"{counted(errors, 'error')}, {counted(len(problems) - errors, 'warning')}."
    )
    if len(lines) < len(problems):
        print(f"They have {counted(len(lines), 'cause')}. With --all, each problem has its own line.")
    return 1 if errors else 0
