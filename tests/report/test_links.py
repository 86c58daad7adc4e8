"""Everything on a page leads somewhere, and says what it is."""

import re
import shutil
from functools import cache
from html.parser import HTMLParser
from urllib.parse import unquote

import pytest
from helpers import A_COUNTS, CONFIG, ROOT, TRIAL, analyse, export, one_trial, write

LABEL = '<b>&"`x` R_c'
ESCAPED = "&lt;b&gt;&amp;&#34;`x` R_c"
# Files that centrilab writes. One that it reads, with a user's curve, has the name of one of them.
RESULT = re.compile(
    r"\b(?:figures|tables|writeup)/[\w.-]*\w"
    r"|(?<!a curve in )\b(?:grade_efficiency|curves|balance|sheared_feed)\.csv"
)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.links, self.words, self._open = [], [], [], ""
        self.feed(path.read_text().replace("<wbr>", ""))
        self.text = " ".join(self.words)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self._open = tag
        self.ids += [given["id"]] if "id" in given else []
        self.words += [given[name] for name in ("title", "aria-label") if name in given]
        if tag == "a" and "href" in given:  # the link to the chosen run gets its address from the script
            self.links.append([given["href"], ""])

    def handle_endtag(self, tag):
        self._open = ""

    def handle_data(self, data):
        if self._open not in ("script", "style"):
            self.words.append(data)
        if self._open == "a":
            self.links[-1][1] += data


page_at = cache(Page)


def sheet(results, run, trial="t"):
    sheets = results.page(trial).partition('id="read"')[0].split('class="sheet"')[1:]
    return next(part for part in sheets if re.search(rf"Run {run}\b", part.partition("</summary>")[0]))


@pytest.fixture(scope="module")
def troubled(tmp_path_factory):
    """A sound trial with an excluded run, one of many runs, and several that fail in whole or part."""
    folder = tmp_path_factory.mktemp("troubled")
    files = {
        "runs.csv": "run,flow_L_h,feed_zone,exclude,yield\nr1,300,full-hermetic,,\nr2,400,,leak,\n",
        "samples.csv": "file,run,stream,dilution\nf.txt,r1,feed,250\ns.txt,r1,supernatant,125\n",
        "turbidity.csv": "run,stream,od,dilution\nr2,feed,0.5,20\nr2,supernatant,0.4,10\n",
        "f.txt": export(A_COUNTS),
        "s.txt": export([3200, 200, 10]),
    }
    names = "".join(f"    {name}: '{name} {LABEL}'\n" for name in ("t", "rig", "full-hermetic", "flow_L_h"))
    config = re.sub(r"(?ms)^report:.*?(?=^\w|\Z)", "", CONFIG)
    one_trial(folder, files, f"{config}\nreport:\n  formats: [pdf]\n  labels:\n{names}")
    many = "run,flow_L_h,yield\n" + "".join(f"{run},{300 + run},0.5\n" for run in range(1, 43))
    others = {
        "many": {"runs.csv": many, "samples.csv": files["samples.csv"].replace("r1", "1")}
        | {name: files[name] for name in ("f.txt", "s.txt")},
        "no machine #1": {"trial.yaml": TRIAL.replace("rig", "nowhere"), "runs.csv": many},
        "gone": {
            "runs.csv": many[:39],
            "samples.csv": "file,run,stream\nx.txt,1,feed\ny.txt,2,feed\nz,9,feed\n",
        },
        "empty": {},
    }
    for name, own in others.items():
        write(folder / "data" / name, {"trial.yaml": TRIAL} | own)
    return analyse(folder, pages=True)


@pytest.fixture(params=["worked", "troubled"])
def pages(request):
    folder = request.getfixturevalue(request.param).folder
    paths = [folder / "index.html", *folder.glob("trials/*/report.html")]
    assert len(paths) > 5
    return folder, paths


def test_every_link_and_fragment_leads_somewhere(pages):
    for path in pages[1]:
        assert page_at(path).links
        for address, _ in page_at(path).links:
            file, _, fragment = address.partition("#")
            target = (path.parent / unquote(file)).resolve() if file else path
            assert target.is_file(), (path, address)
            if fragment:
                assert page_at(target).ids.count(fragment) == 1, (path, address)
            if target.suffix == ".csv" and target.parent.name != "tables":
                assert len(target.read_text().splitlines()) > 1, (path, address)


def test_every_result_that_a_page_names_exists(pages):
    folder, paths = pages
    names = [(path, name) for path in paths for name in RESULT.findall(page_at(path).text)]
    assert len(names) > 5
    for path, name in names:
        places = [path.parent / name, path.parent / f"{name}.svg", folder / name]
        assert any(place.is_file() for place in places), (path, name)


def test_every_file_of_a_figure_is_linked_to(pages):
    for path in pages[1]:
        linked = {unquote(address) for address, _ in page_at(path).links if address.startswith("figures/")}
        assert linked == {f"figures/{file.name}" for file in path.parent.glob("figures/*")}


def test_no_page_shows_a_backtick_of_ours(pages):
    assert [path for path in pages[1] if "`" in re.sub(r"`\s*x\s*`", "", page_at(path).text)] == []


def test_each_format_that_was_asked_for_has_a_link(troubled):
    links = page_at(troubled.folder / "trials/t/report.html").links
    assert {words for address, words in links if address.startswith("figures/")} == {
        "SVG",
        "PDF",
        "data (CSV)",
    }


