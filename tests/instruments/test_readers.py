"""Every reader on a sample of our own, on real files, and on damaged ones."""

import contextlib
import csv
import json
import re
from decimal import Decimal

import pytest
from helpers import DATA, SHARED, analyse, command, needs_shared, one_trial
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from centrilab.errors import InputError
from centrilab.instruments.readers import READERS, parse_samples, pick, read_samples

SAMPLES = {path.name.partition(".")[0]: path for path in (DATA / "samples").iterdir()}
REAL = SHARED / "instruments"


def only(data):
    (sample,) = parse_samples(data, "file", {})
    return sample


@pytest.mark.parametrize("reader", READERS)
def test_each_reader_has_a_sample_and_knows_it_by_content(reader):
    sample = only(SAMPLES[reader].read_bytes())
    assert (sample.format, sample.name) == (reader, "A")
    volume = sample.sizes.to("volume")
    assert [volume.percentile(p) for p in (100 / 6, 50, 500 / 6)] == approx(
        [2**0.5, 8**0.5, 32**0.5], rel=1e-3
    )


@pytest.mark.parametrize("reader", ["coulter", "coulter-export"])
def test_coulter_counts_keep_their_volume_and_dilution(reader):
    sample = only(SAMPLES[reader].read_bytes())
    assert list(sample.sizes.amounts) == [6400, 800, 100]
    assert (sample.dilution, sample.volume_mL) == approx((51, 0.05))


def test_a_volume_that_the_stop_mode_makes_stale_is_not_used():
    sample = only(SAMPLES["coulter"].read_bytes().replace(b"Control= 3", b"Control= 5"))
    assert (sample.volume_mL, sample.time_s) == (None, 18.5)
    assert (
        only(
            SAMPLES["coulter-export"].read_bytes().replace(b"Volumetric,  50  ul", b"Total count 7300")
        ).volume_mL
        is None
    )


@pytest.mark.parametrize(
    ("reader", "marker"), [("coulter", b"100\r\n0"), ("table", b"\t100"), ("mastersizer-2000", b"33.33,0")]
)
def test_a_file_cut_off_mid_row_is_refused(reader, marker):
    data = SAMPLES[reader].read_bytes()
    with pytest.raises(InputError, match="cut off"):
        only(data[: data.index(marker)])


@pytest.mark.parametrize("reader", SAMPLES)
@settings(max_examples=150)
@given(
    st.lists(
        st.tuples(
            st.floats(0, 1),
            st.integers(0, 12),
            st.binary(max_size=3) | st.sampled_from([b"-", b"\n", b"\t", b",", b"e99", b"0", b'"', b" "]),
        ),
        min_size=1,
        max_size=3,
    )
)
def test_damage_gives_a_refusal_or_a_sound_sample(reader, damages):
    data = SAMPLES[reader].read_bytes()
    for place, length, junk in damages:
        start = int(place * len(data))
        data = data[:start] + junk + data[start + length :]
    with contextlib.suppress(InputError):
        for sample in parse_samples(data, "file", {}):
            assert (sample.sizes.amounts >= 0).all()
            assert list(sample.sizes.edges_um) == sorted(set(sample.sizes.edges_um))


def test_one_sample_of_several_must_be_picked():
    data = b"Size (um),Feed count,Centrate count\n1.5,10,5\n2.5,20,4\n3.5,30,3\n"
    samples = parse_samples(data, "file", {})
    assert list(pick(samples, "centrate count").sizes.amounts) == [5, 4, 3]
    assert pick(samples, "#1").name == "Feed count"
    with pytest.raises(InputError, match="2 samples"):
        pick(samples, "")


def test_read_prints_json_and_plots(tmp_path):
    (sample,) = json.loads(command("read", SAMPLES["table"], "--json", "--plot", tmp_path / "a.svg").stdout)
    assert (sample["basis"], sample["edges_um"], sample["amounts"]) == (
        "number",
        [1, 2, 4, 8],
        [6400, 800, 100],
    )
    assert sample["d50_um"] == approx(2 ** (3650 / 6400))
    assert "Number fraction" in (tmp_path / "a.svg").read_text()
    assert "by volume" in command("read", SAMPLES["horiba"]).stdout
    assert "nothing.txt" in command("read", tmp_path / "nothing.txt", status=1).stderr


@needs_shared
def test_real_files_give_the_instruments_own_values():
    with (REAL / "expected.tsv").open() as stream:
        expected = list(csv.DictReader(stream, delimiter="\t"))
    read = {file: read_samples(REAL / file, {}) for file in {row["file"] for row in expected}}
    for row in expected:
        place = re.match(r"row (\d+): (.*)", row["sample"])
        sample = read[row["file"]][int(place[1]) - (3 if "2000" in row["file"] else 2) if place else 0]
        sizes, value, quantity = sample.sizes, float(row["value"]), row["quantity"]
        assert not place or re.sub(r" #\d+$", "", sample.name) == place[2]
        assert not sample.warnings
        if quantity == "n_bins":
            assert len(sizes.amounts) == value, row
        elif quantity == "total_count":
            assert sizes.amounts.sum() == approx(
                value, abs=0.5 * 10.0 ** Decimal(row["value"]).as_tuple().exponent
            ), row
        elif quantity in ("d10", "d50", "d90"):
            assert sizes.basis == row["basis"]
            assert sizes.percentile(int(quantity[1:])) == approx(value, rel=0.008), row
        elif quantity.endswith("_edge"):
            assert sizes.edges_um[0 if quantity == "first_edge" else -1] == approx(value, rel=1e-3), row
        elif quantity.startswith("D["):
            assert sizes.mean(int(quantity[2]), int(quantity[4])) == approx(value, rel=1e-3), row


@needs_shared
def test_real_files_without_printed_values():
    assert len(read_samples(REAL / "mastersizer3000/sample-1.xlsx", {})[0].sizes.amounts) == 100
    assert len(read_samples(REAL / "coulter_ls/FS21_001.xlsx", {})[0].sizes.amounts) == 92
    (z2,) = read_samples(REAL / "coulter_z2/lat0um_0_1.=#Z2", {})
    assert (z2.dilution, z2.volume_mL, z2.sizes.edges_um[0]) == (500, 0.5, 0)


@needs_shared
def test_real_files_with_no_size_channels_are_refused_by_name():
    for path in [
        REAL / "mastersizer3000/GS_ekmantest_Oct10.csv",
        *REAL.glob("micromeritics_layout/*"),
        *REAL.glob("tracer/*"),
    ]:
        with pytest.raises(InputError, match=f"{re.escape(path.name)}: has no size channels"):
            read_samples(path, {})


@needs_shared
def test_the_multisizer_pair_as_a_trial(tmp_path):
    rows = [
        f"{path},r1,{'supernatant' if 'Filtered' in path.name else 'feed'}"
        for path in REAL.glob("multisizer_pair/*")
    ]
    found = analyse(
        one_trial(tmp_path, {"samples.csv": "\n".join(["file,run,stream", *rows, ""])}), pages=True
    )
    assert found.run["yield"] == approx(0.970, abs=5e-4)


def test_a_damaged_class_edge_of_a_mastersizer_is_refused():
    data = (DATA / "samples" / "mastersizer-2000.csv").read_bytes().replace(b"0.125", b"#REF!")
    with pytest.raises(InputError, match="class edges"):
        parse_samples(data, "file", {})
