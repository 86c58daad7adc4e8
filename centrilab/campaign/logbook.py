"""A logbook: one sheet of runs for many trials."""

from collections.abc import Iterator
from dataclasses import replace

from centrilab.campaign.account import Account
from centrilab.campaign.config import Campaign, Config
from centrilab.campaign.sheets.columns import LOGBOOK, RUN_COLUMNS
from centrilab.campaign.sheets.rows import Row, Sheet, Spelling, read_sheet
from centrilab.campaign.sheets.values import is_empty, stated
from centrilab.errors import InputError, Names, SetupError
from centrilab.files.ledger import read_bytes
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.of_agreement import disagreements
from centrilab.problems.warning import DataWarning


def read_logbook(file: str, data: bytes, config: Config, account: Account) -> dict[str, Sheet]:
    """By trial, a sheet of its runs. Names that differ only in letter case are one trial."""
    sheet = read_sheet(file, data, config.aliases.in_sheet(LOGBOOK), Spelling(), Names([]), account)
    names = Names(row.text("trial") for row in sheet.rows)
    rows: dict[str, list[Row]] = {}
    for row in sheet.rows:
        trial = row.text("trial")
        if trial:
            values = {name: value for name, value in row.values.items() if name != "trial"}
            rows.setdefault(names.find(trial.swapcase()) or trial, []).append(Row(row.place, values))
        else:
            message = (
                f"{file}, {row.place.words}: the row names no trial, so it was left out. Fill in every row's."
            )
            account.error(ErrorCode.MISSING_VALUE, message, file=file)
            account.unused(row.place, "it names no trial")
    headings = [heading for heading in sheet.headings if heading.name != "trial"]
    return {trial: Sheet(file, headings, its_rows, sheet.title, set()) for trial, its_rows in rows.items()}


def open_logbook(campaign: Campaign, account: Account) -> dict[str, Sheet]:
    """The campaign's logbook, by trial; empty if it has none.

    One that cannot be read stops the command, or else all its trials would seem to be gone.
    """
    file = campaign.config.logbook
    if not file:
        return {}
    try:
        return read_logbook(file, read_bytes(campaign.root / file), campaign.config, account)
    except InputError as error:
        raise SetupError(f"The logbook {campaign.root / file}: {error}") from None


def _conflicts(own: Row, logged: Row) -> Iterator[DataWarning]:
    for name in RUN_COLUMNS:
        if name in own.values and name in logged.values and not is_empty(logged.values[name].cell):
            used, other = (stated(row.values[name], RUN_COLUMNS[name]) for row in (own, logged))
            yield from disagreements(name, used, [other], relative=1e-3)


def with_logbook(own: Sheet | None, logged: Sheet, account: Account) -> Sheet:
    """A trial's own sheet of runs, with the logbook's runs that it lacks. Those in both are compared."""
    own_rows = {row.text("run").casefold(): row for row in own.rows} if own else {}
    left_out = {name.casefold() for name in own.skipped_runs} if own else set()
    added = []
    for row in logged.rows:
        run = row.text("run")
        if run.casefold() in own_rows or run.casefold() in left_out:
            account.unused(row.place, f"the trial's own sheet has run {run}, and wins")
        else:
            account.used(row.place, f"as run {run}")
            added.append(row)
        if run.casefold() in own_rows:
            account.add_all(_conflicts(own_rows[run.casefold()], row), own_rows[run.casefold()].text("run"))
    if own is None:
        return logged
    return replace(
        own, headings=[*own.headings, *(logged.headings if added else ())], rows=[*own.rows, *added]
    )
