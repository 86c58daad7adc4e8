"""Which trials a campaign has, and what its logbook and name patterns give each."""

import contextlib
import os
import posixpath
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from centrilab.campaign.account import Account, Place
from centrilab.campaign.config import Campaign
from centrilab.campaign.file_names import NamedFile, NameReader
from centrilab.campaign.folders import Folders, by_safe_name, find_folders, natural, shown_name
from centrilab.campaign.logbook import open_logbook
from centrilab.campaign.sheets.columns import RUNS
from centrilab.campaign.sheets.finding import ARCHIVES, find_file, holds_sizes, unread_sheet
from centrilab.campaign.sheets.rows import Sheet, Spelling, read_sheet
from centrilab.errors import InputError, Names, SetupError
from centrilab.files.ledger import files_below, read_bytes
from centrilab.files.text import guessed_encoding
from centrilab.problems import of_names
from centrilab.problems.of_sheets import ArchiveAmongTrials, EncodingGuessed, SheetNotOpened

_MOST_OPENED = 50  # of the files that no pattern fits. Beyond these, a like extension stands for a count


@dataclass(frozen=True)
class TrialSource:
    """Where a trial's inputs are."""

    path: str  # its name: its folder's path among the trials, or else as the logbook has it
    root: Path  # its folder; the folder of trials if it has none
    has_folder: bool = True
    logged: Sheet | None = None  # its rows of the logbook
    named: Sequence[NamedFile] = ()  # its files by the patterns
    passed_on: frozenset[str] = frozenset()  # files in its folder that are another trial's, or are in doubt

    @classmethod
    def of_folder(cls, folder: Path) -> "TrialSource":
        """A trial that is only a folder."""
        return cls(folder.name, folder)

    def files(self) -> list[str]:
        """The files in its own folder."""
        return files_below(self.root) if self.has_folder else []

    def given(self) -> str:
        """All that the logbook and the patterns give it, as a text that changes when any of that does."""
        return repr((self.has_folder, self.logged, self.named, sorted(self.passed_on)))


@dataclass
class Survey:
    """A campaign's trials, and the record of all that belongs to none."""

    trials: dict[str, TrialSource]  # by safe name
    account: Account
    litter: list[str] = field(default_factory=list)


def _with_logbook(
    campaign: Campaign, paths: Sequence[str], logbook: Mapping[str, Sheet]
) -> dict[str, TrialSource]:
    """The trials by name. One in the logbook takes any folder of that name, in a subfolder too."""
    trials = {path: TrialSource(path, campaign.trials / path) for path in paths}
    by_path = Names(paths)
    by_name: dict[str, list[str]] = {}
    for path in paths:
        by_name.setdefault(shown_name(path).rpartition("/")[2].casefold(), []).append(path)
    for name, sheet in logbook.items():
        folders = [found] if (found := by_path.find(name)) else by_name.get(name.casefold(), [])
        if len(folders) > 1 or (folders and trials[folders[0]].logged):
            raise SetupError(
                f"{sheet.file}: the trial '{name}' could be {' or '.join(folders)}. Name each trial in one "
                "way, by its whole path."
            )
        source = trials[folders[0]] if folders else TrialSource(name, campaign.trials, has_folder=False)
        trials[source.path] = replace(source, logged=sheet)
    return trials


def _run_names(campaign: Campaign, source: TrialSource, files: Sequence[str]) -> list[str] | None:
    """The runs that a trial's sheet and the logbook name; None if it has neither."""
    names = (
        {row.text("run").casefold(): row.text("run") for row in source.logged.rows} if source.logged else {}
    )
    has_sheet = any(name.casefold().startswith("runs.") for name in files)
    with contextlib.suppress(InputError):  # the trial's own job reports it
        if file := find_file(files, RUNS.stem):
            kind = campaign.config.aliases.in_sheet(RUNS)
            sheet = read_sheet(file, read_bytes(source.root / file), kind, Spelling(), Names([]), Account())
            names |= {row.text("run").casefold(): row.text("run") for row in sheet.rows}
    return list(names.values()) if source.logged or has_sheet else None


def _warn_of_unnamed(campaign: Campaign, paths: Sequence[str], account: Account) -> None:
    """Warn of those files outside any trial that look like counts."""
    counts = [
        path for path in paths[:_MOST_OPENED] if holds_sizes(campaign.trials / path, campaign.config.formats)
    ]
    for path in counts:
        account.add(of_names.FitsNoPattern([shown_name(path)]), file=shown_name(path))
    endings = {posixpath.splitext(name)[1].casefold() for name in (*counts, *campaign.config.file_names)}
    more = [
        shown_name(path) for path in paths[_MOST_OPENED:] if posixpath.splitext(path)[1].casefold() in endings
    ]
    if more:
        account.add(of_names.FitsNoPattern(more))


