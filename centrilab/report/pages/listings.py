"""The campaign's tables of trials and of runs, which listing.js sorts and filters."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from centrilab.campaign.labels import Labels
from centrilab.report.charts.chart import RunName
from centrilab.report.digits import DASH, extent
from centrilab.report.pages.run_names import sheet_id
from centrilab.report.tables.overview import MARKS
from centrilab.report.tables.table import Table, shown
from centrilab.stages.results.run_results import RunSummary
from centrilab.stages.results.trial_results import TrialSummary

_MOST_RUNS = 400  # more would make the page heavy
_STATES = ("ok", "warnings", "partial", "failed")


@dataclass(frozen=True)
class Heading:
    """A column. `order` lists its words, where they do not sort by the alphabet."""

    label: str
    is_text: bool = True
    unit: str = ""
    meaning: str = ""
    order: Sequence[str] = ()


@dataclass(frozen=True)
class Cell:
    """A cell's text, where it leads, its class in style.css, and what hovering adds."""

    text: str
    link: str = ""
    style: str = ""
    note: str = ""


@dataclass(frozen=True)
class Line:
    """A row, and the `RunName.key` of its run if it has one."""

    cells: Sequence[Cell]
    style: str = ""
    key: str = ""


@dataclass(frozen=True)
class Listing:
    """`name` says what the lines are. There are `total` such things, which may be more than are listed."""

    name: str
    headings: Sequence[Heading]
    lines: Sequence[Line]
    total: int


def state_of(trial: TrialSummary) -> str:
    """ok, warnings, partial or failed."""
    if trial.log.errors:
        return "partial" if any(not run.refused for run in trial.runs) else "failed"
    return "warnings" if trial.log.problems else "ok"


def _page(trial: TrialSummary, unreported: set[str], fragment: str = "") -> str:
    return "" if trial.id in unreported else f"trials/{trial.id}/report.html{fragment}"


def _distinct(names: Iterable[str], labels: Labels) -> str:
    return ", ".join(dict.fromkeys(labels.of(name) for name in names if name)) or DASH


def _trial_line(trial: TrialSummary, unreported: set[str], labels: Labels) -> Line:
    state = state_of(trial)
    yields = extent([run.mass_yield.value for run in trial.runs if run.mass_yield.known])
    cells = [
        Cell(labels.of(trial.name), _page(trial, unreported)),
        Cell(state, style=f"state-{state}" if trial.log.errors else ""),
        Cell(str(len(trial.runs))),
        Cell(yields) if yields else Cell(DASH, note="no run has a yield"),
        Cell(_distinct((run.machine for run in trial.runs), labels)),
        Cell(_distinct((run.material for run in trial.runs), labels)),
        Cell("simulated" if trial.simulated else "real" if trial.runs else DASH),
        Cell(trial.title, style="long"),
    ]
    return Line(cells, "simulated" if trial.simulated else "")


def trials_listing(trials: Sequence[TrialSummary], unreported: set[str], labels: Labels) -> Listing:
    """Every trial, the real ones first. `unreported` holds the ids of those that have no page."""
    headings = [
        Heading("Trial"),
        Heading("State", order=_STATES),
        Heading("Runs", is_text=False),
        Heading("Yield", is_text=False),
        *map(Heading, ("Machine", "Material", "Data", "Title")),
    ]
    real_first = sorted(trials, key=lambda trial: trial.simulated)
    lines = [_trial_line(trial, unreported, labels) for trial in real_first]
    return Listing("trials", headings, lines, len(lines))


def _marks(run: RunSummary) -> list[str]:
    marks = {
        "simulated": run.simulated,
        "excluded": bool(run.exclude),
        "refused": run.refused,
        "yield from turbidity": run.yield_from_turbidity,
    }
    return [mark for mark, holds in marks.items() if holds]


def runs_listing(
    trials: Sequence[TrialSummary], overview: Table, unreported: set[str], labels: Labels
) -> Listing:
    """The runs of `overview_table`, the real ones first, with their marks in words beside their names."""
    runs = [(trial, run) for trial in trials for run in trial.runs]
    listed = sorted(range(len(runs)), key=lambda index: runs[index][1].simulated)[:_MOST_RUNS]
    table = replace(overview, rows=[overview.rows[index] for index in listed]).labelled(labels)
    table = table.without("trial", "run", *MARKS)
    names = table.filled()
    texts = table.texts()
    has_marks = any(_marks(runs[index][1]) for index in listed)
    headings = [Heading("Trial"), Heading("Run"), *([Heading("Note")] if has_marks else [])]
    for about in map(table.about, names):
        headings.append(Heading(about.label, about.name in texts, about.unit, about.meaning))
    lines = []
    for index, row in zip(listed, table.rows, strict=True):
        trial, run = runs[index]
        key = RunName(run.trial, run.name).key
        cells = [Cell(labels.of(trial.name)), Cell(run.name, _page(trial, unreported, f"#{sheet_id(run)}"))]
        marks = _marks(run)
        if has_marks:
            cells.append(Cell(", ".join(marks), note=run.exclude))
        cells += [Cell(shown(row, name)) for name in names]
        lines.append(Line(cells, " ".join(mark for mark in marks if mark in ("simulated", "excluded")), key))
    return Listing("runs", headings, lines, len(runs))
