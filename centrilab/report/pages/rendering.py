"""What the pages share: templates, and tables made ready for HTML."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from centrilab import __version__
from centrilab.files.text import fit_for_xml
from centrilab.problems.warning import counted, listed
from centrilab.report.digits import DASH
from centrilab.report.tables.quantities import quantity, why_empty
from centrilab.report.tables.table import Table, is_known, shown

# A span stands apart as a word does, which a backtick within a user's name or quoted value does not.
_SPAN = re.compile(r"(?<![^\s(])`([^`\s][^`]*)`(?![\w`])")


def _unbroken(text: str) -> str:
    return re.sub(r"(?<=\d) (?=%|µm|±)", "\u00a0", text)


def _typeset(text: str) -> Markup:
    """Our own text, with d_c and R_c typeset."""
    return Markup(re.sub(r"\b([dR])_c\b", r"\1<sub>c</sub>", str(escape(_unbroken(text)))))


def _coded(text: str) -> Markup:
    """A message, with each `span` as code."""
    return Markup(_SPAN.sub(r"<code>\1</code>", str(escape(text))))


def _uncoded(text: str) -> str:
    """A message for an attribute, where a `span` cannot be shown as code."""
    return _SPAN.sub(r"\1", text)


def _heading(table: Table, name: str) -> Markup:
    """A column's label. One that the user gave stays as they typed it."""
    label = table.about(name).label
    return escape(label) if name in table.labels.given else _typeset(label)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("centrilab.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["unbroken"] = _unbroken
    environment.filters["typeset"] = _typeset
    environment.filters["coded"] = _coded
    environment.filters["uncoded"] = _uncoded
    environment.globals.update(
        heading=_heading,
        quantity=quantity,
        shown=shown,
        counted=counted,
        listed=listed,
        DASH=DASH,
        version=__version__,
    )
    return environment


def render(template: str, **context: Any) -> bytes:
    """The page that this template makes of these values."""
    return fit_for_xml(_environment().get_template(template).render(context)).encode()


@dataclass(frozen=True)
class View:
    """A table as a page shows it, with the reason for each dash."""

    table: Table
    reasons: Sequence[Mapping[str, str]] = ()

    @cached_property
    def columns(self) -> list[str]:
        """The columns that hold something."""
        return self.table.filled()

    @cached_property
    def texts(self) -> set[str]:
        """The columns of words, as against numbers."""
        return self.table.texts()

    def reason(self, index: int, name: str) -> str:
        """Why this row has a dash in this column."""
        return (self.reasons[index] if self.reasons else {}).get(name) or why_empty(name)

    @property
    def footnotes(self) -> dict[str, list[Markup]]:
        """The headings of the columns that have a dash, by its reason."""
        notes: dict[str, dict[Markup, None]] = {}
        for name in self.columns:
            for index, row in enumerate(self.table.rows):
                if name not in self.texts and not is_known(row.get(name)):
                    notes.setdefault(self.reason(index, name), {})[_heading(self.table, name)] = None
        return {reason: list(labels) for reason, labels in notes.items()}
