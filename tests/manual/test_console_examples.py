"""Every page's commands and edits work as it shows them. docs/console_examples.py follows a page."""

import pandas as pd
import pytest
from console_examples import Command, Edit, PageError, steps
from docx import Document
from helpers import ROOT, Results

TUTORIAL, WRITE_UP = "docs/tutorial.md", "docs/how-to/write-up.md"
TEXTS = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in (ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")))
    if not any(part.startswith(("_", ".")) for part in path.relative_to(ROOT).parts)
}


def follow(text, folder):
    for step in steps(text):
        step.do(folder)


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page, text in TEXTS.items() if steps(text) and page not in (TUTORIAL, WRITE_UP)]
)
def test_a_page_runs_as_printed(tmp_path, page):
    follow(TEXTS[page], tmp_path)


@pytest.mark.slow
def test_the_settings_for_writing_up_all_take_effect(tmp_path):
    follow(TEXTS[WRITE_UP], tmp_path)
    results = Results(tmp_path / "demo")
    assert not [code for code in results.codes if code.startswith(("chapter_", "label_", "figure_"))]
    assert all((results.folder / f"figures/figure_{number}.svg").exists() for number in (1, 2))
    assert Document(results.folder / "writeup/campaign.docx").paragraphs[0].text == "Breakup in the feed zone"


@pytest.mark.slow
def test_the_tutorial_finds_its_truth_and_quotes_todays_numbers(tmp_path):
    results, seen = Results(tmp_path / "lab"), []
    for step in steps(TEXTS[TUTORIAL]):
        step.do(tmp_path)
        if isinstance(step, Command) and step.arguments == "run lab":
            seen.append((results.runs.loc["P1", "2"], list(results.table("problems").file)))
    (before, warned_of), (after, still_warned_of), (_, warned_of_at_last) = seen
    assert warned_of == ["P1 S2b.txt"] and not still_warned_of and not warned_of_at_last

    truth = pd.read_csv(tmp_path / "lab/truth.csv", dtype={"run": str}).set_index(["trial", "run"])
    assert ((results.runs["yield"] - truth["yield"]).abs() < 3 * results.runs.yield_se).all()
    gentle, harsh = truth.groupby("feed_zone").sheared_median_um.max()[["full-hermetic", "hydro-hermetic"]]
    [found] = results.table("differences").itertuples()
    assert (found.design, found.conclusion, found.pairs) == ("hydro-hermetic", "differ", 4)
    assert found.ratio_low < harsh / gentle < found.ratio_high
    assert results.runs.simulated.all() and found.simulated

    for quoted in (
        f"a yield of {before['yield']:.2f} ± {before.yield_se:.2f},",
        f"is now {after['yield']:.3f} ± {after.yield_se:.3f}.",
        f"`lab/truth.csv`, is {truth['yield']['P1', '2']:.3f}.",
        f"is {found.ratio:.2f} times",
        f"is {found.ratio_low:.2f} to {found.ratio_high:.2f}.",
        f"are {harsh} µm and {gentle} µm. Their ratio of {harsh / gentle:.2f} ",
    ):
        assert quoted in TEXTS[TUTORIAL]
    chapter = Document(results.folder / "writeup/campaign.docx").element.xml
    assert all(text in chapter for text in ("pilot separator", "soya precipitate", "aperture partly blocked"))


def test_no_command_of_a_console_block_is_passed_over():
    for page, text in TEXTS.items():
        commands = [step for step in steps(text) if isinstance(step, Command)]
        assert len(commands) == text.count("$ centrilab ") + text.count("<!-- run:"), page


@pytest.mark.parametrize(
    ("page", "complaint"),
    [
        ("```console\n$ centrilab --help\nNo such line\n```", "did not print"),
        ("```console\n$ centrilab no-such-command\n```", "status 2"),
        ("<!-- edit config.yaml: add -->\nNo block follows.", "not understood"),
    ],
)
def test_a_page_that_is_wrong_fails(tmp_path, page, complaint):
    with pytest.raises(PageError, match=complaint):
        follow(page, tmp_path)


def test_an_edit_changes_only_its_own_lines(tmp_path):
    (tmp_path / "c").write_text("a: 1\nb:\n  x: 1\n\nc:\n  y: 1\nd:\n  z: 1\n")
    Edit("c", "replace", "b: 2\nc: 3\n").do(tmp_path)
    Edit("c", "add", "d:\n  w: 4\n").do(tmp_path)
    assert (tmp_path / "c").read_text() == "a: 1\nb: 2\nc: 3\nd:\n  w: 4\n  z: 1\n"
