"""Guesses at a campaign's logbook, name patterns and aliases, for `centrilab init` to propose."""

import contextlib
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import yaml

from centrilab.campaign.account import Account
from centrilab.campaign.config import Campaign, Config
from centrilab.campaign.drafts import DILUTION
from centrilab.campaign.folders import find_folders
from centrilab.campaign.logbook import read_logbook
from centrilab.campaign.sheets.columns import SAMPLES, STREAMS
from centrilab.campaign.sheets.finding import EXTENSIONS, holds_sizes
from centrilab.campaign.sheets.rows import Sheet
from centrilab.errors import InputError, Names
from centrilab.files.ledger import files_below, is_litter, read_bytes
from centrilab.files.text import plain_words

_STREAM_WORDS = {word: stream for word, stream in STREAMS.items() if stream in SAMPLES.streams}
_SHORT_FOR = {
    **dict.fromkeys(("f", "fd", "in"), "feed"),
    **dict.fromkeys(("s", "c", "super", "cent", "out"), "supernatant"),
    **dict.fromkeys(("b", "bl", "blk", "bg", "isoton"), "blank"),
    "sed": "sediment",
}
_ZONE_HEADINGS = re.compile(r"inlet|zone|design|einlauf|feed (type|system)")
_MOST_FILES = 3000  # whose names are looked at
_MOST_PATTERNS = 8
_MOST_LOGBOOKS = 30  # sheets that are tried as one


@dataclass
class Proposal:
    """Settings for config.yaml. All of them are guesses."""

    logbook: str
    trials: dict[str, Sheet]
    file_names: list[str] = field(default_factory=list)
    aliases: dict[str, dict[str, str]] = field(default_factory=dict)

    def as_yaml(self) -> str:
        """The lines for config.yaml."""
        settings = {"logbook": self.logbook, "file_names": self.file_names, "aliases": self.aliases}
        given = {key: value for key, value in settings.items() if value}
        lines = yaml.safe_dump(given, sort_keys=False, allow_unicode=True, width=1000)
        marked = re.sub(r"(?m)^(\w.*)$", r"\1 # guessed", lines)
        return (
            "# These were guessed from your files. `centrilab check --record` shows how each name is "
            f"read.\n{marked}"
        )


@dataclass(frozen=True)
class _Name:
    """A file's name in pieces, with placeholders for those that are recognised. The last is its extension."""

    pieces: list[str]
    stream_word: str

    @property
    def stream(self) -> str:
        return (_STREAM_WORDS | _SHORT_FOR)[self.stream_word.casefold()]

    @property
    def ends_with_run(self) -> bool:
        words = [piece for piece in self.pieces[:-1] if piece.isalnum() or piece.startswith("{")]
        return words[-1] == "{run}" and "{stream}{run}" not in "".join(self.pieces)


def _find_logbook(campaign: Campaign) -> Proposal | None:
    """The sheet with the most runs, of those beside the config or the trials that have trials and runs."""
    folders = [folder for folder in dict.fromkeys((campaign.root, campaign.trials)) if folder.is_dir()]
    paths = [path for folder in folders for path in folder.iterdir() if path.suffix.casefold() in EXTENSIONS]
    paths.sort(key=lambda path: ("log" not in path.stem.casefold(), path.suffix.casefold() == ".txt", path))
    found = []
    for path in [path for path in paths if not is_litter(path.name)][:_MOST_LOGBOOKS]:
        file = path.relative_to(campaign.root).as_posix() if path.is_relative_to(campaign.root) else str(path)
        with contextlib.suppress(InputError):
            trials = read_logbook(file, read_bytes(path), campaign.config, Account())
            columns = {heading.name for sheet in trials.values() for heading in sheet.headings}
            if columns & {"flow_L_h", "speed_rpm", "rcf", "machine", "material"}:
                found.append(Proposal(file, trials))
    return max(found, key=lambda one: sum(len(sheet.rows) for sheet in one.trials.values()), default=None)


def _zone_aliases(trials: Mapping[str, Sheet], config: Config) -> dict[str, dict[str, str]]:
    """The column that seems to hold the feed zone, and its entries that are short for one."""
    short: dict[str, list[str]] = {}
    for zone in config.feed_zones:
        words = plain_words(zone).split()
        for form in {"".join(word[0] for word in words), *words[:1], " ".join(words)}:
            short.setdefault(form, []).append(zone)
    columns: dict[str, set[str]] = {}
    for row in (row for sheet in trials.values() for row in sheet.rows):
        for name, value in row.values.items():
            if name == "feed_zone" or not value.heading.known:
                columns.setdefault(name, set()).add(value.text)

    def zones_of(name: str) -> dict[str, str]:
        fitting = {text: short.get(plain_words(text), []) for text in sorted(columns[name])}
        return {text: zones[0] for text, zones in fitting.items() if len(zones) == 1}

    def is_likely(name: str) -> bool:
        return bool(_ZONE_HEADINGS.fullmatch(plain_words(name))) or 2 * len(zones_of(name)) > len(
            columns[name]
        )

    likely = ["feed_zone"] if "feed_zone" in columns else list(filter(is_likely, columns))
    if len(likely) != 1:
        return {}
    known = Names(config.feed_zones)
    entries = {
        text.casefold(): (text, zone) for text, zone in zones_of(likely[0]).items() if not known.find(text)
    }
    headings = {} if likely[0] == "feed_zone" else {likely[0]: "feed_zone"}
    return {"headings": headings, "feed_zone": dict(entries.values())}


