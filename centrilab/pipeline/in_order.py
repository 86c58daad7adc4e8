"""Doing very many jobs, rule after rule, without Snakemake's scheduler.

That scheduler goes through all the remaining jobs each time it starts one, so its time grows with the square
of their number. The jobs, stamps and logs are the same either way, so either can finish what the other began.
"""

from concurrent.futures import ThreadPoolExecutor

from centrilab.pipeline.execution import Execution
from centrilab.pipeline.store import STEP_ORDER, Job

MOST_SCHEDULED_JOBS = 2000


def do_in_order(work: Execution, cores: int) -> None:
    """Do the pending jobs, up to the first fault of the machine, which is then in `work.faults`."""

    def do(job: Job) -> None:
        if not work.faults:
            work.do_and_log(job)

    with ThreadPoolExecutor(cores) as threads:
        for step in STEP_ORDER:
            list(threads.map(do, [job for job in work.pending if job.step == step]))
