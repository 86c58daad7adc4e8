"""A Word file with numbered figures, tables and equations, which has the same bytes each time."""

import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from docx.document import Document
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Emu, Mm

from centrilab.physics.bibliography import Work
from centrilab.report.chapter.styles import style_ids, table_points, text_area_mm
from centrilab.report.chapter.text import Piece, Reference, Symbol, Text, typeset

_CAPTION_MM = 35  # kept free below the tallest picture
_NUMBER_MM = 12  # beside an equation
_TWIPS_PER_MM = 56.7
_FIRST_ID = 70_000  # of bookmarks and pictures, clear of those in a template's header and footer
_NOT_TEXT = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_RULE = 'w:val="single" w:sz="6" w:color="000000"'
_KEEP = "<w:keepNext/>"
_GAP = '<w:spacing w:before="240"/>'  # below a table, which has no spacing of its own
_SINGLE = '<w:spacing w:line="240" w:lineRule="auto"/>'  # a fixed line height would clip an equation
_NO_INDENT = '<w:ind w:left="0" w:firstLine="0"/>'
_CENTRED = f'{_NO_INDENT}<w:jc w:val="center"/>'


@dataclass(frozen=True)
class WordColumn:
    """A column as it is printed."""

    heading: str
    cells: Sequence[str]
    width_mm: float
    is_text: bool


def _clean(text: str) -> str:
    return _NOT_TEXT.sub(" ", text)


def _run(text: str, look: str = "") -> str:
    properties = f"<w:rPr>{look}</w:rPr>" if look else ""
    return f'<w:r>{properties}<w:t xml:space="preserve">{escape(_clean(text))}</w:t></w:r>'


def _field(instruction: str, text: str) -> str:
    return f'<w:fldSimple w:instr=" {instruction} ">{_run(text)}</w:fldSimple>'


def _twips(width_mm: float) -> int:
    return round(width_mm * _TWIPS_PER_MM)


def _cell(width_mm: float, paragraph: str, properties: str = "") -> str:
    return (
        f'<w:tc><w:tcPr><w:tcW w:w="{_twips(width_mm)}" w:type="dxa"/>{properties}</w:tcPr>{paragraph}</w:tc>'
    )


def _grid(widths_mm: Sequence[float], rows: Sequence[str], borders: str = "") -> str:
    """Written as XML in one go, since python-docx takes quadratic time over cells."""
    widths = [_twips(width) for width in widths_mm]
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/>{borders}<w:tblLayout w:type="fixed"/>'
        '<w:tblCellMar><w:left w:w="57" w:type="dxa"/><w:right w:w="57" w:type="dxa"/></w:tblCellMar>'
        f"</w:tblPr><w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


def _office_math(latex: str) -> str:
    """An equation in the markup of Word's own editor."""
    import mathml2omml
    from latex2mathml.converter import convert

    markup: str = mathml2omml.convert(convert(latex))
    # Word shows an empty box for a root's degree and a sum's upper limit, unless they are said to be hidden.
    markup = re.sub(
        r"</m:naryPr>(<m:sub>(?:(?!</m:sub>).)*</m:sub><m:sup(?:/>|></m:sup>))",
        r'<m:supHide m:val="1"/></m:naryPr>\1',
        markup,
    )
    markup = markup.replace("<m:rad>", '<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>')
    font = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
    return markup.replace("<m:t>", f'{font}<m:t xml:space="preserve">')


