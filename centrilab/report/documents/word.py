"""The campaign's write-up for Word: real data first, and simulated data in a part of its own."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import centrilab
from centrilab.campaign.config import Config
from centrilab.problems.warning import counted
from centrilab.report.charts.campaign_charts import CampaignCharts
from centrilab.report.charts.picture_cache import PictureCache
from centrilab.report.digits import DASH
from centrilab.report.documents.methods import methods, named
from centrilab.report.documents.word_file import TEXT_WIDTH_MM, WordColumn, WordFile
from centrilab.report.tables.quantities import quantity
from centrilab.report.tables.table import Row, Table, shown
from centrilab.stages.results.campaign_results import Calibrations, Comparison
from centrilab.stages.results.trial_results import TrialSummary

MOST_ROWS = 100  # of one table's real rows, and as many of its simulated ones
_MOST_GROUPS = 6  # of machine and material, beyond which they share one table
_MOST_COLUMNS = 40
_LONGEST_TEXT = 200
_WIDEST = 22  # characters, beyond which text wraps
_CHARACTER_MM = 1.55
_RUN_KEYS = ("trial", "run")
_KEYS = ("machine", "disc_position", "material", "speed_rpm", "design", "against", "parameter", "feed_zone")
_KEYS_MM = 125  # leaves room for the widest column
_SHARED = ("trial", "machine", "material", "disc_position", "speed_rpm", "discs", "compared", "measure")
_MOST_FIGURES = 8  # of real data, and as many of simulated
_MOST_RANKINGS = 12


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…"


def _length(text: str) -> float:
    if text.isascii():
        return len(text)
    return sum(1.9 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def _column(name: str, rows: Sequence[Row], is_text: bool) -> WordColumn:
    about = quantity(name)
    label = _cut(about.label if about.label != name else name.replace("_", " "))
    heading = f"{label} ({about.unit})" if about.unit else label
    cells = [_cut(shown(row, name)) for row in rows]
    characters = max(map(_length, [*heading.split(), *cells]))
    return WordColumn(heading, cells, min(characters, _WIDEST) * _CHARACTER_MM + 4, is_text)


def _parts(columns: dict[str, WordColumn]) -> list[list[WordColumn]]:
    """The columns in groups that fit across a page. Each later one repeats those that name the row."""
    keys = [
        columns[name] for name in (_RUN_KEYS if "run" in columns else (*_KEYS, "measure")) if name in columns
    ]
    while sum(key.width_mm for key in keys) > _KEYS_MM:
        keys.pop()
    parts: list[list[WordColumn]] = [[]]
    for column in columns.values():
        if sum(placed.width_mm for placed in parts[-1]) + column.width_mm > TEXT_WIDTH_MM:
            parts.append([key for key in keys if key is not column])
        parts[-1].append(column)
    return parts


def _fact(row: Row, name: str) -> str:
    about = quantity(name)
    return f"{about.label}: {_cut(shown(row, name))} {about.unit}".strip()


def _add_group(word: WordFile, table: Table, simulated: bool, ending: str) -> None:
    """What all rows share goes in the caption, and a column that is all empty is dropped."""
    filled = table.without("exclude", "simulated").filled()
    shared = [name for name in filled if name in _SHARED and table.is_uniform(name)]
    names = [name for name in filled if name not in shared]
    if not names:
        names = shared
        shared = []
    rows = [{**row, "run": f"{row['run']}†"} if row.get("exclude") else row for row in table.rows]
    texts = table.texts()
    columns = {name: _column(name, rows, name in texts) for name in names[:_MOST_COLUMNS]}
    cells = [cell for column in columns.values() for cell in column.cells]
    reasons = dict.fromkeys(str(row["exclude"]) for row in table.rows if row.get("exclude"))
    label = ["Simulated data"] if simulated else []
    sentences = [table.title, *label]
    if shared:
        sentences.append("; ".join(_fact(rows[0], name) for name in shared))
    if any("±" in cell for cell in cells):
        sentences.append("± is one standard error")
    if DASH in cells:
        sentences.append("A dash is not known, or does not apply")
    if reasons:
        sentences.append(f"† Excluded: {_cut('; '.join(reasons))}")
    if len(names) > _MOST_COLUMNS:
        sentences.append(f"Only the first {_MOST_COLUMNS} columns are shown; {table.name}.csv has the rest")
    if ending:
        sentences.append(ending)
    for index, part in enumerate(_parts(columns)):
        caption = ["Continued", *label] if index else sentences
        word.table(part, ". ".join(caption) + ".", continued=index > 0)


def add_table(word: WordFile, table: Table, simulated: bool) -> None:
    """Add the table's real rows, or else its simulated ones. Each machine and material has its own."""
    rows = [row for row in table.rows if bool(row.get("simulated")) == simulated]
    groups: dict[object, list[Row]] = {}
    for row in rows[:MOST_ROWS]:
        key = (row.get("machine"), row.get("material")) if "run" in table.columns else None
        groups.setdefault(key, []).append(row)
    ending = ""
    if len(rows) > MOST_ROWS:
        ending = f"Only the first {MOST_ROWS} of {len(rows)} rows are shown; {table.name}.csv has the rest"
    if ending or len(groups) > _MOST_GROUPS:
        groups = {None: rows[:MOST_ROWS]}
    for group in groups.values():
        _add_group(word, replace(table, rows=group), simulated, ending)


