"""The chapter for Word: its methods, its figures and tables, and how the user composes it."""

import csv
import io
import re
import shutil
import subprocess
import zipfile

import docx
import pytest
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt
from helpers import ROOT, TRIAL, Results, analyse, example, export, jobs_of, one_trial, write
from PIL import Image
from word_chapter import NAME, RUNS, Chapter, text_of, with_report

from centrilab.campaign.config import open_campaign
from centrilab.campaign.survey import survey
from centrilab.cli.check_command import check
from centrilab.pipeline.execution import Execution
from centrilab.pipeline.fingerprints import Receipts
from centrilab.pipeline.store import Store
from centrilab.report.chapter.styles import own_document
from centrilab.report.chapter.word_file import WordFile
from centrilab.report.chapter.word_tables import WordTables
from centrilab.report.digits import with_interval
from centrilab.report.documents.latex import latex
from centrilab.report.tables.table import Table


def composed(folder, lines, trials=("simulated-latex-1", "WS14", "WS15"), pages=True):
    return analyse(example(folder, *trials, config=with_report(lines)), pages)


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    return analyse(one_trial(tmp_path_factory.mktemp("word"), {"runs.csv": RUNS}))


@pytest.fixture(scope="module")
def full(worked):
    return Chapter(worked)


def test_the_methods_state_the_geometry_and_what_was_assumed(full):
    (geometry,) = full.tables("Geometry")
    for heading, size in {
        "Outer radius (mm)": "76",
        "Inner radius (mm)": "36",
        "Half angle (°)": "38",
    }.items():
        assert geometry[heading] == [size, size]
    assert "hydro-hermetic (rib radius 27.5 mm)" in full.prose
    (materials,) = full.tables("Properties of the materials")
    assert materials["Material"] == ["pvac", "soya"] * 2 and materials["Data"][1:3] == ["real", "simulated"]
    assert materials["Particle density (kg/m³)"] == ["1190", "1092"] * 2
    assert materials["Liquid density (kg/m³)"][1:3] == ["1002.0", "998.2 (assumed)"]  # water at 20 °C
    assert ["assumed" in cell for cell in materials["Feed’s geometric standard deviation"]] == [1, 1, 0, 0]


def test_the_methods_give_apertures_dilutions_repeats_and_what_was_left_out(tmp_path):
    header = "Count time: 20 s\nAperture: 30 um\n"
    counts = {"f1": [6400, 800, 100], "f2": [6450, 790, 99], "s1": [3200, 200, 10], "s2": [9000, 900, 90]}
    files = {f"{name}.txt": export(amounts, header=header) for name, amounts in counts.items()}
    files["samples.csv"] = (
        "file,run,stream,dilution,exclude\nf1.txt,r1,feed,51,\nf2.txt,r1,feed,51,\n"
        "s1.txt,r1,supernatant,26,\ns2.txt,r1,supernatant,26,bubbles\n"
    )
    files["runs.csv"] = "run,flow_L_h,yield,exclude\nr1,300,,\nr2,400,0.5,leak\nr3,-5,0.5,\n"
    chapter = Chapter(analyse(one_trial(tmp_path, files)))
    (sizes,) = chapter.tables("Size measurements")
    assert sizes["Stream"] == ["feed", "supernatant"] and sizes["Repeats of each"] == ["2", "1"]
    assert sizes["Dilution factor"] == ["51", "26"] and sizes["Aperture (µm)"] == ["30", "30"]
    (left_out,) = chapter.tables("left out")
    reasons = dict(zip(left_out["Run"], left_out["Reason"], strict=True))
    assert reasons["r2"] == "leak" and "bubbles" in reasons["r1"] and "flow" in reasons["r3"]


def test_only_what_was_done_is_described(small, full):
    chapter = Chapter(small)
    assert "3 runs in 1 trial" in chapter.prose
    assert "taken as recorded, and not fitted, in 3 runs" in chapter.prose
    for not_done in ("was fitted", "merged", "ranked", "turbidit", "imulated"):
        assert not_done not in chapter.prose
    assert len(chapter.equations) < len(full.equations)
    assert "were ranked" in full.prose and "at most 26 intervals" in full.prose


