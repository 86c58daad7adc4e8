# The analysis of a campaign: measure.smk takes each trial from its counts to its curves, interpret.smk
# calibrates and compares across trials, and publish.smk writes the pages. See docs/reference/workflow.md.
#
# Each rule is one call into the package, and hands on its result as a JSON record in results/.work.
# The tables and pages are marked update(), so that they stay in place until their new version is whole.

from pathlib import Path

from centrilab.pipeline.rules import Rules

CAMPAIGN = Rules(workflow, config)
RESULTS = Path(CAMPAIGN.results)
WORK = RESULTS / ".work"


wildcard_constraints:
    trial=r"[A-Za-z0-9_.\-]+",


rule all:
    input:
        WORK / "summary.json",
    localrule: True


include: "workflow/measure.smk"
include: "workflow/interpret.smk"
include: "workflow/publish.smk"


onstart:
    CAMPAIGN.start()


onsuccess:
    CAMPAIGN.finish()
