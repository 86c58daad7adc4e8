# bin → fit → calibrate → invert → report, and compare → summary.
# Each rule is one call into the package. Its declared output is a stamp in results/.work;
# workflow/results.smk names the tables and pages that follow from the stamps. See docs/workflow.md.

from centrilab.pipeline.rules import Rules
from centrilab.pipeline.targets import TABLES

CAMPAIGN = Rules(workflow, config)


wildcard_constraints:
    trial=r"[A-Za-z0-9_.\-]+",


localrules:
    all,
    verdict,


onstart:
    CAMPAIGN.unthrottle(workflow)
    CAMPAIGN.keep_termination_handler()


rule all:
    input:
        CAMPAIGN.targets,


include: "workflow/measure.smk"
include: "workflow/interpret.smk"
include: "workflow/publish.smk"
include: "workflow/results.smk"