def test_equations_are_words_own_with_numbers_and_sources(full):
    assert "T=1−exp−kddcn" in full.equations  # brackets, fractions and powers are markup
    numbers = full.document.element.xpath("//w:fldSimple[contains(@w:instr, 'SEQ Equation')]//w:t/text()")
    assert numbers == [str(number + 1) for number in range(len(full.equations))]
    assert not full.document.element.xpath("//m:rad[not(m:radPr/m:degHide)]")
    cited = {int(number) for number in re.findall(r"\[(\d+)\]", full.prose.split("\nReferences\n")[0])}
    assert cited == {int(number) for number in re.findall(r"^\[(\d+)\]", full.prose, re.MULTILINE)}
    assert "Eq. 2.27 of" in full.prose


@pytest.mark.parametrize(
    ("name", "equation"),
    [("harvest", "lysis="), ("shear-device", "dm=Cx−m"), ("three-streams", "ΔFf=EΔFd")],
)
def test_other_kinds_of_trial_have_their_own_equations(tmp_path, name, equation):
    shutil.copytree(ROOT / "examples" / name, tmp_path, dirs_exist_ok=True)
    assert any(written.startswith(equation) for written in Chapter(analyse(tmp_path)).equations)


def test_the_text_refers_to_each_figure_and_table_by_a_field(full):
    numbered = [re.match(r"\w+ \d+", caption)[0] for caption in full.captions if "(continued)" not in caption]
    for kind in ("Figure", "Table"):
        own = [name for name in numbered if name.startswith(kind)]
        assert own == [f"{kind} {number + 1}" for number in range(len(own))]
    assert all(re.search(rf"{name}\b", full.prose) for name in numbered)
    body = full.document.element
    targets = {field.split()[1] for field in body.xpath("//w:fldSimple[contains(@w:instr, 'REF')]/@w:instr")}
    assert len(targets) >= len(numbered) and targets <= set(body.xpath("//w:bookmarkStart/@w:name"))
    assert len(body.xpath("//wp:docPr/@descr")) == len(full.document.inline_shapes) == len(full.figures)


def test_the_measurements_come_first_and_the_long_tables_last(full, worked):
    assert full.headings[:5] == ["Methods", "Results", "Simulated data", "References", "Appendix"]
    assert "RRSB fit" in full.figures[0] and "V31" in full.figures[0]
    assert any("Size distributions of the feed and supernatant" in caption for caption in full.figures)
    before = full.document.element.xpath("//w:p[.//w:t = 'Appendix']/preceding-sibling::w:tbl")
    assert max(len(table.tr_lst) for table in before) <= 12
    assert all("Simulated data" in caption for caption in full.captions if re.search(r"\brig\b", caption))
    left_out = full.prose.split("goes without")[1]
    shown = (
        "calibration_bsb7_C predicted_bsb7 ranking_1 ranking_2 sheared_median_bsb7_soya "
        "rib_velocity_bsb7_soya"
    )
    unnamed = {
        path.stem
        for path in worked.folder.glob("figures/*.svg")
        if not re.search(rf"\b{path.stem}\b", left_out)
    }
    assert unnamed == set(shown.split())


def test_numbers_and_names_are_the_csvs_and_empty_columns_go(small):
    folder = small.folder / "writeup"
    rows = list(csv.DictReader(io.StringIO((folder / "table_2_3_curves.csv").read_text(encoding="utf-8"))))
    (table,) = Chapter(small).tables("RRSB parameters")
    assert table["Run"] == [NAME, "b", "c†"]
    for name in "kn":
        assert [float(cell) for cell in table[name]] == [float(row[name]) for row in rows]
    assert {row["fit_r"] for row in rows} == {""}
    assert len(table) == 4  # run, flow, k and n
    assert (folder / "table_2_3_curves.tex").read_text(encoding="utf-8").count(r"\begin{tabular}{lrrr}") == 1


def test_an_interval_stays_with_its_value_and_each_part_says_which_row_it_is(full):
    parts = full.tables("differences between designs. Machine: bsb7; Material: soya")
    assert len(parts) > 1
    for part in parts:
        assert part["Design"][:2] == ["hydro-hermetic", "semi-hermetic"] and len(part["Against"]) == 4
        assert part["Speed (rpm)"] == ["9350", "9350", "9350", "7800"]
    columns = {heading: cells for part in parts for heading, cells in part.items()}
    # Least squares on the thesis's Table 4.1.
    assert columns["Ratio (95 % interval)"][:2] == ["0.737 (0.708 to 0.767)", "0.610 (0.566 to 0.659)"]
    assert "Yield ratio (95 % interval)" in columns
    assert all({"Trial", "Run"} <= set(part) for part in full.tables("particles that do not break"))


