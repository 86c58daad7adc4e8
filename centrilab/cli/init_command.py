"""`centrilab init`: a campaign to fill in, or the example. It overwrites nothing."""

import contextlib
import sys
from collections.abc import Container
from pathlib import Path

from centrilab.campaign import drafts
from centrilab.campaign.account import Account
from centrilab.campaign.config import Campaign, Config, read_config
from centrilab.campaign.draft_workbook import choices, draft_workbook, fits_a_cell
from centrilab.campaign.file_names import NamedFile
from centrilab.campaign.folders import shown_name
from centrilab.campaign.proposals import Proposal, propose
from centrilab.campaign.sheets.columns import GUESSED, RUNS, SAMPLES
from centrilab.campaign.sheets.finding import EXTENSIONS, NOT_OPENED
from centrilab.campaign.sheets.rows import Spelling, read_sheet
from centrilab.campaign.survey import Survey, survey
from centrilab.errors import InputError, Names, SetupError
from centrilab.files.ledger import files_below, is_litter, read_bytes
from centrilab.files.yaml_text import read_yaml
from centrilab.instruments.readers import parse_samples
from centrilab.pipeline.bundle import bundle
from centrilab.problems.causes import causes
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.warning import counted, listed
from centrilab.report.tables.table import Table

_RUN_COLUMNS = ["run", "machine", "material", "feed_zone", "flow_L_h", "speed_rpm", "discs", "temperature_C"]
_NOT_SIZES = ("runs.", "samples.", "turbidity.", "grade_efficiency.", "trial.", "tracer")
_TO_FILL_IN = {
    "machine": "A disc stack needs outer_radius_m, inner_radius_m, half_angle_deg and any spacer ribs.",
    "material": "Each needs density_kg_m3. Add `shear_sensitive: true` if its particles break.",
}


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
    examples = {path.parent.name: path.parent for path in (bundle() / "examples").glob("*/data")}
    if name not in examples:
        raise SetupError(f"There is no example '{name}'. The names are {', '.join(sorted(examples))}.")
    return examples[name]


def _example(place: Path, source: Path) -> None:
    has_config = (source / "config.yaml").exists()
    # An example without a config is known by its logbook. Simulated counts must not join a real campaign.
    mark = "config.yaml" if has_config else "logbook.xlsx"
    if (place / mark).exists():
        is_taken = (place / mark).read_bytes() != (source / mark).read_bytes()
    else:
        is_taken = not has_config and any((place / name).exists() for name in ("config.yaml", "data"))
    if is_taken:
        raise SetupError(f"{place} already holds another campaign. Give the example a new folder.")
    create(place / mark, (source / mark).read_bytes())
    beside = [] if source == bundle() else [path.name for path in source.iterdir() if path.is_file()]
    for name in (*beside, *(f"data/{name}" for name in files_below(source / "data"))):
        create(place / name, (source / name).read_bytes())
    if has_config:
        print(f"The example is in {place}. Work it out with: centrilab run {place}")
    else:
        print(f"The example is in {place}. Its counts are simulated. Next: centrilab init {place}")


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


def _draft(
    folder: Path, campaign: Campaign, lists: dict[str, list[str]] | None, named: Container[str]
) -> None:
    """Draft the sheets that a folder lacks. The files that are `named` by a pattern need no row."""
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
        []
        if existing["samples"]
        else drafts.guess_samples(
            _size_files(folder, [name for name in files if name not in named], campaign), known_runs
        )
    )
    if guesses:
        columns = ["file", "run", "stream", "dilution", GUESSED]
        _write_draft(folder / "samples", columns, drafts.sample_rows(guesses), lists)
    if not existing["runs"]:
        rows = drafts.run_rows(known_runs or [guess.run for guess in guesses])
        _write_draft(folder / "runs", [*_RUN_COLUMNS, GUESSED], rows, lists)


def _show_names(contents: Survey) -> None:
    """Say how some names are read: one for each pattern and stream."""
    named = [file for source in contents.trials.values() for file in source.named]
    examples: dict[tuple[str, str], NamedFile] = {}
    for file in named:
        examples.setdefault((file.pattern, file.reading.stream), file)
    print(f"The patterns read {counted(len(named), 'name')}{', such as these:' if named else '.'}")
    for file in list(examples.values())[:6]:
        print(f"  {shown_name(Path(file.file).name)} is {file.reading}.")
    for cause in list(causes(contents.account.problems).values())[:5]:
        print(cause, file=sys.stderr)


def _say_what_is_left(contents: Survey, config: Config) -> None:
    """Name the machines and materials of the logbook, which the user has to describe."""
    rows = [row for source in contents.trials.values() if source.logged for row in source.logged.rows]
    for what, described in (("machine", Names(config.machines)), ("material", Names(config.materials))):
        names = [name for name in dict.fromkeys(row.text(what) for row in rows) if name]
        lacking = [name for name in names if not described.find(name)]
        if names:
            ending = f" It has no {listed(lacking)} yet.\n  {_TO_FILL_IN[what]}" if lacking else ""
            print(f"Under `{what}s:`, config.yaml must describe your own {listed(names)}.{ending}")


def _with_proposal(config: str, proposal: Proposal | None) -> str:
    return config.replace("\nmachines:", f"\n{proposal.as_yaml()}\nmachines:", 1) if proposal else config


def _campaign(place: Path, config: str) -> Campaign:
    """The campaign, with this config written unless it has one, and with what seems to be its logbook."""
    path = place / "config.yaml"
    if not path.exists():
        proposal = propose(Campaign(place, Config.model_validate(read_yaml(config.encode()))))
        create(path, _with_proposal(config, proposal).encode())
        print(f"Wrote {path}. Put your own machines and materials in place of the example's.")
        if proposal:
            print(f"It names {proposal.logbook} as the logbook. Check the lines that are marked as guessed.")
        return Campaign(place, read_config(path))
    campaign = Campaign(place, read_config(path))
    proposal = None if campaign.config.logbook or campaign.config.file_names else propose(campaign)
    if proposal is None:
        return campaign
    print(f"{proposal.logbook} looks like a logbook. To use it, add these lines to {path}:\n")
    print(proposal.as_yaml())
    proposed = read_yaml(read_bytes(path)) | read_yaml(proposal.as_yaml().encode())
    return Campaign(place, Config.model_validate(proposed))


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
    campaign = _campaign(place, config)
    campaign.trials.mkdir(parents=True, exist_ok=True)
    try:
        contents = survey(campaign)
    except SetupError:
        if campaign.config.logbook:
            raise
        print(
            f"Put a folder for each trial in {campaign.trials}, with its files. "
            "Then run this again to draft its sheets."
        )
        return
    if campaign.config.file_names:
        _show_names(contents)
    _say_what_is_left(contents, campaign.config)
    sources = [source for source in contents.trials.values() if not source.logged]
    lists = _drop_downs(campaign, [source.root for source in sources]) if excel else None
    for source in sources:
        _draft(source.root, campaign, lists, {file.file for file in source.named})
    if sources:
        print(
            f"Fill in the sheets, clear `{GUESSED}` in each row that you have checked, and run: centrilab "
            f"check {place}"
        )
    else:
        print(f"Then run: centrilab check {place}")
