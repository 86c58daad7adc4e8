"""Makes the pictures in docs/images again: `python docs/make_pictures.py`.

It follows the tutorial, and needs Playwright, Chromium, LibreOffice and Poppler.
"""

import io
import shutil
import subprocess
import tempfile
from html import escape
from pathlib import Path

from console_examples import Command, steps
from openpyxl import load_workbook
from PIL import Image, ImageOps
from playwright.sync_api import Page, sync_playwright

DOCS = Path(__file__).resolve().parent
WIDTH = 1100
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
_GRID = """<style>
table { border-collapse: collapse; font: 13px sans-serif; white-space: nowrap }
td { border: 1px solid #ccc; padding: 3px 8px }
tr:nth-child(-n+3) { font-weight: bold }
</style>"""


def _save(image: Image.Image, name: str) -> None:
    """With a palette that keeps rare colours, such as those of thin lines."""
    small = image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE)
    small.save(DOCS / "images" / f"{name}.png", optimize=True)


def _shoot(page: Page, name: str, last: str) -> None:
    """The page down to the foot of an element."""
    foot = page.locator(last).first.evaluate("e => e.getBoundingClientRect().bottom + scrollY")
    clip = {"x": 0, "y": 0, "width": WIDTH, "height": foot + 14}
    _save(Image.open(io.BytesIO(page.screenshot(clip=clip, full_page=True))), name)


def _logbook(page: Page, path: Path) -> None:
    (title, *others), *rows = load_workbook(path).worksheets[0].values
    lines = ["".join(f"<td>{escape(str(cell or ' '))}" for cell in row) for row in rows]
    page.set_content(
        f"{_GRID}<table><tr><td colspan={1 + len(others)}>{title}<tr>{'<tr>'.join(lines)}</table>"
    )
    _save(Image.open(io.BytesIO(page.locator("table").screenshot())), "tutorial-logbook")


def _bad_count(page: Page, results: Path) -> None:
    """By the clicks that the tutorial asks for."""
    page.goto((results / "index.html").as_uri())
    page.locator("#problems ~ * a", has_text="P1").first.click()
    page.wait_for_url("**/P1/report.html*")
    _shoot(page, "tutorial-warning", "#problems + *")
    page.locator("#problems + * a", has_text="2").first.click()
    page.add_style_tag(content="* { position: static !important }")  # nothing floats over the picture
    _save(Image.open(io.BytesIO(page.locator("details[open] figure").screenshot())), "tutorial-counts")


def _chapter(document: Path, work: Path) -> None:
    """The first page, and that of the ranking."""
    profile = f"-env:UserInstallation={(work / 'office').as_uri()}"
    subprocess.run(["lowriter", profile, "--convert-to", "pdf", "--outdir", work, document], check=True)
    pdf = work / f"{document.stem}.pdf"
    texts = subprocess.check_output(["pdftotext", pdf, "-"], encoding="utf-8").split("\f")
    ranking = next(number for number, text in enumerate(texts, 1) if "Paired differences" in text)
    sheets = []
    for number in (1, ranking):
        png = subprocess.check_output(
            ["pdftoppm", "-png", "-r", "72", "-f", f"{number}", "-l", f"{number}", pdf]
        )
        sheets.append(ImageOps.expand(Image.open(io.BytesIO(png)), 1, "grey"))
    both = Image.new("RGB", (2 * sheets[0].width + 12, sheets[0].height), "white")
    both.paste(sheets[0])
    both.paste(sheets[1], (sheets[0].width + 12, 0))
    _save(both, "tutorial-chapter")


def tutorial_pictures(page: Page, work: Path) -> None:
    """Each is taken at the step at which the reader sees it."""
    results, runs = work / "lab/results", 0
    for step in steps((DOCS / "tutorial.md").read_text(encoding="utf-8")):
        step.do(work)
        if isinstance(step, Command) and step.arguments == "run lab":
            runs += 1
            if runs == 1:
                _bad_count(page, results)
            elif runs == 2:
                page.goto((results / "index.html").as_uri())
                _shoot(page, "tutorial-ranking", "figure")
    _logbook(page, work / "lab/logbook.xlsx")
    _chapter(results / "writeup/campaign.docx", work)


def readme_picture(page: Page, work: Path) -> None:
    """The first screen of a trial's report, with one run chosen."""
    report = "results/trials/simulated-precipitate/report.html"
    Command("init demo --example").do(work)
    Command(f"run demo -- {report}").do(work)
    page.goto((work / "demo" / report).as_uri())
    page.locator("tr[data-run]", has_text="r2").first.locator("td").last.click()
    page.mouse.move(0, 0)
    _save(Image.open(io.BytesIO(page.screenshot())), "report")


def main() -> None:
    with tempfile.TemporaryDirectory() as work, sync_playwright() as playwright:
        chromium = shutil.which("chromium") or shutil.which("chromium-browser")
        page = playwright.chromium.launch(executable_path=chromium, args=_QUIET).new_page(
            viewport={"width": WIDTH, "height": 780}
        )
        tutorial_pictures(page, Path(work))
        readme_picture(page, Path(work))


if __name__ == "__main__":
    main()
