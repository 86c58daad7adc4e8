"""A heading means all that it says. Expected values are those of the case table, or follow by algebra."""

import math

import numpy as np
import pytest
from helpers import DATA, ReadTrial, one_trial
from pytest import approx

from centrilab.errors import InputError
from centrilab.instruments.document import Document
from centrilab.instruments.hints import Hints
from centrilab.instruments.layout import Layout
from centrilab.instruments.loggers.trace import read_trace
from centrilab.instruments.readers import parse_samples, pick

CASES = DATA / "cases" / "second-files"
SHARES = (5, 20, 50, 20, 5)
SIZES = (0.5, 1, 2, 4, 8)
AT_LEAST = {2: 1290, 3: 990, 4: 490, 6: 90, 8: 10, 12: 0}


def read(text, sample="", **hints):
    return pick(parse_samples(text.encode(), "file", {}, hints=Hints(**hints)), sample)


def case(name):
    return (CASES / name).read_text(encoding="utf-8")


def table(headings, *columns):
    return "\n".join([headings, *(",".join(map(str, row)) for row in zip(*columns, strict=True)), ""])


def median(sample):
    return sample.sizes.to("volume").percentile(50)


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("at-least-a.csv", {}, 5.133),
        ("at-least-b.csv", {}, 5.133),
        ("imagej-results.csv", {"column": "Area", "unit": "um"}, 3.31),
        ("log-size.csv", {}, 3.162),
        ("long-form.csv", {"sample": "B", "basis": "volume"}, 4),
        ("mesh-numbers.csv", {}, 353.6),
        ("phi-column.csv", {"basis": "volume"}, 62.5),
        ("scaled-size.csv", {}, 2),
        ("thousands-point.csv", {}, 2.828),
        ("washed-sieve.csv", {}, 353.6),
        ("two-tables.txt", {}, 400),
    ],
)
def test_cases(name, options, expected):
    sample = read(case(name), **options)
    assert median(sample) == approx(expected, rel=0.015)
    assert bool(sample.warnings) == (name == "thousands-point.csv")


@pytest.mark.parametrize(
    "heading",
    [
        *("Counts x 1000", "Counts (x10^3)", "Count ×10³", "Counts/1000", "Counts in thousands"),
        *("Count (1000s)", "Count [1e3]", "Number (10^3)", "Feed count (x1000)", "Count*1000"),
    ],
)
def test_scaled_counts(heading):
    sample = read(case("scaled-counts.csv").replace("Counts x 1000", heading))
    assert (sample.kind, sample.sizes.amounts.sum(), sample.warnings) == ("counts", 73000, ())


@pytest.mark.parametrize(("heading", "total"), [("Count per 100 mL", 0.73), ("Particles (10^6/mL)", 73e6)])
def test_scaled_concentrations(heading, total):
    sample = read(case("scaled-counts.csv").replace("Counts x 1000", heading))
    assert (sample.kind, sample.sizes.amounts.sum()) == ("concentration", approx(total))


@pytest.mark.parametrize(
    ("heading", "written", "is_doubtful"),
    [
        ("d (0.1 um)", lambda d: 10 * d, False),
        ("Size (1e-6 m)", float, False),
        ("Diameter [10⁻⁶ m]", float, False),
        ("Diameter (x10^-3 mm)", float, False),
        ("Size (1/100 mm)", lambda d: d / 10, False),
        ("Size in tenths of a micron", lambda d: 10 * d, False),
        ("Size (µm) x 10", lambda d: d / 10, True),
        ("ln(d/µm)", math.log, False),
        ("lg d (nm)", lambda d: math.log10(1000 * d), False),
        ("Diameter (log10 µm)", math.log10, False),
        ("log2 size (um)", math.log2, False),
        ("log diameter (um)", math.log10, True),
        ("phi", lambda d: -math.log2(d / 1000), False),
        ("Grain size (φ)", lambda d: -math.log2(d / 1000), False),
    ],
)
def test_scaled_sizes_down_and_across(heading, written, is_doubtful):
    sizes = [f"{written(size):.5f}" for size in SIZES]
    across = f"{heading},{','.join(sizes)}\nVolume (%),5,20,50,20,5\n"
    for text in (table(f"{heading},Volume (%)", sizes, SHARES), across):
        sample = read(text)
        assert (median(sample), bool(sample.warnings)) == (approx(2, rel=1e-3), is_doubtful)


