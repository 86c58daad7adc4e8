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
    """Compare two results folders, of any release, as `centrilab diff` does.

    Parameters
    ----------
    old : str or path
        The folder of the earlier results.
    new : str or path
        The folder of the later results.

    Returns
    -------
    Differences
        The inputs, conclusions and numbers that differ.

    Raises
    ------
    InputError
        If a folder holds no results that can be read.
    """
    try:
        return compare(open_published(Path(old)), open_published(Path(new)))
    except SetupError as error:
        raise InputError(str(error)) from None


def what_if(campaign: str | os.PathLike[str], settings: Mapping[str, Any] | None = None) -> list[Differences]:
    """Try other assumptions, as `centrilab what-if` does. Nothing is written.

    Parameters
    ----------
    campaign : str or path
        The campaign's folder.
    settings : mapping, optional
        Values for keys of config.yaml, by their dotted paths and in the config's own units. They are tried
        together. Without any, each assumption and each trial is tried in turn.

    Returns
    -------
    list of Differences
        One entry for each change that was tried.

    Raises
    ------
    InputError
        If the config or a setting is refused.
    """
    try:
        answer = trying.what_if(open_campaign(Path(campaign)), settings)
    except SetupError as error:
        raise InputError(str(error)) from None
    return [replace(differences, notes=[*differences.notes, *answer.notes]) for differences in answer.tried]
