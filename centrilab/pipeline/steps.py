"""One function for each rule: stored records in, stored records and published files out."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from centrilab.campaign.config import Campaign, Config
from centrilab.campaign.folders import account_for_campaign, survey, trial_folders
from centrilab.files.ledger import Ledger, files_below
from centrilab.pipeline.fingerprints import (
    common_key,
    digest,
    listing_key,
    loose_key,
    materials_key,
    software,
    versions,
)
from centrilab.pipeline.store import Job, Store, read_json
from centrilab.problems.log import Problem
from centrilab.report.charts.campaign_charts import campaign_charts, zone_styles
from centrilab.report.charts.picture_cache import PictureCache
from centrilab.report.charts.run_figures import asked_figures
from centrilab.report.documents.writeup import tracer_tables, writeup_files, writeup_tables
from centrilab.report.tables import result_tables as tables
from centrilab.report.tables.result_tables import balance_table
from centrilab.report.tables.table import Table
from centrilab.stages.bin.bin_trial import bin_trial, empty_trial
from centrilab.stages.calibrate.calibrate_campaign import calibrate_campaign
from centrilab.stages.calibrate.calibration_file import borrowed_calibrations
from centrilab.stages.compare.compare_campaign import compare_campaign
from centrilab.stages.fit.fit_trial import fit_trial
from centrilab.stages.invert.invert_trial import invert_trial
from centrilab.stages.results.campaign_results import Calibrations, Comparison
from centrilab.stages.results.storing import Stored
from centrilab.stages.results.trial_results import TrialRecord, TrialSummary

R = TypeVar("R", bound=Stored)


@dataclass
class Task:
    """A job, and what it will put in its stamp."""

    campaign: Campaign
    store: Store
    job: Job
    folder: Path  # the trial's own
    pages: bool
    stamp: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.stamp["settings"] = common_key(self.config)

    @property
    def config(self) -> Config:
        """The campaign's config."""
        return self.campaign.config

    @property
    def trial_path(self) -> str:
        """The trial's path among the trials, which is its name."""
        return self.folder.relative_to(self.campaign.trials).as_posix()

    def raw(self, step: str, trial: str = "") -> bytes:
        """The JSON that an earlier job stored."""
        return self.store.record(Job(step, trial))

    def load(self, kind: type[R], step: str, trial: str = "") -> R:
        """The result that an earlier job stored."""
        return kind.from_json(self.raw(step, trial))

    def every(self, kind: type[R], step: str) -> Iterator[R]:
        """Each trial's result of a step, one at a time."""
        return (self.load(kind, step, trial) for trial in trial_folders(self.campaign))

    def key(self, *inputs: bytes) -> str:
        """A hash of the settings and these inputs."""
        return digest(common_key(self.config), *inputs)

    def repeats(self, key: str) -> bool:
        """Whether this job has already been done on the same inputs, so that there is nothing to redo."""
        return self.store.published_key(self.job) == key and self.store.path(self.job, "json").is_file()

    @contextlib.contextmanager
    def pictures(self) -> Iterator[PictureCache]:
        """The pictures that this job drew last time. Those that it now uses are kept for the next."""
        path = self.store.path(self.job, "pictures")
        pictures = PictureCache.from_archive(software(), path.read_bytes() if path.is_file() else b"")
        yield pictures
        if pictures.used and pictures.used != pictures.earlier:
            self.store.write(path, pictures.archive())

    def save(self, record: Stored | None, files: Mapping[str, bytes], key: str) -> None:
        """Store the job's result, and publish its files under this key."""
        self.store.write_json(
            self.store.path(self.job, "files"), read_json(self.store.path(self.job, "files")) | {"key": ""}
        )
        if record is not None:
            self.store.write(self.store.path(self.job, "json"), record.to_json())
        prefix = f"trials/{self.job.trial}/" if self.job.trial else ""
        self.store.publish(self.job, {prefix + name: content for name, content in files.items()}, key)


def _csv(*published: Table) -> dict[str, bytes]:
    return {f"tables/{table.name}.csv": table.csv() for table in published}


def _if_filled(table: Table) -> dict[str, bytes]:
    return {f"{table.name}.csv": table.csv()} if table.rows else {}


@lru_cache(maxsize=1)
def _calibrations(raw: bytes) -> Calibrations:
    return Calibrations.from_json(raw)


def _report_key(task: Task, trial: str) -> str:
    return digest(
        software(), task.config.report.model_dump_json(exclude={"figures"}), task.raw("invert", trial)
    )


def _withdraw_outdated_reports(task: Task, trials: Iterable[TrialSummary]) -> None:
    """With --tables-only no report is made anew, and one that shows older numbers must not stay."""
    for trial in trials:
        report = Job("report", trial.id)
        key = task.store.published_key(report)
        if not key or key != _report_key(task, trial.id):
            task.store.withdraw(report)


def bin_step(task: Task) -> None:
    """Read a trial's folder."""
    files = files_below(task.folder)
    ledger = Ledger(task.folder)
    trial = bin_trial(ledger, files, task.config, task.trial_path)
    task.save(replace(trial, id=task.job.trial), {}, task.key())
    words = None if trial.log.errors else trial.material_words  # an error may suggest any material
    task.stamp |= {
        "files": listing_key(files),
        "read": ledger.sums,
        "material_words": words,
        "materials": materials_key(task.config, words),
    }


def fit_step(task: Task) -> None:
    """Fit a trial's runs, and publish their grade efficiency."""
    binned = task.raw("bin", task.job.trial)
    key = task.key(binned)
    if task.repeats(key):
        return
    trial = fit_trial(TrialRecord.from_json(binned), task.config.materials, task.config.analysis)
    files = {"grade_efficiency.csv": tables.efficiency_table(trial).csv()}
    files |= _if_filled(tables.candidates_table(trial.runs)) | _if_filled(balance_table(trial.runs))
    task.save(trial, files, key)


