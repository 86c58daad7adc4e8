"""What the drop-down lists of a drafted workbook offer."""

import contextlib
from collections.abc import Iterable
from pathlib import Path

from centrilab.campaign.account import Account
from centrilab.campaign.config import Config
from centrilab.campaign.sheets.columns import RUNS, SAMPLES
from centrilab.campaign.sheets.finding import find_file
from centrilab.campaign.sheets.rows import Spelling, read_sheet
from centrilab.errors import InputError, Names
from centrilab.files.ledger import files_below, read_bytes


def choices(config: Config, folders: Iterable[Path]) -> dict[str, list[str]]:
    """The names for each column: the config's, and the feed zones that the trials' sheets already use."""
    zones = {zone.casefold(): zone for zone in config.feed_zones}
    for folder in folders:
        with contextlib.suppress(InputError):  # `centrilab check` reports a sheet that cannot be read
            file = find_file(files_below(folder), RUNS.stem)
            if not file:
                continue
            sheet = read_sheet(file, read_bytes(folder / file), RUNS, Spelling(), Names([]), Account())
            for zone in (row.text("feed_zone") for row in sheet.rows if "feed_zone" in row.values):
                zones.setdefault(zone.casefold(), zone)
    return {
        "machine": list(config.machines),
        "material": list(config.materials),
        "feed_zone": list(filter(None, zones.values())),
        "stream": list(SAMPLES.streams),
    }
