"""Which jobs are out of date.

Snakemake decides by times and by its own records, which miss an edit that keeps its mtime and are
lost with `.snakemake`. So each stamp holds the fingerprint of what its job read. Before Snakemake
looks, the stamps that no longer match are removed, with all that follow from them.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from centrilab.campaign.config import Campaign
from centrilab.campaign.folders import survey
from centrilab.files.ledger import checksum, files_below
from centrilab.pipeline.fingerprints import common_key, listing_key, loose_key, materials_key
from centrilab.pipeline.store import CAMPAIGN_STEPS, STEP_ORDER, TRIAL_STEPS, Job, Store, read_json


def _unchanged(stamp: Mapping[str, Any], root: Path) -> bool:
    return all(checksum(f"{root}/{name}") == total for name, total in stamp.get("read", {}).items())


def _reads_the_same(stamp: Mapping[str, Any], folder: Path, campaign: Campaign) -> bool:
    """Whether a trial's files, and the materials that they name, are as its `bin` job found them."""
    return (
        stamp["materials"] == materials_key(campaign.config, stamp["material_words"])
        and stamp["files"] == listing_key(files_below(folder))
        and _unchanged(stamp, folder)
    )


def stale_jobs(campaign: Campaign, trials: Mapping[str, Path], store: Store, pages: bool) -> list[Job]:
    """The jobs whose stamps must go, those that come last in the workflow first."""
    key = common_key(campaign.config)

    def current(job: Job) -> dict[str, Any]:
        stamp = read_json(store.path(job, "done"))
        whole = stamp.get("settings") == key and not stamp.get("retry") and store.published_key(job)
        has_record = job.step in ("report", "summary") or store.path(job, "json").is_file()
        return stamp if whole and has_record else {}

    stale: dict[str, set[str]] = {step: set() for step in TRIAL_STEPS}
    for trial, folder in trials.items():
        stamp = current(Job("bin", trial))
        if not (stamp and _reads_the_same(stamp, folder, campaign)):
            stale["bin"].add(trial)
    stale["fit"] = {trial for trial in trials if trial in stale["bin"] or not current(Job("fit", trial))}
    stamp = current(Job("calibrate"))
    calibrate = (
        bool(stale["fit"])
        or stamp.get("trials") != listing_key(trials)
        or not _unchanged(stamp, campaign.root)
    )
    stale["invert"] = {trial for trial in trials if calibrate or not current(Job("invert", trial))}
    stale["report"] = {
        trial for trial in trials if trial in stale["invert"] or not current(Job("report", trial))
    }
    compare = bool(stale["invert"]) or not current(Job("compare"))
    stamp = current(Job("summary"))
    summary = compare or not stamp or (bool(stale["report"]) if stamp["pages"] else pages)
    summary = summary or stamp["loose"] != loose_key(campaign, survey(campaign).loose_files)
    across = dict(zip(CAMPAIGN_STEPS, (calibrate, compare, summary), strict=True))
    jobs = []
    for step in reversed(STEP_ORDER):
        if step in stale:
            jobs += [Job(step, trial) for trial in trials if trial in stale[step]]
        elif across[step]:
            jobs.append(Job(step))
    return jobs
