"""Which figures and tables the chapter holds, and in what order: by `report.chapter`, or else a short set."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from fnmatch import fnmatchcase

from centrilab.campaign.config import Chapter
from centrilab.errors import suggest
from centrilab.problems.log import Log
from centrilab.problems.of_chapter import ChapterLacksEntry
from centrilab.report.chapter.measurements import (
    MEASURED,
    WholeTrial,
    in_figures,
    measured_charts,
    trial_charts,
    usual_runs,
)
from centrilab.report.charts.campaign_charts import CampaignCharts
from centrilab.report.charts.chart import Chart
from centrilab.report.tables.table import Table
from centrilab.stages.results.campaign_results import Ranking
from centrilab.stages.results.run_results import RunRecord, RunSummary
from centrilab.stages.results.trial_results import TrialSummary

_MEASUREMENTS = "Sizes and grade efficiency"
_CALIBRATION = "Calibration and yield"
_DESIGNS = "Comparison of the designs"
_BREAKUP = "Breakup"
# The heading for each section of the campaign's figures, and for each table.
_HEADINGS = {
    **dict.fromkeys(("calibration", "calibration_models", "zone_effect", "yields", "curves"), _CALIBRATION),
    **dict.fromkeys(("rankings", "ranking", "differences", "feed_zones"), _DESIGNS),
    **dict.fromkeys(("designs", "breakup_law", "shear", "shear_law"), _BREAKUP),
    **dict.fromkeys(("harvest", "clarification"), "Clarification"),
}
_OTHER_HEADING = "Further results"
# The short chapter after its measurements: each entry is a section of figures, or a table, with a pattern.
_USUAL = (
    *(("harvest", "*"), ("clarification", "*"), ("calibration", "*"), ("table", "calibration")),
    *(("yields", "predicted_*"), ("rankings", "*"), ("table", "differences"), ("table", "feed_zones")),
    *(("designs", "sheared_median_*"), ("designs", "rib_velocity_*"), ("table", "breakup_law")),
    *(("shear", "*"), ("table", "shear_law"), ("asked", "*")),
)
_MOST_OF_A_KIND = 3  # in the short chapter, which names the figures that it goes without


@dataclass(frozen=True)
class Item:
    """A figure, or the real or the simulated rows of a table."""

    name: str  # that of its file, by which report.chapter asks for it
    section: str
    simulated: bool
    chart: Chart | None = None  # a ranking is told in words even where no figure is made
    table: Table | None = None
    ranking: Ranking | None = None
    runs: Sequence[RunRecord] = ()  # whose measurements it shows
    remark: str = ""  # for a table's caption

    @property
    def heading(self) -> str:
        """That of the part of the results to which it belongs."""
        if self.section == "measurements":
            return _MEASUREMENTS
        return _HEADINGS.get(self.name if self.table else self.section, _OTHER_HEADING)


@dataclass
class Contents:
    """What the chapter shows."""

    results: list[Item]
    appendix: list[Item]
    left_out: list[str]  # the names of the campaign's other figures and tables
    is_users_order: bool
    log: Log = field(default_factory=Log)


def _chosen_runs(
    entries: Sequence[str], trials: Sequence[TrialSummary], log: Log
) -> list[tuple[TrialSummary, RunSummary]]:
    """The runs that are named as `trial` or `trial/run`, in the order of the entries."""
    chosen: dict[tuple[str, str], tuple[TrialSummary, RunSummary]] = {}
    for entry in entries:
        found = {
            (trial.id, run.name): (trial, run)
            for trial in trials
            for run in trial.runs
            if _fits(trial.name, entry) or ("/" in entry and _fits(f"{trial.name}/{run.name}", entry))
        }
        if not found:
            known = [trial.name for trial in trials]
            known += [f"{trial.name}/{run.name}" for trial in trials for run in trial.runs] * ("/" in entry)
            log.add(ChapterLacksEntry("runs", entry, suggest(entry, known)), file="config.yaml")
        chosen |= found
    return list(chosen.values())


def _fits(name: str, entry: str) -> bool:
    """Whether an entry asks for this name. Letter case does not matter, and `*` stands for any text."""
    return fnmatchcase(name.casefold(), re.sub(r"[\[?]", r"[\g<0>]", entry.casefold()))


def _as_name(entry: str) -> str:
    """An entry may be a file's path in the results."""
    return re.sub(
        r"^(results/)?(trials/|tables/|writeup/)?|figures/|\.(svg|png|pdf|csv|tex)$",
        "",
        entry.replace("\\", "/"),
    )


def _figures(charts: CampaignCharts, rankings: Sequence[Ranking]) -> Iterator[Item]:
    for place, ranking in enumerate(rankings):
        chart = charts.rankings[place] if charts.rankings else None
        yield Item(chart.name if chart else "", "rankings", ranking.simulated, chart, ranking=ranking)
    for section in fields(charts):
        for chart in getattr(charts, section.name) if section.name != "rankings" else ():
            yield Item(chart.name, section.name, chart.simulated, chart)