class WordFile:
    """A document that is written from top to bottom. Each numbered thing has a key to refer to it by."""

    def __init__(self, document: Document, title: str) -> None:
        self._document = document
        self._styles = style_ids(document)
        self._end = document.element.body[-1]
        self._numbers: Counter[str] = Counter()
        self._bookmarks: dict[str, str] = {}  # by key
        self._printed: dict[str, str] = {}  # such as "Figure 3", by bookmark
        self._follows_table = False
        self.cited: list[Work] = []
        self.width_mm, self._height_mm = text_area_mm(document)
        self.table_points = table_points(document)
        document.core_properties.title = _clean(title)[:255]
        self._add(self._paragraph(_run(title), "Title"))

    def _add(self, markup: str) -> None:
        for element in list(parse_xml(f"<w:body {nsdecls('w', 'm')}>{markup}</w:body>")):
            self._end.addprevious(element)
        self._follows_table = False

    def _paragraph(self, runs: str, style: str, properties: str = "") -> str:
        return (
            f'<w:p><w:pPr><w:pStyle w:val="{escape(self._styles[style])}"/>{properties}</w:pPr>{runs}</w:p>'
        )

    def _bookmark(self, key: str) -> str:
        """Its name follows from the key, so that it is unlikely to be taken in a thesis that it is put in."""
        name = f"_Ref{zlib.crc32(ascii(key).encode()) % 10**6:06}{len(self._bookmarks):03}"
        return self._bookmarks.setdefault(key, name)

    def _runs(self, text: Text) -> str:
        return "".join(map(self._piece, text))

    def _piece(self, piece: Piece) -> str:
        if isinstance(piece, Symbol):
            below = _run(piece.subscript, '<w:vertAlign w:val="subscript"/>') if piece.subscript else ""
            return _run(piece.letter, "<w:i/>") + below
        if isinstance(piece, Reference):
            return _field(rf"REF {self._bookmark(piece.key)} \h", "")
        if isinstance(piece, Work):
            if piece not in self.cited:
                self.cited.append(piece)
            return _run(f"[{self.cited.index(piece) + 1}]")
        return _run(piece)

    def _numbered(self, kind: str, key: str, before: str, after: str = "") -> str:
        """The next number of its kind, which Word can renumber, and which references to the key repeat."""
        self._numbers[kind] += 1
        number = str(self._numbers[kind])
        name = self._bookmark(key)
        self._printed[name] = f"{before}{number}{after}"
        place = _FIRST_ID + len(self._printed)
        field = _run(before) + _field(rf"SEQ {kind} \* ARABIC", number) + (_run(after) if after else "")
        return f'<w:bookmarkStart w:id="{place}" w:name="{name}"/>{field}<w:bookmarkEnd w:id="{place}"/>'

    def heading(self, text: str, level: int, new_page: bool = False) -> None:
        """Add a heading."""
        self._add(self._paragraph(_run(text), f"Heading {level}", "<w:pageBreakBefore/>" * new_page))

    def paragraph(self, text: Text, style: str = "Normal", keep_with_next: bool = False) -> None:
        """Add a paragraph, unless it is empty."""
        gap = _GAP * self._follows_table
        if text:
            self._add(self._paragraph(self._runs(text), style, _KEEP * keep_with_next + gap))

    def equation(self, key: str, latex: str) -> None:
        """Add an equation with its number. Word sets one at full size only if it is alone in its cell."""
        widths = [_NUMBER_MM, self.width_mm - 2 * _NUMBER_MM, _NUMBER_MM]
        number = self._numbered("Equation", key, "(", ")")
        paragraphs = [
            self._paragraph("", "Normal"),
            self._paragraph(
                f"<m:oMathPara>{_office_math(latex)}</m:oMathPara>", "Normal", _SINGLE + _CENTRED
            ),
            self._paragraph(number, "Normal", f'{_NO_INDENT}<w:jc w:val="right"/>'),
        ]
        middle = '<w:vAlign w:val="center"/>'
        cells = "".join(_cell(*pair, middle) for pair in zip(widths, paragraphs, strict=True))
        self._add(_grid(widths, [f"<w:tr><w:trPr><w:cantSplit/></w:trPr>{cells}</w:tr>"]))

    def _row(self, columns: Sequence[WordColumn], index: int | None) -> str:
        """A row of cells, or with no index that of the headings. A short table stays on one page."""
        keep = _KEEP * (index is None or index < min(len(columns[0].cells) - 1, 11))
        rule = f'<w:tcBorders><w:bottom {_RULE}/></w:tcBorders><w:vAlign w:val="bottom"/>' * (index is None)
        cells: list[str] = []
        for column in columns:
            runs = self._runs(typeset(column.heading)) if index is None else _run(column.cells[index])
            gap = '<w:ind w:left="85" w:firstLine="0"/>' * (column.is_text and bool(cells))
            side = f'{gap}<w:jc w:val="{"left" if column.is_text else "right"}"/>'
            cells.append(_cell(column.width_mm, self._paragraph(runs, "Table Text", keep + side), rule))
        repeated = "<w:tblHeader/>" * (index is None)
        return f"<w:tr><w:trPr><w:cantSplit/>{repeated}</w:trPr>{''.join(cells)}</w:tr>"

    def table(self, key: str, columns: Sequence[WordColumn], caption: str, continued: bool = False) -> None:
        """Add a table below its caption. A part that continues a table has that one's key and number."""
        if continued:
            number = self._runs([Reference(key), " (continued)"])
        else:
            number = self._numbered("Table", key, "Table ")
        properties = _KEEP + _GAP * self._follows_table
        self._add(self._paragraph(number + self._runs(typeset(f". {caption}")), "Caption", properties))
        rows = [self._row(columns, index) for index in (None, *range(len(columns[0].cells)))]
        borders = f"<w:tblBorders><w:top {_RULE}/><w:bottom {_RULE}/></w:tblBorders>"
        self._add(_grid([column.width_mm for column in columns], rows, borders))
        self._follows_table = True

    def figure(self, key: str, png: bytes, caption: str, width_mm: float) -> None:
        """Add a picture above its caption, which is also its alt text."""
        spacing = '<w:spacing w:before="120" w:after="0" w:line="240" w:lineRule="auto"/>'
        self._add(self._paragraph("", "Normal", _KEEP + spacing + _CENTRED))
        picture = self._document.paragraphs[-1].add_run().add_picture(io.BytesIO(png), width=Mm(width_mm))
        shrink = min(1, Mm(self._height_mm - _CAPTION_MM) / picture.height)
        picture.width = Emu(round(picture.width * shrink))
        picture.height = Emu(round(picture.height * shrink))
        picture._inline.docPr.set("id", str(_FIRST_ID + len(self._printed)))
        picture._inline.docPr.set("descr", _clean(caption))
        number = self._numbered("Figure", key, "Figure ")
        self._add(self._paragraph(number + self._runs(typeset(f". {caption}")), "Caption"))

    def content(self) -> bytes:
        """The .docx file, whose parts all bear the zip format's earliest date."""
        for field in self._document.element.body.iter(qn("w:fldSimple")):
            kind, name, *_ = field.get(qn("w:instr")).split()
            if kind == "REF":
                next(field.iter(qn("w:t"))).text = self._printed[name]
        saved = io.BytesIO()
        self._document.save(saved)
        out = io.BytesIO()
        with zipfile.ZipFile(saved) as source, zipfile.ZipFile(out, "w") as target:
            for name in source.namelist():
                packing = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
                target.writestr(zipfile.ZipInfo(name), source.read(name), packing)
        return out.getvalue()
