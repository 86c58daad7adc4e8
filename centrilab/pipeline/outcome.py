"""The few lines that end a run."""

from centrilab.pipeline.execution import Execution
from centrilab.report.digits import count


def closing_lines(execution: Execution) -> list[str]:
    """What was done, what failed, and what to open."""
    outcome, results = execution.outcome, execution.store.results
    size = f"{count(outcome['trials'], 'trial')} with {count(outcome['runs'], 'run')}"
    read = sum(job.step == "bin" for job in execution.pending)
    lines = [
        f"Done: {size}; {read} new or changed."
        if execution.pending
        else f"Nothing to do: {size}, all up to date."
    ]
    if failed := outcome["failed"]:
        lines.append(f"Failed, in whole or part: {', '.join(failed[:10])}{' …' * (len(failed) > 10)}")
    if outcome["errors"] or outcome["warnings"]:
        found = f"{count(outcome['errors'], 'error')} and {count(outcome['warnings'], 'warning')}"
        lines.append(f"{found}: see {results / 'tables' / 'problems.csv'}")
    return [*lines, f"Open {results / ('index.html' if outcome['pages'] else 'tables')}"]
