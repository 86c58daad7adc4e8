"""Characters that XML cannot hold, and values that would round to nothing."""

import re
import zipfile
from xml.etree import ElementTree

import pytest

from centrilab.report.digits import plain
from tests.helpers import TRIAL, analyse, one_trial

ODD = "\ufffe\uffff\x02\x0b\x1b"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    runs = (
        f"run,flow_L_h,k,n,od_feed,od_supernatant,feed_zone,own{ODD}x\n"
        f"r{ODD}1,300,1,2,0.5,0.0004,z{ODD}z,a{ODD}b\n"
    )
    files = {"runs.csv": runs, "trial.yaml": f"{TRIAL}title: a{ODD}b\nnotes: c{ODD}d\n"}
    return analyse(one_trial(tmp_path_factory.mktemp("campaign"), files), pages=True)


def parts(results, pattern):
    (path,) = results.folder.rglob(pattern)
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name.endswith(".xml")}


def test_every_document_is_well_formed(results):
    assert not results.errors
    figures = [path.read_bytes() for path in results.folder.rglob("*.svg")]
    assert figures
    for xml in (*parts(results, "*.xlsx").values(), *parts(results, "*.docx").values(), *figures):
        ElementTree.fromstring(xml)
    for path in (*results.folder.rglob("*.html"), *results.folder.rglob("*.tex")):
        assert not re.search(f"[{ODD}]", path.read_text()), path


def test_a_small_value_keeps_its_digits(results):
    assert b">0.0004<" in parts(results, "*.docx")["word/document.xml"]
    assert "0.0004" in next(results.folder.rglob("table_A1*.tex")).read_text()
    assert "0.0004" in results.page()


@pytest.mark.parametrize(
    ("value", "decimals", "text"),
    [
        (0.0004, 3, "0.0004"),
        (-0.00147, 3, "−0.0015"),
        (0.4, 0, "0.4"),
        (0.0123, 3, "0.012"),
        (1e-17, 3, "0.000"),
    ],
)
def test_no_value_rounds_to_nothing(value, decimals, text):
    assert plain(value, decimals) == text
