"""What changed between two sets of results, and what would."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from centrilab.campaign.config import open_campaign
from centrilab.changes import what_if as trying
from centrilab.changes.comparison import Differences, compare
from centrilab.changes.published import open_published
from centrilab.errors import InputError, SetupError

__all__ = ["Differences", "diff_results", "what_if"]


def diff_results(old: str | os.PathLike[str], new: str | os.PathLike[str]) -> Differences:
    """Do what `centrilab diff` does with two results folders, of any release."""
    try:
        return compare(open_published(Path(old)), open_published(Path(new)))
    except SetupError as error:
        raise InputError(str(error)) from None


def what_if(campaign: str | os.PathLike[str], settings: Mapping[str, Any] | None = None) -> list[Differences]:
    """Do what `centrilab what-if` does, and return the differences that each change makes.

    `settings` are keys of config.yaml by their dotted paths, in the config's own units, and are tried
    together. Without any, each assumption and each trial is tried in turn. Nothing is written.
    """
    try:
        answer = trying.what_if(open_campaign(Path(campaign)), settings)
    except SetupError as error:
        raise InputError(str(error)) from None
    return [replace(differences, notes=[*differences.notes, *answer.notes]) for differences in answer.tried]
