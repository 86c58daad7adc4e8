"""One execution of the workflow on a campaign: its lock, its workers, and how it went."""

import atexit
import contextlib
import json
import shutil
import threading
import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any

from centrilab.campaign.config import open_campaign
from centrilab.campaign.survey import survey
from centrilab.errors import SetupError
from centrilab.pipeline.fingerprints import Receipts, settings_key
from centrilab.pipeline.pool import Pool, WorkerDiedError
from centrilab.pipeline.store import Job, Store, disk_fault
from centrilab.problems.warning import counted
from centrilab.stages.results.storing import Stored

_MOST_CAUSES = 5
_LARGE = 200  # trials: from here on, starting one more worker costs next to nothing


@dataclass(frozen=True)
class Outcome(Stored):
    """What the summary found."""

    trials: int
    runs: int
    failed: list[str]  # the trials with an error
    errors: int
    causes: dict[str, str]  # a line on each cause of the errors, by its gist
    warnings: int
    pages: bool

    @property
    def first_errors(self) -> list[str]:
        """A line for each of the first few causes, and how many more there are."""
        lines = list(self.causes.values())
        more = len(lines) - _MOST_CAUSES
        return (
            [*lines[:_MOST_CAUSES], f"The errors have {counted(more, 'more cause')}."] if more > 0 else lines
        )


class Execution:
    """A campaign's trials, its results folder, and the jobs that are out of date."""

    def __init__(self, root: Path, pages: bool) -> None:
        self.campaign = open_campaign(root)
        self.contents = survey(self.campaign)
        self.trials = self.contents.trials
        self.store = Store(self.campaign.results)
        self.key = settings_key(self.campaign.config)
        self.pages = pages
        self.anew = False  # whether Snakemake was told to force jobs, so that nothing may be reused
        self.announces = True  # False under `centrilab run`, which prints the outcome and sets the status
        self.runs_jobs = False  # whether Snakemake was asked to, and not only to list or touch them
        self.pool: Pool | None = None  # none in a cluster's job, which has a process to itself already
        self.planned: list[Job] = []
        self.done: list[Job] = []
        self.faults: list[str] = []
        self._lock: object = None  # held for as long as it is kept
        self._id = uuid.uuid4().hex
        self._starting = threading.Lock()

    @cached_property
    def out_of_date(self) -> list[Job]:
        """The jobs whose receipts did not hold before any was done."""
        return Receipts(self.campaign, self.store).out_of_date(self.contents, self.pages)

    def is_up_to_date(self) -> bool:
        """Whether every job has now been done on the present inputs, if only to record its failure."""
        jobs = Receipts(self.campaign, self.store).out_of_date(self.contents, self.pages)
        return set(jobs) <= set(self.planned)

    def start(self) -> None:
        """Take the lock, and remove the results of trials that are gone."""
        with self._starting:
            if self.pool:
                return
            try:
                self._lock = self.store.lock()
                shutil.rmtree(self.store.scratch, ignore_errors=True)
                for trial in self.store.stored_trials() - self.trials.keys():
                    self.store.forget(trial)
            except OSError as error:
                raise SetupError(disk_fault(error)) from None
            self.pool = Pool()
            atexit.register(self.pool.close)

    def _perform(self, request: dict[str, Any]) -> str:
        if self.pool is None:
            from centrilab.pipeline.worker import perform

            return perform(request)
        if request["step"] in ("workbook", "summary") and len(self.trials) > _LARGE:
            self.pool.close()  # a new worker holds every run in less memory than one that has drawn figures
        # A trial's job is recorded as failed. A job across trials has no stand-in, so it is tried once more.
        for attempt in (request, request | {"died": bool(request["trial"])}):
            try:
                return self.pool.call(attempt)
            except WorkerDiedError:
                continue
        return f"The process for the {request['step']} step died twice, perhaps for lack of memory."

    def do(self, job: Job) -> str:
        """Do one job. Returns a fault of the machine, or nothing; bad data is a result, not a fault."""
        request = {"root": str(self.campaign.root), "key": self.key, "pages": self.pages, "anew": self.anew}
        fault = self._perform(request | {"execution": self._id, "step": job.step, "trial": job.trial})
        if fault:
            self.faults.append(fault)
        else:
            self.done.append(job)
        return fault

    def do_and_log(self, jobs: Sequence[Job], log: Path) -> str:
        """Do jobs up to the first fault, and log their times, what they read and wrote, and any failure."""
        lines = []
        fault = ""
        for job in jobs:
            started = datetime.now()
            fault = self.do(job)
            seconds = (datetime.now() - started).total_seconds()
            receipt = self.store.receipt(job)
            lines.append(
                f"{job.step} of {job.trial or 'the campaign'}: {started:%Y-%m-%d %H:%M:%S}, {seconds:.2f} s"
            )
            lines += [f"read {name} (checksum {total})" for name, total in receipt.get("read", {}).items()]
            if fault or "failure" in receipt:
                lines.append(f"failed: {fault or receipt['failure'][1]}")
            else:
                lines += [f"up to date: {name}" for name in receipt["files"]]
            if fault:
                break
        with contextlib.suppress(OSError):  # a full disk is reported by the result that it stops
            log.write_text("\n".join(lines) + "\n", encoding="utf-8", errors="replace")
        return fault

    @property
    def outcome(self) -> Outcome:
        """What the last summary found."""
        return Outcome(**json.loads(self.store.record(Job("summary"))))

    def closing_lines(self) -> list[str]:
        """What was done, what failed, and what to open."""
        outcome, results = self.outcome, self.store.results
        size = f"{counted(outcome.trials, 'trial')} with {counted(outcome.runs, 'run')}"
        changed = sum(job.step == "bin" for job in self.out_of_date)
        trials = (
            f"{changed} new or changed" if changed else "no trial changed, and the reports are up to date"
        )
        lines = [f"Done: {size}; {trials}." if self.planned else f"Nothing to do: {size}, all up to date."]
        if outcome.failed:
            more = " …" if len(outcome.failed) > 10 else ""
            lines.append(f"Failed, in whole or part: {', '.join(outcome.failed[:10])}{more}")
        if outcome.errors or outcome.warnings:
            problems = f"{counted(outcome.errors, 'error')} and {counted(outcome.warnings, 'warning')}"
            lines.append(f"{problems}: see {results / 'tables' / 'problems.csv'}")
        return [*lines, f"Open {results / ('index.html' if outcome.pages else 'tables')}"]


_EXECUTIONS: dict[Path, Execution] = {}


def execution(root: Path, pages: bool) -> Execution:
    """The one execution of this process, shared by `centrilab run` and the Snakefile that it starts.

    It makes no pages if either of them asks for none.
    """
    if root not in _EXECUTIONS:
        _EXECUTIONS[root] = Execution(root, pages)
    _EXECUTIONS[root].pages &= pages
    return _EXECUTIONS[root]
