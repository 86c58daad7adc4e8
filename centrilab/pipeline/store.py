"""The results folder: whole files or none, and a list of what each job wrote.

For each job, `.work` holds up to three small files. `<step>.json` is its record for the next step.
`<step>.files` lists what it published, so that nothing else is ever removed. `<step>.done` is the
stamp that Snakemake sees: it is written last, and removed as soon as the job is out of date.
"""

import contextlib
import json
import os
import re
import shutil
import uuid
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

TRIAL_STEPS = ("bin", "fit", "invert", "report")
CAMPAIGN_STEPS = ("calibrate", "compare", "summary")
STEP_ORDER = ("bin", "fit", "calibrate", "invert", "report", "compare", "summary")
_LEAVES_RESULTS = re.compile(r"^[/\\]|^[A-Za-z]:|(^|[/\\])\.\.([/\\]|$)")  # a root, a drive or `..`


@dataclass(frozen=True)
class Job:
    """One rule, for one trial or for the campaign."""

    step: str
    trial: str = ""  # the trial's safe name; empty across trials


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


class Store:
    """A campaign's results folder."""

    def __init__(self, results: Path) -> None:
        self.results = results
        self.work = results / ".work"
        self.scratch = self.work / "tmp"

    def path(self, job: Job, kind: str) -> Path:
        """Where a job keeps its file of this kind: json, files, done or log."""
        return self.work / (f"trials/{job.trial}/{job.step}.{kind}" if job.trial else f"{job.step}.{kind}")

    def record(self, job: Job) -> bytes:
        """What a job handed on to the next."""
        return self.path(job, "json").read_bytes()

    def write(self, path: Path, content: bytes) -> None:
        """Write a whole file, then give it its name."""
        temporary = self.scratch / uuid.uuid4().hex
        try:
            self.scratch.mkdir(parents=True, exist_ok=True)
            path.parent.mkdir(parents=True, exist_ok=True)
            temporary.write_bytes(content)
            os.replace(temporary, path)
        except OSError as error:
            with contextlib.suppress(OSError):
                temporary.unlink()
            raise OSError(error.errno, error.strerror, str(path)) from None

    def write_json(self, path: Path, content: Mapping[str, Any]) -> None:
        """Write a small JSON object, whole."""
        self.write(path, json.dumps(content, sort_keys=True).encode())

    def _listed(self, job: Job) -> tuple[str, dict[str, int]]:
        manifest = read_json(self.path(job, "files"))
        inside = {
            name: size for name, size in manifest.get("files", {}).items() if not _LEAVES_RESULTS.search(name)
        }
        return manifest.get("key", ""), inside

    def published_key(self, job: Job) -> str:
        """The key that the job's files were published under; empty unless all are still there, whole."""
        key, files = self._listed(job)
        try:
            return (
                key
                if all(os.stat(f"{self.results}/{name}").st_size == size for name, size in files.items())
                else ""
            )
        except OSError:
            return ""

    def publish(self, job: Job, files: Mapping[str, bytes], key: str) -> None:
        """Write the job's files, and remove those that it wrote before and no longer does."""
        before = self._listed(job)[1]
        sizes = {name: len(content) for name, content in files.items()}
        if files or before:  # listed first, so that a crash leaves no file that nobody owns
            self.write_json(self.path(job, "files"), {"key": "", "files": before | sizes})
        for name in before.keys() - sizes.keys():
            self._remove(name)
        for name, content in files.items():
            path = self.results / name
            if not (before.get(name) == len(content) and path.is_file() and path.read_bytes() == content):
                self.write(path, content)
        self.write_json(self.path(job, "files"), {"key": key, "files": sizes})

    def _remove(self, name: str) -> None:
        (self.results / name).unlink(missing_ok=True)
        for parent in PurePosixPath(name).parents[:-1]:
            try:
                (self.results / parent).rmdir()
            except OSError:  # it holds something else
                break

    def withdraw(self, job: Job) -> None:
        """Remove all that the job published."""
        for name in self._listed(job)[1]:
            self._remove(name)
        self.path(job, "files").unlink(missing_ok=True)

    def stored_trials(self) -> set[str]:
        """The safe names of the trials that have anything stored."""
        folder = self.work / "trials"
        return {entry.name for entry in os.scandir(folder) if entry.is_dir()} if folder.is_dir() else set()

    def forget(self, trial: str) -> None:
        """Remove every trace of a trial that is no longer in the campaign."""
        for step in TRIAL_STEPS:
            self.path(Job(step, trial), "done").unlink(missing_ok=True)
            self.withdraw(Job(step, trial))
        shutil.rmtree(self.work / "trials" / trial)
