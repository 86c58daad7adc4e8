"""A trial's folder to checked runs, with their counts in intervals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from centrilab.analysis.curves.efficiency import Efficiency
from centrilab.analysis.signals.turbidity import Reading
from centrilab.analysis.sizes.count_errors import TrialErrors
from centrilab.campaign.account import Account, Place
from centrilab.campaign.config import Analysis, Config
from centrilab.campaign.folders import safe_name, shown_name
from centrilab.campaign.measurements import Listed
from centrilab.campaign.run import Run
from centrilab.campaign.survey import TrialSource
from centrilab.campaign.trial import Trial, account_for_unread, load_trial
from centrilab.campaign.turbidity_times import TurbidityRow
from centrilab.files.ledger import Ledger
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.log import Log
from centrilab.stages.bin.bin_run import bin_run, learn_errors, with_other_instruments
from centrilab.stages.bin.by_instrument import listed_instruments, on_one_instrument
from centrilab.stages.bin.dilutions import with_dilutions
from centrilab.stages.bin.exposure import Measured
from centrilab.stages.bin.selection import check_copies_across_runs, select
from centrilab.stages.bin.single_counts import compare_repeats, count_results, with_counts
from centrilab.stages.bin.size_files import SizeFiles
from centrilab.stages.bin.tracer_test import trial_tracer
from centrilab.stages.conditions import run_conditions
from centrilab.stages.results.run_results import RunRecord
from centrilab.stages.results.trial_results import TrialRecord


def _with_conditions(run: Run, trial: Trial, config: Config, account: Account) -> RunRecord | None:
    """The run with its conditions and nothing measured; None if it cannot be."""
    material = config.materials[run.material]
    with account.catching("runs.csv", run.name, f"run {run.name}"):
        conditions = run_conditions(run.operation, config.machines[run.machine], material, run.feed_zone)
        if conditions.density_kg_m3 < conditions.liquid_density_kg_m3:
            account.note(
                f"The particles of {run.material} ({conditions.density_kg_m3:g} kg/m³) are lighter than "
                "their liquid, so they rise: the yield is their share in the light phase, and the "
                "supernatant is the heavy phase. If they should sink, check both densities."
            )
        record = RunRecord(run, conditions, breaks=material.shear_sensitive, trial=account.trial)
        if record.has_duty or conditions.is_other_separator or not trial.has_measurements(run.name):
            return record
        message = (
            f"runs.csv: run {run.name} has measurements, so it needs its flow, speed, discs and temperature."
        )
        account.error(ErrorCode.MISSING_VALUE, message, run.name, "runs.csv")
    return None


def _with_sheets(run: RunRecord, rows: Sequence[TurbidityRow], trial: Trial, account: Account) -> RunRecord:
    """The run with its turbidity readings, and any curve that was worked out elsewhere."""
    name = run.name
    readings: dict[str, list[Reading]] = {}
    for row in rows:
        readings.setdefault(row.stream, []).append(row.reading)
    points = trial.curves.rows.get(name, [])
    for point in points if run.binned else ():
        account.unused(point.place, f"run {name} has raw files, which win")
    operation = run.operation
    outside = [
        point
        for point in points
        if point.size_um < operation.size_min_um or point.size_um > operation.size_max_um
    ]
    for point in outside:
        account.unused(point.place, f"it lies outside the size limits of run {name}")
    points = [point for point in points if point not in outside]
    if not points:
        return replace(run, readings=readings)
    curve = Efficiency.tabulated([point.size_um for point in points], [point.efficiency for point in points])
    return replace(run, readings=readings, efficiency=curve)


@dataclass(frozen=True)
class _ReadRun:
    """A run whose files have been read, and not yet binned."""

    record: RunRecord
    files: list[Measured]
    unread: list[Listed]
    readings: list[TurbidityRow]


def _read_run(
    run: Run,
    trial: Trial,
    size_files: SizeFiles,
    instruments: Mapping[str, str],
    config: Config,
    account: Account,
) -> _ReadRun | None:
    read = [(row, size_files.measured(row, run.name)) for row in trial.listing.rows.get(run.name, [])]
    files = [file for _, file in read if file]
    unread = [row for row, file in read if file is None]
    if any(file.sample.simulated for file in files):
        run = replace(run, simulated=True)
    instrument, files = on_one_instrument(files, instruments, run.name, account)
    run, files, readings = with_dilutions(run, files, trial.turbidity.rows.get(run.name, []), account)
    record = _with_conditions(run, trial, config, account)
    if record is None:
        return None
    if trial.is_spoilt(run.name) or any(not row.exclude for row in unread):
        account.unused(Place("", f"all that belongs to run {run.name}"), "one of its inputs was refused")
        record = replace(record, refused=True)
    else:
        files = select(files, run.operation, run.name, account)
    for file in files:
        size_files.record_use(file)
    return _ReadRun(replace(record, instrument=instrument), files, unread, readings)


def _binned(
    run: _ReadRun, trial: Trial, analysis: Analysis, errors: TrialErrors, account: Account
) -> RunRecord:
    record, files = run.record, [file for file in run.files if not file.why_not]
    if record.refused:
        return record
    if any(file.stream != "blank" for file in files):
        try:
            record = with_other_instruments(bin_run(record, run.files, analysis, errors, account), run.files)
        except ValueError as error:
            names = ", ".join(dict.fromkeys(file.file for file in files))
            message = f"No result, because {error}. The files are {names[:400]}."
            account.error(ErrorCode.BAD_COUNTS, message, record.name, files[0].file)
            return replace(record, refused=True)
    return _with_sheets(record, run.readings, trial, account)


def _bin_runs(
    read: Sequence[_ReadRun], trial: Trial, analysis: Analysis, account: Account
) -> list[RunRecord]:
    """The runs, with the errors that the trial's repeats show, and each with its single counts."""
    files_by_run = {run.record.name: run.files for run in read if not run.record.refused}
    check_copies_across_runs(files_by_run, account)
    compared = compare_repeats(files_by_run, account)
    errors = learn_errors(files_by_run.values(), analysis)
    records = []
    for run in read:
        record = _binned(run, trial, analysis, errors, account)
        records.append(with_counts(record, compared.get(record.name), run.files, run.unread))
    return records


