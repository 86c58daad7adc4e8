"""The bridge between the Snakefile and the package."""

import contextlib
import os
import signal
import sys
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from os.path import relpath
from pathlib import Path, PurePosixPath
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.io import ancient

from centrilab.errors import SetupError
from centrilab.pipeline.execution import execution
from centrilab.pipeline.store import CAMPAIGN_STEPS, TRIAL_STEPS, Job, sha256

# The time of Snakemake's scheduler grows with the square of the number of jobs.
MOST_SINGLE_TRIALS = 200
BATCHES = 64
_LONG_AGO_NS = 10**18  # in 2001


@dataclass(frozen=True)
class Batch:
    """The trials of one job: those that are named, or else the one that the wildcard stands for."""

    number: int = 0
    trials: Sequence[str] = ()

    def name(self, step: str) -> str:
        """The name of this batch's rule for a step."""
        return f"{step}_{self.number}" if self.number else step

    def each(self, pattern: Path) -> list[str]:
        """The file of each of its trials."""
        return [pattern.as_posix().replace("{trial}", trial) for trial in self.trials or ["{trial}"]]

    def log(self, work: Path, step: str) -> Path:
        """Its job's log."""
        return work / (f"batches/{self.name(step)}.log" if self.trials else f"trials/{{trial}}/{step}.log")

    @property
    def needs(self) -> dict[str, int]:
        """A job's memory in MB and time in minutes, for a cluster."""
        return {"mem_mb": 1000, "runtime": 5 + len(self.trials) // 10}


def batches(trials: Sequence[str]) -> list[Batch]:
    """One for an ordinary campaign. In a very large one, a trial stays with the same others."""
    if len(trials) <= MOST_SINGLE_TRIALS:
        return [Batch()]
    groups: dict[int, list[str]] = {}
    for trial in trials:
        groups.setdefault(zlib.crc32(trial.encode()) % BATCHES, []).append(trial)
    return [Batch(number, members) for number, (_, members) in enumerate(sorted(groups.items()))]


def _has_braces(path: str) -> bool:
    """Whether Snakemake would take a part of the path for a wildcard."""
    return "{" in path or "}" in path


def for_snakemake(folder: Path, root: Path) -> str:
    """A folder as rules name it: from the campaign's, or in full if it lies outside that."""
    try:
        relative = Path(relpath(folder, root)).as_posix()
    except ValueError:  # it is on another drive
        return folder.as_posix()
    # Snakemake's backup of `../../name` would land among the user's files.
    return folder.as_posix() if relative.startswith("../") and not _has_braces(str(folder)) else relative


@contextlib.contextmanager
def _stopping() -> Iterator[None]:
    """End with the message and the status of a wrong config, and no traceback."""
    try:
        yield
    except SetupError as error:
        print(error, file=sys.stderr)
        raise SystemExit(2) from None


class Rules:
    """Opens the campaign in Snakemake's working directory, and checks its config before any job."""

    def __init__(self, workflow: Any, config: dict[str, Any]) -> None:
        with _stopping():
            pages = str(config.get("tables_only")).casefold() not in ("true", "1")
            self._work = execution(Path.cwd().resolve(), pages)
            self.results = for_snakemake(self._work.store.results, self._work.campaign.root)
            if _has_braces(self.results):
                raise SetupError(
                    "config.yaml: Snakemake cannot write to a results folder with { or } in its name."
                )
        self.pages = self._work.pages
        self.trials = list(self._work.trials)
        self.batches = batches(self.trials)
        self.needs = {"mem_mb": 1000 + len(self.trials) // 2, "runtime": 5 + len(self.trials) // 100}
        self._workflow = workflow
        self._forced: list[Job] | None = None
        self._times: dict[str, tuple[Job, str, int]] = {}  # of published files: job, checksum and time before
        self._on_termination = signal.getsignal(signal.SIGTERM)

    def _forced_jobs(self) -> list[Job]:
        if self._forced is None:
            self._forced = self._force_what_is_out_of_date()
        return self._forced

    def _force_what_is_out_of_date(self) -> list[Job]:
        """Tell Snakemake of the jobs whose receipts do not hold, and return them. This writes nothing."""
        workflow, work = self._workflow, self._work
        asked = workflow.dag_settings
        work.anew = bool(asked.forceall or asked.forcetargets or asked.forcerun)
        if not workflow.is_main_process:
            return []
        work.runs_jobs = bool(workflow.execution_settings) and not (workflow.dryrun or workflow.touch)
        jobs = list(work.out_of_date)
        # A rule that is forced by its name is forced in every batch.
        jobs += [Job(step, trial) for step in TRIAL_STEPS & set(asked.forcerun) for trial in self.trials]
        if work.runs_jobs and work.announces and not jobs and work.outcome.errors:
            jobs = [Job("summary")]  # so that the run ends with its errors again
        workflow.dag.forcefiles.update(f"{self.results}/{job.result}" for job in jobs)
        return [*jobs, *map(Job, CAMPAIGN_STEPS & set(asked.forcerun))]

    def linked(self, *files: Any) -> Callable[[Any], list[Any]]:
        """The input function for the files that the summary waits for, but does not read.

        They are `ancient`, unless the summary is due: Snakemake overlooks a forced job whose ancient input
        is being made.
        """
        paths = [str(file) for file in files]
        return lambda wildcards: paths if Job("summary") in self._forced_jobs() else list(map(ancient, paths))

    def folders(self, batch: Batch) -> Callable[[Any], list[Any]]:
        """The input function that gives a job its folders and logbook. It is called whatever the target."""

        def of_job(wildcards: Any) -> list[Any]:
            self._forced_jobs()
            trials = batch.trials or [wildcards.trial]
            if trials[0] not in self._work.trials:
                raise WorkflowError(f"The campaign has no trial whose results go in trials/{trials[0]}.")
            campaign = self._work.campaign
            sources = [self._work.trials[trial] for trial in trials]
            places = [source.root for source in sources if source.has_folder]
            if any(source.logged for source in sources):
                places.append(campaign.root / campaign.config.logbook)
            paths = [for_snakemake(place, campaign.root) for place in places]
            return [ancient(path) for path in paths if path.isprintable() and not _has_braces(path)]

        return of_job

    def _jobs(self, step: str, output: Sequence[str]) -> list[Job]:
        if step in CAMPAIGN_STEPS:
            return [Job(step)]
        return [
            Job(step, trial) for trial in dict.fromkeys(PurePosixPath(path).parent.name for path in output)
        ]

    def _unthrottle(self) -> None:
        """Keep the scheduler's cost per job constant on this machine.

        Snakemake's rate limiter, which is meant for clusters and has no off switch, starts a timer at each
        selection, and each timer causes another selection. Each of those weighs every ready job.
        Snakemake does not promise these two attributes. Without them a large campaign is only slower.
        """
        scheduler: Any = getattr(self._workflow, "scheduler", None)
        if not self._workflow.local_exec:
            return
        if hasattr(scheduler, "job_rate_limiter"):
            scheduler.job_rate_limiter = None
        if hasattr(scheduler, "subsample"):
            scheduler.subsample = scheduler.subsample or 4 * self._workflow.cores

    def start(self) -> None:
        """Take the lock, and note what is planned, and the times of the tables and pages that it touches."""
        self._unthrottle()
        if callable(self._on_termination):  # Snakemake's own handler can hang on its lock
            signal.signal(signal.SIGTERM, self._on_termination)
        work = self._work
        if not work.runs_jobs:
            return
        with _stopping():
            work.start()
        for planned in self._workflow.dag.needrun_jobs():
            step = planned.rule.name.rstrip("0123456789").removesuffix("_")
            if step in TRIAL_STEPS | CAMPAIGN_STEPS and any(
                path.startswith(self.results) for path in planned.output
            ):
                declared = {str(path).removeprefix(f"{self.results}/") for path in planned.output}
                for job in self._jobs(step, planned.output):
                    work.planned.append(job)
                    self._note_times(job, declared)

    def _note_times(self, job: Job, declared: set[str]) -> None:
        store = self._work.store
        for name in declared & store.receipt(job)["files"].keys() - {job.file("json")}:
            if (content := store.read(name)) is not None:
                self._times[name] = (job, sha256(content), os.stat(store.results / name).st_mtime_ns)

    def _keep_times(self) -> None:
        """Snakemake touches every output of a job. A table or page that came out the same gets its time back.

        The records are dated before them all, or Snakemake would take such a file to be out of date.
        """
        store = self._work.store
        records = [Job(step, trial) for trial in self.trials for step in TRIAL_STEPS] + list(
            map(Job, CAMPAIGN_STEPS)
        )
        times = {job.file("json"): _LONG_AGO_NS for job in records}
        for name, (job, total, time) in self._times.items():
            if store.receipt(job)["files"].get(name) == total:
                times[name] = time
        for name, time in times.items():
            with contextlib.suppress(OSError):  # a time is not worth failing for
                os.utime(f"{store.results}/{name}", ns=(time, time))

    def do(self, step: str, output: Sequence[str], log: Sequence[str]) -> None:
        """Do a rule's job, or fail it with a fault of the machine."""
        if self._workflow.is_main_process:
            self._work.start()  # in case Snakemake was told to call no hooks
        fault = self._work.do_and_log(self._jobs(step, output), Path(log[0]))
        if fault:
            raise WorkflowError(fault)

    def finish(self) -> None:
        """Say how a whole run went, and end with status 1 if any data was refused. All is written by then."""
        work = self._work
        if work.planned and not work.anew:
            self._keep_times()
        is_whole = any(job.rule.name == "all" for job in self._workflow.dag.jobs)
        if work.announces and is_whole and work.planned and work.is_up_to_date():
            print("\n".join([*work.outcome.first_errors, *work.closing_lines()]), file=sys.stderr)
            if work.outcome.errors:
                raise SystemExit(1)
