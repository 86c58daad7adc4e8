"""The example's pages in headless Chromium."""

import re
import shutil
from decimal import Decimal
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlparse

import numpy as np
import pandas as pd
import pytest
from helpers import CONFIG, analyse, one_trial
from playwright.sync_api import sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")]
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture
def visit(browser):
    """Opens a file, and fails on any console message or any request but the page's own."""
    page, trouble = browser.new_page(viewport={"width": 400, "height": 800}), []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.on("request", lambda request: request.is_navigation_request() or trouble.append(request.url))

    def go(path):
        page.goto(path.as_uri())
        return page

    yield go
    page.close()
    assert not trouble


def test_every_page_fits_a_phone_and_a4_and_its_links_work(visit, worked):
    pages = list(worked.folder.rglob("*.html"))
    assert len(pages) == 15
    text_of = cache(Path.read_text)
    for path in pages:
        page = visit(path)
        assert page.locator("details.sheet[open]").count() == 0
        page.evaluate("document.querySelectorAll('details').forEach(one => one.open = true)")
        for media, width in (("screen", 400), ("print", 680)):  # A4 less its margins
            page.emulate_media(media=media)
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate("document.documentElement.scrollWidth") <= width, (path, media)
        assert not {"nan", "inf", "none"} & set(
            page.inner_text("body").replace("regressors: none", "").replace("none of", "").lower().split()
        )
        for link in map(urlparse, page.eval_on_selector_all("a[href]", "all => all.map(a => a.href)")):
            assert link.scheme == "file" and Path(unquote(link.path)).is_file()
            target = Path(unquote(link.path))
            assert not link.fragment or text_of(target).count(f' id="{link.fragment}"') == 1, link


def test_the_trials_sort_and_filter(visit, worked):
    page = visit(worked.folder / "index.html")

    def column(number):
        return page.locator(f"#trials tbody tr:visible td:nth-child({number})").all_inner_texts()

    runs = sorted(map(int, column(3)))
    for expected in (runs, runs[::-1]):
        page.get_by_role("button", name="Runs").click()
        assert list(map(int, column(3))) == expected
    page.fill("#trials input", "soya SIMULATED")
    assert column(1) == ["simulated-precipitate"]
    page.click("#trials tr:visible a")
    assert "Simulated" in page.inner_text("h1")
    page.go_back()
    assert page.input_value("#trials input") == "soya SIMULATED"
    assert column(1) == ["simulated-precipitate"] and "1 of 14 trials" in page.inner_text("#trials")
    page.fill("#trials input", "")
    assert list(map(int, column(3))) == runs[::-1]


def test_markup_stays_text(visit, tmp_path):
    text = "<img src=x onerror=console.log(1)></svg><script>console.log(2)</script>"
    runs = (
        f"run,feed_zone,flow_L_h,yield,k,n,{text}\n{text},{text},300,0.6,0.8,2,{text}\nb,x,400,0.5,0.8,2,\n"
    )
    results = analyse(one_trial(tmp_path, {"runs.csv": runs}), pages=True)
    for path in results.folder.rglob("*.html"):
        page = visit(path)
        assert text in page.text_content("main") and page.locator("main img, main script").count() == 0


def test_the_first_screen_has_the_answer_and_its_figure(visit, worked):
    for path in worked.folder.rglob("*.html"):
        page = visit(path)
        page.set_viewport_size({"width": 1366, "height": 768})
        answer = page.locator(".findings").bounding_box()
        figure = page.locator("figure svg").first.bounding_box()
        assert answer["y"] < figure["y"] < 500, path
        assert figure["y"] + figure["height"] < 768, path


def test_a_page_reads_without_scripts(browser, worked):
    page = browser.new_context(java_script_enabled=False).new_page()
    page.goto((worked.folder / "index.html").as_uri())
    assert page.locator("figure svg").first.is_visible()
    assert page.locator("#trials tbody tr:visible").count() == 14


@pytest.fixture(scope="module")
def three_runs(tmp_path_factory):
    runs = "run,flow_L_h,yield,k,n\nslow,300,0.8,0.9,2\nmiddle,400,0.7,0.8,2\nfast,500,0.55,0.7,2\n"
    results = analyse(one_trial(tmp_path_factory.mktemp("hover"), {"runs.csv": runs}), pages=True)
    return results.folder / "trials/t/report.html"


def figure_named(page, name):
    return page.locator("figure").filter(
        has=page.locator(f'a[href="figures/{name}.csv"], code:text-is("figures/{name}")')
    )


def yield_figure(page):
    return figure_named(page, "yield")