def _whole(name: str, text: str) -> re.Match[str] | None:
    """Where a name stands in a text, if it is not a part of a longer word or number."""
    before, after = (r"\d" if end.isdigit() else r"[^\W\d_]" for end in (name[0], name[-1]))
    return re.search(rf"(?<!{before}){re.escape(name)}(?!{after})", text, re.IGNORECASE)


def _pieces(text: str) -> list[str]:
    return re.findall(r"\{\w+\}|[^\W\d_]+|\d+|.", text)


def _with_stream(text: str) -> tuple[str, str] | None:
    """The text with {stream} for the first word that is one, and that word. A letter may follow it."""
    pieces = _pieces(text)
    for known, cut in ((_STREAM_WORDS, None), (_SHORT_FOR, None), (_STREAM_WORDS | _SHORT_FOR, -1)):
        for index, piece in enumerate(pieces):
            word = piece[:cut]
            if word.casefold() in known:
                return "".join([*pieces[:index], "{stream}", piece[len(word) :], *pieces[index + 1 :]]), word
    return None


def _with_run(text: str, runs: Sequence[str]) -> str:
    """The text with {run} for the longest name of a run in it, or else the first."""
    searched = re.sub(r"\{\w+\}", lambda match: "|" * len(match[0]), text)
    places = [place for run in runs if run and (place := _whole(run, searched))]
    if not places:
        return text
    place = min(places, key=lambda place: (place.start() - place.end(), place.start()))
    return f"{text[: place.start()]}{{run}}{text[place.end() :]}"


def _name_of(path: str, runs: Mapping[str, Sequence[str]], trials: Names) -> _Name | None:
    """A file's name, if it shows a stream, and it or its folder shows a trial."""
    *folders, name = path.split("/")
    if re.search(r"[{}*]", name):
        return None
    stem, dot, extension = name.rpartition(".") if "." in name else (name, "", "")
    folded = stem.casefold()
    trial = max(
        (trial for trial in runs if trial.casefold() in folded and _whole(trial, stem)), key=len, default=""
    )
    if trial and (place := _whole(trial, stem)):
        stem = f"{stem[: place.start()]}{{trial}}{stem[place.end() :]}"
    else:
        trial = next(filter(None, map(trials.find, reversed(folders))), "")
        stem = f"{{trial}}/{stem}" if folders and trials.find(folders[-1]) else stem
    stem = DILUTION.sub(lambda match: re.sub(r"\d+([.,]\d+)?(?=[xX]?$)", "{dilution}", match[0]), stem)
    with_stream = _with_stream(stem)
    if not (trial and with_stream):
        return None
    return _Name([*_pieces(_with_run(with_stream[0], runs[trial])), dot + extension], with_stream[1])


def _patterns(names: Sequence[_Name]) -> Iterator[str]:
    """One pattern for each shape of name. What differs between names of one shape may be any text."""
    # In blank_2, the 2 counts repeats and is no run, if the supernatants' names go on after their run.
    has_repeats = not any(name.ends_with_run for name in names if name.stream == "supernatant")
    shapes: dict[tuple[str, ...], list[list[str]]] = {}
    for name in names:
        is_repeat = has_repeats and name.ends_with_run
        pieces = ["*" if is_repeat and piece == "{run}" else piece for piece in name.pieces]
        shapes.setdefault(tuple("*" if piece.isalnum() else piece for piece in pieces), []).append(pieces)
    for shape in sorted(shapes, key=lambda shape: ("{run}" not in shape, -len(shapes[shape]))):
        columns = zip(*shapes[shape], strict=True)
        parts = [column[0] if len({piece.casefold() for piece in column}) == 1 else "*" for column in columns]
        if parts[-2] == "*":
            parts[-2] = "{repeat}"
        yield re.sub(r"\*+(\{repeat\})?", lambda match: match[1] or "*", "".join(parts))


def _names_of_counts(campaign: Campaign, runs: Mapping[str, Sequence[str]]) -> list[_Name]:
    """The names that can be made out, of the files whose extension is that of some size file."""
    if not campaign.trials.is_dir():
        return []
    folders, trials = find_folders(campaign), Names(runs)
    paths = [f"{path}/{name}" for path in folders.trials for name in files_below(campaign.trials / path)]
    paths += folders.loose_files
    by_extension: dict[str, dict[str, _Name]] = {}
    for path in paths[:: 1 + len(paths) // _MOST_FILES]:
        if name := _name_of(path, runs, trials):
            by_extension.setdefault(Path(path).suffix.casefold(), {})[path] = name
    return [
        name
        for names in by_extension.values()
        if any(holds_sizes(campaign.trials / path, campaign.config.formats) for path in list(names)[:3])
        for name in names.values()
    ]


def propose(campaign: Campaign) -> Proposal | None:
    """The settings that seem to describe a campaign's folders; None if it seems to have no logbook."""
    proposal = _find_logbook(campaign)
    if proposal is None:
        return None
    runs = {trial: [row.text("run") for row in sheet.rows] for trial, sheet in proposal.trials.items()}
    names = _names_of_counts(campaign, runs)
    proposal.file_names = list(dict.fromkeys(_patterns(names)))[:_MOST_PATTERNS]
    spellings = Counter(name.stream_word for name in names).most_common()
    words = {word.casefold(): word for word, _ in reversed(spellings)}
    streams = {word: _SHORT_FOR[folded] for folded, word in sorted(words.items()) if folded not in STREAMS}
    aliases = _zone_aliases(proposal.trials, campaign.config) | {"stream": streams}
    proposal.aliases = {kind: words for kind, words in aliases.items() if words}
    return proposal
