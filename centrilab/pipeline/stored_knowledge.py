"""Reading back what a campaign has learnt."""

from centrilab.campaign.config import Campaign
from centrilab.campaign.folders import trial_folders
from centrilab.pipeline.staleness import stale_jobs
from centrilab.pipeline.store import Job, Store
from centrilab.prediction.plan import Knowledge
from centrilab.stages.compare.compare_campaign import Comparison
from centrilab.stages.records import Calibrations, TrialSummary


def is_current(campaign: Campaign) -> bool:
    """Whether the stored numbers follow from the inputs as they are now. Takes no lock, and writes
    nothing.
    """
    stale = stale_jobs(campaign, trial_folders(campaign), Store(campaign.results), pages=False)
    return all(job.step in ("report", "summary") for job in stale)


def stored_knowledge(campaign: Campaign) -> tuple[Knowledge, list[str]]:
    """Of a campaign that is current; also a warning for each kind of thing that it refused."""

    def raw(step: str, trial: str = "") -> bytes:
        return Store(campaign.results).path(Job(step, trial), "json").read_bytes()

    trials = [TrialSummary.model_validate_json(raw("invert", trial)) for trial in trial_folders(campaign)]
    for trial in trials:
        for run in trial.runs:
            run.words["trial"] = trial.id
    runs = [run for trial in trials for run in trial.runs if run.breaks and run.counts_in_comparisons]
    calibrations, laws = (
        Calibrations.model_validate_json(raw("calibrate")),
        Comparison.model_validate_json(raw("compare")).laws,
    )
    warnings = [problem.message for problem in calibrations.problems if problem.severity == "error"]
    if failed := [trial.name for trial in trials if trial.log.errors]:
        warnings.append(f"Data that was refused plays no part here: see trial {', '.join(failed[:5])}.")
    inverted = [run for run in runs if "sheared_median_um" in run.values]
    return Knowledge(campaign.config, calibrations, laws, inverted), warnings
