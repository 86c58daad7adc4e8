"""Which trials a campaign has."""

import hashlib
import os
import re
from pathlib import Path

from centrilab.campaign.config import Campaign
from centrilab.errors import SetupError
from centrilab.files.ledger import is_litter


def safe_name(name: str) -> str:
    """The name if it is plain; otherwise its plain letters and a hash that keeps it apart."""
    if re.fullmatch(r"[A-Za-z0-9_\-][A-Za-z0-9_.\-]{0,119}", name):
        return name
    letters = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")[:40] or "x"
    return f"{letters}-{hashlib.sha256(os.fsencode(name)).hexdigest()[:8]}"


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


def trial_folders(campaign: Campaign) -> dict[str, Path]:
    """Each trial's folder, by its safe name."""
    try:
        names = [
            entry.name
            for entry in os.scandir(campaign.trials)
            if entry.is_dir() and not is_litter(entry.name)
        ]
    except OSError as error:
        raise SetupError(f"{campaign.trials} cannot be read: {error.strerror}.") from None
    folders = [campaign.trials / name for name in sorted(names, key=natural)]
    trials = {safe_name(folder.name): folder for folder in folders if folder != campaign.results}
    if not trials:
        raise SetupError(f"{campaign.trials} holds no trial. Give each trial a folder of its own there.")
    return trials
