"""The empty document that the chapter is written into: our own, or a faculty's by `report.template`."""

import io
import re
import zipfile
from copy import deepcopy

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import RELATIONSHIP_TYPE as RELATION
from docx.opc.oxml import serialize_part_xml
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Mm, Pt, RGBColor

from centrilab.errors import InputError
from centrilab.files import limits
from centrilab.problems.error_codes import ErrorCode
from centrilab.problems.log import Log
from centrilab.problems.of_chapter import TemplateLacksStyles

# Each style that the chapter uses: its size in points, and the space before and after it.
_STYLES = {
    "Normal": (11, 0, 8),
    "Title": (20, 0, 18),
    "Heading 1": (15, 20, 8),
    "Heading 2": (12, 14, 6),
    "Caption": (10, 10, 8),
    "Table Text": (8.5, 1.5, 1.5),
    "Bibliography": (10, 0, 4),
}
_EXPECTED = ("Normal", "Title", "Heading 1", "Heading 2", "Caption")  # few templates have the other two
_LEAST_TEXT_MM = 80
# The parts that a document keeps without its text, by the ends of their types. Any other stays only if it is
# used.
_KEPT = (
    *("styles", "numbering", "settings", "webSettings", "fontTable", "theme"),
    *("footnotes", "endnotes", "customXml", "glossaryDocument"),
)
_MARGINS_MM = {
    **dict.fromkeys(("left_margin", "right_margin", "top_margin", "bottom_margin"), 25),
    **{"header_distance": 12.5, "footer_distance": 12.5, "gutter": 0},
}


def _find(document: Document, name: str) -> str | None:
    """The id of a paragraph style. Word keeps its English name in any language, but not its id."""
    for style in document.styles.element.style_lst:
        if style.type == WD_STYLE_TYPE.PARAGRAPH and (style.name_val or "").casefold() == name.casefold():
            return str(style.styleId)
    return None


def style_ids(document: Document) -> dict[str, str]:
    """The id of each style that the chapter uses, by its name."""
    return {name: _find(document, name) or "" for name in _STYLES}


def table_points(document: Document) -> float:
    """The size of the type in tables. A style that gives none has that of its base, or else the usual."""
    style = document.styles.element.get_by_id(_find(document, "Table Text"))
    for _ in range(10):  # styles may be based on each other in a circle
        if style is None:
            break
        if style.rPr is not None and style.rPr.sz_val:
            return float(style.rPr.sz_val.pt)
        style = style.base_style
    return 11


def _add_style(document: Document, name: str) -> None:
    """Add our own form of a style, in the font of the document's text."""
    size, before, after = _STYLES[name]
    level = f'<w:outlineLvl w:val="{int(name[-1]) - 1}"/>' if name.startswith("Heading") else ""
    is_heading = bool(level) or name == "Title"
    base = _find(document, "Normal")
    spacing = 'w:line="276"' if name == "Normal" else 'w:line="240"'
    identity = name.replace(" ", "")
    while document.styles.element.get_by_id(identity) is not None:
        identity += "_"
    document.styles.element.append(
        parse_xml(
            f'<w:style {nsdecls("w")} w:type="paragraph" w:styleId="{identity}">'
            f'<w:name w:val="{name.lower() if level or name == "Caption" else name}"/>'
            + (f'<w:basedOn w:val="{base}"/>' if base else "")
            + f"<w:qFormat/><w:pPr>{'<w:keepNext/>' * is_heading}{'<w:keepLines/>' * (name != 'Normal')}"
            f'<w:spacing w:before="{before * 20:.0f}" w:after="{after * 20:.0f}" {spacing} '
            f'w:lineRule="auto"/><w:ind w:left="0" w:firstLine="0"/>{level}</w:pPr>'
            f'<w:rPr>{"<w:b/>" * is_heading}<w:sz w:val="{size * 2:.0f}"/></w:rPr></w:style>'
        )
    )


def _without_notes(notes: Part) -> None:
    """Take the footnotes or endnotes out of their part. Its separators stay, since the settings name them."""
    root = parse_xml(notes.blob)
    for note in list(root):
        if note.get(qn("w:type"), "normal") == "normal":
            root.remove(note)
    notes._blob = serialize_part_xml(root)
    notes.rels.clear()


def _drop_unused_parts(document: Document) -> None:
    """Word repairs a file with parts that belong to text which is gone, such as the replies to comments."""
    used = set(document.element.xpath("//@r:*"))
    for key, relation in list(document.part.rels.items()):
        kind = relation.reltype.rpartition("/")[2]
        if kind in ("footnotes", "endnotes"):
            _without_notes(relation.target_part)
        if kind not in _KEPT and key not in used:
            del document.part.rels[key]
    for key, relation in list(document.part.package.rels.items()):
        if relation.reltype == RELATION.THUMBNAIL:
            del document.part.package.rels[key]


