"""`centrilab run --watch`: a run after each change to the inputs.

Sizes and times are polled, since network shares lose change events. Each round is a process of its own,
so its lock and its caches end with it.
"""

import contextlib
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from time import sleep

from centrilab.campaign.config import Campaign, open_campaign, read_config
from centrilab.cli.opening import open_results
from centrilab.errors import SetupError
from centrilab.files.ledger import is_litter

_POLL_S = 1.0
_QUIET_POLLS = 2  # a file is taken to be whole once this many polls in a row find no change

Snapshot = dict[str, tuple[int, int]]  # each file's size and time of change, by its path


def _input_files(campaign: Campaign) -> list[str]:
    """The files below the trials folder, through links too, without litter and results."""
    visited = {os.path.realpath(campaign.results), os.path.realpath(campaign.trials)}
    files = []
    for parent, folders, names in os.walk(campaign.trials, followlinks=True):
        targets = {os.path.realpath(os.path.join(parent, name)): name for name in sorted(folders)}
        folders[:] = [name for path, name in targets.items() if path not in visited and not is_litter(name)]
        visited.update(targets)
        files += [os.path.join(parent, name) for name in names if not is_litter(name)]
    return [*files, str(campaign.root / campaign.config.logbook)] if campaign.config.logbook else files


def snapshot(config: Path) -> Snapshot:
    """The state of a campaign's inputs; of the config alone while that cannot be read."""
    files = [str(config)]
    with contextlib.suppress(SetupError):  # the run itself says what is wrong
        files += _input_files(Campaign(config.parent.resolve(), read_config(config)))
    state = {}
    for file in files:
        with contextlib.suppress(OSError):  # it has gone since it was listed
            status = os.stat(file)
            state[file] = (status.st_size, status.st_mtime_ns)
    return state


def _settled_change(config: Path, last_run: Snapshot | None) -> Snapshot:
    """Wait until the inputs differ from those of the last run and have stopped changing."""
    state = snapshot(config)
    quiet_polls = 0
    while state == last_run or quiet_polls < _QUIET_POLLS:
        sleep(_POLL_S)
        latest = snapshot(config)
        quiet_polls = quiet_polls + 1 if latest == state else 0
        state = latest
    return state


def _round(arguments: Sequence[str]) -> int:
    """The exit status of one `centrilab run`."""
    with subprocess.Popen([sys.executable, "-P", "-m", "centrilab", "run", *arguments]) as child:
        try:
            return child.wait()
        except KeyboardInterrupt:
            child.terminate()
            child.wait()
            raise


def watch(place: Path, cores: int | None, tables_only: bool, opens: bool, arguments: Sequence[str]) -> int:
    """Run now and after each change, until Ctrl-C. Gives the exit status."""
    config = (place if place.name == "config.yaml" else place / "config.yaml").absolute()
    if not config.is_file():
        open_campaign(place)  # refuses it: this is a wrong folder, not a config to be mended
    command = [str(config)]
    if cores:
        command += ["--cores", str(cores)]
    if tables_only:
        command.append("--tables-only")
    if arguments:
        command += ["--", *arguments]
    state = None
    with contextlib.suppress(KeyboardInterrupt):
        while True:
            state = _settled_change(config, state)  # taken before the run, so a change during it counts
            if _round(command) not in (0, 1):
                print("The run did not finish, so the results are not up to date.", file=sys.stderr)
            elif opens:
                with contextlib.suppress(SetupError):  # the config has just changed: a new round follows
                    opens = not open_results(place, tables_only)
            print("Watching for changes. Press Ctrl-C to stop.", flush=True)
    print("\nStopped watching.")
    return 0
