"""Figures, drawn once for both a page and its files."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from markupsafe import Markup

from centrilab.campaign.config import Report
from centrilab.campaign.folders import hashed_name
from centrilab.report.charts.chart import BARS, Chart
from centrilab.report.charts.draw import draw
from centrilab.report.charts.layout import lay_out
from centrilab.report.charts.lettering import missing_letters, missing_letters_notice
from centrilab.report.pages.hover import has_targets, targets


@dataclass(frozen=True)
class Drawn:
    """A figure as a page shows it."""

    name: str
    caption: str
    svg: Markup


def _inline(svg: bytes, prefix: str, overlay: str) -> Markup:
    """An SVG file as part of a page, where ids must be unique. Matplotlib has escaped all its text."""

    def with_prefix(match: re.Match[str]) -> str:
        text = re.sub(r'^<g id="[^"]*"', "<g", match[0])
        return re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}", text)

    text = svg.decode()
    text = re.sub(r' xmlns(:xlink)?="[^"]*"', "", text[text.index("<svg") :], count=2)
    text = re.sub(r">\s+<(?!tspan)", "><", re.sub(r"<style.*?</style>", "", text, count=1, flags=re.DOTALL))
    text = re.sub(r"<[a-zA-Z][^>]*>", with_prefix, text)
    return Markup(text[: text.rindex("</svg>")] + overlay + "</svg>")


@dataclass
class Gallery:
    """Draws each chart once, for both its page and its files."""

    settings: Report
    files: dict[str, bytes] = field(default_factory=dict)
    _missing_letters: set[str] = field(default_factory=set)
    _spellings: dict[str, str] = field(default_factory=dict)  # the first of each name, by its lower case

    @property
    def notices(self) -> list[str]:
        """For the page: what the figures' files cannot show."""
        return [missing_letters_notice(self._missing_letters)] if self._missing_letters else []

    def stem(self, chart: Chart) -> str:
        """The name of a chart's files: hashed if an earlier one's differs in letter case alone."""
        is_first = self._spellings.setdefault(chart.name.casefold(), chart.name) == chart.name
        return chart.name if is_first else hashed_name(chart.name)

    def keep(self, chart: Chart) -> bytes:
        """Draw the chart and keep its files. Gives the SVG."""
        formats = list(dict.fromkeys(["svg", *self.settings.formats]))
        pictures = draw(chart, formats, self.settings.width_mm, self.settings.style == "print")
        for extension, content in (pictures | {"csv": chart.data().csv()}).items():
            self.files[f"figures/{self.stem(chart)}.{extension}"] = content
        self._missing_letters |= missing_letters(chart)
        return pictures["svg"]

    def add(self, charts: Iterable[Chart | None]) -> list[Drawn]:
        """Draw those of the charts that are not None, keep their files, and give them for the page."""
        drawn = []
        for chart in filter(None, charts):
            svg = self.keep(chart)
            caption = chart.caption.replace(BARS, "") if chart.panels[0].crowded else chart.caption
            overlay = ""
            if has_targets(chart):
                overlay = targets(chart, lay_out(chart, self.settings.width_mm))
            else:
                caption += " It has too many points to name each on hovering."
            drawn.append(Drawn(self.stem(chart), caption, _inline(svg, f"f{len(self.files)}", overlay)))
        return drawn
