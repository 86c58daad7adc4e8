"""A clean trial, dressed in people's habits or changed in one cell."""

import csv
import io

import openpyxl
import xlwt
from helpers import A_COUNTS, export, read_trial
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

SHEETS = {
    "runs": [
        ["run", "flow_L_h", "speed_rpm", "temperature_C", "yield", "exclude"],
        ["r1", 800, 6000, 5.5, 0.751, ""],
        ["r2", 1200, 6000, 12.5, 0.62, ""],
    ],
    "samples": [
        ["file", "run", "stream", "dilution"],
        ["f.txt", "r1", "feed", 1000],
        ["s.txt", "r1", "supernatant", 500],
        ["b.txt", "r1", "blank", 2],
    ],
    "turbidity": [
        ["run", "stream", "od", "dilution"],
        ["r1", "feed", 0.6, 10],
        ["r1", "supernatant", 0.75, 2],
        ["r2", "feed", 0.5, 10],
        ["r2", "supernatant", 0.95, 2],
    ],
}
SIZES = {"f.txt": export(A_COUNTS), "s.txt": export([3200, 400, 50]), "b.txt": export([0, 0, 0])}
# By hand: 1 − 0.5 · 500/1000 from the counts, and 1 − 1.5/6 and 1 − 1.9/5 from turbidity.
TRUTH = {
    "flow_L_h": [800, 1200],
    "speed_rpm": [6000, 6000],
    "temperature_C": [5.5, 12.5],
    "yield": [0.75, 0.62],
    "yield_od": [0.75, 0.62],
}
SPELLINGS = {
    "run": ["Run No.", "RUN", "Lauf"],
    "flow_L_h": ["Flow (L/h)", "Durchsatz [l/h]", "Débit (L/h)", "Q / l/h"],
    "speed_rpm": ["Rotational speed (rpm)", "Drehzahl (U/min)", "Vitesse (tr/min)", "Spinning (rpm)"],
    "temperature_C": ["Temp. (°C)", "Température", "T [°C]", "Tank (°C)"],
    "yield": ["Ausbeute", "Rendement"],
    "stream": ["Strom", "Type"],
    "od": ["OD660", "A600", "Turbidity (NTU)", "Extinktion"],
    "dilution": ["Dil. factor", "Dilution (fold)", "Verdünnung", "Thinned by"],
    "file": ["Datei", "File name"],
}
UNKNOWN = ("Spinning (rpm)", "Tank (°C)", "Thinned by")
UNITS = {"flow_L_h": "L/h", "speed_rpm": "rpm", "temperature_C": "°C", "od": "AU", "dilution": "x"}


def as_text(rows, separator=",", decimal=".", thousands="", encoding="utf-8"):
    def typed(cell):
        if isinstance(cell, str):
            return cell
        return f"{cell:,}".translate({ord(","): thousands, ord("."): decimal})

    csv.writer(out := io.StringIO(), delimiter=separator).writerows([map(typed, row) for row in rows])
    return out.getvalue().encode(encoding)


def as_workbook(rows, extension, merge):
    """With `merge`, equal cells under one another are one cell."""
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    sheet = old.add_sheet("a", cell_overwrite_ok=True)
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            above = [other[j : j + 1] for other in rows[max(i - 2, 0) : i]]
            if merge and cell != "" and above[-1:] == [[cell]] and above[:-1] != [[cell]]:
                new.active.merge_cells(start_row=i, end_row=i + 1, start_column=j + 1, end_column=j + 1)
                sheet.write_merge(i - 1, i, j, j, cell)
            elif cell != "":
                new.active.cell(i + 1, j + 1, cell)
                sheet.write(i, j, cell)
    (old if extension == "xls" else new).save(out := io.BytesIO())
    return out.getvalue()


@st.composite
def dressed(draw, stem):
    """A sheet's name and content, and the unknown headings in it."""

    def habit():
        return draw(st.booleans())

    names, *rows = [list(row) for row in SHEETS[stem]]
    headings = [draw(st.sampled_from([name, *SPELLINGS.get(name, [])])) for name in names]
    if stem == "runs":
        for row in rows:
            row[-1] = draw(st.sampled_from(["", "NA", "#N/A", "FALSE"]))
    if stem == "samples" and habit():
        rows = [["C:\\Lab\\T1\\" + row[0].upper(), *row[1:]] for row in rows]
    if stem == "turbidity" and habit():
        rows.append(["r2", "feed", draw(st.sampled_from(["OVER", ">3", "NA"])), 1])
    units = [[UNITS.get(name, "") for name in names]] if headings == names and habit() else []
    table = [headings, *units, *rows]
    if habit():
        table = [list(column) for column in zip(*table, strict=True)]
    if habit():
        table = [["Pilot plant, second floor"], [], *table, []]
    extension = draw(st.sampled_from(["csv", "txt", "xlsx", "xlsm", "xls"]))
    if extension.startswith("xl"):
        content = as_workbook(table, extension, habit())
    else:
        marks = [
            (",", ".", ""),
            (",", ".", ","),
            (";", ",", "."),
            (";", ",", " "),
            ("\t", ".", "'"),
            ("\t", ",", ""),
        ]
        encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252", "cp850", "mac_roman"]))
        content = as_text(table, *draw(st.sampled_from(marks)), encoding)
    return f"{stem}.{extension}", content, [heading for heading in headings if heading in UNKNOWN]


@settings(max_examples=100)
@given(st.tuples(*map(dressed, SHEETS)))
def test_habits_give_the_same_numbers_or_a_problem_that_names_the_cause(tmp_path_factory, sheets):
    files = SIZES | {name: content for name, content, _ in sheets}
    trial = read_trial(tmp_path_factory.mktemp("habits"), files)
    messages = " ".join(problem.message for problem in trial.log.problems)
    unknown = [heading for _, _, headings in sheets for heading in headings]
    if trial.log.errors:
        assert {problem.code for problem in trial.log.problems if problem.severity == "error"} == {
            "ambiguous_number"
        }, messages
        assert "could be" in messages
    elif unknown:
        assert all(heading in messages for heading in unknown), messages
    else:
        for name, values in TRUTH.items():
            assert [row[name] for row in trial.rows] == approx(values), messages


CELLS = [
    (stem, i, j)
    for stem, rows in SHEETS.items()
    for i, row in enumerate(rows)
    for j in range(len(row))
    if i > 0
]


@given(st.sampled_from(CELLS), st.sampled_from([0.9, 1.01, 1.25]))
def test_a_changed_cell_changes_a_result_or_is_recorded_as_unused(tmp_path_factory, cell, factor):
    stem, i, j = cell
    changed = [list(row) for row in SHEETS[stem]]
    other = {
        "r1": "r2",
        "r2": "r1",
        "feed": "blank",
        "supernatant": "feed",
        "blank": "feed",
        "f.txt": "s.txt",
    }
    old = changed[i][j]
    changed[i][j] = other.get(old, "f.txt") if isinstance(old, str) else round(old * factor, 2)
    clean = (
        SIZES | {"b.txt": export([5, 1, 0])} | {f"{name}.csv": as_text(rows) for name, rows in SHEETS.items()}
    )
    before = read_trial(tmp_path_factory.mktemp("before"), clean)
    after = read_trial(tmp_path_factory.mktemp("after"), clean | {f"{stem}.csv": as_text(changed)})
    unused = [entry.place for entry in after.inputs if not entry.used and entry.place.file == f"{stem}.csv"]
    assert after.numbers != before.numbers or any(
        (place.row, place.column) == (i + 1, j + 1) for place in unused
    )
