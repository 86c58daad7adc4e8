"""Which trials a campaign has."""

import hashlib
import os
import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from centrilab.campaign.account import Account, Place
from centrilab.campaign.config import Campaign
from centrilab.campaign.sheets.finding import ARCHIVES, unread_sheet
from centrilab.errors import SetupError
from centrilab.files.ledger import is_litter, read_bytes
from centrilab.files.text import guessed_encoding
from centrilab.problems.of_sheets import ArchiveAmongTrials, EncodingGuessed

_DEEPEST = 5  # folders within folders, in which trials are looked for
_NOT_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?|.*\.", re.IGNORECASE)


def hashed_name(name: str) -> str:
    """A name's plain letters, and a hash that keeps it apart from others, even in another letter case."""
    letters = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")[:40] or "x"
    return f"{letters}-{hashlib.sha256(os.fsencode(name)).hexdigest()[:8]}"


def safe_name(name: str) -> str:
    """The name if it is plain and every system allows it; otherwise its hashed name."""
    is_plain = re.fullmatch(r"[A-Za-z0-9_\-][A-Za-z0-9_.\-]{0,119}", name)
    return name if is_plain and not _NOT_ON_WINDOWS.fullmatch(name) else hashed_name(name)


def _by_safe_name(names: list[str]) -> dict[str, str]:
    """Each name by its safe name, which is hashed where a disk that ignores letter case would merge two."""
    uses = Counter(safe_name(name).casefold() for name in names)
    return {
        safe_name(name) if uses[safe_name(name).casefold()] == 1 else hashed_name(name): name
        for name in names
    }


def shown_name(name: str) -> str:
    """A file's or folder's name as text, even one from an old disk that is not UTF-8."""
    try:
        return os.fsencode(name).decode()
    except UnicodeError:
        return os.fsencode(name).decode("cp1252", errors="replace")


def natural(name: str) -> tuple[list[tuple[int, str]], str]:
    """A sort key that puts run 2 before run 10."""
    parts = re.findall(r"[0-9]{1,18}|[^0-9]+", name.casefold())
    return [(int(part), "") if part[0] in "0123456789" else (10**18, part) for part in parts], name


@dataclass
class Survey:
    """What lies in a campaign's folder of trials, by its path from there."""

    trials: dict[str, str] = field(default_factory=dict)  # by safe name
    loose_files: list[str] = field(default_factory=list)  # beside the trials, and in none
    litter: list[str] = field(default_factory=list)


def _contents(folder: Path) -> tuple[list[str], list[str]]:
    """The names of the folders and of the files in a folder."""
    entries = sorted(os.scandir(folder), key=lambda entry: natural(entry.name))
    folders = [entry.name for entry in entries if entry.is_dir()]
    return folders, [entry.name for entry in entries if not entry.is_dir()]


def _holds_runs(folder: Path, depth: int) -> bool:
    """Whether there is a sheet of runs in a folder, or up to `depth` folders below it."""
    try:
        folders, files = _contents(folder)
    except OSError:
        return False
    if any(name.casefold().startswith("runs.") for name in files):
        return True
    return depth > 0 and any(_holds_runs(folder / name, depth - 1) for name in folders if not is_litter(name))


def _is_group(folder: Path, depth: int) -> bool:
    """Whether a folder holds trials: it has no runs itself, and either has some below or is a year."""
    if depth == 0 or _holds_runs(folder, 0):
        return False
    if _holds_runs(folder, depth):
        return True
    if not re.fullmatch(r"(19|20)\d\d", folder.name) or not os.access(folder, os.R_OK):
        return False
    folders, files = _contents(folder)
    return bool(folders) and all(map(is_litter, files))


def survey(campaign: Campaign) -> Survey:
    """Find the trials, in subfolders too. One in a subfolder is named by its path, such as 2025/T1."""
    contents = Survey()
    paths: list[str] = []

    def look(prefix: str, depth: int) -> None:
        folders, files = _contents(campaign.trials / prefix)
        contents.litter += [prefix + name for name in (*folders, *files) if is_litter(name)]
        contents.loose_files += [prefix + name for name in files if not is_litter(name)]
        for name in folders:
            folder = campaign.trials / prefix / name
            if is_litter(name) or folder == campaign.results:
                continue
            if _is_group(folder, depth):
                look(f"{prefix}{name}/", depth - 1)
            else:
                paths.append(prefix + name)

    try:
        look("", _DEEPEST)
    except OSError as error:
        raise SetupError(f"{error.filename} cannot be read: {error.strerror}.") from None
    contents.trials = _by_safe_name(paths)
    if not contents.trials:
        archives = [name for name in contents.loose_files if name.casefold().endswith(ARCHIVES)]
        advice = f"Unpack {archives[0]}, and give" if archives else "Give"
        raise SetupError(f"{campaign.trials} holds no trial. {advice} each trial a folder of its own there.")
    return contents


def trial_folders(campaign: Campaign) -> dict[str, Path]:
    """Each trial's folder, by its safe name."""
    return {safe: campaign.trials / path for safe, path in survey(campaign).trials.items()}


def account_for_campaign(campaign: Campaign, loose_files: list[str]) -> Account:
    """The record of what belongs to no trial, with its warnings."""
    account = Account()
    account.used(Place("config.yaml"), "as the campaign's machines, materials and options")
    encoding = guessed_encoding(read_bytes(campaign.root / "config.yaml"))
    if encoding:
        account.add(EncodingGuessed(encoding), file="config.yaml")
    for file in loose_files:
        if campaign.trials / file == campaign.root / "config.yaml":
            continue
        name = shown_name(file)
        account.unused(Place(name), "it is in no trial's folder")
        warning = ArchiveAmongTrials() if file.casefold().endswith(ARCHIVES) else unread_sheet(file)
        if warning:
            account.add(warning, file=name)
    return account