def _with_named_files(
    campaign: Campaign, trials: Mapping[str, TrialSource], loose_files: Sequence[str], account: Account
) -> tuple[dict[str, TrialSource], list[str]]:
    """The trials with the files that the patterns give them, and the files that are left in no trial."""
    config = campaign.config
    files = {path: source.files() for path, source in trials.items()}
    runs = {path: _run_names(campaign, source, files[path]) for path, source in trials.items()}
    known_runs = {path: names for path, names in runs.items() if names is not None}
    reader = NameReader(config.file_names, known_runs, config.aliases.stream_words)
    named: dict[str, list[NamedFile]] = {path: [] for path in trials}
    passed_on: dict[str, set[str]] = {holder: set() for holder in ("", *trials)}
    for holder, names in {"": loose_files, **files}.items():
        for name in sorted(names, key=natural):
            path = f"{holder}/{name}" if holder else name
            pattern, readings = reader.read(path, holder)
            if len(readings) > 1:
                warning = of_names.NameReadTwoWays(pattern, [str(reading) for reading in readings[:3]])
                account.add(warning, file=shown_name(path))
                account.unused(Place(shown_name(path)), "its name can be read in two ways")
            elif readings:
                owner = trials[readings[0].trial]
                way_up = "../" * (owner.path.count("/") + 1) * owner.has_folder
                file = name if owner.path == holder else way_up + path
                named[owner.path].append(NamedFile(file, readings[0], pattern))
            if len(readings) > 1 or (readings and readings[0].trial != holder):
                passed_on[holder].add(name)
    used = {file.pattern for of_trial in named.values() for file in of_trial}
    account.add_all(
        (of_names.PatternFitsNothing(pattern) for pattern in config.file_names if pattern not in used),
        file="config.yaml",
    )

    # A folder with no runs, whose files belong to other trials, is the counter's own and no trial.
    stores = {path for path in trials if runs[path] is None and passed_on[path]}
    left = [name for name in loose_files if name not in passed_on[""]]
    left += [
        f"{path}/{name}" for path in sorted(stores) for name in files[path] if name not in passed_on[path]
    ]
    _warn_of_unnamed(campaign, left, account)
    completed = {
        path: replace(source, named=named[path], passed_on=frozenset(passed_on[path]))
        for path, source in trials.items()
        if path not in stores
    }
    return completed, left


def _account_for_config(campaign: Campaign, account: Account) -> None:
    account.used(Place("config.yaml"), "as the campaign's machines, materials and options")
    encoding = guessed_encoding(read_bytes(campaign.root / "config.yaml"))
    if encoding:
        account.add(EncodingGuessed(encoding), file="config.yaml")
    # A sync program saves the losing side of a conflict under a longer name.
    for file in filter(None, ("config.yaml", campaign.config.logbook)):
        path = campaign.root / file
        copy = re.compile(
            rf"{re.escape(path.stem)}\b.*(conflict|konflikt|conflit|-(desktop|laptop)-).*", re.IGNORECASE
        )
        for name in sorted(filter(copy.fullmatch, os.listdir(path.parent))):
            remedy = f"It is a copy of {file} from a sync conflict. Compare the two, and remove one."
            account.add(SheetNotOpened(remedy), file=shown_name(name))


def _account_for_loose(campaign: Campaign, files: Iterable[str], account: Account) -> None:
    named = ("config.yaml", campaign.config.logbook, campaign.config.report.template)
    own = {os.path.normpath(campaign.root / file) for file in named}
    for file in files:
        if os.path.normpath(campaign.trials / file) in own:
            continue
        name = shown_name(file)
        account.unused(Place(name), "it is in no trial's folder")
        warning = ArchiveAmongTrials() if file.casefold().endswith(ARCHIVES) else unread_sheet(file)
        if warning:
            account.add(warning, file=name)


def survey(campaign: Campaign) -> Survey:
    """Find the trials: the folders, in subfolders too, and those that are only in the logbook."""
    account = Account()
    logbook = open_logbook(campaign, account)
    _account_for_config(campaign, account)
    folders = find_folders(campaign) if os.path.isdir(campaign.trials) else Folders()
    trials = _with_logbook(campaign, folders.trials, logbook)
    loose_files = folders.loose_files
    if campaign.config.file_names:
        trials, loose_files = _with_named_files(campaign, trials, loose_files, account)
    if not trials:
        archives = [name for name in loose_files if name.casefold().endswith(ARCHIVES)]
        advice = f"Unpack {archives[0]}, and give" if archives else "Give"
        raise SetupError(f"{campaign.trials} holds no trial. {advice} each trial a folder of its own there.")
    _account_for_loose(campaign, loose_files, account)
    paths = sorted(trials, key=natural) if logbook else list(trials)
    return Survey({safe: trials[path] for safe, path in by_safe_name(paths).items()}, account, folders.litter)