@pytest.mark.parametrize(
    ("numbers", "text"),
    [
        ((0.00042, 0.00031, 0.00053, 0), "0.00042 (0.00031 to 0.00053)"),
        ((0.9, 0.8104, 0.9996, 1), "0.9000 (0.8104 to 0.9996)"),
        ((-0.1, -0.3, 0.1, 0), "−0.10 (−0.30 to 0.10)"),
    ],
)
def test_an_interval_is_rounded_by_its_width_and_never_onto_no_difference(numbers, text):
    assert with_interval(*numbers) == text


def written(table):
    word = WordFile(own_document(), "t")
    WordTables(table, "key").add(word)
    return docx.Document(io.BytesIO(word.content()))


def test_long_names_of_rows_are_wrapped_and_not_dropped():
    keys = ["machine", "material", "design", "against", "measure"]
    values = dict.fromkeys("abcdefghijkl", 1234.5)
    rows = [{key: f"{key} of a rather long name {row}" for key in keys} | values for row in range(2)]
    tables = written(Table("wide", "Wide", [*keys, *values], rows)).tables
    assert len(tables) > 1
    for table in tables:
        assert [cell.text for cell in table.rows[1].cells[:5]] == [rows[0][key] for key in keys]
        assert sum(column.width for column in table.columns) < Mm(167)


def test_a_long_table_is_cut_and_control_characters_become_spaces():
    document = written(Table("long", "Long", ["run"], [{"run": f"a\x00\x1b{i}"} for i in range(5000)]))
    assert len(document.tables[0].rows) == 101
    assert document.tables[0].cell(1, 0).text == "a  0"
    assert "first 100 of 5000 rows are shown; long.csv has the rest" in text_of(document.element)


def test_tables_only_has_no_figures_and_the_file_no_date_or_author(small):
    chapter = Chapter(small)
    assert "Figure" not in chapter.prose and "figures come with a full run" in chapter.prose
    with zipfile.ZipFile(small.folder / "writeup/campaign.docx") as archive:
        assert {part.date_time for part in archive.infolist()} == {(1980, 1, 1, 0, 0, 0)}
        core = archive.read("docProps/core.xml")
    assert b"creator" not in core and b"modified" not in core


def test_the_user_chooses_the_runs_figures_and_tables_and_their_order(tmp_path):
    results = composed(
        tmp_path,
        "chapter:\n    title: My chapter\n    runs: [simulated-latex-1/r4, simulated-latex-1/R2, ws15]\n"
        "    results: [feed_zones, grade_efficiency, figures/calibration_rig.svg, "
        "simulated-latex-1/run_r1_counts]\n    appendix: [table_2_3*, calibraton]",
    )
    chapter = Chapter(results)
    start = next(place for place, caption in enumerate(chapter.captions) if "means over runs" in caption)
    wanted = ["means over", "means over", "runs r4, r2 of", "k and n against q", "run r1", "RRSB parameters"]
    captions = [caption for caption in chapter.captions[start:] if "(continued)" not in caption]
    assert len(captions) == len(wanted) and all(map(str.__contains__, captions, wanted)), captions
    assert chapter.prose.startswith("My chapter") and chapter.tables("RRSB parameters")[0]["Run"] == [
        "r4",
        "r2",
    ]
    assert "Of 4 such runs, only those that were chosen" in captions[-1]
    (message,) = results.table("problems").query("code == 'chapter_unknown_entry'").message
    assert "'calibraton'" in message and "Did you mean 'calibration'?" in message


def test_values_of_some_of_a_trials_runs_say_so_and_the_notes_name_the_rest(tmp_path):
    chapter = Chapter(composed(tmp_path, "chapter: {runs: simulated-latex-1/r2}", ["simulated-latex-1"]))
    assert "are for 1 of the trial’s 4 runs" in chapter.prose
    assert "of 3 runs are drawn only on the pages of their trials: simulated-latex-1" in chapter.prose


