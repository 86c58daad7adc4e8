"""`centrilab run`: Snakemake, with a progress bar in place of its log."""

import contextlib
import io
import os
import re
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from centrilab.campaign.config import open_campaign
from centrilab.changes.comparison import compare
from centrilab.changes.published import Published
from centrilab.changes.wording import brief_lines
from centrilab.errors import InputError, SetupError
from centrilab.pipeline.bundle import bundle
from centrilab.pipeline.execution import Execution, execution
from centrilab.pipeline.store import Store


@contextlib.contextmanager
def _progress(work: Execution) -> Iterator[None]:
    """A bar that follows the jobs as they are done."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    bar = Progress(
        "Jobs",
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        console=Console(file=sys.stderr),
        auto_refresh=False,
        redirect_stderr=False,
        redirect_stdout=False,
    )
    task = bar.add_task("", total=None)
    finished = threading.Event()

    def follow() -> None:
        last = False
        while not last:
            last = finished.wait(0.3)
            bar.update(task, total=len(work.planned) or None, completed=len(work.done), refresh=True)

    follower = threading.Thread(target=follow, daemon=True)
    with bar:
        follower.start()
        try:
            yield
        finally:
            finished.set()
            follower.join()


def _interrupted(signal_number: int, frame: object) -> None:
    """Stop at once. Every file is whole or absent, and the workers end with this process."""
    if os.isatty(2):
        os.write(2, b"\x1b[?25h")  # show the cursor, which the progress bar hid
    os.write(2, b"\nInterrupted. Run the same command again to finish.\n")
    os._exit(128 + signal_number)


def _with_setting(arguments: Sequence[str], setting: str) -> list[str]:
    """The arguments with one more setting in each --config, since Snakemake heeds only the last."""
    merged = ["--config", setting]
    for argument in arguments:
        joined = re.fullmatch(r"(?:--config=|-C=?)(.+)", argument)
        if joined:
            merged += ["--config", setting, joined[1]]
        elif argument in ("--config", "-C"):
            merged += ["--config", setting]
        else:
            merged.append(argument)
    return merged


def _snakemake(work: Execution, cores: int | None, arguments: Sequence[str]) -> int:
    from snakemake.cli import main

    os.environ.pop("SNAKEMAKE_PROFILE", None)  # it may send the jobs to a queue, which only --profile should
    place = ["--snakefile", str(bundle() / "Snakefile"), "--directory", str(work.campaign.root)]
    # Named in full, or Snakemake would take any folder called `default` for it.
    profile = ["--workflow-profile", str(bundle() / "profiles" / "default" / "config.yaml")]
    # A profile may set the cores itself, and `slurm` is the one that comes with centrilab.
    has_profile = any(argument.partition("=")[0] == "--profile" for argument in arguments)
    size = [] if has_profile and not cores else ["--cores", str(cores or available_cores())]
    slurm_profile = str(bundle() / "profiles" / "slurm")
    arguments = [
        slurm_profile if pair == ("--profile", "slurm") else pair[1] for pair in pairwise(["", *arguments])
    ]
    arguments = [*size, *place, *profile, *arguments]
    try:
        main(arguments if work.pages else _with_setting(arguments, "tables_only=true"))
    except SystemExit as stop:
        return int(stop.code or 0)
    return 0


def _quietly(work: Execution, cores: int) -> None:
    signal.signal(signal.SIGINT, _interrupted)
    signal.signal(signal.SIGTERM, _interrupted)
    assert work.pool
    work.pool.warm(min(cores, len(work.trials)))
    from centrilab.pipeline.rules import MOST_SINGLE_TRIALS

    log = io.StringIO()
    with _progress(work), contextlib.redirect_stderr(log):
        # Snakemake's own records serve a user's rules, and here there are none. They are slow for batches.
        records = ["--drop-metadata"] if len(work.trials) > MOST_SINGLE_TRIALS else []
        status = _snakemake(work, cores, ["--quiet", "all", *records])
    if status:
        if work.faults:
            raise SetupError(work.faults[0])
        lines = log.getvalue().splitlines()
        causes = [line for line in lines if "Error" in line] or lines
        raise SetupError("\n".join([f"Snakemake could not run in {work.campaign.root}:", *causes[-3:]]))


def available_cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def bring_up_to_date(place: Path, cores: int | None, pages: bool) -> Execution:
    """Run whatever is out of date. With nothing to do, Snakemake is not even imported."""
    work = execution(open_campaign(place).root, pages)
    work.start()
    work.announces = False
    if work.out_of_date:
        _quietly(work, cores or available_cores())
    return work


def _what_changed(before: Published, work: Execution) -> list[str]:
    """A few lines on what differs from the earlier results; none if there were none that can be read."""
    if "runs" not in before.files or not work.planned:
        return []
    try:
        return brief_lines(compare(before, Published.of(work.store.read)))
    except InputError:  # a table was damaged, and has been written again
        return []


def run(place: Path, cores: int | None, tables_only: bool, arguments: Sequence[str]) -> int:
    """The exit status. With arguments of its own, Snakemake also shows its own log."""
    campaign = open_campaign(place)
    before = Published.of(Store(campaign.results).read)
    if arguments:
        work = execution(campaign.root, not tables_only)
        work.announces = False
        if _snakemake(work, cores, arguments):
            return 2
        if not (work.runs_jobs and work.is_up_to_date()):  # Snakemake only listed things, or made some
            return 0
    else:
        work = bring_up_to_date(place, cores, not tables_only)
    for line in work.outcome.first_errors:
        print(line, file=sys.stderr)
    print("\n".join([*work.closing_lines(), *_what_changed(before, work)]))
    return 1 if work.outcome.errors else 0
