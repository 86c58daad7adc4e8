"""`centrilab simulate`: a campaign from a stated truth."""

from pathlib import Path
from typing import Any

from pydantic import ValidationError

from centrilab.cli.init_command import create
from centrilab.errors import InputError, SetupError
from centrilab.files.ledger import read_bytes
from centrilab.files.settings import explain
from centrilab.files.yaml_text import read_yaml
from centrilab.simulation.campaign import campaign_files
from centrilab.simulation.truth import Truth


def write_campaign(place: Path, truth: Truth) -> None:
    """Write a simulated campaign's files into a folder that is new or empty."""
    if place.exists() and any(place.iterdir()):
        raise SetupError(f"{place} is not empty. Give simulated data a new folder, away from measurements.")
    for name, content in campaign_files(truth):
        create(place / name, content)


def simulate(place: Path, file: Path | None, options: dict[str, Any]) -> None:
    """Write the campaign of a truth file. The options that were given win over the file."""
    try:
        stated = Truth.model_validate(read_yaml(read_bytes(file)) if file else {}).model_dump()
        truth = Truth.model_validate(
            stated | {key: value for key, value in options.items() if value is not None}
        )
    except InputError as error:
        raise SetupError(f"{file}: {error}") from None
    except ValidationError as error:
        raise SetupError("\n".join(f"{file or 'The truth'}: {line}" for line in explain(error))) from None
    write_campaign(place, truth)
    print(
        f"Wrote a simulated campaign to {place}, with its true values in truth.csv. Next: "
        f"centrilab run {place}"
    )
