"""Bin: a trial's folder to checked runs, with their counts in intervals."""

from collections.abc import Sequence
from dataclasses import replace

from centrilab.analysis.curves.efficiency import Efficiency
from centrilab.analysis.sizes.binning import bin_amounts, bin_counts
from centrilab.analysis.sizes.stream_sizes import size_counts, size_shares
from centrilab.campaign.account import Account, Place
from centrilab.campaign.config import Config
from centrilab.campaign.folders import safe_name, shown_name
from centrilab.campaign.runs import Run
from centrilab.campaign.trial import Trial, account_for_unread, load_trial
from centrilab.files.ledger import Ledger
from centrilab.problems.log import Log
from centrilab.stages.bin.count_checks import check_counts
from centrilab.stages.bin.exposure import Measured, as_counts
from centrilab.stages.bin.size_files import SizeFiles
from centrilab.stages.bin.tracer_test import check_sampling, tracer_test, with_flow
from centrilab.stages.conditions import conditions, flow_ratio
from centrilab.stages.records import RunRecord, TrialRecord


def bin_files(record: RunRecord, files: Sequence[Measured], config: Config, log: Log) -> None:
    """Size each stream, and bin the two together. Raises ValueError for files that give nothing."""
    name, analysis, ratio = record.run.name, config.analysis, flow_ratio(record.run.numbers)
    streams, absolute = as_counts(files, name, log)
    feed, supernatant, blanks = streams["feed"], streams["supernatant"], streams["blank"]
    counted = absolute and files[0].sample.kind == "counts"
    if blanks and not counted:
        log.warn(
            "blank_unused",
            "A blank can be taken only off counts, so it was left out. Subtract it in the instrument.",
            name,
        )
    if feed:
        record.feed = size_counts(feed, blanks) if counted else size_shares(feed)
        if not record.feed.volume.amounts.sum() > 0:
            raise ValueError("the feed holds no particles" + " once the blank is taken off" * bool(blanks))
    if supernatant:
        record.supernatant = size_counts(supernatant, blanks) if counted else size_shares(supernatant)
    if feed and supernatant and counted:
        record.binned = bin_counts(feed, supernatant, blanks, analysis.intervals, analysis.dilution_cv, ratio)
    elif feed and supernatant:
        record.binned = bin_amounts(feed, supernatant, analysis.intervals, absolute, ratio)
    elif supernatant or "yield" not in record.run.numbers:
        absent = "feed" if supernatant else "supernatant"
        log.warn(
            "missing_stream",
            f"samples.csv lists no {absent} file for this run, so its sizes give no curve.",
            name,
        )
    check_counts(record, files, log)


def _bin_run(run: Run, trial: Trial, shelf: SizeFiles, config: Config, log: Account) -> RunRecord | None:
    listed = trial.listing.rows.get(run.name, [])
    files = [one for one in (shelf.measured(row, run.name) for row in listed) if one]
    if any(one.sample.simulated for one in files):
        run = replace(run, simulated=True)
    record, material = None, config.materials[run.material]
    with log.catching("runs.csv", run.name, f"run {run.name}"):
        found = conditions(run.numbers, config.machines[run.machine], material, run.feed_zone)
        words = {"liquid_source": found.liquid_source}
        record = RunRecord(
            run=run,
            settling=found.settling,
            breaks=material.shear_sensitive,
            values=found.values,
            words=words,
        )
    if record is None:
        return None
    if not record.has_duty and any(
        run.name in sheet.rows for sheet in (trial.listing, trial.turbidity, trial.curves)
    ):
        message = (
            f"runs.csv: run {run.name} has measurements, so it needs its flow, speed, discs and temperature."
        )
        log.error("missing_value", message, run.name, "runs.csv")
        return None
    if trial.is_spoilt(run.name) or len(files) < len(listed):
        log.unused(Place("", f"all that belongs to run {run.name}"), "one of its inputs was refused")
        return record.model_copy(update={"refused": True})
    if any(one.stream != "blank" for one in files):
        try:
            bin_files(record, files, config, log)
        except ValueError as error:
            names = ", ".join(dict.fromkeys(one.file for one in files))
            log.error(
                "bad_counts",
                f"No result, because {error}. The files are {names[:400]}.",
                run.name,
                files[0].file,
            )
            return record.model_copy(update={"refused": True, "feed": None, "supernatant": None})
    for row in trial.turbidity.rows.get(run.name, []):
        record.readings.setdefault(row.stream, []).append(row.reading)
    points = trial.curves.rows.get(run.name, [])
    if points:
        sizes = [point.size_um for point in points]
        record.efficiency = Efficiency.tabulated(sizes, [point.efficiency for point in points])
    for point in points if record.binned else ():
        log.unused(point.place, f"run {run.name} has raw files, which win")
    return record


def empty_trial(folder_name: str) -> TrialRecord:
    name = shown_name(folder_name)
    return TrialRecord(id=safe_name(folder_name), name=name, log=Log(name))


def bin_trial(ledger: Ledger, files: Sequence[str], config: Config, path: str = "") -> TrialRecord:
    """Read the trial whose folder is the ledger's root, and lies at `path` among the trials.

    Bad data ends up in the record's log.
    """
    record = empty_trial(path or ledger.root.name)
    account = Account(record.name)
    trial = load_trial(files, ledger, config, account)
    record.title, record.notes = trial.settings.title, trial.settings.notes
    shelf = SizeFiles(ledger, config.formats, account)
    record.runs = [run for run in (_bin_run(run, trial, shelf, config, account) for run in trial.runs) if run]
    for name in sorted(trial.listing.rows.keys() - {run.name for run in trial.runs}):
        for listed in trial.listing.rows[name]:  # of a refused run, so that one pass names every problem
            shelf.measured(listed, name)
    record.log = Log(record.name, account.problems, account.notes)
    if file := trial.settings.tracer.file:
        with record.log.catching(file):
            record.tracer = tracer_test(
                ledger.read(file), with_flow(trial.settings.tracer, record.runs, record.log)
            )
            record.tracer.simulated |= bool(record.runs) and all(run.run.simulated for run in record.runs)
            for message in record.tracer.times.warnings:
                record.log.warn("tracer_doubtful", f"{file}: {message}", file=file)
            account.used(Place(shown_name(file), record.tracer.source), "as the tracer test")
            for part in record.tracer.unused:
                account.unused(Place(shown_name(file)), part)
            check_sampling(record.tracer, record.runs, record.log)
    account_for_unread(files, ledger.sums, trial, account)
    record.inputs = list(account.entries)
    record.checksums = {shown_name(name): total for name, total in sorted(ledger.sums.items())}
    record.settings = {"analysis": config.analysis.model_dump(exclude_none=True)}
    for run in trial.runs:
        record.settings[f"machine {run.machine}"] = config.machines[run.machine].model_dump(
            exclude_defaults=True
        )
        record.settings[f"material {run.material}"] = config.materials[run.material].model_dump(
            exclude_defaults=True
        )
    return record
