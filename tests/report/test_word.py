"""The write-up for Word."""

import csv
import io
import shutil
import subprocess
import zipfile

import docx
import pytest
from helpers import analyse, one_trial

from centrilab.report.documents.word import add_table
from centrilab.report.documents.word_file import WordFile
from centrilab.report.tables.table import Table

NAME = "<w:b/> & { SEQ x } 漢字"
RUNS = f"run,flow_L_h,yield,k,n,exclude\n{NAME},300,0.6,0.8,2,\nb,400,0.5,0.85,2.1,\nc,500,0.4,0.9,2,leak\n"


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    return analyse(one_trial(tmp_path_factory.mktemp("word"), {"runs.csv": RUNS})).folder / "writeup"


def prose(document):
    return "\n".join("".join(p._p.xpath(".//w:t/text()")) for p in document.paragraphs)


def columns(table):
    return {column.cells[0].text: [cell.text for cell in column.cells[1:]] for column in table.columns}


def test_the_methods_follow_the_campaign(small, worked):
    text = prose(docx.Document(small / "campaign.docx"))
    assert "3 runs in 1 trial" in text
    assert "taken as recorded, and not fitted, in 3 runs" in text
    assert "excluded 1 run" in text and "/c (leak)" in text
    for not_done in ("was fitted", "merged", "ranked", "turbidity", "imulated"):
        assert not_done not in text
    full = prose(docx.Document(worked.folder / "writeup/campaign.docx"))
    real, simulated = full.split("\nSimulated data\n")
    assert "were ranked" in real and "simulated" not in real.casefold()
    assert "at most 26 intervals" in simulated
    captions = [line for line in simulated.splitlines() if line.startswith(("Table ", "Figure "))]
    assert captions and all("simulated" in caption.casefold() for caption in captions)


def test_numbers_and_names_are_the_csvs_and_empty_columns_go(small):
    rows = list(csv.DictReader(io.StringIO((small / "table_2_3_curves.csv").read_text(encoding="utf-8"))))
    tables = map(columns, docx.Document(small / "campaign.docx").tables)
    table = next(table for table in tables if NAME in next(iter(table.values())))
    for name in "kn":
        assert [float(cell) for cell in table[name]] == [float(row[name]) for row in rows]
    assert {row["fit_r"] for row in rows} == {""}
    assert len(table) == 4  # run, flow, k and n
    assert (small / "table_2_3_curves.tex").read_text(encoding="utf-8").count(r"\begin{tabular}{lrrr}") == 1


def test_only_a_full_run_has_figures_and_they_have_alt_text(small, worked):
    without = docx.Document(small / "campaign.docx")
    assert not len(without.inline_shapes) and "figures come with a full run" in prose(without)
    document = docx.Document(worked.folder / "writeup/campaign.docx")
    texts = document.element.xpath("//wp:docPr/@descr")
    assert len(texts) == len(document.inline_shapes) > 0
    numbers = document.element.xpath("//w:fldSimple[contains(@w:instr, 'SEQ Figure')]//w:t/text()")
    assert numbers == [str(number + 1) for number in range(len(texts))]


def test_a_long_table_is_cut_and_control_characters_become_spaces():
    word = WordFile("t")
    add_table(word, Table("long", "Long", ["run"], [{"run": f"a\x00\x1b{i}"} for i in range(5000)]), False)
    document = docx.Document(io.BytesIO(word.content()))
    assert len(document.tables[0].rows) == 101
    assert document.tables[0].cell(1, 0).text == "a  0"
    assert "first 100 of 5000 rows are shown; long.csv has the rest" in prose(document)


def test_it_holds_no_date_or_author(small):
    with zipfile.ZipFile(small / "campaign.docx") as archive:
        assert {part.date_time for part in archive.infolist()} == {(1980, 1, 1, 0, 0, 0)}
        core = archive.read("docProps/core.xml")
    assert b"creator" not in core and b"modified" not in core


@pytest.mark.skipif(not shutil.which("lowriter"), reason="needs LibreOffice Writer")
@pytest.mark.slow
def test_it_opens_in_libreoffice(worked, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    source = worked.folder / "writeup/campaign.docx"
    command = ["lowriter", profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, source]
    subprocess.run(command, check=True, capture_output=True, timeout=180)
    assert b"/Subtype/Image" in (tmp_path / "campaign.pdf").read_bytes()
