"""The folders of a campaign's trials, and names that are safe for files."""

import hashlib
import os
import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from centrilab.campaign.config import Campaign
from centrilab.errors import SetupError
from centrilab.files.ledger import is_litter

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


def by_safe_name(names: list[str]) -> dict[str, str]:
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
class Folders:
    """What lies in a campaign's folder of trials, by its path from there."""

    trials: list[str] = field(default_factory=list)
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


def find_folders(campaign: Campaign) -> Folders:
    """The trials' folders, in subfolders too. One in a subfolder is named by its path, such as 2025/T1."""
    contents = Folders()
    inside = Path(os.path.realpath(campaign.trials))
    linked: set[Path] = set()

    def is_seen_elsewhere(folder: Path) -> bool:
        """Whether it links to a folder among the trials, above them, or that another link leads to."""
        if not folder.is_symlink():
            return False
        target = Path(os.path.realpath(folder))
        is_hidden = target.is_relative_to(inside) and any(map(is_litter, target.relative_to(inside).parts))
        is_seen = target.is_relative_to(inside) or inside.is_relative_to(target) or target in linked
        linked.add(target)
        return is_seen and not is_hidden

    def look(prefix: str, depth: int) -> None:
        folders, files = _contents(campaign.trials / prefix)
        contents.litter += [prefix + name for name in (*folders, *files) if is_litter(name)]
        contents.loose_files += [prefix + name for name in files if not is_litter(name)]
        for name in folders:
            folder = campaign.trials / prefix / name
            if is_litter(name) or folder == campaign.results:
                continue
            if is_seen_elsewhere(folder):
                contents.litter.append(prefix + name)
            elif _is_group(folder, depth):
                look(f"{prefix}{name}/", depth - 1)
            else:
                contents.trials.append(prefix + name)

    try:
        look("", _DEEPEST)
    except OSError as error:
        raise SetupError(f"{error.filename} cannot be read: {error.strerror}.") from None
    return contents
