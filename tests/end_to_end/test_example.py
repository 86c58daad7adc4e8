"""The example campaign against the thesis's figures, as recomputed, and the simulation's truth."""

import numpy as np
import pandas as pd
import pytest
from helpers import DATA, ROOT, SHARED, Results, analyse, command, edit, example, needs_shared
from pytest import approx


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))


def line(results):
    return results.table("calibration").query("machine == 'bsb7'").set_index("parameter")


def check_thesis(results):
    columns = ["slope", "slope_se", "intercept", "intercept_se"]
    assert list(line(results).loc["k", columns]) == approx([-0.1007, 0.021, 0.7314, 0.017], abs=5e-4)
    assert list(line(results).loc["k", ["slope", "intercept"]]) == approx([-0.1007, 0.7314], abs=5e-5)
    assert list(line(results).loc["n", columns]) == approx([-0.855, 0.118, 1.648, 0.095], abs=5e-4)
    runs = results.runs
    printed = pd.read_csv(DATA / "thesis/table_4_1.csv", dtype={"run": str}).set_index(["trial", "run"])
    assert runs.relative_yield[printed.index].notna().sum() == 12
    printed = printed.relative_yield.dropna()
    assert len(printed) == 11
    assert list(runs.relative_yield[printed.index]) == approx(list(printed), abs=5e-4)
    assert list(runs.loc["breakup"].sheared_median_um) == approx([2.607, 2.453, 2.159, 2.127], abs=5e-4)
    assert list(runs.loc["breakup"].yield_predicted) == approx([0.986, 0.972, 0.954, 0.934], abs=5e-4)
    assert list(runs.loc[("V31", "400"), ["k", "n", "dc_um"]]) == approx([0.878, 2.199, 1.333], abs=5e-4)


def check_simulated(results, prefix):
    for truth in pd.read_csv(DATA / "simulated_truth.csv").to_dict("records"):
        run = results.runs.loc[prefix + truth["trial"], truth["run"]]
        assert run.dc_um == approx(truth["dc_um"], abs=1e-4)
        assert run["yield"] == approx(truth["yield"], abs=0.02)
        if truth["trial"] == "precipitate":
            assert run.sheared_median_um == approx(truth["sheared_median_um"], rel=0.04)
        else:
            assert (run.k, run.n) == (approx(truth["k"], abs=0.025), approx(truth["n"], abs=0.25))
            assert run.sheared_median_um == approx(truth["feed_median_um"], rel=0.04)


def test_the_thesis_trials(worked):
    check_thesis(worked)


def test_the_simulated_trials(worked):
    check_simulated(worked, "simulated-")


@needs_shared
@pytest.mark.parametrize("name", ["thesis", "simulated"])
@pytest.mark.slow
def test_the_reference_campaigns_through_the_workflow(tmp_path, name):
    source = SHARED / "campaigns" / name
    (tmp_path / "config.yaml").write_text(
        f"trials: {source / 'data'}\n" + (source / "config.yaml").read_text()
    )
    command("run", tmp_path, "--tables-only")
    check_thesis(Results(tmp_path)) if name == "thesis" else check_simulated(Results(tmp_path), "")


def test_the_calibration_with_run_27(tmp_path):
    edit(example(tmp_path, "A1") / "data/A1/runs.csv", "printed flow contradicts printed q", "")
    found = line(analyse(tmp_path))
    assert list(found.slope) == approx([-0.1013, -0.856], abs=5e-4)
    assert list(found.intercept) == approx([0.7334, 1.650], abs=5e-4)


def test_table_a1(worked):
    runs = worked.runs.loc["A1"]
    assert runs.q_L_h_m2["1"] == approx(0.480, abs=5e-4)
    assert runs.dc_um["1"] == approx(1.130, abs=5e-4)
    assert list(runs.yield_od[["3", "25"]]) == approx([0.643, 0.606], abs=5e-4)
    gap = runs.yield_od - runs["yield"]
    assert (rms(gap), gap.mean()) == approx((0.022, -0.014), abs=6e-4)
    assert list(runs.rc) == approx(list(runs["yield"] / runs.yield_predicted))
    miss = runs.drop("27").median_ratio - 1
    assert (rms(miss), miss.abs().max()) == (approx(0.060, abs=2e-3), approx(0.14, abs=6e-3))


def test_the_feed_zone_table(worked):
    zones = worked.table("feed_zones").query("machine == 'bsb7' and material == 'soya'")
    found = {
        (row.speed_rpm, row.feed_zone[:4]): (round(row.sheared_median_um, 2), row.runs)
        for row in zones.itertuples()
    }
    assert found == {
        (9350, "full"): (3.24, 9),
        (9350, "hydr"): (2.31, 8),
        (9350, "semi"): (2.13, 2),
        (7800, "full"): (3.44, 2),
        (7800, "hydr"): (3.02, 2),
    }


def test_only_q_outside_the_calibration_is_flagged(worked):
    assert set(worked.runs[worked.runs["flags"].str.contains("q_extrapolated")].index) == {
        ("WS15", "3"),
        ("WS15", "4"),
    }


def test_every_trial_has_a_linked_report_that_says_if_it_is_simulated(worked):
    index = (worked.folder / "index.html").read_text()
    for trial in (path.name for path in (ROOT / "data").iterdir()):
        assert f'href="trials/{trial}/report.html"' in index
        assert ("Simulated data" in worked.page(trial)) == trial.startswith("simulated")
    assert worked.errors == ""
