"""Each count gets the volume or the time that it counted, and no other."""

import csv

import pytest
from helpers import DATA, SHARED, needs_shared
from pytest import approx

from centrilab.instruments.hints import Hints
from centrilab.instruments.readers import parse_samples, pick, read_sample, read_samples

REAL = SHARED / "instruments" / "replicates"
CYCLES = """Dilution\t101.000
Cycles\t2
Sample Volume (µl)\t400
Capillary Diameter (µm)\t150
Size (µm)\tCounts (Sum)\t{}\t{}
1.5\t30\t10\t20
2.5\t700\t400\t300
3.5\t11\t5\t6
"""
OVERLAY = """Multisizer
File name:\t{first}
Sample ID:\tA
Control mode:\t{mode}
Size bins:\t3

\t{first}\t\t\t{second}\t\t
Bin Diameter (Lower)\tDiff.\tDiff.\tDiff.\tDiff.\tDiff.\tDiff.
um\tNumber\tNumber\tNumber\tNumber\tNumber\tNumber
\t\t%\t per ml\t\t%\t per ml
1\t60\t60\t12000\t10\t20\t4000
2\t30\t30\t6000\t35\t70\t14000
4\t10\t10\t2000\t5\t10\t2000
8\t\t\t\t\t\t
"""
PER_ML = "Multisizer\nControl mode:\t{}\n\nLower (um)\tUpper (um)\tNumber per ml\n1\t2\t12000\n2\t4\t6000\n"
UNMETERED = ["Total count 25000", "Time,  20  seconds", "Manual", "Modal count 100"]


def read(text, **hints):
    return parse_samples(text.encode(), "file", {}, hints=Hints(**hints))


def overlay(mode, first="K12_OD_0_3_01.#m4", second="K12_Count_1000_02.#m4"):
    return OVERLAY.format(mode=mode, first=first, second=second)


def rows():
    with (REAL / "groups.tsv").open() as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


@pytest.mark.parametrize("heading", ["Counts (Cycle {})", "Counts {}", "Counts (Zyklus {})"])
def test_a_cycle_has_the_sample_volume_and_their_sum_has_all(heading):
    text = CYCLES.format(heading.format(1), heading.format(2))
    assert [sample.volume_mL for sample in read(text)] == approx([0.8, 0.4, 0.4])
    assert [read(text, column=column)[0].volume_mL for column in "234"] == approx([0.8, 0.4, 0.4])
    assert {(sample.aperture_um, sample.dilution) for sample in read(text)} == {(150, 101)}


def test_a_cycle_needs_no_sum_beside_it():
    text = "Cycles\t3\nSample Volume (µl)\t200\nSize (µm)\tCounts (Cycle 2)\n1.5\t3\n2.5\t70\n3.5\t1\n"
    assert read(text)[0].volume_mL == approx(0.2)


def test_a_sample_that_is_named_after_a_cycle_is_no_cycle():
    text = CYCLES.format("Cell_cycle_1 counts", "Cell_cycle_2 counts").replace("\t700\t", "\t650\t")
    assert [sample.volume_mL for sample in read(text)] == approx([0.8] * 3)


@pytest.mark.parametrize("mode", UNMETERED)
@pytest.mark.parametrize(
    "names",
    [
        ("a.#m4", "b.#m4"),
        ("WT_OD_0_1.#m4", "Count_1000_Linear.#m4"),
        ("Size 10% Volume.#m4", "Time zero.#m4"),
    ],
)
def test_an_export_of_several_files_gives_the_counts_of_each(mode, names):
    first, second = read(overlay(mode, *names))
    assert (first.name, second.name) == names
    assert (list(first.sizes.amounts), list(second.sizes.amounts)) == ([60, 30, 10], [10, 35, 5])
    assert {(sample.kind, sample.volume_mL, sample.dilution) for sample in (first, second)} == {
        ("counts", None, None)
    }
    assert (first.time_s, second.time_s) == (20 if "Time" in mode else None, None)
    assert not first.warnings and "describes only" in second.warnings[0]


def test_each_file_of_a_metered_export_has_its_own_dilution():
    samples = read(overlay("Volumetric,  50  ul", "a.#m4", "b.#m4"))
    assert [sample.volume_mL for sample in samples] == approx([0.05, 0.05])
    assert [sample.dilution for sample in samples] == approx([12000 / 60 * 0.05, 4000 / 10 * 0.05])
    assert pick(samples, "A b.#m4 Diff. Number") is samples[1]


@pytest.mark.parametrize(("line", "time_s"), [("Elapsed time:\t12.5", 12.5), ("Total pulses:\t525000", None)])
def test_a_set_time_is_not_used_for_a_count_that_ended_early(line, time_s):
    assert read(overlay(f"Time,  20  seconds\n{line}"))[0].time_s == time_s


@pytest.mark.parametrize("mode", UNMETERED)
def test_amounts_per_ml_of_a_volume_that_was_not_counted_are_only_shares(mode):
    for sample in (*read(PER_ML.format(mode)), *read(overlay(mode), column="4")):
        assert (sample.kind, sample.volume_mL) == ("shares", None)
        assert "volume that was not measured" in sample.warnings[0]


def test_amounts_per_ml_of_a_metered_volume_are_a_concentration():
    (sample,) = read(PER_ML.format("Volumetric,  50  ul"))
    assert (sample.kind, sample.warnings) == ("concentration", ())


@pytest.mark.parametrize("control", [0, 1, 2, 4, 5, 6])
def test_a_native_file_has_a_volume_only_if_it_stopped_on_it(control):
    text = (DATA / "samples" / "coulter.#m4").read_text().replace("Control= 3", f"Control= {control}")
    assert (read(text)[0].volume_mL, read(text)[0].time_s) == (None, 18.5)


@needs_shared
def test_every_real_repeat_count_is_read_without_options():
    expected = {"multisizer": (None, 30), "z2": (0.5, 100), "casy": (0.2, 60)}
    for row in rows():
        sample = read_sample(REAL / row["file"], {}, sample=row["sample"])
        assert (sample.kind, sample.warnings) == ("counts", ()), row
        assert (sample.volume_mL, sample.aperture_um) == expected[row["instrument"]], row
        assert bool(sample.time_s) == (row["instrument"] == "multisizer"), row


@needs_shared
def test_real_cycles_add_up_to_their_sum():
    for path in REAL.glob("casy/*"):
        total, *cycles = read_samples(path, {})
        assert total.volume_mL == approx(sum(cycle.volume_mL for cycle in cycles))
        assert list(total.sizes.amounts) == list(sum(cycle.sizes.amounts for cycle in cycles))


@needs_shared
def test_real_exports_give_the_counts_of_their_native_twins():
    for row in (row for row in rows() if row["export"]):
        native, export = read_sample(REAL / row["file"], {}), read_samples(REAL / row["export"], {})[0]
        assert (export.kind, export.volume_mL, export.warnings) == ("counts", None, ())
        assert list(export.sizes.amounts) == list(native.sizes.amounts)
        assert export.sizes.edges_um == approx(native.sizes.edges_um, rel=2e-3)
