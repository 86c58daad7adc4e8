"""inputs.csv: the settings and the files' checksums that a set of results rests on."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from centrilab.campaign.config import Campaign
from centrilab.campaign.folders import shown_name
from centrilab.campaign.survey import Survey
from centrilab.files.ledger import checksum
from centrilab.pipeline.fingerprints import versions
from centrilab.pipeline.store import Job, Store
from centrilab.report.tables.table import Table

_NO_BEARING = {"trials", "results", "report"}  # where files lie, and how figures look
INPUTS_COLUMNS = {
    "kind": "What the row is about: `program`, `setting`, `trial` or `file`.",
    "trial": "The trial that it belongs to, if any.",
    "name": "The program's name, the setting's dotted path, or the file's path.",
    "value": "The program's version, the setting's value, or the file's checksum.",
}


def dotted(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each value of nested settings, with its dotted path."""
    for key, value in settings.items():
        if isinstance(value, dict):
            yield from dotted(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _as_typed(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_as_typed, value))}]"
    if isinstance(value, float):
        return f"{value:.12g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _entries(
    campaign: Campaign, contents: Survey, store: Store, materials: set[str]
) -> Iterator[tuple[str, str, str, str]]:
    for name, version in versions().items():
        yield "program", "", name, version
    settings = campaign.config.model_dump(mode="json", exclude=_NO_BEARING, exclude_none=True)
    settings["materials"] = {name: own for name, own in settings["materials"].items() if name in materials}
    for key, value in dotted(settings):
        yield "setting", "", key, _as_typed(value)
    if logbook := campaign.config.logbook:
        yield "file", "", logbook, checksum(str(campaign.root / logbook)) or ""
    for name, total in sorted(store.receipt(Job("calibrate")).get("read", {}).items()):
        yield "file", "", shown_name(name), total
    for trial, source in contents.trials.items():
        yield "trial", shown_name(source.path), "", ""
        for name, total in sorted(store.receipt(Job("bin", trial)).get("read", {}).items()):
            yield "file", shown_name(source.path), shown_name(name), total


def inputs_table(campaign: Campaign, contents: Survey, store: Store, materials: Iterable[str]) -> Table:
    """One row for each program, setting, trial and file. `materials` are those that the runs use."""
    columns = list(INPUTS_COLUMNS)
    entries = _entries(campaign, contents, store, set(materials))
    return Table("inputs", "Inputs", columns, [dict(zip(columns, entry, strict=True)) for entry in entries])