@pytest.mark.parametrize(
    ("headings", "word"),
    [
        ("sqrt size (um),Count", "sqrt"),
        ("Size (um) log scale,Count", "log"),
        ("Size (um),log10 count", "log10"),
        ("Size (um),ln(Count)", "ln"),
        ("Size (0.25 um),Count", "0.25"),
        ("Size (um) x 2,Count", "x 2"),
        ("Size (um),Count x 64", "x 64"),
        ("Size (um),Counts (1000)", "1000"),
        ("Mesh,Mass retained (g)", "mesh"),
    ],
)
def test_what_is_not_understood_is_named(headings, word):
    try:
        said = " ".join(read(table(headings, SIZES, SHARES)).warnings)
    except InputError as error:
        said = str(error).partition("Numbers were found")[0]
    assert word in said


@pytest.mark.parametrize("cell", [">{}", ">= {}", "≥{} µm", "{} and larger", "{}+", "over {} um"])
def test_counts_beyond_each_size(cell):
    cells = [cell.format(size) for size in AT_LEAST]
    across = f"Size (um),{','.join(cells)}\nCount,{','.join(map(str, AT_LEAST.values()))}\n"
    for text in (table("Size (um),Count", cells, AT_LEAST.values()), across):
        assert list(read(text).sizes.amounts) == [300, 500, 400, 80, 10]


@pytest.mark.parametrize("heading", ["Size ≥ (µm)", "Size (um) and larger", "Diameter greater than (um)"])
def test_a_side_in_the_heading(heading):
    assert median(read(table(f"{heading},Count", AT_LEAST, AT_LEAST.values()))) == approx(5.133, rel=1e-3)


def test_counts_up_to_each_size():
    sample = read(
        table("Size (um),Count", [f"≤{size}" for size in AT_LEAST], [1290 - n for n in AT_LEAST.values()])
    )
    assert median(sample) == approx(5.133, rel=1e-3)


def test_amounts_that_are_not_cumulative_stay_per_class():
    cells = [f">{size}" for size in SIZES]
    assert not read(table("Size (um),Volume %", cells, SHARES)).warnings
    assert "not cumulative" in read(table("Size (um),Count", cells, SHARES)).warnings[0]


@pytest.mark.parametrize(
    ("heading", "cells", "is_doubtful"),
    [
        ("Tyler mesh", (9, 16, 32, 60, 115, 250), False),
        ("ASTM sieve", [f"No. {n}" for n in (10, 18, 35, 60, 120, 230)], False),
        ("Sieve", [f"#{n}" for n in (10, 18, 35, 60, 120, 230)], True),
        ("US Sieve No.", ("3/8 in", 18, 35, 60, 120, "Pan"), False),
        ("Mesh", (10, 18, 35, 60, 120, -120), True),
    ],
)
def test_mesh_numbers(heading, cells, is_doubtful):
    sample = read(table(f"{heading},Mass retained (%)", cells, (0, 10, 25, 30, 25, 10)))
    assert (median(sample), bool(sample.warnings)) == (approx(353.6, rel=1e-3), is_doubtful)


@pytest.mark.parametrize(
    "note",
    ["Washed out (g): 192", "Loss on washing: 32 %", "Wet sieved\nInitial dry weight: 0.6 kg"],
)
def test_what_was_washed_out_is_finest(note):
    rows = case("washed-sieve.csv").partition("\n")[2]
    for text in (f"{note}\n{rows}", f"{rows}\n{note}\n"):
        assert median(read(text)) == approx(353.6, rel=1e-3)


@pytest.mark.parametrize(("note", "word"), [("Washed on 63 um", "washed"), ("Sample mass (g): 600", "600")])
def test_a_mass_that_may_be_missing_is_a_warning(note, word):
    assert word in read(note + "\n" + case("washed-sieve.csv").partition("\n")[2]).warnings[0]


@pytest.mark.parametrize("order", [list, lambda rows: sorted(rows, key=lambda row: row[0])])
@pytest.mark.parametrize(
    ("headings", "row", "name"),
    [
        ("Size (um),Volume %,Sample", "{0},{1},{2}", "2"),
        ("Site,Stream,Size (um),Volume %", "pond,s{2},{0},{1}", "s2"),
        ("Material,Size (um),Value", "m{2},{0},{1}", "m2"),
    ],
)
def test_stacked_samples(order, headings, row, name):
    rows = order([(size * k, share, k) for k in (1, 2) for size, share in zip(SIZES, SHARES, strict=True)])
    text = "\n".join([headings, *(row.format(*cells) for cells in rows), ""])
    assert median(read(text, name, basis="volume")) == approx(4)