def calibrate_step(task: Task) -> None:
    """Calibrate each machine, and publish the calibration's tables."""
    ledger = Ledger(task.campaign.root)
    borrowed = borrowed_calibrations(task.config.machines, task.campaign.results, ledger)
    calibrations = calibrate_campaign(task.every(TrialRecord, "fit"), task.config, borrowed)
    task.save(calibrations, _csv(*tables.calibration_tables(calibrations)), task.key())
    task.stamp |= {"trials": listing_key(trial_folders(task.campaign)), "read": ledger.sums}


def invert_step(task: Task) -> None:
    """Invert a trial's runs."""
    fitted = task.raw("fit", task.job.trial)
    calibrated = task.raw("calibrate")
    key = task.key(fitted, calibrated)
    if not task.repeats(key):
        trial = invert_trial(TrialRecord.from_json(fitted), _calibrations(calibrated), task.config.materials)
        task.save(trial, _if_filled(tables.direct_table(trial.runs)), key)


def report_step(task: Task) -> None:
    """Publish a trial's page and figures."""
    key = _report_key(task, task.job.trial)
    if task.store.published_key(task.job) != key:
        from centrilab.report.pages.trial_page import trial_report

        trial = task.load(TrialRecord, "invert", task.job.trial)
        with task.pictures() as pictures:
            files = trial_report(trial, task.config.report, versions(), pictures)
        task.save(None, files, key)


def compare_step(task: Task) -> None:
    """Compare the designs, and publish those tables."""
    analysis = task.config.analysis
    trials = list(task.every(TrialSummary, "invert"))
    comparison = compare_campaign(trials, analysis.compare, analysis.reference_feed_zone)
    task.save(comparison, _csv(*tables.comparison_tables(comparison)), task.key())


def summary_step(task: Task) -> None:
    """Publish the campaign's tables, workbook, write-up and page."""
    from centrilab.report.documents.excel import workbook
    from centrilab.report.documents.word import Writeup, word_document

    trials = list(task.every(TrialSummary, "invert"))
    calibrations = task.load(Calibrations, "calibrate")
    comparison = task.load(Comparison, "compare")
    if not task.pages:
        _withdraw_outdated_reports(task, trials)
    unreported = set()
    for trial in trials if task.pages else ():
        failure = read_json(task.store.path(Job("report", trial.id), "done")).get("failure")
        if failure:
            trial.log.error(*failure)
            unreported.add(trial.id)
    loose_files = survey(task.campaign).loose_files
    problems: list[Problem] = account_for_campaign(task.campaign, loose_files).problems
    problems += [problem for problem in calibrations.problems if not problem.trial]
    problems += comparison.problems
    problems += [problem for trial in trials for problem in trial.log.problems]
    runs = tables.runs_table(trials)
    every_run = [run for trial in trials for run in trial.runs]
    rows = [row for run, row in zip(every_run, runs.rows, strict=True) if run.counts_in_comparisons]
    asked = asked_figures(task.config.report.figures, replace(runs, rows=rows), zone_styles(calibrations))
    problems += asked.log.problems
    listed = tables.problems_table(problems)
    counts = tables.counts_table((trial.name, count) for trial in trials for count in trial.counts)
    writeup = writeup_tables(every_run, runs.rows) + tracer_tables(trials)
    across = [*tables.calibration_tables(calibrations), *tables.comparison_tables(comparison)]
    files = (
        _csv(runs, counts, listed)
        | writeup_files(writeup)
        | {"campaign.xlsx": workbook([runs, *across, *writeup, counts, listed])}
    )
    charts = None
    with task.pictures() as pictures:
        if task.pages:
            from centrilab.report.pages.campaign_page import campaign_page
            from centrilab.report.pages.gallery import Gallery

            counting = [run for run in every_run if run.counts_in_comparisons]
            charts = campaign_charts(counting, rows, calibrations, comparison, task.config.analysis)
            charts.asked = asked.charts
            named = {table.name: table for table in across}
            gallery = Gallery(task.config.report, pictures)
            files |= campaign_page(
                trials, unreported, problems, charts, calibrations, comparison, named, gallery
            )
        for_word = Writeup(task.config, trials, calibrations, comparison, across + writeup, charts, pictures)
        files["writeup/campaign.docx"] = word_document(for_word)
    task.save(None, files, task.key())
    errors = [problem for problem in problems if problem.severity == "error"]
    task.stamp |= {
        "pages": task.pages,
        "loose": loose_key(task.campaign, loose_files),
        "trials": len(trials),
        "runs": sum(len(trial.runs) for trial in trials),
        "failed": [trial.name for trial in trials if trial.log.errors],
        "errors": len(errors),
        "first_errors": [str(problem) for problem in errors[:5]],
        "warnings": len(problems) - len(errors),
    }


def record_failure(task: Task, code: str, message: str) -> None:
    """Stand in for a trial's job that crashed, so that the others finish. It is tried again next time."""
    task.store.withdraw(task.job)
    task.store.withdraw(Job("report", task.job.trial))
    if task.job.step != "report":
        record = replace(empty_trial(task.trial_path), id=task.job.trial)
        record.log.error(code, message)
        task.save(record, {}, "failed")
    task.stamp = {"retry": True, "failure": [code, message]}


STEPS: dict[str, Callable[[Task], None]] = {
    "bin": bin_step,
    "fit": fit_step,
    "calibrate": calibrate_step,
    "invert": invert_step,
    "report": report_step,
    "compare": compare_step,
    "summary": summary_step,
}
