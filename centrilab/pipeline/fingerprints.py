"""Hashes of all that a result depends on, and which jobs they show to be out of date.

Snakemake goes by times and by its own records, which miss an edit that keeps its time and are lost with
`.snakemake`. So each job's receipt is checked against the files as they are now. Snakemake is told which jobs
fail that check, and finds for itself which others follow from them.
"""

import hashlib
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import centrilab
from centrilab.campaign.config import Campaign, Config
from centrilab.campaign.survey import Survey, TrialSource
from centrilab.files.ledger import checksum
from centrilab.pipeline.store import CAMPAIGN_STEPS, PUBLISHING_STEPS, TRIAL_STEPS, Job, Store, sha256

LIBRARIES = ("numpy", "scipy", "chemicals", "matplotlib")


def digest(*parts: str | bytes) -> str:
    """One SHA-256 of all the parts."""
    total = hashlib.sha256()
    for part in parts:
        data = part if isinstance(part, bytes) else part.encode(errors="surrogateescape")
        total.update(b"%d:" % len(data) + data)
    return total.hexdigest()


@cache
def versions() -> dict[str, str]:
    """The versions of centrilab and of the libraries behind its numbers."""
    return {"centrilab": centrilab.__version__} | {name: version(name) for name in LIBRARIES}


@cache
def software() -> str:
    """Changes with centrilab's version or source, and with the libraries behind its numbers."""
    package = Path(centrilab.__file__).parent
    sources = sorted([*package.rglob("*.py"), *(package / "report" / "templates").iterdir()])
    return digest(*versions().values(), *(path.read_bytes() for path in sources if path.is_file()))


def settings_key(config: Config) -> str:
    """Changes with the software, and with anything in the config."""
    return digest(software(), config.model_dump_json())


def common_key(config: Config, step: str) -> str:
    """Changes with the software, and with the parts of the config that a step may use, but for its materials.

    A trial's record holds the materials that it uses, so a change to them reaches each later step with it.
    """
    unused = {"materials"} if step in PUBLISHING_STEPS else {"materials", "report"}
    return digest(software(), config.model_dump_json(exclude=unused))


def materials_key(config: Config, words: Collection[str] | None) -> str:
    """Changes with the materials that have one of these names in lower case; given None, with any."""
    named = [name for name in config.materials if words is None or name.casefold() in words]
    return digest(*(name + config.materials[name].model_dump_json() for name in named))


def listing_key(names: Iterable[str]) -> str:
    """Changes when a name is added, removed or changed."""
    return digest(*names)


def source_key(source: TrialSource) -> str:
    """Changes with the names of a trial's files, and with what the logbook and the patterns give it."""
    return digest(source.given(), *source.files())


def bins_the_same(receipt: Mapping[str, Any], config: Config, source: TrialSource) -> bool:
    """Whether a trial's materials, and the listing of its inputs, are those of its `bin` receipt."""
    materials = materials_key(config, receipt["material_words"])
    return bool(receipt["materials"] == materials and receipt["listing"] == source_key(source))


def loose_key(contents: Survey) -> str:
    """Changes with the campaign's own problems: of its config and logbook, and of files in no trial."""
    return digest(*map(repr, contents.account.problems))


class Receipts:
    """Checks the receipts of a campaign's jobs. Each file is read once, and nothing is written."""

    def __init__(self, campaign: Campaign, store: Store) -> None:
        self._campaign = campaign
        self._store = store
        self._settings = {step: common_key(campaign.config, step) for step in TRIAL_STEPS | CAMPAIGN_STEPS}
        self._sums: dict[str, str | None] = {}

    def _sum(self, name: str) -> str | None:
        if name not in self._sums:
            content = self._store.read(name)
            self._sums[name] = None if content is None else sha256(content)
        return self._sums[name]

    def holds(self, job: Job, receipt: Mapping[str, Any]) -> bool:
        """Whether the job finished under these settings, and the results that it read and wrote stand."""
        if receipt.get("settings") != self._settings[job.step] or receipt.get("retry"):
            return False
        return all(
            self._sum(name) == total for name, total in (receipt["records"] | receipt["files"]).items()
        )

    def _is_current(self, job: Job, contents: Survey, pages: bool) -> bool:
        receipt = self._store.receipt(job)
        if not self.holds(job, receipt):
            return False
        campaign = self._campaign
        root = contents.trials[job.trial].root if job.trial else campaign.root
        if any(checksum(f"{root}/{name}") != total for name, total in receipt.get("read", {}).items()):
            return False
        if job.step == "bin":
            return bins_the_same(receipt, campaign.config, contents.trials[job.trial])
        if "pages" in receipt and (pages > receipt["pages"] or receipt["loose"] != loose_key(contents)):
            return False
        return bool(job.trial or receipt["trials"] == listing_key(contents.trials))

    def out_of_date(self, contents: Survey, pages: bool) -> list[Job]:
        """The jobs whose own receipts do not hold. Without `pages`, no trial's page is asked for."""
        steps = sorted(TRIAL_STEPS if pages else TRIAL_STEPS - {"report"})
        jobs = [
            *(Job(step, trial) for trial in contents.trials for step in steps),
            *map(Job, sorted(CAMPAIGN_STEPS)),
        ]
        return [job for job in jobs if not self._is_current(job, contents, pages)]
