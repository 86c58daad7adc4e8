"""Sample A in the layouts that a counter might write."""

import io
import zipfile

import openpyxl
import pytest
import xlwt
from pytest import approx

from centrilab.errors import InputError
from centrilab.files import limits
from centrilab.files.yaml_text import read_yaml
from centrilab.instruments.layout import Layout
from centrilab.instruments.readers import parse_samples

PLAIN = "Lower (µm),Upper (µm),Count\n1,2,6400\n2,4,800\n4,8,100\n"
PAGE = """Particle Analyser 5390          Page {page}

     Sample:    A
   Operator:    nobody
       Started:    20/07/2020 15:17:42      Elapsed time:    20 s
      Aperture:    48 µm                 Dilution factor:    51

                  Report by Size Class

    High        Low       Average     Cumulative    Incremental
  Diameter    Diameter    Diameter      Volume        Number
    (µm)        (µm)        (µm)      (percent)      (counts)
-----
{rows}

"""
PAGED = PAGE.format(
    page=1,
    rows=(
        "     8.000       4.000       5.657         100.0           100\n     4.000       2.000       "
        "2.828      1.#QNAN0           800"
    ),
)
PAGED += "\f" + PAGE.format(page=2, rows="     2.000       1.000       1.414                        6400")
LAYOUTS = {
    "plain": PLAIN,
    "paged": PAGED,
    "descending": "High (um);Low (um);Counts\n8;4;100\n4;2;800\n2;1;6400\n",
    "cumulative above": "Lower (um),Upper (um),Cumulative count above\n1,2,7300\n2,4,900\n4,8,100\n",
    "cumulative below": "Lower (um),Upper (um),Cum. number\n1,2,6400\n2,4,7200\n4,8,7300\n",
    "cumulative at edges": "Lower (um),Cum. < number\n1,0\n2,6400\n4,7200\n8,7300\n",
    "centres": "Diameter (um)\tCount\n1.41421\t6400\n2.82843\t800\n5.65685\t100\n",
    "lower": "Lower diameter (nm)  Count\n1000  6400\n2000  800\n4000  100\n",
    "upper": "Upper size [mm] Number\n0.002 6400\n0.004 800\n0.008 100\n",
    "particle volume": (
        "Lower volume (µm³),Upper volume (µm³),Count\n0.5236,4.1888,6400\n4.1888,33.510,800\n"
        "33.510,268.08,100\n"
    ),
    "noisy": "Lab book 3\nA: 1\n\nx\n" + PLAIN.replace("\n", ",\n") + "Total,,7300,\n\nMean:,1.6\n",
    "unlabelled total": PLAIN + ",,7300\n",
    "empty rows": PLAIN.replace("\n", "\n\n"),
    "decimal commas": "Lower (µm);Upper (µm);Count\n1,000;2,000;6400\n2,000;4,000;800\n4,000;8,000;100\n",
    "thousands": 'Lower (um),Upper (um),Count\n1.0,2.0,"6,400"\n2.0,4.0,800\n4.0,8.0,100\n',
    "single spaces": "Channel Lower (um) Upper (um) Count\n1 1 2 6400\n2 2 4 800\n3 4 8 100\n",
    "column names": "size_lower_um,size_upper_um,counts\n1,2,6400\n2,4,800\n4,8,100\n",
    "folded": "Lower (um),Count,Lower (um),Count\n1,6400,4,100\n2,800,,\n",
    "German": "Kanal;von [µm];bis [µm];Anzahl\n1;1;2;6400\n2;2;4;800\n3;4;8;100\n",
    "unnamed edges": "d1 (um),d2 (um),Count\n1,2,6400\n2,4,800\n4,8,100\n",
    "mu": PLAIN.replace("µ", "μ"),
}


def only(data, **layout):
    formats = {"mine": Layout(**layout)} if layout else {}
    (sample,) = parse_samples(data.encode() if isinstance(data, str) else data, "file", formats)
    return sample


def assert_is_a(sample):
    assert list(sample.sizes.edges_um) == approx([1, 2, 4, 8], rel=1e-4)
    assert list(sample.sizes.amounts) == [6400, 800, 100]
    assert (sample.sizes.basis, sample.kind, sample.warnings) == ("number", "counts", ())


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(name):
    assert_is_a(only(LAYOUTS[name]))


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16", "utf-16-be", "cp850"])
def test_encodings(encoding):
    sample = only(PLAIN.replace("\n", "\r").encode(encoding))
    assert_is_a(sample)
    assert not sample.notes


def test_header_values_two_to_a_line():
    sample = only(PAGED)
    assert (sample.name, sample.time_s, sample.aperture_um, sample.dilution) == ("A", 20, 48, 51)