def test_hovering_names_the_run_and_lights_its_rows(visit, three_runs):
    page = visit(three_runs)
    yield_figure(page).locator("circle").nth(2).hover()
    tip = page.inner_text("#tip")
    assert "Run fast" in tip and "Flow Q (L/h): 500" in tip and "Mass yield (fraction): 0.55" in tip
    assert set(page.locator("tr.lit td:first-child").all_inner_texts()) == {"fast"}
    assert page.evaluate("document.documentElement.scrollWidth") <= 400
    page.hover("h1")
    assert not page.is_visible("#tip") and not page.locator(".lit").count()


def test_a_row_lights_the_target_that_lies_on_its_drawn_point(visit, three_runs):
    page = visit(three_runs)
    page.locator("tr", has_text="middle").first.hover()
    target = yield_figure(page).locator("circle.lit").first
    centre = [float(target.get_attribute(name)) for name in ("cx", "cy")]
    markers = (
        yield_figure(page)
        .locator("use")
        .evaluate_all("all => all.map(u => [u.x.baseVal.value, u.y.baseVal.value])")
    )
    assert pytest.approx(centre, abs=0.06) in markers


def test_a_tap_names_the_run(browser, three_runs):
    page = browser.new_context(has_touch=True, viewport={"width": 400, "height": 800}).new_page()
    page.goto(three_runs.as_uri())
    yield_figure(page).locator("circle").first.tap()
    assert "Run slow" in page.inner_text("#tip") and "Run slow" in page.inner_text("#choice")
    page.get_by_role("button", name="Clear").tap()
    assert not page.is_visible("#tip") and not page.locator(".chosen").count()


# Where matplotlib drew each marker within the axes, in pixels. A half-filled series is drawn twice.
MARKERS = """figure => [...figure.querySelectorAll("g:has(> g[clip-path] > use)")].flatMap(series =>
    [...series.querySelector("g[clip-path]").children].map(use => {
        const drawn = new DOMPoint(use.x.baseVal.value, use.y.baseVal.value);
        const {x, y} = drawn.matrixTransform(use.ownerSVGElement.getScreenCTM());
        return [x, y];
    }))"""


def markers(page, name):
    figure = figure_named(page, name)
    figure.evaluate("figure => figure.scrollIntoView({block: 'center'})")
    return figure.evaluate(MARKERS)


def tip_at(page, x, y):
    """The tip under a mouse, which moves in whole pixels."""
    page.mouse.move(round(x), round(y))
    return page.evaluate("tip.hidden ? '' : tip.textContent")


def says(tip, heading, quantity, value):
    """Whether the tip gives this value, to the digits that it shows, under this heading."""
    for part in tip.split("Also here: "):
        found = re.search(rf"^{re.escape(quantity)}: (\S+)", part.replace("−", "-"), re.MULTILINE)
        if found and part.startswith(heading):
            last_digit = 10.0 ** Decimal(found[1]).as_tuple().exponent
            if float(found[1]) == pytest.approx(value, abs=0.51 * last_digit, rel=1e-3):
                return True
    return False


def wrong_efficiencies(page, folder):
    """Each measured point of a trial's grade efficiency, and those whose tip lacks its run or its value."""
    data = pd.read_csv(folder / "figures/grade_efficiency.csv")
    points = list(data[data.series.str.match(r"r\d:")].itertuples())
    wrong = []
    for point, place in zip(points, markers(page, "grade_efficiency"), strict=True):
        tip = tip_at(page, *place)
        heading = f"Run {point.series.partition(':')[0]}, "
        if not (
            says(tip, heading, point.y_quantity, point.y) or heading in "".join(tip.split("Also here: ")[3:])
        ):
            wrong.append((point, tip))
    return points, wrong


def wrong_runs(page, folder, name):
    """The same for a figure of the campaign. A point's run is the one of runs.csv that has its x and y."""
    runs = pd.read_csv(folder / "tables/runs.csv", dtype={"run": str})
    numbers = runs.select_dtypes("number").to_numpy()
    points = []
    for point in pd.read_csv(folder / f"figures/{name}.csv").itertuples():
        values = [value for value in (point.x, point.y) if not isinstance(value, str)]
        has = [np.isclose(numbers, value, rtol=1e-8, atol=0).any(axis=1) for value in values]
        owners = runs[np.all(has, axis=0)]
        if len(owners) and not point.series.startswith(("mean", "equal", "power law")):
            points.append((point, [f"Run {run.run}, trial {run.trial}" for run in owners.itertuples()]))
    wrong = []
    for (point, headings), place in zip(points, markers(page, name), strict=True):
        tip = tip_at(page, *place)
        by_name = "".join(tip.split("Also here: ")[3:]).split("; ")
        if not any(says(tip, f"{one}\n", point.y_quantity, point.y) or one in by_name for one in headings):
            wrong.append((point, tip))
    return points, wrong


