"""The few lines that end a run."""

from centrilab.pipeline.execution import Execution
from centrilab.problems.warning import counted


def closing_lines(execution: Execution) -> list[str]:
    """What was done, what failed, and what to open."""
    outcome = execution.outcome
    results = execution.store.results
    size = f"{counted(outcome['trials'], 'trial')} with {counted(outcome['runs'], 'run')}"
    read = sum(job.step == "bin" for job in execution.pending)
    lines = [
        f"Done: {size}; {read} new or changed."
        if execution.pending
        else f"Nothing to do: {size}, all up to date."
    ]
    failed = outcome["failed"]
    if failed:
        more = " …" if len(failed) > 10 else ""
        lines.append(f"Failed, in whole or part: {', '.join(failed[:10])}{more}")
    if outcome["errors"] or outcome["warnings"]:
        problems = f"{counted(outcome['errors'], 'error')} and {counted(outcome['warnings'], 'warning')}"
        lines.append(f"{problems}: see {results / 'tables' / 'problems.csv'}")
    return [*lines, f"Open {results / ('index.html' if outcome['pages'] else 'tables')}"]
