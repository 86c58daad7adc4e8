import pandas as pd
import pytest
from helpers import ROOT, analyse, write
from make_tutorial_data import write_example

from centrilab.cli.init_command import init
from centrilab.errors import SetupError
from centrilab.files.ledger import files_below

NAMES = sorted(path.name for path in (ROOT / "examples").iterdir())
TUTORIAL = ROOT / "examples/tutorial"


@pytest.mark.parametrize("name", NAMES)
def test_each_example_is_in_the_readme(name):
    assert f"`{name}`" in (ROOT / "README.md").read_text(encoding="utf-8")


# The tutorial's reader writes its config, and tests/manual follows that page.
@pytest.mark.parametrize("name", [name for name in NAMES if name != "tutorial"])
def test_each_example_has_results(tmp_path, name):
    init(tmp_path, False, name)
    results = analyse(tmp_path, pages=True)
    assert not results.errors
    assert not results.codes & {"no_data", "no_calibration", "assay_incomplete"}
    for trial in set(results.table("runs").trial):
        assert "has no results" not in results.page(trial)
        assert "nan L/h" not in results.page(trial)


def test_the_tutorial_comes_without_a_config_and_init_says_what_to_fill_in(tmp_path, capsys):
    init(tmp_path, False, "tutorial")
    assert {path.name for path in tmp_path.iterdir()} == {"data", "logbook.xlsx", "truth.csv"}
    assert f"Next: centrilab init {tmp_path}" in capsys.readouterr().out
    init(tmp_path, False)
    printed = capsys.readouterr().out
    assert all(key in printed for key in ("outer_radius_m", "density_kg_m3", "shear_sensitive"))
    init(tmp_path, False, "tutorial")  # the same example again is no other campaign


@pytest.mark.parametrize("file", ["config.yaml", "logbook.xlsx", "data/T1/feed.txt"])
def test_the_tutorials_counts_do_not_join_another_campaign(tmp_path, file):
    with pytest.raises(SetupError, match="another campaign"):
        init(write(tmp_path, {file: "mine"}), False, "tutorial")
    assert files_below(tmp_path) == [file]


def test_the_tutorials_script_makes_the_same_files_again(tmp_path):
    write_example(tmp_path)
    assert files_below(tmp_path) == files_below(TUTORIAL)
    for name in set(files_below(tmp_path)) - {"logbook.xlsx"}:
        assert (tmp_path / name).read_text() == (TUTORIAL / name).read_text(), name
    assert pd.read_excel(tmp_path / "logbook.xlsx").equals(pd.read_excel(TUTORIAL / "logbook.xlsx"))
