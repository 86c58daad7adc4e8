"""runs.csv, with trial.yaml filling its gaps."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from centrilab.analysis.estimate import Estimate
from centrilab.campaign.account import Account
from centrilab.campaign.config import Config, defined
from centrilab.campaign.lookalikes import lookalike, title_conflicts
from centrilab.campaign.machines import Machine, rad_per_s
from centrilab.campaign.run import Assays, Dilution, Operation, Recorded, Run
from centrilab.campaign.sheets.columns import GUESSED, RUN_COLUMNS, RUNS
from centrilab.campaign.sheets.heading_names import match_heading, unknown_heading
from centrilab.campaign.sheets.optional_columns import DILUTIONS, OptionalColumns, is_harvests, is_optional
from centrilab.campaign.sheets.rows import Row, Sheet, misspelling
from centrilab.campaign.sheets.values import NO, YES, Value, exclusion, is_empty, read_number, stated
from centrilab.campaign.trial_settings import SETTING_KEYS
from centrilab.errors import InputError, Names, nearest
from centrilab.files.numbers import as_text, is_number
from centrilab.files.text import plain_words
from centrilab.files.units import G_LEVEL, is_unit_of
from centrilab.physics.settling import g_level
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.log import Log
from centrilab.problems.of_agreement import Stated, disagreements
from centrilab.problems.of_sheets import ConditionUnused, MisspeltFeedZone, SummaryRow
from centrilab.problems.warning import listed

_SUMMARIES = {"total", "totals", "sum", "mean", "average", "summe", "mittelwert", "moyenne"}
_SPEEDS = ("speed_rpm", "rcf")
_SAME_SPEED = 0.02  # how far a speed may lie from the one that a rounded rcf gives


@dataclass(frozen=True)
class _Cause:
    file: str
    code: str
    text: str


@dataclass
class RunErrors:
    """Gathers the errors of a sheet's runs until all are read."""

    _places: dict[_Cause, dict[str, str]] = field(default_factory=dict)  # where it stands, for each run

    @contextmanager
    def catching(self, file: str, run: str, where: str) -> Iterator[None]:
        """Keep an InputError about this run, and go on."""
        try:
            yield
        except InputError as error:
            self._places.setdefault(_Cause(file, error.code, str(error)), {}).setdefault(run, where)

    def report(self, log: Log) -> None:
        """Put each cause in the log."""
        for cause, places in self._places.items():
            runs = list(places)
            where = ", ".join(filter(None, (cause.file, places[runs[0]])))
            if len(runs) == 1:
                log.error(cause.code, f"{where}: {cause.text}".strip(), runs[0], cause.file)
                continue
            others = len(set(places.values())) - 1
            if others:
                where += f", and {others} more like it"
            message = f"{where}: {cause.text.strip()} This costs the runs {listed(runs)}."
            log.error(cause.code, message, file=cause.file, shared_by=runs)


def _recorded(numbers: Mapping[str, float], values: Mapping[str, Value]) -> Recorded:
    results = ("feed_median_um", "feed_gsd", "k", "n", "od_feed", "od_supernatant")
    return Recorded(
        Estimate(numbers.get("yield", math.nan), numbers.get("yield_se", math.nan)),
        **{name: numbers[name] for name in results if name in numbers},
        places={name: values[name].place for name in ("yield", "yield_se", *results) if name in numbers},
    )


def _carried(values: Mapping[str, Value], optional: Mapping[str, float]) -> dict[str, Value]:
    """By heading, the cells that go through to the results as typed.

    A condition, such as a pressure drop, that stands under the results' own name for it is there already.
    """
    carried = {}
    for name, value in values.items():
        is_understood = name in optional or is_empty(value.cell)
        is_in_results = is_understood and value.heading.typed == name and hasattr(Operation, name)
        is_speed = name == "rcf" and (is_understood or _is_speed_in_g(value))
        if not value.heading.known or (is_optional(value) and not (is_in_results or is_speed)):
            carried[value.heading.typed] = value
    return carried


def _extras(values: Mapping[str, Value]) -> tuple[dict[str, str], dict[str, float]]:
    """The user's own cells as text, and those of them that are numbers. A code such as 007 is none."""
    texts = {name: value.text for name, value in values.items()}
    numbers = {}
    for name, value in values.items():
        if is_number(value.cell) and not re.match(r"0\d|\d{16}|\d+[eE]\d", value.text):
            try:
                numbers[name] = value.numbers.read(value.cell)
            except InputError:
                continue
            if "," in value.text:
                texts[name] = as_text(numbers[name])
    return texts, numbers


