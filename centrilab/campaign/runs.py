"""runs.csv, with trial.yaml filling its gaps."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from centrilab.campaign.columns import RUNS, Column, Heading, is_empty, match_heading, read_number
from centrilab.campaign.config import Config, defined, spelled
from centrilab.campaign.problems import Log
from centrilab.campaign.sheets import Sheet
from centrilab.errors import InputError, nearest
from centrilab.files.numbers import Cell, Numbers, as_text, is_number

_SUMMARIES = {"total", "totals", "sum", "mean", "average"}
_YES = {"true", "yes", "y", "x", "1", "wahr", "ja", "vrai", "simulated"}
_NO = {"", "false", "no", "n", "0", "-", "falsch", "nein", "faux"}


@dataclass(frozen=True)
class Run:
    """One row of runs.csv, checked. `numbers` goes by column name, in the unit that the name gives."""

    name: str
    machine: str
    material: str
    numbers: dict[str, float]
    feed_zone: str = ""
    disc_position: str = ""
    pair: str = ""
    exclude: str = ""
    simulated: bool = False
    extra: dict[str, str] = field(default_factory=dict)  # the user's own columns, as typed
    extra_numbers: dict[str, float] = field(default_factory=dict)  # those of them that are numbers


@dataclass(frozen=True)
class _Entry:
    """A value, and all that is needed to read it or to say where it stands."""

    cell: Cell
    heading: Heading
    numbers: Numbers
    file: str
    where: str


def flag_misspelt(
    headings: Mapping[str, Heading], columns: Mapping[str, Column], file: str, log: Log
) -> None:
    """Warn of each unknown column whose name is close to a known one."""
    stems = {
        stem: name for name, column in columns.items() for stem in (name, *column.stems.split("|")) if stem
    }
    for name in headings:
        if name not in columns and (close := nearest(name, stems, cutoff=0.8)):
            message = (
                f"'{name}' is not a column that centrilab knows, so it has no effect. "
                f"Did you mean '{stems[close]}'?"
            )
            log.warn("misspelt_column", message, file=file)


def _flag_misspelt_zone(zone: str, known: list[str], run: str, file: str, log: Log) -> None:
    if zone and spelled(zone, known) not in known:
        swapped = next((one for one in known if sorted(one.casefold()) == sorted(zone.casefold())), None)
        if close := swapped or nearest(zone, known, cutoff=0.85):
            message = (
                f"The feed zone '{zone}' counts as a design of its own. Did you mean '{close}'? If not, "
                "list it in config.yaml."
            )
            log.warn("misspelt_feed_zone", message, run, file)


def _defaults(given: Mapping[str, str], file: str, numbers: Numbers, log: Log) -> dict[str, _Entry]:
    entries = {}
    for key, value in given.items():
        heading = match_heading(key, RUNS) or Heading(key, None, key)
        entries[heading.name] = _Entry(value, heading, numbers, file, f"key '{key}'")
    known = {**RUNS, "title": Column(), "notes": Column(), "tracer": Column(), "decimal": Column()}
    flag_misspelt({name: entry.heading for name, entry in entries.items()}, known, file, log)
    return entries


def _extras(entries: Mapping[str, _Entry]) -> tuple[dict[str, str], dict[str, float]]:
    texts, values = {}, {}
    for name, entry in entries.items():
        texts[name] = as_text(entry.cell)
        if is_number(entry.cell) and not re.match(
            r"0\d|\d{16}|\d+[eE]\d", texts[name]
        ):  # not a code like 007
            try:
                values[name] = entry.numbers.read(entry.cell)
            except InputError:
                continue
            texts[name] = as_text(values[name]) if "," in texts[name] else texts[name]
    return texts, values


def _check_together(numbers: Mapping[str, float], needed: list[str], texts: Mapping[str, str]) -> None:
    if missing := [name for name in needed if name not in numbers and name not in texts]:
        raise InputError(
            f"no value for {', '.join(missing)}. Give it here or in trial.yaml.", "missing_value"
        )
    for one, other in (("k", "n"), ("curve_k", "curve_n")):
        if (one in numbers) != (other in numbers):
            raise InputError(f"{one} and {other} must be given together.", "missing_value")
    if numbers.get("discs", 0) % 1:
        raise InputError(f"discs must be a whole number, not {numbers['discs']:g}.", "bad_value")
    if numbers.get("supernatant_flow_L_h", 0) > numbers.get("flow_L_h", float("inf")):
        raise InputError("supernatant_flow_L_h is above flow_L_h.", "bad_value")


def _run(
    name: str, entries: Mapping[str, _Entry], config: Config, sheet: str, where: str, log: Log
) -> Run | None:
    texts, numbers, before = {}, {}, len(log.problems)
    for key, entry in entries.items():
        if key not in RUNS:
            continue
        with log.catching(entry.file, name, entry.where):
            if RUNS[key].unit is not None:
                numbers[key] = read_number(entry.cell, entry.heading, RUNS[key], entry.numbers)
            elif key in ("machine", "material"):
                texts[key] = defined(
                    as_text(entry.cell), config.machines if key == "machine" else config.materials, key
                )
            else:
                texts[key] = as_text(entry.cell)
            if key == "simulated" and texts[key].casefold() not in _YES | _NO:
                raise InputError(f"should be true or false, not '{texts[key]}'.", "bad_value")
    if len(log.problems) > before:
        return None
    with log.catching(sheet, name, where):
        needed = ["machine", "material", "flow_L_h", "speed_rpm", "temperature_C"]
        machine = config.machines.get(texts.get("machine", ""))
        if machine and machine.needs_discs:
            needed.append("discs")
        if machine and machine.type != "disc-stack":
            numbers.pop("discs", None)  # trial.yaml's, for the trial's other runs
        if machine and machine.type == "bottle":
            needed[2] = "flow_L_h" if "flow_L_h" in numbers else "spin_time_s"
            if "spin_time_s" in numbers:
                numbers["flow_L_h"] = (
                    numbers.get("spin_volume_mL", machine.volume_mL or 0.0) * 3.6 / numbers["spin_time_s"]
                )
        _check_together(numbers, needed, texts)
        exclude = texts.get("exclude", "")
        _flag_misspelt_zone(texts.get("feed_zone", ""), config.feed_zones, name, sheet, log)
        return Run(
            name,
            texts["machine"],
            texts["material"],
            numbers,
            spelled(texts.get("feed_zone", ""), config.feed_zones),
            texts.get("disc_position", ""),
            texts.get("pair", ""),
            "" if exclude.casefold() in _NO else exclude,
            texts.get("simulated", "").casefold() in _YES,
            *_extras({key: entry for key, entry in entries.items() if key not in RUNS}),
        )
    return None


def read_runs(
    sheet: Sheet,
    defaults: Mapping[str, str],
    defaults_file: str,
    defaults_numbers: Numbers,
    config: Config,
    log: Log,
) -> dict[str, Run | None]:
    """Every run by name; None for one that was refused."""
    shared = _defaults(defaults, defaults_file, defaults_numbers, log)
    flag_misspelt(sheet.headings, RUNS, sheet.file, log)
    for heading in sheet.headings.values():
        column = RUNS.get(heading.name)
        if (
            column
            and column.unit
            and heading.unit != column.unit
            and not column.needs_unit
            and not heading.unit
        ):
            log.note(f"{sheet.file}: '{heading.typed}' names no unit, and was read as {column.unit}.")
    runs: dict[str, Run | None] = {}
    for where, cells in sheet.rows:
        name = as_text(cells.get("run", ""))
        if not name:
            log.error("missing_value", f"{sheet.file}, {where}: the run has no name.", file=sheet.file)
        elif name.casefold().rstrip(":") in _SUMMARIES and len(sheet.rows) > 1:
            message = f"{sheet.file}, {where}: '{name}' looks like a summary, so it is not taken as a run."
            log.warn("summary_row", message, file=sheet.file)
        elif name in runs:
            log.error(
                "duplicate_run", f"{sheet.file}, {where}: run '{name}' is listed twice.", name, sheet.file
            )
            runs[name] = None
        else:
            own = {
                key: _Entry(
                    cell,
                    sheet.headings[key],
                    sheet.numbers,
                    sheet.file,
                    f"{where}, column '{sheet.headings[key].typed}'",
                )
                for key, cell in cells.items()
                if not (key in RUNS and RUNS[key].unit is not None and is_empty(cell))
            }
            runs[name] = _run(name, shared | own, config, sheet.file, where, log)
    if not sheet.rows:
        log.error("no_runs", f"{sheet.file} lists no run.", file=sheet.file)
    return runs
