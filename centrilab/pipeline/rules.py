"""The bridge between the Snakefile and the package."""

import sys
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError

from centrilab.errors import SetupError
from centrilab.pipeline.execution import execution
from centrilab.pipeline.outcome import closing_lines
from centrilab.pipeline.store import CAMPAIGN_STEPS, TRIAL_STEPS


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
        fault = self.execution.do(step, trial)
        if fault:
            raise WorkflowError(fault)

    def verdict(self) -> None:
        """Say how it went, and fail if a trial did. All the results are written by then."""
        refused = self.execution.outcome["errors"]
        print(
            "\n".join([*self.execution.outcome["first_errors"], *closing_lines(self.execution)]),
            file=sys.stderr,
        )
        if refused:
            raise WorkflowError("Some data was refused; all the rest is done.")
        self.execution.store.write(Path(self.stamp("verdict")), b"")

    @property
    def targets(self) -> list[str]:
        """Every stamp, so that Snakemake remakes any that was removed."""
        work = self.execution
        has_news = bool(work.pending or work.outcome.get("errors"))
        across = [*CAMPAIGN_STEPS, "verdict"] if work.announces and has_news else CAMPAIGN_STEPS
        return [*(path for step in TRIAL_STEPS for path in self.stamps(step)), *map(self.stamp, across)]