@pytest.mark.parametrize("width", [1200, 400])
def test_every_point_of_a_crowded_figure_gives_its_own_run_and_value(visit, worked, width):
    folder = worked.folder / "trials/simulated-latex-1"
    page = visit(folder / "report.html")
    page.set_viewport_size({"width": width, "height": 800})
    points, wrong = wrong_efficiencies(page, folder)
    assert len(points) > 100 and not wrong


def test_every_point_of_the_campaigns_crowded_figures_gives_its_own_run(visit, worked):
    page = visit(worked.folder / "index.html")
    page.set_viewport_size({"width": 1200, "height": 800})
    for name in ("calibration_bsb7_C", "predicted_bsb7", "rc_bsb7"):
        points, wrong = wrong_runs(page, worked.folder, name)
        assert len(points) > 20 and not wrong


def test_a_measured_dot_is_not_hidden_by_its_prediction(visit, worked):
    page = visit(worked.folder / "trials/simulated-latex-1/report.html")
    runs = worked.table("runs").query("trial == 'simulated-latex-1'")
    places = markers(page, "yield")
    dots, dashes = places[: len(runs)], places[-len(runs) :]
    assert min(abs(dot[1] - dash[1]) for dot in dots for dash in dashes) < 2
    measured = dict(zip(runs.run, runs["yield"], strict=True))
    for x, y in dots:
        for aside in (-2, 0, 2):
            tip = tip_at(page, x, y + aside)
            run = re.match(r"Run (\w+)", tip)[1]
            assert "predicted" not in tip and says(tip, f"Run {run}", "Mass yield (fraction)", measured[run])
    assert "predicted" in tip_at(page, dashes[0][0] + 8, dashes[0][1])


LABEL = '<b>&"'


@pytest.fixture(scope="module")
def alike(tmp_path_factory):
    """r1 and r10 coincide, and r2 lies beside them."""
    runs = (
        "run,flow_L_h,yield,k,n,exclude\nr1,300,0.5,0.9,2,\nr10,300,0.5,0.9,2,\nr2,304,0.5,,,\n"
        "none,1000,,0.7,2,\nlow,90,0.47,0.5,2,leak\nhigh,95,0.8,0.6,3,\n"
    )
    config = CONFIG.replace("report:\n", f"report:\n  labels: {{t: 'T {LABEL}', rig: 'Rig {LABEL}'}}\n")
    return analyse(one_trial(tmp_path_factory.mktemp("alike"), {"runs.csv": runs}, config), pages=True)


def chosen_rows(page):
    return set(page.locator("tr.chosen td:first-child").all_inner_texts())


def test_coinciding_runs_are_all_named_and_the_chosen_one_is_preferred(visit, alike):
    page = visit(alike.folder / "trials/t/report.html")
    assert re.findall(r"Run (\w+)", tip_at(page, *markers(page, "yield")[0])) == ["r1", "r10"]
    assert tip_at(page, *markers(page, "yield")[2]).startswith("Run r2,")
    page.get_by_role("cell", name="r10", exact=True).first.click()
    for place in markers(page, "yield")[:3]:
        assert tip_at(page, *place).startswith("Run r10,")


def test_the_nearest_curve_is_named_along_its_length(visit, three_runs):
    page = visit(three_runs)
    page.set_viewport_size({"width": 1200, "height": 800})
    figure = figure_named(page, "curves")
    figure.scroll_into_view_if_needed()
    curves = figure.locator("path[clip-path]").evaluate_all(
        """all => all.slice(0, 3).map(path => [0.2, 0.3, 0.4, 0.5].map(share => {
            const {x, y} = path.getPointAtLength(share *
            path.getTotalLength()).matrixTransform(path.getScreenCTM()); return [x, y];
        }))"""
    )
    for run, places in zip(("slow", "middle", "fast"), curves, strict=True):
        assert all(tip_at(page, *place).startswith(f"Run {run},") for place in places)


