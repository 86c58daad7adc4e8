"""The results and the appendix: each figure and table, after the text that refers to it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from centrilab.campaign.labels import as_subject, marked
from centrilab.problems.warning import counted
from centrilab.report.chapter.contents import Item
from centrilab.report.chapter.text import MOST_NAMED, Reference, Text, flagged, joined, phrase, typeset
from centrilab.report.chapter.word_tables import WordTables
from centrilab.report.chapter.writer import Writer
from centrilab.report.charts.chart import Chart, RunName
from centrilab.report.charts.picture_cache import PictureCache
from centrilab.report.digits import extent, plain, with_error
from centrilab.report.documents.printed_table import with_labels
from centrilab.report.pages.findings import findings
from centrilab.report.pages.harvest_findings import harvest_findings
from centrilab.report.tables.table import Table
from centrilab.stages.results.campaign_results import MachineCalibration, MaterialLaw

# What each table gives, in words that can follow its number.
_GIVES = {
    "table_2_3_curves": "the RRSB parameters of each run",
    "zone_effect": "the effect of the feed zone on the curve, where nothing breaks",
    "feed_zones": "the means over the runs with each feed zone",
    "differences": "the ratios between the designs, with their intervals",
    "breakup_law": "the fit of the sheared median to the rib velocity",
    "shear_law": "the fit of the measured median to the shear",
}


def _line(fitted: MachineCalibration, row: int) -> str:
    line = fitted.calibration
    terms = []
    for index, term in enumerate(["", *line.terms]):
        place = row * (len(line.terms) + 1) + index
        number = with_error(line.coefficients[row, index], math.sqrt(line.covariance[place, place]), 3)
        terms.append(f"({number}) {term}".strip() if line.terms else number)
    return f"{'kn'[row]} = {' + '.join([*terms[1:], terms[0]])}"


def _calibration(fitted: MachineCalibration) -> str:
    throughputs = extent(fitted.calibration.q_range)
    sentence = f"For {fitted.marked_setup}, {_line(fitted, 0)} and {_line(fitted, 1)}"
    sentence += f", at q of {throughputs} L/(h m²)" if throughputs else ""
    if math.isfinite(fitted.left_out_error):
        sentence += (
            f"; the yield of a run that is left out is predicted with an rms error of "
            f"{plain(fitted.left_out_error, 3)}"
        )
    return f"{sentence}."


def _law(entry: MaterialLaw) -> str:
    law = entry.law
    doubt = "" if math.isfinite(law.exponent_se) else ", which are too few to give it an error"
    return (
        f"For {marked(entry.material)} on {marked(entry.machine)}, the sheared median goes as the rib "
        f"velocity to the power {with_error(law.exponent, law.exponent_se, 2)}, from "
        f"{counted(law.runs, 'run')}{doubt}."
    )


def _findings(writer: Writer, item: Item) -> list[str]:
    """What the item shows, with marked ids."""
    results = writer.results
    if item.ranking:
        return item.ranking.marked_sentences
    if item.chart and item.section == "harvest":
        drawn = {name for series in item.chart.panels[0].series for name in series.runs}
        return harvest_findings(
            writer.having(lambda run: RunName(run.trial, run.name) in drawn), writer.labels
        )
    if item.table and item.name == "calibration":
        own = [fitted for fitted in results.calibrations.fitted if fitted.simulated == item.simulated]
        return [_calibration(fitted) for fitted in own[:MOST_NAMED]]
    if item.table and item.name == "differences":
        rankings = [one for one in results.comparison.rankings if one.simulated == item.simulated]
        return [one.marked_answer() for one in rankings if one.is_control][:MOST_NAMED]
    if item.table and item.name == "breakup_law":
        return [_law(law) for law in results.comparison.laws if law.simulated == item.simulated][:MOST_NAMED]
    return []


def _printed(writer: Writer, sentences: Sequence[str], simulated: bool) -> Iterator[Text]:
    return (typeset(writer.labels.printed(sentence)) for sentence in flagged(sentences, simulated))


def _lead(writer: Writer, item: Item, key: str, has_figure: bool) -> Text:
    """The sentence that introduces a figure or a ranking."""
    ending = " (simulated)" * (
        item.simulated and not (item.ranking or item.runs)
    )  # those have findings that say so
    if item.ranking:
        subject = (
            f"{writer.labels.printed(item.ranking.marked_title)} by their {item.ranking.measure}{ending}"
        )
        if not has_figure:
            return [f"The designs were compared for {subject}."]
        return phrase("{figure} compares the designs for {subject}.", figure=Reference(key), subject=subject)
    assert item.chart is not None
    subject = writer.labels.printed(as_subject(item.chart.caption))
    return phrase("{figure} shows {subject}.", figure=Reference(key), subject=typeset(subject + ending))


def _add_figure(writer: Writer, key: str, chart: Chart, pictures: PictureCache) -> None:
    from centrilab.report.charts.draw import draw  # matplotlib, which --tables-only does without

    settings = writer.results.config.report
    width_mm = min(settings.width_mm, writer.word.width_mm)
    chart = chart.labelled(writer.labels)
    caption = chart.shown_caption
    if chart.simulated and "simulated data" not in caption.casefold():
        caption += " Simulated data."
    files = pictures.call(draw, chart, ["png"], width_mm, settings.style == "print")
    writer.word.figure(key, files["png"], caption, width_mm)


@dataclass(frozen=True)
class _Passage:
    """A paragraph, and the figures or tables that it refers to."""

    heading: str
    text: Text
    figures: dict[str, Chart] = field(default_factory=dict)
    tables: WordTables | None = None


def _of_table(writer: Writer, key: str, item: Item, table: Table) -> _Passage:
    tables = WordTables(with_labels(table, writer.labels), key, item.remark)
    lead = phrase(
        "{tables} {verb} {subject}.",
        tables=tables.reference,
        verb="gives" if len(tables.reference) == 1 else "give",
        subject=(_GIVES.get(item.name) or as_subject(table.title)) + " (simulated)" * item.simulated,
    )
    text = joined([lead, *_printed(writer, _findings(writer, item), item.simulated)])
    return _Passage(item.heading, text, tables=tables)


def _of_figures(writer: Writer, keyed: dict[str, Item], has_figures: bool) -> _Passage:
    """One figure, or all the figures of the same runs."""
    first = next(iter(keyed.values()))
    sentences = _findings(writer, first)
    if first.runs and first.name != "instruments":
        reference = writer.results.config.analysis.reference_feed_zone
        sentences = findings(first.runs, reference, writer.labels)
        of_trial = len(writer.having(lambda run: run.trial == first.runs[0].trial))
        if sentences and len(first.runs) < of_trial:
            sentences.insert(
                0, f"The values that follow are for {len(first.runs)} of the trial’s {of_trial} runs."
            )
    leads = [_lead(writer, item, key, has_figures) for key, item in keyed.items()]
    text = joined([*leads, *_printed(writer, sentences, first.simulated)])
    return _Passage(first.heading, text, {key: item.chart for key, item in keyed.items() if item.chart})


def _passages(writer: Writer, part: str, items: Sequence[Item], has_figures: bool) -> Iterator[_Passage]:
    for _, together in groupby(enumerate(items), lambda placed: id(placed[1].runs or placed[1])):
        keyed = {f"{part} {place} {item.name}": item for place, item in together}
        key, first = next(iter(keyed.items()))
        if first.table:
            yield _of_table(writer, key, first, first.table)
        elif has_figures or first.ranking:
            yield _of_figures(writer, keyed, has_figures)


def _add_shown(writer: Writer, passage: _Passage, pictures: PictureCache | None) -> None:
    if passage.tables:
        passage.tables.add(writer.word)
    if pictures:
        for key, chart in passage.figures.items():
            _add_figure(writer, key, chart, pictures)


def add_results(writer: Writer, title: str, items: Sequence[Item], pictures: PictureCache | None) -> None:
    """Add these figures and tables in their order, each after its text. Without `pictures`, no figures."""
    passages = list(_passages(writer, title, items, pictures is not None))
    if passages:
        writer.word.heading(title, 1)
    for heading, own in groupby(passages, lambda passage: passage.heading):
        writer.word.heading(heading, 2)
        for passage in own:
            writer.word.paragraph(passage.text)
            _add_shown(writer, passage, pictures)


def add_appendix(writer: Writer, items: Sequence[Item], pictures: PictureCache | None) -> None:
    """The same, after a list of what they are."""
    passages = list(_passages(writer, "Appendix", items, pictures is not None))
    if passages:
        writer.word.heading("Appendix", 1, new_page=True)
    for passage in passages:
        writer.word.paragraph(passage.text)
    for passage in passages:
        _add_shown(writer, passage, pictures)
