"""A Word file on A4: text, numbered captions, tables and pictures, with the same bytes each time."""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

import docx
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Emu, Mm, Pt, RGBColor

TEXT_WIDTH_MM = 170
_MOST_HEIGHT_MM = 215  # of a picture, so that its caption fits below
_TWIPS_PER_MM = 56.7
_NOT_TEXT = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_RULE = 'w:val="single" w:sz="6" w:color="000000"'


@dataclass(frozen=True)
class WordColumn:
    """A column as it is printed."""

    heading: str
    cells: Sequence[str]
    width_mm: float
    is_text: bool


def _clean(text: str) -> str:
    return _NOT_TEXT.sub(" ", text)


def _run(text: str) -> str:
    return f'<w:r><w:t xml:space="preserve">{escape(_clean(text))}</w:t></w:r>'


def _cell(column: WordColumn, text: str, is_heading: bool, keep_with_next: bool) -> str:
    rule = f'<w:tcBorders><w:bottom {_RULE}/></w:tcBorders><w:vAlign w:val="bottom"/>' if is_heading else ""
    keep = "<w:keepNext/>" if keep_with_next else ""
    side = "left" if column.is_text else "right"
    return (
        f'<w:tc><w:tcPr><w:tcW w:w="{round(column.width_mm * _TWIPS_PER_MM)}" w:type="dxa"/>{rule}</w:tcPr>'
        f'<w:p><w:pPr><w:pStyle w:val="TableText"/>{keep}<w:jc w:val="{side}"/></w:pPr>'
        f"{_run(text)}</w:p></w:tc>"
    )


def _table(columns: Sequence[WordColumn]) -> str:
    """Written as XML in one go, since python-docx takes quadratic time over cells."""
    widths = [round(column.width_mm * _TWIPS_PER_MM) for column in columns]
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    headings = "".join(_cell(column, column.heading, True, True) for column in columns)
    rows = [f"<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>{headings}</w:tr>"]
    length = len(columns[0].cells)
    for index in range(length):
        keep = index < min(length - 1, 11)  # a short table stays on one page
        cells = "".join(_cell(column, column.cells[index], False, keep) for column in columns)
        rows.append(f"<w:tr><w:trPr><w:cantSplit/></w:trPr>{cells}</w:tr>")
    return (
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f'<w:tblBorders><w:top {_RULE}/><w:bottom {_RULE}/></w:tblBorders><w:tblLayout w:type="fixed"/>'
        '<w:tblCellMar><w:left w:w="57" w:type="dxa"/><w:right w:w="57" w:type="dxa"/></w:tblCellMar>'
        f"</w:tblPr><w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


class WordFile:
    """A document that is written from top to bottom."""

    def __init__(self, title: str) -> None:
        self._document = docx.Document()
        self._numbers: Counter[str] = Counter()
        self._end = self._document.element.body[-1]
        page = self._document.sections[0]
        page.page_width = Mm(210)
        page.page_height = Mm(297)
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(20)
        styles = self._document.styles
        in_tables = styles.add_style("Table Text", styles["Normal"].type)
        in_tables.font.name = "Arial"
        in_tables.font.size = Pt(8)
        in_tables.paragraph_format.space_before = in_tables.paragraph_format.space_after = Pt(1.5)
        in_tables.paragraph_format.line_spacing = 1
        caption = styles["Caption"]
        caption.font.bold = False
        caption.font.color.rgb = RGBColor(0, 0, 0)
        caption.paragraph_format.space_before = Pt(12)
        caption.paragraph_format.space_after = Pt(6)
        caption.paragraph_format.keep_together = True
        # The template comes with an author, dates and a thumbnail, none of which is this document's.
        properties = self._document.core_properties
        properties._element.clear()
        properties.title = _clean(title)[:255]
        relations = self._document.part.package.rels
        for key in [key for key in relations if relations[key].reltype == RELATIONSHIP_TYPE.THUMBNAIL]:
            del relations[key]
        self._add(_run(title), "Title")

    def _add(self, runs: str, style: str, keep_with_next: bool = False) -> None:
        keep = "<w:keepNext/>" if keep_with_next else ""
        paragraph = f'<w:p {nsdecls("w")}><w:pPr><w:pStyle w:val="{style}"/>{keep}</w:pPr>{runs}</w:p>'
        self._end.addprevious(parse_xml(paragraph))

    def _caption(self, kind: str, text: str, continued: bool = False) -> None:
        if not continued:
            self._numbers[kind] += 1
        repeat = r" \c" if continued else ""
        number = _run(str(self._numbers[kind]))
        field = rf'<w:fldSimple w:instr=" SEQ {kind}{repeat} \* ARABIC ">{number}</w:fldSimple>'
        self._add(_run(f"{kind} ") + field + _run(f". {text}"), "Caption", keep_with_next=kind == "Table")

    def heading(self, text: str, level: int) -> None:
        """Add a heading."""
        self._add(_run(text), f"Heading{level}")

    def paragraph(self, text: str) -> None:
        """Add plain text."""
        self._add(_run(text), "Normal")

    def table(self, columns: Sequence[WordColumn], caption: str, continued: bool) -> None:
        """Add a table below its caption. One that is continued keeps the number of the last."""
        self._caption("Table", caption, continued)
        self._end.addprevious(parse_xml(_table(columns)))

    def figure(self, png: bytes, caption: str, width_mm: float) -> None:
        """Add a picture above its caption, which is also its alt text."""
        paragraph = self._document.add_paragraph()
        paragraph.paragraph_format.keep_with_next = True
        paragraph.paragraph_format.space_after = Pt(0)
        picture = paragraph.add_run().add_picture(io.BytesIO(png), width=Mm(width_mm))
        shrink = min(1, Mm(_MOST_HEIGHT_MM) / picture.height)
        picture.width = Emu(round(picture.width * shrink))
        picture.height = Emu(round(picture.height * shrink))
        picture._inline.docPr.set("descr", _clean(caption))
        self._caption("Figure", caption)

    def content(self) -> bytes:
        """The .docx file, whose parts all bear the zip format's earliest date."""
        saved = io.BytesIO()
        self._document.save(saved)
        out = io.BytesIO()
        with zipfile.ZipFile(saved) as source, zipfile.ZipFile(out, "w") as target:
            for name in source.namelist():
                packing = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
                target.writestr(zipfile.ZipInfo(name), source.read(name), packing)
        return out.getvalue()