def _tables(tables: Iterable[Table], chosen: Sequence[tuple[TrialSummary, RunSummary]]) -> Iterator[Item]:
    """Where runs are chosen, a table of runs has only those, in their order."""
    places: dict[object, int] = {(trial.name, run.name): place for place, (trial, run) in enumerate(chosen)}
    for table in tables:
        for simulated in (False, True):
            rows = every = [row for row in table.rows if bool(row.get("simulated")) == simulated]
            if chosen and "run" in table.columns:
                rows = [row for row in every if (row["trial"], row["run"]) in places]
                rows.sort(key=lambda row: places[row["trial"], row["run"]])
            remark = f"Of {len(every)} such runs, only those that were chosen are shown." * (
                len(rows) < len(every)
            )
            if any(row.get("regressors") for row in rows):
                remark = "Slope and intercept hold only together with the further terms that the text gives."
            if rows:
                yield Item(table.name, "table", simulated, table=replace(table, rows=rows), remark=remark)


def _usual(items: Sequence[Item], simulated: bool) -> list[Item]:
    own = [item for item in items if item.simulated == simulated]
    if any(item.ranking and not item.ranking.is_control for item in own):
        own = [item for item in own if not (item.ranking and item.ranking.is_control)]
    if not any(item.ranking or item.name.startswith("sheared_median_") for item in own):
        own = [item for item in own if item.name != "feed_zones"]  # there is nothing to compare
    usual = [item for item in own if item.section == "measurements"]
    for section, pattern in _USUAL:
        fitting = [item for item in own if item.section == section and _fits(item.name, pattern)]
        usual += fitting if section == "asked" else fitting[:_MOST_OF_A_KIND]
    if not any(item.chart for item in usual):
        usual += [item for item in own if item.chart][:_MOST_OF_A_KIND]
    return usual


def _short_chapter(items: Sequence[Item]) -> list[Item]:
    """Beside real data, the simulated show only their measurements, and what the real data do not."""
    real = _usual(items, simulated=False)
    covered = {item.heading for item in real} - {_MEASUREMENTS, _OTHER_HEADING}
    return real + [item for item in _usual(items, simulated=True) if item.heading not in covered]


@dataclass(frozen=True)
class _Offer:
    """All that report.chapter can ask for. A trial's own figures are made only if it names the trial."""

    items: Sequence[Item]
    trials: Sequence[TrialSummary]
    whole: WholeTrial
    log: Log

    def _of_trial(self, entry: str) -> Iterator[Item]:
        wanted = entry.rpartition("/")[0]
        for trial in self.trials if wanted else ():
            if _fits(trial.name, wanted) or _fits(trial.id, wanted):
                for chart in trial_charts(self.whole(trial)):
                    section = "measurements" if chart.name.endswith((*MEASURED, "_counts")) else "trial"
                    yield Item(f"{trial.name}/{chart.name}", section, chart.simulated, chart)

    def asked(self, key: str, entries: Sequence[str]) -> Iterator[Item]:
        for entry in entries:
            name = _as_name(entry)
            known = [*self._of_trial(name)] if "/" in name else self.items
            found = [item for item in known if _fits(item.name.rpartition("/")[2], name.rpartition("/")[2])]
            if name.casefold() == "measurements":
                found = [item for item in known if item.section == "measurements"]
            if not found:
                names = dict.fromkeys(item.name for item in known or self.items)
                self.log.add(ChapterLacksEntry(key, entry, suggest(name, names)), file="config.yaml")
            yield from found


def _once(items: Iterable[Item], earlier: Sequence[Item] = ()) -> list[Item]:
    """Each of the items where it first stands, unless it is among the earlier ones."""

    def identity(item: Item) -> object:
        return id(item) if item.runs or not item.chart else (item.name, item.chart.caption)

    taken = set(map(identity, earlier))
    return list({identity(item): item for item in items if identity(item) not in taken}.values())


def choose_contents(
    settings: Chapter,
    trials: Sequence[TrialSummary],
    whole: WholeTrial,
    rankings: Sequence[Ranking],
    charts: CampaignCharts | None,
    tables: Sequence[Table],
) -> Contents:
    """The chapter's figures and tables. Without `charts`, it has the tables, and the rankings in words."""
    log = Log()
    chosen = _chosen_runs(settings.runs, trials, log)
    items = []
    for shown in [] if charts is None else in_figures(chosen) if settings.runs else usual_runs(trials):
        runs, measured = measured_charts(shown, whole)
        items += [Item(chart.name, "measurements", chart.simulated, chart, runs=runs) for chart in measured]
    items += [*_figures(charts or CampaignCharts(), rankings), *_tables(tables, chosen)]
    offer = _Offer(items, trials, whole, log)
    results = _once(
        _short_chapter(items) if settings.results is None else offer.asked("results", settings.results)
    )
    if settings.appendix is None:
        appendix = sorted((item for item in items if item.table), key=lambda item: item.simulated)
    else:
        appendix = list(offer.asked("appendix", settings.appendix))
    if settings.results is None and settings.appendix:  # what the user puts in the appendix goes there
        results = _once(results, appendix)
    appendix = _once(appendix, results)
    left_out = [item.name for item in _once(items, [*results, *appendix]) if item.name]
    return Contents(results, appendix, list(dict.fromkeys(left_out)), settings.results is not None, log)
