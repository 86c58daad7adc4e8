"""`centrilab init`: a campaign to fill in, or the example. It overwrites nothing."""

import contextlib
import sys
from pathlib import Path

from centrilab.campaign import drafts
from centrilab.campaign.account import Account
from centrilab.campaign.config import Campaign, read_config
from centrilab.campaign.draft_workbook import choices, draft_workbook, fits_a_cell
from centrilab.campaign.folders import trial_folders
from centrilab.campaign.sheets.columns import GUESSED, RUNS, SAMPLES
from centrilab.campaign.sheets.finding import EXTENSIONS, NOT_OPENED
from centrilab.campaign.sheets.rows import Spelling, read_sheet
from centrilab.errors import InputError, Names, SetupError
from centrilab.files.ledger import files_below, is_litter, read_bytes
from centrilab.instruments.readers import parse_samples
from centrilab.pipeline.bundle import bundle
from centrilab.problems.error_codes import ErrorCode
from centrilab.report.tables.table import Table

_RUN_COLUMNS = ["run", "machine", "material", "feed_zone", "flow_L_h", "speed_rpm", "discs", "temperature_C"]
_NOT_SIZES = ("runs.", "samples.", "turbidity.", "grade_efficiency.", "trial.", "tracer")


def create(path: Path, content: bytes) -> bool:
    """Write a file unless there is one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("xb") as stream:
            stream.write(content)
    except FileExistsError:
        return False
    return True


def _named_example(name: str) -> Path:
    examples = {path.parent.name: path.parent for path in (bundle() / "examples").glob("*/config.yaml")}
    if name not in examples:
        raise SetupError(f"There is no example '{name}'. The names are {', '.join(sorted(examples))}.")
    return examples[name]


def _example(place: Path, source: Path) -> None:
    config = (source / "config.yaml").read_bytes()
    if not create(place / "config.yaml", config) and (place / "config.yaml").read_bytes() != config:
        raise SetupError(f"{place} already holds another campaign. Give the example a new folder.")
    for name in files_below(source / "data"):
        create(place / "data" / name, (source / "data" / name).read_bytes())
    print(f"The example is in {place}. Work it out with: centrilab run {place}")


def _size_files(folder: Path, files: list[str], campaign: Campaign) -> list[str]:
    """The files that hold sizes, or whose names say that they should.

    An export beside its native file is left out.
    """
    size_files = []
    for name in files:
        if name.casefold().startswith(_NOT_SIZES) or name.rpartition(".")[0] in files:
            continue
        try:
            parse_samples(read_bytes(folder / name), name, campaign.config.formats)
        except InputError as error:
            needs_hint = error.code in (ErrorCode.UNKNOWN_BASIS, ErrorCode.WHICH_COLUMN)
            if not needs_hint and (not drafts.stream_of(name) or error.code == ErrorCode.UNKNOWN_FORMAT):
                continue
        size_files.append(name)
    return size_files


def _drop_downs(campaign: Campaign, folders: list[Path]) -> dict[str, list[str]]:
    """The names to offer in each column. Those that a workbook cannot hold are left out, with a notice."""
    lists = {}
    for column, names in choices(campaign.config, folders).items():
        lists[column] = list(filter(fits_a_cell, names))
        for name in names:
            if not fits_a_cell(name):
                print(f"The {column} {name!r} is not listed: a workbook cannot hold it.", file=sys.stderr)
    return lists


def _write_draft(
    stem: Path, columns: list[str], rows: list[dict[str, str]], lists: dict[str, list[str]] | None
) -> None:
    """Write a workbook if there are `lists` for one, and otherwise a CSV file."""
    for path in stem.parent.iterdir():
        if path.stem.casefold() == stem.name and path.suffix.casefold() in NOT_OPENED:
            print(f"{path} is there already, but cannot be read: save it as .xlsx or .csv.", file=sys.stderr)
            return
    unfit = [text for row in rows for text in row.values() if not fits_a_cell(text)]
    if lists and unfit:
        print(f"A workbook cannot hold the name {unfit[0]!r}, so {stem} is a CSV file.", file=sys.stderr)
    if lists and not unfit:
        path = stem.with_suffix(".xlsx")
        content = draft_workbook(stem.name, columns, rows, lists)
    else:
        path = stem.with_suffix(".csv")
        content = Table(stem.name, "", columns, rows).csv()
    try:
        create(path, content)
    except OSError as error:
        print(f"{error.filename} was not drafted: {error.strerror}.", file=sys.stderr)
    else:
        print(f"Drafted {path}")


def _draft(folder: Path, campaign: Campaign, lists: dict[str, list[str]] | None) -> None:
    files = files_below(folder)
    known_runs = []
    existing = {
        stem: [name for name in files if name.casefold() in {stem + end for end in EXTENSIONS}]
        for stem in ("runs", "samples")
    }
    if existing["runs"] and existing["samples"]:
        return
    for kind in (RUNS, SAMPLES):
        for name in existing[kind.stem]:
            with contextlib.suppress(InputError):
                sheet = read_sheet(name, read_bytes(folder / name), kind, Spelling(), Names([]), Account())
                known_runs += [row.text("run") for row in sheet.rows if "run" in row.values]
    guesses = (
        [] if existing["samples"] else drafts.guess_samples(_size_files(folder, files, campaign), known_runs)
    )
    if guesses:
        columns = ["file", "run", "stream", "dilution", GUESSED]
        _write_draft(folder / "samples", columns, drafts.sample_rows(guesses), lists)
    if not existing["runs"]:
        rows = drafts.run_rows(known_runs or [guess.run for guess in guesses])
        _write_draft(folder / "runs", [*_RUN_COLUMNS, GUESSED], rows, lists)


def init(place: Path, example: bool, example_name: str = "", excel: bool = False) -> None:
    """Write an example, or else a config and drafts of the sheets that the trial folders lack."""
    if example or example_name:
        if excel:
            raise SetupError("An example has its sheets already. Leave out --excel.")
        _example(place, _named_example(example_name) if example_name else bundle())
        return
    place.mkdir(parents=True, exist_ok=True)
    others = [
        path
        for path in place.iterdir()
        if path.is_dir() and not is_litter(path.name) and path.name != "results"
    ]
    config = (bundle() / "config.yaml").read_text(encoding="utf-8")
    config = config.replace("regressors: []", "regressors: auto")
    if others and not (place / "data").is_dir():  # the trial folders lie right here
        config = config.replace("trials: data", "trials: .")
    if create(place / "config.yaml", config.encode()):
        print(
            f"Wrote {place / 'config.yaml'}. Put your own machines and materials in place of the example's."
        )
    campaign = Campaign(place, read_config(place / "config.yaml"))
    campaign.trials.mkdir(parents=True, exist_ok=True)
    try:
        folders = trial_folders(campaign)
    except SetupError:
        print(
            f"Put a folder for each trial in {campaign.trials}, with its files. "
            "Then run this again to draft its sheets."
        )
        return
    lists = _drop_downs(campaign, list(folders.values())) if excel else None
    for folder in folders.values():
        _draft(folder, campaign, lists)
    print(
        f"Fill in the sheets, clear `{GUESSED}` in each row that you have checked, and run: "
        f"centrilab check {place}"
    )
