"""The directive `bibliography`, and a link to it wherever a docstring names one of its works."""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx.util.typing import ExtensionMetadata

from centrilab.physics.bibliography import WORKS, Work


def _label(work: Work) -> str:
    return str(nodes.make_id(f"work {work.name}"))


class Bibliography(SphinxDirective):
    """Every work, with its entry and its note."""

    def run(self) -> list[nodes.Node]:
        entries = (f"({_label(work)})=\n**{work.name}**\\\n{work.entry} {work.note}" for work in WORKS)
        return self.parse_text_to_nodes("\n\n".join(entries))


def _link_works(app: Sphinx, what: str, name: str, obj: object, options: object, lines: list[str]) -> None:
    for work in WORKS:
        lines[:] = [line.replace(work.name, f":ref:`{work.name} <{_label(work)}>`") for line in lines]


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_directive("bibliography", Bibliography)
    app.connect("autodoc-process-docstring", _link_works, priority=450)  # before numpydoc
    return {"parallel_read_safe": True}
