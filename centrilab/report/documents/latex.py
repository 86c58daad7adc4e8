"""Tables as LaTeX that needs only booktabs."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Iterator, Mapping, Sequence

from centrilab.report.documents.printed_table import PrintedTable, printed_tables
from centrilab.report.tables.table import Row, Table, shown

_ROWS = 50  # to a float, which cannot break across pages
_WIDTH = 100  # characters of small type across 150 mm
_WIDEST = 24  # characters, beyond which a cell wraps
_PADDING = 2  # characters, between two columns
_EM = 11 / 24  # of one character
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma "
    "tau upsilon phi chi psi omega"
)
_SPECIAL = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # which a line break before them would swallow
    **{chr(0x3B1 + i): f"$\\{name}$" for i, name in enumerate(_GREEK.split()) if name != "o"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "µ": r"\textmu{}",
    "±": r"$\pm$",
    "−": "$-$",
    "–": "--{}",
    "—": "---{}",
    "°": r"\textdegree{}",
    "²": "$^2$",
    "³": "$^3$",
    "Σ": r"$\Sigma$",
    "Δ": r"$\Delta$",
    "Ω": r"$\Omega$",
    "×": r"$\times$",
    "†": r"\dag{}",
}
_ACCENTED = re.compile("[A-Za-z][\u0300-\u0304\u0306-\u0308\u030a-\u030c\u0327]|[ßøØæÆœŒłŁ‘’“”]")


def _character(character: str) -> str:
    if character in _SPECIAL:
        return _SPECIAL[character]
    if not character.isprintable():
        return " "
    is_latin = ord(character) < 0x17F and _ACCENTED.fullmatch(unicodedata.normalize("NFD", character))
    if character.isascii() or is_latin:
        return character
    # pdfLaTeX has no such letter, and prints its code.
    return rf"\ifdefined\Umathcode {character}\else{{[U+{ord(character):04X}]}}\fi{{}}"


def escape(text: str) -> str:
    """Text that LaTeX prints as it stands."""
    text = unicodedata.normalize("NFC", text)
    parts = []
    for index, character in enumerate(text):
        parts.append(_character(character))
        if character in "-',!?" and text.startswith(("-", "'", ",", "`"), index + 1):
            parts.append("{}")  # or the two would form a ligature
    return "".join(parts)


def _typeset(label: str) -> str:
    return re.sub(r"\b([dR])\\_c\b", r"$\1_\\mathrm{c}$", escape(label))


def _pieces(word: str, most: int) -> list[str]:
    return [word[start : start + most] for start in range(0, len(word), most)]


def _heading_lines(printed: PrintedTable, name: str) -> list[str]:
    unit = printed.table.about(name).unit
    lines = textwrap.wrap(printed.label(name), 9, break_long_words=False)
    return [piece for line in lines for piece in _pieces(line, _WIDEST)] + [f"({unit})"] * bool(unit)


def _cell(text: str, width: float) -> str:
    """Text that is too long for its column wraps, within a word if it must."""
    most = max(round(width) - _PADDING, 4)
    if len(text) <= most:
        return escape(text)
    words = (r"\allowbreak{}".join(map(escape, _pieces(word, most))) for word in text.split(" "))
    return rf"\parbox[t]{{{most * _EM:.3g}em}}{{\raggedright {' '.join(words)}\strut}}"


def _tabular(printed: PrintedTable, columns: Mapping[str, float], rows: Sequence[Row]) -> list[str]:
    """`columns` gives the width of each."""
    sides = ["l" if name in printed.texts else "r" for name in columns]
    headings = (
        rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}"
        + r"\\".join(map(_typeset, _heading_lines(printed, name)))
        + r"\end{tabular}"
        for name, side in zip(columns, sides, strict=True)
    )
    return [
        rf"\begin{{tabular}}{{{''.join(sides)}}}",
        r"\toprule",
        "\n& ".join(headings) + r" \\",
        r"\midrule",
        *(" & ".join(_cell(shown(row, name), columns[name]) for name in columns) + r" \\" for row in rows),
        r"\bottomrule",
        r"\end{tabular}",
    ]


def _width(printed: PrintedTable, name: str) -> int:
    cells = (min(len(shown(row, name)), _WIDEST) for row in printed.table.rows)
    return max([*map(len, _heading_lines(printed, name)), *cells]) + _PADDING


def _float(caption: str, tabular: Sequence[str]) -> str:
    small = r"\smallskip\footnotesize\setlength{\tabcolsep}{4pt}"
    return "\n".join([r"\begin{table}[htbp]", r"\centering", caption, small, *tabular, r"\end{table}", ""])


def _floats(printed: PrintedTable, label: str) -> Iterator[str]:
    """One float, or several where the table is too wide or long."""
    widths = printed.squeezed(
        {name: _width(printed, name) for name in (*printed.keys, *printed.values)}, _WIDTH
    )
    title = escape(printed.table.title)
    subject = _typeset(printed.subject)
    caption = rf"\caption[{title}]{{{f'{subject} {escape(printed.notes)}'.strip()}}}\label{{{label}}}"
    rows = printed.table.rows
    length = math.ceil(len(rows) / math.ceil(len(rows) / _ROWS))
    for start in range(0, len(rows), length):
        for part in printed.parts(widths, _WIDTH):
            columns = {name: widths[name] for name in part}
            yield _float(caption, _tabular(printed, columns, rows[start : start + length]))
            caption = rf"\addtocounter{{table}}{{-1}}\caption[{title} (continued)]{{Continued. {subject}}}"


def latex(table: Table) -> str:
    """A table of runs. Each machine and material has its own, and simulated runs stand apart."""
    floats: list[str] = []
    for number, printed in enumerate(printed_tables(table), 1):
        floats += _floats(printed, f"tab:{table.name}_{number}")
    # LaTeX holds back only so many floats.
    pages = ("".join(floats[start : start + 8]) for start in range(0, len(floats), 8))
    return "% Needs \\usepackage{booktabs}.\n" + "\\clearpage\n".join(pages)


def document(tables: Sequence[Table]) -> str:
    """A file that compiles by itself, and shows all the tables."""
    inputs = "".join(f"\\input{{{table.name}}}\n\\clearpage\n" for table in tables)
    lengths = {"textwidth": 160, "oddsidemargin": 0, "textheight": 235, "topmargin": -10}
    page = "".join(rf"\setlength{{\{name}}}{{{length}mm}}" for name, length in lengths.items())
    return (
        f"\\documentclass[a4paper]{{article}}\n\\usepackage{{booktabs}}\n{page}\n\\begin{{document}}\n"
        f"{inputs}\\end{{document}}\n"
    )
