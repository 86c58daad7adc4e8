"""Recognising a file by its content, and the table of readers."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from centrilab.errors import InputError, naming, suggest
from centrilab.files.ledger import read_bytes
from centrilab.instruments import coulter, horiba, malvern
from centrilab.instruments.document import Document
from centrilab.instruments.layout import Layout
from centrilab.instruments.photosedimentometer import read_disc
from centrilab.instruments.sample import Sample
from centrilab.instruments.table import read_tables

Reader = Callable[[Document], list[Sample]]

# Tried in order. A reader returns nothing for a file that is not its own, and raises for one
# that is its own but damaged.
READERS: dict[str, Reader] = {
    "coulter": coulter.read_native,
    "coulter-export": coulter.read_export,
    "mastersizer-2000": malvern.read_2000,
    "mastersizer-3000": malvern.read_3000,
    "horiba": horiba.read_horiba,
    "table": lambda document: read_tables(document.grids, document.layout),
}


def _read(data: bytes, layout: Layout, only: str | None = None) -> list[Sample]:
    document = Document(data, layout)
    if layout.photosedimentometer:
        return read_disc(document, layout.photosedimentometer)
    described = any((layout.lower, layout.upper, layout.centre, layout.amount))
    for name, reader in READERS.items():
        if name == (only or ("table" if described else name)) and (samples := reader(document)):
            return [replace(sample, format=name) for sample in samples]
    raise InputError(
        "has no size channels that centrilab can find. If it does hold a table of sizes and amounts, "
        "describe its columns under `formats:` in config.yaml.",
        "no_size_channels",
    )


def _described(data: bytes, name: str, layout: Layout) -> list[Sample]:
    return [replace(sample, format=name) for sample in _read(data, layout)]


def _matches(data: bytes, layout: Layout) -> bool:
    try:
        return layout.match is not None and Document(data, layout).mentions(layout.match)
    except InputError:
        return False


def _recognise(data: bytes, formats: Mapping[str, Layout]) -> list[Sample]:
    """By a format whose `match` is in the file; else unaided; else by the one other format that works."""
    for name, layout in formats.items():
        if _matches(data, layout):
            return _described(data, name, layout)
    try:
        return _read(data, Layout())
    except InputError as refusal:
        if refusal.code in ("cut_off", "too_large"):
            raise
        readings = {}
        for name, layout in formats.items():
            try:
                if layout.match is None and not layout.photosedimentometer:  # which any two columns would fit
                    readings[name] = _described(data, name, layout)
            except InputError:
                continue
        if len(readings) > 1:
            raise InputError(
                f"fits the formats {' and '.join(readings)}. Name one in the `format` column of samples.csv.",
                "ambiguous_format",
            ) from None
        if not readings:
            raise
        return readings.popitem()[1]


def parse_samples(
    data: bytes, fallback_name: str, formats: Mapping[str, Layout], wanted: str = ""
) -> list[Sample]:
    """The samples in a file's content. `wanted` names a reader, or one of the user's formats."""
    known = {name.casefold(): name for name in (*READERS, *formats)}
    name = known.get(wanted.casefold(), "")
    if wanted and not name:
        raise InputError(
            f"its format '{wanted}' is unknown. {suggest(wanted, known.values())}", "unknown_format"
        )
    with np.errstate(all="ignore"):  # nonsense in a file ends as a refusal by checked_sizes
        if name in formats:
            samples = _described(data, name, formats[name])
        else:
            samples = _read(data, Layout(), name) if name else _recognise(data, formats)
    return [sample if sample.name else replace(sample, name=fallback_name) for sample in samples]


def pick(samples: list[Sample], wanted: str) -> Sample:
    """The one sample that `wanted` means: by its name, or else by its place in the file."""
    if not wanted and len(samples) == 1:
        return samples[0]
    hits = [sample for sample in samples if sample.name == wanted]
    hits = hits or [sample for sample in samples if sample.name.casefold() == wanted.casefold()]
    place = wanted.removeprefix("#")
    if not hits and place.isdecimal() and len(place) < 9 and 1 <= int(place) <= len(samples):
        return samples[int(place) - 1]
    if len(hits) == 1:
        return hits[0]
    listed = ", ".join(f"#{i} {sample.name}" for i, sample in enumerate(samples[:8], 1))
    found = f"{len(hits) or 'no'} samples named '{wanted}'" if wanted else f"{len(samples)} samples"
    raise InputError(
        f"holds {found}. Pick one by name or #number as its `sample`: {listed}{', …' * (len(samples) > 8)}",
        "which_sample",
    )


def read_samples(
    path: Path, formats: Mapping[str, Layout], wanted_format: str = "", sample: str = ""
) -> list[Sample]:
    """A file's samples, or just the one that is named. A refusal starts with the file's name."""
    with naming(path):
        samples = parse_samples(read_bytes(path), path.stem, formats, wanted_format)
        return [pick(samples, sample)] if sample else samples


def read_sample(
    path: Path, formats: Mapping[str, Layout], wanted_format: str = "", sample: str = ""
) -> Sample:
    """A file's only sample, or the one that is named."""
    samples = read_samples(path, formats, wanted_format)
    with naming(path):
        return pick(samples, sample)