def _settings_used(runs: Sequence[Run], config: Config) -> dict[str, Any]:
    settings = {"analysis": config.analysis.model_dump(exclude_none=True)}
    if not config.analysis.count_errors.given:
        del settings["analysis"]["count_errors"]
    for run in runs:
        settings[f"machine {run.machine}"] = config.machines[run.machine].model_dump(exclude_defaults=True)
        settings[f"material {run.material}"] = config.materials[run.material].model_dump(
            exclude_defaults=True
        )
    return settings


def empty_trial(path: str) -> TrialRecord:
    """A trial with nothing in it, named by its path among the trials."""
    return TrialRecord(id=safe_name(path), name=shown_name(path), log=Log(shown_name(path)))


def bin_trial(source: TrialSource, config: Config, ledger: Ledger | None = None) -> TrialRecord:
    """The trial, read and binned. Bad data ends up in its log, and what was read in the `ledger`."""
    ledger = ledger or Ledger(source.root)
    empty = empty_trial(source.path)
    account = Account(empty.name)
    files = source.files()
    trial = load_trial(source, files, ledger, config, account)
    size_files = SizeFiles(ledger, config.formats, account)
    instruments = listed_instruments(trial.listing.rows)
    read = list(
        filter(None, (_read_run(run, trial, size_files, instruments, config, account) for run in trial.runs))
    )
    runs = _bin_runs(read, trial, config.analysis, account)
    for name in sorted(trial.listing.rows.keys() - {run.name for run in trial.runs}):
        for listed in trial.listing.rows[name]:  # of a refused run, so that one pass names every problem
            if size_files.measured(listed, name):
                account.unused(Place(shown_name(listed.file)), f"run {name} was refused")
    size_files.record_unpicked()
    tracer = trial_tracer(trial.settings.tracer, ledger, runs, account)
    account_for_unread(source, files, ledger, trial, config, account)
    return replace(
        empty,
        log=account.copy(),
        title=trial.settings.title,
        notes=trial.settings.notes,
        runs=runs,
        counts=count_results(runs, trial.listing.rows),
        tracer=tracer,
        inputs=list(account.entries),
        checksums={shown_name(name): total for name, total in sorted(ledger.sums.items())},
        reference_feed_zone=config.analysis.reference_feed_zone,
        settings=_settings_used(trial.runs, config),
        material_words=sorted(account.material_words),
    )
