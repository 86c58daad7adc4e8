"""The reference of config.yaml, trial.yaml and truth.yaml, from their pydantic models."""

import inspect
from collections.abc import Iterator
from typing import Any, get_args, get_origin

from pydantic.fields import FieldInfo

from centrilab.campaign.config import Config
from centrilab.campaign.sheets.rows import Spelling
from centrilab.campaign.trial_settings import SETTING_KEYS, TracerSettings, TrialSettings
from centrilab.files.settings import Settings
from centrilab.simulation.truth import Truth
from ext.allowed_values import allowed_values
from ext.attribute_docs import attribute_docs
from ext.markdown import escaped, table

_HEADINGS = ["Key", "Meaning", "May be", "Default"]
_ENTRIES: dict[Any, str] = {dict: ".NAME", list: "[]"}


def block_of(field: FieldInfo) -> type[Settings] | None:
    """The model of the keys below this one, if it has any."""
    for entry in (field.annotation, *get_args(field.annotation)):
        if get_origin(entry) is None and isinstance(entry, type) and issubclass(entry, Settings):
            return entry
    return None


def _as_typed(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_as_typed(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_as_typed, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:g}" if isinstance(value, float) else str(value)


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "needed"
    value = field.get_default(call_default_factory=True)
    return "" if value in (None, "", [], {}) or isinstance(value, Settings) else f"`{_as_typed(value)}`"


def _link(path: str) -> str:
    """To the section of a block, by the anchor that its heading gets."""
    return f"[further keys](#{''.join(sign for sign in path.lower() if sign not in '.[]')})"


def _sections(model: type[Settings], heading: str, prefix: str) -> Iterator[str]:
    """A model's table, and then those of the blocks below it."""
    meanings = attribute_docs(model)
    rows, blocks = [], []
    for key, field in model.model_fields.items():
        path = prefix + key + _ENTRIES.get(get_origin(field.annotation), "")
        if block := block_of(field):
            blocks.append((block, path))
        values = _link(path) if block else allowed_values(field.annotation, field.metadata)
        rows.append([f"`{key}`", escaped(meanings[key]), values, _default(field)])
    yield from [heading, escaped(inspect.getdoc(model) or ""), table(_HEADINGS, rows)]
    for block, path in blocks:
        yield from _sections(block, f"{'####' if prefix else '###'} {escaped(path)}", f"{path}.")


def _trial_sections() -> Iterator[str]:
    meanings = attribute_docs(TrialSettings) | attribute_docs(Spelling)
    rows = [[f"`{key}`", escaped(meanings[key])] for key in SETTING_KEYS]
    rows.append(["any [column of runs.csv](input-columns.md#runscsv)", escaped(meanings["defaults"])])
    yield from ["## trial.yaml", "One trial's settings. The file is optional.", table(_HEADINGS[:2], rows)]
    yield from _sections(TracerSettings, "### tracer", "tracer.")


def parts() -> Iterator[str]:
    """A section for each file, and within it one for each block of keys."""
    yield (
        "A heading such as `machines.NAME` gives the path to its keys. NAME is a name of your choice, and "
        "`[]` is an entry of a list."
    )
    yield from _sections(Config, "## config.yaml", "")
    yield from _trial_sections()
    yield from _sections(Truth, "## truth.yaml", "")