@pytest.mark.parametrize("clearing", ["Escape", "Clear", "again"])
def test_a_chosen_run_stays_chosen_until_it_is_cleared(visit, three_runs, clearing):
    page = visit(three_runs)
    page.mouse.click(*markers(page, "yield")[1])
    page.locator("tr", has_text="fast").first.hover()
    page.click("h1")
    assert chosen_rows(page) == {"middle"} and "Run middle" in page.inner_text("#choice")
    assert page.locator("tr.chosen").count() == page.locator("tr", has_text="middle").count() > 1
    assert all(figure_named(page, name).locator(".chosen").count() for name in ("yield", "curves"))
    if clearing == "Escape":
        page.keyboard.press("Escape")
    elif clearing == "Clear":
        page.get_by_role("button", name="Clear").click()
    else:
        page.locator("tr.chosen").first.click()
    assert not page.locator(".chosen").count() and not page.is_visible("#choice")


def tab_to(page, selector):
    for _ in range(80):
        page.keyboard.press("Tab")
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
    pytest.fail(f"The tab key does not reach {selector}.")


def test_the_keyboard_reaches_points_and_rows(visit, three_runs):
    page = visit(three_runs)
    tab_to(page, "figure [role=application]")
    assert page.inner_text("#tip").startswith("Run slow")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    assert page.inner_text("#tip").startswith("Run middle") and chosen_rows(page) == {"middle"}
    page.keyboard.press("End")
    assert page.inner_text("#tip").startswith("Run fast")
    tab_to(page, "tr")
    assert not page.is_visible("#tip")
    for key in ("ArrowDown", "ArrowDown", "Space"):
        page.keyboard.press(key)
    assert chosen_rows(page) == {"fast"}


def test_the_table_of_runs_takes_few_tab_stops_and_leads_to_a_runs_sheet(visit, worked):
    page = visit(worked.folder / "index.html")
    assert page.locator("#runs tbody tr").count() == len(worked.table("runs"))
    assert page.locator("#runs tbody :is(tr, a):not([tabindex='-1'])").count() == 2
    page.fill("#runs input", "simulated-latex-1 r2")
    tab_to(page, "#runs .scroll")
    tab_to(page, "#runs tbody tr")
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    assert "simulated-latex-1" in page.url and chosen_rows(page) == {"r2"}
    assert page.inner_text("details.sheet[open] > summary").startswith("Run r2")
    assert 0 <= round(page.locator("details.sheet[open]").bounding_box()["y"]) < 400
    page.go_back()
    assert "Run r2, trial simulated-latex-1" in page.inner_text("#choice")
    assert page.locator("#runs tbody tr:visible").count() == 1


def listed_runs(page):
    return page.locator("#runs tbody tr:visible td:nth-child(2)").all_inner_texts()


def test_runs_sort_by_number_with_unknowns_last_and_ties_in_their_order(visit, alike):
    page = visit(alike.folder / "index.html")
    for heading, direction, expected in [
        ("Flow", "ascending", "low high r1 r10 r2 none"),
        ("Flow", "descending", "none r2 r1 r10 high low"),
        ("Yield", "ascending", "low r1 r10 r2 high none"),
        ("Yield", "descending", "high r1 r10 r2 low none"),
        ("Run", "ascending", "high low none r1 r2 r10"),
    ]:
        page.locator("#runs").get_by_role("button", name=heading, exact=True).press("Enter")
        assert listed_runs(page) == expected.split()
        assert page.inner_text(f"#runs th[aria-sort={direction}] button") == heading


def test_runs_are_filtered_by_whole_words_and_by_limits(visit, alike):
    page = visit(alike.folder / "index.html")
    for column, words, expected in [
        ("any column", "r1", "r1"),
        ("any column", "hig", "high"),
        ("any column", "excluded", "low"),
        ("any column", "90", "low"),
        ("any column", "(", ""),
        ("Yield", "0.5", "r1 r10 r2"),
        ("Flow", "> 90 <=300", "r1 r10 high"),
    ]:
        page.select_option("#runs select", label=f"in {column}")
        page.fill("#runs input", words)
        assert listed_runs(page) == expected.split(), words


def test_labels_stay_text(visit, alike):
    page = visit(alike.folder / "index.html")
    for table in ("#trials", "#runs"):
        cells = page.locator(f"{table} tbody tr:first-child td").all_inner_texts()
        assert {f"T {LABEL}", f"Rig {LABEL}"} <= set(cells)
    page.locator("#runs td:last-child").first.click()
    assert f"Run r1, trial T {LABEL}" in page.inner_text("#choice")
    assert f"The calibration of Rig {LABEL}" in page.inner_text("main") and not page.locator("b").count()


def test_a_conclusion_shows_without_scrolling(visit, worked):
    page = visit(worked.folder / "index.html")
    page.set_viewport_size({"width": 700, "height": 800})
    box = page.get_by_role("columnheader", name="Sets needed").first.bounding_box()
    assert box["x"] + box["width"] < 684
