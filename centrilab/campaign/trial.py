"""A trial's folder, read and checked as far as its sheets go."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath

from centrilab.campaign.account import Account, Place
from centrilab.campaign.config import Aliases, Config
from centrilab.campaign.folders import shown_name
from centrilab.campaign.logbook import with_logbook
from centrilab.campaign.measurements import (
    ByRun,
    CurvePoint,
    FileFinder,
    KnownRuns,
    Listed,
    add_named_files,
    read_curves,
    read_listing,
    read_turbidity,
)
from centrilab.campaign.run import Run
from centrilab.campaign.runs_sheet import read_runs
from centrilab.campaign.sheets.columns import CURVE, RUNS, SAMPLES, TURBIDITY, SheetKind
from centrilab.campaign.sheets.finding import ARCHIVES, YAML_EXTENSIONS, find_file, holds_sizes, unread_sheet
from centrilab.campaign.sheets.rows import Sheet, Spelling, read_sheet
from centrilab.campaign.sheets.values import in_our_words
from centrilab.campaign.survey import TrialSource
from centrilab.campaign.trial_settings import TrialSettings, read_trial_settings
from centrilab.campaign.turbidity_times import TurbidityRow
from centrilab.errors import InputError, Names
from centrilab.files.ledger import Ledger
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.of_names import FitsNoPattern
from centrilab.problems.warning import listed


@dataclass
class Trial:
    """What a trial's sheets say."""

    settings: TrialSettings
    runs: list[Run] = field(default_factory=list)
    listing: ByRun[Listed] = field(default_factory=ByRun)
    turbidity: ByRun[TurbidityRow] = field(default_factory=ByRun)
    curves: ByRun[CurvePoint] = field(default_factory=ByRun)
    has_refused_sheet: bool = False

    def has_measurements(self, run: str) -> bool:
        """Whether any sheet besides runs.csv has a row for a run."""
        return any(run in sheet.rows for sheet in (self.listing, self.turbidity, self.curves))

    def is_spoilt(self, run: str) -> bool:
        """Whether a run might depend on a sheet or row that was refused."""
        sheets = (self.listing, self.turbidity, self.curves)
        return self.has_refused_sheet or any(run in sheet.spoilt for sheet in sheets)


def _settings(files: Sequence[str], ledger: Ledger, account: Account) -> TrialSettings | None:
    """trial.yaml, or the defaults if there is none; None if it is refused."""
    with account.catching("trial.yaml"):
        file = find_file(files, "trial", YAML_EXTENSIONS)
        return read_trial_settings(file, ledger.read(file), account) if file else TrialSettings()
    return None


def _with_tracer_file(
    settings: TrialSettings, files: Sequence[str], finder: FileFinder, account: Account
) -> TrialSettings:
    with account.catching("tracer.csv"):
        file = finder.find(settings.tracer.file) if settings.tracer.file else find_file(files, "tracer")
        if file:
            return replace(settings, tracer=settings.tracer.model_copy(update={"file": file}))
        if settings.tracer.model_fields_set:
            raise InputError(
                "was not found. Name the `file` under `tracer:` in trial.yaml.", ErrorCode.MISSING_FILE
            )
    return settings


@dataclass
class _SheetOpener:
    """Opens a trial's sheets, and remembers whether it refused any."""

    files: Sequence[str]
    ledger: Ledger
    spelling: Spelling
    aliases: Aliases
    account: Account
    has_refused: bool = False

    def open(self, kind: SheetKind, runs: Names, is_needed: bool = False) -> Sheet | None:
        file = None
        with self.account.catching(f"{kind.stem}.csv"):
            file = find_file(self.files, kind.stem)
            if file is None and is_needed:
                raise InputError(
                    "was not found, and no logbook has this trial. `centrilab init` drafts one.",
                    ErrorCode.MISSING_FILE,
                )
            if file is None:
                return None
        if file:
            with self.account.catching(file):
                return read_sheet(
                    file,
                    self.ledger.read(file),
                    self.aliases.in_sheet(kind),
                    self.spelling,
                    runs,
                    self.account,
                )
            self.account.unused(Place(file), "it was refused")
        self.has_refused = True
        return None


def load_trial(
    source: TrialSource, files: Sequence[str], ledger: Ledger, config: Config, account: Account
) -> Trial:
    """Read all the sheets, so that one pass finds every problem in them."""
    settings = _settings(files, ledger, account)
    finder = FileFinder(ledger.root, files, [file.file for file in source.named])
    trial = Trial(_with_tracer_file(settings or TrialSettings(), files, finder, account))
    opener = _SheetOpener(files, ledger, trial.settings.spelling, config.aliases, account)
    runs_sheet = opener.open(RUNS, Names([]), is_needed=source.logged is None)
    if source.logged and not opener.has_refused:
        runs_sheet = with_logbook(runs_sheet, source.logged, account)
    runs = None
    if runs_sheet and settings:
        defaults = {
            name: in_our_words(value, config.aliases.folded, account)
            for name, value in settings.defaults.items()
        }
        by_name = read_runs(runs_sheet, defaults, config, account)
        trial.runs = [run for run in by_name.values() if run]
        runs = KnownRuns(Names(by_name), runs_sheet.skipped_runs)
    names = runs.names if runs else Names([])
    listing, turbidity, curves = (opener.open(kind, names) for kind in (SAMPLES, TURBIDITY, CURVE))
    trial.has_refused_sheet = opener.has_refused
    if listing:  # even without runs, its files can be checked
        named = runs or KnownRuns(Names(sorted({row.text("run") for row in listing.rows})))
        trial.listing = read_listing(listing, named, finder, account)
    if runs:
        in_sheet = {finder.find(row.text("file")) for row in listing.rows} if listing else set()
        add_named_files(trial.listing, source.named, in_sheet, runs, account)
    if turbidity and runs:
        trial.turbidity = read_turbidity(turbidity, runs, account)
    if curves and runs:
        trial.curves = read_curves(curves, runs, account)
    return trial


def account_for_unread(
    source: TrialSource, files: Sequence[str], ledger: Ledger, trial: Trial, config: Config, account: Account
) -> None:
    """Record each file that was not read, and warn of those that look like sheets, or like unnamed counts."""

    def kind_of(file: str) -> tuple[PurePosixPath, str]:
        return PurePosixPath(file).parent, PurePosixPath(file).suffix.casefold()

    size_kinds = {kind_of(row.file) for rows in trial.listing.rows.values() for row in rows}
    unlisted = []
    named = {file.file for file in source.named}
    for file in files:
        if file in ledger.sums:
            continue
        name, warning = shown_name(file), unread_sheet(file)
        if file in source.passed_on or file in named:
            account.unused(Place(name), "its name gives it to no run of this trial that could be used")
        elif config.file_names and not warning and holds_sizes(ledger.root / file, config.formats):
            account.add(FitsNoPattern([name]), file=name)
            account.unused(Place(name), "no sheet lists it, and no pattern fits its name")
        elif warning:
            account.add(warning, file=name)
            account.unused(Place(name), "it looks like a sheet, but has another name, place or format")
        elif file.casefold().endswith(ARCHIVES):
            account.unused(Place(name), "archives are not opened")
        else:
            account.unused(Place(name), "no sheet lists it")
            if kind_of(file) in size_kinds:
                unlisted.append(name)
    if unlisted:
        account.note(f"Not in samples.csv, and so not used: {listed(unlisted)}")
