"""One function for each rule: stored records in, stored records and published files out."""

import contextlib
import html
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, TypeVar

from centrilab.campaign.config import Campaign, Config
from centrilab.campaign.survey import Survey
from centrilab.files.ledger import Ledger
from centrilab.pipeline.execution import Outcome
from centrilab.pipeline.fingerprints import (
    Receipts,
    common_key,
    listing_key,
    loose_key,
    materials_key,
    software,
    source_key,
    versions,
)
from centrilab.pipeline.inputs_record import inputs_table
from centrilab.pipeline.store import Job, Store, sha256
from centrilab.problems.causes import causes
from centrilab.problems.log import Problem
from centrilab.report.campaign_results import CampaignResults
from centrilab.report.chapter.template import read_template
from centrilab.report.charts.picture_cache import PictureCache
from centrilab.report.documents.writeup import writeup_files
from centrilab.report.tables import result_tables as tables
from centrilab.report.tables.overview import overview_table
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
    """A job, and its receipt so far."""

    campaign: Campaign
    store: Store
    job: Job
    contents: Survey
    pages: bool
    anew: bool = False  # nothing that an earlier run made may be reused
    receipt: dict[str, Any] = field(default_factory=dict)
    finished: dict[str, bytes] = field(default_factory=dict)  # files to publish even if the rest fails

    def __post_init__(self) -> None:
        self.receipt = {"settings": common_key(self.config, self.job.step), "records": {}}
        if not self.job.trial:
            self.receipt["trials"] = listing_key(self.contents.trials)

    @property
    def config(self) -> Config:
        """The campaign's config."""
        return self.campaign.config

    def raw(self, step: str, trial: str = "") -> bytes:
        """The JSON that an earlier job handed on."""
        content = self.store.record(Job(step, trial))
        self.receipt["records"][Job(step, trial).result] = sha256(content)
        return content

    def load(self, kind: type[R], step: str, trial: str = "") -> R:
        """The result that an earlier job handed on."""
        return kind.from_json(self.raw(step, trial))

    def every(self, kind: type[R], step: str) -> Iterator[R]:
        """Each trial's result of a step, one at a time."""
        return (self.load(kind, step, trial) for trial in self.contents.trials)

    def is_done(self, job: Job) -> bool:
        """Whether a job that reads only records has been done on the present ones."""
        return Receipts(self.campaign, self.store).holds(job, self.store.receipt(job))

    @contextlib.contextmanager
    def pictures(self) -> Iterator[PictureCache]:
        """The pictures that this job drew last time. Those that it now uses are kept for the next."""
        name = self.job.file("pictures")
        pictures = PictureCache.from_archive(software(), b"" if self.anew else self.store.read(name) or b"")
        yield pictures
        if pictures.used and pictures.used != pictures.earlier:
            self.store.write(name, pictures.archive())

    def save(self, record: Stored | None, files: Mapping[str, bytes]) -> None:
        """Hand on the job's result, and publish its files."""
        prefix = f"trials/{self.job.trial}/" if self.job.trial else ""
        named = {prefix + name: content for name, content in files.items()}
        if record is not None:
            named[self.job.result] = record.to_json()
        self.store.publish(self.job, named, self.receipt, self.anew)


def _csv(*published: Table) -> dict[str, bytes]:
    return {f"tables/{table.name}.csv": table.csv() for table in published}


def _if_filled(table: Table) -> dict[str, bytes]:
    return {f"{table.name}.csv": table.csv()} if table.rows else {}


@lru_cache(maxsize=1)
def _calibrations(raw: bytes) -> Calibrations:
    return Calibrations.from_json(raw)


def bin_step(task: Task) -> None:
    """Read a trial's folder."""
    source = task.contents.trials[task.job.trial]
    listing = source_key(source)
    ledger = Ledger(source.root)
    trial = bin_trial(source, task.config, ledger)
    words = None if trial.log.errors else trial.material_words  # an error may suggest any material
    task.receipt |= {
        "listing": listing,
        "read": ledger.sums,
        "material_words": words,
        "materials": materials_key(task.config, words),
    }
    task.save(replace(trial, id=task.job.trial), {})


def fit_step(task: Task) -> None:
    """Fit a trial's runs, and publish their grade efficiency."""
    binned = task.load(TrialRecord, "bin", task.job.trial)
    trial = fit_trial(binned, task.config.materials, task.config.analysis)
    files = {"grade_efficiency.csv": tables.efficiency_table(trial).csv()}
    files |= _if_filled(tables.candidates_table(trial.runs)) | _if_filled(balance_table(trial.runs))
    task.save(trial, files)


def calibrate_step(task: Task) -> None:
    """Calibrate each machine, and publish the calibration's tables."""
    ledger = Ledger(task.campaign.root)
    borrowed = borrowed_calibrations(task.config.machines, task.campaign.results, ledger)
    calibrations = calibrate_campaign(task.every(TrialRecord, "fit"), task.config, borrowed)
    task.receipt["read"] = ledger.sums
    task.save(calibrations, _csv(*tables.calibration_tables(calibrations)))


def invert_step(task: Task) -> None:
    """Invert a trial's runs."""
    fitted = task.load(TrialRecord, "fit", task.job.trial)
    trial = invert_trial(fitted, _calibrations(task.raw("calibrate")), task.config.materials)
    task.save(trial, _if_filled(tables.direct_table(trial.runs)))


