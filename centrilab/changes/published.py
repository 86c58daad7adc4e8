"""The published tables of one set of results, of any release."""

import csv
import io
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from centrilab.campaign.config import open_campaign
from centrilab.errors import InputError
from centrilab.files.ledger import cause

Cells = Mapping[str, str]  # a row, by the names of its columns
_DUTY = ("machine", "material", "speed_rpm", "compared", "measure")
# The tables that are compared, each with the columns that name a row.
ROW_NAMES = {
    "runs": ("trial", "run"),
    "calibration": ("machine", "disc_position", "parameter"),
    "calibration_models": ("machine", "disc_position", "model"),
    "zone_effect": ("machine", "disc_position", "feed_zone"),
    "feed_zones": ("machine", "material", "feed_zone", "speed_rpm"),
    "ranking": (*_DUTY, "design"),
    "differences": (*_DUTY, "design", "against"),
    "breakup_law": ("machine", "material"),
    "shear_law": ("machine", "material", "shear_driver"),
    "counts": ("trial", "run", "stream", "file", "sample"),
}
FORMULA_GUARD = re.compile(r"^'(?=\s*[=+@-])")  # before a text that a spreadsheet would run


@dataclass(frozen=True)
class Published:
    """The CSV files as they stand. `inputs` is among them if the results record their inputs."""

    files: Mapping[str, bytes]  # by the name of the table
    place: str = "the results"

    @classmethod
    def of(cls, read: Callable[[str], bytes | None], place: str = "the results") -> "Published":
        """From a function that gives a file by its path in the results, or None."""
        paths = {name: f"tables/{name}.csv" for name in ROW_NAMES} | {"inputs": "inputs.csv"}
        contents = {name: read(path) for name, path in paths.items()}
        return cls({name: content for name, content in contents.items() if content is not None}, place)

    def rows(self, table: str) -> list[Cells]:
        """A table's rows; none if there is no such table."""
        text = self.files.get(table, b"").decode("utf-8-sig", errors="replace")
        try:
            heading, *lines = list(csv.reader(io.StringIO(text, newline=""))) or [[]]
        except csv.Error as error:
            raise InputError(f"{self.place}: {table}.csv cannot be read ({error}).") from None
        first = ROW_NAMES.get(table, ("kind",))[0]
        if table in self.files and (first not in heading or any(len(line) != len(heading) for line in lines)):
            raise InputError(
                f"{self.place}: {table}.csv is not as centrilab wrote it. It may have been cut short or "
                "saved from Excel. Run that campaign again."
            )
        return [
            {
                name: FORMULA_GUARD.sub("", cell) if cell[:1] == "'" else cell
                for name, cell in zip(heading, line, strict=True)
            }
            for line in lines
        ]


def open_published(place: Path) -> Published:
    """The results in a folder, which may also be given by its campaign."""
    is_campaign = not (place / "tables").is_dir() and (place / "config.yaml").is_file()
    folder = open_campaign(place).results if is_campaign else place

    def read(name: str) -> bytes | None:
        try:
            return (folder / name).read_bytes()
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError as error:
            raise InputError(f"{folder / name}: {cause(error)}") from None

    published = Published.of(read, str(folder))
    if "runs" not in published.files:
        raise InputError(
            f"{folder} holds no results: it has no tables/runs.csv. Give a folder that `centrilab run` wrote."
        )
    return published
