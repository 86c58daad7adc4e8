"""The chapter from its title to its last page, which is for the author alone."""

from collections import Counter

import centrilab
from centrilab.physics.bibliography import THESIS
from centrilab.problems.warning import counted
from centrilab.report.campaign_results import CampaignResults
from centrilab.report.chapter import apparatus
from centrilab.report.chapter.contents import Contents
from centrilab.report.chapter.measurements import was_sized
from centrilab.report.chapter.methods import describe_calculations
from centrilab.report.chapter.results import add_appendix, add_results
from centrilab.report.chapter.styles import own_document
from centrilab.report.chapter.text import named
from centrilab.report.chapter.word_file import WordFile
from centrilab.report.chapter.writer import Writer, how_many
from centrilab.report.charts.picture_cache import PictureCache

_MOST_LEFT_OUT = 100  # of the figures and tables that are named as not being in the chapter


def _methods(writer: Writer) -> None:
    every_run = writer.results.every_run
    simulated = dict.fromkeys(run.trial for run in every_run if run.simulated)
    failed = [trial.name for trial in writer.results.trials if trial.log.errors]
    runs = how_many(writer.runs) if writer.runs else "no runs"
    trials = "trials" if len(simulated) > 1 else "trial"
    is_mixed = any(not run.simulated for run in every_run if run.trial in simulated)
    which = "All or some of the runs" if is_mixed else "The runs"
    writer.word.heading("Methods", 1)
    writer.say(
        f"The analysis covered {runs} in {counted(len(writer.results.trials), 'trial')}.",
        f"The materials were {writer.names(run.material for run in writer.runs)}."
        * (len({run.material for run in writer.runs}) > 1),
        f"{which} of {trials} {writer.names(simulated)} are simulated, and are no measurements."
        * bool(simulated),
        f"All or part of {writer.names(failed)} could not be analysed." * bool(failed),
        f"The software was centrilab {centrilab.__version__}.",
        "Size distributions and medians are by volume, and a value after ± is one standard error.",
    )
    if writer.runs:
        apparatus.describe_machines(writer)
        apparatus.describe_materials(writer)
        apparatus.describe_samples(writer)
    if writer.runs or any(trial.tracer for trial in writer.results.trials):
        describe_calculations(writer)
    apparatus.describe_exclusions(writer)


def _results(writer: Writer, contents: Contents, pictures: PictureCache | None) -> None:
    """Unless the user sets the order, simulated data have a part of their own."""
    if contents.is_users_order:
        add_results(writer, "Results", contents.results, pictures)
        return
    real = [item for item in contents.results if not item.simulated]
    add_results(writer, "Results", real, pictures)
    add_results(
        writer,
        "Simulated data" if real else "Results, from simulated data",
        [item for item in contents.results if item.simulated],
        pictures,
    )


def _notes(writer: Writer, contents: Contents, has_figures: bool) -> None:
    """What the author must know before handing the chapter in."""
    writer.word.heading("Notes for the author", 1, new_page=True)
    writer.say(
        "Delete this page before you hand the chapter in. centrilab writes this file anew, so edit a copy.",
        "To renumber the figures, tables and equations in your thesis, select all and press F9.",
        "The figures come with a full run, without --tables-only." * (not has_figures),
    )
    codes = Counter(problem.code for problem in writer.results.problems)
    if codes:
        kinds = named((f"{code} ({number})" for code, number in codes.most_common()), _MOST_LEFT_OUT)
        writer.say(
            f"The analysis gave these errors and warnings, which the chapter does not discuss: {kinds}.",
            "Read them in index.html or tables/problems.csv before you quote a result.",
        )
    if contents.left_out:
        writer.say(
            "The chapter goes without all or part of these figures and tables:",
            f"{named(contents.left_out, _MOST_LEFT_OUT)}.",
        )
    drawn = {(run.trial, run.name) for item in (*contents.results, *contents.appendix) for run in item.runs}
    undrawn = writer.having(lambda run: was_sized(run) and (run.trial, run.name) not in drawn)
    writer.say(
        f"The sizes and grade efficiency of {counted(len(undrawn), 'run')} are drawn only on the pages of "
        "their "
        f"trials: {named((run.trial for run in undrawn), _MOST_LEFT_OUT)}." * bool(undrawn and has_figures),
        "To choose the runs, figures and tables yourself, list them under report.chapter in config.yaml.",
        "A figure of a trial’s page is named there after its trial, as in T1/sizes.",
    )
    writer.say(
        "centrilab cannot know where your densities came from, how the samples were drawn, or what the "
        "results mean for your process, so add that yourself.",
        f"Complete reference {writer.word.cited.index(THESIS) + 1}, whose title page we have not seen."
        if THESIS in writer.word.cited
        else "",
    )


def chapter(results: CampaignResults, pictures: PictureCache | None) -> bytes:
    """campaign.docx. Without `pictures`, no figure is drawn."""
    word = WordFile(results.template.document or own_document(), results.config.report.chapter.title)
    writer = Writer(word, results)
    contents = results.contents(with_figures=pictures is not None)
    _methods(writer)
    _results(writer, contents, pictures)
    if word.cited:
        word.heading("References", 1)
    for work in word.cited:
        word.paragraph([work, f" {work.entry}"], "Bibliography")
    add_appendix(writer, contents.appendix, pictures)
    _notes(writer, contents, pictures is not None)
    return word.content()


def notice(message: str) -> bytes:
    """What stands in for a chapter that could not be written."""
    word = WordFile(own_document(), "The chapter could not be written")
    word.paragraph([message])
    return word.content()
