"""Users' text in a figure: what no file can hold, and what the font cannot draw."""

import re
from functools import cache

from matplotlib.font_manager import FontProperties, findfont, get_font

from centrilab.report.charts.chart import Chart

FONT = "DejaVu Sans"  # it comes with matplotlib, so a figure is the same on every machine
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text on one line, with � for each control character, which would break an SVG file."""
    return _UNPRINTABLE.sub("\ufffd", re.sub("[\t\n\r]+", " ", text))


@cache
def _drawable() -> frozenset[int]:
    return frozenset(get_font(findfont(FontProperties(family=[FONT]))).get_charmap())


def missing_letters(chart: Chart) -> set[str]:
    """The letters in the chart that the font lacks. In PDF and PNG files they become boxes."""
    texts = [chart.x_label, *chart.categories, *chart.y_categories]
    texts += [panel.y_label for panel in chart.panels]
    texts += [series.label for series in chart.panels[0].series if series.in_legend]
    letters = set(printable("".join(texts)))
    return {letter for letter in letters if not letter.isascii() and ord(letter) not in _drawable()}


def missing_letters_notice(letters: set[str]) -> str:
    """What to tell the reader of these letters."""
    examples = " ".join(sorted(letters)[:12]) + (" …" if len(letters) > 12 else "")
    return (
        f"The figures' font lacks {examples}. Pages and SVG files take them from this computer's fonts, "
        "but PDF, PNG and Word figures show boxes in their place. For those, use names in other letters."
    )
