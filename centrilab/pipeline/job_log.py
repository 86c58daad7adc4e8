"""What a job leaves in its log."""

import contextlib
from datetime import datetime

from centrilab.pipeline.store import Job, Store, read_json


def write_log(store: Store, job: Job, started: datetime, fault: str) -> None:
    """Add when the job ran, what it read and published, and any failure, after the traceback if any."""
    seconds = (datetime.now() - started).total_seconds()
    stamp = read_json(store.path(job, "done"))
    lines = [f"{job.step} of {job.trial or 'the campaign'}: {started:%Y-%m-%d %H:%M:%S}, {seconds:.2f} s"]
    lines += [f"read {name} (checksum {total})" for name, total in stamp.get("read", {}).items()]
    if fault or "failure" in stamp:
        lines.append(f"failed: {fault or stamp['failure'][1]}")
    else:
        lines += [f"up to date: {name}" for name in read_json(store.path(job, "files")).get("files", {})]
    log = store.path(job, "log")
    # A full disk is reported by the result that it stops.
    with contextlib.suppress(OSError), log.open("a", encoding="utf-8", errors="replace") as text:
        text.write("\n".join(lines) + "\n")
