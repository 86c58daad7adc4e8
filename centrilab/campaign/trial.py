"""A trial's folder, read and checked as far as its sheets go."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from centrilab.analysis.turbidity import Reading
from centrilab.campaign.columns import CURVE, RUNS, SAMPLES, TURBIDITY, Column
from centrilab.campaign.config import Config
from centrilab.campaign.measurements import ByRun, Listed, read_curves, read_listing, read_turbidity
from centrilab.campaign.problems import Log
from centrilab.campaign.runs import Run, read_runs
from centrilab.campaign.sheets import REMEDY, Sheet, find_file, read_sheet
from centrilab.campaign.tracer_settings import TracerSettings
from centrilab.errors import InputError
from centrilab.files.ledger import Ledger
from centrilab.files.numbers import Numbers, as_text
from centrilab.files.settings import explain
from centrilab.files.text import is_legacy
from centrilab.files.workbook import is_workbook
from centrilab.files.yaml_text import read_yaml
from centrilab.instruments.layout import decimal_mark


@dataclass
class Trial:
    """What a trial's sheets say. A refused sheet spoils every run that might depend on it."""

    title: str = ""
    notes: str = ""
    decimal: str | None = None
    settings_file: str = "trial.yaml"
    defaults: dict[str, str] = field(default_factory=dict)
    tracer: TracerSettings = field(default_factory=TracerSettings)
    runs: list[Run] = field(default_factory=list)
    listing: ByRun[Listed] = field(default_factory=ByRun)
    turbidity: ByRun[tuple[str, Reading]] = field(default_factory=ByRun)
    curves: ByRun[tuple[float, float]] = field(default_factory=ByRun)


def _text(key: str, value: Any) -> str:
    if key == "notes" and isinstance(value, list):
        return "\n".join(map(str, value))
    if not isinstance(value, str):
        raise InputError(f"'{key}' should have a single value.", "bad_value")
    return value.strip()


def _read_settings(trial: Trial, files: Sequence[str], ledger: Ledger) -> None:
    if not (file := find_file(files, "trial", (".yaml", ".yml"))):
        return
    trial.settings_file = file
    for typed, value in read_yaml(ledger.read(file)).items():
        key = str(typed).strip().casefold()
        if value is None or value == "":
            continue
        if key in ("title", "notes"):
            setattr(trial, key, _text(key, value))
        elif key == "tracer":
            try:
                trial.tracer = TracerSettings.model_validate(
                    {"file": value} if isinstance(value, str) else value
                )
            except ValidationError as error:
                raise InputError(f"tracer: {' '.join(explain(error))}", "bad_value") from None
        elif key == "decimal":
            try:
                trial.decimal = decimal_mark(_text(key, value))
            except ValueError as error:
                raise InputError(f"decimal: {error}", "bad_value") from None
        else:
            trial.defaults[str(typed).strip()] = _text(key, value)


def load_trial(files: Sequence[str], ledger: Ledger, config: Config, log: Log) -> Trial:
    """Read all the sheets, so that one pass finds every problem in them."""
    trial, refused = Trial(), set()

    def sheet(stem: str, columns: Mapping[str, Column], *needed: str) -> Sheet | None:
        file = None
        refused.add(stem)
        with log.catching(f"{stem}.csv"):
            if not (file := find_file(files, stem)):
                if stem == "runs":
                    raise InputError("was not found. `centrilab init` drafts one.", "missing_file")
                refused.remove(stem)
        if file:
            with log.catching(file):
                found = read_sheet(file, data := ledger.read(file), columns, needed, trial.decimal)
                refused.remove(stem)
                if not is_workbook(data) and is_legacy(data):
                    log.note(f"{file} was read as Windows-1252. If names look wrong, save it as CSV UTF-8.")
                if unchecked := sum("guessed" in cells for _, cells in found.rows):
                    message = (
                        f"{file} has {unchecked} rows that were guessed. Check each, "
                        f"and clear its `guessed` cell."
                    )
                    log.warn("unchecked_draft", message, file=file)
                return found
        return None

    with log.catching("trial.yaml"):
        _read_settings(trial, files, ledger)
    settings_refused = log.errors > 0
    with log.catching("tracer.csv"):
        if not trial.tracer.file and (file := find_file(files, "tracer")):
            trial.tracer = trial.tracer.model_copy(update={"file": file})
        elif not trial.tracer.file and trial.tracer.model_fields_set:
            raise InputError("was not found. Name the `file` under `tracer:` in trial.yaml.", "missing_file")
    runs = sheet("runs", RUNS, "run")
    listing = sheet("samples", SAMPLES, "file", "stream")
    turbidity = sheet("turbidity", TURBIDITY, "stream", "od")
    curves = sheet("grade_efficiency", CURVE, "size_um", "grade_efficiency")
    if runs is None or settings_refused:
        if listing:  # its files can still be checked
            named = sorted({as_text(cells.get("run", "")) for _, cells in listing.rows})
            trial.listing = read_listing(listing, named, files, log)
        return trial
    numbers = Numbers.for_cells((), "", trial.decimal, REMEDY)
    by_name = read_runs(runs, trial.defaults, trial.settings_file, numbers, config, log)
    names = list(by_name)
    trial.runs = [run for run in by_name.values() if run]
    if listing:
        trial.listing = read_listing(listing, names, files, log)
    if turbidity:
        trial.turbidity = read_turbidity(turbidity, names, log)
    if curves:
        trial.curves = read_curves(curves, names, log)
    for stem, rows in (
        ("samples", trial.listing),
        ("turbidity", trial.turbidity),
        ("grade_efficiency", trial.curves),
    ):
        if stem in refused:
            rows.spoilt.update(names)
    return trial