def test_a_sample_on_two_instruments_is_in_the_chapter(tmp_path):
    files = {"f.txt": export([6400, 800, 100]), "s.txt": export([3200, 200, 10]), "l.txt": export([5, 8, 3])}
    files["samples.csv"] = (
        "file,run,stream,instrument\nf.txt,r1,feed,Elzone\ns.txt,r1,supernatant,Elzone\nl.txt,r1,feed,Laser\n"
    )
    chapter = Chapter(analyse(one_trial(tmp_path, files), pages=True))
    assert sum("Laser" in caption and "Elzone" in caption for caption in chapter.figures) == 1


def test_labels_replace_ids_as_text_in_word_and_latex_but_not_in_csv(tmp_path):
    label = r"PVAc $x^2$ {runs} <w:b/> & 5% \relax"
    lines = f"labels: {{pvac: '{label}', RIG: Pilot, t: Monday, standard: Plain, flow_L_h: Feed rate}}"
    runs = "run,flow_L_h,yield,feed_median_um,k,n,feed_zone\n" + "".join(
        f"{flow},{flow},0.6,1.5,{k},2,standard\n" for flow, k in ((300, 0.8), (400, 0.84), (500, 0.9))
    )
    results = analyse(one_trial(tmp_path, {"runs.csv": runs, "trial.yaml": TRIAL}, with_report(lines)), True)
    chapter = Chapter(results)
    everything = text_of(chapter.document.element).split("Notes for the author")[0]
    assert label in everything and "Pilot" in everything and "the feed zone was Plain" in everything
    assert not re.search(r"pvac|\brig\b", everything) and "one standard error" in everything
    assert "Feed rate (L/h)" in chapter.tables("RRSB parameters")[0]
    tex = (results.folder / "writeup/table_2_3_curves.tex").read_text(encoding="utf-8")
    assert r"PVAc \$x\textasciicircum{}2\$" in tex and "Monday" in tex and "pvac" not in tex
    assert not any("Pilot" in path.read_text(encoding="utf-8") for path in results.folder.rglob("*.csv"))
    assert "label_unused" not in results.codes


def faculty(without=""):
    """A German template on Letter paper, with a title page of its own."""
    document = docx.Document()
    document.add_paragraph("Type your thesis here")
    document.sections[0].header.paragraphs[0].text = "Faculty of Engineering"
    page = document.add_section()
    page.left_margin = page.right_margin = Mm(45)
    document.core_properties.author = "The dean"
    document.styles["Normal"].font.size = Pt(13)
    document.styles["Heading 1"].style_id = "berschrift1"
    if without:
        document.styles[without].delete()
    out = io.BytesIO()
    document.save(out)
    return out.getvalue()


def repacked(content, name, change):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(out, "w") as target:
        for part in source.namelist():
            target.writestr(part, change(source.read(part)) if part == name else source.read(part))
    return out.getvalue()


def with_template(folder, content, pages=False):
    campaign = one_trial(folder, {"runs.csv": RUNS}, with_report(r"template: styles\faculty.docx"))
    return analyse(write(campaign, {} if content is None else {"styles/faculty.docx": content}), pages)


@pytest.mark.parametrize("kind", [b"document.main", b"template.main"])
def test_a_template_gives_its_styles_and_page_but_not_its_text(tmp_path, kind):
    content = repacked(faculty(), "[Content_Types].xml", lambda types: types.replace(b"document.main", kind))
    results = with_template(tmp_path, content, pages=True)
    chapter = Chapter(results)
    (page,) = chapter.document.sections
    assert page.page_width.inches == 8.5 and page.header.paragraphs[0].text == "Faculty of Engineering"
    assert chapter.document.styles["Normal"].font.size == Pt(13) and "Methods" in chapter.headings
    assert "Type your" not in chapter.prose and not chapter.document.core_properties.author
    room = page.page_width - Mm(89.5)
    assert chapter.figures and all(shape.width < room for shape in chapter.document.inline_shapes)
    assert all(sum(column.width for column in table.columns) < room for table in chapter.document.tables)
    assert not any("template" in code for code in results.codes)
    assert (tmp_path / "styles/faculty.docx").read_bytes() == content


