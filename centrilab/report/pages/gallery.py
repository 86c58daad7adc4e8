"""Figures, drawn once for both a page and its files."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from markupsafe import Markup

from centrilab.campaign.config import Report
from centrilab.campaign.folders import hashed_name
from centrilab.campaign.labels import Labels, unmarked
from centrilab.report.charts.chart import Chart
from centrilab.report.charts.draw import draw
from centrilab.report.charts.layout import lay_out, missing_letters, missing_letters_notice
from centrilab.report.charts.picture_cache import Files, PictureCache
from centrilab.report.pages.hover import has_targets, targets


@dataclass(frozen=True)
class Drawn:
    """A figure as a page shows it."""

    name: str
    caption: str
    svg: Markup  # empty if the page only links to it
    formats: Sequence[str] = ("svg",)

    @property
    def files(self) -> dict[str, str]:
        """The address of each of its files, by the words that link to it."""
        pictures = {extension.upper(): f"figures/{self.name}.{extension}" for extension in self.formats}
        return {**pictures, "data (CSV)": f"figures/{self.name}.csv"}


def _inline(svg: bytes, prefix: str, overlay: str) -> str:
    """An SVG file as part of a page, where ids must be unique. Matplotlib has escaped all its text."""

    def with_prefix(match: re.Match[str]) -> str:
        text = re.sub(r'^<g id="[^"]*"', "<g", match[0])
        return re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}", text)

    text = svg.decode()
    text = re.sub(r' xmlns(:xlink)?="[^"]*"', "", text[text.index("<svg") :], count=2)
    text = re.sub(r">\s+<(?!tspan)", "><", re.sub(r"<style.*?</style>", "", text, count=1, flags=re.DOTALL))
    text = re.sub(r"<[a-zA-Z][^>]*>", with_prefix, text)
    return text[: text.rindex("</svg>")] + overlay + "</svg>"


def _identity(chart: Chart) -> str:
    """What tells charts apart. Names do not: machine `a_b` with material `c` is named as `a` with `b_c`."""
    return f"{chart.name} {unmarked(chart.caption)}"


def _files(
    chart: Chart, labels: Labels, formats: list[str], width_mm: float, monochrome: bool, for_page: bool
) -> Files:
    """The chart in each format and as CSV, by extension; and under `inline`, as a page holds it."""
    printed = chart.labelled(labels)
    files = draw(printed, formats, width_mm, monochrome)
    files["csv"] = chart.data().csv()
    if for_page:
        overlay = targets(printed, lay_out(printed, width_mm), labels) if has_targets(chart) else ""
        prefix = f"f{hashlib.sha256(ascii(_identity(chart)).encode()).hexdigest()[:6]}"
        files["inline"] = _inline(files["svg"], prefix, overlay).encode()
    return files


@dataclass
class Gallery:
    """Draws each chart once, for both its page and its files."""

    settings: Report
    pictures: PictureCache
    files: dict[str, bytes] = field(default_factory=dict)
    _missing_letters: set[str] = field(default_factory=set)
    _owners: dict[str, str] = field(default_factory=dict)  # the first chart of each name, in lower case

    @property
    def notices(self) -> list[str]:
        """For the page: what the figures' files cannot show."""
        return [missing_letters_notice(self._missing_letters)] if self._missing_letters else []

    @property
    def formats(self) -> list[str]:
        """Those of each figure's files. The pages need SVG."""
        return list(dict.fromkeys(["svg", *self.settings.formats]))

    def stem(self, chart: Chart) -> str:
        """The name of a chart's files: hashed if an earlier chart has that name, in any letter case."""
        is_first = self._owners.setdefault(chart.name.casefold(), _identity(chart)) == _identity(chart)
        return chart.name if is_first else hashed_name(_identity(chart))

    def keep(self, chart: Chart, for_page: bool = False) -> Markup:
        """Draw the chart and keep its files. Gives its SVG for the page, if that is asked for."""
        monochrome = self.settings.style == "print"
        labels = self.settings.names
        files = dict(
            self.pictures.call(
                _files, chart, labels, self.formats, self.settings.width_mm, monochrome, for_page
            )
        )
        inline = files.pop("inline", b"")
        self.files |= {
            f"figures/{self.stem(chart)}.{extension}": content for extension, content in files.items()
        }
        self._missing_letters |= missing_letters(chart.labelled(labels))
        return Markup(inline.decode())

    def add(self, charts: Iterable[Chart | None], for_page: bool = True) -> list[Drawn]:
        """Draw those of the charts that are not None, keep their files, and give them to show or link to."""
        drawn = []
        for chart in filter(None, charts):
            caption = self.settings.names.printed(chart.shown_caption)
            if for_page and not has_targets(chart):
                caption += " It has too many points to name each on hovering."
            drawn.append(Drawn(self.stem(chart), caption, self.keep(chart, for_page), self.formats))
        return drawn