def _rpm_of(rcf: float, machine: Machine) -> float:
    """The speed at which the machine's outer radius has so many g."""
    if not machine.outer_radius_m:
        raise InputError(
            "a speed in g needs the machine's outer_radius_m in config.yaml.", ErrorCode.MISSING_VALUE
        )
    return math.sqrt(rcf / g_level(rad_per_s(1), machine.outer_radius_m))


def _is_speed_in_g(value: Value | None) -> bool:
    """Whether a cell gives g under a heading for the speed. One under `rcf` may be a lab's own remark."""
    if value is None or value.heading.name not in _SPEEDS:
        return False
    return value.heading.name == "speed_rpm" or "speed" in plain_words(value.heading.typed)


def _completed(numbers: Mapping[str, float], machine: Machine) -> dict[str, float]:
    """The numbers, with the speed and flow that follow from others."""
    completed = dict(numbers)
    if machine.type == "other":
        for name in ("k", "n", "curve_k", "curve_n"):  # they are in terms of a d_c, which it lacks
            completed.pop(name, None)
    elif "rcf" in numbers and "speed_rpm" not in numbers:
        completed["speed_rpm"] = _rpm_of(numbers["rcf"], machine)
    if machine.type != "disc-stack":
        completed.pop("discs", None)  # trial.yaml's, for the trial's other runs
    if machine.type == "bottle" and "spin_time_s" in numbers:
        volume = numbers.get("spin_volume_mL", machine.volume_mL or 0.0)
        completed["flow_L_h"] = volume * 3.6 / numbers["spin_time_s"]
    return completed


def has_only_curve(numbers: Mapping[str, float]) -> bool:
    """Whether a run records k and n, but no yield, as in the thesis's Table 2.3."""
    return "k" in numbers and not {"yield", "od_feed", "od_supernatant"} & numbers.keys()


def _check_together(numbers: Mapping[str, float], texts: Mapping[str, str], machine: Machine | None) -> None:
    missing = [name for name in ("machine", "material") if name not in texts]
    if "flow_L_h" not in numbers:
        missing.append("spin_time_s" if machine and machine.type == "bottle" else "flow_L_h")
    missing += [name for name in ("speed_rpm", "temperature_C") if name not in numbers]
    if machine and machine.needs_discs and "discs" not in numbers:
        missing.append("discs")
    is_other_separator = machine is not None and machine.type == "other"
    if is_other_separator or has_only_curve(numbers):  # neither needs a Σ
        missing = [name for name in missing if name in ("machine", "material")]
    if missing:
        raise InputError(
            f"no value for {', '.join(missing)}. Give it here or in trial.yaml.", ErrorCode.MISSING_VALUE
        )
    for first, second in (("k", "n"), ("curve_k", "curve_n")):
        if (first in numbers) != (second in numbers):
            raise InputError(f"{first} and {second} must be given together.", ErrorCode.MISSING_VALUE)
    if numbers.get("discs", 0) % 1:
        raise InputError(f"discs must be a whole number, not {numbers['discs']:g}.", ErrorCode.BAD_VALUE)
    if numbers.get("supernatant_flow_L_h", 0) > numbers.get("flow_L_h", math.inf):
        raise InputError("supernatant_flow_L_h is above flow_L_h.", ErrorCode.BAD_VALUE)


