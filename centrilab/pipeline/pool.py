"""The pool of warm workers, as Snakemake's threads see it."""

import contextlib
import json
import os
import subprocess
import sys
import threading
from collections.abc import Mapping
from typing import Any

_START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    "from centrilab.pipeline.worker import serve; serve()"
)
# One worker has one core. Threads within it would only compete, and could change the last digits.
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class WorkerDiedError(Exception):
    """A worker ended in the middle of a job."""


def _apart() -> dict[str, Any]:
    """Popen's options that keep Ctrl-C from a worker, which ends when its input closes."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


def _spawn() -> "subprocess.Popen[str]":
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _START, json.dumps([str(entry) for entry in sys.path if entry])],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        encoding="utf-8",
        env=os.environ | _ONE_THREAD,
        **_apart(),
    )


def _stop(worker: "subprocess.Popen[str]") -> None:
    worker.kill()
    with contextlib.suppress(OSError):
        worker.communicate()


class Pool:
    """Each job has a process to itself while it runs, so a crash costs that job alone."""

    def __init__(self) -> None:
        self._idle: list[subprocess.Popen[str]] = []
        self._lock = threading.Lock()

    def warm(self, workers: int) -> None:
        """Start workers now, so that they import while Snakemake does."""
        self._idle += [_spawn() for _ in range(workers - len(self._idle))]

    def _take(self) -> "subprocess.Popen[str]":
        with self._lock:
            while self._idle:
                worker = self._idle.pop()
                if worker.poll() is None:
                    return worker
        return _spawn()

    def call(self, request: Mapping[str, Any]) -> str:
        """Have a worker do a job. Gives its reply, which is a fault of the machine or empty."""
        worker = self._take()
        assert worker.stdin and worker.stdout
        try:
            print(json.dumps(request), file=worker.stdin, flush=True)
            reply: str = json.loads(worker.stdout.readline())
        except (OSError, ValueError):
            _stop(worker)
            raise WorkerDiedError from None
        with self._lock:
            self._idle.append(worker)
        return reply

    def close(self) -> None:
        """Stop the workers that are idle."""
        while self._idle:
            _stop(self._idle.pop())
