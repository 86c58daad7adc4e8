"""One execution of the workflow on a campaign: all that the Snakefile calls."""

import atexit
import shutil
from datetime import datetime
from os.path import relpath
from pathlib import Path
from typing import Any

from centrilab.campaign.config import open_campaign
from centrilab.campaign.folders import trial_folders
from centrilab.errors import SetupError
from centrilab.pipeline.fingerprints import settings_key
from centrilab.pipeline.job_log import write_log
from centrilab.pipeline.lock import lock_results
from centrilab.pipeline.pool import Pool, WorkerDiedError
from centrilab.pipeline.staleness import stale_jobs
from centrilab.pipeline.store import TRIAL_STEPS, Job, Store, disk_fault, read_json

_LARGE = 200  # trials: from here on, starting one more worker costs next to nothing


def _for_snakemake(folder: Path, root: Path) -> str:
    """The folder as rules name it: from the campaign's, or in full if it is on another drive."""
    try:
        return Path(relpath(folder, root)).as_posix()
    except ValueError:
        return folder.as_posix()


class Execution:
    """A campaign's trials, its results folder, and the jobs that are still to be done."""

    def __init__(self, root: Path, pages: bool) -> None:
        self.campaign = open_campaign(root)
        self.trials = trial_folders(self.campaign)
        self.store = Store(self.campaign.results)
        self.key = settings_key(self.campaign.config)
        self.pages = pages
        self.pool: Pool | None = None  # none in a cluster's job, which has a process to itself already
        self.pending: list[Job] = []
        self.faults: list[str] = []
        # False under `centrilab run`, which prints the outcome and sets the status itself.
        self.announces = True
        self.dry = False  # whether Snakemake is only asked what it would do
        self._lock: object = None  # held for as long as it is kept
        self.relative_results = _for_snakemake(self.store.results, self.campaign.root)
        self._work = f"{self.relative_results}/{self.store.work.name}"
        if "{" in self._work or "}" in self._work:
            raise SetupError(
                "config.yaml: Snakemake cannot write to a results folder with { or } in its name."
            )

    def prepare(self) -> None:
        """Take the lock, and remove the stamps that are out of date and the trials that are gone."""
        if self.pool:
            return
        try:
            if not self.dry or self.store.work.exists():
                self._lock = lock_results(self.store)
            stale = stale_jobs(self.campaign, self.trials, self.store, self.pages)
            for job in [Job("verdict"), *stale] if stale else []:
                self.store.path(job, "done").unlink(missing_ok=True)
            if not self.dry:
                shutil.rmtree(self.store.scratch, ignore_errors=True)
                for trial in self.store.stored_trials() - self.trials.keys():
                    self.store.forget(trial)
        except OSError as error:
            raise SetupError(disk_fault(error)) from None
        self.pending = [job for job in stale if self.pages or job.step != "report"]
        self.pool = Pool()
        atexit.register(self.pool.close)

    def stamp(self, step: str) -> str:
        """A rule's output, with a wildcard for the trial if it has one."""
        return (
            f"{self._work}/trials/{{trial}}/{step}.done"
            if step in TRIAL_STEPS
            else f"{self._work}/{step}.done"
        )

    def stamps(self, step: str) -> list[str]:
        """A per-trial rule's output for every trial; no reports with --tables-only."""
        wanted = self.pages or step != "report"
        return [self.stamp(step).format(trial=trial) for trial in self.trials if wanted]

    def _perform(self, request: dict[str, Any]) -> str:
        if self.pool is None:
            from centrilab.pipeline.worker import perform

            return perform(request)
        if request["step"] == "summary" and len(self.trials) > _LARGE:
            self.pool.close()  # a new worker holds every run in less memory than one that has drawn figures
        # A trial's job is recorded as failed. A job across trials has no stand-in, so it is tried once more.
        for attempt in (request, request | {"died": bool(request["trial"])}):
            try:
                return self.pool.call(attempt)
            except WorkerDiedError:
                continue
        return f"The process for the {request['step']} step died twice, perhaps for lack of memory."

    def do(self, step: str, trial: str = "") -> str:
        """Do one job. Returns a fault of the machine, or nothing; bad data is a result, not a fault."""
        folder = self.trials[trial].relative_to(self.campaign.trials).as_posix() if trial else ""
        request = {"root": str(self.campaign.root), "key": self.key, "pages": self.pages}
        fault = self._perform(request | {"step": step, "trial": trial, "folder": folder})
        if fault:
            self.faults.append(fault)
        return fault

    def do_and_log(self, job: Job) -> str:
        """As `do`, and write the job's log."""
        started = datetime.now()
        fault = self.do(job.step, job.trial)
        write_log(self.store, job, started, fault)
        return fault

    @property
    def outcome(self) -> dict[str, Any]:
        """What the summary found; empty until it has run."""
        return read_json(self.store.path(Job("summary"), "done"))


_EXECUTIONS: dict[Path, Execution] = {}


def execution(root: Path, pages: bool) -> Execution:
    """The one execution of this process, shared by `centrilab run` and the Snakefile that it starts.

    It makes no pages if either of them asks for none.
    """
    if root not in _EXECUTIONS:
        _EXECUTIONS[root] = Execution(root, pages)
    _EXECUTIONS[root].pages &= pages
    return _EXECUTIONS[root]