@pytest.mark.parametrize("style", ["Caption", "Heading 2", "Normal"])
def test_a_style_that_the_template_lacks_is_named_and_supplied(tmp_path, style):
    results = with_template(tmp_path, faculty(without=style))
    (message,) = results.table("problems").query("code == 'template_lacks_style'").message
    assert "faculty.docx" in message and style in message and not results.errors
    assert style in {paragraph.style.name for paragraph in Chapter(results).document.paragraphs}


@pytest.mark.parametrize(
    "damage",
    [
        lambda: None,
        lambda: b"",
        lambda: faculty()[:9000],
        lambda: b"\xd0\xcf\x11\xe0 an old .doc",
        lambda: repacked(faculty(), "word/styles.xml", lambda styles: styles[:500]),
        lambda: repacked(faculty(), "word/document.xml", lambda body: body.replace(b'"12240"', b'"5500"')),
    ],
)
def test_a_template_that_cannot_be_used_is_an_error_that_costs_nothing_else(tmp_path, small, capsys, damage):
    results = with_template(tmp_path, damage())
    assert "faculty.docx" in results.errors and "report.template" in results.errors
    assert results.tables()["runs.csv"] == small.tables()["runs.csv"]
    assert Chapter(results).captions == Chapter(small).captions
    assert check(tmp_path, with_record=False) == 1 and "faculty.docx" in capsys.readouterr().err


def test_a_changed_template_makes_only_the_campaigns_documents_out_of_date(tmp_path):
    with_template(tmp_path, faculty())
    campaign = open_campaign(tmp_path)

    def stale():
        jobs = Receipts(campaign, Store(campaign.results)).out_of_date(survey(campaign), pages=False)
        return {job.step for job in jobs}

    assert not stale()
    write(tmp_path, {"styles/faculty.docx": faculty(without="Caption")})
    assert stale() == {"writeup", "workbook", "summary"}


