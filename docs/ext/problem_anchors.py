"""Give each code on the page of problems an anchor, as in problems.html#too_large."""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata


def _add_anchors(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if docname != "problems":
        return
    for row in doctree.findall(nodes.row):
        code = row[0].next_node(nodes.literal)
        if code is not None:
            name = code.astext()
            row["ids"].append(name)
            code.parent.replace(code, nodes.reference("", "", code.deepcopy(), refid=name))


def setup(app: Sphinx) -> ExtensionMetadata:
    """Sphinx's entry point."""
    app.connect("doctree-resolved", _add_anchors)
    return {"parallel_read_safe": True}
