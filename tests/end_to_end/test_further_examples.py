import pytest
from helpers import ROOT, analyse

from centrilab.cli.init_command import init

NAMES = sorted(path.name for path in (ROOT / "examples").iterdir())


@pytest.mark.parametrize("name", NAMES)
def test_each_example_is_in_the_readme_and_has_results(tmp_path, name):
    assert f"`{name}`" in (ROOT / "README.md").read_text(encoding="utf-8")
    init(tmp_path, False, name)
    results = analyse(tmp_path, pages=True)
    assert not results.errors
    assert not results.codes & {"no_data", "no_calibration", "assay_incomplete"}
    for trial in set(results.table("runs").trial):
        assert "has no results" not in results.page(trial)
        assert "nan L/h" not in results.page(trial)
