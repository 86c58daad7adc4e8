"""The words in a sample's name say nothing about its column."""

import pytest

from centrilab.errors import InputError
from centrilab.instruments.hints import Hints
from centrilab.instruments.readers import parse_samples

FIRST, SECOND = [40, 640, 80, 10], [7, 30, 90, 2]
NAMES = [
    *(f"K12_{word}_0_162" for word in ("OD", "Count", "Volume", "Number", "Size", "Mean", "Total", "Time")),
    *("WT_OD_0_162", "Strain7_Count_1000_Linear", "OD_0_5", "Count_1000", "Volume_2", "Size_2", "Time_0"),
    *("K12_OD", "feed_Volume", "feed_Time", "WT", "WT OD 0.162", "High OD", "Time 30", "Time zero"),
    *("Total feed", "Mean 5", "10% glycerol", "glycerol_10%", "Volume test", "Count 1000", "K12-OD-0.5"),
    *("K12_Diameter_5um", "K12_Area_3", "spores_1", "K12_Pressure_800", "OD600_0.5", "Number_3_Log"),
]


def down(*headings, above="", columns=(FIRST, SECOND)):
    rows = zip([1, 2, 3, 4], *columns, strict=True)
    return above + "\n".join([",".join(["Size (um)", *headings]), *(",".join(map(str, r)) for r in rows), ""])


def across(corner, first, second, above=""):
    rows = [[corner, "1-2 um", "2-3 um", "3-4 um", "4-5 um"], [first, *FIRST], [second, *SECOND]]
    return above + "".join(",".join(map(str, row)) + "\n" for row in rows)


def grouped(first, second):
    headings = [f"{word}[{i}]" for word in ("Size (um)", "Number") for i in (1, 2, 3, 4)]
    rows = [["Sample name", *headings], [first, 1, 2, 3, 4, *FIRST], [second, 1, 2, 3, 4, *SECOND]]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def blocks(first, second):
    tables = (
        down("Count", above=f"Sample:,{n}\n\n", columns=[c]) for n, c in ((first, FIRST), (second, SECOND))
    )
    return "\n".join(tables)


# Each layout's text for two names, and the basis that has to be given for it.
COUNTS = {
    "names alone": (down, "number"),
    "under a caption": (lambda a, b: down(a, b, above="Counts per class\n\n"), ""),
    "name first": (lambda a, b: down(f"{a} Count", f"{b} Count"), ""),
    "name last": (lambda a, b: down(f"Count {a}", f"Count {b}"), ""),
    "name in brackets": (lambda a, b: down(f"Counts ({a})", f"Counts ({b})"), ""),
    "joined": (lambda a, b: down(f"{a}_count", f"{b}_count"), ""),
    "a row of names": (lambda a, b: down("Number", "Number", above=f",{a},{b}\n"), ""),
    "across": (lambda a, b: across("Size (um)", a, b), "number"),
    "across, with quantity": (lambda a, b: across("Size (um)", f"{a} Count", f"{b} Count"), ""),
    "across, under Sample": (lambda a, b: across("Sample", a, b, "Counts per class\n"), ""),
    "grouped": (grouped, ""),
    "blocks": (blocks, ""),
}
VOLUMES = {
    "names alone": (down, "volume"),
    "name first": (lambda a, b: down(f"{a} Volume", f"{b} Volume"), ""),
    "name last": (lambda a, b: down(f"Volume ({a})", f"Volume ({b})"), ""),
    "a row of names": (lambda a, b: down("Volume", "Volume", above=f",{a},{b}\n"), ""),
}


def read(text, **hints):
    return parse_samples(text.encode(), "file", {}, hints=Hints(**hints))


@pytest.mark.parametrize(
    ("layouts", "layout"),
    [(layouts, layout) for layouts in (COUNTS, VOLUMES) for layout in layouts],
    ids=lambda value: value if isinstance(value, str) else "counts" if value is COUNTS else "volumes",
)
@pytest.mark.parametrize("name", NAMES)
def test_a_name_does_not_change_what_is_read(layouts, layout, name):
    write, basis = layouts[layout]
    expected = ("counts", "number") if layouts is COUNTS else ("shares", "volume")
    for names in ((name, "control"), ("control", name), (name, "B_OD_0_4")):
        samples = read(write(*names), basis=basis)
        assert [list(sample.sizes.amounts) for sample in samples] == [FIRST, SECOND], names
        for sample, own in zip(samples, names, strict=True):
            assert (sample.kind, sample.sizes.basis, sample.warnings) == (*expected, ()), names
            assert own in sample.name


def test_a_name_gives_no_basis():
    with pytest.raises(InputError, match="basis"):
        read(down("Strain7_Count_1000_Linear", "WT_OD_0_162"))
    (sample,) = read(down("Strain7_Count_1000_Linear", columns=[FIRST]), basis="volume")
    assert (sample.sizes.basis, sample.warnings) == ("volume", ())


def test_a_column_is_still_picked_by_its_whole_heading():
    (sample,) = read(down("A", "WT_OD_0_162"), basis="number", column="WT_OD_0_162")
    assert list(sample.sizes.amounts) == SECOND and "'WT_OD_0_162'" in sample.source


def test_a_list_of_particles_may_be_headed_by_a_name():
    sizes = [2.1, 3.4, 1.2, 5.6, 2.2, 4.1, 1.9, 3.3, 2.8, 6.1, 1.4, 2.5]
    (sample,) = read("K12_Count_5 Diameter (um)\n" + "".join(f"{size}\n" for size in sizes))
    assert sample.from_particle_list and sample.sizes.amounts.sum() == len(sizes)


@pytest.mark.parametrize("basis", ["", "number"])
@pytest.mark.parametrize(
    "headings",
    [
        ("Count", "OD"),
        ("Count", "OD 600"),
        ("Count", "Count time (s)"),
        ("Feed count", "Feed count SD"),
        ("Feed count", "Feed volume"),
        ("run1_count", "run1_count_sd"),
        ("run1_count", "run1_sd_count"),
        ("run1_count", "run1_cum_count"),
        ("feed_count_1", "feed_volume_1"),
        ("Run 1 count", "Run 1 intensity"),
        ("Count 1", "Total"),
    ],
)
def test_words_that_are_no_name_keep_their_meaning(headings, basis):
    (sample,) = read(down(*headings), basis=basis)
    assert (list(sample.sizes.amounts), sample.kind) == (FIRST, "counts")


@pytest.mark.parametrize("other", ["A_SD", "Time (s)", "Settling time (s)", "OD", "Intensity 1", "Mean"])
def test_another_quantity_beside_names_is_no_sample(other):
    assert len(read(down("A", other), basis="number")) == 1


def test_a_sum_of_the_rows_above_is_no_sample():
    total = ",".join(str(a + b) for a, b in zip(FIRST, SECOND, strict=True))
    assert len(read(across("Sample", "A", "B") + f"Total of both,{total}\n", basis="number")) == 2


@pytest.mark.parametrize("heading", ["Normalized run 1 count", "Count (relative 1)", "Percent run 1 number"])
def test_numbers_that_are_called_relative_are_no_counts(heading):
    assert read(down(heading, columns=[FIRST]))[0].kind == "shares"
