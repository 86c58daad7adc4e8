"""Reading the Word chapter of a campaign."""

import docx
from helpers import CONFIG

NAME = "<w:b/> & { SEQ x } 漢字"
RUNS = f"run,flow_L_h,yield,k,n,exclude\n{NAME},300,0.6,0.8,2,\nb,400,0.5,0.85,2.1,\nc,500,0.4,0.9,2,leak\n"


def text_of(element):
    return "".join(element.xpath(".//*[local-name()='t']/text()"))


class Chapter:
    def __init__(self, results):
        self.document = docx.Document(results.folder / "writeup/campaign.docx")
        paragraphs = [(p.style.name, text_of(p._p)) for p in self.document.paragraphs]
        self.captions = [text for style, text in paragraphs if style == "Caption"]
        self.headings = [text for style, text in paragraphs if style == "Heading 1"]
        self.prose = "\n".join(text for style, text in paragraphs if style != "Caption")
        self.figures = [caption for caption in self.captions if caption.startswith("Figure")]
        self.equations = [text_of(math) for math in self.document.element.xpath("//m:oMath")]

    def tables(self, words):
        """The parts of the tables whose captions have these words, each as its columns by heading."""
        return [
            {column.cells[0].text: [cell.text for cell in column.cells[1:]] for column in table.columns}
            for table in self.document.tables
            if len(table.rows) > 1 and words in text_of(table._tbl.getprevious())
        ]


def with_report(lines):
    return CONFIG.replace("\nreport:\n", f"\nreport:\n  {lines}\n")
