"""Links to the repository outside docs/, which is not part of the site.

MyST offers a linked file for download, and this does the same for a Markdown file. A link to a folder
becomes its text. A link to something that does not exist is left for MyST to warn of.
"""

from pathlib import Path
from typing import Any

from docutils import nodes
from markdown_it import MarkdownIt
from mdit_py_plugins.anchors import anchors_plugin
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform
from sphinx.util.typing import ExtensionMetadata


def _anchors(page: Path) -> set[object]:
    tokens = MarkdownIt().use(anchors_plugin, max_level=6).parse(page.read_text(encoding="utf-8"))
    return {token.attrGet("id") for token in tokens if token.type == "heading_open"}


class RepositoryLinks(SphinxTransform):
    """Replaces the links that MyST could not resolve, and that work in the repository."""

    default_priority = 500  # before Sphinx collects the files to download

    def apply(self, **kwargs: Any) -> None:
        """Go through one page's links."""
        docs = Path(self.env.srcdir)
        for link in list(self.document.findall(addnodes.pending_xref)):
            if link["reftype"] != "myst":
                continue
            if link["refdomain"] == "doc":
                target = (docs / f"{link['reftarget']}.md").resolve()
                anchor = link["reftargetid"]
                if not target.is_relative_to(docs) and (not anchor or anchor in _anchors(target)):
                    path = "/" + "/".join(["..", *target.relative_to(docs.parent).parts])
                    link.replace_self(addnodes.download_reference("", "", *link.children, reftarget=path))
            elif ((docs / link["refdoc"]).parent / link["reftarget"]).is_dir():
                link.replace_self(nodes.inline("", link.astext()))


def setup(app: Sphinx) -> ExtensionMetadata:
    """Sphinx's entry point."""
    app.add_transform(RepositoryLinks)
    return {"parallel_read_safe": True}
