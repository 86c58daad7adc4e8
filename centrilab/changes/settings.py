"""A campaign with some keys of its config changed, in memory only."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from centrilab.campaign.config import Campaign, Config
from centrilab.errors import SetupError, nearest
from centrilab.files.ledger import read_bytes
from centrilab.files.settings import explain, folded_key
from centrilab.files.yaml_text import read_yaml
from centrilab.pipeline.inputs_record import dotted


def _path(key: str, settings: Any) -> list[str] | None:
    """The steps of a dotted key, whose names may hold dots themselves; None if there is no such key."""
    if settings is None:  # a block that the config leaves out, whose keys are checked with its values
        return key.split(".")
    for name, inner in settings.items() if isinstance(settings, dict) else ():
        if folded_key(key) == folded_key(name):
            return [name]
        if folded_key(key[: len(name) + 1]) == folded_key(f"{name}.") and (
            rest := _path(key[len(name) + 1 :], inner)
        ):
            return [name, *rest]
    return None


def _with_value(settings: Any, path: Sequence[str], value: Any) -> Any:
    """A copy with one value replaced. Blocks that YAML shares between machines stay as they are."""
    if not path:
        return value
    block = dict(settings) if isinstance(settings, dict) else {}
    spellings = [key for key in block if folded_key(key) == folded_key(path[0])]
    name = path[0] if path[0] in block or not spellings else spellings[0]
    return block | {name: _with_value(block.get(name), path[1:], value)}


def with_settings(campaign: Campaign, values: Mapping[str, Any]) -> Campaign:
    """The campaign with these values, each under its dotted key."""
    written = read_yaml(read_bytes(campaign.root / "config.yaml"))
    every_key = campaign.config.model_dump()
    for key, value in values.items():
        path = _path(key.strip(), every_key)
        if path is None:
            keys = dict(dotted(every_key))
            in_use = [name for name in keys if keys[name] is not None]
            close = nearest(key, keys, cutoff=0.92) or nearest(key, in_use, 0.8) or nearest(key, keys, 0)
            raise SetupError(f"config.yaml has no key '{key}'. Did you mean '{close}'?")
        written = _with_value(written, path, value)
    try:
        return replace(campaign, config=Config.model_validate(written))
    except ValidationError as error:
        raise SetupError(
            "\n".join(f"That change cannot be made: {line}" for line in explain(error))
        ) from None
