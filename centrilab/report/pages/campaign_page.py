"""The campaign's page."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, fields, replace

from centrilab.campaign.labels import Labels
from centrilab.problems.warning import counted
from centrilab.report.campaign_results import CampaignResults
from centrilab.report.charts.campaign_charts import CampaignCharts
from centrilab.report.digits import extent
from centrilab.report.pages.gallery import Drawn, Gallery
from centrilab.report.pages.harvest_findings import harvest_findings
from centrilab.report.pages.listings import runs_listing, state_of, trials_listing
from centrilab.report.pages.problem_groups import grouped, tally
from centrilab.report.pages.rendering import View, render
from centrilab.report.tables.measurement_quantities import MEASURED_MEDIAN
from centrilab.report.tables.overview import overview_table
from centrilab.report.tables.table import Table, is_known
from centrilab.stages.results.campaign_results import Ranking
from centrilab.stages.results.run_results import RunSummary

_ONLY_IN_FILES = (
    "simulated",
    "compared",
    "inverted_runs",
    "yield_ratio",
    "yield_ratio_low",
    "yield_ratio_high",
)
# The columns that lead a table on the page, so that its finding shows without scrolling.
_FIRST = {
    "differences": (
        "design",
        "against",
        "conclusion",
        "sets_needed",
        "material",
        "speed_rpm",
        "measure",
        "ratio",
        "ratio_low",
        "ratio_high",
    ),
    "zone_effect": ("feed_zone", "against", "conclusion"),
}
_MEANS = ("sheared_median_um", "feed_median_um", "relative_yield")
# Each section's heading and tables, by its field of `CampaignCharts`. The first figure of all leads the page.
_SECTIONS = {
    "rankings": ("The designs compared", ("differences",)),
    "calibration": ("Calibration", ("calibration", "calibration_models", "zone_effect")),
    "harvest": ("The harvest", ()),
    "designs": ("The designs, run by run", ("feed_zones", "breakup_law")),
    "shear": ("Breakup, measured", ("shear_law",)),
    "yields": ("Yields", ()),
    "curves": ("Curves", ()),
    "clarification": ("Clarification", ()),
    "across_trials": ("Throughput and feed batches", ()),
    "asked": ("Figures from the config", ()),
}


@dataclass(frozen=True)
class Section:
    """A heading, with its figures and tables."""

    name: str
    heading: str
    figures: list[Drawn]
    views: list[View]


@dataclass(frozen=True)
class Part:
    """All that rests on real runs alone, or else on simulated ones."""

    simulated: bool
    rankings: list[Ranking]
    sections: list[Section]


def _view(table: Table, simulated: bool) -> View:
    """Narrow enough for a page. Simulated data says so in the first column, which cannot scroll away."""
    columns = list(dict.fromkeys([*_FIRST.get(table.name, ()), *table.without(*_ONLY_IN_FILES).columns]))
    rows = []
    for row in table.rows:
        if bool(row["simulated"]) == simulated:
            cells = {**row, "machine": row["machine"] or "several"}  # empty where machines are compared
            if simulated:
                cells[columns[0]] = f"{cells[columns[0]]} (simulated)"
            rows.append(cells)
    return View(replace(table, columns=columns, rows=rows))


def _has_news(table: Table) -> bool:
    """Whether it has rows; and of the feed zones' means, whether they are more than a count of runs."""
    if table.name == "feed_zones":
        return any(is_known(row.get(name)) for row in table.rows for name in _MEANS)
    return bool(table.rows)


def campaign_part(
    simulated: bool,
    charts: CampaignCharts,
    rankings: Sequence[Ranking],
    tables: Mapping[str, Table],
    gallery: Gallery,
) -> Part:
    """The part, with the sections that have something to show."""
    sections = []
    for name in dict.fromkeys([*_SECTIONS, *(section.name for section in fields(charts))]):
        heading, table_names = _SECTIONS[name]
        figures = gallery.add(chart for chart in getattr(charts, name) if chart.simulated == simulated)
        views = [_view(tables[table], simulated) for table in table_names]
        views = [view for view in views if _has_news(view.table)]
        if figures or views:
            sections.append(Section(name, heading, figures, views))
    return Part(simulated, [ranking for ranking in rankings if ranking.simulated == simulated], sections)


def take_lead(parts: Sequence[Part]) -> tuple[Part, Drawn] | None:
    """The first figure of all, and its part. It leaves its section, which goes if it is then empty."""
    for part in parts:
        for section in part.sections:
            if section.figures:
                lead = section.figures.pop(0)
                if not (section.figures or section.views):
                    part.sections.remove(section)
                return part, lead
    return None


def answer(part: Part | None, runs: Sequence[RunSummary], labels: Labels) -> str:
    """The campaign's finding in one or two sentences: its first ranking, or else what its runs gave."""
    if part and part.rankings:
        ranking = part.rankings[0]
        order = ranking.marked_answer(" (simulated)" if ranking.simulated else "")
        return labels.printed(f"{order} {' '.join(ranking.marked_sentences[1:2])}")
    real = [run for run in runs if not run.simulated]
    kind = "run" if real else "simulated run"
    if harvest := harvest_findings(real or runs, labels):
        return " ".join(harvest if real else ["These runs are simulated.", *harvest])
    sentences = []
    yields = [run.mass_yield.value for run in real or runs if run.mass_yield.known]
    if yields:
        sentences.append(f"The yield was {extent(yields)}, in {counted(len(yields), kind)}.")
    cut_sizes = [run.curve.d50_um.value for run in real or runs if run.curve.d50_um.known]
    if cut_sizes:
        sentences.append(f"The cut size was {extent(cut_sizes)} µm, in {counted(len(cut_sizes), kind)}.")
    medians = [MEASURED_MEDIAN.of(run).value for run in real or runs if MEASURED_MEDIAN.of(run).known]
    if medians:
        sentences.append(f"The measured median was {extent(medians)} µm, in {counted(len(medians), kind)}.")
    return " ".join(sentences[:2]) or "Each trial's page has its results."


def campaign_page(
    results: CampaignResults, unreported: set[str], published: Collection[str], gallery: Gallery
) -> dict[str, bytes]:
    """index.html and its figures.

    `unreported` holds the ids of trials that have no page to link to, and `published` the files that the
    workbook's and the write-up's steps made.
    """
    labels = results.config.report.names
    trials = results.trials
    runs = results.every_run
    problems = results.problems
    charts = results.charts()
    tables = {table.name: table.labelled(labels) for table in results.across_trials}
    rankings = results.comparison.rankings
    parts = [campaign_part(simulated, charts, rankings, tables, gallery) for simulated in (False, True)]
    leading_part, lead = take_lead(parts) or (None, None)
    overview = overview_table(results.runs, results.config.analysis.compare)
    page = render(
        "index.html",
        labels=labels,
        trials=trials_listing(trials, unreported, labels),
        runs=runs_listing(trials, overview, unreported, labels),
        states=Counter(map(state_of, trials)),
        simulated=sum(trial.simulated for trial in trials),
        answer=answer(leading_part, [run for run in runs if run.counts_in_comparisons], labels),
        lead=lead,
        tally=tally(problems),
        problems=grouped(problems, with_trial=True, trials=trials, unreported=unreported),
        parts=[part for part in parts if part.sections],
        calibrations=results.calibrations.fitted,
        lacks_calibration=not tables["calibration"].rows and any(run.has_duty and run.breaks for run in runs),
        notices=gallery.notices,
        published=published,
        has_latex=any(name.endswith(".tex") for name in published),
    )
    return {"index.html": page, **gallery.files}
