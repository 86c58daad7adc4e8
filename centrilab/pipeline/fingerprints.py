"""Hashes of all that a result depends on."""

import hashlib
from collections.abc import Collection, Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path

import centrilab
from centrilab.campaign.config import Campaign, Config
from centrilab.campaign.folders import account_for_campaign

LIBRARIES = ("numpy", "scipy", "lmfit", "chemicals", "matplotlib")


def digest(*parts: str | bytes) -> str:
    """One SHA-256 of all the parts."""
    total = hashlib.sha256()
    for part in parts:
        data = part if isinstance(part, bytes) else part.encode(errors="surrogateescape")
        total.update(b"%d:" % len(data) + data)
    return total.hexdigest()


@cache
def versions() -> dict[str, str]:
    """The versions of centrilab and of the libraries behind its numbers."""
    return {"centrilab": centrilab.__version__} | {name: version(name) for name in LIBRARIES}


@cache
def software() -> str:
    """Changes with centrilab's version or source, and with the libraries behind its numbers."""
    package = Path(centrilab.__file__).parent
    sources = sorted([*package.rglob("*.py"), *(package / "report" / "templates").iterdir()])
    return digest(*versions().values(), *(path.read_bytes() for path in sources if path.is_file()))


def settings_key(config: Config) -> str:
    """Changes with the software, and with anything in the config."""
    return digest(software(), config.model_dump_json())


def common_key(config: Config) -> str:
    """Changes with the software, and with all of the config but its materials.

    A trial's record holds the materials that it uses, so a change to them reaches each later step with it.
    """
    return digest(software(), config.model_dump_json(exclude={"materials"}))


def materials_key(config: Config, words: Collection[str] | None) -> str:
    """Changes with the materials that have one of these names in lower case; given None, with any."""
    named = [name for name in config.materials if words is None or name.casefold() in words]
    return digest(*(name + config.materials[name].model_dump_json() for name in named))


def listing_key(names: Iterable[str]) -> str:
    """Changes when a name is added, removed or changed."""
    return digest(*names)


def loose_key(campaign: Campaign, loose_files: list[str]) -> str:
    """Changes with the campaign's own warnings: of its config's encoding, and of files in no trial."""
    return digest(*map(repr, account_for_campaign(campaign, loose_files).problems))
