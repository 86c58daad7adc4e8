"""Patterns such as `{trial} {stream}{run}{repeat}.txt`, which tell from a file's name what it is."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

_PLACEHOLDERS = ("{trial}", "{run}", "{stream}", "{dilution}", "{repeat}")
_ANY_TEXT = ("{repeat}", "*")
_NUMBER = re.compile(r"(\d+)(?:[.,]\d+)?")


def parse_pattern(pattern: str) -> list[str]:
    """A pattern's placeholders and the texts between them, in lower case; or a ValueError."""
    parts = [part for part in re.split(r"(\{[^{}]*\}|\*)", pattern.replace("\\", "/").casefold()) if part]
    for part in parts:
        if part not in _PLACEHOLDERS and re.search(r"[{}]", part):
            raise ValueError(
                f"in the pattern '{pattern}', '{part}' is not understood. Braces may hold only "
                f"{', '.join(_PLACEHOLDERS)}."
            )
    if "{stream}" not in parts:
        raise ValueError(f"the pattern '{pattern}' needs a {{stream}}, to tell feed from supernatant.")
    return parts


class Reading(NamedTuple):
    """What a name says. With no run, the file is shared by its trial."""

    trial: str = ""
    run: str = ""
    stream: str = ""
    dilution: float | None = None

    def __str__(self) -> str:
        owner = f"run {self.run}" if self.run else "every run"
        dilution = f", diluted {self.dilution:g} times" if self.dilution else ""
        return f"the {self.stream} of {owner} in trial {self.trial}{dilution}"


@dataclass(frozen=True)
class NamedFile:
    """A file whose name a pattern has read."""

    file: str  # from the trial's folder; from the folder of trials if it has none
    reading: Reading
    pattern: str


class _Words:
    """Names in lower case, each with all that it may stand for. A look-up does not slow with their number."""

    def __init__(self, pairs: Iterable[tuple[str, str]]) -> None:
        self._meanings: dict[str, list[str]] = {}
        for word, meaning in dict.fromkeys((word.casefold(), meaning) for word, meaning in pairs if word):
            self._meanings.setdefault(word, []).append(meaning)
        self._lengths = sorted({len(word) for word in self._meanings}, reverse=True)

    def at(self, text: str, start: int) -> Iterator[tuple[int, str]]:
        """Each word that begins there, the longest first: where it ends, and what it stands for."""
        for length in self._lengths:
            if start + length <= len(text):
                for meaning in self._meanings.get(text[start : start + length], ()):
                    yield start + length, meaning


class NameReader:
    """Reads paths by a campaign's patterns. `runs` is by trial, and `streams` has each word's stream."""

    def __init__(
        self, patterns: Sequence[str], runs: Mapping[str, Sequence[str]], streams: Mapping[str, str]
    ) -> None:
        self._patterns = {pattern: parse_pattern(pattern) for pattern in patterns}
        self._runs = {trial: _Words((run, run) for run in names) for trial, names in runs.items()}
        self._any_run = _Words((run, run.casefold()) for names in runs.values() for run in names)
        self._trials = _Words((name, trial) for trial in runs for name in (trial, trial.rpartition("/")[2]))
        self._streams = _Words(streams.items())

    def _steps(
        self, parts: Sequence[str], index: int, text: str, at: int, so_far: Reading
    ) -> Iterator[tuple[int, Reading]]:
        """Each way in which one part of a pattern fits from here: where it ends, and what is known then."""
        part = parts[index]
        following = parts[index + 1] if index + 1 < len(parts) else ""
        if part == "{trial}":
            for end, trial in self._trials.at(text, at):
                if so_far.trial in ("", trial) and not (
                    following in _ANY_TEXT and text[end - 1 : end + 1].isdigit()
                ):
                    yield end, so_far._replace(trial=trial)
        elif part == "{run}":
            for end, run in self._any_run.at(text, at):
                if so_far.run in ("", run):
                    yield end, so_far._replace(run=run)
        elif part == "{stream}":
            # Where any text may follow, `sediment` would otherwise also be an S with some more letters.
            words = list(self._streams.at(text, at))
            for end, stream in words[:1] if following in _ANY_TEXT else words:
                if so_far.stream in ("", stream):
                    yield end, so_far._replace(stream=stream)
        elif part == "{dilution}":
            number = _NUMBER.match(text, at)
            if number and not text[at - 1 : at].isdigit():
                for digits in {number[0], number[1]} if following.startswith((".", ",")) else {number[0]}:
                    if (factor := float(digits.replace(",", "."))) >= 1:
                        yield at + len(digits), so_far._replace(dilution=factor)
        elif part in _ANY_TEXT:
            is_barred = (
                index > 0 and parts[index - 1] in ("{run}", "{stream}") and text[at : at + 1].isdigit()
            )
            last = at if is_barred else (text + "/").index("/", at)
            yield from ((end, so_far) for end in range(at, last + 1))
        elif text.startswith(part, at):
            yield at + len(part), so_far

    def _readings(self, parts: Sequence[str], text: str, holder: str) -> list[Reading]:
        if parts[-1] not in (*_PLACEHOLDERS, "*") and not text.endswith(parts[-1]):
            return []
        states = {(slash.end(), Reading()) for slash in re.finditer("^|/", text)}
        for index in range(len(parts)):
            states = {step for at, so_far in states for step in self._steps(parts, index, text, at, so_far)}
        readings = set()
        for reading in (reading for end, reading in states if end == len(text)):
            trial = reading.trial or holder
            if trial in self._runs:
                runs = [run for end, run in self._runs[trial].at(reading.run, 0) if end == len(reading.run)]
                readings |= {
                    reading._replace(trial=trial, run=run) for run in (runs if reading.run else [""])
                }
        # Trials in two subfolders may have one name. A file in the folder of one of them is that one's.
        of_holder = {reading for reading in readings if reading.trial == holder}
        return sorted(of_holder or readings, key=str)

    def read(self, path: str, holder: str) -> tuple[str, list[Reading]]:
        """The first pattern that fits the end of a path, and each way in which it does; or none.

        `holder` is the trial in whose folder the file lies, if there is one.
        """
        for pattern, parts in self._patterns.items():
            readings = self._readings(parts, path.casefold(), holder)
            if readings:
                return pattern, readings
        return "", []
