"""`centrilab check`: every problem in the inputs, with nothing written."""

import sys
from pathlib import Path

from centrilab.campaign.config import open_campaign
from centrilab.campaign.folders import trial_folders
from centrilab.files.ledger import Ledger, files_below
from centrilab.report.digits import count
from centrilab.stages.bin import bin_trial
from centrilab.stages.calibration_file import borrowed_calibrations
from centrilab.stages.fit import fit_trial


def check(place: Path) -> int:
    """The exit status: 1 if anything would be refused."""
    campaign = open_campaign(place)
    folders, runs, errors, warnings = trial_folders(campaign), 0, 0, 0
    for problem in borrowed_calibrations(campaign, Ledger(campaign.root)).problems:
        print(problem, file=sys.stderr)
        errors += 1
    for folder in folders.values():
        trial = bin_trial(Ledger(folder), files_below(folder), campaign.config)
        log = fit_trial(trial, campaign.config, curves=False).log
        for line in [*log.problems, *(f"note: trial {trial.name}: {note}" for note in log.notes)]:
            print(line, file=sys.stderr)
        runs, errors, warnings = (
            runs + len(trial.runs),
            errors + log.errors,
            warnings + len(log.problems) - log.errors,
        )
    print(
        f"Checked {count(len(folders), 'trial')} with {count(runs, 'run')}: {count(errors, 'error')}, "
        f"{count(warnings, 'warning')}."
    )
    return 1 if errors else 0
