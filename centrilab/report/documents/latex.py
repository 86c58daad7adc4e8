"""Tables as LaTeX that needs only booktabs."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from centrilab.report.digits import DASH
from centrilab.report.tables.quantities import quantity
from centrilab.report.tables.table import Table, Value, shown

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
    **{
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "`": r"\textasciigrave{}",
    },
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\texttt{\char34}"},
    **{"µ": r"\textmu{}", "±": r"$\pm$", "−": "$-$", "–": "--{}", "—": "---{}", "°": r"\textdegree{}"},
    **{
        "²": "$^2$",
        "³": "$^3$",
        "Σ": r"$\Sigma$",
        "Δ": r"$\Delta$",
        "Ω": r"$\Omega$",
        "×": r"$\times$",
        "†": r"\dag{}",
    },
}
_ACCENTED = re.compile("[A-Za-z][\u0300-\u0304\u0306-\u0308\u030a-\u030c\u0327]|[ßøØæÆœŒłŁ‘’“”]")


def _character(one: str) -> str:
    if one in _SPECIAL:
        return _SPECIAL[one]
    if not one.isprintable():
        return " "
    if one.isascii() or (ord(one) < 0x17F and _ACCENTED.fullmatch(unicodedata.normalize("NFD", one))):
        return one
    return rf"\ifdefined\Umathcode {one}\else{{[U+{ord(one):04X}]}}\fi{{}}"  # pdfLaTeX has no such letter


def escape(text: str) -> str:
    """Text that LaTeX prints as it stands."""
    text = unicodedata.normalize("NFC", text)
    return "".join(
        _character(one) + "{}" * (one in "-',!?" and following in "-',`" and bool(following))  # no ligatures
        for one, following in zip(text, [*text[1:], ""], strict=False)
    )


def _typeset(label: str) -> str:
    return re.sub(r"\b([dR])\\_c\b", r"$\1_\\mathrm{c}$", escape(label))


def _heading_lines(name: str) -> list[str]:
    about = quantity(name)
    label = about.label if about.label != name else name.replace("_", " ")
    return [*textwrap.wrap(label, 9, break_long_words=False), *[f"({about.unit})"] * bool(about.unit)]


def _cell(text: str) -> str:
    return rf"\parbox[t]{{11em}}{{\raggedright {escape(text)}\strut}}" if len(text) > 24 else escape(text)


def _tabular(columns: Sequence[str], rows: Sequence[Mapping[str, Value]], texts: set[str]) -> list[str]:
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
    parts, room = [keys[:]], (whole := _WIDTH - sum(map(width, keys)))
    for name in columns[len(keys) :]:
        if width(name) > room and len(parts[-1]) > len(keys):
            parts, room = [*parts, keys[:]], whole
        parts[-1].append(name)
        room -= width(name)
    return parts


def _caption(table: Table, shared: Sequence[str]) -> str:
    first = table.rows[0]
    facts = [
        (
            f"{_typeset(quantity(name).label)}: {escape(shown(first, name))} {escape(quantity(name).unit)}"
        ).strip()
        for name in shared
    ]
    cells = [shown(row, name) for name in table.filled() for row in table.rows]
    reasons = list(dict.fromkeys(str(row["exclude"]) for row in table.rows if row["exclude"]))
    sentences = [
        escape(table.title),
        "Simulated data" * bool(first["simulated"]),
        "; ".join(facts),
        r"$\pm$ is one standard error" * any("±" in cell for cell in cells),
        "A dash is not known, or does not apply" * (DASH in cells),
        rf"\dag{{}} Excluded: {escape('; '.join(reasons)[:300])}" * bool(reasons),
    ]
    return ". ".join(filter(None, sentences)) + "."


def _floats(table: Table, label: str) -> Iterator[str]:
    """One float, or several where the table is too wide or long. What all rows share goes in the caption."""
    columns, texts = table.without("exclude", "simulated").filled(), table.texts()
    shared = [
        name for name in columns if name in _SHARED and len({shown(row, name) for row in table.rows}) == 1
    ]
    parts, title = _parts(table, [name for name in columns if name not in shared]), escape(table.title)
    heading = (
        rf"\caption[{title}]{{{_caption(table.without('exclude', 'simulated'), shared)}}}\label{{{label}}}"
    )
    length = math.ceil(len(table.rows) / math.ceil(len(table.rows) / _ROWS))
    for start in range(0, len(table.rows), length):
        rows = [
            {**row, "run": f"{row['run']}{'†' * bool(row['exclude'])}"}
            for row in table.rows[start : start + length]
        ]
        for part in parts:
            head = [
                r"\begin{table}[htbp]",
                r"\centering",
                heading,
                r"\smallskip\footnotesize\setlength{\tabcolsep}{4pt}",
            ]
            yield "\n".join([*head, *_tabular(part, rows, texts), r"\end{table}", ""])
            simulated = " Simulated data." * bool(rows[0]["simulated"])
            heading = rf"\addtocounter{{table}}{{-1}}\caption[{title} (continued)]{{Continued.{simulated}}}"


def latex(table: Table) -> str:
    """A table of runs. Each machine and material has its own, and simulated runs stand apart."""
    groups: dict[tuple[str, ...], list[Mapping[str, Value]]] = {}
    for row in table.rows:
        groups.setdefault(tuple(str(row[name]) for name in ("simulated", "machine", "material")), []).append(
            row
        )
    floats = [
        one
        for number, key in enumerate(sorted(groups), 1)
        for one in _floats(replace(table, rows=groups[key]), f"tab:{table.name}_{number}")
    ]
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
