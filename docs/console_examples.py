"""Follows a page of the manual as its reader would, for the tests and for the pictures.

Each `$ centrilab …` line of a `console` block is run, and must succeed. The lines shown below it must be
printed, in that order. `…` stands for any text. These HTML comments add further steps:

    <!-- edit FILE: write -->     the next block is the whole file
    <!-- edit FILE: replace -->   its top-level YAML keys take the place of the file's
    <!-- edit FILE: add -->       its other lines go below its first, which the file has already
    <!-- run: centrilab … -->     a command that the page only speaks of
"""

import re
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

_STEP = re.compile(
    r"^<!-- edit (?P<file>[^:\n]+): (?P<how>\w+) -->\n+```\w*\n(?P<text>.*?)^```"
    r"|^<!-- run: centrilab (?P<unseen>[^\n]*) -->"
    r"|^ *```console\n(?P<console>.*?)^ *```"
    r"|(?P<stray><!-- *(?:edit|run)\b[^\n]*)",
    re.MULTILINE | re.DOTALL,
)


class PageError(Exception):
    """A page says something that does not hold."""


@dataclass(frozen=True)
class Command:
    """What follows `centrilab`, and the lines that the page shows below it."""

    arguments: str
    shown: tuple[str, ...] = ()

    def do(self, folder: Path) -> None:
        done = subprocess.run(
            [sys.executable, "-u", "-m", "centrilab", *shlex.split(self.arguments, comments=True)],
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=600,
        )
        if done.returncode:
            raise PageError(f"`centrilab {self.arguments}` gave status {done.returncode}:\n{done.stdout}")
        printed = iter(done.stdout.splitlines())
        for line in self.shown:
            pattern = ".*".join(map(re.escape, line.split("…")))
            if not any(re.fullmatch(pattern, other.rstrip()) for other in printed):
                raise PageError(f"`centrilab {self.arguments}` did not print\n{line}\nbut\n{done.stdout}")


@dataclass(frozen=True)
class Edit:
    """A change that the reader makes in a text editor."""

    file: str
    how: str
    text: str

    def _edited(self, old: str) -> str:
        if self.how == "add":
            first = self.text.partition("\n")[0]
            place = re.search(rf"(?m)^{re.escape(first)}\n", old)
        elif self.how == "replace":
            keys = re.findall(r"(?m)^\w+:", self.text)
            place = re.search("(?m)" + "".join(rf"^{key}.*\n(?:(?!\w).*\n)*" for key in keys), old)
        else:
            raise PageError(f"'{self.how}' is no way to edit {self.file}.")
        if not place:
            raise PageError(f"{self.file} has no place for\n{self.text}")
        return old[: place.start()] + self.text + old[place.end() :]

    def do(self, folder: Path) -> None:
        path = folder / self.file
        text = self.text if self.how == "write" else self._edited(path.read_text(encoding="utf-8"))
        path.write_text(text, encoding="utf-8")


def _commands(block: str) -> list[Command]:
    indent = len(block) - len(block.lstrip(" "))
    joined = re.sub(rf"(?m)^ {{{indent}}}", "", block).replace("\\\n", " ")
    commands = []
    for entry in re.split(r"(?m)^\$ ", joined)[1:]:
        line, *shown = (line.rstrip() for line in entry.splitlines())
        if line.startswith("centrilab "):
            lines = tuple(line for line in shown if line.strip() not in ("", "…"))
            commands.append(Command(line.removeprefix("centrilab "), lines))
    return commands


def steps(page: str) -> list[Command | Edit]:
    """The commands and edits in a page's text, in order."""
    found: list[Command | Edit] = []
    for match in _STEP.finditer(page):
        if match["stray"]:
            raise PageError(f"This mark is not understood, or has no block: {match['stray']}")
        if match["file"]:
            found.append(Edit(match["file"], match["how"], match["text"]))
        elif match["unseen"]:
            found.append(Command(match["unseen"]))
        else:
            found += _commands(match["console"])
    return found
