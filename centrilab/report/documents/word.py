"""The campaign's write-up for Word: real data first, and simulated data in a part of its own."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import centrilab
from centrilab.campaign.config import Config
from centrilab.problems.doubt import counted
from centrilab.report.charts.campaign_charts import CampaignCharts
from centrilab.report.charts.picture_cache import PictureCache
from centrilab.report.documents.methods import methods, named
from centrilab.report.documents.word_file import TEXT_WIDTH_MM, WordFile
from centrilab.report.documents.word_tables import add_table
from centrilab.report.tables.table import Table
from centrilab.stages.results.campaign_results import Calibrations, Comparison
from centrilab.stages.results.trial_results import TrialSummary

_MOST_FIGURES = 8  # of real data, and as many of simulated
_MOST_RANKINGS = 12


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
        runs = [run for trial in writeup.trials for run in trial.runs if run.run.simulated == simulated]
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
