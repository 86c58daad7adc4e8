"""A warm worker: it imports the libraries once, then does one job after another."""

import gc
import json
import os
import queue
import sys
import threading
import traceback
from functools import lru_cache
from pathlib import Path
from typing import Any, TextIO

from centrilab.campaign.config import Campaign, open_campaign
from centrilab.campaign.survey import Survey, survey
from centrilab.errors import SetupError
from centrilab.pipeline.fingerprints import settings_key
from centrilab.pipeline.steps import STEPS, Task, record_failure
from centrilab.pipeline.store import Job, Store, disk_fault
from centrilab.problems.error_codes import ErrorCode


@lru_cache(maxsize=1)
def _opened(root: str, key: str, execution: str | None) -> tuple[Campaign, Survey]:
    """The campaign and its trials, looked at once in each execution."""
    campaign = open_campaign(Path(root))
    if settings_key(campaign.config) != key:
        raise SetupError("config.yaml or centrilab itself changed during the run. Run it again.")
    return campaign, survey(campaign)


def _attempt(task: Task) -> None:
    (task.store.results / task.job.file("error")).unlink(missing_ok=True)
    try:
        STEPS[task.job.step](task)
    except (OSError, SetupError):
        raise
    except Exception as error:
        log = task.job.file("error")
        task.store.write(log, traceback.format_exc().encode(errors="replace"))
        message = (
            f"centrilab itself failed in the {task.job.step} step ({type(error).__name__}). "
            f"Please report it, with the file {log} from the results."
        )
        if not (task.job.trial or task.job.step == "writeup"):  # no other result needs the write-up
            raise SetupError(message) from None
        record_failure(task, ErrorCode.INTERNAL_ERROR, message)


def perform(request: dict[str, Any]) -> str:
    """Do one job. Returns a fault of the machine, or nothing."""
    try:
        campaign, contents = _opened(request["root"], request["key"], request.get("execution"))
        job = Job(request["step"], request["trial"])
        if job.trial and job.trial not in contents.trials:
            raise SetupError(f"The trial {job.trial} has gone during the run. Run it again.")
        task = Task(campaign, Store(campaign.results), job, contents, request["pages"], request["anew"])
        if request.get("died"):
            message = (
                f"The process that ran the {job.step} step died, perhaps for lack of memory. "
                f"Run again to retry."
            )
            record_failure(task, ErrorCode.WORKER_DIED, message)
        else:
            _attempt(task)
    except OSError as error:
        return disk_fault(error)
    except SetupError as error:
        return str(error)
    return ""


def _take_pipes() -> tuple[TextIO, TextIO]:
    """The pipes from and to the parent, moved to where no library can reach them.

    On Windows, loading a compiled library can hang while another thread waits on standard input. The
    imports above are done by now, but a step may import more. What Python prints goes to standard error.
    """
    incoming = os.fdopen(os.dup(0), encoding="utf-8")
    replies = os.fdopen(os.dup(1), "w", encoding="utf-8")
    with open(os.devnull, "r+b") as nothing:
        os.dup2(nothing.fileno(), 0)
        os.dup2(nothing.fileno(), 1)
    sys.stdout = sys.stderr
    return incoming, replies


def _listen(incoming: TextIO, requests: "queue.Queue[str]") -> None:
    for line in incoming:
        requests.put(line)
    os._exit(0)  # the parent has gone, perhaps killed: stop at once, even in the middle of a job


def serve() -> None:
    """Answer each line of JSON on standard input with one on standard output."""
    incoming, replies = _take_pipes()
    # Python would otherwise search the libraries' many objects for garbage, again and again.
    gc.freeze()
    gc.set_threshold(20_000)
    requests: queue.Queue[str] = queue.Queue()
    threading.Thread(target=_listen, args=(incoming, requests), daemon=True).start()
    while True:
        fault = perform(json.loads(requests.get()))
        try:
            print(json.dumps(fault), file=replies, flush=True)
        except OSError:
            os._exit(0)