def test_the_table_that_gives_the_printed_median_is_taken():
    first = table("Fibre size (um),Count", [100 * size for size in SIZES], SHARES)
    text = f"Dv50: 2.0 um\n\n{first}\nSizes\n{table('Size (um),Volume %,pH', SIZES, SHARES, [7] * 5)}"
    assert median(read(text)) == approx(2)


def test_tables_of_unlike_length_across_the_page():
    text = "Size (um),1,2,4\nA,25,50,25\n\nSize (um),1,2,4,8,16\nB,5,20,50,20,5\n"
    assert [median(read(text, name, basis="volume")) for name in "AB"] == approx([2, 4])


def test_a_long_row_for_each_sample_under_a_row_of_titles():
    rows = "".join(f"{name},5,20,50,20,5\n" for name in "ABC")
    text = f"Results,Diameter (um),,,,\nSample,0.5,1,2,4,8\n{rows}"
    assert median(read(text, "B", basis="volume")) == approx(2)
    with pytest.raises(InputError, match="basis"):
        read(text)


@pytest.mark.parametrize("count", [5, 40])
@pytest.mark.parametrize("length", [lambda i: 10 + i, lambda i: 10 + i % 7, lambda i: 10 + i * 5 % 13])
def test_whole_lengths_and_widths_ask_for_the_column(count, length):
    lengths = [length(i) for i in range(count)]
    text = table("Particle,Length (um),Width (um)", range(1, count + 1), lengths, [n - 5 for n in lengths])
    with pytest.raises(InputError, match="Give its column"):
        read(text)
    assert read(text, column="Length").sizes.amounts.sum() == count


@pytest.mark.parametrize(
    ("headings", "option"),
    [("Foo,Bar", "`formats:`"), ("Size (um),Bar", "basis"), ("Size (inch),Count", "`unit`")],
)
def test_a_refusal_says_what_was_found_and_what_settles_it(headings, option):
    with pytest.raises(InputError) as caught:
        read(table(headings, SIZES, SHARES))
    assert "lines 2 to 6, headed '{}', '{}'".format(*headings.split(",")) in str(caught.value)
    assert option in str(caught.value)


def trace(text):
    return read_trace(Document(text.encode(), Layout()))


def test_a_clock_that_restarts_is_counted_on():
    found = trace(case("clock-restart.csv"))
    assert found.time == approx(3 * np.arange(100))
    assert "restarts at line 32" in found.warnings[0]


def test_one_wrong_time_is_no_restart():
    with pytest.raises(InputError, match="backwards"):
        trace(table("Time (s),Cond", [0 if t == 20 else t for t in range(40)], [1.5] * 40))


def test_a_scaled_time():
    signal = [round(t * math.exp(-t / 5), 3) for t in range(40)]
    assert trace(table("Time (0.1 s),Cond", range(0, 400, 10), signal)).time == approx(np.arange(40))


def listed_with(folder, column, cell):
    files = {
        "samples.csv": f"file,run,stream,{column}\nf.csv,r1,feed,{cell}\n",
        "f.csv": "Lower (um),Upper (um),Count,Volume %\n1,2,7680,33.3\n2,4,960,33.3\n4,8,120,33.3\n",
    }
    trial = ReadTrial(one_trial(folder, files))
    assert trial.rows[0]["feed_median_um"] == approx(2.83, rel=0.005)
    return [problem.message for problem in trial.log.problems if f"'{column}'" in problem.message]


@pytest.mark.parametrize(
    ("column", "cell"), [("column", "C18"), ("column", "1"), ("unit", "BSB7"), ("basis", "wet")]
)
def test_a_users_own_column_is_left_out(tmp_path, column, cell):
    (message,) = listed_with(tmp_path, column, cell)
    assert f"'{cell}'" in message and "read without it" in message


@pytest.mark.parametrize(
    ("column", "cell", "own"),
    [("unit", "mm", "µm"), ("basis", "area", "number"), ("basis", "mass", "Count"), ("column", "4", "Count")],
)
def test_a_hint_that_contradicts_its_file_names_both(tmp_path, column, cell, own):
    (message,) = listed_with(tmp_path, column, cell)
    assert f"'{cell}'" in message and f"'{own}'" in message and "is used" in message


@pytest.mark.parametrize(("column", "cell"), [("unit", "µm"), ("basis", "number"), ("column", "Volume %")])
def test_a_sound_hint_raises_no_warning(tmp_path, column, cell):
    assert not listed_with(tmp_path, column, cell)
