"""The results folder: whole files or none, and a receipt for each job.

In `.work`, `<step>.json` is the record that a job hands on to the next rules. `<step>.files` is its receipt:
the checksums of all that it read and wrote. It shows whether the job is out of date, and which files are
ours to remove.
"""

import contextlib
import hashlib
import json
import os
import re
import shutil
import time
import uuid
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from filelock import BaseFileLock, FileLock, Timeout

from centrilab.errors import SetupError

TRIAL_STEPS = frozenset({"bin", "fit", "invert", "report"})
CAMPAIGN_STEPS = frozenset({"calibrate", "compare", "workbook", "writeup", "summary"})
# The steps whose result is a file for people. Each of the others hands on a record.
_DOCUMENTS = {
    "report": "trials/{trial}/report.html",
    "workbook": "campaign.xlsx",
    "writeup": "writeup/campaign.docx",
}
PUBLISHING_STEPS = frozenset({*_DOCUMENTS, "summary"})  # no number rests on these
_LEAVES_RESULTS = re.compile(r"^[/\\]|^[A-Za-z]:|(^|[/\\])\.\.([/\\]|$)")  # a root, a drive or `..`
_PAUSES_S = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)


@dataclass(frozen=True)
class Job:
    """One step, for one trial or for the campaign."""

    step: str
    trial: str = ""  # the trial's safe name; empty across trials

    def file(self, kind: str) -> str:
        """The path from the results folder of its file of this kind: json, files, pictures or log."""
        return f".work/trials/{self.trial}/{self.step}.{kind}" if self.trial else f".work/{self.step}.{kind}"

    @property
    def result(self) -> str:
        """The file that it works out, by which its rule is known."""
        return (
            _DOCUMENTS[self.step].format(trial=self.trial) if self.step in _DOCUMENTS else self.file("json")
        )


def sha256(content: bytes) -> str:
    """The checksum by which receipts know a file."""
    return hashlib.sha256(content).hexdigest()


def read_json(path: Path) -> dict[str, Any]:
    """A small JSON object; empty if it is absent or damaged."""
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}


def disk_fault(error: OSError) -> str:
    """The message for a file that could not be written or removed."""
    if isinstance(error, PermissionError) and error.filename and os.path.isfile(error.filename):
        return (
            f"Cannot change {error.filename}: {error.strerror}. If it is open in Excel, Word or another "
            "program, close it; otherwise check that you may write there. Then run again. "
            "Until then the results are not up to date."
        )
    return (
        f"Cannot write {error.filename or 'the results'}: {error.strerror}. Make room, or set `results` in "
        "config.yaml to a folder that can be written, and run again."
    )


def _patiently(change: Callable[[], object]) -> None:
    """Rename or remove a file, trying again for a moment: on Windows a virus scanner may hold it."""
    for pause in _PAUSES_S:
        with contextlib.suppress(PermissionError):
            change()
            return
        time.sleep(pause)
    change()


class Store:
    """A campaign's results folder. Files are named by their paths from there."""

    def __init__(self, results: Path) -> None:
        self.results = results
        self.work = results / ".work"
        self.scratch = self.work / "tmp"

    def lock(self) -> BaseFileLock | None:
        """The system's lock on the results, which ends with this process; None where there are no locks."""
        self.work.mkdir(parents=True, exist_ok=True)
        # A soft lock is a marker file, which would outlive a process that is killed.
        lock = FileLock(self.work / "lock", thread_local=False, fallback_to_soft=False)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            raise SetupError(
                f"Another centrilab run is already working on {self.results}. Wait for it to end, or stop it."
            ) from None
        except NotImplementedError:
            return None
        except OSError as error:
            if error.filename:  # the file could not even be opened
                raise
            return None
        return lock

    def record(self, job: Job) -> bytes:
        """What a job handed on to the next."""
        return (self.results / job.result).read_bytes()

    def read(self, name: str) -> bytes | None:
        """A file's content; None if it cannot be read."""
        try:
            with open(f"{self.results}/{name}", "rb") as file:
                return file.read()
        except OSError:
            return None

    def write(self, name: str, content: bytes) -> None:
        """Write a whole file, then give it its name."""
        path, temporary = self.results / name, self.scratch / uuid.uuid4().hex
        try:
            self.scratch.mkdir(parents=True, exist_ok=True)
            path.parent.mkdir(parents=True, exist_ok=True)
            temporary.write_bytes(content)
            _patiently(lambda: os.replace(temporary, path))
        except OSError as error:
            with contextlib.suppress(OSError):
                temporary.unlink()
            raise OSError(error.errno, error.strerror, str(path)) from None

    def receipt(self, job: Job) -> dict[str, Any]:
        """A job's receipt. It has only `files` if the job did not finish, and those may be none."""
        receipt = read_json(self.results / job.file("files"))
        files = receipt["files"] if isinstance(receipt.get("files"), dict) else {}
        return receipt | {"files": {name: files[name] for name in files if not _LEAVES_RESULTS.search(name)}}

    def publish(
        self, job: Job, files: Mapping[str, bytes], receipt: Mapping[str, Any], anew: bool = False
    ) -> None:
        """Write the job's files and receipt, and remove those that it wrote before and no longer does.

        A file that is there already is left alone, unless all are to be written `anew`.
        """
        before = self.receipt(job)["files"]
        sums = {name: sha256(content) for name, content in files.items()}
        # They are listed first, so that a crash leaves no file that nobody owns.
        self.write(job.file("files"), json.dumps({"files": before | sums}).encode())
        for name in before.keys() - sums.keys() - self._of_other_steps(job):
            self._remove(name)
        for name, content in files.items():
            if anew or self.read(name) != content:
                self.write(name, content)
        self.write(job.file("files"), json.dumps({**receipt, "files": sums}).encode())

    def _of_other_steps(self, job: Job) -> set[str]:
        """The files of the campaign's other steps. In an older release, this job may have had them."""
        steps = () if job.trial else CAMPAIGN_STEPS - {job.step}
        return {name for step in steps for name in self.receipt(Job(step))["files"]}

    def _remove(self, name: str) -> None:
        _patiently(lambda: (self.results / name).unlink(missing_ok=True))
        for parent in PurePosixPath(name).parents[:-1]:
            try:
                (self.results / parent).rmdir()
            except OSError:  # it holds something else
                break

    def withdraw(self, job: Job) -> None:
        """Remove all that the job wrote."""
        for name in self.receipt(job)["files"]:
            self._remove(name)
        (self.results / job.file("files")).unlink(missing_ok=True)

    def stored_trials(self) -> set[str]:
        """The safe names of the trials that have anything stored."""
        folder = self.work / "trials"
        return {entry.name for entry in os.scandir(folder) if entry.is_dir()} if folder.is_dir() else set()

    def forget(self, trial: str) -> None:
        """Remove every trace of a trial that is no longer in the campaign."""
        for step in TRIAL_STEPS:
            self.withdraw(Job(step, trial))
        shutil.rmtree(self.work / "trials" / trial)
