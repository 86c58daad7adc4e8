"""The example's pages in headless Chromium."""

import shutil
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest
from helpers import analyse, one_trial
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
            assert not link.fragment or target.read_text().count(f' id="{link.fragment}"') == 1


def test_the_trials_sort_and_filter(visit, worked):
    page = visit(worked.folder / "index.html")

    def column(number):
        return page.locator(f"#trials tbody tr:visible td:nth-child({number})").all_inner_texts()

    runs = sorted(map(int, column(3)))
    for expected in (runs, runs[::-1]):
        page.get_by_role("button", name="Runs").click()
        assert list(map(int, column(3))) == expected
    page.fill("#filter", "soya SIMULATED")
    assert column(1) == ["simulated-precipitate"]
    page.click("#trials tr:visible a")
    assert "Simulated" in page.inner_text("h1")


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


def yield_figure(page):
    return page.locator("figure", has_text="figures/yield")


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
    assert "Run slow" in page.inner_text("#tip")