@dataclass(frozen=True)
class Writeup:
    """All that the document is made from. Without `charts`, no figure is drawn."""

    config: Config
    trials: Sequence[TrialSummary]
    calibrations: Calibrations
    comparison: Comparison
    tables: Sequence[Table]
    charts: CampaignCharts | None
    pictures: PictureCache


def _prose(sentences: Sequence[str], simulated: bool) -> str:
    """A paragraph. Each sentence about simulated data says so, since it may be copied alone."""
    return " ".join(
        f"{sentence.removesuffix('.')} (simulated)."
        if simulated and "simulated" not in sentence[-25:]
        else sentence
        for sentence in sentences
    )


def _add_findings(word: WordFile, comparison: Comparison, simulated: bool) -> None:
    rankings = [ranking for ranking in comparison.rankings if ranking.simulated == simulated]
    if rankings:
        word.heading("Findings", 2)
    for ranking in rankings[:_MOST_RANKINGS]:
        order, *others = ranking.sentences
        word.paragraph(_prose([f"For {ranking.title}: {order[0].lower()}{order[1:]}", *others], simulated))
    if len(rankings) > _MOST_RANKINGS:
        word.paragraph(
            f"Only {_MOST_RANKINGS} of {len(rankings)} rankings are given; ranking.csv has the rest."
        )


def _add_figures(word: WordFile, charts: CampaignCharts, writeup: Writeup, simulated: bool) -> None:
    from centrilab.report.charts.draw import draw  # matplotlib, which --tables-only does without

    settings = writeup.config.report
    width_mm = min(settings.width_mm, TEXT_WIDTH_MM)
    # Each section's first figure is chosen before any section's second.
    places = [
        (place, chart)
        for section in fields(charts)
        for place, chart in enumerate(
            chart for chart in getattr(charts, section.name) if chart.simulated == simulated
        )
    ]
    chosen = sorted(sorted(range(len(places)), key=lambda index: places[index][0])[:_MOST_FIGURES])
    if chosen:
        word.heading("Figures", 2)
    if len(places) > len(chosen):
        word.paragraph(f"These are {len(chosen)} of {len(places)} figures; the folder figures has them all.")
    for index in chosen:
        chart = places[index][1]
        caption = chart.shown_caption
        if simulated and "simulated data" not in caption.casefold():
            caption += " Simulated data."
        files = writeup.pictures.call(draw, chart, ["png"], width_mm, settings.style == "print")
        word.figure(files["png"], caption, width_mm)


def _add_preface(word: WordFile, writeup: Writeup) -> None:
    sentences = [f"The analysis was made with centrilab {centrilab.__version__}."]
    failed = [trial.name for trial in writeup.trials if trial.log.errors]
    if failed:
        sentences.append(f"Errors left all or part of {counted(len(failed), 'trial')} out: {named(failed)}.")
    sentences.append("Read the errors and warnings in tables/problems.csv before you quote a result.")
    if writeup.charts is None:
        sentences.append("The figures come with a full run, without --tables-only.")
    sentences.append("centrilab overwrites this file, so edit a copy.")
    word.paragraph(" ".join(sentences))


def word_document(writeup: Writeup) -> bytes:
    """campaign.docx: methods, findings, figures and tables."""
    word = WordFile("Results of the campaign")
    _add_preface(word, writeup)
    for simulated in (False, True):
        runs = [run for trial in writeup.trials for run in trial.runs if run.simulated == simulated]
        tables = [
            table
            for table in writeup.tables
            if any(bool(row.get("simulated")) == simulated for row in table.rows)
        ]
        if runs or tables:
            word.heading("Simulated data" if simulated else "Measured data", 1)
        if runs:
            sentences = methods(runs, writeup.config.analysis, writeup.calibrations, writeup.comparison)
            word.heading("Methods", 2)
            word.paragraph(
                f"{_prose(sentences, simulated)} The software was centrilab {centrilab.__version__}."
            )
        _add_findings(word, writeup.comparison, simulated)
        if writeup.charts is not None:
            _add_figures(word, writeup.charts, writeup, simulated)
        if tables:
            word.heading("Tables", 2)
        for table in tables:
            add_table(word, table, simulated)
    return word.content()