@pytest.mark.skipif(not shutil.which("lowriter"), reason="needs LibreOffice Writer")
@pytest.mark.slow
def test_it_opens_in_libreoffice(worked, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    source = worked.folder / "writeup/campaign.docx"
    command = ["lowriter", profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, source]
    subprocess.run(command, check=True, capture_output=True, timeout=180)
    assert b"/Subtype/Image" in (tmp_path / "campaign.pdf").read_bytes()


def lived_in():
    """A template in two columns, with a logo, and with a footnote and a reply to a comment in its text."""
    document = docx.Document()
    logo = io.BytesIO()
    Image.new("RGB", (4, 4)).save(logo, "png")
    document.sections[0].header.paragraphs[0].add_run().add_picture(logo)
    document.sections[0]._sectPr.xpath("./w:cols")[0].set(qn("w:num"), "2")
    note = document.add_paragraph().add_run()._r
    note.append(parse_xml(f'<w:footnoteReference {nsdecls("w")} w:id="1"/>'))
    office = "application/vnd.openxmlformats-officedocument.wordprocessingml"
    parts = {
        "http://schemas.openxmlformats.org/officeDocument/2006/relationships/footnotes": (
            f'<w:footnotes {nsdecls("w")}><w:footnote w:type="separator" w:id="-1"><w:p/></w:footnote>'
            '<w:footnote w:id="1"><w:p><w:r><w:t>Ask the dean</w:t></w:r></w:p></w:footnote></w:footnotes>'
        ),
        "http://schemas.microsoft.com/office/2011/relationships/commentsExtended": (
            '<commentsEx xmlns="http://schemas.microsoft.com/office/word/2012/wordml"/>'
        ),
    }
    for relation, markup in parts.items():
        kind = relation.rpartition("/")[2]
        part = Part(
            PackURI(f"/word/{kind}.xml"), f"{office}.{kind}+xml", markup.encode(), document.part.package
        )
        document.part.relate_to(part, relation)
    out = io.BytesIO()
    document.save(out)
    return out.getvalue()


def test_nothing_stays_of_a_templates_text_and_its_ids_are_not_taken_again(tmp_path):
    results = with_template(tmp_path, lived_in(), pages=True)
    with zipfile.ZipFile(results.folder / "writeup/campaign.docx") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert b"dean" not in parts["word/footnotes.xml"] and b"separator" in parts["word/footnotes.xml"]
    assert "word/commentsExtended.xml" not in parts and b'w:num="2"' not in parts["word/document.xml"]
    ids = re.findall(rb'<wp:docPr id="(\d+)"', b"".join(parts.values()))
    assert len(set(ids)) == len(ids) == len(Chapter(results).figures) + 1 > 1


def test_our_own_document_is_of_a_present_word_and_its_styles_are_linked_both_ways():
    document = own_document()
    assert document.settings.element.xpath(".//*[@w:name='compatibilityMode']/@w:val") == ["15"]
    assert not any("stylesWithEffects" in relation.reltype for relation in document.part.rels.values())
    styles = document.styles.element.xpath("./w:style[w:link]")
    links = {style.styleId: style.xpath("./w:link/@w:val")[0] for style in styles}
    assert all(links.get(other) == name for name, other in links.items())


@pytest.mark.parametrize("step", ["document.add_results", "contents._chosen_runs"])
def test_a_fault_in_the_chapter_costs_no_other_result(tmp_path, small, monkeypatch, step):
    monkeypatch.setattr(f"centrilab.report.chapter.{step}", lambda *_: 1 / 0)
    work = Execution(one_trial(tmp_path, {"runs.csv": RUNS}, with_report("chapter: {runs: t}")), pages=False)
    assert not any(map(work.do, jobs_of(work)))
    results = Results(tmp_path)
    assert "internal_error" in results.codes and "writeup.error" in results.errors
    assert results.tables()["runs.csv"] == small.tables()["runs.csv"]
    assert (results.folder / "writeup/all.tex").exists() and (results.folder / "campaign.xlsx").exists()
    assert "could not be written" in Chapter(results).prose and "ZeroDivisionError" in Chapter(results).prose


def test_a_pattern_without_a_slash_names_trials_and_not_runs(tmp_path):
    results = analyse(one_trial(tmp_path, {"runs.csv": RUNS}, with_report("chapter: {runs: '*b'}")))
    assert "chapter_unknown_entry" in results.codes


def test_two_ids_with_one_label_are_told_apart(tmp_path):
    runs = "run,machine,flow_L_h,k,n\na,rig,300,0.8,2\nb,bsb7,300,0.9,2\n"
    results = analyse(one_trial(tmp_path, {"runs.csv": runs}, with_report("labels: {rig: BSB, bsb7: BSB}")))
    chapter = Chapter(results)
    assert chapter.tables("Geometry")[0]["Machine"] == ["BSB (rig)", "BSB (bsb7)"]
    assert "describes BSB (rig) and BSB (bsb7)" in chapter.prose
    assert "BSB (rig)" in (results.folder / "writeup/table_2_3_curves.tex").read_text(encoding="utf-8")


def test_each_part_tells_its_rows_apart_where_the_usual_columns_do_not():
    values = dict.fromkeys("abcdefghijklmnop", 1234.5)
    rows = [{"run": "r1", "file": name} | values for name in ("f.txt", "s.txt")]
    tables = written(Table("wide", "Wide", list(rows[0]), rows)).tables
    assert len(tables) > 1 and all(table.cell(2, 1).text == "s.txt" for table in tables)
    assert tables[1]._tbl.getprevious().xpath("./w:pPr/w:spacing/@w:before")  # whatever the template's style


def test_long_names_of_rows_do_not_make_a_latex_table_wider_than_the_page():
    keys = ["machine", "material", "design", "against", "measure"]
    rows = [{key: f"{key}_with_a_rather_long_name_{row}" for key in keys} | {"k": 0.8} for row in range(2)]
    tex = latex(Table("wide", "Wide", [*keys, "k"], rows))
    ems = [float(width) for width in re.findall(r"parbox\[t\]\{([\d.]+)em", tex)]
    assert len(ems) == 10 and sum(ems[:5]) * 3 < 120 and r"\allowbreak" in tex  # an em of 8 pt type is 3 mm


def test_a_template_may_give_its_page_in_fractions(tmp_path):
    content = repacked(faculty(), "word/document.xml", lambda body: body.replace(b'"2551"', b'"1133.858"'))
    results = with_template(tmp_path, content)
    assert not results.errors and Chapter(results).document.sections[0].left_margin.twips == 1134
