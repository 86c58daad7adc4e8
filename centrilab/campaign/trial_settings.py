"""trial.yaml: a trial's own settings, and the values that its runs share."""

import codecs
from dataclasses import dataclass, field, replace
from typing import Any, Self

from pydantic import ValidationError, model_validator

from centrilab.campaign.account import Account, Place
from centrilab.campaign.sheets.column_roles import column_roles
from centrilab.campaign.sheets.columns import RUNS
from centrilab.campaign.sheets.rows import Spelling
from centrilab.campaign.sheets.values import Value, with_marks
from centrilab.errors import InputError, Names
from centrilab.files.numbers import Numbers
from centrilab.files.settings import Number, Positive, explain
from centrilab.files.text import guessed_encoding
from centrilab.files.yaml_text import read_yaml
from centrilab.instruments.layout import Logger, decimal_mark
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.of_sheets import EncodingGuessed

SETTING_KEYS = ("title", "notes", "tracer", "decimal", "encoding")


class TracerSettings(Logger):
    """How to read the trial's tracer test."""

    file: str = ""
    """The logger's file, from the trial's folder. Without it, a file named `tracer` is taken, with the ending
    .csv, .txt, .tsv, .xlsx or .xls."""
    flow_L_h: Positive | None = None
    """The flow during the test. Without it, the runs' flow is taken, if they share one."""
    injection_s: Number | None = None
    """When the pulse was injected, on the file's time axis. If that is a time of day, count from the first
    reading. Without it, the injection is at time 0 if the record includes that."""
    inlet_column: str = ""
    """The column of an inlet probe. The injection is then at the centre of its pulse, so leave out
    `injection_s`."""

    @model_validator(mode="after")
    def _one_injection(self) -> Self:
        if self.inlet_column and self.injection_s is not None:
            raise ValueError("give injection_s or inlet_column, not both.")
        return self


@dataclass(frozen=True)
class TrialSettings:
    """What trial.yaml says."""

    title: str = ""
    """The trial's title in the report."""
    notes: str = ""
    """Any text, or a list of lines, for the trial's page."""
    spelling: Spelling = field(default_factory=Spelling)
    tracer: TracerSettings = field(default_factory=TracerSettings)
    """The options of a tracer test, or just the name of its file."""
    defaults: dict[str, Value] = field(default_factory=dict)  # by the name of a column of runs.csv
    """Its value serves every run for which runs.csv lacks that column or leaves it empty, as in `speed_rpm:
    9350`."""


def _text(key: str, value: Any) -> str:
    if key == "notes" and isinstance(value, list):
        return "\n".join(map(str, value))
    if not isinstance(value, str):
        raise InputError(f"'{key}' should have a single value.", ErrorCode.BAD_VALUE)
    return value.strip()


def _tracer(given: Any) -> TracerSettings:
    try:
        return TracerSettings.model_validate(
            {"file": given} if isinstance(given, str) and given else given or {}
        )
    except ValidationError as error:
        raise InputError(f"tracer: {' '.join(explain(error))}", ErrorCode.BAD_VALUE) from None


def _spelling(decimal: str, encoding: str) -> Spelling:
    try:
        mark = decimal_mark(decimal or None)
    except ValueError as error:
        raise InputError(f"decimal: {error}", ErrorCode.BAD_VALUE) from None
    try:
        "a".encode(encoding or "utf-8")
    except (LookupError, ValueError):
        raise InputError(
            f"encoding: '{encoding}' is not one. Try cp1250, cp1251 or cp932.", ErrorCode.BAD_VALUE
        ) from None
    return Spelling(mark, codecs.lookup(encoding).name if encoding else None)


def _defaults(given: dict[str, str], file: str, decimal: str | None, account: Account) -> dict[str, Value]:
    headings = column_roles(list(given), [], replace(RUNS, needed=()), Names([]))
    values = [
        Value(text, heading, Place(file, f"key '{key}'"), Numbers())
        for (key, text), heading in zip(given.items(), headings, strict=True)
    ]
    numbers, _ = with_marks([], "", decimal, account)
    return {value.heading.name: replace(value, numbers=numbers) for value in values}


def read_trial_settings(file: str, data: bytes, account: Account) -> TrialSettings:
    """The settings in a trial.yaml. Raises InputError if it is wrong."""
    settings: dict[str, Any] = {}
    shared = {}
    for typed, value in read_yaml(data).items():
        key = str(typed).strip()
        place = Place(file, f"key '{key}'")
        if value is None or value == "":
            account.needless(place, "it is empty")
        elif key.casefold() in SETTING_KEYS:
            settings[key.casefold()] = value
            account.used(place, f"as the trial's {key.casefold()}")
        else:
            shared[key] = _text(key, value)
    if guessed_encoding(data):
        account.add(EncodingGuessed(guessed_encoding(data)), file=file)
    texts = {key: _text(key, settings.get(key, "")) for key in SETTING_KEYS if key != "tracer"}
    spelling = _spelling(texts["decimal"], texts["encoding"])
    defaults = _defaults(shared, file, spelling.decimal, account)
    return TrialSettings(texts["title"], texts["notes"], spelling, _tracer(settings.get("tracer")), defaults)