def test_a_page_of_many_runs_promises_only_the_files_that_there_are(worked, troubled):
    assert "a sheet links to" not in worked.page("A1") and "a sheet links to" in troubled.page("many")
    assert 'href="grade_efficiency.csv"' in sheet(troubled, 1, "many")
    assert "href=" not in sheet(troubled, 2, "many").partition("</details>")[0]


@pytest.mark.parametrize(
    "page, start", [("index.html", "trials/t/report.html"), ("trials/t/report.html", "")]
)
def test_a_warning_links_to_its_run_and_its_meaning(troubled, page, start):
    text = (troubled.folder / page).read_text()
    box = next(part for part in text.split('class="box') if "The yield is from turbidity, which" in part)
    own = re.search(r'id="(run-\w+)"', sheet(troubled, "r2"))[1]
    assert f'<a href="{start}#{own}">r2 (excluded)</a>' in box
    anchor = re.search(r'href="#([\w-]+)"[^>]*><code>yield_from_turbidity', box)[1]
    documented = re.search(r"`yield_from_turbidity` \| (.*?) \|", (ROOT / "docs/problems.md").read_text())[1]
    meaning = re.search(rf'id="{anchor}">.*?<dd>(.*?)</dd>', text)[1]
    assert meaning.replace("&#39;", "'") == documented


def test_an_error_is_explained_too(troubled):
    assert "A file that is needed is not there." in troubled.page("gone")


def test_an_excluded_run_is_marked_wherever_it_is_named(troubled):
    page = re.sub(r"(?s)<figure.*?</figure>", "", troubled.page().partition('id="read"')[0])
    page = page.replace("Excluded from calibrations and comparisons: run r2 (leak)", "")
    assert set(re.findall(r"\br2\b(?: \(excluded\))?", page)) == {"r2 (excluded)"}
    assert "r1 (excluded)" not in page


def test_runs_are_marked_even_if_all_are_excluded(tmp_path):
    runs = "run,flow_L_h,yield,exclude\na,300,0.6,leak\nb,400,0.5,leak\n"
    page = analyse(one_trial(tmp_path, {"runs.csv": runs}), pages=True).page()
    assert "(run a, excluded, 300 L/h)" in page and ">b (excluded)</td>" in page


def test_a_sheet_gives_its_dilutions(troubled):
    def given(run):
        return re.findall(
            r"<dt>(.*?)</dt><dd>(.*?)</dd>", sheet(troubled, run).partition("Dilutions</h3>")[2]
        )[:2]

    assert given("r1") == [("Feed, counted", "250-fold"), ("Supernatant, counted", "125-fold")]
    assert given("r2") == [("Feed, turbidity", "20-fold"), ("Supernatant, turbidity", "10-fold")]


def test_what_holds_no_data_is_not_called_left_out(worked, troubled):
    for page in (worked.page("WS14"), worked.page("simulated-latex-1"), troubled.page()):
        assert "No data were left out." in page and "Not needed" in page and "<strong>Left out" not in page
    assert "<strong>Left out" in troubled.page("gone")


@pytest.mark.parametrize("rows, left_out", [(3, []), (2, ["sieves.csv"])])
def test_only_samples_that_no_row_picks_are_left_out(tmp_path, rows, left_out):
    campaign = shutil.copytree(ROOT / "examples/three-streams", tmp_path / "campaign")
    (listing,) = campaign.glob("data/*/samples.csv")
    listing.write_text("".join(listing.read_text().splitlines(keepends=True)[: rows + 1]))
    page = analyse(campaign, pages=True).page(listing.parent.name)
    assert re.findall(r"<td>([^<]*)</td><td></td><td>sample [^<]*: not picked", page) == left_out
    assert ("No data were left out." in page) == (not left_out)


def test_labels_are_printed_and_stay_text(troubled):
    page = troubled.page()
    assert "<b>" not in page
    for place in ("<h1>Trial t {}</h1>", "<dd>rig {} ", ">full-hermetic {}</td>", "<dt>flow_L_h {}</dt>"):
        assert place.format(ESCAPED) in page
    assert re.search(rf"<th [^>]*>flow_L_h {ESCAPED} ", page.replace("<wbr>", ""))
    assert f"L/h, full-hermetic {ESCAPED}</summary>" in page
    assert not re.search("[\ufdd0-\ufdd2]", page)


def test_findings_name_designs_by_their_labels(tmp_path):
    runs = "run,flow_L_h,yield,feed_zone\na,300,0.6,full-hermetic\nb,300,0.3,hydro-hermetic\n"
    config = re.sub(r"(?ms)^report:.*?(?=^\w|\Z)", "", CONFIG)
    config += "\nreport:\n  labels: {full-hermetic: Closed, hydro-hermetic: Flooded}\n"
    page = analyse(one_trial(tmp_path, {"runs.csv": runs}, config), pages=True).page()
    assert "Of the yield of Closed at the same duty, on average Flooded gave 50" in page


def test_a_users_backticks_and_tags_stay_text(tmp_path):
    page = analyse(one_trial(tmp_path, {"runs.csv": "run,flow_L_h\na,`<i>`\n"}), pages=True).page()
    assert "&#39;`&lt;i&gt;`&#39; is not a number" in page


def test_turbidity_is_set_against_the_yields_real_source(tmp_path):
    problems = analyse(shutil.copytree(ROOT / "examples/harvest", tmp_path / "harvest")).table("problems")
    messages = list(problems.query("code == 'turbidity_disagrees'").message)
    assert messages and all("from the solids contents" in text and "counter" not in text for text in messages)