class _RunReader:
    """Makes runs from the rows of one sheet."""

    def __init__(self, sheet: Sheet, defaults: Mapping[str, Value], config: Config, account: Account) -> None:
        self.sheet = sheet
        self.config = config
        self.account = account
        self.errors = RunErrors()
        self.names = {
            "machine": Names(config.machines),
            "material": Names(config.materials, account.material_words),
            "feed_zone": Names(config.feed_zones),
        }
        self.defaults = self._filled(defaults)
        self.defaults_taken: set[str] = set()
        cells = [value for row in sheet.rows for value in row.values.values()]
        self.optional = OptionalColumns([*defaults.values(), *cells], account)

    def _filled(self, values: Mapping[str, Value]) -> dict[str, Value]:
        """The values, without those that say `NA` or its like. A speed in g goes by the name rcf."""
        filled = {}
        for name, value in values.items():
            is_name = name == "run" or (name in self.names and self.names[name].find(value.text))
            if value.heading.known and is_empty(value.cell) and not is_name:
                self.account.needless(value.place, "it says that there is no value")
            elif name == "speed_rpm" and is_unit_of(value.digits_and_unit()[1], G_LEVEL):
                filled["rcf"] = value
            else:
                filled[name] = value
        return filled

    def _with_defaults(self, row: Row) -> dict[str, Value]:
        given = self._filled(row.values)
        for name in [name for name in given if name in self.defaults and is_harvests(given[name])]:
            value = given.pop(name)  # the column's own name wins, in trial.yaml too
            given[value.heading.typed] = replace(value, heading=unknown_heading(value.heading.typed))
        overridden = set(given)
        if "speed_rpm" in given or _is_speed_in_g(given.get("rcf")):
            overridden |= set(_SPEEDS)
        taken = {name: value for name, value in self.defaults.items() if name not in overridden}
        self.defaults_taken |= taken.keys()
        return taken | given

    def _text(self, name: str, value: Value) -> str:
        if value.uncalculated:
            raise InputError(f"'{value.text[:60]}' is a formula with no stored result.", ErrorCode.BAD_VALUE)
        if name in ("machine", "material"):
            return defined(value.text, self.names[name].names, name)
        if name == "simulated" and value.text.casefold() not in YES | NO:
            raise InputError(f"should be true or false, not '{value.text}'.", ErrorCode.BAD_VALUE)
        return value.text

    def _feed_zone(self, typed: str, run: str) -> str:
        zones = self.names["feed_zone"]
        known = zones.find(typed)
        if typed and known is None:
            swapped = [zone for zone in zones.names if sorted(zone.casefold()) == sorted(typed.casefold())]
            close = swapped[0] if swapped else nearest(typed, zones.names, cutoff=0.85)
            if close:
                self.account.add(MisspeltFeedZone(typed, close), run, self.sheet.file)
        return known or typed

    def _one_speed(
        self, numbers: Mapping[str, float], values: Mapping[str, Value], machine: Machine, run: str
    ) -> float:
        """Of a speed and an rcf, the run's own wins over trial.yaml's; and in one place, the speed does."""
        speed, rcf = values["speed_rpm"], values["rcf"]
        rcf_wins = speed is self.defaults.get("speed_rpm") and rcf is not self.defaults.get("rcf")
        if not machine.outer_radius_m:
            if rcf_wins:
                self.account.add(
                    ConditionUnused(f"'{rcf.heading.typed}'", "speed_rpm", speed.place.file), run
                )
            return numbers["speed_rpm"]
        given = Stated(numbers["speed_rpm"], str(speed.place))
        from_rcf = Stated(_rpm_of(numbers["rcf"], machine), f"the rcf of {numbers['rcf']:g} g in {rcf.place}")
        used, other = (from_rcf, given) if rcf_wins else (given, from_rcf)
        advice = "If the rcf is not that at the machine's outer radius, give its column another heading."
        self.account.add_all(disagreements("speed_rpm", used, [other], _SAME_SPEED, advice=advice), run)
        return float(used.value)

    def _compare(self, row: Row, values: Mapping[str, Value], run: str) -> None:
        """Warn where a number stands twice: in a second column, or under a loose heading and in trial.yaml.

        A column with one of our own names is meant to override trial.yaml. A looser one may be the lab's own.
        """
        for name, value in row.values.items():
            heading = value.heading if value.heading.known else match_heading(value.heading.typed, RUNS)
            if heading is None or is_empty(value.cell) or RUN_COLUMNS[heading.name].unit is None:
                continue
            if value.heading.known:
                used, other = value, self.defaults.get(name) if heading.loose else None
            else:
                used, other = values.get(heading.name, value), replace(value, heading=heading)
            column = RUN_COLUMNS[heading.name]
            if other and used.heading.known and isinstance(stated(other, column).value, float):
                self.account.add_all(
                    disagreements(heading.name, stated(used, column), [stated(other, column)]), run
                )

    def run(self, name: str, row: Row) -> Run | None:
        """The run of a row; None if it is refused."""
        values = self._with_defaults(row)
        known = {
            column: value
            for column, value in values.items()
            if value.heading.known and (not is_optional(value) or _is_speed_in_g(value))
        }
        texts: dict[str, str] = {}
        numbers: dict[str, float] = {}
        understood = 0
        for column, value in known.items():
            with self.errors.catching(value.place.file, name, value.place.words):
                if RUN_COLUMNS[column].unit is None:
                    texts[column] = self._text(column, value)
                else:
                    number = read_number(value, RUN_COLUMNS[column], self.account, name)
                    if number is not None:
                        numbers[column] = number
                understood += 1
        if understood < len(known):
            return None
        machine = self.config.machines.get(texts.get("machine", ""))
        optional = self.optional.numbers(
            {column: values[column] for column in values if column not in known}, name
        )
        self.optional.compare(values, optional, name)
        if "rcf" in optional:
            numbers["rcf"] = optional["rcf"]
        self._compare(row, values, name)
        with self.errors.catching(row.place.file, name, row.place.words):
            if machine and machine.type != "other" and numbers.keys() >= set(_SPEEDS):
                numbers["speed_rpm"] = self._one_speed(numbers, values, machine, name)
            completed = _completed(numbers, machine) if machine else numbers
            _check_together(completed, texts, machine)
            for column, number in numbers.items():
                if completed.get(column) != number:
                    self.account.unused(values[column].place, f"it does not apply to run {name}'s machine")
            self._check_title(completed, known)
            dilutions = {
                column.removesuffix("_dilution"): Dilution(
                    optional[column], values[column].heading.typed, str(values[column].place)
                )
                for column in DILUTIONS
                if column in optional
            }
            extra, extra_numbers = _extras(_carried(row.values | values, optional))
            return Run(
                name,
                texts["machine"],
                texts["material"],
                Operation.from_columns(completed | optional),
                _recorded(completed, known),
                (numbers["curve_k"], numbers["curve_n"]) if "curve_k" in completed else None,
                assays=Assays.from_columns(optional),
                feed_zone=self._feed_zone(texts.get("feed_zone", ""), name),
                disc_position=texts.get("disc_position", ""),
                pair=texts.get("pair", ""),
                exclude=exclusion(texts.get("exclude", "")),
                simulated=texts.get("simulated", "").casefold() in YES,
                dilutions=dilutions,
                extra=extra,
                extra_numbers=extra_numbers,
            )
        return None

    def account_for_defaults(self) -> None:
        """Record which keys of trial.yaml some run took, and warn of unknown ones that seem to matter."""
        given = {name for name, value in self.defaults.items() if value.heading.known}
        given |= {heading.name for heading in self.sheet.headings if heading.known}
        for name, value in self.defaults.items():
            if name not in self.defaults_taken or name in ("run", GUESSED):
                self.account.needless(value.place, "every run has its own")
            elif value.heading.known:
                self.account.used(value.place, f"as {name}, for each run without its own")
            else:
                self.account.used(value.place, "carried through to the results, with no effect on them")
                warning = misspelling(name, RUNS, SETTING_KEYS) or lookalike([value], given, {}, self.names)
                if warning:
                    self.account.add(warning, file=value.place.file)

    def check_columns(self) -> None:
        """Warn of the user's own columns that seem to matter, and note each unit that was assumed."""
        given = {heading.name for heading in self.sheet.headings if heading.known} - self.defaults_taken
        defaults = {name: self.defaults[name] for name in self.defaults_taken}
        if "rcf" in defaults:
            defaults.setdefault("speed_rpm", defaults["rcf"])
        for heading in self.sheet.headings:
            values = [row.values[heading.name] for row in self.sheet.rows if heading.name in row.values]
            file = values[0].place.file if values else self.sheet.file
            if heading.typed and not heading.known:
                warning = misspelling(heading.typed, RUNS) or lookalike(values, given, defaults, self.names)
                if warning:
                    self.account.add(warning, file=file)
            elif heading.known and any(not value.digits_and_unit()[1] for value in values):
                column = RUN_COLUMNS[heading.name]
                if column.unit and not column.needs_unit:
                    self.account.note(
                        f"{file}: '{heading.typed}' names no unit, and was read as {column.unit}."
                    )

    def _check_title(self, numbers: Mapping[str, float], values: Mapping[str, Value]) -> None:
        """Warn of a condition in the sheet's title that trial.yaml contradicts."""
        for name in ("flow_L_h", "speed_rpm", "temperature_C"):
            if name in values and values[name] is self.defaults.get(name):
                for place, title in self.sheet.title:
                    warnings = title_conflicts(place, title, {name: numbers[name]}, values[name].place.file)
                    self.account.add_all(warnings, file=self.sheet.file)