def _round_lengths(element: BaseOxmlElement) -> None:
    """Google Docs writes fractions of the unit, which python-docx cannot read."""
    for name, length in element.items():
        if re.fullmatch(r"-?\d+\.\d*", length):
            element.set(name, str(round(float(length))))


def _emptied(document: Document) -> Document:
    """The document with its styles, page, header and footer, but none of its text, author or dates."""
    body = document.element.body
    last = body.get_or_add_sectPr()
    for earlier in reversed(body.xpath("./w:p/w:pPr/w:sectPr")):  # whose header the last one may go on with
        own = {(part.tag, part.get(qn("w:type"))) for part in last}
        for part in earlier.xpath("./w:headerReference | ./w:footerReference"):
            if (part.tag, part.get(qn("w:type"))) not in own:
                last.insert(0, deepcopy(part))
    body.clear_content()
    document.core_properties._element.clear()
    for element in last.xpath("./w:pgSz | ./w:pgMar"):
        _round_lengths(element)
    for layout in last.xpath("./w:cols | ./w:vAlign"):  # the tables need the page's whole width
        last.remove(layout)
    _drop_unused_parts(document)
    page = document.sections[-1]
    if not (page.page_width and page.page_height):
        page.page_width, page.page_height = Mm(210), Mm(297)
    for side, length in _MARGINS_MM.items():
        if getattr(page, side) is None:
            setattr(page, side, Mm(length))
    return document


def text_area_mm(document: Document) -> tuple[float, float]:
    """The width and height within the margins."""
    page = document.sections[-1]
    across = (page.left_margin or 0) + (page.right_margin or 0) + (page.gutter or 0)
    down = abs(page.top_margin or 0) + abs(page.bottom_margin or 0)
    return ((page.page_width or 0) - across) / Mm(1), ((page.page_height or 0) - down) / Mm(1)


def own_document() -> Document:
    """A4, in black, with numbered pages."""
    document = _emptied(docx.Document())
    page = document.sections[-1]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(22)
    normal = document.styles["Normal"]
    normal.font.name = "Times New Roman"
    normal.font.size = Pt(_STYLES["Normal"][0])
    normal.font.color.rgb = RGBColor(0, 0, 0)
    normal.paragraph_format.space_after = Pt(_STYLES["Normal"][2])
    for name in _STYLES.keys() - {"Normal"}:
        if identity := _find(document, name):
            for style in document.styles.element.xpath(
                f"./w:style[@w:styleId='{identity}' or w:link/@w:val='{identity}']"
            ):
                style.delete()
    settings = document.settings.element
    settings.remove(settings.find(qn("w:zoom")))  # which lacks the percentage that the schema asks for
    for mode in settings.xpath(".//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")  # or Word opens the file as one of 2010, in compatibility mode
    for name in list(_STYLES)[1:]:
        _add_style(document, name)
    number = page.footer.paragraphs[0]
    number.alignment = WD_ALIGN_PARAGRAPH.CENTER
    number._p.append(
        parse_xml(f'<w:fldSimple {nsdecls("w")} w:instr=" PAGE "><w:r><w:t>1</w:t></w:r></w:fldSimple>')
    )
    return document


def _as_document(content: bytes) -> io.BytesIO:
    """A .docx as it is. A .dotx differs only in the type that it declares."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(out, "w") as target:
        limits.within(sum(part.file_size for part in source.infolist()), limits.FILE_BYTES, "bytes")
        for name in source.namelist():
            part = source.read(name)
            if name == "[Content_Types].xml":
                part = part.replace(b"wordprocessingml.template.main", b"wordprocessingml.document.main")
            target.writestr(name, part)
    return out


def open_template(path: str, content: bytes, log: Log) -> Document:
    """The template, emptied and with every style that the chapter uses. It may raise an InputError."""
    try:
        document = _emptied(docx.Document(_as_document(content)))
        lacking = [name for name in _STYLES if not _find(document, name)]
        for name in lacking:
            _add_style(document, name)
        for size in document.styles.element.xpath(".//w:sz"):
            _round_lengths(size)
        width, height = text_area_mm(document)
    except InputError:
        raise
    except Exception:  # zipfile, lxml and python-docx each fail in ways of their own
        raise InputError(
            "cannot be opened as a Word document. It may be damaged, have a password or macros, or be in "
            "the old .doc format. Save it again from Word as a .docx.",
            ErrorCode.BAD_TEMPLATE,
        ) from None
    if min(width, height) < _LEAST_TEXT_MM:
        raise InputError(
            f"leaves only {width:.0f} by {height:.0f} mm for the text. Give it a larger page or smaller "
            "margins.",
            ErrorCode.BAD_TEMPLATE,
        )
    if expected := [name for name in lacking if name in _EXPECTED]:
        log.add(TemplateLacksStyles(expected), file=path)
    return document
