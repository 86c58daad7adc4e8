"""The bridge between the Snakefile and the package."""

import os
import signal
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.io import ancient

from centrilab.errors import SetupError
from centrilab.pipeline.execution import execution
from centrilab.pipeline.outcome import closing_lines
from centrilab.pipeline.store import CAMPAIGN_STEPS, TRIAL_STEPS, Job, read_json
from centrilab.pipeline.targets import WRITTEN_BY


class Rules:
    """Opens the campaign in Snakemake's working directory, and checks its config before any job."""

    def __init__(self, workflow: Any, config: dict[str, Any]) -> None:
        try:
            self.execution = execution(
                Path.cwd().resolve(), str(config.get("tables_only")).casefold() not in ("true", "1")
            )
            if workflow.is_main_process:
                self.execution.dry |= workflow.output_settings.dryrun
                self.execution.prepare()
        except SetupError as error:
            print(error, file=sys.stderr)
            raise SystemExit(2) from None
        self.stamp, self.stamps = self.execution.stamp, self.execution.stamps
        self._workflow = workflow
        self._on_termination = signal.getsignal(signal.SIGTERM)

    def log(self, step: str) -> str:
        """A rule's log, beside its stamp."""
        return self.stamp(step).removesuffix("done") + "log"

    def result(self, name: str) -> str:
        """A file in the results, as rules name it: in full if the results lie outside the campaign."""
        relative = self.execution.relative_results
        full = self.execution.store.results.as_posix()
        # Snakemake's backup of `../../name` would land among the user's files. A brace would be a wildcard.
        return f"{full if relative.startswith('../') and not {'{', '}'} & set(full) else relative}/{name}"

    def stamp_behind(self, pattern: str) -> Callable[[Any], Any]:
        """The input function of a rule that names a result: the stamp of the job that writes it."""

        def stamp_of(wildcards: Any) -> Any:
            trial = wildcards.get("trial", "")
            if trial and trial not in self.execution.trials:
                raise WorkflowError(f"The campaign has no trial whose results go in trials/{trial}.")
            step = WRITTEN_BY[pattern if trial else pattern.format(**wildcards)]
            stamp = self.stamp(step).format(trial=trial)
            if not os.path.exists(stamp):
                # The file is out of date, but Snakemake remakes no missing input of a file that exists.
                self._workflow.dag.forcefiles.add(self.result(pattern).format(**wildcards))
            return ancient(stamp)  # an unchanged file is older than its stamp

        return stamp_of

    def hand_over(self, output: Sequence[str], stamps: Sequence[str], log: Sequence[str]) -> None:
        """Fail, with the reason, unless the job behind this stamp wrote the file."""
        stamp = read_json(Path(stamps[0]))
        if os.path.isfile(output[0]):
            news = f"{output[0]} is up to date; see {stamps[0].removesuffix('done')}log."
        elif "failure" in stamp:
            news = f"{output[0]} was not written. {stamp['failure'][1]}"
        else:
            news = f"{output[0]} was not written: a run for tables only makes no pages."
        Path(log[0]).write_text(news + "\n", encoding="utf-8")
        if not os.path.isfile(output[0]):
            raise WorkflowError(news)

    def keep_termination_handler(self) -> None:
        """Put back what `centrilab run` does on SIGTERM. Snakemake's handler can hang on its own lock."""
        if callable(self._on_termination):
            signal.signal(signal.SIGTERM, self._on_termination)

    def unthrottle(self, workflow: Any) -> None:
        """Keep the scheduler's cost per job constant on this machine.

        Snakemake's rate limiter, which is meant for clusters and has no off switch, starts a timer at each
        selection, and each timer causes another selection. Each of those weighs every ready job.
        Snakemake does not promise these two attributes. Without them a large campaign is only slower.
        """
        scheduler: Any = getattr(workflow, "scheduler", None)
        if not workflow.local_exec:
            return
        if hasattr(scheduler, "job_rate_limiter"):
            scheduler.job_rate_limiter = None
        if hasattr(scheduler, "subsample"):
            scheduler.subsample = scheduler.subsample or 4 * workflow.cores

    def needs(self, step: str) -> dict[str, int]:
        """A job's memory in MB and time in minutes, for a cluster."""
        trials = 0 if step in TRIAL_STEPS else len(self.execution.trials)
        return {"mem_mb": 1000 + trials // 2, "runtime": 5 + trials // 100}

    def do(self, step: str, trial: str = "") -> None:
        """Do one job, or fail it with a fault of the machine."""
        fault = self.execution.do_and_log(Job(step, trial))
        if fault:
            raise WorkflowError(fault)

    def verdict(self) -> None:
        """Say how it went, and fail if a trial did. All the results are written by then."""
        refused = self.execution.outcome["errors"]
        news = "\n".join([*self.execution.outcome["first_errors"], *closing_lines(self.execution)])
        print(news, file=sys.stderr)
        self.execution.store.write(Path(self.log("verdict")), f"{news}\n".encode(errors="replace"))
        if refused:
            raise WorkflowError("Some data was refused; all the rest is done.")
        self.execution.store.write(Path(self.stamp("verdict")), b"")

    def _named_results(self) -> list[str]:
        names = [name for name in WRITTEN_BY if self.execution.pages or not name.endswith(".html")]
        return [
            self.result(name).format(trial=trial)
            for name in names
            for trial in (self.execution.trials if "{trial}" in name else [""])
        ]

    def targets(self, wildcards: Any) -> list[str]:
        """Every stamp, so that Snakemake remakes any that was removed.

        Where nothing is run, as with --summary, the named results too. A run needs no jobs for them.
        """
        work = self.execution
        has_news = bool(work.pending or work.outcome.get("errors"))
        across = [*CAMPAIGN_STEPS, "verdict"] if work.announces and has_news else CAMPAIGN_STEPS
        stamps = [*(path for step in TRIAL_STEPS for path in self.stamps(step)), *map(self.stamp, across)]
        return stamps if self._workflow.execution_settings else [*self._named_results(), *stamps]
