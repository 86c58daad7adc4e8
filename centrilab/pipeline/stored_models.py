"""Reading back what a campaign has learnt."""

from centrilab.campaign.config import Campaign
from centrilab.campaign.survey import Survey, survey
from centrilab.pipeline.fingerprints import Receipts
from centrilab.pipeline.store import PUBLISHING_STEPS, Job, Store
from centrilab.prediction.plan import CampaignModels
from centrilab.stages.results.campaign_results import Calibrations, Comparison
from centrilab.stages.results.trial_results import TrialSummary


def is_current(campaign: Campaign, contents: Survey | None = None) -> bool:
    """Whether the stored numbers follow from the inputs as they are now. Nothing is locked or written."""
    receipts = Receipts(campaign, Store(campaign.results))
    stale = receipts.out_of_date(contents or survey(campaign), pages=False)
    return all(job.step in PUBLISHING_STEPS for job in stale)


def stored_models(campaign: Campaign) -> tuple[CampaignModels, list[str]]:
    """What a campaign has learnt, and a warning for each kind of thing that it refused.

    Results that are out of date, as read-only ones may be, are worked out afresh in memory.
    """
    store = Store(campaign.results)
    contents = survey(campaign)
    if not is_current(campaign, contents):
        from centrilab.pipeline.in_memory import InMemory

        store = InMemory(campaign, contents)
    trials = [TrialSummary.from_json(store.record(Job("invert", trial))) for trial in contents.trials]
    calibrations = Calibrations.from_json(store.record(Job("calibrate")))
    comparison = Comparison.from_json(store.record(Job("compare")))
    runs = [run for trial in trials for run in trial.runs if run.counts_in_comparisons and run.has_duty]
    sheared_runs = [run for run in runs if run.breaks and run.sheared.median_um.known]
    with_yields = [run for run in runs if run.mass_yield.known]
    warnings = [problem.message for problem in calibrations.problems if problem.severity == "error"]
    failed = [trial.name for trial in trials if trial.log.errors]
    if failed:
        warnings.append(f"Data that was refused plays no part here: see trial {', '.join(failed[:5])}.")
    lysed = [run for run in runs if run.assays.lysis.known]
    models = CampaignModels(campaign.config, calibrations, comparison.laws, sheared_runs, with_yields, lysed)
    return models, warnings
