"""Give each code, key, column and term an anchor, as in problems.html#too_large, for the search to find."""

from collections import Counter

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform
from sphinx.util.typing import ExtensionMetadata

_PAGES = (
    "problems",
    *(f"reference/{name}" for name in ("config", "input-columns", "result-columns", "glossary")),
)


def _names(row: nodes.row, headings: list[str]) -> list[str]:
    """What a reader may look for: the row's first cell, and the heading that the results show for it."""
    cells = [cell.astext() for cell in row.children]
    shown = [cell for cell, heading in zip(cells, headings, strict=True) if heading == "Shown as"]
    return [*cells[0].split(", "), *shown]


class RowAnchors(SphinxTransform):
    """It runs before Sphinx collects the index."""

    default_priority = 700

    def apply(self, **_: object) -> None:
        if self.env.docname not in _PAGES:
            return
        seen: Counter[str] = Counter()
        for table in list(self.document.findall(nodes.table)):
            head, *rows = table.findall(nodes.row)
            for row in rows:
                names = _names(row, [cell.astext() for cell in head.children])
                anchor = names[0].replace(" ", "-")
                seen[anchor] += 1
                if seen[anchor] > 1 or anchor in self.document.ids:
                    anchor += f"-{seen[anchor]}"
                row["ids"].append(anchor)
                self.document += addnodes.index(
                    entries=[("single", name, anchor, "main", None) for name in names]
                )
                if code := row[0].next_node(nodes.literal):
                    code.parent.replace(code, nodes.reference("", "", code.deepcopy(), refid=anchor))


def setup(app: Sphinx) -> ExtensionMetadata:
    """Sphinx's entry point."""
    app.add_transform(RowAnchors)
    return {"parallel_read_safe": True}