def report_step(task: Task) -> None:
    """Publish a trial's page and figures, unless its numbers came out as they were."""
    if task.anew or not task.is_done(task.job):
        from centrilab.report.pages.trial_page import trial_report

        trial = task.load(TrialRecord, "invert", task.job.trial)
        with task.pictures() as pictures:
            files = trial_report(trial, task.config.report, versions(), pictures)
        task.save(None, files)


def compare_step(task: Task) -> None:
    """Compare the designs, and publish those tables."""
    analysis = task.config.analysis
    trials = list(task.every(TrialSummary, "invert"))
    comparison = compare_campaign(trials, analysis.compare, analysis.reference_feed_zone, analysis.resolve)
    task.save(comparison, _csv(*tables.comparison_tables(comparison)))


def _unreported(task: Task, trials: Iterable[TrialSummary]) -> set[str]:
    """The trials whose pages failed, each of which is given that error.

    With --tables-only no page is made anew, and one that shows older numbers is removed.
    """
    failed = set()
    for trial in trials:
        report = Job("report", trial.id)
        receipt = task.store.receipt(report)
        if not task.pages:
            if receipt["files"] and not task.is_done(report):
                task.store.withdraw(report)
        elif "failure" in receipt:
            trial.log.error(*receipt["failure"])
            task.receipt["retry"] = True
            failed.add(trial.id)
    return failed


def _gathered(task: Task, trials: Sequence[TrialSummary]) -> CampaignResults:
    ledger = Ledger(task.campaign.root)
    template = read_template(task.config.report.template, ledger)
    task.receipt |= {"pages": task.pages, "loose": loose_key(task.contents), "read": ledger.sums}
    return CampaignResults(
        task.config,
        trials,
        task.load(Calibrations, "calibrate"),
        task.load(Comparison, "compare"),
        task.contents.account.problems,
        lambda trial: task.load(TrialRecord, "invert", trial.id),
        template,
    )


def workbook_step(task: Task) -> None:
    """Publish the campaign's tables as one workbook."""
    from centrilab.report.documents.excel import workbook

    results = _gathered(task, list(task.every(TrialSummary, "invert")))
    listed = tables.problems_table(results.problems)
    overview = overview_table(results.runs, task.config.analysis.compare)
    sheets = [overview, results.runs, *results.across_trials, *results.for_writeup, results.counts, listed]
    task.save(None, {"campaign.xlsx": workbook(sheets)})


def writeup_step(task: Task) -> None:
    """Publish the write-up: its tables as CSV and LaTeX, and the Word file."""
    from centrilab.report.chapter.document import chapter

    results = _gathered(task, list(task.every(TrialSummary, "invert")))
    task.finished = writeup_files(results.for_writeup, task.config.report.names)
    with task.pictures() as pictures:
        document = chapter(results, pictures if task.pages else None)
    task.save(None, task.finished | {task.job.result: document})


def summary_step(task: Task) -> None:
    """Publish the tables of all runs, counts and problems, and the campaign's page."""
    trials = list(task.every(TrialSummary, "invert"))
    unreported = _unreported(task, trials)
    results = _gathered(task, trials)
    if failure := task.store.receipt(Job("writeup")).get("failure"):
        unwritten = Problem("", "", "error", failure[0], Job("writeup").result, failure[1])
        results = replace(results, own_problems=[*results.own_problems, unwritten])
        task.receipt["retry"] = True
    problems = results.problems
    files = _csv(results.runs, results.counts, tables.problems_table(problems))
    materials = (run.material for run in results.every_run)
    files["inputs.csv"] = inputs_table(task.campaign, task.contents, task.store, materials).csv()
    if task.pages:
        from centrilab.report.pages.campaign_page import campaign_page
        from centrilab.report.pages.gallery import Gallery

        published = [
            name for step in ("workbook", "writeup") for name in task.store.receipt(Job(step))["files"]
        ]
        with task.pictures() as pictures:
            files |= campaign_page(results, unreported, published, Gallery(task.config.report, pictures))
    errors = [problem for problem in problems if problem.severity == "error"]
    outcome = Outcome(
        trials=len(trials),
        runs=len(results.runs.rows),
        failed=[trial.name for trial in trials if trial.log.errors],
        errors=len(errors),
        causes={gist: str(cause) for gist, cause in causes(errors).items()},
        warnings=len(problems) - len(errors),
        pages=task.pages,
    )
    task.save(outcome, files)


def record_failure(task: Task, code: str, message: str) -> None:
    """Stand in for a trial's job or a write-up that crashed, so that the others finish. It is tried again."""
    task.receipt |= {"retry": True, "failure": [code, message]}
    if task.job.step == "writeup":
        from centrilab.report.chapter.document import notice

        task.save(None, task.finished | {task.job.result: notice(message)})
        return
    trial = replace(empty_trial(task.contents.trials[task.job.trial].path), id=task.job.trial)
    trial.log.error(code, message)
    if task.job.step == "report":
        page = f'<!DOCTYPE html><meta charset="utf-8"><title>No report</title><p>{html.escape(message)}</p>'
        task.save(None, {"report.html": page.encode()})
    elif task.job.step == "fit":
        task.save(trial, {"grade_efficiency.csv": tables.efficiency_table(trial).csv()})
    else:
        task.save(trial, {})


STEPS: dict[str, Callable[[Task], None]] = {
    "bin": bin_step,
    "fit": fit_step,
    "calibrate": calibrate_step,
    "invert": invert_step,
    "report": report_step,
    "compare": compare_step,
    "workbook": workbook_step,
    "writeup": writeup_step,
    "summary": summary_step,
}
