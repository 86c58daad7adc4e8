"""Sheared samples: their columns, their warnings and the shear law."""

import math
import shutil
from dataclasses import replace

import numpy as np
import pytest
from helpers import ROOT, analyse, export, one_trial
from openpyxl import load_workbook
from scipy.stats import linregress

from centrilab.analysis.breakup.power_laws import fit_power_law
from centrilab.analysis.estimate import Estimate
from centrilab.campaign.run import Operation, Run
from centrilab.problems.log import Log
from centrilab.stages.compare.compare_campaign import shear_laws
from centrilab.stages.fit.curve_checks import sheared_sample_warnings
from centrilab.stages.invert.sheared_median import median_warnings
from centrilab.stages.results.run_results import Conditions, RunSummary, ShearedResult, SizesResult


def sheared(median, feed=12.0, se=math.nan, exclude="", **operation):
    sizes = SizesResult(Estimate(feed), sheared_median_um=Estimate(median, se))
    run = Run("r", "valve", "floc", Operation(**operation), exclude=exclude)
    return RunSummary(run, Conditions(is_other_separator=True), True, sizes=sizes)


def on_the_law(drops, feed=12.0):
    return [sheared(min(12, 8 * drop**-0.3), feed, pressure_drop_bar=drop) for drop in drops]


def test_the_example_gives_its_truth(tmp_path):
    shutil.copytree(ROOT / "examples/shear-device", tmp_path, dirs_exist_ok=True)
    results = analyse(tmp_path, pages=True)
    law = results.table("shear_law").iloc[0]
    assert law.exponent_m == pytest.approx(0.3, abs=3 * law.exponent_m_se)
    assert law.coefficient_C_um == pytest.approx(8, rel=0.03)
    assert (law.runs, law.unbroken_runs, law.driver_min, law.driver_max) == (5, 2, 0.5, 8)
    assert results.runs.loc["valve", "r4"].measured_sheared_over_feed == pytest.approx(8 / 12, rel=0.05)
    assert not results.codes
    assert "before and after shear" in results.page("valve")
    assert "Measured median = C" in (results.folder / "index.html").read_text()
    assert "shear_law" in load_workbook(results.folder / "campaign.xlsx").sheetnames


def test_a_measured_median_stands_beside_the_inferred_one(tmp_path):
    files = {
        "runs.csv": "run,flow_L_h,yield,feed_median_um,curve_k,curve_n\nr1,300,0.3,3,0.9,2\n",
        "samples.csv": "file,run,stream\nv.txt,r1,sheared\n",
        "v.txt": export([6400, 800, 100]),
    }
    results = analyse(one_trial(tmp_path, files), pages=True)
    run = results.run
    assert run.measured_sheared_median_um == pytest.approx(math.sqrt(8))
    assert run.measured_sheared_median_se_um > 0
    assert run.inferred_over_measured == pytest.approx(run.sheared_median_um / math.sqrt(8))
    assert "sheared_medians_disagree" in results.codes
    assert "beside the one that the yield implies" in results.page()
    assert results.table("shear_law").empty


def test_the_fit_is_scipys():
    x, medians = np.array([1e3, 1e4, 1e5, 1e6]), np.array([9.0, 5.3, 2.7, 1.7])
    law = fit_power_law(x, medians, np.full(4, np.nan))
    line = linregress(np.log(x), np.log(medians))
    assert (law.exponent.value, law.exponent.se) == pytest.approx((-line.slope, line.stderr))
    assert law.coefficient.se / law.coefficient.value == pytest.approx(line.intercept_stderr)


def test_unbroken_and_excluded_runs_do_not_bias_the_exponent():
    log = Log()
    runs = [*on_the_law([0.01, 0.1, 1, 2, 4]), sheared(1, exclude="blocked", pressure_drop_bar=3.0)]
    (fitted,) = shear_laws(runs, log)
    assert (fitted.law.exponent.value, fitted.law.coefficient.value) == pytest.approx((0.3, 8))
    assert (fitted.runs, fitted.unbroken_runs, log.problems) == (3, 2, [])


@pytest.mark.parametrize(("drops", "codes"), [([0.01, 0.1, 1, 4], ["shear_threshold"]), ([1, 2, 4, 8], [])])
def test_without_a_feed_a_threshold_is_told_by_the_bend(drops, codes):
    log = Log()
    (fitted,) = shear_laws(on_the_law(drops, feed=math.nan), log)
    assert [problem.code for problem in log.problems] == codes
    assert "4 runs with no feed median" in fitted.verdict


@pytest.mark.parametrize(
    ("drops", "reason"), [([1, 2], "three runs"), ([0.1], "three runs"), ([2, 2, 2.05], "one setting")]
)
def test_too_little_gives_a_reason(drops, reason):
    (fitted,) = shear_laws(on_the_law(drops), Log())
    assert fitted.law is None
    assert reason in fitted.verdict


def test_each_driver_has_its_law_and_a_rising_one_is_flagged():
    log = Log()
    runs = [sheared(x**0.5, pressure_drop_bar=x, dissipation_W_kg=x**-2) for x in (1.0, 2.0, 4.0)]
    exponents = {fitted.driver: fitted.law.exponent.value for fitted in shear_laws(runs, log)}
    assert exponents == pytest.approx({"dissipation_W_kg": 0.25, "pressure_drop_bar": -0.5})
    assert [problem.code for problem in log.problems] == ["shear_law_rises"]


@pytest.mark.parametrize(
    ("median", "se", "warnings"), [(15, 0.1, 1), (15, 2, 0), (12.5, 0.1, 0), (6, 0.1, 0)]
)
def test_a_sample_that_is_clearly_coarser_than_its_feed(median, se, warnings):
    assert len(list(sheared_sample_warnings(sheared(median, se=se)))) == warnings


@pytest.mark.parametrize(
    ("inferred", "se", "warnings"), [(4, 0.1, 1), (9, 0.1, 1), (4, 1, 0), (6.3, 0.01, 0)]
)
def test_medians_that_clearly_disagree(inferred, se, warnings):
    run = replace(sheared(6), sheared=ShearedResult(Estimate(inferred, se)))
    assert len(list(median_warnings(run))) == warnings