def test_decimal_commas_in_sizes_and_dilution():
    sample = only(
        "Dilution:;2,5\nCount time (min):;0,5\nLower (µm);Upper (µm);Count\n1,125;2,250;10\n2,250;4,500;5\n"
    )
    assert (sample.sizes.edges_um[0], sample.dilution, sample.time_s) == (1.125, 2.5, 30)


def test_a_lone_size_column_says_that_it_was_taken_as_centres():
    assert "centres" in only(LAYOUTS["centres"]).notes[0]


@pytest.mark.parametrize("heading", ["Volume %", "Volume density dV/dlogD"])
def test_shares(heading):
    sample = only(f"Lower (um),Upper (um),{heading}\n1,2,33.3\n2,4,33.3\n4,8,33.3\n")
    assert (sample.kind, sample.sizes.basis, sample.sizes.percentile(50)) == (
        "shares",
        "volume",
        approx(8**0.5),
    )


def test_workbooks_with_reports_side_by_side():
    rows = [
        ["Summary", "", "|", "Size report", "", ""],
        ["Sample:", "A", "|", "Sample:", "A", ""],
        ["", "", "|", "Count time:", "20 s", ""],
        ["Mean", 1.6, "|", "", "", ""],
        ["", "", "|", "Low Diameter (µm)", "High Diameter (µm)", "Counts"],
        *(["", "", "|", *row] for row in ([1, 2, 6400], [2, 4, 800], [4, 8, 100])),
    ]
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    sheet = old.add_sheet("a")
    for i, row in enumerate(rows):
        new.active.append(row)
        for j, cell in enumerate(row):
            sheet.write(i, j, cell)
    for book in (new, old):
        book.save(out := io.BytesIO())
        assert_is_a(only(out.getvalue()))
        assert only(out.getvalue()).time_s == 20
        with pytest.raises(InputError, match="workbook"):
            only(out.getvalue()[:700])


def test_channel_numbers_need_a_size_range():
    text = "Channel,Count\n1,6400\n2,800\n3,100\n"
    with pytest.raises(InputError, match="size_range_um"):
        only(text)
    assert_is_a(only(text, size_range_um=[1, 8]))


def test_a_described_format():
    text = "GERÄT 7\nDauer = 20\n100|x|4000\n800|x|2000\n6400|x|1000\n"
    sample = only(
        text, match="gerät", lower="3", amount="1", unit="nm", basis="number", labels={"time_s": "Dauer"}
    )
    assert_is_a(sample)
    assert (sample.format, sample.time_s) == ("mine", 20)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "Lower (um)\tUpper (um)\tCount\n1,125\t2,250\t10\n2,250\t4,500\t5\n",
            "could be 1.125 or 1125.*decimal",
        ),
        ("Size (um),%\n1,50\n2,30\n4,20\n", "basis"),
        (PLAIN.replace("800", "8OO"), "line 3.*not a number"),
        (PLAIN.replace("800", ""), "line 3.*missing"),
        (PLAIN.replace("800", "-800"), "negative"),
        (PLAIN.replace("2,4,800\n", ""), "rows missing"),
        (LAYOUTS["centres"].replace("2.82843", "2.8x843"), "line 3"),
        (LAYOUTS["centres"].replace("5.65685", "5.6x685"), "line 4"),
        (LAYOUTS["centres"][:-5], "cut off"),
        (LAYOUTS["cumulative above"].replace("900", "9000"), "cumulative"),
        ("1,2,6400\n2,4,800\n", "formats"),
        ("", "empty"),
    ],
)
def test_what_is_doubtful_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        only(text)


def test_a_total_that_the_rows_miss_is_a_warning():
    assert "total says 9000" in only(PLAIN + "Total,,9000\n").warnings[0]


def test_limits():
    rows = "".join(f"{i + 1},1\n" for i in range(limits.CHANNELS + 5))
    with zipfile.ZipFile(bomb := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * (limits.UNPACKED_BYTES + 1))
    for data, what in [
        ("Size (nm),Count\n" + rows, "channels"),
        ("a\n" * (limits.ROWS + 1), "rows"),
        (bomb.getvalue(), "unpacked"),
    ]:
        with pytest.raises(InputError, match=f"limit.*{what}"):
            only(data)
    laughs = "a0: &a0 [x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(40))
    for text, what in [(laughs, "aliases"), ("a: " + "[" * 5000, "nesting"), ("a: &a [*a]", "itself")]:
        with pytest.raises(InputError, match=what):
            read_yaml(text.encode())
