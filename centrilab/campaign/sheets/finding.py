"""Which of a trial's files is which sheet, and which others look as if they should be."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath

from centrilab.errors import InputError, nearest
from centrilab.files.ledger import read_bytes
from centrilab.files.text import plain_words
from centrilab.instruments.layout import Layout
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.of_sheets import SheetNotOpened
from centrilab.problems.warning import DataWarning

EXTENSIONS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".xlsm")
YAML_EXTENSIONS = (".yaml", ".yml")
ARCHIVES = (".zip", ".7z", ".rar", ".tar", ".gz", ".tgz", ".bz2", ".xz")
NOT_OPENED = (".ods", ".fods", ".xlsb", ".numbers", ".gsheet", ".xltx", ".wk1", ".wks", ".qpw")
_STEMS = {
    "runs": "runs|laufe|versuche|essais",
    "samples": "samples|proben|echantillons",
    "turbidity": "turbidity|turbidities|od|ntu|absorbance|trubung|truebung|turbidite",
    "grade_efficiency": "grade efficiency|trenngrad",
    "tracer": "tracer",
    "trial": "trial",
}


def find_file(files: Sequence[str], stem: str, extensions: Sequence[str] = EXTENSIONS) -> str | None:
    """The one file of this name, in any letter case and with any of the extensions."""
    wanted = {stem + extension for extension in extensions}
    matches = [name for name in files if name.casefold() in wanted]
    if len(matches) > 1:  # a copy with macros gives way
        matches = [name for name in matches if not name.casefold().endswith(".xlsm")] or matches
    if len(matches) > 1:
        raise InputError(
            f"is there more than once, as {' and '.join(matches)}. Keep one.", ErrorCode.TWO_SHEETS
        )
    return matches[0] if matches else None


def _resembled_sheet(path: PurePosixPath) -> str:
    """The sheet whose name a file's name holds, or misspells; otherwise empty."""
    words = re.sub(r"(?<=[a-z])(?=\d)", " ", plain_words(path.name.partition(".")[0]))
    is_yaml = any(suffix.casefold() in YAML_EXTENSIONS for suffix in path.suffixes)
    for stem, spellings in _STEMS.items():
        if stem == "trial" and not (is_yaml or words == stem):
            continue
        if re.search(rf"\b({spellings})\b", words) or nearest(words, [stem], cutoff=0.85):
            return stem
    return "trial" if is_yaml and path.name.casefold() != "config.yaml" else ""


def unread_sheet(file: str) -> DataWarning | None:
    """The warning for a file that was not read, if it looks like a sheet."""
    path = PurePosixPath(file)
    extension = path.suffix.casefold()
    if extension in NOT_OPENED:
        return SheetNotOpened(f"centrilab does not open {extension} files: save it as .xlsx or .csv.")
    stem = _resembled_sheet(path)
    if stem and extension in (*EXTENSIONS, *YAML_EXTENSIONS, ".dat", ".html", ".xml", ".json", ""):
        name = "trial.yaml" if stem == "trial" else f"{stem}.csv or {stem}.xlsx"
        if PurePosixPath(path.stem).suffix.casefold() in (*EXTENSIONS, *YAML_EXTENSIONS):
            return SheetNotOpened(
                f"Its name has two endings. To have it read, remove the last, {path.suffix}."
            )
        return SheetNotOpened(
            f"To be read, it must be the one {name} in a trial's own folder. If it is not needed, rename it."
        )
    return None


def holds_sizes(path: Path, formats: Mapping[str, Layout]) -> bool:
    """Whether a file is a size file, if only one that needs a hint to be read."""
    from centrilab.instruments.readers import parse_samples

    try:
        parse_samples(read_bytes(path), path.stem, formats)
    except InputError as error:
        return error.code in (
            ErrorCode.UNKNOWN_BASIS,
            ErrorCode.WHICH_COLUMN,
            ErrorCode.NO_SIZE_RANGE,
            ErrorCode.CUT_OFF,
        )
    return True
