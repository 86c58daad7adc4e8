"""Size files of every layout, checked against what they print. Made-up ones have a median of √8 µm."""

import csv
import importlib.util
import json
import random

import numpy as np
import pytest
from helpers import DATA, ROOT, SHARED, command, needs_shared
from pytest import approx

from centrilab.errors import InputError
from centrilab.instruments.hints import Hints
from centrilab.instruments.layout import Layout
from centrilab.instruments.readers import READERS, parse_samples, pick, read_samples

REAL = SHARED / "instruments" / "layouts"
MEDIANS = {"cumulative-Q3-b": 2, "cumulative-Q3-c": 2, "cumulative-half-class-b": 2, "sieve-with-pan": 1586}
CASES = [path for path in sorted((DATA / "cases" / "files").iterdir()) if "tracer" not in path.name]
LAYOUTS = sorted((DATA / "layouts").iterdir())
SHARES = "Size (um),Volume %\n1,33.33\n2,33.33\n4,33.33\n"
RESAVED = {
    "as it is": str.encode,
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "lower case": lambda text: text.lower().encode(),
    "upper case": lambda text: text.upper().encode(),
    "title": lambda text: f"Results of Tuesday\n\n{text}\n\n".encode(),
    "empty rows": lambda text: text.replace("\n", "\n\n").encode(),
}


def read(text, **hints):
    return parse_samples(text.encode(), "file", {}, hints=Hints(**hints))


def median(sample):
    return sample.sizes.to("volume").percentile(50)


def real_rows():
    with (REAL / "expected.tsv").open() as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name)
def test_reported_faults(path):
    (sample,) = read_samples(path, {})
    assert median(sample) == approx(MEDIANS.get(path.stem, 2.83), rel=0.015)
    assert not sample.warnings


@pytest.mark.parametrize("resaved", RESAVED)
@pytest.mark.parametrize("path", LAYOUTS, ids=lambda path: path.name)
def test_layouts_survive_being_saved_again(path, resaved):
    for sample in parse_samples(RESAVED[resaved](path.read_text(encoding="utf-8")), "file", {}):
        assert median(sample) == approx(2.83, rel=0.03 if sample.from_particle_list else 0.005)
        assert all("open end" in warning for warning in sample.warnings)


@needs_shared
def test_real_layouts():
    for row in real_rows():
        option, _, value = row["options"].removeprefix("--").partition(" ")
        hints = Hints(**{option: value}) if option else Hints()
        if row["sample"] == "refused":
            with pytest.raises(InputError, match="spectrum"):
                read_samples(REAL / row["file"], {}, hints=hints)
            continue
        samples = read_samples(REAL / row["file"], {}, hints=hints)
        sizes = samples[0].sizes
        assert sizes.basis == row["basis"], row
        assert sizes.percentile(50) == approx(float(row["d50_um"]), rel=float(row["tolerance"])), row
        assert not row["count"] or sizes.amounts.sum() == int(row["count"])
        assert len({sample.name for sample in samples}) == len(samples)
        assert all("no unit" in text or "chord" in text for text in samples[0].warnings), row
        assert any("chord" in text for text in samples[0].warnings) == (row["file"] == "fbrm.csv")


@needs_shared
def test_no_hint_or_format_makes_a_real_file_give_another_median_in_silence():
    for row in (row for row in real_rows() if not row["options"]):
        for hints in (Hints("volume"), Hints("number"), Hints(unit="mm")):
            sample = read_samples(REAL / row["file"], {}, hints=hints)[0]
            if sample.sizes.basis == row["basis"] and not sample.warnings:
                assert sample.sizes.percentile(50) == approx(
                    float(row["d50_um"]), rel=float(row["tolerance"])
                )
            assert sample.warnings or sample.sizes.basis == (hints.basis or row["basis"])


@pytest.mark.parametrize("heading", ["Wavelength (nm),A", "nm,Abs", "nm,feed", "Wellenlänge,Anzahl"])
def test_a_spectrum_is_refused_whatever_the_options(heading):
    data = (f"{heading}\n" + "".join(f"{400 + i},{1 + i % 7}\n" for i in range(50))).encode()
    formats = {"mine": Layout(centre="1", amount="2", basis="volume", unit="nm")}
    for wanted in ("", "mine", *READERS):
        with pytest.raises(InputError, match="no size channels"):
            parse_samples(data, "file", formats, wanted, Hints("volume", "nm", "2"))


