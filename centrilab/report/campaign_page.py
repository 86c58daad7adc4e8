"""The campaign's page."""

from collections.abc import Mapping, Sequence

from centrilab.campaign.problems import Problem
from centrilab.report.pages import View, grouped, render
from centrilab.report.table import Table
from centrilab.stages.records import TrialSummary


def campaign_page(
    trials: Sequence[TrialSummary],
    unreported: set[str],
    problems: Sequence[Problem],
    tables: Mapping[str, Table],
) -> dict[str, bytes]:
    """index.html. `unreported` holds the ids of trials that have no page to link to."""
    views = {name: View(table) for name, table in tables.items()}
    return {
        "index.html": render(
            "index.html", trials=trials, unreported=unreported, problems=grouped(problems), views=views
        )
    }
