"""First drafts of runs.csv and samples.csv, guessed from the names of a trial's files."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from centrilab.campaign.folders import natural
from centrilab.campaign.sheets.columns import GUESSED, STREAMS

_STREAMS = {word: stream for word, stream in STREAMS.items() if stream != "clarified"}
_STREAMS |= {"sn": "supernatant", "super": "supernatant", "bg": "blank", "isoton": "blank"}
# These may describe the material or the run instead, as in coarse_feed or high_solids_centrate.
_DESCRIPTIVE = {"solids", "coarse", "fines", "pellet", "sediment", "sheared", "geschert", "cisaille"}
_SHEARED_FEED = re.compile(r"(?<![a-z])(sheared[ _-]?feed|feed[ _-]?sheared)(?![a-z])", re.IGNORECASE)


def _any_of(words: Iterable[str]) -> re.Pattern[str]:
    return re.compile(
        rf"(?<![a-z])({'|'.join(sorted(words, key=len, reverse=True))})(?![a-z])", re.IGNORECASE
    )


_STREAM = _any_of(_STREAMS.keys() - _DESCRIPTIVE)
_DESCRIPTION = _any_of(_DESCRIPTIVE)
_FACTOR = r"(\d+(?:[.,]\d+)?)"
DILUTION = re.compile(
    rf"(?<![a-z0-9])(?:dil(?:ution)?[ _-]?{_FACTOR}|1[ _-]?in[ _-]?{_FACTOR}|x{_FACTOR}|{_FACTOR}x)"
    r"(?![a-z0-9])",
    re.IGNORECASE,
)
_FLOW = re.compile(r"(\d+(?:\.\d+)?)[ _-]?(?:l[ _-]?h|lph)(?![a-z])", re.IGNORECASE)
_REPEAT = re.compile(r"(?:rep(?:eat)?|#|\()?\d{1,3}\)?|[a-c]", re.IGNORECASE)


@dataclass(frozen=True)
class Guess:
    """What a file's name suggests about its sample."""

    file: str
    stream: str
    dilution: str
    words: tuple[str, ...]  # what is left of the name, which names the run
    last_follows_stream: bool
    run: str = ""


def _stream_words(name: str) -> re.Pattern[str]:
    """What marks the stream in a name: a plain word for one, or else its last descriptive word."""
    descriptions = _DESCRIPTION.findall(name)
    return _any_of(descriptions[-1:]) if descriptions and not _STREAM.search(name) else _STREAM


def stream_of(file: str) -> str:
    """The last stream that a file's name mentions; empty if there is none."""
    mentions = _stream_words(file).findall(file)
    return _STREAMS[mentions[-1].casefold()] if mentions else ""


def _guess(file: str, run_is_sheared: bool) -> Guess:
    stem = re.sub(r"(\.[^./\d][^./]{0,4})+$", "", file)
    if not run_is_sheared:
        stem = _SHEARED_FEED.sub("sheared", stem)
    stream_words = _stream_words(stem)
    dilution = DILUTION.search(stem)
    stem = DILUTION.sub(" ", stem)
    words = tuple(re.findall(r"[^\s_/-]+", stream_words.sub(" ", stem)))
    trailing = bool(re.search(r"[^\s_/-]", stream_words.split(stem)[-1]))
    factor = next(filter(None, dilution.groups())).replace(",", ".") if dilution else ""
    return Guess(file, stream_of(stem), factor, words, trailing)


def _words_of_shared_folder(files: Sequence[str]) -> int:
    """How many words of each name are those of a folder that holds all the files."""
    folders = {file.partition("/")[0] for file in files}
    if len(folders) != 1 or not all("/" in file for file in files):
        return 0
    return len(re.findall(r"[^\s_/-]+", _STREAM.sub(" ", folders.pop())))


def _run_of(guess: Guess, shared_words: int, known_runs: Sequence[str]) -> str:
    """The longest known run that a file's name holds, or else the name's own words."""
    words = list(guess.words[shared_words:])
    ends_in_repeat = bool(words) and guess.last_follows_stream and _REPEAT.fullmatch(words[-1])
    if ends_in_repeat and (len(words) > 1 or len(words[-1]) < 3):
        words.pop()
    short_name = f"_{'_'.join(words)}_".casefold()
    whole_name = f"_{'_'.join(guess.words)}_".casefold()
    matches = [run for run in known_runs if f"_{re.sub(r'[ _-]+', '_', run).casefold()}_" in short_name]
    if not matches and guess.stream != "blank":
        matches = [run for run in known_runs if f"_{run.casefold()}_" in whole_name]
    return max(matches, key=len) if matches else "_".join(words)


def guess_samples(files: Sequence[str], known_runs: Sequence[str]) -> list[Guess]:
    """Each file's stream and run. A short number that ends a name is taken to count repeats."""
    run_is_sheared = any("sheared" in file.casefold() and stream_of(file) == "supernatant" for file in files)
    guesses = [_guess(file, run_is_sheared) for file in sorted(files, key=natural)]
    shared_words = _words_of_shared_folder(files)
    named = [replace(guess, run=_run_of(guess, shared_words, known_runs)) for guess in guesses]
    runs = {guess.run for guess in named if guess.stream in ("supernatant", "sediment", "sheared")}
    if runs <= {""} and not known_runs:
        return [replace(guess, run="" if guess.stream == "blank" else "1") for guess in named]
    # A feed or blank that names no run of its own serves every run.
    lone_feed = not any(guess.stream == "feed" and guess.run in runs for guess in named)
    shared_streams = ("blank", "feed") if lone_feed else ("blank",)
    return [
        guess
        if guess.run in runs or (guess.stream and guess.stream not in shared_streams)
        else replace(guess, run="")
        for guess in named
    ]


def sample_rows(guesses: Sequence[Guess]) -> list[dict[str, str]]:
    """The rows of a drafted samples.csv, each marked as guessed."""
    rows = []
    for guess in guesses:
        what = "run, stream and dilution" if guess.dilution else "run and stream"
        mark = f"{what} guessed from the name" if guess.stream else "the name shows no stream: fill it in"
        rows.append(
            {
                "file": guess.file,
                "run": guess.run,
                "stream": guess.stream,
                "dilution": guess.dilution,
                GUESSED: mark,
            }
        )
    return rows


def run_rows(runs: Sequence[str]) -> list[dict[str, str]]:
    """The rows of a drafted runs.csv, with the flow where a run's name shows it."""
    rows = []
    for run in sorted(set(runs) - {""}, key=natural) or ["1"]:
        flow = _FLOW.search(run)
        mark = "run and flow guessed from file names" if flow else "run guessed from file names"
        rows.append({"run": run, "flow_L_h": flow[1] if flow else "", GUESSED: mark})
    return rows