@pytest.mark.parametrize("hints", [{}, {"basis": "volume"}, {"column": "2", "basis": "number"}])
def test_intensity_is_refused_by_name(hints):
    with pytest.raises(InputError, match="intensity"):
        read("Size (d.nm),Intensity (%)\n10,20\n20,50\n40,30\n", **hints)


@pytest.mark.parametrize(("printed", "role"), [(2.83, "lower"), (2.0, "centres"), (1.41, "upper")])
def test_a_printed_median_tells_what_a_lone_size_is(printed, role):
    (sample,) = read(f"Median: {printed} um\n\n{SHARES}")
    assert median(sample) == approx(printed, rel=0.005)
    assert role in sample.notes[0] and not sample.warnings


@pytest.mark.parametrize("line", ["Median: 7.0 um", "D[4,3]: 9.0 um"])
def test_a_printed_figure_that_no_reading_gives_is_a_warning(line):
    (sample,) = read(f"{line}\n\n" + SHARES.replace(",", ";"))
    assert "but it states" in sample.warnings[0]


def test_the_file_wins_over_a_hint():
    (sample,) = read(SHARES, basis="number", unit="mm")
    assert (sample.sizes.basis, median(sample), len(sample.warnings)) == ("volume", approx(2), 2)


def test_hints_choose_among_what_a_file_holds():
    text = "Lower (um),Upper (um),Count,Volume %,pH\n1,2,6400,33.3,7\n2,4,800,33.3,7\n4,8,100,33.3,7\n"
    (counts,) = read(text)
    assert counts.source == "lines 2 to 4, columns 'Lower (um)', 'Upper (um)' and 'Count'"
    assert [part.partition(":")[0] for part in counts.unused] == ["column 'Volume %'", "column 'pH'"]
    assert read(text, basis="Mass")[0].sizes.basis == read(text, column="4")[0].sizes.basis == "volume"


def test_samples_may_be_named_like_edges():
    samples = read("Size (um),low flow,high flow\n1,5,1\n2,9,4\n4,2,3\n", basis="volume")
    assert [sample.name for sample in samples] == ["low flow", "high flow"]


def test_a_shared_name_is_never_picked():
    samples = read_samples(DATA / "layouts" / "grouped.csv", {})
    assert list(pick(samples, "A #2").sizes.amounts) == [64, 8, 1]
    with pytest.raises(InputError, match="2 samples named 'A'"):
        pick(samples, "A")


def test_sizes_that_restart_after_a_gap_begin_a_second_table():
    assert [median(sample) for sample in read(SHARES + "\n1,0\n2,0\n4,100\n")] == approx([2, 4])


def test_counts_under_sample_name_are_no_mastersizer():
    with pytest.raises(InputError, match="basis"):
        read("Sample name,1,2,3,4,5,6,7,8\nA,50,90,700,30,20,10,5,1\n")


@pytest.mark.parametrize("order", [list, sorted])
@pytest.mark.parametrize("heading", ["Diameter (um)", "Diameter (um),Area"])
def test_a_list_of_particles_is_counted_on_shared_edges(order, heading):
    sizes = order(np.random.default_rng(1).lognormal(1, 0.5, 500))
    rows = [f"{size:.3f},{size**2:.3f}" if "Area" in heading else f"{size:.3f}" for size in sizes]
    (sample,) = read("\n".join([heading, *rows, ""]))
    assert sample.from_particle_list and sample.sizes.amounts.sum() == 500
    assert sample.sizes.percentile(50) == approx(np.median(sizes), rel=0.02)
    steps = 40 * np.log10(sample.sizes.edges_um)
    assert steps == approx(steps.round())


def test_read_takes_hints():
    file = DATA / "layouts" / "iso.csv"
    (sample,) = json.loads(command("read", file, "--json", "--basis", "number").stdout)
    assert "'number' was not used" in sample["warnings"][0]
    assert "colour" in command("read", file, "--basis", "colour", status=2).stderr


def test_damaged_inputs_give_no_traceback():
    spec = importlib.util.spec_from_file_location("fuzz", ROOT / "benchmarks" / "fuzz.py")
    fuzz = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(fuzz)
    seeds = fuzz.own_seeds()
    for target, rounds in ((fuzz.size_file, 800), (fuzz.tracer_file, 50), (fuzz.trial_folder, 20)):
        for seed in range(rounds):
            target(seeds, random.Random(seed))


def test_a_damaged_first_size_across_the_page_is_refused():
    with pytest.raises(InputError, match="class edges"):
        read("Size (um),inf,2,4,8\nVolume %,33.3,33.3,33.3,\n")
