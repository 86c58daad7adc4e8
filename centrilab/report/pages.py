"""What the pages share: templates, tables and figures made ready for HTML."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from centrilab import __version__
from centrilab.campaign.problems import Problem
from centrilab.report.chart import Chart
from centrilab.report.digits import DASH, count
from centrilab.report.draw import draw
from centrilab.report.quantities import quantity
from centrilab.report.table import Table, shown


def _subscripts(text: str) -> Markup:
    """Our own text, with d_c and R_c typeset."""
    return Markup(re.sub(r"\b([dR])_c\b", r"\1<sub>c</sub>", str(escape(text))))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("centrilab.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["typeset"] = _subscripts
    environment.globals.update(quantity=quantity, shown=shown, count=count, DASH=DASH, version=__version__)
    return environment


def render(template: str, **context: Any) -> bytes:
    return _environment().get_template(template).render(context).encode()


@dataclass(frozen=True)
class View:
    """A table as a page shows it, with the reason for each dash."""

    table: Table
    reasons: Sequence[Mapping[str, str]] = ()

    @property
    def columns(self) -> list[str]:
        return self.table.filled()

    def is_text(self, name: str) -> bool:
        return any(isinstance(row.get(name), str | bool) for row in self.table.rows)

    def reason(self, index: int, name: str) -> str:
        return self.reasons[index].get(name, "not known") if self.reasons else "not known"

    @property
    def footnotes(self) -> dict[str, list[str]]:
        """The columns that have a dash, by its reason."""
        notes: dict[str, dict[str, None]] = {}
        for name in self.columns:
            for row, reasons in zip(self.table.rows, self.reasons, strict=False):
                if name in reasons and shown(row, name) == DASH:
                    notes.setdefault(reasons[name], {})[quantity(name).label] = None
        return {reason: list(labels) for reason, labels in notes.items()}


@dataclass(frozen=True)
class Drawn:
    name: str
    caption: str
    svg: Markup


def _inline(svg: bytes, prefix: str) -> Markup:
    """An SVG file as part of a page, where ids must be unique. Matplotlib has escaped all its text."""

    def tag(match: re.Match[str]) -> str:
        text = re.sub(r'^<g id="[^"]*"', "<g", match[0])
        return re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}", text)

    text = svg.decode()
    text = re.sub(r' xmlns(:xlink)?="[^"]*"', "", text[text.index("<svg") :], count=2)
    text = re.sub(r">\s+<(?!tspan)", "><", re.sub(r"<style.*?</style>", "", text, count=1, flags=re.DOTALL))
    return Markup(re.sub(r"<[a-zA-Z][^>]*>", tag, text))


@dataclass
class Gallery:
    """Draws each chart once, for both its page and its files."""

    files: dict[str, bytes] = field(default_factory=dict)

    def add(self, charts: Iterable[Chart | None]) -> list[Drawn]:
        drawn = []
        for chart in filter(None, charts):
            pictures = draw(chart, ["svg"])
            self.files[f"figures/{chart.name}.svg"] = pictures["svg"]
            self.files[f"figures/{chart.name}.csv"] = chart.data().csv()
            drawn.append(Drawn(chart.name, chart.caption, _inline(pictures["svg"], f"f{len(self.files)}")))
        return drawn


@dataclass(frozen=True)
class ProblemGroup:
    severity: str
    code: str
    problems: list[Problem]

    @property
    def runs(self) -> list[str]:
        return list(dict.fromkeys(problem.run for problem in self.problems if problem.run))


def grouped(problems: Iterable[Problem]) -> list[ProblemGroup]:
    """Errors first, and like with like, so that 44 runs with one problem take one line."""
    groups: dict[tuple[str, str], list[Problem]] = {}
    for problem in problems:
        groups.setdefault((problem.severity, problem.code), []).append(problem)
    return [ProblemGroup(*key, groups[key]) for key in sorted(groups, key=lambda key: key[0])]