def read_runs(
    sheet: Sheet, defaults: Mapping[str, Value], config: Config, account: Account
) -> dict[str, Run | None]:
    """Every run by name; None for one that was refused."""
    reader = _RunReader(sheet, defaults, config, account)
    runs: dict[str, Run | None] = {}
    for row in sheet.rows:
        name, where = row.text("run"), f"{row.place.file}, {row.place.words}"
        if plain_words(name) in _SUMMARIES and len(sheet.rows) > 1:
            account.add(SummaryRow(row.place.words, name), file=sheet.file)
            account.needless(row.place, "a summary of other rows")
            continue
        if not name:
            account.error(ErrorCode.MISSING_VALUE, f"{where}: the run has no name.", file=row.place.file)
        elif name in runs:
            account.error(
                ErrorCode.DUPLICATE_RUN, f"{where}: run '{name}' is listed twice.", name, row.place.file
            )
            runs[name] = None
        else:
            runs[name] = reader.run(name, row)
        if runs.get(name) is None:
            account.unused(row.place, "it was refused")
    reader.errors.report(account)
    if not sheet.rows:
        account.error(ErrorCode.NO_RUNS, f"{sheet.file} lists no run.", file=sheet.file)
    reader.account_for_defaults()
    reader.check_columns()
    reader.optional.warn()
    return runs
