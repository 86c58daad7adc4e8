"""A campaign's results, worked out when they are asked for and written nowhere."""

import json
from typing import Any

from centrilab.campaign.config import Campaign
from centrilab.campaign.survey import Survey
from centrilab.pipeline.fingerprints import bins_the_same, common_key
from centrilab.pipeline.steps import STEPS, Task
from centrilab.pipeline.store import Job, Store, sha256


class InMemory(Store):
    """It makes no pages. A trial's job that would come out as it did in `like` is taken from there."""

    def __init__(self, campaign: Campaign, contents: Survey, like: "InMemory | None" = None) -> None:
        super().__init__(campaign.results)
        self._files: dict[str, bytes] = {}
        self._campaign = campaign
        self._contents = contents
        self._like = like

    def _would_repeat(self, job: Job, receipt: dict[str, Any]) -> bool:
        config = self._campaign.config
        if receipt.get("settings") != common_key(config, job.step):
            return False
        if job.step == "bin":
            return bins_the_same(receipt, config, self._contents.trials[job.trial])
        earlier = [Job("bin", job.trial)] if job.step == "fit" else [Job("fit", job.trial), Job("calibrate")]
        return all(sha256(self.record(other)) == receipt["records"].get(other.result) for other in earlier)

    def record(self, job: Job) -> bytes:
        if job.result not in self._files:
            like = self._like
            if like and job.trial and self._would_repeat(job, like.receipt(job)):
                self._files |= {name: like._files[name] for name in (job.result, job.file("files"))}
            else:
                STEPS[job.step](Task(self._campaign, self, job, self._contents, pages=False))
        return self._files[job.result]

    def read(self, name: str) -> bytes | None:
        return self._files.get(name)

    def write(self, name: str, content: bytes) -> None:
        self._files[name] = content

    def receipt(self, job: Job) -> dict[str, Any]:
        return dict(json.loads(self._files.get(job.file("files"), b'{"files": {}}')))
