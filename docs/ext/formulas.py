"""The directives `formulas` and `wrong-units`, and the markup of the public docstrings."""

import inspect
import re
from collections import defaultdict

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx.util.typing import ExtensionMetadata

import centrilab
from centrilab import physics
from centrilab.cli.calc_formulas import formulas

_QUOTED = re.compile(r"(?<![`:])`([^`]+)`(?!`)")


def _topic(title: str, names: list[str]) -> str:
    """A heading, a table of the names, and each one's docstring."""
    listed = "".join(f"   {name}\n" for name in names)
    described = "".join(
        f".. auto{'class' if inspect.isclass(getattr(physics, name)) else 'function'}:: {name}\n"
        for name in names
    )
    return (
        f"### {title.capitalize()}\n\n```{{eval-rst}}\n.. currentmodule:: centrilab.physics\n\n"
        f".. autosummary::\n   :nosignatures:\n\n{listed}\n{described}```\n"
    )


class Formulas(SphinxDirective):
    """All that `centrilab.physics.__all__` names, under the name of the module that defines it."""

    def run(self) -> list[nodes.Node]:
        topics = defaultdict(list)
        for name in sorted(physics.__all__, key=str.casefold):
            module = inspect.unwrap(getattr(physics, name)).__module__
            topics[module.rpartition(".")[2].replace("_", " ")].append(name)
        text = "\n".join(_topic(title, topics[title]) for title in sorted(topics))
        return self.parse_text_to_nodes(text, allow_section_headings=True)


class WrongUnits(SphinxDirective):
    """A table of the slips of unit that the formulas' arguments are marked with."""

    def run(self) -> list[nodes.Node]:
        units = (term.unit for formula in formulas().values() for term in formula.inputs)
        rows = {
            f"| {unit.slip.quantity} | {unit.slip.unit.replace('m3', 'm³').replace('m2', 'm²')} "
            f"| {unit.slip.when} |"
            for unit in units
            if unit and unit.slip
        }
        heading = ["| Argument | Seems to be in | If the number is |", "|---|---|---|"]
        return self.parse_text_to_nodes("\n".join(heading + sorted(rows)))


def _quoted(match: re.Match[str]) -> str:
    """A link for a public name, and code for anything else."""
    name = match[1].removeprefix("physics.")
    for module in (centrilab, physics):
        if name in module.__all__:
            return f":py:obj:`~{module.__name__}.{name}`"
    return f"``{match[1]}``"


def _mark_up(app: Sphinx, what: str, name: str, obj: object, options: object, lines: list[str]) -> None:
    """Docstrings are written for `help()`, so |Δρ| is a magnitude and backticks hold code."""
    lines[:] = [_QUOTED.sub(_quoted, line).replace("|", r"\|") for line in lines]


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_directive("formulas", Formulas)
    app.add_directive("wrong-units", WrongUnits)
    app.connect("autodoc-process-docstring", _mark_up, priority=400)  # before the bibliography and numpydoc
    return {"parallel_read_safe": True}
