"""Tables as LaTeX that needs only booktabs."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace

from centrilab.report.digits import DASH
from centrilab.report.tables.quantities import quantity
from centrilab.report.tables.table import Row, Table, shown

_ROWS = 50  # to a float, which cannot break across pages
_WIDTH = 100  # characters of small type across 150 mm
_KEYS = ("trial", "run")
_SHARED = ("trial", "machine", "material", "disc_position", "speed_rpm", "discs", "density_kg_m3")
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


def _heading_lines(name: str) -> list[str]:
    about = quantity(name)
    label = about.label if about.label != name else name.replace("_", " ")
    lines = textwrap.wrap(label, 9, break_long_words=False)
    if about.unit:
        lines.append(f"({about.unit})")
    return lines


def _cell(text: str) -> str:
    return rf"\parbox[t]{{11em}}{{\raggedright {escape(text)}\strut}}" if len(text) > 24 else escape(text)


def _tabular(columns: Sequence[str], rows: Sequence[Row], texts: set[str]) -> list[str]:
    sides = ["l" if name in texts else "r" for name in columns]
    headings = (
        rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}"
        + r"\\".join(map(_typeset, _heading_lines(name)))
        + r"\end{tabular}"
        for name, side in zip(columns, sides, strict=True)
    )
    return [
        rf"\begin{{tabular}}{{{''.join(sides)}}}",
        r"\toprule",
        "\n& ".join(headings) + r" \\",
        r"\midrule",
        *(" & ".join(_cell(shown(row, name)) for name in columns) + r" \\" for row in rows),
        r"\bottomrule",
        r"\end{tabular}",
    ]


def _parts(table: Table, columns: Sequence[str]) -> list[list[str]]:
    """The columns in groups that fit across a page, each after the trial and run."""

    def width(name: str) -> int:
        cells = (min(len(shown(row, name)), 24) for row in table.rows)
        return max(*map(len, _heading_lines(name)), *cells) + 2

    keys = [name for name in columns if name in _KEYS]
    beside_keys = _WIDTH - sum(map(width, keys))
    parts = [list(keys)]
    room = beside_keys
    for name in columns[len(keys) :]:
        if width(name) > room and len(parts[-1]) > len(keys):
            parts.append(list(keys))
            room = beside_keys
        parts[-1].append(name)
        room -= width(name)
    return parts


def _fact(row: Row, name: str) -> str:
    about = quantity(name)
    return f"{_typeset(about.label)}: {escape(shown(row, name))} {escape(about.unit)}".strip()


def _caption(table: Table, shared: Sequence[str]) -> str:
    """The title, what all rows share, and what the marks mean."""
    first = table.rows[0]
    cells = [shown(row, name) for name in table.filled() for row in table.rows]
    reasons = dict.fromkeys(str(row["exclude"]) for row in table.rows if row["exclude"])
    sentences = [escape(table.title)]
    if first["simulated"]:
        sentences.append("Simulated data")
    if shared:
        sentences.append("; ".join(_fact(first, name) for name in shared))
    if any("±" in cell for cell in cells):
        sentences.append(r"$\pm$ is one standard error")
    if DASH in cells:
        sentences.append("A dash is not known, or does not apply")
    if reasons:
        sentences.append(rf"\dag{{}} Excluded: {escape('; '.join(reasons)[:300])}")
    return ". ".join(sentences) + "."


def _float(caption: str, tabular: Sequence[str]) -> str:
    small = r"\smallskip\footnotesize\setlength{\tabcolsep}{4pt}"
    return "\n".join([r"\begin{table}[htbp]", r"\centering", caption, small, *tabular, r"\end{table}", ""])


def _floats(table: Table, label: str) -> Iterator[str]:
    """One float, or several where the table is too wide or long. What all rows share goes in the caption."""
    table = table.without("exclude", "simulated")
    shared = [name for name in table.filled() if name in _SHARED and table.is_uniform(name)]
    parts = _parts(table, [name for name in table.filled() if name not in shared])
    texts = table.texts()
    title = escape(table.title)
    caption = rf"\caption[{title}]{{{_caption(table, shared)}}}\label{{{label}}}"
    continued = "Continued. Simulated data." if table.rows[0]["simulated"] else "Continued."
    rows = [{**row, "run": f"{row['run']}†"} if row["exclude"] else row for row in table.rows]
    length = math.ceil(len(rows) / math.ceil(len(rows) / _ROWS))
    for start in range(0, len(rows), length):
        for part in parts:
            yield _float(caption, _tabular(part, rows[start : start + length], texts))
            caption = rf"\addtocounter{{table}}{{-1}}\caption[{title} (continued)]{{{continued}}}"


def latex(table: Table) -> str:
    """A table of runs. Each machine and material has its own, and simulated runs stand apart."""
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in table.rows:
        key = tuple(str(row[name]) for name in ("simulated", "machine", "material"))
        groups.setdefault(key, []).append(row)
    floats: list[str] = []
    for number, key in enumerate(sorted(groups), 1):
        floats += _floats(replace(table, rows=groups[key]), f"tab:{table.name}_{number}")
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
